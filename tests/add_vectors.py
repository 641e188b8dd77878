"""Add the conformance vectors that are listed here and not yet stored. It never changes a stored one.

python tests/add_vectors.py
"""

import dataclasses
import hashlib
import json
from pathlib import Path

import msvq_streams
import numpy as np

import vqembed
from vqembed import builtin, conformance, container
from vqembed.container import Header
from vqembed.reference.bits import BitWriter
from vqembed.reference.msvq import Codes, Predicted, Split
from vqembed.reference.msvq_writer import write_block
from vqembed.schemes import SCHEMES

ASTRONAUT = vqembed.read_image(Path(__file__).parent.parent / "samples/astronaut.png")
PHOTO = ASTRONAUT[40:262:6, 100:370:6]  # 45×37, which is no multiple of any block.
CUT_OUT = np.dstack([PHOTO, np.broadcast_to((np.arange(45) * 40 - 700).clip(0, 255), (37, 45))]).astype(
    np.uint8
)


def own_codebook(name, make):
    path = conformance.FOLDER / name
    if not path.exists():
        make().save(path)
    return vqembed.Codebook.load(path)


def msvq_files():
    yield "msvq-1x1", "The smallest picture.", vqembed.encode(PHOTO[:1, :1, 0])
    for name, pixels, options in (
        ("gray", PHOTO[..., 1], {}),
        ("gray-lossless", PHOTO[:18, :21, 1], {"psnr": 100}),
        ("gray-alpha", CUT_OUT[..., [1, 3]], {}),
        ("420", PHOTO, {"chroma": "420"}),
        ("444", PHOTO, {"chroma": "444", "quality": 90}),
        ("420-alpha-restarts", CUT_OUT, {"chroma": "420", "restart_rows": 2}),
    ):
        yield f"msvq-{name}", "A photo.", vqembed.encode(pixels, **options)
    harsh = own_codebook("msvq-extremes.vqb", msvq_streams.harsh_codebook)
    for seed, (color, alpha) in enumerate(msvq_streams.LAYOUTS):
        name = f"msvq-random-{color.name.removeprefix('CHROMA_')}-{alpha.name}".lower()
        about = "Random blocks at the limits of the arithmetic."
        yield name, about, msvq_streams.random_file(seed, harsh, (color, alpha), (35, 33))


def paper_files():
    gray = PHOTO[..., 1]
    for scheme in SCHEMES.values():
        for option in scheme.options if scheme.gray_only else ():
            for value in option.choices if option.name in ("index_coder", "form", "level") else ():
                options = {option.name: value, **({"size": 24} if scheme.name == "multilevel" else {})}
                yield (
                    f"{scheme.name}-{value}",
                    "A photo.",
                    vqembed.encode(gray, scheme=scheme.name, **options),
                )
    for coder, options in (
        ("soc", {"search_radius": 5}),
        ("ctas-isoc", {"search_radius": 3}),
        ("pipca-m2", {}),
    ):
        for bits in (1, 4):
            data = vqembed.encode(gray, scheme="vq", index_coder=coder, counter_bits=bits, **options)
            yield f"vq-{coder}-{bits}-bit", "Other settings of the index coder.", data
    for kind, schemes in (("vq", ("vq", "hybrid")), ("mrvq", ("mrvq",))):
        book = own_codebook(f"{kind}-20.vqb", lambda kind=kind: vqembed.train(gray, scheme=kind, size=20))
        for scheme in schemes:
            about = "A codebook whose size is no power of two."
            yield f"{scheme}-20-codewords", about, vqembed.encode(gray, scheme=scheme, codebook=book)


def invalid_files():
    good = vqembed.encode(PHOTO[..., 1])
    header, payload = container.unpack(good)
    yield "bad-truncated", "The last byte is missing.", good[:-1]
    yield "bad-crc", "The CRC-32 is wrong.", good[:20] + bytes([good[20] ^ 1]) + good[21:]
    yield "bad-version", "Version 255.", good[:3] + b"\xff" + good[4:]
    yield "bad-short-stream", "The stream ends before the picture.", container.pack(header, payload[:-2])
    yield "bad-long-stream", "A whole byte follows the picture.", container.pack(header, payload + b"\0")
    for name, about, block in (
        ("bad-msvq-shape", "Shape 100 of an 8x8 block.", Predicted(stages=((100, 1),))),
        ("bad-msvq-load", "A load of 1751.", Predicted(offset_gain=1751)),
    ):
        codes, writer = Codes(msvq_streams.built_in()), BitWriter()
        writer.write(64, 16)
        write_block(writer, codes, 16, 0, Split())
        for each, activity in ((block, 0), (Predicted(), 1), (Predicted(), 1), (Predicted(), 2)):
            write_block(writer, codes, 8, activity, each)
        yield name, about, container.pack(Header("msvq", 16, 16, header.tables_id), writer.finish())


def main():
    conformance.FOLDER.mkdir(exist_ok=True)
    index = conformance.FOLDER / conformance.INDEX
    vectors = conformance.vectors() if index.exists() else []
    wanted = [*msvq_files(), *paper_files(), *invalid_files()]
    paths = [*builtin.FOLDER.glob("*.vqb"), *conformance.FOLDER.glob("*.vqb")]
    paths_by_id = {vqembed.Codebook.load(path).id: path for path in paths}
    for name, about, data in wanted:
        path = conformance.FOLDER / f"{name}.vqe"
        if path.exists():
            continue
        codebook = paths_by_id.get(int.from_bytes(data[10:14], "big"))
        checksum = shape = None
        if not name.startswith("bad-"):
            pixels = np.atleast_3d(vqembed.reference.decode(data, codebook=codebook))
            checksum, shape = hashlib.sha256(pixels.tobytes()).hexdigest(), list(pixels.shape)
        path.write_bytes(data)
        vectors.append(conformance.Vector(path.name, codebook and codebook.name, about, checksum, shape))
        print("added", path.name)
    lines = ",\n".join(json.dumps(dataclasses.asdict(vector)) for vector in vectors)
    index.write_text(f"[\n{lines}\n]\n", encoding="utf-8")


if __name__ == "__main__":
    main()

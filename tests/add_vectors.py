"""Add the conformance vectors that are listed here and not yet stored. It never changes a stored one.

python tests/add_vectors.py
"""

import dataclasses
import hashlib
import json
from pathlib import Path

import numpy as np

import vqembed
from support import animation_streams, exact_streams, font_cases, msvq_streams
from vqembed import codec, conformance
from vqembed.bitstream import animation_format, builtin, container, font_format
from vqembed.bitstream.header import Alpha, Color, Header
from vqembed.reference.bits import BitWriter
from vqembed.reference.exact import Kind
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


def exact_files():
    for name, pixels, options in (
        ("direct", PHOTO, {}),
        ("gray", PHOTO[..., 1], {}),
        ("rgb565-alpha-restarts", CUT_OUT, {"pixel_format": "rgb565", "restart_rows": 1}),
        ("indexed", CUT_OUT, {"colors": 40}),
        ("packed", PHOTO, {"pixel_format": "gray1", "dither": True}),
    ):
        yield f"exact-{name}", "A photo.", vqembed.encode(pixels, scheme="exact", **options)
    for form, color, alpha in exact_streams.LAYOUTS:
        if form in ("direct", "indexed") or (color, alpha) == (Color.CHROMA_444, Alpha.CODED):
            name = f"exact-random-{form}-{color.name.removeprefix('CHROMA_')}-{alpha.name}".lower()
            about = "Random codes and tokens of every kind."
            yield name, about, exact_streams.random_file(name, (form, color, alpha), (21, 19))


def animation_files():
    for variant in animation_streams.VARIANTS:
        yield f"animation-{variant}", "A moving ball.", animation_streams.encoded(variant)
    for seed in (1, 4, 6, 9):
        about = "Random patches, which overlap and have holes."
        yield f"animation-random-{seed}", about, animation_streams.random_file(seed, (27, 21))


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


def invalid_exact_files():
    header, payload = container.unpack(vqembed.encode(CUT_OUT, scheme="exact", colors=40))
    too_little = dataclasses.replace(header, settings=0)
    yield (
        "bad-exact-memory",
        "The palette needs more memory than the header says.",
        container.pack(too_little, payload),
    )
    for name, about, tokens in (
        ("bad-exact-index", "Index 3 in a palette of 3.", [(Kind.VALUES, 0), 3]),
        ("bad-exact-token", "A token for alpha in the indexed form.", [(Kind.ALPHA, 0)]),
    ):
        yield name, about, exact_streams.three_shades(tokens)


def invalid_animation_files():
    header, payload = container.unpack(animation_streams.encoded("packed"))
    contents = animation_format.unpack(header, payload)
    (first,), later = contents.frames[0].patches, contents.frames[1].patches[0]
    for name, about, frames in (
        ("holes", "The first frame has holes.", [[dataclasses.replace(first, has_holes=True)]]),
        ("outside", "A patch leaves the canvas.", [[first], [dataclasses.replace(later, x=48)]]),
        ("area", "A frame's patches are larger than the canvas.", [[first], [first, later]]),
    ):
        changed = dataclasses.replace(contents, frames=[animation_format.Frame(1, each) for each in frames])
        yield f"bad-animation-{name}", about, container.pack(header, changed.pack())


def known_results(data, codebook):
    """Return the fields of a Vector that describe a valid file."""
    pixels = np.atleast_3d(vqembed.reference.decode(data, codebook=codebook))
    fields = {"sha256": hashlib.sha256(pixels.tobytes()).hexdigest(), "shape": list(pixels.shape)}
    if codec.is_animation(data):
        animation = vqembed.reference.decode_animation(data)
        fields["frames_sha256"] = hashlib.sha256(np.array(animation.frames).tobytes()).hexdigest()
        fields |= {"durations": animation.durations, "loops": animation.loops}
    return fields


def font_files():
    for bits in font_format.DEPTHS:
        label = vqembed.encode_font(font_cases.label(bits, "AVTaejo.,17 °"), tables="builtin")
        yield f"font-{bits}bit", "Letters with kerning, and built-in tables.", label
        odd = vqembed.encode_font(font_cases.odd_font(bits, bits), tables="own")
        yield (
            f"font-{bits}bit-odd",
            "Every width up to 19, long runs, far characters and extreme metrics.",
            odd,
        )
        yield f"font-{bits}bit-noise", "Random tables and streams.", font_cases.with_random_codes(odd, bits)
    for side, count in ((4, 300), (13, 21), (16, 37)):
        bitmaps = {0x100 + n + n // 20: np.tri(side, side + n % 3, n % 5, np.uint8) for n in range(count)}
        about = "Shared boxes, and each size of group."
        yield f"font-boxes-{side}", about, vqembed.encode_font(bitmaps, bits=1, tables="builtin")
    for name, about, data in font_cases.refused_files():
        yield f"bad-font-{name}", about, data


def add_fonts():
    index = conformance.FOLDER / conformance.FONT_INDEX
    entries = json.loads(index.read_text("utf-8")) if index.exists() else []
    for name, about, data in font_files():
        if not (path := conformance.FOLDER / f"{name}.vqf").exists():
            font = None if name.startswith("bad-") else vqembed.reference.decode_font(data)
            path.write_bytes(data)
            entries.append(
                {"file": path.name, "about": about, "sha256": font and conformance.font_digest(font)}
            )
            print("added", path.name)
    write_index(index, entries)


def write_index(path, entries):
    lines = ",\n".join(map(json.dumps, entries))
    path.write_text(f"[\n{lines}\n]\n", encoding="utf-8")


def main():
    conformance.FOLDER.mkdir(exist_ok=True)
    index = conformance.FOLDER / conformance.INDEX
    entries = json.loads(index.read_text("utf-8")) if index.exists() else []
    wanted = [*msvq_files(), *paper_files(), *invalid_files()]
    wanted += [*exact_files(), *invalid_exact_files(), *animation_files(), *invalid_animation_files()]
    paths = [*builtin.FOLDER.glob("*.vqb"), *conformance.FOLDER.glob("*.vqb")]
    paths_by_id = {vqembed.Codebook.load(path).id: path for path in paths}
    for name, about, data in wanted:
        path = conformance.FOLDER / f"{name}.vqe"
        if path.exists():
            continue
        codebook = paths_by_id.get(int.from_bytes(data[10:14], "big"))
        known = {"sha256": None, "shape": None} if name.startswith("bad-") else known_results(data, codebook)
        path.write_bytes(data)
        entries.append({"file": path.name, "codebook": codebook and codebook.name, "about": about, **known})
        print("added", path.name)
    write_index(index, entries)
    add_fonts()


if __name__ == "__main__":
    main()

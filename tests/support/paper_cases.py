"""Pictures, codebooks and options for the tests of the papers' schemes."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
from hypothesis import strategies as st

import vqembed
from vqembed.bitstream import container
from vqembed.schemes import SCHEMES
from vqembed.schemes.papers import hybrid, mrvq, multilevel, vq

CAMERA = vqembed.read_image(Path(__file__).parents[2] / "samples/camera.png")

# The least, one that is no power of two, one with byte indices, and one with wider indices.
SIZES = (16, 21, 256, 300)

# One set of options for each kind of stream.
METHODS = [
    *({"scheme": "vq", "index_coder": coder} for coder in vq.INDEX_CODERS),
    *({"scheme": "hybrid", "form": form} for form in hybrid.FORMS),
    *({"scheme": "mrvq", "form": form} for form in mrvq.FORMS),
    *(
        {"scheme": "multilevel", "level": level, "index_coder": coder}
        for level in multilevel.LEVELS
        for coder in multilevel.INDEX_CODERS
    ),
]


def name_of(options):
    return " ".join(map(str, options.values()))


@cache
def codebook(kind, size):
    return vqembed.train([CAMERA[100:260, 150:310], picture("stark", 64, 64)], scheme=kind, size=size)


def with_size(method, size):
    """Return the arguments of `encode` for a codebook of this size."""
    kind = SCHEMES[method["scheme"]].codebook_kind
    return {**method, "codebook": codebook(kind, size)} if kind else {**method, "size": size}


def picture(kind, height, width, seed=0):
    random = np.random.default_rng(seed)
    if kind == "photo":
        top, left = random.integers(80, 300, 2)
        return CAMERA[top : top + height, left : left + width]
    if kind == "tiles":  # Few levels in flat blocks, which reach every rule of the coding tree.
        levels = random.choice(256, random.integers(1, 9)).astype(np.uint8)
        return (
            random.choice(levels, (height // 4 + 1, width // 4 + 1))
            .repeat(4, 0)
            .repeat(4, 1)[:height, :width]
        )
    if kind == "stark":  # Black and white, which makes mrvq clip.
        return (random.random((height, width)) < random.random(width)).astype(np.uint8) * 255
    return random.integers(0, 256, (height, width), dtype=np.uint8)


KINDS = ("photo", "tiles", "stark", "noise")
pictures = st.builds(
    picture, st.sampled_from(KINDS), st.integers(1, 26), st.integers(1, 38), st.integers(0, 999)
)


def varied(method, random):
    """Return the method with random values for the further options that it takes."""
    extra = {}
    if method.get("index_coder") in ("soc", "ctas-isoc", "pipca-m1", "pipca-m2"):
        extra["counter_bits"] = random.randint(1, 4)
    if method.get("index_coder") in ("soc", "ctas-isoc"):
        extra["search_radius"] = random.choice([1, 2, 3, 8, 32])
    if method.get("form", "").startswith("improved"):
        extra["threshold"] = random.choice([0, 50, 300, 5000])
    return {**method, **extra}


def damaged(data, random):
    """Return the file with other bits or another length in its payload, under a valid header."""
    header, payload = container.unpack(data)
    spoilt = bytearray(payload)
    kind = random.randrange(6)
    if kind == 0:
        del spoilt[random.randrange(len(spoilt)) :]
    elif kind == 1:
        spoilt += random.randbytes(random.randint(1, 3))
    elif kind == 2:
        header = replace(header, width=header.width + random.choice([1, 4]), height=header.height + 1)
    else:
        # Mostly near the end, where the rest of the stream is likeliest to stay valid.
        for _ in range(random.randint(1, 3)):
            spoilt[-1 - min(int(random.expovariate(0.2)), len(spoilt) - 1)] ^= 1 << random.randrange(8)
    return container.pack(header, bytes(spoilt))


def outcome(decode, data, book):
    """Return the pixels as bytes, or None if the file is refused."""
    try:
        return decode(data, codebook=book).tobytes()
    except vqembed.VqeError:
        return None

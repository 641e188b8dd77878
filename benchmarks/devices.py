"""Instructions, flash and RAM on emulated processors, beside JPEG decoders."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

import vqembed
from vqembed.firmware import Verification, verify
from vqembed.metrics import psnr
from vqembed.pixels import Pixels
from vqembed.schemes import SCHEMES

from . import stb
from .common import SAMPLES, against, in_mode, jpeg_near, open_with_pillow, table
from .drawing import TARGET_NAMES, TARGETS, draw_all

FILE_BYTES = 16384  # 0.5 bits a pixel.
CROP_SIDE = 512

# Instructions a pixel on the Cortex-M0 and M4, then RAM in bytes.
LIMITS = {"gray": (16, 10, 2000), "colour": (36, 23, 3000)}
PAPER_LIMITS = {"vq fixed": 3, "vq soc4": 6, "vq pipca-m2": 12, "hybrid pm-ts3": 8, "mrvq improved": 10}

# No package holds these decoders, so they are not run here. The figures are quoted. They were counted the
# same way on the same pictures with arm-none-eabi-gcc 12.2: Cortex-M0, Cortex-M4, flash and RAM.
QUOTED = {
    "gray": {
        "JPEGDEC 1.8.4": (35.6, 23.8, "25 KB", "18 KB"),
        "TJpgDec R0.03, fastest": (58.3, 37.7, "5.5 KB", "5.1 KB"),
        "TJpgDec R0.03, smallest": (64.9, 47.0, "3.3 KB", "1.8 KB"),
    },
    "colour": {
        "JPEGDEC 1.8.4": (77.7, 51.8, "25 KB", "18 KB"),
        "TJpgDec R0.03, fastest": (131.0, 88.8, "5.8 KB", "9.3 KB"),
        "TJpgDec R0.03, smallest": (176.9, 120.1, "3.7 KB", "2.7 KB"),
    },
}


def report(photos: Sequence[Path]) -> Iterator[str]:
    camera, astronaut = (vqembed.read_image(SAMPLES / f"{name}.png") for name in ("camera", "astronaut"))
    yield _beside_jpeg("gray", "`camera` to gray8", camera)
    yield _beside_jpeg("colour", "`astronaut` to RGB565", astronaut)
    yield _over_photos(photos)
    yield _by_rate(camera, astronaut)
    yield _paper_schemes(camera)


def _run(data: bytes, target: str, **choices: Any) -> Verification:
    result = verify(data, target, **choices)
    if not result.identical:
        raise vqembed.VqeError(f"the C decoder gave other pixels on {target}")
    return result


def _per_pixel(result: Verification) -> float:
    assert result.instructions_per_pixel is not None
    return result.instructions_per_pixel


def count_per_pixel(data: bytes, target: str, **choices: Any) -> float:
    return _per_pixel(_run(data, target, **choices))


def _beside_jpeg(kind: str, title: str, picture: Pixels) -> str:
    data = vqembed.encode(picture, max_bytes=FILE_BYTES)
    narrow = vqembed.encode(picture[:240, :320], chroma="420")
    jpeg = _jpeg_as_large(picture, data)
    m0_limit, m4_limit, ram_limit = LIMITS[kind]

    rows: list[list[object]] = []
    for optimize in ("speed", "size"):
        results = [_run(data, target, optimize=optimize) for target in TARGETS]
        counts = [f"{_per_pixel(result):.1f}" for result in results]
        if optimize == "speed":
            counts[:2] = (
                against(_per_pixel(results[0]), m0_limit, ".1f"),
                against(_per_pixel(results[1]), m4_limit, ".1f"),
            )
        flash = f"{results[0].flash_bytes:,}"
        ram = against(_run(narrow, TARGETS[0], optimize=optimize).ram_bytes, ram_limit, ",")
        rows.append([f"vqembed, for {optimize}", *counts, flash, ram])

    # stb_image divides, which neither the ESP8266's core nor its compiler's library can do.
    peers = [stb.best_of_levels([jpeg], [picture], target)[0] for target in TARGETS if target != "xtensa"]
    counts = [f"{peer.per_pixel:.1f}" for peer in peers]
    rows.append(["stb_image", *counts, "", f"{peers[0].flash_bytes:,}", f"{peers[0].ram_bytes:,}"])
    rows += [
        [f"{name} (quoted)", m0, m4, "", "", flash, ram]
        for name, (m0, m4, flash, ram) in QUOTED[kind].items()
    ]
    ours, theirs = psnr(picture, vqembed.decode(data)), psnr(picture, open_with_pillow(jpeg, picture))
    caption = (
        f"{title}: {len(data):,} bytes and {ours:.2f} dB; as JPEG, {len(jpeg):,} bytes and {theirs:.2f} dB."
    )
    return table(caption, ["decoder", *TARGET_NAMES, "flash", "RAM"], rows)


def _over_photos(paths: Sequence[Path]) -> str:
    """The work depends on the picture, so one picture's count is not enough."""
    crops = [_middle(vqembed.read_image(path)) for path in paths]
    rows = []
    for mode, pixel_format in (("L", "gray8"), ("RGB", "rgb565")):
        pictures = in_mode(crops, mode)
        files = [vqembed.encode(each, max_bytes=each.shape[0] * each.shape[1] // 16) for each in pictures]
        jpegs = [_jpeg_as_large(picture, data) for picture, data in zip(pictures, files, strict=True)]
        counts = {"vqembed": [draw_all(files, target, pixel_format).per_pixel() for target in TARGETS]}
        counts["stb_image"] = [
            np.array([each.per_pixel for each in stb.best_of_levels(jpegs, pictures, TARGETS[0])])
        ]
        for name, found in counts.items():
            cells = [f"{each.mean():.1f} ({each.min():.1f}–{each.max():.1f})" for each in found]
            ends = (paths[number].stem for number in (found[0].argmin(), found[0].argmax()))
            rows.append(
                [
                    f"{name}, to {pixel_format}",
                    *cells,
                    *[""] * (len(TARGETS) - len(cells)),
                    *(f"`{end}`" for end in ends),
                ]
            )
    title = f"The middle {CROP_SIDE}×{CROP_SIDE} of {len(paths)} photos at 0.5 bits a pixel, as mean (range):"
    return table(title, ["", *TARGET_NAMES, "quickest", "slowest"], rows)


def _middle(picture: Pixels) -> Pixels:
    top, left = (max(side - CROP_SIDE, 0) // 2 for side in picture.shape[:2])
    return picture[top : top + CROP_SIDE, left : left + CROP_SIDE]


def _jpeg_as_large(picture: Pixels, data: bytes) -> bytes:
    return jpeg_near(picture, lambda jpeg: len(jpeg) - len(data))


def _by_rate(camera: Pixels, astronaut: Pixels) -> str:
    rows = []
    for name, picture in (("camera", camera), ("astronaut", astronaut)):
        for rate in (0.25, 1.0):
            data = vqembed.encode(picture, max_bytes=int(rate * camera.size / 8), chroma="420")
            counts = (f"{count_per_pixel(data, target):.1f}" for target in TARGETS)
            rows.append([f"`{name}`, {rate:g} bpp", *counts])
    return table("At other sizes, built for speed:", ["picture", *TARGET_NAMES], rows)


def _paper_schemes(camera: Pixels) -> str:
    variants: list[dict[str, Any]] = [
        {"scheme": scheme.name, option.name: value}
        for scheme in SCHEMES.values()
        for option in scheme.options
        if option.name in ("index_coder", "form") and scheme.codebook_kind
        for value in option.choices
    ]
    rows = []
    for options in [*variants, {"scheme": "multilevel"}]:
        name = " ".join(options.values())
        data = vqembed.encode(camera, **options)
        result, narrow = (
            _run(data, TARGETS[0]),
            _run(vqembed.encode(camera[:240, :320], **options), TARGETS[0]),
        )
        count, code, ram = f"{_per_pixel(result):.1f}", f"{result.code_bytes:,}", f"{narrow.ram_bytes:,}"
        if name in PAPER_LIMITS:
            count = against(_per_pixel(result), PAPER_LIMITS[name], ".1f")
        quality = f"{psnr(camera, vqembed.decode(data)):.1f}"
        rows.append([f"`{name}`", f"{len(data):,}", quality, count, code, f"{result.table_bytes:,}", ram])
    headings = ["scheme", "bytes", "dB", "instructions", "code", "tables", "RAM"]
    return table("The papers' schemes on the Cortex-M0, `camera` to gray8, 256 codewords:", headings, rows)

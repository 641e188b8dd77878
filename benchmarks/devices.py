"""Instructions, flash and RAM on emulated processors, beside JPEG decoders."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import vqembed
from vqembed.firmware import Verification, boards, verify
from vqembed.firmware.ctext import initializer
from vqembed.metrics import psnr
from vqembed.pixels import Pixels
from vqembed.schemes import SCHEMES

from .common import SAMPLES, against, jpeg_near, open_with_pillow, table

TARGETS = ("cortex-m0", "cortex-m4", "rv32")
FILE_BYTES = 16384  # 0.5 bits a pixel.
STB_IMAGE = Path("/usr/include/stb/stb_image.h")

# Instructions a pixel on the Cortex-M0 and M4, then flash and RAM in bytes.
LIMITS = {"gray": (16, 10, 18_000, 2000), "colour": (36, 23, 20_500, 3000)}
SMALL_FLASH_LIMITS = {"gray": 11_000, "colour": 13_500}
PAPER_LIMITS = {"vq fixed": 3, "vq soc4": 6, "vq pipca-m2": 12, "hybrid pm-ts3": 8, "mrvq improved": 10}

# No package holds these decoders, so they are not run here. The figures are stated baselines, counted the
# same way on the same pictures with arm-none-eabi-gcc 12.2: Cortex-M0, Cortex-M4, flash and RAM.
STATED = {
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

# The bare RISC-V compiler has no C library. This is all that stb_image needs of one.
_LIBRARY_HEADERS = {
    "stdlib.h": "#include <stddef.h>\n#define abs __builtin_abs\n",
    "string.h": "#include <stddef.h>\n#define memcpy __builtin_memcpy\n#define memset __builtin_memset\n",
}


def report() -> Iterator[str]:
    camera, astronaut = (vqembed.read_image(SAMPLES / f"{name}.png") for name in ("camera", "astronaut"))
    yield _beside_jpeg("gray", "`camera` to gray8", camera)
    yield _beside_jpeg("colour", "`astronaut` to RGB565", astronaut)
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
    jpeg = jpeg_near(picture, lambda jpeg: len(jpeg) - len(data))
    m0_limit, m4_limit, flash_limit, ram_limit = LIMITS[kind]

    rows: list[list[object]] = []
    for optimize in ("speed", "size"):
        results = [_run(data, target, optimize=optimize) for target in TARGETS]
        counts = [f"{_per_pixel(result):.1f}" for result in results]
        if optimize == "speed":
            counts[:2] = (
                against(_per_pixel(results[0]), m0_limit, ".1f"),
                against(_per_pixel(results[1]), m4_limit, ".1f"),
            )
        flash = against(
            results[0].flash_bytes or 0, flash_limit if optimize == "speed" else SMALL_FLASH_LIMITS[kind], ","
        )
        ram = against(_run(narrow, TARGETS[0], optimize=optimize).ram_bytes, ram_limit, ",")
        rows.append([f"vqembed, for {optimize}", *counts, flash, ram])

    peers = [
        min(_run_stb(jpeg, picture, target, level) for level in ("-O2", "-O3", "-Os")) for target in TARGETS
    ]
    rows.append(
        ["stb_image", *(f"{count:.1f}" for count, _, _ in peers), f"{peers[0][1]:,}", f"{peers[0][2]:,}"]
    )
    rows += [
        [f"{name} (stated)", m0, m4, "", flash, ram] for name, (m0, m4, flash, ram) in STATED[kind].items()
    ]
    ours, theirs = psnr(picture, vqembed.decode(data)), psnr(picture, open_with_pillow(jpeg, picture))
    caption = (
        f"{title}: {len(data):,} bytes and {ours:.2f} dB; as JPEG, {len(jpeg):,} bytes and {theirs:.2f} dB."
    )
    return table(caption, ["decoder", "Cortex-M0", "Cortex-M4", "RV32", "flash", "RAM"], rows)


def _run_stb(jpeg: bytes, picture: Pixels, target_name: str, level: str) -> tuple[float, int, int]:
    """Return stb_image's instructions a pixel, flash and RAM."""
    if not STB_IMAGE.exists():
        raise vqembed.VqeError(f"{STB_IMAGE} is missing: install libstb-dev")
    target = boards.find_target(target_name)
    height, width = picture.shape[:2]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copy(STB_IMAGE, folder)
        array = f"static const uint8_t jpeg[] = {initializer(list(map(str, jpeg)))};\n"
        headers = {
            **_LIBRARY_HEADERS,
            "jpeg.h": f"#define CHANNELS {picture.size // (width * height)}\n{array}",
        }
        for header, text in headers.items():
            (folder / header).write_text(text)
        flags = [level, "-Wall", "-Wextra", "-Werror", "-isystem", name]
        objects = boards.compile_sources(target, [Path(__file__).with_name("stb_peer.c")], folder, flags)
        outcome = boards.run(target, boards.link(target, objects, folder))
        footprint = boards.measure(target, objects, ["decode"], folder)

    drawn = vqembed.from_panel(outcome.output, "gray8" if picture.ndim == 2 else "rgb565", width, height)
    if np.abs(drawn.astype(int) - open_with_pillow(jpeg, picture)).mean() > 3:
        raise vqembed.VqeError(f"stb_image did not draw the picture on {target_name}")
    flash = footprint.code_bytes + footprint.constant_bytes
    return outcome.report["instructions"] / (width * height), flash, outcome.report["ram"]


def _by_rate(camera: Pixels, astronaut: Pixels) -> str:
    rows = []
    for name, picture in (("camera", camera), ("astronaut", astronaut)):
        for rate in (0.25, 1.0):
            data = vqembed.encode(picture, max_bytes=int(rate * camera.size / 8), chroma="420")
            counts = (f"{count_per_pixel(data, target):.1f}" for target in TARGETS)
            rows.append([f"`{name}`, {rate:g} bpp", *counts])
    return table("At other sizes, built for speed:", ["picture", "Cortex-M0", "Cortex-M4", "RV32"], rows)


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
            code, ram = against(result.code_bytes or 0, 2560, ","), against(narrow.ram_bytes, 1024, ",")
        quality = f"{psnr(camera, vqembed.decode(data)):.1f}"
        rows.append([f"`{name}`", f"{len(data):,}", quality, count, code, f"{result.table_bytes:,}", ram])
    headings = ["scheme", "bytes", "dB", "instructions", "code", "tables", "RAM"]
    return table("The papers' schemes on the Cortex-M0, `camera` to gray8, 256 codewords:", headings, rows)

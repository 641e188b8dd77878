"""Drawing a set of pictures on an emulated processor, with the count of each."""

from __future__ import annotations

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import vqembed
from vqembed.display.panel import PIXEL_FORMATS
from vqembed.firmware import boards, export

TARGETS = ("cortex-m0", "cortex-m4", "rv32", "xtensa")
TARGET_NAMES = ("Cortex-M0", "Cortex-M4", "RV32", "Xtensa")

_PROGRAM = Path(__file__).with_name("draw_all.c")
_BACKGROUND = b"\x5a"


@dataclass(frozen=True)
class Drawn:
    instructions: NDArray[np.int64]  # For each picture.
    pixels: NDArray[np.int64]
    flash_bytes: int  # Of the decoder and its tables.

    def only(self, wanted: NDArray[np.bool_] | slice) -> Drawn:
        return Drawn(self.instructions[wanted], self.pixels[wanted], self.flash_bytes)

    def per_pixel(self) -> NDArray[np.float64]:
        return self.instructions / self.pixels

    def median(self) -> float:
        """The instructions a pixel of the median picture."""
        return float(np.median(self.per_pixel()))

    def overall(self) -> float:
        return float(self.instructions.sum() / self.pixels.sum())


def build(
    files: Sequence[bytes], target: boards.Target, folder: Path, pixel_format: str, dither: bool, level: str
) -> tuple[Path, int]:
    """Return the program, and the flash that its decoder takes."""
    chosen = PIXEL_FORMATS[pixel_format]
    exported = export([("p", data) for data in files], folder / "export")
    frame_size = max(chosen.size(each.width, each.height) for each in exported.pictures)
    flags = [level, "-g", f"-I{exported.folder}", f"-DDITHER={dither:d}"]
    flags += [f"-DFORMAT={chosen.c_name}", f"-DFRAME_SIZE={frame_size}"]
    sources = [exported.folder / name for name in exported.files if name.endswith(".c")]
    main, *decoder = boards.compile_sources(target, [_PROGRAM, *sources], folder, flags)
    used = [name for name in boards.undefined_symbols(target, main) if name.startswith("vqe_")]
    footprint = boards.measure(target, decoder, [*used, "pictures_tables"], folder)
    return boards.link(target, [main, *decoder], folder), footprint.code_bytes + footprint.constant_bytes


def draw_all(
    files: Sequence[bytes],
    target_name: str,
    pixel_format: str = "rgb565",
    dither: bool = False,
    level: str = "-O2",
) -> Drawn:
    """Blend each file into a frame buffer, and check every pixel against Python's."""
    target = boards.find_target(target_name)
    with tempfile.TemporaryDirectory() as folder:
        program, flash_bytes = build(files, target, Path(folder), pixel_format, dither, level)
        output = memoryview(boards.run(target, program, seconds=600).output)
    instructions, pixels = [], []
    for data in files:
        picture = vqembed.decode(data)
        height, width = picture.shape[:2]
        size = PIXEL_FORMATS[pixel_format].size(width, height)
        is_dithered = dither and not PIXEL_FORMATS[pixel_format].inks  # A device does not dither to inks.
        wanted = vqembed.to_panel(picture, pixel_format, dither=is_dithered, blend_over=_BACKGROUND * size)
        # As pixels, since the padding of a row's last byte is the frame's own.
        drawn = (
            vqembed.from_panel(each, pixel_format, width, height)
            for each in (bytes(output[4 : 4 + size]), wanted)
        )
        if not np.array_equal(*drawn):
            raise vqembed.VqeError(f"the C decoder gave other pixels on {target_name}")
        instructions.append(int.from_bytes(output[:4], "little"))
        pixels.append(width * height)
        output = output[4 + size :]
    return Drawn(np.array(instructions), np.array(pixels), flash_bytes)

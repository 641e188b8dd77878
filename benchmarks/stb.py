"""stb_image on an emulated processor: the one JPEG decoder for devices that a package holds."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

import vqembed
from vqembed.firmware import boards
from vqembed.firmware.ctext import initializer
from vqembed.pixels import Pixels

from .common import open_with_pillow

STB_IMAGE = Path("/usr/include/stb/stb_image.h")
LEVELS = ("-O2", "-O3", "-Os")

# The bare RISC-V compiler has no C library. This is all that stb_image needs of one.
_LIBRARY_HEADERS = {
    "stdlib.h": "#include <stddef.h>\n#define abs __builtin_abs\n",
    "string.h": "#include <stddef.h>\n#define memcpy __builtin_memcpy\n#define memset __builtin_memset\n",
}


class Cost(NamedTuple):
    per_pixel: float
    flash_bytes: int
    ram_bytes: int


def best_of_levels(jpegs: Sequence[bytes], pictures: Sequence[Pixels], target_name: str) -> list[Cost]:
    """Decode files that are all gray or all colour, at the optimization level that suits the first."""
    if not STB_IMAGE.exists():
        raise vqembed.VqeError(f"{STB_IMAGE} is missing: install libstb-dev")
    target = boards.find_target(target_name)
    with tempfile.TemporaryDirectory() as name:
        runs = [_costs(jpegs, pictures, target, level, Path(name, level)) for level in LEVELS]
        first, rest = min(((next(run), run) for run in runs), key=lambda pair: pair[0])
        return [first, *rest]


def _costs(
    jpegs: Sequence[bytes], pictures: Sequence[Pixels], target: boards.Target, level: str, folder: Path
) -> Iterator[Cost]:
    folder.mkdir()
    shutil.copy(STB_IMAGE, folder)
    for header, text in _LIBRARY_HEADERS.items():
        (folder / header).write_text(text)
    pixel_format, channels = ("gray8", 1) if pictures[0].ndim == 2 else ("rgb565", 3)
    flags = [level, "-Wall", "-Wextra", "-Werror", "-isystem", str(folder), f"-DCHANNELS={channels}"]
    objects = boards.compile_sources(target, [Path(__file__).with_name("stb_peer.c")], folder, flags)
    footprint = boards.measure(target, objects, ["decode"], folder)

    for jpeg, picture in zip(jpegs, pictures, strict=True):
        array = f"const unsigned char jpeg[] = {initializer(list(map(str, jpeg)))};\n"
        (folder / "jpeg.c").write_text(array + "const int jpeg_size = sizeof jpeg;\n")
        outcome = boards.run(target, boards.link(target, [*objects, folder / "jpeg.c"], folder))
        height, width = picture.shape[:2]
        # Pillow's decoding goes through the same format, so that the bits which that drops do not count.
        drawn, expected = (
            vqembed.from_panel(each, pixel_format, width, height)
            for each in (outcome.output, vqembed.to_panel(open_with_pillow(jpeg, picture), pixel_format))
        )
        if np.abs(drawn.astype(int) - expected).mean() > 3:
            raise vqembed.VqeError(f"stb_image did not draw the picture on {target.name}")
        yield Cost(
            outcome.report["instructions"] / (width * height),
            footprint.code_bytes + footprint.constant_bytes,
            outcome.report["ram"],
        )

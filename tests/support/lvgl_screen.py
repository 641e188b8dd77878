"""Builds lvgl/screen.c with an export and the LVGL of pydevices-lvgl, and runs it."""

import importlib.util
import struct
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import vqembed
from vqembed.firmware import boards

SOURCES = Path(__file__).parents[1] / "firmware/lvgl"
WRAPPED = ("lv_malloc", "lv_malloc_zeroed", "lv_draw_buf_create_ex", "vqe_next_strip", "vqe_next_rows")
# For each colour depth, without and with alpha: the pixel format, LVGL's number for it, and a pixel's bytes.
RAW_FORMATS = {
    8: (("gray8", 6, 1), ("argb8888", 16, 4)),
    16: (("rgb565", 18, 2), ("rgb565a8", 20, 2)),
    24: (("bgr888", 15, 3), ("argb8888", 16, 4)),
    32: (("argb8888", 17, 4), ("argb8888", 16, 4)),
}


@dataclass(frozen=True)
class Refresh:
    """The screen, and what probes.h counted since the last one."""

    pixels: np.ndarray
    log: list[str]
    events: list[str]  # Of animations: playing, refused and ready.
    heap: int
    peak_heap: int
    open_files: int
    allocations: int
    reads: int
    read_bytes: int
    strips: int
    flushed_pixels: int


def find_library():
    module = importlib.util.find_spec("lvgl")
    return module and Path(module.origin)


def library_flags(folder):
    """The library is a Python module too. Nothing calls that side, but its symbols must resolve."""
    library = find_library()
    names = [name for name in boards.undefined_symbols(boards.TARGETS["host"], library) if "Py" in name]
    (folder / "no_python.c").write_text("".join(f"char {name};\n" for name in names))
    return [f"-I{SOURCES}", folder / "no_python.c", library, "-lm"]


def raw_image(pixels, depth=16, **options):
    """Return the picture uncompressed, as an LVGL header and its pixels."""
    has_alpha = pixels.ndim == 3 and pixels.shape[2] % 2 == 0 and pixels[..., -1].min() < 255
    name, number, size = RAW_FORMATS[depth][bool(has_alpha)]
    height, width = pixels.shape[:2]
    header = struct.pack("<BB5H", 0x19, number, 0, width, height, width * size, 0)
    return header + vqembed.to_panel(pixels, name, **options)


class Screen:
    def __init__(self, exported, folder, flags, depth=16):
        self.folder, self.depth, self.program = folder, depth, folder / "screen"
        sources = [*sorted(exported.glob("*.c")), *sorted(SOURCES.glob("*.c"))]
        settings = ["-std=c99", f"-I{exported}", f"-DVQE_LVGL_COLOR_DEPTH={depth}", *flags]
        wraps = [f"-Wl,--wrap={name}" for name in WRAPPED]
        boards.call(["gcc", *settings, *sources, *library_flags(folder), *wraps, "-o", self.program], folder)

    def add(self, name, data):
        """Make a picture available as S:NAME.vqe, vqe:NAME.vqe and raw:NAME.bin."""
        (self.folder / f"{name}.vqe").write_bytes(data)
        (self.folder / f"{name}.bin").write_bytes(raw_image(vqembed.decode(data), self.depth))

    def run(self, script, size=(320, 240), band_rows=24, under=()):
        """Run commands that semicolons separate. Return a Refresh for each, and one for after lv_deinit."""
        lines = "".join(f"{command.strip()}\n" for command in script.split(";") if command.strip())
        command = [*under, self.program, *map(str, size), str(band_rows)]
        done = subprocess.run(
            command, cwd=self.folder, input=lines, capture_output=True, text=True, timeout=120
        )
        assert done.returncode == 0, done.stdout + done.stderr
        frames = np.fromfile(self.folder / "frames.bin", np.uint8).reshape(-1, *size[::-1], self.depth // 8)
        refreshes, log, events = [], [], []
        for line in done.stdout.splitlines():
            if line.startswith("counts "):
                counts = map(int, line.split()[1:])
                refreshes.append(Refresh(frames[len(refreshes), ..., :3], log, events, *counts))
                log, events = [], []
            elif line in ("playing", "refused", "ready"):
                events.append(line)
            elif "vqembed" in line:
                log.append(line)
        return refreshes

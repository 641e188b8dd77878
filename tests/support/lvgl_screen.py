"""Builds lvgl/screen.c with an export and an LVGL, and runs it.

LVGL 9 is that of pydevices-lvgl, and LVGL 8 is a stand-in. To use a build of your own for either, put gcc's
arguments for its headers and its static library in the variable VQEMBED_LVGL_9 or VQEMBED_LVGL_8.
"""

import functools
import importlib.util
import os
import shlex
import struct
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import vqembed
from vqembed.firmware import boards

SOURCES = Path(__file__).parents[1] / "firmware/lvgl"
PROBED = ("lv_draw_buf_create_ex", "vqe_next_strip", "vqe_next_rows")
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
    events: list[str]  # Playing, refused or ready, and what the accelerator was given.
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


def own_build(major):
    return shlex.split(os.environ.get(f"VQEMBED_LVGL_{major}", ""))


def lvgl_arguments(major, folder):
    if major == 8:
        heap = [f"-Wl,--wrap={name}" for name in ("malloc", "realloc", "free")]
        return [*(own_build(8) or [f"-I{SOURCES / 'v8'}", SOURCES / "v8/lvgl.c"]), *heap, "-lm"]
    return (
        [*own_build(9), "-Wl,--allow-multiple-definition", "-lm"] if own_build(9) else library_flags(folder)
    )


@functools.cache
def decoder_objects(exported, flags):
    """They do not depend on LVGL or on the port's settings, so each screen need not compile them."""
    folder = Path(tempfile.mkdtemp(dir=exported.parent))
    sources = [path for path in exported.glob("*.c") if "lvgl" not in path.name]
    boards.call(["gcc", "-std=c99", *flags, "-c", *sources], folder)
    return sorted(folder.iterdir())


class Screen:
    def __init__(self, exported, folder, flags, major=9):
        self.folder, self.program = folder, folder / "screen"
        self.is_stand_in = major == 8 and not own_build(8)
        lvgl = lvgl_arguments(major, folder)
        gcc = ["gcc", "-std=c99", f"-I{exported}", *flags]
        probes = [
            f"-D{name}=probe_{name}" for name in ("lv_mem_alloc" if major == 8 else "lv_malloc", *PROBED)
        ]
        settings = [each for each in lvgl if not str(each).endswith((".c", ".a", ".so"))]
        boards.call([*gcc, *settings, *probes, "-c", exported / "vqe_lvgl.c"], folder)
        decoder = decoder_objects(exported, tuple(flag for flag in flags if not flag.startswith("-D")))
        sources = [exported / "pictures_lvgl.c", *sorted(SOURCES.glob("*.c"))]
        boards.call([*gcc, "vqe_lvgl.o", *sources, *decoder, *lvgl, "-o", self.program], folder)
        self.version, self.depth, self.is_swapped = map(int, boards.call([self.program], folder).split())

    def add_raw(self, name, pixels, depth=None, **options):
        """Make pixels available uncompressed, as raw:NAME.bin and S:NAME.bin."""
        has_alpha = bool(pixels.ndim == 3 and pixels.shape[2] % 2 == 0 and pixels[..., -1].min() < 255)
        height, width = pixels.shape[:2]
        pixel_format, number, size = RAW_FORMATS[depth or self.depth][has_alpha]
        header = struct.pack("<BB5H", 0x19, number, 0, width, height, width * size, 0)
        if self.version < 900:
            header = struct.pack("<I", 4 + has_alpha | width << 10 | height << 21)
            pixel_format = pixel_format.replace("rgb565a8", "argb8565") + "-be" * self.is_swapped
        (self.folder / f"{name}.bin").write_bytes(header + vqembed.to_panel(pixels, pixel_format, **options))

    def add(self, name, data):
        """Make a picture available as S:NAME.vqe and vqe:NAME.vqe, and uncompressed."""
        (self.folder / f"{name}.vqe").write_bytes(data)
        self.add_raw(name, vqembed.decode(data))

    def run(self, script, size=(320, 240), band_rows=24, under=()):
        """Run commands that semicolons separate. Return a Refresh for each, and one for after the end."""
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
            elif line.startswith(("playing", "refused", "ready", "accelerated")):
                events.append(line)
            elif "vqembed" in line:
                log.append(line)
        return refreshes

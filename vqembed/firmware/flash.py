"""What pictures and their decoder take in a program's flash."""

from __future__ import annotations

import functools
import operator
from collections.abc import Sequence

from ..bitstream.header import ANIMATION
from .needs import needs_of_file, needs_of_lvgl_files, with_options
from .options import ExportOptions
from .schemes import describe
from .schemes.decoder import Feature, Needs

# What each part adds to the code of a Cortex-M4 program at -Os, when built for speed and for size. The
# program draws in RGB565, with blending or through LVGL. A test compares the sums with real links.
_CODE_BYTES = {
    "core": (2400, 2300),
    "exact": (2900, 2450),
    "both forms of exact": (700, 450),
    "msvq": (5400, 1850),
    "a paper's scheme": (700, 200),
    "colour planes": (3000, 1500),
    "an alpha plane": (1400, 1200),
    "animation": (3000, 2900),
    "LVGL's port": (4100, 4200),
    "LVGL's player": (800, 800),
    "LVGL's files": (1000, 1000),
    "effects in LVGL's formats": (3600, 3000),
}


def decoder_bytes(files: Sequence[bytes], options: ExportOptions, with_files: bool = False) -> int:
    """Return about what the decoder of these files takes, with its tables and any port."""
    needs = [each for data in files for each in with_options(needs_of_file(data, options.codebook), options)]
    return needs_bytes(needs, options, with_files)


def needs_bytes(needs: Sequence[Needs], options: ExportOptions, with_files: bool = False) -> int:
    """The same from what the files need. `with_files` says that a lean export for LVGL draws paths."""
    linked = [*needs, *needs_of_lvgl_files(needs, options)]
    if not linked:
        return 0
    schemes = {each.scheme for each in linked}
    features = functools.reduce(operator.or_, (each.features for each in linked))
    counts = {
        "core": 1,
        "exact": "exact" in schemes,
        "both forms of exact": Feature.INDEXED | Feature.RGB in features,
        "msvq": "msvq" in schemes,
        "a paper's scheme": len(schemes - {"exact", "msvq", ANIMATION}),
        "colour planes": Feature.COLOR in features,
        "an alpha plane": Feature.PLANAR | Feature.ALPHA in features,
        "animation": ANIMATION in schemes,
        "LVGL's port": options.lvgl,
        "LVGL's player": options.lvgl and any(each.scheme == ANIMATION for each in needs),
        "LVGL's files": options.lvgl and (with_files or not options.lean),
        "effects in LVGL's formats": options.lvgl and Feature.PLANAR | Feature.EFFECTS in features,
    }
    decoders = {(each.scheme, each.codebook_id, each.options): each for each in linked}.values()
    tables = {table.name: table.size for each in decoders for table in describe(each).definitions}
    code = sum(count * _CODE_BYTES[part][options.optimize == "size"] for part, count in counts.items())
    return code + sum(tables.values())


def flash_bytes(files: Sequence[bytes], options: ExportOptions) -> int:
    return sum(map(len, set(files))) + decoder_bytes(files, options)

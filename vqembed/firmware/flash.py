"""What pictures and their decoder take in a program's flash."""

from __future__ import annotations

from collections.abc import Sequence

from .needs import needs_of_file, needs_of_lvgl_files, with_options
from .options import ExportOptions
from .schemes import describe
from .schemes.decoder import Needs

# About what each adds to a Cortex-M0 program that blends to RGB565, in code and tables, by what the decoder
# is built for.
DECODER_BYTES = {
    "speed": {"exact": 8_000, "msvq": 20_400, "animation": 3_200},
    "size": {"exact": 7_600, "msvq": 11_500, "animation": 3_000},
}
_PAPER_CODE_BYTES = 2500  # The decoder of one of the papers' schemes, without its tables.


def decoder_bytes(files: Sequence[bytes], options: ExportOptions, with_files: bool = False) -> int:
    """Return about what the decoder of these files takes, with its tables."""
    needs = [each for data in files for each in with_options(needs_of_file(data, options.codebook), options)]
    return needs_bytes(needs, options, with_files)


def needs_bytes(needs: Sequence[Needs], options: ExportOptions, with_files: bool = False) -> int:
    by_scheme = {each.scheme: each for each in [*needs, *needs_of_lvgl_files(needs, options)]}
    return sum(
        DECODER_BYTES[options.optimize].get(scheme)
        or _PAPER_CODE_BYTES + sum(table.size for table in describe(each).definitions)
        for scheme, each in by_scheme.items()
    )


def flash_bytes(files: Sequence[bytes], options: ExportOptions) -> int:
    return sum(map(len, set(files))) + decoder_bytes(files, options)

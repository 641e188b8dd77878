"""How `export`, `migrate` and `compare` list a set, and say what it costs."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import asdict

from ..firmware.bundle import Cost


def table(head: Sequence[str], rows: Sequence[Sequence[str | int]]) -> list[str]:
    """Return the lines. Numbers are set to the right."""
    if not rows:
        return []
    cells = [head, *([f"{each:,}" if isinstance(each, int) else each for each in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    sides = [">" if isinstance(each, int) else "<" for each in rows[0]]
    return [
        "  ".join(
            f"{cell:{side}{width}}" for cell, side, width in zip(row, sides, widths, strict=True)
        ).rstrip()
        for row in cells
    ]


def quality_of(psnr: float | None) -> str:
    return "as given" if psnr is None else "lossless" if psnr == math.inf else f"{psnr:.1f} dB"


def fidelity_record(psnr: float | None) -> dict[str, object]:
    return {"exact": psnr == math.inf, "psnr": None if psnr == math.inf else psnr}  # JSON has no infinity.


def cost_record(cost: Cost) -> dict[str, int]:
    return {**asdict(cost), "saved_bytes": cost.saved_bytes}


def cost_lines(cost: Cost, before: str, *, lvgl: bool) -> list[str]:
    """`before` names what is compared, such as "uncompressed"."""
    decoder = "the decoder and its LVGL port" if lvgl else "the decoder"
    flash = f"Flash: about {cost.flash_bytes:,} bytes"
    if cost.flash_before_bytes:
        counted = f"That counts {cost.decoder_bytes:,} for {decoder}."
        lines = [f"{flash}, against {cost.flash_before_bytes:,} {before}. {counted}"]
    else:
        lines = [f"{flash} for {decoder}."] if cost.flash_bytes else []
    if cost.files_bytes:
        lines.append(f"Files: {cost.files_bytes:,} bytes, against {cost.files_before_bytes:,} {before}.")
    if cost.heap_whole_bytes:
        lines.append(
            f"{'Heap' if lvgl else 'RAM'}: a picture needs up to {cost.heap_strips_bytes:,} bytes in strips, "
            f"and {cost.heap_whole_bytes:,} whole{', as when it is turned or zoomed' * lvgl}."
        )
    if cost.saved_bytes <= 0 and (cost.flash_before_bytes or cost.files_before_bytes):
        lines.append(f"Nothing is saved: with {decoder}, this takes {-cost.saved_bytes:,} bytes more.")
    return lines

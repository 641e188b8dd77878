"""What the benchmarks share: pictures, timing, and Markdown."""

from __future__ import annotations

import io
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import lz4.block
import numpy as np
from PIL import Image

import vqembed
from vqembed.pixels import Pixels
from vqembed.readers.images import is_picture

SAMPLES = Path(__file__).parent.parent / "samples"


def picture_paths(folder: Path) -> list[Path]:
    paths = [path for path in sorted(folder.iterdir()) if is_picture(path)]
    if not paths:
        raise vqembed.VqeError(f"{folder} holds no pictures")
    return paths


def lz4_size(data: bytes) -> int:
    """At LZ4's strongest setting, which LVGL reads though its converter does not use it."""
    return len(lz4.block.compress(data, "high_compression", compression=12, store_size=False))


def read_folder(folder: Path) -> list[Pixels]:
    return [vqembed.read_image(path) for path in picture_paths(folder)]


def in_mode(pictures: Iterable[Pixels], mode: str) -> list[Pixels]:
    return [np.asarray(Image.fromarray(picture).convert(mode)) for picture in pictures]


def save_with_pillow(picture: Pixels, file_format: str, **options: Any) -> bytes:
    file = io.BytesIO()
    Image.fromarray(picture).save(file, file_format, **options)
    return file.getvalue()


def open_with_pillow(data: bytes, like: Pixels) -> Pixels:
    return np.asarray(Image.open(io.BytesIO(data)).convert("L" if like.ndim == 2 else "RGB"))


def jpeg_near(picture: Pixels, miss: Callable[[bytes], float]) -> bytes:
    """Return the JPEG file, with optimised Huffman tables, that misses by the least."""
    files = (save_with_pillow(picture, "JPEG", quality=quality, optimize=True) for quality in range(1, 101))
    return min(files, key=lambda data: abs(miss(data)))


def best_seconds(jobs: Sequence[Callable[[], object]], repeats: int) -> list[float]:
    """Return each job's least CPU time. The jobs take turns, so that a busy moment slows all of them."""
    times = np.empty((repeats, len(jobs)))
    for repeat, number in np.ndindex(times.shape):
        start = time.process_time()
        jobs[number]()
        times[repeat, number] = time.process_time() - start
    return list(times.min(axis=0))


def table(title: str, headings: Sequence[object], rows: Iterable[Iterable[object]]) -> str:
    lines: list[Iterable[object]] = [headings, ["---"] * len(headings), *rows]
    return f"{title}\n\n" + "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def target(text: str, measured: str, met: bool) -> str:
    return f"Target: {text}. Measured: {measured}. {'Met' if met else 'MISSED'}.\n"


def against(value: float, limit: float, form: str, *, at_least: bool = False) -> str:
    """Return a table's cell: the value, and its target in brackets."""
    met = value >= limit if at_least else value <= limit
    return f"{value:{form}} ({'≥' if at_least else '≤'} {limit:,g}{'' if met else ', MISSED'})"

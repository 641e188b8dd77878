"""How time and memory grow when the input grows tenfold. Memory is read from Linux's /proc."""

from __future__ import annotations

import multiprocessing
import os
import re
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

import vqembed
from vqembed.pixels import Pixels

from .common import SAMPLES, against, best_seconds, table

# Tenfold, with a fifth more for the timer's noise and for pictures that outgrow the processor's caches.
GROWTH_LIMIT = 12
# Below this, what a process takes from the system says more about the allocator than about the work.
MEMORY_FLOOR = 1 << 20


def report(training: list[Pixels]) -> Iterator[str]:
    tile = vqembed.read_image(SAMPLES / "astronaut.png")
    tile = np.hstack([tile, tile[:, :80]])  # 0.3 megapixels.
    pictures = [np.tile(tile, (down, across, 1)) for down, across in ((1, 1), (5, 2), (10, 10))]
    rows = []
    for scheme in ("msvq", "vq"):
        files = [vqembed.encode(picture, scheme=scheme) for picture in pictures]
        rows.append(
            _row(f"encode, `{scheme}`", [partial(vqembed.encode, each, scheme=scheme) for each in pictures])
        )
        rows.append(_row(f"decode, `{scheme}`", [partial(vqembed.decode, data) for data in files]))
    headings = ["work", "seconds", "largest growth", "megabytes", "largest growth"]
    yield table(
        "A colour picture of 0.3, 3 and 30 megapixels, which itself takes 0.9, 9 and 91 MB:", headings, rows
    )

    sets = [[training[number % len(training)] for number in range(count)] for count in (40, 400)]
    rows = [
        _row("train, `msvq`, 2 rounds", [partial(vqembed.train, each, rounds=2) for each in sets]),
        _row("train, `vq`", [partial(vqembed.train, each, scheme="vq") for each in sets]),
    ]
    yield table("40 and 400 training pictures:", headings, rows)


def _row(name: str, jobs: list[Callable[[], object]]) -> list[str]:
    # A new process for each, so that no job finds memory that an earlier one freed. Nor may its own
    # repeats: left to itself, glibc keeps freed arrays for reuse, but only the smaller ones.
    os.environ["MALLOC_MMAP_THRESHOLD_"] = str(256 << 10)
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        seconds, peaks = np.transpose(pool.map(_measure, jobs, chunksize=1))
    return [
        name,
        " / ".join(f"{each:.3g}" for each in seconds),
        against(max(seconds[1:] / seconds[:-1]), GROWTH_LIMIT, ".1f"),
        " / ".join(f"{each / 1e6:.1f}" for each in peaks),
        against(max(peaks[1:] / np.maximum(peaks[:-1], MEMORY_FLOOR)), GROWTH_LIMIT, ".1f"),
    ]


def _measure(job: Callable[[], object]) -> tuple[float, int]:
    """Return the job's CPU time, and the most memory that it added to its input's."""
    Path("/proc/self/clear_refs").write_text("5")  # Resets the peak.
    before, start = _status_bytes("VmRSS"), time.process_time()
    job()
    seconds, peak = time.process_time() - start, _status_bytes("VmHWM") - before
    return min(
        seconds, *best_seconds([job], max(1, min(5, int(4 / seconds))))
    ) if seconds < 10 else seconds, peak


def _status_bytes(name: str) -> int:
    return 1024 * int(re.findall(rf"{name}:\s*(\d+)", Path("/proc/self/status").read_text())[0])

"""How time and memory grow when the input grows tenfold. Memory is read from Linux's /proc."""

from __future__ import annotations

import multiprocessing
import os
import re
import timeit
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
        _row("train, `msvq`, 1 round", [partial(vqembed.train, each, rounds=1) for each in sets], turns=2),
        _row("train, `vq`", [partial(vqembed.train, each, scheme="vq") for each in sets], turns=2),
    ]
    yield table("40 and 400 training pictures:", headings, rows)


def _row(name: str, jobs: list[Callable[[], object]], turns: int = 3) -> list[str]:
    # A new process for each, so that no job finds memory that an earlier one freed. Nor may its own
    # repeats: left to itself, glibc keeps freed arrays for reuse, but only the smaller ones.
    os.environ["MALLOC_MMAP_THRESHOLD_"] = str(256 << 10)
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        peaks = np.array(pool.map(_peak_bytes, jobs, chunksize=1))
        seconds = np.array(pool.apply(_seconds, (jobs, turns)))
    return [
        name,
        " / ".join(f"{each:.3g}" for each in seconds),
        against(max(seconds[1:] / seconds[:-1]), GROWTH_LIMIT, ".1f"),
        " / ".join(f"{each / 1e6:.1f}" for each in peaks),
        against(max(peaks[1:] / np.maximum(peaks[:-1], MEMORY_FLOOR)), GROWTH_LIMIT, ".1f"),
    ]


def _seconds(jobs: list[Callable[[], object]], turns: int) -> list[float]:
    """A smaller job is repeated until it has done as much work as the largest, so all meet the same noise."""
    repeats = [10**power for power in reversed(range(len(jobs)))]
    batches = [partial(timeit.timeit, job, number=count) for job, count in zip(jobs, repeats, strict=True)]
    return [total / count for total, count in zip(best_seconds(batches, turns), repeats, strict=True)]


def _peak_bytes(job: Callable[[], object]) -> int:
    """Return the most memory that the job adds to its input's."""
    Path("/proc/self/clear_refs").write_text("5")  # Resets the peak.
    before = _status_bytes("VmRSS")
    job()
    return _status_bytes("VmHWM") - before


def _status_bytes(name: str) -> int:
    return 1024 * int(re.findall(rf"{name}:\s*(\d+)", Path("/proc/self/status").read_text())[0])

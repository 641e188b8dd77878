"""How work and memory grow when the input grows tenfold.

Work is instructions, counted by Valgrind's callgrind, since those repeat. Memory is read from Linux's /proc.
"""

from __future__ import annotations

import multiprocessing
import os
import pickle
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np

import vqembed
from vqembed.pixels import Pixels

from .common import SAMPLES, against, table

GROWTH_LIMIT = 12
# Below this, what a process takes from the system says more about the allocator than about the work.
MEMORY_FLOOR = 1 << 20

Job = Callable[[], object]

# callgrind writes its count at each call of getppid, which nothing else here makes.
_COUNTED_PROGRAM = """
import os, pickle, sys
for job in pickle.load(sys.stdin.buffer):
    os.getppid()
    job()
os.getppid()
"""


def report(training: list[Pixels]) -> Iterator[str]:
    if not shutil.which("valgrind"):
        raise vqembed.VqeError("the scaling part needs valgrind")
    crops = [training[number % len(training)] for number in range(200)]
    crops = [each[number % 7 * 32 :, number % 11 * 32 :][:128, :128] for number, each in enumerate(crops)]
    yield table(
        "Pictures of 0.03, 0.3 and 3 megapixels, and 20 and 200 training pictures of 128×128:",
        ["work", "million instructions", "largest growth"],
        _instruction_rows(_coding_jobs((192, 160)) | _training_jobs([crops[:20], crops])),
    )
    sets = [[training[number % len(training)] for number in range(count)] for count in (40, 400)]
    yield table(
        "Pictures of 0.3, 3 and 30 megapixels, and 40 and 400 whole training pictures:",
        ["work", "megabytes", "largest growth", "seconds, in one run"],
        [_memory_row(*each) for each in (_coding_jobs((592, 512)) | _training_jobs(sets)).items()],
    )


def _coding_jobs(tile_size: tuple[int, int]) -> dict[str, list[Job]]:
    """Each list has the jobs for 1, 10 and 100 tiles."""
    photo, screen = (
        vqembed.read_image(SAMPLES / name, resize=tile_size, resize_mode="fill", resize_filter=resize_filter)
        for name, resize_filter in (("astronaut.png", "lanczos"), ("ui/background.png", "nearest"))
    )
    # No two tiles of the photo are equally bright, or exact would only copy the first.
    photos = _mosaics([(0.6 * photo).astype(np.uint8) + np.uint8(number) for number in range(100)])
    screens = _mosaics([screen] * 100)
    jobs: dict[str, list[Job]] = {}
    for scheme, subject, pictures in (
        ("msvq", "photo", photos),
        ("vq", "photo", photos),
        ("exact", "photo", photos),
        ("exact", "artwork", screens),
    ):
        encoders = [partial(vqembed.encode, each, scheme=scheme) for each in pictures]
        jobs[f"encode, `{scheme}`, {subject}"] = list(encoders)
        jobs[f"decode, `{scheme}`, {subject}"] = [partial(vqembed.decode, encode()) for encode in encoders]
    return jobs


def _mosaics(tiles: Sequence[Pixels]) -> list[Pixels]:
    return [
        np.vstack([np.hstack(tiles[row * across : (row + 1) * across]) for row in range(down)])
        for down, across in ((1, 1), (5, 2), (10, 10))
    ]


def _training_jobs(sets: Sequence[list[Pixels]]) -> dict[str, list[Job]]:
    return {
        "train, `msvq`, 1 round": [partial(vqembed.train, each, rounds=1) for each in sets],
        "train, `vq`": [partial(vqembed.train, each, scheme="vq") for each in sets],
    }


def _instruction_rows(jobs: dict[str, list[Job]]) -> Iterator[list[str]]:
    # Each smallest job runs twice. The first time it loads modules and tables, which would hide growth.
    counts = iter(_instructions([job for own in jobs.values() for job in (own[0], *own)]))
    for name, own in jobs.items():
        found = np.array([next(counts) for _ in range(len(own) + 1)][1:])
        growth = against(max(found[1:] / found[:-1]), GROWTH_LIMIT, ".1f")
        yield [name, " / ".join(f"{each / 1e6:,.1f}" for each in found), growth]


def _instructions(jobs: Sequence[Job]) -> list[int]:
    with tempfile.TemporaryDirectory() as folder:
        counter = ["valgrind", "-q", "--tool=callgrind", "--dump-before=getppid"]
        subprocess.run(
            [*counter, f"--callgrind-out-file={folder}/count", sys.executable, "-c", _COUNTED_PROGRAM],
            input=pickle.dumps(jobs),
            env={**os.environ, "PYTHONHASHSEED": "0"},
            check=True,
        )
        # The first count is that of starting Python.
        texts = [Path(folder, f"count.{number + 2}").read_text() for number in range(len(jobs))]
    return [int(re.findall(r"^totals: (\d+)", text, re.MULTILINE)[0]) for text in texts]


def _memory_row(name: str, jobs: list[Job]) -> list[str]:
    # A new process for each, so that no job finds memory that an earlier one freed. Left to itself, glibc
    # also keeps a job's freed arrays for reuse, but only the smaller ones.
    os.environ["MALLOC_MMAP_THRESHOLD_"] = str(256 << 10)
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        peaks, seconds = np.transpose(pool.map(_peak_bytes_and_seconds, jobs, chunksize=1))
    return [
        name,
        " / ".join(f"{each / 1e6:.1f}" for each in peaks),
        against(max(peaks[1:] / np.maximum(peaks[:-1], MEMORY_FLOOR)), GROWTH_LIMIT, ".1f"),
        " / ".join(f"{each:.2f}" for each in seconds),
    ]


def _peak_bytes_and_seconds(job: Job) -> tuple[int, float]:
    """Return the most memory that the job adds to its input's, and its CPU time."""
    Path("/proc/self/clear_refs").write_text("5")  # Resets the peak.
    before, start = _status_bytes("VmRSS"), time.process_time()
    job()
    return _status_bytes("VmHWM") - before, time.process_time() - start


def _status_bytes(name: str) -> int:
    return 1024 * int(re.findall(rf"{name}:\s*(\d+)", Path("/proc/self/status").read_text())[0])

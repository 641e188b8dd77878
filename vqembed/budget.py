"""Sharing a number of bytes among pictures at even quality."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

from . import codec
from .builtin import CodebookSource
from .errors import VqeError
from .images import ImageSource, read_image
from .options import Option
from .schemes import DEFAULT_SCHEME, find_scheme

# The options that each settle a picture's size. They exclude one another, and a budget replaces them.
RATE_OPTIONS = ("quality", "max_bytes", "psnr")

_LOWEST, _HIGHEST = 1, 100
_SEARCH_ROUNDS = (_HIGHEST - _LOWEST + 1).bit_length()
_BUDGET = Option("budget", int, "The bytes to share.")
_JOBS = Option("jobs", int, "How many threads encode.", limits=(1, math.inf))


def share_budget(
    images: Sequence[ImageSource],
    budget: int,
    *,
    reserved: int = 0,
    scheme: str = DEFAULT_SCHEME,
    codebook: CodebookSource | None = None,
    jobs: int = 1,
    progress: Callable[[float], None] | None = None,
    **options: Any,
) -> list[bytes]:
    """Return one `.vqe` file a picture. Together with `reserved` bytes they take at most `budget`.

    All get the highest `quality` that fits, and the bytes left over lift some of them by up to one step.
    """
    room = _BUDGET.check(budget) - reserved
    jobs = _JOBS.check(jobs)
    _check_options(scheme, options)
    pictures = [read_image(image) for image in images]

    def encode(index: int, **rate: int) -> bytes:
        return codec.encode(pictures[index], scheme=scheme, codebook=codebook, **{**options, **rate})

    # Bisect for two neighbouring qualities, of which only the lower fits.
    low, high = _LOWEST - 1, _HIGHEST + 1
    fitting: list[bytes] = []
    too_large: list[bytes] = []
    with ThreadPoolExecutor(jobs) as pool:
        for done in range(1, _SEARCH_ROUNDS + 1):
            if high - low == 1:
                break
            middle = (low + high) // 2
            files = list(pool.map(partial(encode, quality=middle), range(len(pictures))))
            if _total(files) <= room:
                low, fitting = middle, files
            else:
                high, too_large = middle, files
            if progress:
                progress(done / (_SEARCH_ROUNDS + 1))

    if low < _LOWEST:
        raise VqeError(_shortfall(budget, reserved, _total(too_large)))
    if high <= _HIGHEST:
        _spend_the_rest(fitting, too_large, room, encode)
    return fitting


def _check_options(scheme: str, options: dict[str, Any]) -> None:
    if "quality" not in (option.name for option in find_scheme(scheme).options):
        raise VqeError(
            f"a budget needs a scheme with a quality setting, such as {DEFAULT_SCHEME}, not {scheme}"
        )
    for name in RATE_OPTIONS:
        if options.get(name) is not None:
            raise VqeError(f"a budget chooses the quality itself, so it cannot be combined with {name}")


def _spend_the_rest(files: list[bytes], better: list[bytes], room: int, encode: Callable[..., bytes]) -> None:
    """Swap in the better files that fit, the dearest first, then lift one more picture part of the way."""
    spare = room - _total(files)
    passed_over = []
    for index in sorted(range(len(files)), key=lambda index: len(files[index]) - len(better[index])):
        extra = len(better[index]) - len(files[index])
        if extra <= spare:
            files[index], spare = better[index], spare - extra
        else:
            passed_over.append(index)
    if passed_over and spare:
        index = passed_over[-1]
        files[index] = max(files[index], encode(index, max_bytes=len(files[index]) + spare), key=len)


def _shortfall(budget: int, reserved: int, least: int) -> str:
    problem = f"a budget of {budget:,} bytes is too small: the least that fits is {least + reserved:,}"
    parts = f" ({least:,} for the pictures at quality 1, and {reserved:,} that are fixed)" if reserved else ""
    return f"{problem}{parts}; raise it, or resize the pictures"


def _total(files: Sequence[bytes]) -> int:
    return sum(map(len, files))

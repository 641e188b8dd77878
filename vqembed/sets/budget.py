"""Encoding pictures as a set: sharing a number of bytes at even quality, and counting the decoders."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from operator import methodcaller
from typing import Any

from ..bitstream.builtin import CodebookSource
from ..errors import VqeError
from ..firmware.flash import flash_bytes
from ..firmware.options import ExportOptions
from ..options import Option
from ..readers.images import ImageSource
from ..schemes import DEFAULT_SCHEME, auto
from ..schemes.auto import Choice
from ..schemes.common_options import RATE_OPTIONS
from ..schemes.request import Request, StillRequest, options_of, scheme_name

_LOWEST, _HIGHEST = 1, 100
_SEARCH_ROUNDS = (_HIGHEST - _LOWEST + 1).bit_length()
_BUDGET = Option("budget", int, "The bytes to share.")
JOBS = Option("jobs", int, "How many threads encode.", limits=(1, math.inf))


def share_budget(
    images: Sequence[ImageSource],
    budget: int,
    *,
    reserved: int = 0,
    scheme: str | None = None,
    codebook: CodebookSource | None = None,
    jobs: int = 1,
    progress: Callable[[float], None] | None = None,
    **options: Any,
) -> list[bytes]:
    """Return one `.vqe` file a picture. Together with `reserved` bytes they take at most `budget`.

    All get the highest `quality` that fits, and the bytes left over lift some of them by up to one step.
    With `auto`, all are exact if that fits.
    """
    _BUDGET.check(budget)
    JOBS.check(jobs)
    check_sharing(scheme_name(scheme, options.get("pixel_format")), options)
    requests = [StillRequest(image, scheme=scheme, codebook=codebook, **options) for image in images]
    return share(requests, budget, reserved, jobs, progress)


def check_sharing(scheme: str, options: dict[str, Any]) -> None:
    """Refuse the arguments of `encode` that leave a budget nothing to choose."""
    if "quality" not in (option.name for option in options_of(scheme)):
        raise VqeError(
            f"a budget needs a scheme with a quality setting, such as {DEFAULT_SCHEME}, not {scheme}"
        )
    for name in RATE_OPTIONS:
        if options.get(name) is not None:
            raise VqeError(f"a budget chooses the quality itself, so it cannot be combined with {name}")


def share(
    requests: Sequence[Request],
    budget: int,
    reserved: int = 0,
    jobs: int = 1,
    progress: Callable[[float], None] | None = None,
) -> list[bytes]:
    """Return files that share a budget. Each request has its own options, which pass `check_sharing`."""
    room = budget - reserved
    # Bisect for two neighbouring qualities, of which only the lower fits.
    low, high = _LOWEST - 1, _HIGHEST + 1
    fitting: list[bytes] = []
    too_large: list[bytes] = []
    with ThreadPoolExecutor(jobs) as pool:
        best = list(pool.map(_best_file, requests)) if any(each.choice for each in requests) else None
        if best is not None and _total(best) <= room:
            return best
        for done in range(1, _SEARCH_ROUNDS + 1):
            if high - low == 1:
                break
            middle = (low + high) // 2
            files = list(pool.map(methodcaller("encode", quality=middle), requests))
            if _total(files) <= room:
                low, fitting = middle, files
            else:
                high, too_large = middle, files
            if progress:
                progress(done / (_SEARCH_ROUNDS + 1))

    if low < _LOWEST:
        raise VqeError(_shortfall(budget, reserved, _total(too_large)))
    if better := too_large or best:
        _spend_the_rest(fitting, better, room, requests)
    return fitting


def count_the_decoders(
    requests: Sequence[Request], files: Sequence[bytes], others: Sequence[bytes], options: ExportOptions
) -> list[bytes]:
    """Return the requests' files, or others of their choice where a decoder takes more than it saves.

    `others` are the program's other files.
    """

    def plan(pick: Callable[[Choice], bytes]) -> list[bytes]:
        return [
            pick(each.choice) if each.choice else data for each, data in zip(requests, files, strict=True)
        ]

    def flash(chosen: Sequence[bytes]) -> int:
        return flash_bytes([*chosen, *others], options)

    def only_in(scheme: str) -> list[bytes]:
        return plan(lambda choice: min(choice.files, key=lambda data: auto.schemes_in(data) != [scheme]))

    # auto is careful with a set as with a picture: it stays exact unless msvq's files would pay.
    is_careful = any(each.choice and each.choice.name == auto.NAME for each in requests)
    if is_careful and flash(plan(_exact_if_auto)) <= flash(plan(lambda choice: choice.first_choice)):
        return plan(_exact_if_auto)
    return min(only_in("exact"), list(files), only_in("msvq"), key=flash)


def _exact_if_auto(choice: Choice) -> bytes:
    is_open = choice.name == auto.NAME and choice.exact_file in choice.files
    return choice.exact_file if is_open else choice.files[0]


def _best_file(request: Request) -> bytes:
    return request.choice.exact_file if request.choice else request.encode(quality=_HIGHEST)


def _spend_the_rest(files: list[bytes], better: list[bytes], room: int, requests: Sequence[Request]) -> None:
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
        lifted = requests[index].encode(max_bytes=len(files[index]) + spare)
        files[index] = max(files[index], lifted, key=len)


def _shortfall(budget: int, reserved: int, least: int) -> str:
    problem = f"a budget of {budget:,} bytes is too small: the least that fits is {least + reserved:,}"
    parts = f" ({least:,} for the pictures at quality 1, and {reserved:,} that are fixed)" if reserved else ""
    return f"{problem}{parts}; raise it, or resize the pictures"


def _total(files: Sequence[bytes]) -> int:
    return sum(map(len, files))

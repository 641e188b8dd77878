"""Running one job for each input, so that a bad file stops nothing but itself."""

from __future__ import annotations

import sys
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import nullcontext
from typing import TypeVar

from .inputs import Input
from .reporter import FAILURES, Reporter

Result = TypeVar("Result")

_POLL_SECONDS = 0.1


def run_batch(
    inputs: Sequence[Input],
    work: Callable[[Input], Result],
    finish: Callable[[Input, Result], None],
    *,
    label: str,
    jobs: int,
    reporter: Reporter,
) -> None:
    """Call `work` on up to `jobs` threads, and `finish` on this thread in the order of the inputs.

    Only `finish` may write files: after Ctrl-C the process ends without waiting for the other threads.
    """
    # One file that is passing through a pipeline gets no bar, since its neighbours share the terminal.
    has_bar = len(inputs) > 1 or (sys.stdin.isatty() and sys.stdout.isatty())
    pool = ThreadPoolExecutor(jobs)
    waiting = deque(inputs)
    started: deque[Future[Result]] = deque()
    try:
        with reporter.progress(label) if has_bar else nullcontext(lambda done: None) as show:
            for count, item in enumerate(inputs, start=1):
                # Working only a little ahead bounds the memory that finished results take.
                while waiting and len(started) < 2 * jobs:
                    started.append(pool.submit(work, waiting.popleft()))
                try:
                    finish(item, _result_of(started.popleft()))
                except BrokenPipeError:
                    raise
                except FAILURES as error:
                    reporter.failure(item.name, error)
                show(count / len(inputs))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def collect(
    inputs: Sequence[Input], work: Callable[[Input], Result], *, label: str, jobs: int, reporter: Reporter
) -> dict[Input, Result]:
    """Return the results of the inputs that did not fail, in order. If all fail, the command ends."""
    results: dict[Input, Result] = {}
    run_batch(inputs, work, results.__setitem__, label=label, jobs=jobs, reporter=reporter)
    if not results:
        reporter.stop_if_failed()
    return results


def interruptibly(work: Callable[[], Result]) -> Result:
    """Run a long call on another thread, which leaves this one free to answer Ctrl-C."""
    pool = ThreadPoolExecutor(1)
    try:
        return _result_of(pool.submit(work))
    finally:
        pool.shutdown(wait=False)


def _result_of(future: Future[Result]) -> Result:
    # A signal does not end a wait on Windows, nor when another thread is the one to receive it.
    while not future.done():
        wait([future], _POLL_SECONDS)
    return future.result()

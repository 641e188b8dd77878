"""Running one job for each input, so that a bad file stops nothing but itself."""

from __future__ import annotations

import sys
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import nullcontext

from ..sets.runner import Item, Progress, Result, Runner
from .reporter import FAILURES, Reporter

_POLL_SECONDS = 0.1


def run_batch(
    inputs: Sequence[Item],
    work: Callable[[Item], Result],
    finish: Callable[[Item, Result], None],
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
    inputs: Sequence[Item], work: Callable[[Item], Result], *, label: str, jobs: int, reporter: Reporter
) -> dict[Item, Result]:
    """Return the results of the inputs that did not fail, in order. If all fail, the command ends."""
    results: dict[Item, Result] = {}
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


class CommandRunner(Runner):
    """Shows progress, answers Ctrl-C, and reports every input that fails before it ends the command.

    With `keeps_going`, `each` leaves out the items that fail, and ends the command only if all do.
    """

    def __init__(self, jobs: int, reporter: Reporter, *, keeps_going: bool = False) -> None:
        super().__init__(jobs)
        self._reporter, self._keeps_going = reporter, keeps_going
        self.gives_advice = not reporter.quiet

    def notice(self, text: str) -> None:
        self._reporter.notice(text)

    def each(self, label: str, work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
        results: list[Result] = []

        def keep(_item: Item, result: Result) -> None:
            results.append(result)

        run_batch(items, work, keep, label=label, jobs=self.jobs, reporter=self._reporter)
        if not (results and self._keeps_going):
            self._reporter.stop_if_failed()
        return results

    def once(self, label: str, work: Callable[[Progress], Result]) -> Result:
        with self._reporter.progress(label) as show:
            return interruptibly(lambda: work(show))


def _result_of(future: Future[Result]) -> Result:
    # A signal does not end a wait on Windows, nor when another thread is the one to receive it.
    while not future.done():
        wait([future], _POLL_SECONDS)
    return future.result()

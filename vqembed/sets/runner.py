"""Where the work on a set is done, and where its notices go."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Protocol, TypeVar

from ..errors import VqeError


class Named(Protocol):
    @property
    def name(self) -> str:
        """For messages."""


class Listener(Protocol):
    def notice(self, text: str) -> None: ...


Item = TypeVar("Item", bound=Named)
Result = TypeVar("Result")
Progress = Callable[[float], None]


class Runner:
    """For Python callers: notices are warnings, and the first failure is raised. Commands have their own."""

    gives_advice = False  # Whether it is worth extra work to find that other options would do better.

    def __init__(self, jobs: int) -> None:
        self.jobs = jobs

    def notice(self, text: str) -> None:
        warnings.warn(text, stacklevel=2)

    def each(self, label: str, work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
        """Return the result for every item, or do not return."""

        def work_by_name(item: Item) -> Result:
            try:
                return work(item)
            except VqeError as error:
                raise VqeError(with_name(item.name, str(error))) from error

        with ThreadPoolExecutor(self.jobs) as pool:
            return list(pool.map(work_by_name, items))

    def once(self, label: str, work: Callable[[Progress], Result]) -> Result:
        return work(lambda done: None)


def with_name(name: str, cause: str) -> str:
    return cause if cause.startswith((f"{name}: ", f"cannot read {name}: ")) else f"{name}: {cause}"

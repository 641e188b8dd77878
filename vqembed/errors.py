"""The one exception that the package raises for bad data and bad options."""

from collections.abc import Iterator
from contextlib import contextmanager


class VqeError(ValueError):
    """Bad data or a bad option. The message is one line that names the cause."""


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Put the name of a file or of a part of it in front of an error, unless it is empty."""
    try:
        yield
    except VqeError as error:
        if name:
            error.args = (f"{name}: {error}",)
        raise

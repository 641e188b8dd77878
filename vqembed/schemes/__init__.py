"""One module a scheme: its options and the calls into the core."""

from __future__ import annotations

from importlib import import_module

from ..errors import VqeError
from .scheme import Scheme

__all__ = ["DEFAULT_SCHEME", "SCHEMES", "Scheme", "find_scheme"]

DEFAULT_SCHEME = "msvq"

# Each is a module here that defines SCHEME.
_NAMES = ("msvq", "vq", "hybrid", "mrvq", "multilevel", "exact")

SCHEMES: dict[str, Scheme] = {name: import_module(f".{name}", __name__).SCHEME for name in _NAMES}


def find_scheme(name: str) -> Scheme:
    if not isinstance(name, str) or name not in SCHEMES:
        raise VqeError(f"unknown scheme {name!r}: choose from {', '.join(SCHEMES)}")
    return SCHEMES[name]

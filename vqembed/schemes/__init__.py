"""One module a scheme: its options and the calls into the core."""

from __future__ import annotations

from ..errors import VqeError
from . import hybrid, mrvq, msvq, multilevel, vq
from .scheme import Scheme

__all__ = ["DEFAULT_SCHEME", "SCHEMES", "Scheme", "find_scheme"]

DEFAULT_SCHEME = "msvq"

_ALL: list[Scheme] = [
    msvq.SCHEME,
    vq.SCHEME,
    hybrid.SCHEME,
    mrvq.SCHEME,
    multilevel.SCHEME,
]
SCHEMES = {scheme.name: scheme for scheme in _ALL}


def find_scheme(name: str) -> Scheme:
    if not isinstance(name, str) or name not in SCHEMES:
        raise VqeError(f"unknown scheme {name!r}: choose from {', '.join(SCHEMES)}")
    return SCHEMES[name]

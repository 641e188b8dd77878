"""The ways to code a still picture, each with its options and its calls into the core, and their choice."""

from __future__ import annotations

from ..errors import VqeError
from . import exact, msvq
from .papers import hybrid, mrvq, multilevel, vq
from .scheme import Scheme

__all__ = ["DEFAULT_SCHEME", "SCHEMES", "Scheme", "find_scheme"]

DEFAULT_SCHEME = "msvq"

SCHEMES: dict[str, Scheme] = {
    module.SCHEME.name: module.SCHEME for module in (msvq, vq, hybrid, mrvq, multilevel, exact)
}


def find_scheme(name: str) -> Scheme:
    if not isinstance(name, str) or name not in SCHEMES:
        raise VqeError(f"unknown scheme {name!r}: choose from {', '.join(SCHEMES)}")
    return SCHEMES[name]

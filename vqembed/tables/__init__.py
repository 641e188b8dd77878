"""What each kind of codebook must hold. The decoders trust tables that pass these checks."""

from __future__ import annotations

from collections.abc import Callable

from ..errors import VqeError
from . import mrvq, msvq, vq
from .rules import Arrays

_CHECKS: dict[str, Callable[[Arrays], None]] = {
    "msvq": msvq.check,
    "vq": vq.check,
    "mrvq": mrvq.check,
}


def check(kind: str, arrays: Arrays) -> None:
    if kind not in _CHECKS:
        raise VqeError(f"unknown kind of codebook {kind!r}")
    _CHECKS[kind](arrays)

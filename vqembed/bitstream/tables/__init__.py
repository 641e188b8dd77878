"""What each kind of codebook must hold. The decoders trust tables that pass these checks.

A kind is a module here of that name, with a function `check(arrays)`.
"""

from __future__ import annotations

import pkgutil
from importlib import import_module

from ...errors import VqeError
from .rules import Arrays

_MODULES = {module.name for module in pkgutil.iter_modules(__path__)}


def check(kind: str, arrays: Arrays) -> None:
    module = import_module(f".{kind}", __name__) if kind in _MODULES else None
    if module is None or not hasattr(module, "check"):
        raise VqeError(f"unknown kind of codebook {kind!r}")
    module.check(arrays)

"""The compiled encoders and decoders. They use integers only and release the GIL.

`from .._core import search` loads that module only when something in it is used. So a scheme's options and
settings, which the reference model shares, are at hand where nothing has been compiled.
"""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any


class _Deferred:
    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, attribute: str) -> Any:
        return getattr(import_module(self._name), attribute)


if not TYPE_CHECKING:  # Type checkers read the stubs.

    def __getattr__(name: str) -> _Deferred:
        if not (Path(__file__).parent / f"{name}.pyi").exists():
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return _Deferred(f"{__name__}.{name}")

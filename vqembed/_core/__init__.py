"""The compiled encoders and decoders. They use integers only and release the GIL.

`from .._core import search` loads that module only when something in it is used. So a scheme's options and
settings, which the reference model shares, are at hand where nothing has been compiled.
"""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any


class MissingCore(ImportError):
    """The package was not built, or was built for another Python."""


class _Deferred:
    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, attribute: str) -> Any:
        try:
            module = import_module(self._name)
        except ImportError as error:
            raise MissingCore(
                f"vqembed's compiled core cannot be loaded ({error}): install a wheel for this Python, or "
                "build it with `pip install .`, which needs a C compiler",
                name=self._name,
            ) from None
        return getattr(module, attribute)


if not TYPE_CHECKING:  # Type checkers read the stubs.

    def __getattr__(name: str) -> _Deferred:
        if not (Path(__file__).parent / f"{name}.pyi").exists():
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return _Deferred(f"{__name__}.{name}")

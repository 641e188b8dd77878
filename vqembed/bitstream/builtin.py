"""The tables that ship with the package, and the choice of tables for a picture."""

from __future__ import annotations

from functools import cache
from pathlib import Path

from ..errors import VqeError
from ..files import StrPath
from .codebook import Codebook

CodebookSource = Codebook | StrPath

FOLDER = Path(__file__).parents[1] / "data"

# What encoding uses by default. A released file never changes, and stays in the folder even if a better one
# takes its place here: decoders find it by its id.
_DEFAULTS = {"msvq": "msvq-1.vqb", "vq": "vq-1.vqb", "mrvq": "mrvq-1.vqb", "exact": "exact-1.vqb"}


def for_encoding(kind: str, given: CodebookSource | None) -> Codebook:
    if given is None:
        return _load(_DEFAULTS[kind])
    codebook = as_codebook(given)
    if codebook.kind != kind:
        raise VqeError(f"wrong codebook: it was trained for {codebook.kind}, and this scheme needs {kind}")
    return codebook


def for_decoding(kind: str, tables_id: int, given: CodebookSource | None) -> Codebook:
    if given is not None:
        codebook = as_codebook(given)
        if (codebook.kind, codebook.id) != (kind, tables_id):
            raise VqeError(
                f"wrong codebook: the picture needs {kind} codebook {tables_id:08x}, "
                f"and this is {codebook.kind} codebook {codebook.id:08x}"
            )
        return codebook
    found = find(kind, tables_id)
    if found is None:
        raise VqeError(
            f"the picture needs codebook {tables_id:08x}, which is not built in: pass that codebook"
        )
    return found


def find(kind: str, tables_id: int) -> Codebook | None:
    """Return the built-in codebook with this id, if there is one."""
    return next((codebook for codebook in _all_of(kind) if codebook.id == tables_id), None)


def as_codebook(given: CodebookSource) -> Codebook:
    if isinstance(given, Codebook):
        return given
    if isinstance(given, str) or hasattr(given, "__fspath__"):
        return Codebook.load(given)
    raise VqeError(f"codebook must be a Codebook or a path, not {type(given).__name__}")


@cache
def _all_of(kind: str) -> tuple[Codebook, ...]:
    return tuple(_load(path.name) for path in sorted(FOLDER.glob(f"{kind}-*.vqb")))


@cache
def _load(name: str) -> Codebook:
    return Codebook.load(FOLDER / name)

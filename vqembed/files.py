"""Reading and writing files so that a failure gives a clear error and loses nothing."""

from __future__ import annotations

import errno
import os
import re
import secrets
import shutil
from pathlib import Path

from .errors import VqeError

StrPath = str | os.PathLike[str]


def read_bytes(path: StrPath, most: int | None = None) -> bytes:
    try:
        with Path(path).open("rb") as file:
            data = file.read(-1 if most is None else most + 1)
    except OSError as error:
        raise VqeError(f"cannot read {os.fspath(path)}: {error.strerror}") from error
    if most is not None and len(data) > most:
        raise VqeError(f"cannot read {os.fspath(path)}: it is larger than the limit of {most:,} bytes")
    return data


def natural_key(path: StrPath) -> list[tuple[list[str | int], str]]:
    """Sort paths as people count, with frame2 before Frame10, and in the same way on every system."""

    def runs(name: str) -> list[str | int]:
        pieces = re.split(r"([0-9]+)", name.casefold())
        return [int(piece) if place % 2 else piece for place, piece in enumerate(pieces)]

    return [(runs(name), name) for name in Path(path).parts]


def write_atomically(path: StrPath, data: bytes) -> None:
    """Replace `path` with `data`, or leave it as it was."""
    try:
        if Path(path).exists() and not Path(path).is_file():
            # A device or a pipe must be written to, not replaced. A folder fails here.
            Path(path).write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise VqeError(f"cannot write {os.fspath(path)}: {error.strerror}") from error


def is_read_only(path: Path) -> bool:
    """Renaming a file over it would succeed, so this has to be asked first."""
    return path.is_file() and not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK))


def _replace(target: Path, data: bytes) -> None:
    if is_read_only(target):
        raise PermissionError(errno.EACCES, "it is read-only")
    temporary = target.with_name(f".vqembed-{secrets.token_hex(6)}.tmp")
    try:
        temporary.write_bytes(data)
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)

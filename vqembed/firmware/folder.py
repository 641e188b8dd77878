"""Writing an export's folder, so that nothing but its own unedited files is replaced, and all or nothing."""

from __future__ import annotations

import hashlib
import os
import re
import secrets
import shutil
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from pathlib import Path

from ..errors import VqeError

# Lists the files of the last export with their hashes.
MANIFEST = ".vqembed-export"

_MANIFEST_LINE = re.compile(r"^([0-9a-f]{64})  ((?:src/|examples/\w+/)?\w[\w.]*)\r?$", re.MULTILINE)


def write_folder(folder: Path, texts: Mapping[str, str]) -> None:
    """Make `folder` hold these files, and no longer those of an earlier export."""
    contents = {name: text.encode() for name, text in sorted(texts.items())}
    manifest = "".join(f"{_digest(content)}  {name}\n" for name, content in contents.items())
    try:
        if os.path.lexists(folder) and not folder.is_dir():
            raise VqeError(f"cannot export to {folder}: it is not a folder")
        changes = _changes(folder, contents)
        _apply(folder, {**changes, MANIFEST: manifest.encode()})
    except OSError as error:
        raise VqeError(f"cannot export to {folder}: {error.strerror}") from error


def _digest(content: bytes) -> str:
    # Version control may change line ends, which is no edit.
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()


def _changes(folder: Path, contents: Mapping[str, bytes]) -> dict[str, bytes | None]:
    """Return each file's new content, or None to remove it. Files that are right keep their time stamps."""
    manifest = folder / MANIFEST
    listing = manifest.read_text(encoding="ascii", errors="replace") if manifest.is_file() else ""
    ours = {name: digest for digest, name in _MANIFEST_LINE.findall(listing)}
    changes: dict[str, bytes | None] = {}
    for name in {**ours, **contents}:
        path, wanted = folder / name, contents.get(name)
        if os.path.lexists(path):
            found = _digest(path.read_bytes()) if path.is_file() else ""
            if wanted is not None and found == _digest(wanted):
                continue
            if found != ours.get(name):
                origin = (
                    "was edited after the last export" if name in ours else "is not from an earlier export"
                )
                raise VqeError(f"{path} {origin}: move it away, or export to another folder")
        changes[name] = wanted
    return changes


def _apply(folder: Path, changes: Mapping[str, bytes | None]) -> None:
    staging = folder / f".vqembed-{secrets.token_hex(6)}.tmp"
    with ExitStack() as undo:
        for parent in sorted({(folder / name).parent for name in changes}):
            _make_folders(parent, undo)
        undo.callback(shutil.rmtree, staging, ignore_errors=True)
        staging.mkdir()
        for number, content in enumerate(changes.values()):
            if content is not None:
                (staging / f"new{number}").write_bytes(content)
        for number, (name, content) in enumerate(changes.items()):
            if os.path.lexists(folder / name):
                _move(folder / name, staging / f"old{number}", undo)
            if content is not None:
                _move(staging / f"new{number}", folder / name, undo)
        undo.pop_all()
    shutil.rmtree(staging, ignore_errors=True)
    for name in changes:
        for parent in Path(name).parents[:-1]:
            with suppress(OSError):  # Only a folder that is now empty goes.
                (folder / parent).rmdir()


def _make_folders(folder: Path, undo: ExitStack) -> None:
    for path in [*reversed(folder.parents), folder]:
        if not path.is_dir():
            path.mkdir()
            undo.callback(path.rmdir)


def _move(source: Path, target: Path, undo: ExitStack) -> None:
    # The way back is noted first, since Ctrl-C may come between the two steps.
    undo.callback(lambda: os.path.lexists(source) or target.replace(source))
    source.replace(target)

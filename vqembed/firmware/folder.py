"""Writing an export's folder, so that nothing but its own unedited files is replaced, and all or nothing."""

from __future__ import annotations

import hashlib
import os
import re
import secrets
import shutil
import sys
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from ..errors import VqeError
from ..files import is_read_only

if sys.platform != "win32":
    import fcntl

# Lists the files of the last export with their hashes.
MANIFEST = ".vqembed-export"

_STAGING = ".vqembed-{}.tmp"
_MANIFEST_LINE = re.compile(r"^([0-9a-f]{64})  ((?:src/|examples/\w+/)?\w[\w.]*)\r?$", re.MULTILINE)


def write_folder(folder: Path, texts: Mapping[str, str]) -> None:
    """Make `folder` hold these files, and no longer those of an earlier export."""
    contents = {name: text.encode() for name, text in sorted(texts.items())}
    try:
        if os.path.lexists(folder) and not folder.is_dir():
            raise VqeError(f"cannot export to {folder}: it is not a folder")
        with ExitStack() as undo:
            _make_folders(folder, undo)
            with _locked(folder):
                _update(folder, contents)
            undo.pop_all()
    except OSError as error:
        raise VqeError(f"cannot export to {folder}: {error.strerror}") from error


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Wait until no other export writes here. The system lifts the lock when its owner is killed."""
    if sys.platform == "win32":
        handle = None
        while handle is None:
            try:
                handle = os.open(folder / ".vqembed-lock", os.O_CREAT | os.O_EXCL | os.O_TEMPORARY)
            except FileExistsError:
                time.sleep(0.05)
    else:
        handle = os.open(folder, os.O_RDONLY)
        with suppress(OSError):  # Some network file systems have no locks.
            fcntl.flock(handle, fcntl.LOCK_EX)
    try:
        yield
    finally:
        os.close(handle)


def _update(folder: Path, contents: Mapping[str, bytes]) -> None:
    for abandoned in folder.glob(_STAGING.format("*")):
        shutil.rmtree(abandoned, ignore_errors=True)
    manifest = folder / MANIFEST
    listing = manifest.read_text(encoding="ascii", errors="replace") if manifest.is_file() else ""
    old = set(_MANIFEST_LINE.findall(listing))
    new = [(_digest(content), name) for name, content in contents.items()]
    changes = _changes(folder, contents, old)
    # While the files change, the list has both versions of each. So after a kill, neither counts as edited.
    meanwhile = [(MANIFEST, _listing([*sorted(old), *new]))] if changes else []
    _apply(folder, [*meanwhile, *changes.items(), (MANIFEST, _listing(new))])


def _listing(entries: Iterable[tuple[str, str]]) -> bytes:
    return "".join(f"{digest}  {name}\n" for digest, name in entries).encode()


def _digest(content: bytes) -> str:
    # Version control may change line ends, which is no edit.
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()


def _changes(
    folder: Path, contents: Mapping[str, bytes], old: set[tuple[str, str]]
) -> dict[str, bytes | None]:
    """Return each file's new content, or None to remove it. Files that are right keep their time stamps."""
    ours = dict.fromkeys(sorted(name for _, name in old))
    changes: dict[str, bytes | None] = {}
    for name in {**ours, **contents}:
        path, wanted = folder / name, contents.get(name)
        if os.path.lexists(path):
            found = _digest(path.read_bytes()) if path.is_file() else ""
            if wanted is not None and found == _digest(wanted):
                continue
            if (found, name) not in old:
                origin = (
                    "was edited after the last export" if name in ours else "is not from an earlier export"
                )
                raise VqeError(f"{path} {origin}: move it away, or export to another folder")
            if is_read_only(path):
                raise VqeError(f"cannot replace {path}: it is read-only")
        changes[name] = wanted
    return changes


def _apply(folder: Path, changes: Sequence[tuple[str, bytes | None]]) -> None:
    staging = folder / _STAGING.format(secrets.token_hex(6))
    with ExitStack() as undo:
        for parent in sorted({(folder / name).parent for name, _ in changes}):
            _make_folders(parent, undo)
        undo.callback(shutil.rmtree, staging, ignore_errors=True)
        staging.mkdir()
        for number, (_, content) in enumerate(changes):
            if content is not None:
                (staging / f"new{number}").write_bytes(content)
        for number, (name, content) in enumerate(changes):
            target = folder / name
            # The way back is noted first, since Ctrl-C may come between the two steps.
            if os.path.lexists(target):
                kept = shutil.copy2(target, staging / f"old{number}", follow_symlinks=False)
                undo.callback(Path(kept).replace, target)
            else:
                undo.callback(target.unlink, missing_ok=True)
            if content is None:
                target.unlink(missing_ok=True)
            else:
                (staging / f"new{number}").replace(target)
        undo.pop_all()
    shutil.rmtree(staging, ignore_errors=True)
    for name, _ in changes:
        for parent in Path(name).parents[:-1]:
            _remove_if_empty(folder / parent)


def _make_folders(folder: Path, undo: ExitStack) -> None:
    for path in [*reversed(folder.parents), folder]:
        if not path.is_dir():
            path.mkdir(exist_ok=True)  # Another export may be making it too.
            undo.callback(_remove_if_empty, path)


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()

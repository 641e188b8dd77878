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
# Likewise for the assets' folder. It is kept with the C, since all in that folder goes onto the device.
_ASSETS_MANIFEST = ".vqembed-files"

_STAGING = ".vqembed-{}.tmp"
_MANIFEST_LINE = re.compile(r"^([0-9a-f]{64})  ([^\r\n\0]+)\r?$", re.MULTILINE)

Changes = list[tuple[str, bytes | None]]  # Each file's new content, or None to remove it.


def write_folder(
    folder: Path, texts: Mapping[str, str], assets: tuple[Path, Mapping[str, bytes]] | None = None
) -> None:
    """Make `folder` hold these files, and no longer those of an earlier export. Likewise for `assets`."""
    contents = {name: _encoded(text) for name, text in sorted(texts.items())}
    parts = [(folder, contents, MANIFEST), *([(*assets, _ASSETS_MANIFEST)] if assets else [])]
    try:
        with ExitStack() as undo:
            for target, _, _ in parts:
                if os.path.lexists(target) and not target.is_dir():
                    raise VqeError(f"cannot export to {target}: it is not a folder")
                _make_folders(target, undo)
            with _locked(folder):
                _update(folder, parts)
            undo.pop_all()
    except OSError as error:
        failed = assets[0] if assets and str(error.filename).startswith(str(assets[0])) else folder
        raise VqeError(f"cannot export to {failed}: {error.strerror}") from error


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


def _update(folder: Path, parts: Sequence[tuple[Path, Mapping[str, bytes], str]]) -> None:
    meanwhile: Changes = []
    finally_listed: Changes = []
    steps: list[tuple[Path, Changes]] = []
    for target, contents, manifest in parts:
        for abandoned in target.glob(_STAGING.format("*")):
            shutil.rmtree(abandoned, ignore_errors=True)
        old, new = _listed(folder / manifest), [(_digest(data), name) for name, data in contents.items()]
        steps.append((target, list(_changes(target, contents, old).items())))
        # While the files change, the list has both versions of each. After a kill, neither counts as edited.
        meanwhile += [(manifest, _listing([*sorted(old), *new]))] if steps[-1][1] else []
        finally_listed.append((manifest, _listing(new)))
    with ExitStack() as cleanup, ExitStack() as undo:
        for target, changes in [(folder, meanwhile), *steps, (folder, finally_listed)]:
            _apply(target, changes, cleanup, undo)
        undo.pop_all()


def _listed(manifest: Path) -> set[tuple[str, str]]:
    """A name that would lead out of the folder does not count."""
    listing = manifest.read_bytes().decode(errors="surrogateescape") if manifest.is_file() else ""
    entries = _MANIFEST_LINE.findall(listing)
    return {(digest, name) for digest, name in entries if not (Path(name).anchor or ".." in Path(name).parts)}


def _listing(entries: Iterable[tuple[str, str]]) -> bytes:
    return _encoded("".join(f"{digest}  {name}\n" for digest, name in entries))


def _encoded(text: str) -> bytes:
    return text.encode(errors="surrogateescape")  # A file's name need not be UTF-8.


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


def _apply(folder: Path, changes: Changes, cleanup: ExitStack, undo: ExitStack) -> None:
    staging = folder / _STAGING.format(secrets.token_hex(6))
    for parent in sorted({folder / each for name, _ in changes for each in Path(name).parents[:-1]}):
        cleanup.callback(_remove_if_empty, parent)
        parent.mkdir(exist_ok=True)
    cleanup.callback(shutil.rmtree, staging, ignore_errors=True)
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


def _make_folders(folder: Path, undo: ExitStack) -> None:
    for path in [*reversed(folder.parents), folder]:
        if not path.is_dir():
            path.mkdir(exist_ok=True)  # Another export may be making it too.
            undo.callback(_remove_if_empty, path)


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()

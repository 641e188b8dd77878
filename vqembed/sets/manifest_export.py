"""From a set to its folder of C."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from ..files import StrPath
from ..firmware.exporting import SECTION_WITHOUT_PICTURES, Export, export
from .budget import JOBS
from .encoded_set import encode_set
from .manifest import read_manifest
from .runner import Listener, Runner


def export_manifest(manifest: StrPath, folder: StrPath, *, jobs: int = 1, **options: Any) -> Export:
    """Encode the pictures that a TOML file lists, and write them as `firmware.export` does.

    `options` take the place of the keys at the top of the file. docs/manifest.md describes the keys.
    """
    runner = Runner(JOBS.check(jobs))
    pictures = read_manifest(manifest, options, runner)
    files = [(file.entry.label, file.data) for file in encode_set(pictures, runner)]
    return write_export(files, folder, pictures.choices, runner)


def write_export(
    files: Sequence[tuple[str, bytes]], folder: StrPath, choices: Mapping[str, Any], listener: Listener
) -> Export:
    if choices["tables_only"] and choices["section"] is not None:
        listener.notice(SECTION_WITHOUT_PICTURES)
        choices = {**choices, "section": None}
    return export(files, folder, **choices)

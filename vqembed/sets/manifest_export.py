"""From a set to its folder of C."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..files import StrPath
from ..firmware.exporting import SECTION_WITHOUT_PICTURES, Export, pictures_of_files, write_pictures
from ..firmware.generate import Picture
from ..firmware.options import ExportOptions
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
    return write_export(pictures_of_files(files, pictures.options), folder, pictures.options, runner)


def write_export(
    pictures: Sequence[Picture], folder: StrPath, options: ExportOptions, listener: Listener
) -> Export:
    if options.tables_only and options.section is not None:
        listener.notice(SECTION_WITHOUT_PICTURES)
        options = replace(options, section=None)
    return write_pictures(pictures, folder, options)

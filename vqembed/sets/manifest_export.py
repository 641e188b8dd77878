"""From a set to its folder of C."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ..errors import VqeError
from ..files import StrPath
from ..firmware.bundle import Bundle, color_depth_of
from ..firmware.exporting import SECTION_WITHOUT_PICTURES, Export, open_named, placed, write_bundle
from ..firmware.lvgl_raw import RawPicture
from ..firmware.options import ExportOptions
from .animations import AnimatedInput
from .budget import JOBS
from .encoded_set import EncodedEntry, encode_set
from .font_set import encode_fonts
from .manifest import read_manifest
from .picture_set import Entry, PictureSet
from .runner import Listener, Runner


def export_manifest(
    manifest: StrPath, folder: StrPath, *, jobs: int = 1, files: StrPath | None = None, **options: Any
) -> Export:
    """Encode the pictures and fonts that a TOML file lists, and write them as `firmware.export` does.

    `options` take the place of the keys at the top of the file. docs/reference/manifest.md has the keys.
    """
    runner = Runner(JOBS.check(jobs))
    bundle, _ = bundle_of(read_manifest(manifest, options, runner), runner, as_files=files is not None)
    return write_bundle(bundle, folder, files)


def bundle_of(chosen: PictureSet, runner: Runner, *, as_files: bool) -> tuple[Bundle, list[EncodedEntry]]:
    """Encode a set. Also return how each of the compressed pictures came out."""
    options = usable_options(
        replace(chosen.options, tables_only=chosen.options.tables_only or as_files), runner
    )
    left = [entry for entry in chosen.entries if entry.is_left]
    if left and not options.lvgl:
        raise VqeError("a picture can be left uncompressed only in an export for LVGL")
    raw = runner.each("Reading", lambda entry: _raw_picture(entry, options, runner), left) if left else []
    entries = [entry for entry in chosen.entries if not entry.is_left]
    encoded = encode_set(replace(chosen, entries=entries, options=options), runner) if entries else []
    pictures = [open_named(file.entry.label, file.data, options) for file in encoded]
    fonts = encode_fonts(chosen.fonts, runner, as_files=options.tables_only)
    return placed(Bundle(options, pictures, raw, fonts), as_files=as_files), encoded


def usable_options(options: ExportOptions, listener: Listener) -> ExportOptions:
    if options.tables_only and options.section is not None:
        listener.notice(SECTION_WITHOUT_PICTURES)
        return replace(options, section=None)
    return options


def _raw_picture(entry: Entry, options: ExportOptions, listener: Listener) -> RawPicture:
    if isinstance(entry.input, AnimatedInput) or entry.input.is_vqe():
        raise VqeError("only a still picture that is not yet encoded can be left uncompressed")
    pixels = entry.input.read_picture(entry.fitting, listener)
    return RawPicture.of_pixels(entry.label, pixels, color_depth_of(options.pixel_format))

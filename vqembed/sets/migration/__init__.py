"""`migrate`: a product's generated pictures and fonts, compressed under their old names.

product   finding the product's files, and reading those that hold assets
usage     what the program's other sources do with the assets
leaving   which assets stay as they are, and why
packing   compressing the others, where that pays
listing   the replaced files, for build systems
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ...errors import VqeError
from ...files import StrPath
from ...firmware.bundle import Bundle
from ...firmware.exporting import Export, write_bundle
from ...firmware.options import ExportOptions
from ...options import Option
from ..budget import JOBS, check_sharing
from ..encoding import ENCODING_OPTIONS, Spelling
from ..manifest import MIGRATION_KEYS, read_migration
from ..runner import Runner
from . import leaving, listing, usage
from .packing import MigratedAsset, Packer, encoding_for
from .product import find_files, read_product

_NOTED_HEAP = 16_384


@dataclass(frozen=True)
class Migration:
    export: Export
    replaced: tuple[Path, ...]  # The C files to take out of the build.
    assets: tuple[MigratedAsset, ...]
    left: dict[Path, str]  # Files with assets that stay as they are, each with the reason.
    files: Path | None  # The folder of the new .bin files, if there are any.
    init: str  # The C function to call.


def migrate(
    sources: StrPath | Iterable[StrPath],
    folder: StrPath,
    *,
    manifest: StrPath | None = None,
    files: StrPath | None = None,
    jobs: int = 1,
    **options: Any,
) -> Migration:
    """Compress the LVGL pictures and fonts in these folders and files, and export them under their symbols.

    It is lossless unless a `scheme` or a `budget` is given. `leave` has patterns for the symbols or files
    that are to stay as they are. `files` is the folder for pictures in `.bin` files; by default `files` in
    `folder`. `name`, `optimize`, `layout`, `section`, `keep_all` and `codebook` are as for `firmware.export`,
    and the other options as for `encode`. See docs/guides/migrating.md.
    """
    is_many = isinstance(sources, Iterable) and not isinstance(sources, str)
    given: list[Any] = list(sources) if is_many else [sources]  # type: ignore[arg-type]
    if not all(isinstance(each, str | os.PathLike) for each in given):
        raise VqeError(f"the sources must be paths, not {sources!r}")
    return run(given, folder, manifest, files, options, Runner(JOBS.check(jobs)))


def run(
    given: Sequence[StrPath],
    folder: StrPath,
    manifest: StrPath | None,
    files: StrPath | None,
    values: Mapping[str, Any],
    runner: Runner,
    spell: Spelling = str,
) -> Migration:
    """`migrate`, for callers that show progress and notices in their own way."""
    if unknown := [name for name in values if name not in MIGRATION_KEYS]:
        raise VqeError(f"migrate has no option {unknown[0]!r}; its options are {', '.join(MIGRATION_KEYS)}")
    top = {name: value for name, value in values.items() if value is not None}
    top, by_file = (top, {}) if manifest is None else read_migration(manifest, top)
    options = ExportOptions.picked_from({**top, "lvgl": True, "lean": True})
    budget = None if "budget" not in top else Option("budget", int, "").check(top["budget"])
    shared = {name: top[name] for name in ENCODING_OPTIONS if name in top}
    encoding = encoding_for(shared, options, budget, spell)
    if budget is not None:
        check_sharing(encoding.scheme, encoding.options)
    own_encodings = {
        path.resolve(): encoding_for(own, options, budget, spell) for path, own in by_file.items()
    }
    patterns = [top["leave"]] if isinstance(top.get("leave"), str) else top.get("leave", [])
    wishes = leaving.Wishes(patterns, {path.resolve(): own.get("leave", []) for path, own in by_file.items()})

    assets_folder = Path(folder) / "files" if files is None else Path(files)
    found = find_files([*given, *by_file], [Path(folder), assets_folder], runner)
    product = read_product(found, options.pixel_format, wishes.leaves_file, runner)
    uses = usage.scan(product.program)
    if uses.written_for_7:
        runner.notice(f"{uses.written_for_7} is written for LVGL 7, and the output needs 8.2 or later")
    plan = leaving.decide(product, uses, wishes)
    packer = Packer(options, budget, lambda path: own_encodings.get(path.resolve(), encoding), runner)
    bundle, assets = packer.pack(plan)

    watched = [*(each.path for each in product.files), *plan.left, *([Path(manifest)] if manifest else [])]
    bundle = replace(bundle, more_texts=listing.texts(options.name, Path(folder), plan.replaced, watched))
    for file, duplicates in plan.duplicates.items():
        for each in duplicates:
            runner.notice(f"{each.path} defines the same as {file.path}, and is replaced with it")
    _note_turned(bundle, uses, runner, spell)
    has_files = bool(bundle.assets) or (Path(folder) / ".vqembed-files").is_file()
    export = write_bundle(bundle, folder, assets_folder if has_files else None)
    left = dict(sorted(plan.left.items()))
    init = f"{options.name}_lvgl_init"
    return Migration(
        export, tuple(plan.replaced), tuple(assets), left, assets_folder if bundle.assets else None, init
    )


def _note_turned(bundle: Bundle, uses: usage.Usage, runner: Runner, spell: Spelling) -> None:
    for picture in bundle.pictures:
        if picture.name in uses.turned and (heap := bundle.heap_of(picture).whole) > _NOTED_HEAP:
            runner.notice(
                f"{uses.turned[picture.name]} turns or zooms {picture.name}, which needs {heap:,} "
                f"bytes of LVGL's heap; with less it is not drawn, so then name it in {spell('leave')}"
            )

"""A set of pictures and fonts as a TOML file. See docs/reference/manifest.md."""

from __future__ import annotations

import difflib
import os
from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from .. import files
from ..bitstream.codebook import Codebook
from ..errors import VqeError, naming
from ..files import StrPath
from ..firmware.ctext import identifier
from ..firmware.options import EXPORT_OPTIONS, LAYOUT, OPTIMIZE, ExportOptions
from ..fonts.sources import FONT_OPTIONS, FontOptions
from ..options import Option, parse_byte_count
from ..readers.fitting import FITTING_OPTIONS, Fitting, check_fitting
from ..schemes import SCHEMES, auto
from ..schemes.common_options import RATE_OPTIONS
from ..schemes.request import scheme_name
from . import toml_file
from .animations import with_animations
from .budget import check_sharing
from .encoding import (
    ANIMATION_OPTIONS,
    ENCODING_OPTIONS,
    TIMING_OPTIONS,
    Encoding,
    check_timing,
    codebook_for,
    options_of,
    scheme_of,
)
from .font_set import FontEntry, split_fonts
from .inputs import Input, extracted
from .patterns import Finder
from .picture_set import Entry, PictureSet, label_of, matches
from .runner import Listener

_PICTURE_KEYS = (*ENCODING_OPTIONS, *FITTING_OPTIONS, *ANIMATION_OPTIONS)
_TOP_KEYS = (*_PICTURE_KEYS, *EXPORT_OPTIONS, "budget", "leave", "pictures", "fonts")
_GROUP_KEYS = (*_PICTURE_KEYS, "files", "exclude", "name", "prefix", "leave")
_FONT_KEYS = (*FONT_OPTIONS, "files", "name")
# A migration keeps each picture's name and pixels.
MIGRATION_KEYS = (
    *ENCODING_OPTIONS,
    "name",
    "optimize",
    "layout",
    "section",
    "keep_all",
    "codebook",
    "budget",
    "leave",
)
_MIGRATION_GROUP_KEYS = (*ENCODING_OPTIONS, "files", "exclude", "leave")

_NOT_GIVEN = "none"  # TOML has no None.
_MAX_BYTES = 1 << 20

Table = dict[str, Any]


def read_manifest(path: StrPath, overrides: Mapping[str, Any], listener: Listener) -> PictureSet:
    """Check the whole file and find its pictures. `overrides` replace keys at the top, unless None."""
    top, finder = _read_top(path, overrides, _TOP_KEYS)
    with naming(os.fspath(path)):
        options = ExportOptions.picked_from(top)
        fonts = _font_entries(top, finder)
        entries = _entries(top, options.codebook, finder, listener) if "pictures" in top or not fonts else []
        watched = [
            Path(path),
            *([Path(top["codebook"])] if isinstance(top.get("codebook"), str | os.PathLike) else []),
        ]
        chosen = PictureSet(entries, top.get("budget"), options, [*watched, *finder.folders], fonts)
        chosen = chosen.leaving(top.get("leave", []))
    finder.note_unused(listener)
    return chosen


def read_migration(path: StrPath, overrides: Mapping[str, Any]) -> tuple[Table, dict[Path, Table]]:
    """Return the keys at the top, and for each file that a group names, those that hold for it."""
    top, finder = _read_top(path, overrides, (*MIGRATION_KEYS, "pictures"))
    shared, by_file = {key: top[key] for key in ENCODING_OPTIONS if key in top}, {}
    with naming(os.fspath(path)):
        for number, written in enumerate(_groups(top.pop("pictures", []), "pictures"), start=1):
            with naming(_describe(number, written)):
                group = _checked(written, _MIGRATION_GROUP_KEYS)
                for item in finder.find(_files_of(group), group.pop("exclude", [])):
                    own = {key: value for key, value in group.items() if key != "files"}
                    by_file[Path(item.name)] = _given(_overridden(_usable(shared, own), own))
    return top, by_file


def _read_top(path: StrPath, overrides: Mapping[str, Any], keys: Collection[str]) -> tuple[Table, Finder]:
    if not isinstance(path, str | os.PathLike):
        raise VqeError(f"a manifest must be given by its path, not as {type(path).__name__}")
    data = files.read_bytes(path, _MAX_BYTES)
    finder = Finder(Path(path).parent)
    with naming(os.fspath(path)):
        written = toml_file.parse(data)
        if _is_path(written.get("codebook")) and written["codebook"] != _NOT_GIVEN:
            written["codebook"] = finder.path_of(written["codebook"])
        given = {name: value for name, value in overrides.items() if value is not None}
        top = _given(_overridden(_checked(written, keys), _checked(given, keys)))
        if "budget" in top:
            check_sharing(auto.NAME, top)
    return top, finder


def _groups(groups: object, kind: str) -> list[Table]:
    if not isinstance(groups, list) or not all(isinstance(each, dict) for each in groups):
        raise VqeError(f'{kind} must be a line [[{kind}]], and below it a line such as files = ["art/*"]')
    return groups


def _files_of(group: Table) -> list[str]:
    if not group.get("files"):
        raise VqeError('it names no files: add a line such as files = ["icons/*.png"]')
    return list(group["files"])


def _font_entries(top: Table, finder: Finder) -> list[FontEntry]:
    entries: list[FontEntry] = []
    for number, group in enumerate(_groups(top.get("fonts", []), "fonts"), start=1):
        with naming(_describe(number, group, "fonts")):
            if unknown := [key for key in group if key not in _FONT_KEYS]:
                raise VqeError(_closest(unknown[0], _FONT_KEYS))
            own = {key: value for key, value in group.items() if key in FONT_OPTIONS}
            if "text_files" in own:
                own["text_files"] = finder.paths_of(_checked_value("files", own["text_files"]))
            paths = finder.paths_of(_files_of({"files": _checked_value("files", group.get("files", []))}))
            others, fonts = split_fonts(
                [Input(str(path), Path(path.name), path) for path in paths], FontOptions(**own)
            )
            if not fonts:
                raise VqeError(f"{others[0].name} is no font")
            if "name" in group and len(fonts) > 1:
                raise VqeError(f"name is for one font, and there are {len(fonts)}")
            for font in fonts:
                label = _checked_value("name", group.get("name", font.label))
                if identifier(label) in [identifier(each.label) for each in entries]:
                    raise VqeError(f"an earlier font is called {label} too: give it a name")
                entries.append(replace(font, label=label))
    return entries


def _checked(table: Mapping[str, Any], keys: Collection[str]) -> Table:
    """Refuse unknown keys, and values that no scheme would take."""
    for key in table:
        if key not in keys:
            raise VqeError(_unknown(key, keys))
    return {key: _checked_value(key, value) for key, value in table.items()}


def _unknown(key: str, keys: Collection[str]) -> str:
    if key in (*FITTING_OPTIONS, *ANIMATION_OPTIONS, "fonts") and "resize" not in keys:
        return f"{key} does not apply to a migration"
    if key in _TOP_KEYS and "files" in keys:
        return f"{key} holds for the whole set, so it belongs above the first [[pictures]]"
    if key in _GROUP_KEYS and "files" not in keys:
        return f"{key} belongs below a line [[pictures]]"
    return _closest(key, keys)


def _closest(key: str, keys: Collection[str]) -> str:
    close = difflib.get_close_matches(key.lower(), keys, 1)
    hint = f"did you mean {close[0]}?" if close else f"the keys are {', '.join(dict.fromkeys(keys))}"
    return f"unknown key {key!r}; {hint}"


def _checked_value(key: str, value: Any) -> Any:
    if key in ("name", "prefix"):
        if not isinstance(value, str):
            raise VqeError(f"{key} must be text in quotes, not {value!r}")
        return value
    if key == "leave" and isinstance(value, bool):
        return ["*"] * value
    if key in ("files", "exclude", "leave"):
        patterns = [value] if isinstance(value, str) else value
        if not isinstance(patterns, list | tuple) or not all(map(_is_path, patterns)):
            raise VqeError(
                f'{key} must be a list of names or patterns such as ["icons/*.png"], not {value!r}'
            )
        return patterns
    if isinstance(value, str) and value == _NOT_GIVEN:
        return None
    if key == "budget" or key.endswith("_bytes"):
        count = parse_byte_count(value, key) if isinstance(value, str) else value
        return Option(key, int, "", limits=(1, 1 << 62)).check(count)
    if key == "scheme":
        return scheme_name(value, None)
    if key in FITTING_OPTIONS:
        return check_fitting(key, value)
    if key in TIMING_OPTIONS:
        return check_timing(key, value)
    if key == "animate" or isinstance(EXPORT_OPTIONS.get(key), bool):
        return Option(key, bool, "").check(value)
    return _checked_by_any(
        [OPTIMIZE, LAYOUT, *(each for name in SCHEMES for each in options_of(name))], key, value
    )


def _is_path(value: object) -> bool:
    return isinstance(value, str) and value != "" and "\0" not in value


def _checked_by_any(options: list[Option], key: str, value: Any) -> Any:
    """Schemes may declare one name with different choices."""
    errors = []
    for option in options:
        if option.name == key:
            try:
                return option.check(value)
            except VqeError as error:
                errors.append(error)
    if errors:
        raise errors[0]
    return value


def _overridden(outer: Table, inner: Table) -> Table:
    """A way to set the size replaces any other, since they exclude one another."""
    sets_size = any(inner.get(key) is not None for key in (*RATE_OPTIONS, "budget"))
    replaced = (*RATE_OPTIONS, "budget") if sets_size else ()
    return {key: value for key, value in outer.items() if key not in replaced} | inner


def _given(table: Table) -> Table:
    return {key: value for key, value in table.items() if value is not None}


def _entries(top: Table, codebook: Codebook | None, finder: Finder, listener: Listener) -> list[Entry]:
    groups = top.get("pictures")
    if not groups or not isinstance(groups, list) or not all(isinstance(each, dict) for each in groups):
        raise VqeError('it lists no pictures: add a line [[pictures]], and below it files = ["icons/*.png"]')
    shared = {key: value for key, value in top.items() if key in _PICTURE_KEYS}
    unused = set(shared) | ({"codebook"} if codebook else set())
    by_symbol: dict[str, Entry] = {}
    for number, written in enumerate(groups, start=1):
        with naming(_describe(number, written)):
            group = _checked(written, _GROUP_KEYS)
            own = {key: value for key, value in group.items() if key in _PICTURE_KEYS}
            usable = _usable(shared, own)
            fitting, encoding = _options(_given(_overridden(usable, own)), codebook)
            for label, item in _labelled(group, fitting, encoding, finder, listener):
                is_left = any(matches(each, (label, item.name)) for each in group.get("leave", []))
                _add(Entry(label, item, fitting, encoding, is_left), by_symbol)
                unused -= {*usable, *(["codebook"] if encoding.codebook or item.is_vqe() else [])}
    if unused:
        raise VqeError(f"{min(unused)} is set at the top, but no group has a scheme or a size that uses it")
    return list(by_symbol.values())


def _describe(number: int, group: Table, kind: str = "pictures") -> str:
    patterns = group.get("files")
    first = patterns[0] if isinstance(patterns, list) and patterns else patterns
    return f"[[{kind}]] entry {number}" + (f" ({first})" if isinstance(first, str) else "")


def _usable(shared: Table, own: Table) -> Table:
    """Return the keys from the top that mean something to a group."""
    both = shared | own
    keys = {"scheme", "animate", *(option.name for option in options_of(scheme_of(both))), *FITTING_OPTIONS}
    if both.get("animate"):
        keys = (keys | set(TIMING_OPTIONS)) - {"restart_rows"}
    if both.get("resize") is None:
        keys -= {"resize_mode", "resize_filter"}
    return {key: value for key, value in shared.items() if key in keys}


def _options(values: Table, codebook: Codebook | None) -> tuple[Fitting, Encoding]:
    fitting = Fitting.from_options(**{key: values.pop(key, None) for key in FITTING_OPTIONS})
    return fitting, Encoding.from_options(str, codebook=codebook_for(scheme_of(values), codebook), **values)


def _labelled(
    group: Table, fitting: Fitting, encoding: Encoding, finder: Finder, listener: Listener
) -> list[tuple[str, Input]]:
    inputs = finder.find(_files_of(group), group.get("exclude", []))
    inputs = extracted(inputs, fitting, encoding.options.get("pixel_format"), listener)
    if encoding.timing is not None:
        inputs = with_animations(inputs, listener, as_one="name" in group, is_expected="animate" in group)
    if "name" in group and len(inputs) > 1:
        raise VqeError(f"name is for one picture, and there are {len(inputs)}: give a prefix instead")
    return [(group.get("prefix", "") + group.get("name", label_of(item)), item) for item in inputs]


def _add(entry: Entry, by_symbol: dict[str, Entry]) -> None:
    """A number after one of two equal names would pass to the other picture when a file is added."""
    first = by_symbol.setdefault(identifier(entry.label), entry)
    if first is not entry:
        clash = "is in an earlier entry too" if first.name == entry.name else f"gets the name of {first.name}"
        raise VqeError(f"{entry.name} {clash}: exclude one of the two, or give it a name or a prefix")

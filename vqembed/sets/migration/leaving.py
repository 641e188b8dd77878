"""Which of a product's files and pictures stay as they are, and why."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ...readers import lvgl
from ..picture_set import matched_by, matches
from .product import AssetFile, Found, Product
from .usage import Usage

_ASKED = "as asked"
_MOST_NAMES_SHOWN = 3
_HEADERS = (".h", ".hpp")
_DEPTHS_OF_8 = (None, 16, 32)  # Those for which the port decodes in LVGL 8.


@dataclass(frozen=True)
class Wishes:
    """Patterns for the files and symbols that the user wants left."""

    patterns: Sequence[str]
    by_file: Mapping[Path, Sequence[str]]

    def leaves_file(self, path: Path) -> bool:
        return self.leaves(path, path.stem)

    def leaves(self, path: Path, symbol: str) -> bool:
        patterns = (*self.patterns, *self.by_file.get(path.resolve(), ()))
        return any(matches(pattern, (str(path), symbol)) for pattern in patterns)


@dataclass
class Plan:
    version: int  # Of LVGL, for files that are compiled under only one.
    taken: list[AssetFile] = field(default_factory=list)
    left: dict[Path, str] = field(default_factory=dict)
    # The pictures of taken files that are copied uncompressed, with the reason.
    copied: dict[lvgl.Picture, str] = field(default_factory=dict)
    # Files that define the same as a taken one, and so are replaced or left with it.
    duplicates: dict[AssetFile, list[AssetFile]] = field(default_factory=dict)
    left_bins: list[AssetFile | Found] = field(default_factory=list)
    left_fonts: list[lvgl.LvglFont] = field(default_factory=list)

    @property
    def replaced(self) -> list[Path]:
        sources = [file for file in self.taken if not file.is_bin]
        return [each.path for file in sources for each in (file, *self.duplicates.get(file, ()))]

    def leave(self, file: AssetFile | Found, reason: str) -> None:
        self.left[file.path] = reason
        if isinstance(file, AssetFile):
            self.taken = [each for each in self.taken if each is not file]
            self.left |= {each.path: reason for each in self.duplicates.pop(file, ())}
            self.left_fonts += file.assets.fonts
        if file.path.suffix.lower() == ".bin":
            self.left_bins.append(file)


def decide(product: Product, usage: Usage, wishes: Wishes) -> Plan:
    every = [
        *((each.path, each.symbols) for each in product.files),
        *((each.path, []) for each in product.unread),
    ]
    matched_by(wishes.patterns, {path: [str(path), path.stem, *symbols] for path, symbols in every})
    plan = Plan(product.version)
    for unread in product.unread:
        plan.leave(unread, _ASKED)
    for file in product.files:
        pictures, fonts = file.assets.pictures, file.assets.fonts
        reasons = {each: why for each in pictures if (why := _why_picture_stays(each, file, usage, wishes))}
        reason = _why_file_stays(file, usage, plan.version)
        if not reason and any(wishes.leaves(file.path, font.symbol) for font in fonts):
            reason = _ASKED
        reason = reason or next(filter(None, (usage.read_directly.get(font.symbol) for font in fonts)), None)
        if not reason and len(reasons) == len(pictures) + len(fonts):
            reason = next(iter(reasons.values()), "it defines no picture or font")
        if reason:
            plan.leave(file, reason)
        else:
            plan.taken.append(file)
            plan.copied |= reasons
    _settle_rivals(plan, [file for file in product.files if plan.version in file.assets.versions])
    return plan


def _settle_rivals(plan: Plan, files: Sequence[AssetFile]) -> None:
    """Of the files that define a name, a program is built with one. Which one matters only if they differ."""
    by_name = defaultdict(list)
    for file in files:
        for name in file.symbols or [file.relative.as_posix()] * file.is_bin:
            by_name[name].append(file)
    for name, (first, *rivals) in by_name.items():
        if not rivals or plan.duplicates.get(first) == rivals:
            continue
        taken = [file for file in (first, *rivals) if file in plan.taken]
        if taken == [first, *rivals] and all(first.is_copy_of(file) for file in rivals):
            plan.duplicates[first] = rivals
            plan.taken = [file for file in plan.taken if file not in rivals]
        else:
            for file in taken:
                plan.leave(file, f"another file defines {name} too; leave the one that is not built")


def _why_file_stays(file: AssetFile, usage: Usage, version: int) -> str | None:
    assets = file.assets
    every: list[lvgl.Picture | lvgl.LvglFont] = [*assets.pictures, *assets.fonts]
    if version not in assets.versions:
        return f"it is not compiled under LVGL {version}"
    if assets.unread:
        return assets.unread[0]
    if assets.others:
        return f"it also holds {_some(assets.others)}"
    if assets.choices:
        return f"its contents depend on {_some(assets.choices)}"
    if includer := usage.included.get(file.path.name):
        return f"{includer} includes it; to migrate it, include the export's header there instead"
    if file.path.suffix.lower() in _HEADERS and usage.names.keys().isdisjoint(file.symbols):
        return "it is a header, and none of the sources uses what it defines"
    if hidden := [each.symbol for each in every if each.is_static]:
        return f"{_some(hidden)} is static"
    if used := [name for name in assets.public_arrays if name in usage.names]:
        return f"{usage.names[used[0]]} uses its array {used[0]}"
    return None


def _why_picture_stays(picture: lvgl.Picture, file: AssetFile, usage: Usage, wishes: Wishes) -> str | None:
    if picture.symbol and wishes.leaves(file.path, picture.symbol):
        return _ASKED
    if picture.embedded_format == "GIF":
        return "it is a GIF file, which lv_gif plays"
    if picture.embedded is not None and picture.embedded_format not in ("PNG", "JPEG"):
        return "its data is for another decoder"
    if picture.is_mask:
        return "it is a mask"
    if picture.is_premultiplied:
        return "its colours are premultiplied"
    if picture.version == 8 and picture.depth not in _DEPTHS_OF_8:
        return f"it is for a colour depth of {picture.depth} bits"
    return usage.read_directly.get(picture.symbol)


def _some(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMES_SHOWN
    return ", ".join(names[:_MOST_NAMES_SHOWN]) + (f" and {more} more" if more > 0 else "")

"""Finding a product's files, and reading those that hold pictures or fonts."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from ... import files
from ...errors import VqeError
from ...files import StrPath
from ...firmware.folder import MANIFEST
from ...readers import lvgl
from ...readers.lvgl.assets import MAX_FILE_BYTES
from ...readers.lvgl.c_preprocessor import to_text, without_comments
from ..runner import Listener, Runner

PORT_VERSIONS = {8, 9}  # Of LVGL.
_SUFFIXES = (*lvgl.SOURCE_SUFFIXES, ".ino", ".bin")
# As lv_conf.h sets it, and as SquareLine Studio's ui.c insists on it.
_SWAP_SETTING = re.compile(
    r"#\s*(?:define\s+LV_COLOR_16_SWAP\s+|if\s+LV_COLOR_16_SWAP\s*!=\s*(?=[01]\s*#\s*error))([01])\b"
)


class Found(NamedTuple):
    path: Path
    relative: Path  # Below the folder that was asked for.

    @property
    def name(self) -> str:
        return str(self.path)


@dataclass(frozen=True, eq=False)
class AssetFile:
    path: Path
    relative: Path
    assets: lvgl.Assets

    @property
    def name(self) -> str:
        return str(self.path)

    @property
    def is_bin(self) -> bool:
        return _is_bin(self.path)

    @property
    def symbols(self) -> list[str]:
        every: list[lvgl.Picture | lvgl.LvglFont] = [*self.assets.pictures, *self.assets.fonts]
        return [each.symbol for each in every if each.symbol]

    @property
    def versions(self) -> set[int]:
        """Those that the port serves, and under which it is compiled."""
        return PORT_VERSIONS.intersection(self.assets.versions)

    def is_copy_of(self, other: AssetFile) -> bool:
        """Whether both define the same assets, as a UI tool's project and its export do."""

        def contents(file: AssetFile) -> object:
            pictures = [
                (each.symbol, each.is_const, each.header, each.stored) for each in file.assets.pictures
            ]
            return pictures, file.assets.fonts

        return not self.is_bin and self.symbols == other.symbols and contents(self) == contents(other)


class Product(NamedTuple):
    files: list[AssetFile]
    program: dict[Path, str]  # The code of the sources that hold anything else, without comments.
    unread: list[Found]  # Files with assets that the user asked to leave.

    @property
    def version(self) -> int:
        """The version of LVGL to migrate for, if some files are compiled under only one."""
        versions = [each.versions for each in self.files]
        has_pictures_of_9 = any(
            picture.version == 9 for each in self.files for picture in each.assets.pictures
        )
        return 8 if {8} in versions and {9} not in versions and not has_pictures_of_9 else 9


def find_files(given: Sequence[StrPath], outputs: Sequence[Path], listener: Listener) -> list[Found]:
    """Return each file once. Exports and LVGL's own sources are passed over."""
    if not given:
        raise VqeError("name the folder that holds the product's pictures and fonts")
    skipped = {each.resolve() for each in outputs}
    found: dict[Path, Found] = {}
    for path in map(Path, given):
        if not os.fspath(path) or not path.exists():
            raise VqeError(f"there is no file or folder {path}")
        if (path if path.is_dir() else path.parent).resolve() in skipped:
            raise VqeError(f"{path} would be mixed with the output: write to a folder of its own")
        for each in _below(path, skipped, listener) if path.is_dir() else [path]:
            found.setdefault(
                each.resolve(), Found(each, each.relative_to(path if path.is_dir() else path.parent))
            )
    return list(found.values())


def _below(folder: Path, skipped: set[Path], listener: Listener) -> Iterator[Path]:
    try:
        paths = sorted(folder.iterdir(), key=lambda path: path.name)
    except OSError as error:
        raise VqeError(f"cannot search {folder}: {error.strerror}") from error
    for path in (each for each in paths if not each.name.startswith(".")):
        if path.is_file():
            yield from [path] if path.suffix.lower() in _SUFFIXES else []
        elif not path.is_dir() or path.resolve() in skipped or (path / MANIFEST).is_file():
            continue
        elif path.is_symlink():
            listener.notice(f"{path}: a linked folder is searched only if it is named")
        elif (path / "lv_conf_template.h").is_file() or (path / "src/lv_conf_internal.h").is_file():
            listener.notice(f"{path}: passed over, since it is LVGL itself")
        else:
            yield from _below(path, skipped, listener)


def read_product(
    found: Sequence[Found], pixel_format: str | None, is_left: Callable[[Path], bool], runner: Runner
) -> Product:
    """A file that `is_left` is not parsed, so that a damaged one need not stop the rest."""
    config = lvgl.Config() if pixel_format is None else lvgl.Config.of_format(pixel_format)
    config = replace(config, is_after_7=True)  # Older fonts have an underline only under LVGL 7.

    def parse(item: Found) -> AssetFile | Found | None:
        if not lvgl.holds_assets(item.path):
            return None
        try:
            return item if is_left(item.path) else AssetFile(*item, lvgl.read_assets(item.path, config))
        except VqeError as error:
            raise VqeError(f"{error}; correct the file, or leave it") from error

    parsed = dict(zip(found, runner.each("Reading", parse, found), strict=True))
    with_assets = [each for each in parsed.values() if isinstance(each, AssetFile)]
    unread = [each for each in parsed.values() if isinstance(each, Found)]
    if not unread and not any(
        each.assets.pictures or each.assets.fonts or each.assets.unread for each in with_assets
    ):
        raise VqeError(
            "no C file or .bin file there holds an LVGL picture or font; `export` takes image files"
        )
    program = {
        item.path: without_comments(to_text(files.read_bytes(item.path, MAX_FILE_BYTES)))
        for item, each in parsed.items()
        if not _is_bin(item.path) and (not isinstance(each, AssetFile) or each.assets.others)
    }
    if config.swap is None:
        with_assets = _in_one_byte_order(with_assets, program, config)
    return Product(with_assets, program, unread)


def _in_one_byte_order(
    found: list[AssetFile], program: dict[Path, str], config: lvgl.Config
) -> list[AssetFile]:
    """Some of LVGL 8's arrays do not say whether they are swapped. The program may, or else they vote."""
    stated = {setting == "1" for code in program.values() for setting in _SWAP_SETTING.findall(code)}
    looks = [picture.looks_swapped for each in found for picture in each.assets.pictures]
    swap = stated.pop() if len(stated) == 1 else looks.count(True) > looks.count(False)

    def reread(file: AssetFile) -> AssetFile:
        if all(
            picture.assumes_swap in (None, swap) and not picture.looks_swapped
            for picture in file.assets.pictures
        ):
            return file
        return replace(file, assets=lvgl.read_assets(file.path, replace(config, swap=swap)))

    return list(map(reread, found))


def _is_bin(path: Path) -> bool:
    return path.suffix.lower() == ".bin"

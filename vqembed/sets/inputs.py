"""The files that are read, and which of those in a folder count."""

from __future__ import annotations

import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import IO

from .. import files
from ..bitstream import container
from ..errors import VqeError
from ..pixels import Pixels, drop_unused_color
from ..readers import arrays, images, signatures, svg
from ..readers.fitting import Fitting
from .runner import Listener

# What drawing programs and cameras save, and rarer formats that are read only when a file is named.
_OTHER_PICTURE_SUFFIXES = (
    *(".psd", ".xcf", ".kra", ".ora", ".ase", ".aseprite", ".ai", ".eps", ".pdf", ".fig", ".sketch", ".wmf"),
    *(".emf", ".jxl", ".j2k", ".exr", ".dng", ".cr2", ".cr3", ".nef", ".arw", ".pcx", ".xbm", ".xpm"),
    *(".dds", ".icns", ".cur", ".dib", ".pam"),
)
_START_BYTES = 16
_MOST_NAMES_SHOWN = 8


@dataclass(frozen=True)
class Input:
    name: str  # For messages.
    relative: Path  # The file's name, or its path below the folder that was asked for.
    path: Path | None = None  # None for standard input.
    piped: bytes | None = field(default=None, repr=False)  # A pipe can be read only once, so this keeps it.
    origin: Input | None = None  # The C source or .bin file from which `piped` was extracted.

    @property
    def files(self) -> Sequence[Input]:
        """The files that this input is read from."""
        return [self.origin or self]

    def read_bytes(self) -> bytes:
        return container.without_lvgl_header(
            files.read_bytes(self.name) if self.piped is None else self.piped
        )

    def start(self) -> bytes:
        """Return its first bytes, or none if it cannot be read."""
        return _start_of(Path(self.name)) if self.piped is None else self.piped[:_START_BYTES]

    def is_vqe(self) -> bool:
        return is_vqe(Path(self.name)) if self.piped is None else _starts_as_vqe(self.piped)

    def source(self) -> str | IO[bytes]:
        return self.name if self.piped is None else io.BytesIO(self.piped)

    def read_picture(self, fitting: Fitting, listener: Listener) -> Pixels:
        """Return the fitted pixels. A gray picture that was saved as RGB comes back as gray."""
        pixels = images.load(self.source(), fitting, lambda text: listener.notice(f"{self.name}: {text}"))
        return drop_unused_color(pixels)


@dataclass(frozen=True)
class LoadedInput(Input):
    """A picture that has been read and fitted."""

    pixels: Pixels = field(kw_only=True, compare=False)
    note: str = ""

    def is_vqe(self) -> bool:
        return False

    def read_picture(self, fitting: Fitting, listener: Listener) -> Pixels:
        return self.pixels


def extracted(
    inputs: Iterable[Input], fitting: Fitting, pixel_format: str | None, listener: Listener
) -> list[Input]:
    """Replace each C source or raw file with its pictures. Where it has several, symbols name them."""
    return [each for item in inputs for each in _extracted(item, fitting, pixel_format, listener) or [item]]


def _extracted(item: Input, fitting: Fitting, pixel_format: str | None, listener: Listener) -> list[Input]:
    try:
        with images.open_file(item.source()) as file:
            pictures = [] if item.is_vqe() else arrays.extract(file, fitting, pixel_format)
    except VqeError:  # It is reported when the file is read.
        return []
    inputs = []
    for picture in pictures:
        own = replace(item, piped=picture.file, origin=item)
        if len(pictures) > 1 or (fitting.symbol and picture.symbol):
            name = picture.symbol + (item.relative.suffix or ".c")
            path = item.path and item.path.with_name(name)
            own = replace(
                own, name=f"{item.name}:{picture.symbol}", relative=item.relative.with_name(name), path=path
            )
        for notice in picture.notices:
            listener.notice(f"{own.name}: {notice}")
        inputs.append(own)
    return inputs


def is_vqe(path: Path) -> bool:
    return path.suffix.lower() == ".vqe" or _starts_as_vqe(_start_of(path))


def is_vqe_or_vqf(path: Path) -> bool:
    return is_vqe(path) or path.suffix.lower() == ".vqf"


def _starts_as_vqe(start: bytes) -> bool:
    return container.has_magic(container.without_lvgl_header(start[:_START_BYTES]))


def _start_of(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(_START_BYTES)
    except OSError:
        return b""


def is_picture_or_vqe(path: Path) -> bool:
    return images.is_picture(path) or is_vqe(path)


def is_svg(path: Path) -> bool:
    """By its name alone. A file that an earlier version took for a picture does not count."""
    return path.suffix.lower() in svg.SUFFIXES and signatures.format_at(path) is None


def has_wildcard(text: str) -> bool:
    return any(letter in text for letter in "*?[")


def fixed_part(pattern: str) -> Path:
    """Return the folder in which a pattern's wildcards begin."""
    return next(folder for folder in Path(pattern).parents if not has_wildcard(str(folder)))


def walk(folder: Path, on_error: Callable[[str, OSError], None]) -> Iterator[Path]:
    """Yield the files below a folder in sorted order, without hidden ones and linked folders."""
    for path in sorted(folder.iterdir(), key=lambda path: path.name):  # Windows sorts paths without case.
        if path.name.startswith("."):
            continue
        if path.is_file():
            yield path
        elif path.is_dir() and not path.is_symlink():
            try:
                yield from walk(path, on_error)
            except OSError as error:
                on_error(str(path), error)


def without_svg_sources(paths: Sequence[Path]) -> list[Path]:
    """Leave out logo.svg where logo.png is beside it: one was made from the other."""
    drawn = {str(path.with_suffix("")).casefold() for path in paths if not is_svg(path) and not is_vqe(path)}
    return [path for path in paths if not is_svg(path) or str(path.with_suffix("")).casefold() not in drawn]


def note_unused(folder: Path, unused: Iterable[Path], listener: Listener) -> None:
    """Name those of these files that look like pictures."""
    names = [path.relative_to(folder).as_posix() for path in unused if _looks_like_picture(path)]
    if names:
        more = len(names) - _MOST_NAMES_SHOWN
        listed = ", ".join(names[:_MOST_NAMES_SHOWN]) + (f" and {more} more" if more > 0 else "")
        listener.notice(f"{folder}: not used: {listed}")


def misordered_numbers(inputs: Sequence[Input]) -> tuple[Input, Input] | None:
    """Return two numbered files that are in the order of their text, such as 10.png and then 2.png."""
    last_of_series: dict[str, Input] = {}
    for item in inputs:
        series = re.sub(r"[0-9]+", "0", item.name)
        last = last_of_series.get(series, item)
        if last.name < item.name and files.natural_key(last.name) > files.natural_key(item.name):
            return last, item
        last_of_series[series] = item
    return None


def _looks_like_picture(path: Path) -> bool:
    suffixes = (*images.SUFFIXES, *_OTHER_PICTURE_SUFFIXES)
    return path.suffix.lower() in suffixes or signatures.format_at(path) is not None

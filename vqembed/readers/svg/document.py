"""The XML of an SVG file: read within limits, cut off from other files, and given its final size."""

from __future__ import annotations

import codecs
import gzip
import io
import math
import re
import zlib
from collections.abc import Callable
from typing import IO
from xml.etree import ElementTree

from ...errors import VqeError
from ..fitting import Size
from . import embedded
from .process import Deadline
from .units import PIXELS_PER_UNIT

MAX_BYTES = 16 << 20
MAX_ELEMENTS = 100_000
MAX_DEPTH = 128

_GZIP_SIGNATURE = b"\x1f\x8b"
_START_BYTES = 4096
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_AT_THE_ROOT = {"": 1, "em": 16, "ex": 8, **PIXELS_PER_UNIT}
_MAX_NESTED_DRAWINGS = 2
_LONGEST_LINK = 200
_ANIMATING = ("animate", "animateMotion", "animateTransform", "set")
_NOT_DRAWN = {
    "foreignObject": "HTML is not supported",
    "script": "no script is run",
    "flowRoot": "flowed text is not supported",
}

Notify = Callable[[str], None]


def has_signature(file: IO[bytes]) -> bool:
    """Whether a file, packed by gzip or not, starts like XML. It is left at its start."""
    try:
        start = _unpacked(file).read(_START_BYTES)
    except (OSError, EOFError, zlib.error):
        start = b""
    file.seek(0)
    is_utf16 = start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = start.decode("utf-16" if is_utf16 else "utf-8-sig", "replace")
    return bool(re.match(r"\s*<(\?xml|!--|!DOCTYPE svg|(\w+:)?svg)", text))


class Document:
    def __init__(self, file: IO[bytes], place: ElementTree.Element | None = None) -> None:
        """An embedded drawing that has no size takes that of its `place`."""
        self._root = _parse(file)
        if place is not None and "viewBox" not in self._root.attrib:
            for side in ("width", "height"):
                self._root.attrib.setdefault(side, place.get(side, ""))
        if (name := _local_name(self._root.tag)) != "svg":
            raise VqeError(f"not a picture: it is XML that starts with <{name}>, and not with <svg>")
        self._view = _view_size(self._root.get("viewBox", ""))
        self.size = self._own_size()
        self.has_text = any(_local_name(element.tag) == "text" for element in self._root.iter())

    def simplify(self, notify: Notify, deadline: Deadline) -> None:
        """Rewrite what resvg would misread, cut all links to other files, and say what will be missing."""
        self._simplify(notify, deadline, embedded.Rasters(notify), _MAX_NESTED_DRAWINGS)

    def _simplify(
        self, notify: Notify, deadline: Deadline, rasters: embedded.Rasters, depth_left: int
    ) -> None:
        from . import styles  # Here, so that commands without an SVG file start sooner.

        def url_for(link: str, place: ElementTree.Element) -> str | None:
            deadline.check()
            data = embedded.content_of(link)
            if not depth_left or not has_signature(io.BytesIO(data)):
                return rasters.url_for(data)
            try:
                inner = Document(io.BytesIO(data), place)
            except VqeError:
                return None
            inner._simplify(notify, deadline, rasters, depth_left - 1)
            self.has_text |= inner.has_text
            return embedded.as_url("svg+xml", ElementTree.tostring(inner._root, "unicode").encode())

        styles.resolve(self._root, self._view or self.size, notify, deadline.check)
        inside = {f"#{element.get('id')}" for element in self._root.iter() if element.get("id")}
        outside: dict[str, None] = {}
        for element in self._root.iter():
            kind = _local_name(element.tag)
            if kind in _ANIMATING:
                notify(styles.ANIMATED)
            elif kind in _NOT_DRAWN and not element.get("requiredExtensions"):
                notify(f"{_NOT_DRAWN[kind]}, so it is drawn without its <{kind}>")
            for name, link in element.items() if kind in ("image", "feImage", "use") else ():
                if _local_name(name) != "href" or (link in inside and kind != "image"):
                    continue
                del element.attrib[name]
                if kind == "use" or not link.lstrip().lower().startswith("data:"):
                    outside[link[:_LONGEST_LINK]] = None
                elif url := url_for(link, element):
                    element.set(name, url)
                else:
                    notify("a picture in it is damaged or of an unknown kind, and is left out")
        if links := [link for link in outside if link and not link.startswith("#")]:
            notify(f"other files are not loaded, so it is drawn without {', '.join(links)}")

    def at_size(self, size: Size, *, stretch: bool) -> bytes:
        """Return the file in UTF-8, changed so that it has this size."""
        width, height = self.size
        if self._view is None:
            self._root.set("viewBox", f"0 0 {width} {height}")
        view_width, view_height = self._view or self.size
        # Rounding to whole pixels changes the proportions a little, which must not leave a clear margin.
        if stretch or math.isclose(view_width / view_height, width / height, rel_tol=1e-3):
            self._root.set("preserveAspectRatio", "none")
        self._root.attrib.update(width=str(size[0]), height=str(size[1]))
        return ElementTree.tostring(self._root, "unicode").encode()

    def _own_size(self) -> tuple[float, float]:
        width, height = (_pixels(self._root.get(side, "")) for side in ("width", "height"))
        if width and height:
            return width, height
        if self._view is None:
            raise VqeError("the SVG file has no size: give its <svg> a viewBox, or a width and a height")
        scale = width / self._view[0] if width else height / self._view[1] if height else 1
        return self._view[0] * scale, self._view[1] * scale


def _unpacked(file: IO[bytes]) -> IO[bytes] | gzip.GzipFile:
    is_packed = file.read(len(_GZIP_SIGNATURE)) == _GZIP_SIGNATURE
    file.seek(0)
    return gzip.GzipFile(fileobj=file, mode="rb") if is_packed else file


class _BoundedBuilder(ElementTree.TreeBuilder):
    """Counts as the tree grows, so that a file past a limit is refused before it fills the memory."""

    depth = count = 0

    def start(self, tag: str, attributes: dict[str, str], /) -> ElementTree.Element:
        self.depth += 1
        self.count += 1
        if self.depth > MAX_DEPTH:
            raise VqeError(f"the SVG file is nested deeper than the limit of {MAX_DEPTH} elements")
        if self.count > MAX_ELEMENTS:
            raise VqeError(f"the SVG file has more than the limit of {MAX_ELEMENTS:,} elements")
        return super().start(tag, attributes)

    def end(self, tag: str, /) -> ElementTree.Element:
        self.depth -= 1
        return super().end(tag)


def _parse(file: IO[bytes]) -> ElementTree.Element:
    # The parser loads no external entity or DTD, and it bounds how far internal entities may expand.
    parser = ElementTree.XMLParser(target=_BoundedBuilder())
    try:
        data = _unpacked(file).read(MAX_BYTES + 1)
        if len(data) > MAX_BYTES:
            raise VqeError(f"the SVG file is larger than the limit of {MAX_BYTES >> 20} MiB")
        is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        # An editor that saves in UTF-16 leaves the declaration of UTF-8 as it was.
        parser.feed(data.decode("utf-16").lstrip() if is_utf16 else data.lstrip())
        root: ElementTree.Element = parser.close()
    except VqeError:
        raise
    except (ElementTree.ParseError, ValueError, LookupError, EOFError, gzip.BadGzipFile, zlib.error) as error:
        raise VqeError(f"the SVG file is damaged: {error}") from error
    return root


def _local_name(name: str) -> str:
    return name.rpartition("}")[2]


def _pixels(length: str) -> float | None:
    """Return None for a percentage, which has nothing to be a part of, and for what is no length."""
    match = re.fullmatch(rf"({_NUMBER})([a-z]*)", length.strip())
    pixels = float(match[1]) * _AT_THE_ROOT.get(match[2], 0) if match else 0
    return pixels if _is_length(pixels) else None


def _view_size(view_box: str) -> tuple[float, float] | None:
    sides = [float(number) for number in re.findall(_NUMBER, view_box)][2:]
    return (sides[0], sides[1]) if len(sides) == 2 and all(map(_is_length, sides)) else None


def _is_length(number: float) -> bool:
    return 1e-9 < number < 1e9

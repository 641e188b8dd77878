"""The frames of an animated file, composed and timed as a browser shows them.

Pillow decodes every frame. But it fills a GIF's disposed areas with a colour, and its blending of APNG frames
gets alpha wrong. So those two formats are cut into files of one frame, and composed here.
"""

from __future__ import annotations

import io
import struct
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import IO

from PIL import Image

from ..bitstream.animation_format import check_extent
from ..errors import VqeError
from . import appearance

USUAL_DURATION = 100
_TOO_SHORT = 10  # Browsers give a frame of at most so many milliseconds the usual duration.

_GIF_LOOP_MARKS = (b"NETSCAPE2.0\1", b"ANIMEXTS1.0\1")
_PNG_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_PNG_SHARED_CHUNKS = (b"PLTE", b"tRNS", b"iCCP")

Notify = Callable[[str], None]
Span = tuple[int, int]  # A place in the file, and a number of bytes.


@dataclass(frozen=True)
class Clip:
    loops: int  # How often it plays, or 0 for ever.
    frames: Iterable[tuple[Image.Image, int]]  # Each is valid until the next, and has its duration.


class _Disposal(Enum):
    KEEP = auto()
    CLEAR = auto()
    RESTORE = auto()


@dataclass(frozen=True)
class _Layer:
    """A frame as it is stored."""

    box: tuple[int, int, int, int]
    duration: int
    disposal: _Disposal
    blends: bool
    opening: bytes  # Of the file that holds this frame alone.
    spans: list[Span]  # Its compressed pixels.


def read_clip(file: IO[bytes], notify: Notify) -> Clip:
    """`file` must stay open while the frames are read. A still picture gives one frame."""
    start = file.read(len(_PNG_SIGNATURE))
    file.seek(0)
    if start.startswith((b"GIF87a", b"GIF89a")):
        return _read_gif(file, notify)
    if start == _PNG_SIGNATURE and (clip := _read_apng(file, notify)):
        return clip
    file.seek(0)
    return clip_of(Image.open(file))


def clip_of(picture: Image.Image) -> Clip:
    """Take Pillow's word for the frames. For WebP they are those of libwebp, as in a browser."""
    if picture.format == "EPS":  # Pillow would run the file as a program.
        raise VqeError("PostScript is not read: convert it to PNG first")
    count = 1 if picture.format == "MPO" else getattr(picture, "n_frames", 1)
    check_extent(count, *picture.size)

    def frames() -> Iterator[tuple[Image.Image, int]]:
        for number in range(count):
            picture.seek(number)
            picture.load()
            yield picture, _as_timed(round(picture.info.get("duration", 0)))

    return Clip(picture.info.get("loop", 0), frames())


def _as_timed(duration: int) -> int:
    return duration if duration > _TOO_SHORT else USUAL_DURATION


def _composed(
    size: tuple[int, int], layers: list[_Layer], decode: Callable[[_Layer], Image.Image], exif: bytes = b""
) -> Iterator[tuple[Image.Image, int]]:
    if not layers:
        raise VqeError("the animation has no frames")
    canvas = Image.new("RGBA", size)
    for layer in layers:
        left, top, right, bottom = layer.box
        before = canvas.crop(layer.box)
        if right > left and bottom > top:
            pixels = decode(layer).convert("RGBA")
            canvas.paste(Image.alpha_composite(before, pixels) if layer.blends else pixels, layer.box)
        is_opaque = canvas.getchannel("A").getextrema()[0] == 255
        shown = canvas.convert("RGB" if is_opaque else "RGBA")
        shown.info = {"exif": exif} if exif else {}
        yield shown, _as_timed(layer.duration)
        if layer.disposal is not _Disposal.KEEP:
            canvas.paste(before if layer.disposal is _Disposal.RESTORE else (0, 0, 0, 0), layer.box)


def _take(file: IO[bytes], count: int) -> bytes:
    data = file.read(count)
    if len(data) < count:
        raise VqeError("the file is truncated: it ends in the middle of a frame")
    return data


def _read_spans(file: IO[bytes], spans: list[Span]) -> bytes:
    parts = []
    for start, count in spans:
        file.seek(start)
        parts.append(_take(file, count))
    return b"".join(parts)


def _read_gif(file: IO[bytes], notify: Notify) -> Clip:
    width, height, flags = struct.unpack("<6xHHB2x", _take(file, 13))
    screen = bytes([flags, 0, 0]) + _gif_palette(file, flags)
    layers: list[_Layer] = []
    loops, control = 1, bytes(4)
    while (introducer := file.read(1)) in (b"!", b","):
        if introducer == b"!":
            label, blocks = _take(file, 1), list(_gif_blocks(file))
            if label == b"\xf9" and blocks and len(blocks[0]) >= 4:
                control = blocks[0][:4]
            elif label == b"\xff" and len(blocks) > 1 and blocks[0] + blocks[1][:1] in _GIF_LOOP_MARKS:
                repeats = int.from_bytes(blocks[1][1:3], "little")
                loops = repeats and repeats + 1  # A GIF does not count the first time.
            continue
        layer = _read_gif_layer(file, screen, control)
        if not layers:
            width, height = max(width, layer.box[2]), max(height, layer.box[3])
        layers.append(layer)
        control = bytes(4)
        check_extent(len(layers), max(width, layer.box[2]), max(height, layer.box[3]))

    def decode(layer: _Layer) -> Image.Image:
        alone = layer.opening + _read_spans(file, layer.spans) + b";"
        return appearance.as_shown(Image.open(io.BytesIO(alone)), notify)

    return Clip(loops, _composed((width, height), layers, decode))


def _read_gif_layer(file: IO[bytes], screen: bytes, control: bytes) -> _Layer:
    left, top, width, height, flags = struct.unpack("<4HB", _take(file, 9))
    start = file.tell()
    _gif_palette(file, flags)
    _take(file, 1)  # The size of its codes.
    for _ in _gif_blocks(file):
        pass
    size = struct.pack("<HH", width, height)
    opening = b"GIF89a" + size + screen + b"!\xf9\x04" + control + b"\0," + bytes(4) + size + bytes([flags])
    disposals = {2: _Disposal.CLEAR, 3: _Disposal.RESTORE, 4: _Disposal.RESTORE}
    return _Layer(
        box=(left, top, left + width, top + height),
        duration=10 * int.from_bytes(control[1:3], "little"),
        disposal=disposals.get(control[0] >> 2 & 7, _Disposal.KEEP),
        blends=True,
        opening=opening,
        spans=[(start, file.tell() - start)],
    )


def _gif_palette(file: IO[bytes], flags: int) -> bytes:
    return _take(file, 6 << (flags & 7)) if flags & 0x80 else b""


def _gif_blocks(file: IO[bytes]) -> Iterator[bytes]:
    while count := _take(file, 1)[0]:
        yield _take(file, count)


def _read_apng(file: IO[bytes], notify: Notify) -> Clip | None:
    """Return None for a still PNG."""
    file.seek(len(_PNG_SIGNATURE))
    chunks: dict[bytes, bytes] = {}
    layers: list[_Layer] = []
    while start := file.read(8):
        count, kind = struct.unpack(">I4s", start + _take(file, 8 - len(start)))
        at = file.tell()
        if kind == b"IEND" or (kind == b"IDAT" and b"acTL" not in chunks):
            break
        if kind in (b"IHDR", b"acTL", b"eXIf", *_PNG_SHARED_CHUNKS):
            chunks[kind] = _take(file, count)
        elif kind == b"fcTL":
            layers.append(_apng_layer(_take(file, count), chunks[b"IHDR"]))
            check_extent(len(layers), *struct.unpack_from(">II", chunks[b"IHDR"]))
        elif kind in (b"IDAT", b"fdAT") and layers:  # Without a frame, IDAT is for other viewers.
            skipped = 4 * (kind == b"fdAT")
            layers[-1].spans.append((at + skipped, max(count - skipped, 0)))
        file.seek(at + count + 4)
    if b"acTL" not in chunks:
        return None
    frames, loops = struct.unpack(">II", chunks[b"acTL"])
    check_extent(frames, *struct.unpack_from(">II", chunks[b"IHDR"]))
    if len(layers) < frames:
        raise VqeError(f"the file is truncated: it has {len(layers)} of its {frames} frames")
    shared = b"".join(_png_chunk(kind, data) for kind, data in chunks.items() if kind in _PNG_SHARED_CHUNKS)

    def decode(layer: _Layer) -> Image.Image:
        pixels = _png_chunk(b"IDAT", _read_spans(file, layer.spans))
        alone = layer.opening + shared + pixels + _png_chunk(b"IEND", b"")
        return appearance.as_shown(Image.open(io.BytesIO(alone)), notify)

    size = struct.unpack_from(">II", chunks[b"IHDR"])
    return Clip(loops, _composed(size, layers, decode, chunks.get(b"eXIf", b"")))


def _apng_layer(control: bytes, header: bytes) -> _Layer:
    width, height, left, top, ticks, rate, disposal, blends = struct.unpack(">4x4IHHBB", control)
    whole_width, whole_height = struct.unpack_from(">II", header)
    if left + width > whole_width or top + height > whole_height:
        raise VqeError("the PNG file is damaged: a frame lies outside the picture")
    return _Layer(
        box=(left, top, left + width, top + height),
        duration=round(1000 * ticks / (rate or 100)),
        disposal={1: _Disposal.CLEAR, 2: _Disposal.RESTORE}.get(disposal, _Disposal.KEEP),
        blends=bool(blends),
        opening=_PNG_SIGNATURE + _png_chunk(b"IHDR", struct.pack(">II", width, height) + header[8:]),
        spans=[],
    )


def _png_chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I4s", len(data), kind) + data + struct.pack(">I", zlib.crc32(kind + data))

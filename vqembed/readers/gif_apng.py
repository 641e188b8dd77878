"""The frames of an animated file, composed and timed as a browser shows them.

Pillow decodes every frame. But it fills a GIF's empty areas with a colour, passes over gray palettes, and
gets alpha wrong when it blends APNG frames. So both are cut into files of one frame, and composed here.
"""

from __future__ import annotations

import io
import struct
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import IO

import numpy as np
from PIL import Image

from ..bitstream.animation_format import check_extent
from ..errors import VqeError
from . import appearance

USUAL_DURATION = 100
FIRST_FRAME_ONLY = "it has several frames, and only the first frame is used"
_TOO_SHORT = 10  # Browsers give a frame of at most so many milliseconds the usual duration.

_GIF_LOOP_MARKS = (b"NETSCAPE2.0\1", b"ANIMEXTS1.0\1")
PNG_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_PNG_SHARED_CHUNKS = (b"PLTE", b"tRNS", b"iCCP")
_PNG_NEEDED_CHUNKS = (b"IHDR", b"PLTE", b"tRNS", b"IDAT", b"acTL", b"fcTL", b"fdAT")
_PIECE_BYTES = 1 << 20

Notify = Callable[[str], None]
Span = tuple[int, int]  # A place in the file, and a number of bytes.


@dataclass(frozen=True)
class Clip:
    loops: int  # How often it plays, or 0 for ever.
    frames: Iterable[tuple[Image.Image, int]]  # Each is valid until the next, and has its duration.
    size: tuple[int, int]  # Known before any frame is drawn, so that it can be checked.
    has_clear_colors: bool = True  # The file says what colour lies under clear pixels.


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
    palette: bytes = b""  # This and the following are a GIF's.
    clear_index: int | None = None


def read_clip(file: IO[bytes], notify: Notify, *, first_only: bool = False) -> Clip:
    """`file` must stay open while the frames are read. A still picture gives one frame.

    With `first_only`, a GIF or APNG file is read no further than to see whether a second frame follows.
    """
    file.seek(0)
    start = file.read(len(PNG_SIGNATURE))
    file.seek(0)
    if start.startswith((b"GIF87a", b"GIF89a")):
        return _read_gif(file, notify, first_only)
    if start == PNG_SIGNATURE and (clip := _read_apng(file, notify, first_only)):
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

    return Clip(picture.info.get("loop", 0), frames(), picture.size)


def _as_timed(duration: int) -> int:
    return duration if duration > _TOO_SHORT else USUAL_DURATION


def _composed(
    size: tuple[int, int], layers: list[_Layer], decode: Callable[[_Layer], Image.Image], exif: bytes = b""
) -> Iterator[tuple[Image.Image, int]]:
    if not layers:
        raise VqeError("the animation has no frames")
    canvas = Image.new("RGBA", size)
    for layer in layers:
        left, top = map(min, layer.box[:2], size)
        right, bottom = map(min, layer.box[2:], size)
        box = left, top, right, bottom
        before = canvas.crop(box)
        if right > left and bottom > top:
            pixels = decode(layer).crop((0, 0, *before.size)).convert("RGBA")
            canvas.paste(Image.alpha_composite(before, pixels) if layer.blends else pixels, box)
        is_opaque = canvas.getchannel("A").getextrema()[0] == 255
        shown = canvas.convert("RGB" if is_opaque else "RGBA")
        shown.info = {"exif": exif} if exif else {}
        yield shown, _as_timed(layer.duration)
        if layer.disposal is not _Disposal.KEEP:
            canvas.paste(before if layer.disposal is _Disposal.RESTORE else (0, 0, 0, 0), box)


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


def _read_gif(file: IO[bytes], notify: Notify, first_only: bool) -> Clip:
    width, height, flags = struct.unpack("<6xHHB2x", _take(file, 13))
    palette = _gif_palette(file, flags)
    layers: list[_Layer] = []
    loops, control, stray_bytes = 1, bytes(4), 0
    while (introducer := file.read(1)) not in (b";", b""):
        if introducer == b"," and first_only and layers:
            notify(FIRST_FRAME_ONLY)
            break
        try:
            if introducer == b",":
                layers.append(_read_gif_layer(file, palette, control))
                control = bytes(4)
            elif introducer == b"!":
                loops, control = _read_gif_extension(file, loops, control)
            else:
                stray_bytes += 1
                continue
        except VqeError:
            if not layers or (introducer == b"," and not stray_bytes):
                raise
            introducer = b""
            break
        if introducer == b",":
            right, bottom = layers[-1].box[2:]
            if len(layers) == 1:  # Browsers let only the first frame enlarge the canvas.
                width, height = max(width, right), max(height, bottom)
            check_extent(len(layers), max(width, right), max(height, bottom))
    if stray_bytes:
        notify(f"it has stray bytes between its blocks ({stray_bytes:,}), which are skipped")
    if layers and not introducer:
        notify(f"it is cut short after frame {len(layers)}, so later frames may be missing")

    def decode(layer: _Layer) -> Image.Image:
        indices = Image.open(io.BytesIO(layer.opening + _read_spans(file, layer.spans) + b";"))
        colors = np.full((256, 4), (0, 0, 0, 255), np.uint8)
        colors[: len(layer.palette) // 3, :3] = np.frombuffer(layer.palette, np.uint8).reshape(-1, 3)
        if layer.clear_index is not None:
            colors[layer.clear_index] = 0
        indices.load()
        indices.putpalette(colors.tobytes(), "RGBA")
        return indices

    return Clip(loops, _composed((width, height), layers, decode), (width, height), has_clear_colors=False)


def _read_gif_extension(file: IO[bytes], loops: int, control: bytes) -> tuple[int, bytes]:
    """Return the loops and the next frame's control block, either of which it may replace."""
    label, blocks = _take(file, 1), list(_gif_blocks(file))
    if label == b"\xf9" and blocks and len(blocks[0]) >= 4:
        control = blocks[0][:4]
    elif label == b"\xff" and len(blocks) > 1 and blocks[0] + blocks[1][:1] in _GIF_LOOP_MARKS:
        repeats = int.from_bytes(blocks[1][1:3], "little")
        loops = repeats and repeats + 1  # A GIF does not count the first time.
    return loops, control


def _read_gif_layer(file: IO[bytes], global_palette: bytes, control: bytes) -> _Layer:
    left, top, width, height, flags = struct.unpack("<4HB", _take(file, 9))
    palette = _gif_palette(file, flags) or global_palette
    start = file.tell()
    _take(file, 1)  # The size of its codes.
    for _ in _gif_blocks(file):
        pass
    size, interlacing = struct.pack("<HH", width, height), bytes([flags & 0x40])
    disposals = {2: _Disposal.CLEAR, 3: _Disposal.RESTORE, 4: _Disposal.RESTORE}
    return _Layer(
        box=(left, top, left + width, top + height),
        duration=10 * int.from_bytes(control[1:3], "little"),
        disposal=disposals.get(control[0] >> 2 & 7, _Disposal.KEEP),
        blends=True,
        # Given no palette, Pillow returns the indices as they are.
        opening=b"GIF89a" + size + bytes(3) + b"," + bytes(4) + size + interlacing,
        spans=[(start, file.tell() - start)],
        palette=palette,
        clear_index=control[3] if control[0] & 1 else None,
    )


def _gif_palette(file: IO[bytes], flags: int) -> bytes:
    return _take(file, 6 << (flags & 7)) if flags & 0x80 else b""


def _gif_blocks(file: IO[bytes]) -> Iterator[bytes]:
    while count := _take(file, 1)[0]:
        yield _take(file, count)


def _read_apng(file: IO[bytes], notify: Notify, first_only: bool) -> Clip | None:
    """Return None for a still PNG."""
    file.seek(len(PNG_SIGNATURE))
    chunks: dict[bytes, bytes] = {}
    layers: list[_Layer] = []
    while start := file.read(8):
        count, kind = struct.unpack(">I4s", start + _take(file, 8 - len(start)))
        at = file.tell()
        if kind == b"IEND" or (kind == b"IDAT" and b"acTL" not in chunks):
            break
        if kind == b"fcTL" and first_only and layers:
            notify(FIRST_FRAME_ONLY)
            break
        if not _has_right_crc(file, kind, count):
            name = kind.decode("ascii", "replace")
            if kind in _PNG_NEEDED_CHUNKS:
                raise VqeError(
                    f"the PNG file is damaged: its {name} chunk at byte {at - 8:,} has a wrong CRC"
                )
            notify(f"its {name!a} chunk is damaged, and is ignored")
        elif kind in (b"IHDR", b"acTL", b"eXIf", *_PNG_SHARED_CHUNKS):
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
    if not first_only:
        check_extent(frames, *struct.unpack_from(">II", chunks[b"IHDR"]))
        if len(layers) < frames:
            raise VqeError(f"the file is truncated: it has {len(layers)} of its {frames} frames")
        if len(layers) > frames > 0:
            notify(f"it says that it has {frames} frames, so the last {len(layers) - frames} are left out")
            del layers[frames:]
    shared = b"".join(png_chunk(kind, data) for kind, data in chunks.items() if kind in _PNG_SHARED_CHUNKS)

    def decode(layer: _Layer) -> Image.Image:
        pixels = png_chunk(b"IDAT", _read_spans(file, layer.spans))
        alone = layer.opening + shared + pixels + png_chunk(b"IEND", b"")
        return appearance.as_shown(Image.open(io.BytesIO(alone)), notify)

    size = struct.unpack_from(">II", chunks[b"IHDR"])
    return Clip(loops, _composed(size, layers, decode, chunks.get(b"eXIf", b"")), size)


def _has_right_crc(file: IO[bytes], kind: bytes, count: int) -> bool:
    """The file stands at a chunk's data, and is left there."""
    start, crc = file.tell(), zlib.crc32(kind)
    for done in range(0, count, _PIECE_BYTES):
        crc = zlib.crc32(_take(file, min(count - done, _PIECE_BYTES)), crc)
    stated = int.from_bytes(_take(file, 4), "big")
    file.seek(start)
    return crc == stated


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
        opening=PNG_SIGNATURE + png_chunk(b"IHDR", struct.pack(">II", width, height) + header[8:]),
        spans=[],
    )


def png_chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I4s", len(data), kind) + data + struct.pack(">I", zlib.crc32(kind + data))

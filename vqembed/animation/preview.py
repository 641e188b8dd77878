"""An animation as an APNG or GIF file, to look at.

Pillow's own writers hold all frames at once. So it packs each frame alone, and the file is put together here.
"""

from __future__ import annotations

import io
import itertools
import struct
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction

import numpy as np
from PIL import GifImagePlugin, Image

from ..pixels import Pixels, has_alpha, with_channels
from ..readers.gif_apng import PNG_SIGNATURE, png_chunk
from .changes import Mask

FORMATS = ("PNG", "GIF")

_LARGEST = 0xFFFF  # Of the numbers in which both formats hold a frame's time.
_HALF_OPAQUE = 128
_GIF_KEEP, _GIF_CLEAR = 1, 2

Area = tuple[slice, slice]


def preview(
    frames: Iterable[Pixels],
    durations: Sequence[int],
    loops: int,
    file_format: str,
    notify: Callable[[str], None] = lambda text: None,
) -> bytes:
    """APNG keeps every pixel. GIF has 256 colours a frame, no partial alpha, and times in steps of 10 ms."""
    is_gif = file_format == "GIF"
    seconds = [
        Fraction(min(each // 10, _LARGEST), 100) if is_gif else _apng_seconds(each) for each in durations
    ]
    changed = [
        (own, time) for own, time in zip(durations, seconds, strict=True) if abs(own - 1000 * time) >= 10
    ]
    if changed:
        own, time = max(changed)
        notify(f"the file cannot hold a frame's time of {own:,} ms, so it gets {round(1000 * time):,} ms")
    copies = (with_channels(frame, 4 if has_alpha(frame) else 3).copy() for frame in frames)
    return b"".join((_gif if is_gif else _apng)(copies, seconds, loops))


def _apng_seconds(duration: int) -> Fraction:
    times = (Fraction(round(duration * rate / 1000), rate) for rate in (1000, 100, 10, 1))
    return next((time for time in times if time.numerator <= _LARGEST), Fraction(_LARGEST))


def _with_changes(frames: Iterable[Pixels]) -> Iterator[tuple[Pixels, Mask]]:
    previous = None
    for frame in frames:
        yield frame, np.ones(frame.shape[:2], bool) if previous is None else (frame != previous).any(axis=2)
        previous = frame


def _around(mask: Mask) -> Area:
    """Return the rectangle that holds the mask, and at least one pixel."""
    rows, columns = (np.flatnonzero(mask.any(axis=axis)).tolist() for axis in (1, 0))
    return np.s_[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1] if len(rows) else np.s_[0:1, 0:1]


def _apng(frames: Iterable[Pixels], seconds: Sequence[Fraction], loops: int) -> Iterator[bytes]:
    sequence = (struct.pack(">I", number) for number in itertools.count())
    for number, ((frame, changed), time) in enumerate(zip(_with_changes(frames), seconds, strict=True)):
        rows, columns = _around(changed)
        part = Image.fromarray(frame[rows, columns])
        header, pixels = _png_parts(part)
        if number == 0:
            yield PNG_SIGNATURE + png_chunk(b"IHDR", header)
            yield png_chunk(b"acTL", struct.pack(">II", len(seconds), loops))
        place = (*part.size, columns.start, rows.start, time.numerator, time.denominator)
        yield png_chunk(b"fcTL", next(sequence) + struct.pack(">4I2H2x", *place))
        yield png_chunk(b"fdAT", next(sequence) + pixels) if number else png_chunk(b"IDAT", pixels)
    yield png_chunk(b"IEND", b"")


def _png_parts(picture: Image.Image) -> tuple[bytes, bytes]:
    """Return the header and the compressed pixels of a picture's PNG file."""
    file = io.BytesIO()
    picture.save(file, "PNG")
    file.seek(len(PNG_SIGNATURE))
    chunks: dict[bytes, list[bytes]] = {}
    while start := file.read(8):
        count, kind = struct.unpack(">I4s", start)
        chunks.setdefault(kind, []).append(file.read(count + 4)[:count])
    return chunks[b"IHDR"][0], b"".join(chunks[b"IDAT"])


def _gif(frames: Iterable[Pixels], seconds: Sequence[Fraction], loops: int) -> Iterator[bytes]:
    """Opaque frames draw what has changed. With alpha, each draws what is visible and then clears it."""
    for number, ((frame, changed), time) in enumerate(zip(_with_changes(frames), seconds, strict=True)):
        if number == 0:
            yield b"GIF89a" + struct.pack("<HH3x", *frame.shape[1::-1])
            if loops != 1:  # A GIF does not count the first time.
                yield b"!\xff\x0bNETSCAPE2.0\3\1" + struct.pack("<Hx", max(loops - 1, 0))
        clears = has_alpha(frame)
        drawn = frame[..., 3] >= _HALF_OPAQUE if clears else changed
        area = _around(drawn)
        indexed, hole = _indexed(frame[area][..., :3], drawn[area], must_skip=clears)
        yield from GifImagePlugin.getdata(
            indexed,
            (area[1].start, area[0].start),
            duration=int(1000 * time),
            disposal=_GIF_CLEAR if clears else _GIF_KEEP,
            include_color_table=True,
            **({} if hole is None else {"transparency": hole}),
        )
    yield b";"


def _indexed(colors: Pixels, drawn: Mask, *, must_skip: bool) -> tuple[Image.Image, int | None]:
    """Return a picture with a palette, and the index of the pixels that are not drawn, if it has one."""
    wanted = colors[drawn] if drawn.any() else colors[0]
    has_holes = must_skip or not drawn.all()
    few = Image.fromarray(wanted[np.newaxis]).quantize(256 - has_holes)
    hole = int(np.asarray(few).max()) + 1
    indices = np.full(drawn.shape, hole % 256, np.uint8)
    indices[drawn] = np.asarray(few)[0, : np.count_nonzero(drawn)]
    indexed = Image.fromarray(indices)
    indexed.putpalette((few.getpalette() or [])[: 3 * hole] + [0, 0, 0] * has_holes)
    return indexed, hole if has_holes else None

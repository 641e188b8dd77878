"""From a font in memory to a `.vqf` file."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..bitstream import font_format as vqf
from ..bitstream.font_format import Numbers
from ..errors import VqeError
from ..readers.font import SUBPIXEL_LAYOUTS, Font, Kerning
from .limits import LINE_METRICS, check_font
from .streams import Columns, write_streams
from .training import train_tables

_LEAST_FOR_OWN_TABLES, _MOST_FOR_COMMON_TABLES = 1500, 50_000  # Bytes of streams.
_LEAST_UNLISTED = 16  # Consecutive characters, for a range of their own.


@dataclass(frozen=True)
class _Coded:
    tables: bytes  # Empty for the built-in ones.
    streams: list[bytes]

    @property
    def stream_bytes(self) -> int:
        return sum(map(len, self.streams))

    @property
    def size(self) -> int:
        return len(self.tables) + self.stream_bytes


def pack_font(font: Font, tables: str = "auto") -> bytes:
    """`tables` is "builtin", "own", or "auto" for the smaller file."""
    columns = _columns_of(font)
    choices = [] if tables == "own" else [_with_builtin_tables(columns, font.bits)]
    if tables == "own" or (tables == "auto" and choices[0].size > _LEAST_FOR_OWN_TABLES):
        choices.append(_with_tables(columns, train_tables(columns)))
    return _file_of(font, min(choices, key=lambda coded: coded.size))


def pack_fonts(fonts: Sequence[Font]) -> list[bytes]:
    """Return the files that take the least flash in one export, which stores equal tables once."""
    files = {}
    for bits in {font.bits for font in fonts}:
        places = [place for place, font in enumerate(fonts) if font.bits == bits]
        for place, coded in zip(
            places, _code_together([_columns_of(fonts[n]) for n in places], bits), strict=True
        ):
            files[place] = _file_of(fonts[place], coded)
    return [files[place] for place in range(len(fonts))]


def _code_together(fonts: list[Columns], bits: int) -> list[_Coded]:
    """Each font has its own tables, or common ones: the built-in ones, or ones fitted to these fonts."""
    own = [_with_tables(columns, train_tables(columns)) for columns in fonts]

    def plan(common: list[_Coded], table_bytes: int) -> tuple[int, list[_Coded]]:
        chosen = [a if a.stream_bytes < b.size else b for a, b in zip(common, own, strict=True)]
        return table_bytes + sum(
            min(a.stream_bytes, b.size) for a, b in zip(common, own, strict=True)
        ), chosen

    builtin = [_with_builtin_tables(columns, bits) for columns in fonts]
    plans = [(sum(coded.size for coded in own), own), plan(builtin, len(vqf.builtin_tables(bits)))]
    small = [
        columns for columns, coded in zip(fonts, own, strict=True) if coded.size < _MOST_FOR_COMMON_TABLES
    ]
    if len(small) > 1:
        tables = train_tables(Columns.joined(small))
        plans.append(plan([_with_tables(columns, tables) for columns in fonts], len(tables)))
    return min(plans, key=lambda each: each[0])[1]


def _columns_of(font: Font) -> Columns:
    check_font(font)
    return Columns.of((font.glyphs[each].bitmap.astype(np.uint8) for each in sorted(font.glyphs)), font.bits)


def _with_builtin_tables(columns: Columns, bits: int) -> _Coded:
    return _Coded(b"", write_streams(columns, vqf.builtin_tables(bits)))


def _with_tables(columns: Columns, tables: bytes) -> _Coded:
    return _Coded(tables, write_streams(columns, tables))


def _file_of(font: Font, coded: _Coded) -> bytes:
    characters = sorted(font.glyphs)
    glyphs = [font.glyphs[character] for character in characters]
    own_tables, streams = coded.tables, coded.streams
    lengths = np.array([len(stream) for stream in streams])
    # A decoder adds up the lengths in a group, which takes long beside the pixels of a small glyph.
    mean_pixels = sum(glyph.bitmap.size for glyph in glyphs) // len(glyphs)
    group_shift = 2 if mean_pixels < 150 else 3 if mean_pixels < 250 else 4
    starts = (np.cumsum(lengths) - lengths)[:: 1 << group_shift]

    rows, columns, kerning = _kerning_classes(font.kerning, characters)
    if max(kerning.shape) > vqf.MAX_KERNING_CLASSES:
        raise VqeError(f"the kerning has more than {vqf.MAX_KERNING_CLASSES:,} different rows or columns")
    kerning_values = kerning[kerning != 0]
    value_width = _width(np.maximum(kerning_values, ~kerning_values)) + 1 if kerning.size else 0

    metrics = np.array(
        [(each.advance, *np.shape(each.bitmap)[::-1], each.left, each.bottom) for each in glyphs]
    )
    min_left, min_bottom = metrics[:, 3:].min(axis=0).tolist()
    boxes = np.column_stack([metrics - (0, 0, 0, min_left, min_bottom), rows, columns])
    box_widths = [most.bit_length() for most in boxes.max(axis=0).tolist()]
    boxes, box_numbers = _shared_boxes(boxes, sum(box_widths))
    ranges, listed = _character_map(characters)

    header = vqf.FontHeader(
        tables_id=0 if own_tables else vqf.tables_id(vqf.builtin_tables(font.bits)),
        stream_bytes=int(lengths.sum()),
        kerning_count=len(kerning_values),
        glyph_count=len(glyphs),
        range_count=len(ranges),
        listed_count=len(listed),
        box_count=len(boxes),
        kerning_rows=kerning.shape[0],
        kerning_columns=kerning.shape[1],
        table_blocks=len(own_tables) // vqf.BLOCK_BYTES,
        max_width=int(metrics[:, 1].max()),
        max_height=int(metrics[:, 2].max()),
        min_left=min_left,
        min_bottom=min_bottom,
        **{name: getattr(font, name) for name in LINE_METRICS},
        bits=font.bits,
        subpixels=SUBPIXEL_LAYOUTS.index(font.subpixels),
        group_shift=group_shift,
        widths=vqf.Widths._make(
            [*box_widths, _width(box_numbers), value_width, _width(lengths), _width(starts)]
        ),
    )
    return vqf.pack(
        header,
        {
            "ranges": ranges,
            "listed": listed,
            "boxes": boxes,
            "box_numbers": box_numbers,
            "kerning_blocks": _kerning_blocks(kerning),
            "kerning_values": kerning_values,
            "lengths": lengths,
            "starts": starts,
            "tables": own_tables,
            "streams": b"".join(streams),
        },
    )


def _width(values: Numbers) -> int:
    return int(values.max()).bit_length()


def _shared_boxes(boxes: Numbers, box_bits: int) -> tuple[Numbers, Numbers]:
    """Return the boxes to store and each glyph's number among them, which is 0 where each has its own."""
    distinct, box_numbers = np.unique(boxes, axis=0, return_inverse=True)
    # Sharing slows every look-up, so it must save a third.
    if 3 * (len(distinct) * box_bits + len(boxes) * _width(box_numbers)) < 2 * len(boxes) * box_bits:
        return distinct, box_numbers
    return boxes, np.zeros(len(boxes), np.int64)


def _kerning_classes(kerning: Kerning, characters: list[int]) -> tuple[Numbers, Numbers, Numbers]:
    """Return each glyph's row and column, from 1 or else 0, and a table with no empty or equal ones."""
    table = np.pad(np.asarray(kerning.values, np.int64), ((1, 0), (1, 0)))
    classes = []
    for axis, places in enumerate([kerning.rows, kerning.columns]):
        used, glyph_classes = np.unique(
            [-1, *(places.get(each, -1) for each in characters)], return_inverse=True
        )
        table = table.take(used + 1, axis)
        classes.append(glyph_classes[1:])
    for axis in range(2):
        _, firsts, merged = np.unique(table, axis=axis, return_index=True, return_inverse=True)
        table = table.take(np.sort(firsts), axis)  # So the empty one stays first.
        classes[axis] = np.argsort(np.argsort(firsts))[merged.ravel()][classes[axis]]
    return classes[0], classes[1], table[1:, 1:]


def _kerning_blocks(kerning: Numbers) -> Numbers:
    has_value = np.pad(kerning.ravel() != 0, (0, -kerning.size % vqf.KERNING_BLOCK)).reshape(
        -1, vqf.KERNING_BLOCK
    )
    counts, masks = has_value.sum(axis=1), np.packbits(has_value, axis=1).view(">u4")
    return np.column_stack([np.cumsum(counts) - counts, masks])


def _character_map(characters: list[int]) -> tuple[list[tuple[int, int, int, int]], list[int]]:
    def are_consecutive(start: int, count: int) -> bool:
        return (
            start + count <= len(characters)
            and characters[start + count - 1] - characters[start] == count - 1
        )

    ranges: list[tuple[int, int, int, int]] = []
    listed: list[int] = []
    start = 0
    while start < len(characters):
        first, end = characters[start], start + 1
        is_long = are_consecutive(start, _LEAST_UNLISTED)
        while end < len(characters) and characters[end] - first < 256:
            if not are_consecutive(end - 1, 2) if is_long else are_consecutive(end, _LEAST_UNLISTED):
                break
            end += 1
        if are_consecutive(start, end - start):
            ranges.append((first, end - start - 1, start, vqf.UNLISTED))
        else:
            ranges.append((first, end - start - 1, start, len(listed)))
            listed += [character - first for character in characters[start:end]]
        start = end
    return ranges, listed

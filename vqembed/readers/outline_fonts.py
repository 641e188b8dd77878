"""TrueType and OpenType fonts, drawn by FreeType with the settings of LVGL's font converter."""

from __future__ import annotations

import io
import logging
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..bitstream.font_format import MAX_PIXELS, MAX_SIDE
from ..errors import VqeError
from .font import Font, Glyph, Kerning

_SIGNATURES = (b"\0\1\0\0\0", b"OTTO\0", b"true\0", b"ttcf\0", b"wOFF", b"wOF2")
_MAX_KERNING_VALUES = 1 << 24
_PAIR_ADJUSTMENT, _EXTENSION = 2, 9  # Types of look-up in GPOS.


def has_signature(start: bytes) -> bool:
    return start.startswith(_SIGNATURES)


def render(data: bytes, size: int, bits: int, characters: Collection[int], face: int = 0) -> Font:
    """Draw those of the characters that the font has. `size` is the em, in pixels."""
    import freetype

    if data.startswith(b"wOF2"):
        raise VqeError("WOFF2 is not read: convert it to TTF or OTF")
    try:
        outlines = freetype.Face(io.BytesIO(data), face)
        outlines.select_charmap(freetype.FT_ENCODING_UNICODE)
        outlines.set_pixel_sizes(0, size)
        indices = {each: index for each in sorted(characters) if (index := outlines.get_char_index(each))}
        glyphs, pixels = {}, 0
        for character, index in indices.items():
            glyphs[character] = _glyph(outlines, index, bits)
            if (pixels := pixels + glyphs[character].bitmap.size) > MAX_PIXELS:
                raise VqeError(
                    f"its glyphs have more than {MAX_PIXELS:,} pixels: choose fewer or smaller ones"
                )
        letter_heights = [
            len(_glyph(outlines, n, 8).bitmap) if n else 0 for n in map(outlines.get_char_index, b"Hx")
        ]
    except freetype.FT_Exception as error:
        cause = str(error).rpartition("(")[2].rstrip(")")
        raise VqeError(f"FreeType cannot draw it at {size} pixels: {cause}") from error
    scale = size / (outlines.units_per_EM or size)
    return replace(
        Font.around(glyphs, bits),
        # FreeType gives the middle of the underline.
        underline_position=round((outlines.underline_position + outlines.underline_thickness // 2) * scale),
        underline_thickness=round(outlines.underline_thickness * scale),
        kerning=_kerning(data, face, indices, 16 * scale),
        cap_height=letter_heights[0],
        x_height=letter_heights[1],
    )


def _glyph(outlines: Any, index: int, bits: int) -> Glyph:
    import freetype

    hinting = freetype.FT_LOAD_TARGET_MONO if bits == 1 else freetype.FT_LOAD_TARGET_LIGHT
    outlines.load_glyph(index, hinting | freetype.FT_LOAD_FORCE_AUTOHINT)
    slot = outlines.glyph
    if max(slot.metrics.width, slot.metrics.height) > MAX_SIDE << 6:
        raise VqeError(f"a glyph is more than {MAX_SIDE:,} pixels wide or high")
    slot.render(freetype.FT_RENDER_MODE_MONO if bits == 1 else freetype.FT_RENDER_MODE_LIGHT)
    drawn = slot.bitmap
    rows = np.frombuffer(bytes(drawn.buffer), np.uint8).reshape(drawn.rows, drawn.pitch)
    if drawn.pixel_mode == freetype.FT_PIXEL_MODE_MONO:
        rows = np.unpackbits(rows, axis=1) * np.uint8(255)
    elif drawn.pixel_mode != freetype.FT_PIXEL_MODE_GRAY:
        raise VqeError("its glyphs are pictures, and not outlines of one colour")
    # The linear advance has 16 bits after the point, and the hinted one has 6.
    advance = (slot.linearHoriAdvance + 0x800) >> 12 if outlines.is_scalable else slot.advance.x >> 2
    bitmap = (rows[:, : drawn.width] >> 8 - bits).astype(np.uint8)
    return Glyph(bitmap, advance, slot.bitmap_left, slot.bitmap_top - drawn.rows)


def _kerning(data: bytes, face: int, indices: dict[int, int], scale: float) -> Kerning:
    """FreeType reads only the old `kern` table, which most fonts lack, so fontTools reads the kerning."""
    from fontTools.ttLib import TTFont

    logging.getLogger("fontTools").setLevel(logging.CRITICAL)  # It comments on tables that are not used here.
    try:
        font = TTFont(io.BytesIO(data), fontNumber=face, lazy=True)
        order = font.getGlyphOrder()
        names = {character: order[index] for character, index in indices.items()}
        used = set(names.values())
        lookups = [[list(_blocks(each, used)) for each in lookup] for lookup in _pair_lookups(font)]
        lookups = lookups or [[list(_old_blocks(font, used))]]
    except Exception as error:  # fontTools raises all kinds.
        raise VqeError(f"its kerning is damaged: {error!r}") from error

    blocks = [block for lookup in lookups for subtable in lookup for block in subtable]
    rows, columns = (
        {name: place for place, name in enumerate(sorted({name for each in blocks for name in each[side]}))}
        for side in range(2)
    )
    if len(rows) * len(columns) > _MAX_KERNING_VALUES:
        raise VqeError(f"its kerning has more than {_MAX_KERNING_VALUES:,} pairs: choose fewer characters")
    total = np.zeros((len(rows), len(columns)), np.int32)
    for lookup in lookups:
        # Look-ups add up, but within one the first subtable that has a pair decides.
        values = np.zeros_like(total)
        for lefts, rights, block in (block for subtable in reversed(lookup) for block in subtable):
            values[np.ix_([rows[name] for name in lefts], [columns[name] for name in rights])] = block
        total += values
    return Kerning(
        {character: rows[name] for character, name in names.items() if name in rows},
        {character: columns[name] for character, name in names.items() if name in columns},
        np.floor(total * scale + 0.5).astype(np.int32),
    )


_Block = tuple[list[str], list[str], NDArray[np.int32]]  # Left glyphs, right glyphs, and each pair's value.


def _pair_lookups(font: Any) -> Iterator[list[Any]]:
    """Yield the subtables of each look-up of the `kern` feature."""
    table: Any = font["GPOS"].table if "GPOS" in font else None
    features = table.FeatureList.FeatureRecord if table and table.FeatureList else []
    numbers = {n for each in features if each.FeatureTag == "kern" for n in each.Feature.LookupListIndex}
    for number in sorted(numbers):
        lookup = table.LookupList.Lookup[number]
        subtables = [
            each.ExtSubTable if lookup.LookupType == _EXTENSION else each for each in lookup.SubTable
        ]
        yield [each for each in subtables if each.LookupType == _PAIR_ADJUSTMENT]


def _blocks(subtable: Any, used: set[str]) -> Iterator[_Block]:
    def advance(record: Any) -> int:
        return getattr(getattr(record, "Value1", None), "XAdvance", 0)

    if subtable.Format == 1:
        for left, pairs in zip(subtable.Coverage.glyphs, subtable.PairSet, strict=True):
            records = (
                [each for each in pairs.PairValueRecord if each.SecondGlyph in used] if left in used else []
            )
            if records:
                values = np.array([[advance(each) for each in records]], np.int32)
                yield [left], [each.SecondGlyph for each in records], values
        return
    lefts = [name for name in subtable.Coverage.glyphs if name in used]
    if not lefts:
        return
    table = np.array(
        [[advance(each) for each in row.Class2Record] for row in subtable.Class1Record], np.int32
    )
    classes = subtable.ClassDef2.classDefs
    # All other glyphs are of class 0, which seldom has values.
    rights = sorted(used if table[:, 0].any() else used & classes.keys())
    places = (
        [subtable.ClassDef1.classDefs.get(name, 0) for name in lefts],
        [classes.get(n, 0) for n in rights],
    )
    yield lefts, rights, table[np.ix_(*places)]


def _old_blocks(font: Any, used: set[str]) -> Iterator[_Block]:
    for subtable in font["kern"].kernTables if "kern" in font else []:
        for (left, right), value in getattr(subtable, "kernTable", {}).items():
            if left in used and right in used:
                yield [left], [right], np.array([[value]], np.int32)

"""LVGL's bitmap fonts, from the C that lv_font_conv writes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...errors import VqeError
from ..font import SUBPIXEL_LAYOUTS, Font, Glyph, Kerning
from .c_definitions import Definition, Structure, Tokens, elements
from .c_expressions import DefinedElsewhere
from .color_formats import Bytes, unpack_bits
from .source import Source

TYPE = "lv_font_t"
MAX_KERNING_VALUES = 1 << 24

Numbers = NDArray[np.int64]

_CODE_POINTS = 0x110000
_MAX_MAPS = 511  # cmap_num has nine bits.
_FORMAT0_FULL, _SPARSE_FULL, _FORMAT0_TINY, _SPARSE_TINY = range(4)
_PLAIN, _COMPRESSED, _NO_PREFILTER = range(3)
_ENUMERATIONS = {
    "LV_FONT_FMT_TXT_CMAP_": ("FORMAT0_FULL", "SPARSE_FULL", "FORMAT0_TINY", "SPARSE_TINY"),
    "LV_FONT_FMT_TXT_": ("PLAIN", "COMPRESSED", "COMPRESSED_NO_PREFILTER"),
    "LV_FONT_SUBPX_": ("NONE", "HOR", "VER", "BOTH"),
    "LV_FONT_KERNING_": ("NORMAL", "NONE"),
    "": ("false", "true"),
}
_CONSTANTS = {
    prefix + name: value for prefix, names in _ENUMERATIONS.items() for value, name in enumerate(names)
}
_FUNCTIONS = {
    "get_glyph_dsc": "lv_font_get_glyph_dsc_fmt_txt",
    "get_glyph_bitmap": "lv_font_get_bitmap_fmt_txt",
}

# The members of LVGL's structures, in their order. Those of lv_font_t have moved from version to version.
_FONT_DATA = (
    *("glyph_bitmap", "glyph_dsc", "cmaps", "kern_dsc", "kern_scale"),
    *("cmap_num", "bpp", "kern_classes", "bitmap_format"),
)
_GLYPH = ("bitmap_index", "adv_w", "box_w", "box_h", "ofs_x", "ofs_y")
_MAP = (
    *("range_start", "range_length", "glyph_id_start"),
    *("unicode_list", "glyph_id_ofs_list", "list_length", "type"),
)
_KERN_PAIRS = ("glyph_ids", "values", "pair_cnt", "glyph_ids_size")
_KERN_CLASSES = (
    *("class_pair_values", "left_class_mapping", "right_class_mapping"),
    *("left_class_cnt", "right_class_cnt"),
)
# The least and greatest values of _GLYPH, without and with LV_FONT_FMT_TXT_LARGE.
_SMALL_GLYPH = (0, 0, 0, 0, -128, -128), (0xFFFFF, 0xFFF, 255, 255, 127, 127)
_LARGE_GLYPH = (0, 0, 0, 0, -32768, -32768), (0xFFFFFFFF, 0xFFFFFFFF, 65535, 65535, 32767, 32767)
_STRUCTURE_BYTES = {"font": 36 + 24, "map": 20, "kerning": 16}  # On a 32-bit target.

_REPEAT_FLAGS, _COUNTER_BITS = 11, 6


@dataclass(frozen=True)
class LvglFont:
    symbol: str
    font: Font
    fallback: str | None  # The symbol of the font in which missing characters are sought.
    glyph_bytes: int  # In flash: the bitmaps and the glyphs' descriptors.
    other_bytes: int  # The character maps, the kerning and the structures.
    is_static: bool
    is_const: bool
    user_data: str | None  # The C expression, unless it is NULL.


def from_descriptor(definition: Definition, source: Source) -> LvglFont:
    return _Reader(source).read(definition)


class _Reader:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._bytes = _STRUCTURE_BYTES["font"]

    def read(self, definition: Definition) -> LvglFont:
        if definition.initializer[1] != ".":
            raise DefinedElsewhere("its members are not named")
        public = Structure(definition.initializer, (), _CONSTANTS)
        if any(public.target(member) != function for member, function in _FUNCTIONS.items()):
            raise DefinedElsewhere("it is drawn by functions of its own")
        data = self._structure(public, "dsc", _FONT_DATA)
        if cache := data.target("cache"):
            self._source.used.add(cache)
        bits, packing, subpixels = data.number("bpp"), data.number("bitmap_format"), public.number("subpx")
        if packing not in (_PLAIN, _COMPRESSED, _NO_PREFILTER):
            raise VqeError(f"its bitmap_format {packing} is not known")
        if bits not in (1, 2, 4, 8) and (bits != 3 or packing == _PLAIN):
            raise VqeError(f"its bpp is {bits}, and must be 1, 2, 4 or 8, or 3 with compression")
        if not 0 <= subpixels < len(SUBPIXEL_LAYOUTS):
            raise VqeError(f"its subpx {subpixels} is not known")

        bitmaps = self._source.part(data.target("glyph_bitmap"), "glyph_bitmap").to_bytes()
        boxes = self._boxes(data)
        glyph_ids = self._glyph_ids(data, len(boxes))
        glyphs = {}
        for glyph_id in sorted(set(glyph_ids.values())):
            start, advance, width, height, left, bottom = boxes[glyph_id].tolist()
            if packing == _PLAIN:
                bitmap = _plain(bitmaps, start, width, height, bits, data.number("stride"))
            else:
                bitmap = _compressed(bitmaps, start, width, height, bits, packing == _COMPRESSED)
            if bitmap is None:
                raise VqeError(f"glyph {glyph_id} reaches past the {len(bitmaps):,} bytes of its bitmaps")
            glyphs[glyph_id] = Glyph(bitmap, advance, left, bottom)
        kerning = self._kerning(data, glyph_ids) if data.target("kern_dsc") else Kerning()

        font = Font(
            glyphs={character: glyphs[glyph_id] for character, glyph_id in glyph_ids.items()},
            bits=bits,
            line_height=public.number("line_height"),
            baseline=public.number("base_line"),
            underline_position=public.number("underline_position"),
            underline_thickness=public.number("underline_thickness"),
            kerning=Kerning() if public.number("kerning") else kerning,
            subpixels=SUBPIXEL_LAYOUTS[subpixels],
            cap_height=public.number("cap_height"),
            x_height=public.number("x_height"),
        )
        return LvglFont(
            symbol=definition.name,
            font=font,
            fallback=public.target("fallback"),
            glyph_bytes=len(bitmaps) + len(boxes) * (8 if _are_within(boxes, _SMALL_GLYPH) else 16),
            other_bytes=self._bytes,
            is_static=definition.is_static,
            is_const=definition.is_const,
            user_data=" ".join(public.members["user_data"]) if public.target("user_data") else None,
        )

    def _initializer(self, owner: Structure, member: str) -> Tokens:
        return self._source.part(owner.target(member), member).initializer

    def _structure(self, owner: Structure, member: str, layout: tuple[str, ...]) -> Structure:
        return Structure(self._initializer(owner, member), layout, _CONSTANTS)

    def _structures(self, owner: Structure, member: str, layout: tuple[str, ...]) -> list[Structure]:
        return [Structure(each, layout, _CONSTANTS) for each in elements(self._initializer(owner, member))]

    def _numbers(self, owner: Structure, member: str, count: int) -> Numbers:
        """Return the first values of an array, and count its bytes."""
        array = self._source.part(owner.target(member), member)
        if not 0 <= count <= len(array.numbers):
            raise VqeError(f"{array.name} has {len(array.numbers):,} values, but {count:,} are needed")
        self._bytes += len(array.numbers) * (array.element_bytes or 1)
        return array.numbers[:count]

    def _boxes(self, data: Structure) -> Numbers:
        """Return the members of each glyph's descriptor."""
        rows = [list(map(each.number, _GLYPH)) for each in self._structures(data, "glyph_dsc", _GLYPH)]
        boxes = np.array(rows, np.int64).reshape(-1, len(_GLYPH))
        if not _are_within(boxes, _LARGE_GLYPH):
            raise VqeError("a glyph's descriptor has a value that does not fit its type")
        self._source.count_pixels(int((boxes[:, 2] * boxes[:, 3]).sum()))
        return boxes

    def _glyph_ids(self, data: Structure, glyph_count: int) -> dict[int, int]:
        """Return each character's glyph. The first map whose range holds a character decides."""
        maps, count = self._structures(data, "cmaps", _MAP), data.number("cmap_num")
        if not 0 <= count <= min(len(maps), _MAX_MAPS):
            raise VqeError(f"its cmap_num is {count}, but it has {len(maps)} character maps")
        self._bytes += len(maps) * _STRUCTURE_BYTES["map"]
        glyph_ids = np.zeros(_CODE_POINTS + 0x10000, np.int64)
        for each in reversed(maps[:count]):
            start, length, first_id, listed, kind = map(each.number, (*_MAP[:3], "list_length", "type"))
            if not (0 <= start < _CODE_POINTS and 0 <= length <= 0xFFFF and 0 <= first_id <= 0xFFFF):
                raise VqeError(f"its character map from {start:#x} has a value that is out of range")
            in_range = glyph_ids[start : start + length]
            if kind == _FORMAT0_TINY:
                in_range[:] = first_id + np.arange(length)
            elif kind == _FORMAT0_FULL:
                offsets = self._numbers(each, "glyph_id_ofs_list", length)
                is_present = (offsets != 0) | (np.arange(length) == 0)
                in_range[is_present] = first_id + offsets[is_present]
            elif kind in (_SPARSE_TINY, _SPARSE_FULL):
                places = self._numbers(each, "unicode_list", listed)
                is_full = kind == _SPARSE_FULL
                offsets = self._numbers(each, "glyph_id_ofs_list", listed) if is_full else np.arange(listed)
                is_present = (places >= 0) & (places < length)
                in_range[:] = 0
                in_range[places[is_present]] = first_id + offsets[is_present]
            else:
                raise VqeError(f"the type {kind} of its character map from {start:#x} is not known")
        characters = 1 + np.flatnonzero(glyph_ids[1:_CODE_POINTS])
        used = glyph_ids[characters]
        if len(wrong := characters[(used < 0) | (used >= glyph_count)]):
            raise VqeError(f"U+{wrong[0]:04X} has glyph {glyph_ids[wrong[0]]}, but there are {glyph_count}")
        return dict(zip(characters.tolist(), used.tolist(), strict=True))

    def _kerning(self, data: Structure, glyph_ids: dict[int, int]) -> Kerning:
        self._bytes += _STRUCTURE_BYTES["kerning"]
        glyph_count = max(glyph_ids.values(), default=0) + 1
        if data.number("kern_classes"):
            table = self._structure(data, "kern_dsc", _KERN_CLASSES)
            classes = [self._numbers(table, member, glyph_count) for member in _KERN_CLASSES[1:3]]
            shape = [table.number(member) for member in _KERN_CLASSES[3:]]
            if not all(
                0 <= each.min() <= each.max() <= n < 256 for each, n in zip(classes, shape, strict=True)
            ):
                raise VqeError("a glyph's kerning class is not in the table")
            values = self._numbers(table, "class_pair_values", shape[0] * shape[1]).reshape(shape)
        else:
            table = self._structure(data, "kern_dsc", _KERN_PAIRS)
            count = table.number("pair_cnt")
            pairs = self._numbers(table, "glyph_ids", 2 * count).reshape(-1, 2)
            classes, values = _as_classes(pairs, self._numbers(table, "values", count), glyph_count)
        rows, columns = (
            {character: int(side[glyph]) - 1 for character, glyph in glyph_ids.items() if side[glyph]}
            for side in classes
        )
        scaled = values.astype(np.int8).astype(np.int32) * (data.number("kern_scale") & 0xFFFF) >> 4
        return Kerning(rows, columns, scaled)


def _are_within(boxes: Numbers, limits: tuple[tuple[int, ...], tuple[int, ...]]) -> bool:
    return bool(((boxes >= limits[0]) & (boxes <= limits[1])).all())


def _as_classes(pairs: Numbers, values: Numbers, glyph_count: int) -> tuple[list[Numbers], Numbers]:
    """Give each glyph that stands on a side of some pair a class of its own, from 1."""
    is_used = ((pairs >= 0) & (pairs < glyph_count)).all(axis=1)
    lefts, rights = pairs[is_used].T
    classes = [np.zeros(glyph_count, np.int64) for _ in range(2)]
    for side, glyphs in zip(classes, map(np.unique, (lefts, rights)), strict=True):
        side[glyphs] = 1 + np.arange(len(glyphs))
    shape = classes[0].max(), classes[1].max()
    if shape[0] * shape[1] > MAX_KERNING_VALUES:
        raise VqeError(f"its kerning has more values than the limit of {MAX_KERNING_VALUES:,}")
    table = np.zeros(shape, np.int64)
    table[classes[0][lefts] - 1, classes[1][rights] - 1] = values[is_used]
    return classes, table


def _plain(bitmaps: bytes, start: int, width: int, height: int, bits: int, alignment: int) -> Bytes | None:
    """Rows follow each other without a gap, unless each is aligned to some bytes."""
    row_bits = width * bits
    row_bits += -row_bits % (8 * (alignment & 0xFF) or 1)
    count = -(-row_bits * height // 8)
    packed = np.frombuffer(bitmaps[start : start + count], np.uint8)
    if len(packed) < count:
        return None
    pixels = unpack_bits(packed, bits)[: row_bits * height // bits]
    return np.ascontiguousarray(pixels.reshape(height, row_bits // bits)[:, :width])


def _compressed(
    bitmaps: bytes, start: int, width: int, height: int, bits: int, is_filtered: bool
) -> Bytes | None:
    """Undo LVGL's run-length code. If the glyph is filtered, each row is XORed with the one above.

    After two equal values, each 1 bit repeats the value, and a 0 bit ends the run. Eleven 1 bits stand for
    ten repeats and as many more as a counter says. The value after a run cannot begin another.
    """
    count = width * height
    packed = bitmaps[start : start + count * (bits + 1) // 8 + 4]
    # The converter may end a glyph where its last run has enough pixels, so the stream is padded.
    stream = f"{int.from_bytes(packed, 'big'):0{8 * len(packed)}b}" + "0" * 32
    end = 8 * len(packed)
    pixels = bytearray()
    place, previous = 0, None
    while len(pixels) < count:
        if place + bits > end:
            return None
        value = int(stream[place : place + bits], 2)
        place += bits
        pixels.append(value)
        if value != previous:
            previous = value
            continue
        zero = stream.find("0", place, place + _REPEAT_FLAGS)
        if zero >= 0:
            repeats, place = zero - place, zero + 1
        else:
            place += _REPEAT_FLAGS + _COUNTER_BITS
            repeats = _REPEAT_FLAGS - 1 + int(stream[place - _COUNTER_BITS : place], 2)
        pixels += pixels[-1:] * repeats
        previous = None
    rows = np.frombuffer(pixels, np.uint8)[:count].reshape(height, width)
    return np.bitwise_xor.accumulate(rows) if is_filtered else rows

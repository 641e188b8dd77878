"""Fonts as C, with the decoder that they need and the flash that all of it takes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..bitstream import font_format as vqf
from . import sources
from .ctext import byte_array, initializer
from .generate import BANNER, guarded

# What a Cortex-M4 program links at -Os, to draw fonts and to open files.
_DECODER_BYTES, _OPEN_BYTES = 1470, 1140
_LVGL_BYTES, _LVGL_LOAD_BYTES = 150, 550
_FONT_STRUCT_BYTES, _LVGL_STRUCT_BYTES = 100, 40
_ID_BYTES = 4
_SHORTS = (
    *("glyph_count", "range_count", "listed_count", "box_count", "kerning_rows", "kerning_columns"),
    *("table_blocks", "min_left", "min_bottom", "max_width", "max_height", "line_height", "baseline"),
    *("cap_height", "x_height", "underline_position", "underline_thickness"),
)


@dataclass(frozen=True)
class ExportedFont:
    """A `vqe_font`, or for LVGL an `lv_font_t`, under this symbol."""

    symbol: str
    data: bytes  # A .vqf file.
    # The rest is for LVGL.
    fallback: str | None = None  # The symbol of a font, here or elsewhere in the program.
    is_const: bool = True
    is_fallback_const: bool = True  # Of a fallback that is elsewhere.
    user_data: str | None = None  # A C expression.


def decoder_files(*, lvgl: bool) -> dict[str, str]:
    """Return the font decoder's files by name. They also need vqe.h and the two headers that it includes."""
    files = {"vqe_font.h": sources.public_header("vqe_font.h"), "vqe_font.c": sources.scheme_source("fonts")}
    if lvgl:
        files["vqe_lvgl_version.h"] = sources.port_file("lvgl", "vqe_lvgl_version.h")
        files["vqe_lvgl_font.h"] = sources.port_file("lvgl_font", "vqe_lvgl_font.h")
        files["vqe_lvgl_font.c"] = sources.port_source("lvgl_font")
    return files


def font_files(
    prefix: str,
    fonts: Sequence[ExportedFont],
    *,
    lvgl: bool,
    loaded_tables: Iterable[bytes] | None = None,
    section: str | None = None,
) -> dict[str, str]:
    """Return PREFIX_fonts.h and PREFIX_fonts.c by name.

    With `loaded_tables`, from `builtin_tables_of`, they define PREFIX_font_tables for opening files.
    """
    loaded = None if loaded_tables is None else list(loaded_tables)
    return {
        f"{prefix}_fonts.h": _header(prefix, fonts, lvgl, loaded is not None, section),
        f"{prefix}_fonts.c": _source(prefix, fonts, lvgl, loaded),
    }


def builtin_tables_of(files: Iterable[bytes] | None) -> list[bytes]:
    """Return the built-in tables that these `.vqf` files need, or for None those that any file can."""
    if files is None:
        return [vqf.builtin_tables(bits) for bits in vqf.DEPTHS]
    return [
        vqf.find_tables(each) for each in sorted({vqf.read_header(data).tables_id for data in files} - {0})
    ]


def font_bytes(data: bytes, *, lvgl: bool) -> int:
    """Return the flash of an exported font, without its coding tables."""
    return len(_split(data)[0]) + _FONT_STRUCT_BYTES + _LVGL_STRUCT_BYTES * lvgl


def shared_bytes(files: Sequence[bytes], *, lvgl: bool, loaded_tables: Iterable[bytes] | None = None) -> int:
    """Return about what an export of these fonts takes beside their `font_bytes`: code and coding tables."""
    if not files and loaded_tables is None:
        return 0
    code = _DECODER_BYTES + _LVGL_BYTES * lvgl
    if loaded_tables is not None:
        code += _OPEN_BYTES + _LVGL_LOAD_BYTES * lvgl
    return code + sum(_ID_BYTES + len(tables) for tables in _all_tables(files, loaded_tables))


def rows_bytes(files: Iterable[bytes]) -> int:
    """Return the bytes of the largest packed glyph. LVGL 8 keeps a static buffer of that size."""
    sizes = [0]
    for file in map(vqf.unpack, files):
        widths, heights = file.boxes[:, 1], file.boxes[:, 2]
        sizes.append(int(np.max(-(-widths * vqf.stored_bits(file.header.bits) // 8) * heights)))
    return max(sizes)


def _split(data: bytes) -> tuple[bytes, bytes]:
    """Return a file without its header and its tables, and its tables. The CRC stays, as padding."""
    header = vqf.read_header(data)
    sizes = header.sizes()
    end = vqf.HEADER_SIZE + sum(sizes.values()) - sizes["streams"]
    start = end - sizes["tables"]
    return data[vqf.HEADER_SIZE : start] + data[end:], data[start:end] or vqf.find_tables(header.tables_id)


def _all_tables(files: Iterable[bytes], loaded: Iterable[bytes] | None) -> list[bytes]:
    return list(dict.fromkeys([*(_split(data)[1] for data in files), *(loaded or ())]))


def _declaration(font: ExportedFont, lvgl: bool) -> str:
    return f"{'const ' * font.is_const}lv_font_t {font.symbol}" if lvgl else f"const vqe_font {font.symbol}"


def _header(prefix: str, fonts: Sequence[ExportedFont], lvgl: bool, loads: bool, section: str | None) -> str:
    placement = f' __attribute__((section("{section}")))' if section else ""
    parts = ["\n".join(f"extern {_declaration(font, lvgl)};" for font in fonts)] if fonts else []
    if fonts and not lvgl:
        largest = max(int(np.max(np.prod(vqf.unpack(font.data).boxes[:, 1:3], axis=1))) for font in fonts)
        parts.append(
            "/* Bytes that suffice for the coverage of any glyph of these fonts. */\n"
            f"#define {prefix.upper()}_GLYPH_SIZE {max(largest, 1)}"
        )
    if loads:
        parts.append(
            f"/* Pass it to open a .vqf file. */\nextern const uint8_t *const {prefix}_font_tables[];"
        )
    return guarded(
        f"{prefix}_fonts",
        '#include "vqe_lvgl_font.h"' if lvgl else '#include "vqe_font.h"',
        "/* Define these when compiling to place the fonts or the tables, for example in a section. */\n"
        f"#ifndef VQE_FONT_ATTRIBUTE\n#define VQE_FONT_ATTRIBUTE{placement}\n#endif\n"
        "#ifndef VQE_TABLE_ATTRIBUTE\n#define VQE_TABLE_ATTRIBUTE\n#endif",
        '#ifdef __cplusplus\nextern "C" {\n#endif',
        *parts,
        "#ifdef __cplusplus\n}\n#endif",
    )


def _source(prefix: str, fonts: Sequence[ExportedFont], lvgl: bool, loaded: list[bytes] | None) -> str:
    files = [font.data for font in fonts]
    parts = [f'#include "{prefix}_fonts.h"']
    names = {}
    for place, tables in enumerate(_all_tables(files, loaded)):
        names[tables] = f"vqe_{prefix}_coding_{place}"
        with_id = vqf.tables_id(tables).to_bytes(_ID_BYTES, "big") + tables
        parts.append(byte_array(f"VQE_TABLE_ATTRIBUTE static const uint8_t {names[tables]}", with_id))
    if loaded is not None:
        listed = initializer([*(names[tables] for tables in loaded), "NULL"])
        parts.append(f"const uint8_t *const {prefix}_font_tables[] = {listed};")

    rows = f"vqe_{prefix}_rows"
    if lvgl and fonts:
        parts.append(
            f"#if LVGL_VERSION_MAJOR < 9\nstatic uint8_t {rows}[{max(rows_bytes(files), 1)}];\n#endif"
        )
        symbols = {font.symbol for font in fonts}
        elsewhere = {font.fallback: font.is_fallback_const for font in fonts if font.fallback}
        parts += [
            f"extern {'const ' * is_const}lv_font_t {symbol};"
            for symbol, is_const in elsewhere.items()
            if symbol not in symbols
        ]
    arrays: dict[bytes, str] = {}
    for font in fonts:
        header, (body, tables) = vqf.read_header(font.data), _split(font.data)
        if body not in arrays:
            arrays[body] = f"vqe_data_{font.symbol}"
            parts.append(byte_array(f"VQE_FONT_ATTRIBUTE static const uint8_t {arrays[body]}", body))
        members = _members(header, body, arrays[body], f"{names[tables]} + {_ID_BYTES}")
        parts.append(
            _lvgl_font(font, header, members, rows) if lvgl else f"{_declaration(font, lvgl)} = {members};"
        )
    return BANNER + "\n\n".join(parts) + "\n"


def _members(header: vqf.FontHeader, body: bytes, array: str, tables: str) -> str:
    """Return the initializer of a `vqe_font`, as vqe_font_open would fill it."""
    sections, place = [], 0
    for name, size in header.sizes().items():
        sections.append(tables if name == "tables" else f"{array} + {place}")
        place += 0 if name == "tables" else size
    widths, box_bits = ", ".join(map(str, header.widths)), sum(header.widths[: vqf.BOX_FIELDS])
    shorts = ", ".join(str(getattr(header, name)) for name in _SHORTS)
    # The body starts with the first range of characters.
    consecutive = body[3] + 1 if int.from_bytes(body[6:8], "big") == vqf.UNLISTED else 0
    shorts += f", {consecutive}, {int.from_bytes(body[:3], 'big')}, {header.kerning_count}"
    return (
        f"{{\n    {header.bits}, {header.subpixels}, {header.group_shift}, {{{widths}}}, {box_bits},\n"
        f"    {shorts},\n    " + initializer(sections).replace("\n", "\n    ") + "\n}"
    )


def _lvgl_font(font: ExportedFont, header: vqf.FontHeader, members: str, rows: str) -> str:
    own = f"vqe_own_{font.symbol}"
    underline = (
        min(max(each, -128), 127) for each in (header.underline_position, header.underline_thickness)
    )
    lines = [
        f"static const vqe_lvgl_font {own} = {{{members},",
        f"#if LVGL_VERSION_MAJOR < 9\n    {rows}\n#endif\n}};\n",
        f"{_declaration(font, lvgl=True)} = {{",
        "    .get_glyph_dsc = vqe_lvgl_font_glyph,",
        "    .get_glyph_bitmap = vqe_lvgl_font_bitmap,",
        f"    .line_height = {header.line_height},",
        f"    .base_line = {header.baseline},",
        "#if VQE_LVGL_VERSION >= 906",
        f"    .cap_height = {header.cap_height},",
        f"    .x_height = {header.x_height},",
        "#endif",
        f"    .subpx = {header.subpixels},",
        "    .underline_position = {},\n    .underline_thickness = {},".format(*underline),
        f"    .dsc = &{own},",
    ]
    if font.fallback:
        lines.append(f"    .fallback = &{font.fallback},")
    if font.user_data:
        lines.append(
            f"#if LVGL_VERSION_MAJOR >= 9 || LV_USE_USER_DATA\n    .user_data = {font.user_data},\n#endif"
        )
    return "\n".join([*lines, "};"])

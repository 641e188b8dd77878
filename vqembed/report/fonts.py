"""A font's section of the page: its text, and its bytes beside LVGL's."""

from __future__ import annotations

import io
from html import escape

from PIL import Image

from ..fonts import decode_font, font_info
from ..fonts.specimen import specimen
from .markup import figure, table

_LINES, _CHARACTERS_A_LINE = 4, 32


def section(name: str, data: bytes) -> str:
    font, facts = decode_font(data), font_info(data)
    inked = [
        chr(each) for each, glyph in font.glyphs.items() if glyph.bitmap.size and chr(each).splitlines()[0]
    ]
    shown = "".join(inked[:: max(1, len(inked) // (_LINES * _CHARACTERS_A_LINE))])
    lines = [shown[start:][:_CHARACTERS_A_LINE] for start in range(0, len(shown), _CHARACTERS_A_LINE)]
    picture, png = Image.fromarray(specimen(font, "\n".join(lines[:_LINES]))), io.BytesIO()
    picture.save(png, "PNG")

    sizes = (
        ("LVGL, uncompressed", facts.raw_glyph_bytes, facts.raw_bytes),
        ("vqembed", facts.glyph_bytes, facts.file_bytes - facts.table_bytes),
    )
    rows = [
        f"<tr><th>{kind}</th><td>{glyphs:,}</td><td>{total - glyphs:,}</td><td>{total:,}</td>"
        f"<td>{total / facts.raw_bytes:.0%}</td></tr>"
        for kind, glyphs, total in sizes
    ]
    table_bytes = facts.table_bytes or facts.builtin_table_bytes
    note = (
        f'<p class="note">Its coding tables take {table_bytes:,} bytes more. '
        "Fonts with the same tables share them.</p>"
    )
    return "\n".join(
        [
            f"<section><h2>{escape(name)} <small>{facts.glyphs:,} glyphs, {facts.bits}-bit</small></h2>",
            figure(picture.size, png.getvalue(), "Decoded", "Every pixel is as in the source."),
            table(
                "<tr><th>bytes</th><th>glyphs</th><th>map and kerning</th><th>all</th><th>share</th></tr>",
                rows,
            ),
            f"{note}</section>",
        ]
    )

"""Builds lvgl_fonts/text_screen.c with some fonts and an LVGL, as lvgl_screen.py finds it, and runs it."""

import re
import subprocess
from pathlib import Path

import numpy as np

from support import lvgl_screen
from vqembed.firmware import boards, fonts, sources

SOURCES = Path(__file__).parents[1] / "firmware/lvgl_fonts"


class TextScreen:
    """`symbols` are the fonts that `run` knows by their places: exported ones, or those of `others`."""

    def __init__(self, folder, major, exported, symbols, others=(), flags=()):
        self.folder = folder
        declarations = "".join(f"extern const lv_font_t {symbol};\n" for symbol in symbols)
        texts = {
            **{name: sources.public_header(name) for name in sources.PUBLIC_HEADERS},
            **fonts.decoder_files(lvgl=True),
            **fonts.font_files("pictures", exported, lvgl=True, loaded_tables=fonts.builtin_tables_of(None)),
            "subjects.c": f'#include "vqe_lvgl_font.h"\n{declarations}'
            f"const lv_font_t *const subjects[] = {{{', '.join(f'&{symbol}' for symbol in symbols)}}};\n",
        }
        for name, text in texts.items():
            (folder / name).write_text(text)
        own = [name for name in texts if name.endswith(".c")]
        declared = [] if lvgl_screen.own_build(major) else [f"-I{SOURCES / 'declarations'}"]
        lvgl = [each for each in lvgl_screen.lvgl_arguments(major, folder) if "--wrap" not in str(each)]
        command = [
            "gcc",
            "-std=c99",
            "-I.",
            *declared,
            *flags,
            SOURCES / "text_screen.c",
            *own,
            *others,
            *lvgl,
        ]
        boards.call([*command, "-o", "text_screen"], folder)

    def run(self, text, subjects, size=(320, 240), under=()):
        """Return each subject's status, and all that was drawn."""
        (self.folder / "text.txt").write_text(text, "utf-8")
        command = [*under, "./text_screen", *map(str, [*size, *subjects])]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, timeout=300)
        assert done.returncode == 0, done.stdout[-2000:] + done.stderr
        statuses = list(map(int, re.findall(r"^status (\S+)", done.stdout, re.MULTILINE)))
        return statuses, (self.folder / "frames.bin").read_bytes()


def packed(glyph, bits):
    """Return a bitmap as LVGL stores it, with no padding between the rows."""
    return np.packbits(np.unpackbits(glyph.bitmap.reshape(-1, 1), axis=1)[:, 8 - bits :]).tobytes()


def compressed(glyph, bits):
    """LVGL has 3 bits only compressed. Two equal values begin a run, which a 0 bit ends at once."""
    text, previous, is_run = "", None, False
    for value in glyph.bitmap.ravel().tolist():
        text += "0" * is_run + f"{value:0{bits}b}"
        is_run, previous = value == previous and not is_run, value
    return np.packbits(np.array(list(text + "0" * 8)) == "1").tobytes()


def lvgl_source(font, symbol, fallback=None):
    """Return C for a font in LVGL's own format."""
    ids = {character: place + 1 for place, character in enumerate(sorted(font.glyphs))}
    bitmaps, boxes = b"", ["{0}"]
    for glyph in map(font.glyphs.get, ids):
        height, width = glyph.bitmap.shape
        boxes.append(f"{{{len(bitmaps)}, {glyph.advance}, {width}, {height}, {glyph.left}, {glyph.bottom}}}")
        bitmaps += (compressed if font.bits == 3 else packed)(glyph, font.bits)
    pairs = sorted(((ids[left], ids[right]), value) for (left, right), value in font.kerning.pairs().items())
    return f"""#include "lvgl.h"
static const uint8_t bitmaps[] = {{{", ".join(map(str, bitmaps))}, 0}};
static const lv_font_fmt_txt_glyph_dsc_t boxes[] = {{{", ".join(boxes)}}};
static const uint16_t characters[] = {{{", ".join(map(str, ids))}}};
static const lv_font_fmt_txt_cmap_t maps[] = {{
    {{0, 0xFFFF, 1, characters, NULL, {len(ids)}, LV_FONT_FMT_TXT_CMAP_SPARSE_TINY}}
}};
static const uint8_t pairs[] = {{{"".join(f"{left}, {right}, " for (left, right), _ in pairs)}0}};
static const int8_t values[] = {{{"".join(f"{value}, " for _, value in pairs)}0}};
static const lv_font_fmt_txt_kern_pair_t kerning = {{pairs, values, {len(pairs)}, 0}};
#if LVGL_VERSION_MAJOR == 8
static lv_font_fmt_txt_glyph_cache_t cache;
#endif
static const lv_font_fmt_txt_dsc_t data = {{
    .glyph_bitmap = bitmaps, .glyph_dsc = boxes, .cmaps = maps, .kern_dsc = &kerning, .kern_scale = 16,
    .cmap_num = 1, .bpp = {font.bits}, .bitmap_format = {2 * (font.bits == 3)},
#if LVGL_VERSION_MAJOR == 8
    .cache = &cache,
#endif
}};
{f"extern const lv_font_t {fallback};" if fallback else ""}
const lv_font_t {symbol} = {{
    .get_glyph_dsc = lv_font_get_glyph_dsc_fmt_txt, .get_glyph_bitmap = lv_font_get_bitmap_fmt_txt,
    .line_height = {font.line_height}, .base_line = {font.baseline},
    .underline_position = {font.underline_position}, .underline_thickness = {font.underline_thickness},
    .dsc = &data, .fallback = {f"&{fallback}" if fallback else "NULL"},
}};
"""

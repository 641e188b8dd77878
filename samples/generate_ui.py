"""Writes generated_ui/: a few pictures and a font as the C that an LVGL 9 product has."""

import io
from pathlib import Path

import numpy as np
from PIL import ImageFont

import vqembed

SAMPLES = Path(__file__).parent
FOLDER = SAMPLES / "generated_ui"
TOP = '/* Written by samples/generate_ui.py. */\n#include "lvgl.h"\n\n'


def array(name: str, data: bytes) -> str:
    rows = (",".join(f"0x{value:02x}" for value in data[at : at + 32]) for at in range(0, len(data), 32))
    return f"static const uint8_t {name}[] = {{\n" + ",\n".join(rows) + "\n};\n\n"


def write_picture(name: str, pixels: np.ndarray, color_format: str) -> None:
    (height, width), data = pixels.shape[:2], vqembed.to_panel(pixels, color_format.lower())
    stride = width if color_format == "A8" else 2 * width
    (FOLDER / f"images/ui_img_{name}.c").write_text(
        f"{TOP}{array(f'ui_img_{name}_data', data)}const lv_image_dsc_t ui_img_{name} = {{\n"
        f"    .header.magic = LV_IMAGE_HEADER_MAGIC,\n    .header.cf = LV_COLOR_FORMAT_{color_format},\n"
        f"    .header.w = {width},\n    .header.h = {height},\n    .header.stride = {stride},\n"
        f"    .data_size = sizeof(ui_img_{name}_data),\n    .data = ui_img_{name}_data,\n}};\n"
    )


def write_font(name: str, size: int) -> None:
    outlines: io.BytesIO = ImageFont.load_default(size).path
    font = vqembed.decode_font(vqembed.encode_font(outlines.getvalue(), size=size, kerning=False))
    bitmaps, descriptors = b"", ["{0, 0, 0, 0, 0, 0}"]
    for _, glyph in sorted(font.glyphs.items()):
        height, width = glyph.bitmap.shape
        descriptors.append(
            f"{{{len(bitmaps)}, {glyph.advance}, {width}, {height}, {glyph.left}, {glyph.bottom}}}"
        )
        bitmaps += np.packbits(np.unpackbits(glyph.bitmap.reshape(-1, 1), axis=1)[:, 4:]).tobytes()
    glyphs = ",\n    ".join(descriptors)
    (FOLDER / f"fonts/ui_font_{name}.c").write_text(
        f"{TOP}{array('bitmaps', bitmaps)}"
        f"static const lv_font_fmt_txt_glyph_dsc_t glyphs[] = {{\n    {glyphs}\n}};\n\n"
        "static const lv_font_fmt_txt_cmap_t maps[] = {\n"
        f"    {{.range_start = 32, .range_length = {len(font.glyphs)}, .glyph_id_start = 1,"
        " .type = LV_FONT_FMT_TXT_CMAP_FORMAT0_TINY},\n};\n\n"
        "static const lv_font_fmt_txt_dsc_t font = {\n"
        "    .glyph_bitmap = bitmaps, .glyph_dsc = glyphs, .cmaps = maps, .cmap_num = 1, .bpp = 4,\n};\n\n"
        f"const lv_font_t ui_font_{name} = {{\n    .get_glyph_dsc = lv_font_get_glyph_dsc_fmt_txt,\n"
        f"    .get_glyph_bitmap = lv_font_get_bitmap_fmt_txt,\n    .line_height = {font.line_height},\n"
        f"    .base_line = {font.baseline},\n    .dsc = &font,\n}};\n"
    )


def main() -> None:
    for part in ("images", "fonts"):
        (FOLDER / part).mkdir(parents=True, exist_ok=True)
    ui = SAMPLES / "ui"
    write_picture("background", vqembed.read_image(ui / "background.png", resize=(160, 120)), "RGB565")
    write_picture("sun", vqembed.read_image(ui / "sun.png"), "RGB565A8")
    write_picture("battery", vqembed.read_image(ui / "battery.png"), "RGB565A8")
    write_picture("wifi", vqembed.read_image(ui / "wifi.png"), "A8")
    write_font("title", 32)


if __name__ == "__main__":
    main()

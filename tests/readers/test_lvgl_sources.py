"""The bytes here are worked out from LVGL's lv_color.h, its image decoders and lv_font_fmt_txt.c."""

import random

import lz4.block
import pytest

from support.lvgl_sources import BRANCHES, FONT, array, bin_8, bin_9, compressed, picture
from vqembed import VqeError
from vqembed.readers import lvgl

RED, BLUE, GREEN = [255, 0, 0, 255], [0, 0, 255, 255], [0, 255, 0, 255]
HALF_RED, HALF_BLUE = [255, 0, 0, 128], [0, 0, 255, 128]
PALETTE = "0000ffff ff000080"
ICON = picture("LV_COLOR_FORMAT_RGB565", (2, 1), bytes.fromhex("00f8 1f00"))


def parse(source, **config):
    return lvgl.parse_assets(source if isinstance(source, bytes) else source.encode(), lvgl.Config(**config))


def pixels(source, **config):
    (found,) = parse(source, **config).pictures
    return found.pixels.reshape(-1, 4).tolist()


def mask(*alphas):
    return [[0, 0, 0, alpha] for alpha in alphas]


@pytest.mark.parametrize(
    ("name", "number", "data", "expected"),
    [
        ("TRUE_COLOR", 4, "00f8 1f00", [RED, BLUE]),
        ("TRUE_COLOR", 4, "e0 03", [RED, BLUE]),
        ("TRUE_COLOR", 4, "0000ff00 ff000000", [RED, BLUE]),
        ("TRUE_COLOR_ALPHA", 5, "00f8ff 1f0080", [RED, HALF_BLUE]),
        ("TRUE_COLOR_ALPHA", 5, "e0ff 0380", [RED, HALF_BLUE]),
        ("TRUE_COLOR_ALPHA", 5, "0000ffff ff000080", [RED, HALF_BLUE]),
        ("TRUE_COLOR_CHROMA_KEYED", 6, "00f8 e007", [RED, [0, 255, 0, 0]]),
        ("INDEXED_1BIT", 7, PALETTE + "40", [RED, HALF_BLUE]),
        ("INDEXED_2BIT", 8, PALETTE + "00" * 8 + "10", [RED, HALF_BLUE]),
        ("INDEXED_4BIT", 9, PALETTE + "00" * 56 + "01", [RED, HALF_BLUE]),
        ("INDEXED_8BIT", 10, PALETTE + "00" * 1016 + "0001", [RED, HALF_BLUE]),
        ("ALPHA_1BIT", 11, "80", mask(255, 0)),
        ("ALPHA_2BIT", 12, "d0", mask(255, 85)),
        ("ALPHA_4BIT", 13, "f2", mask(255, 34)),
        ("ALPHA_8BIT", 14, "ff07", mask(255, 7)),
        ("RGB565A8", 20, "00f8 1f00 ff80", [RED, HALF_BLUE]),
    ],
    ids=lambda value: str(value)[:24],
)
def test_the_formats_of_lvgl_7_and_8(name, number, data, expected):
    data = bytes.fromhex(data)
    assert pixels(picture(f"LV_IMG_CF_{name}", (2, 1), data)) == expected
    assert pixels(bin_8(number, (2, 1), data)) == expected


@pytest.mark.parametrize(
    ("name", "number", "data", "expected"),
    [
        ("L8", 0x06, "ff 20", [[255] * 4, [32, 32, 32, 255]]),
        ("AL88", 0x15, "ffff 2080", [[255] * 4, [32, 32, 32, 128]]),
        ("I1", 0x07, PALETTE + "40", [RED, HALF_BLUE]),
        ("I4", 0x09, PALETTE + "00" * 56 + "01", [RED, HALF_BLUE]),
        ("A2", 0x0C, "d0", mask(255, 85)),
        ("A8", 0x0E, "ff07", mask(255, 7)),
        ("RGB888", 0x0F, "0000ff ff0000", [RED, BLUE]),
        ("ARGB8888", 0x10, "0000ffff ff000080", [RED, HALF_BLUE]),
        ("XRGB8888", 0x11, "0000ff00 ff000080", [RED, BLUE]),
        ("RGB565", 0x12, "00f8 1f00", [RED, BLUE]),
        ("ARGB8565", 0x13, "00f8ff 1f0080", [RED, HALF_BLUE]),
        ("RGB565A8", 0x14, "00f8 1f00 ff80", [RED, HALF_BLUE]),
        ("ARGB8888_PREMULTIPLIED", 0x1A, "0000ffff 80000080", [RED, HALF_BLUE]),
        ("RGB565_SWAPPED", 0x1B, "f800 001f", [RED, BLUE]),
    ],
    ids=lambda value: str(value)[:24],
)
def test_the_formats_of_lvgl_9(name, number, data, expected):
    data = bytes.fromhex(data)
    assert pixels(picture(f"LV_COLOR_FORMAT_{name}", (2, 1), data)) == expected
    assert pixels(bin_9(number, (2, 1), data)) == expected


def test_an_alpha_plane_has_half_the_stride():
    data = bytes.fromhex("00f8 eeee 1f00 eeee ff ee 80 ee")
    assert pixels(bin_9(0x14, (1, 2), data, stride=4)) == [RED, HALF_BLUE]
    assert pixels(picture("LV_COLOR_FORMAT_RGB565A8", (1, 2), data, members=".header.stride = 4")) == [
        RED,
        HALF_BLUE,
    ]


def test_the_flag_for_premultiplied_alpha():
    flags = ".header.flags = 0 | LV_IMAGE_FLAGS_PREMULTIPLIED"
    assert pixels(picture("LV_COLOR_FORMAT_ARGB8888", (1, 1), b"\0\0\x80\x80", members=flags)) == [HALF_RED]


@pytest.mark.parametrize(
    ("method", "packed"),
    [
        (1, bytes.fromhex("03 00f8 81 1f00")),
        (2, lz4.block.compress(bytes.fromhex("00f8" * 3 + "1f00"), store_size=False)),
    ],
)
def test_rle_and_lz4(method, packed):
    assert pixels(bin_9(0x12, (2, 2), compressed(method, packed, 8), flags=8)) == [RED, RED, RED, BLUE]
    with pytest.raises(VqeError, match="compressed data is damaged"):
        parse(bin_9(0x12, (2, 2), compressed(method, packed[:-1], 8), flags=8))


def test_only_lvgl_7_keys_the_green_of_a_palette():
    source = picture("LV_IMG_CF_INDEXED_1BIT", (1, 1), bytes.fromhex("00ff00ff 00000000 00"))
    assert (pixels(source, version=8), pixels(source, version=7)) == ([GREEN], [[0, 255, 0, 0]])
    nearly = source.replace("0x00, 0xff, 0x00,", "0x03, 0xfd, 0x02,")
    assert [pixels(nearly, version=7, depth=depth)[0][3] for depth in (16, 32)] == [0, 255]
    assert "for LVGL 7" in parse(source).pictures[0].notices[0]


@pytest.mark.parametrize(
    ("config", "green"),
    [
        ({}, 130),
        ({"swap": True}, 130),
        ({"depth": 8}, 146),
        ({"depth": 32}, 128),
        ({"preferred_depth": 24}, 128),
    ],
)
def test_a_branch_for_each_colour_depth(config, green):
    assert pixels(BRANCHES, **config) == [[255, green, 0, 255], BLUE]


def test_the_byte_order_that_a_file_does_not_state_is_guessed_aloud():
    ramp = b"".join((step * 0x0821 + 0x0100).to_bytes(2, "big") for step in range(32)) * 4
    (guessed,) = parse(bin_8(4, (32, 4), ramp)).pictures
    assert guessed.pixels[0, 1].tolist() == [8, 36, 8, 255]
    assert "byte-swapped" in guessed.notices[0]
    assert pixels(bin_8(4, (32, 4), ramp), swap=False)[1] == [33, 32, 74, 255]


def test_a_spare_row_is_named_if_the_descriptor_agrees_with_itself():
    source = ICON.replace("0x1f, 0x00,", "0x1f, 0x00, 1, 2, 3, 4").replace("sizeof(icon_map)", "2 * 2")
    assert pixels(source) == [RED, BLUE]
    assert parse(source).pictures[0].notices == ("the last 4 bytes of icon_map lie outside the picture",)


@pytest.mark.parametrize(
    "descriptor",
    [
        "const lv_img_dsc_t icon = {{LV_IMG_CF_TRUE_COLOR, 0, 0, 2, 1}, 4, (const uint8_t *)map};",
        "#define W (1 << 1)\n"
        "lv_img_dsc_t const icon = {.header = {.cf = 4, .w = W, .h = 1U}, .data = &map[0]};",
        'extern "C" {\nconst lv_image_dsc_t icon __attribute__((section(".a"))) = {\n'
        "{LV_IMAGE_HEADER_MAGIC, LV_COLOR_FORMAT_NATIVE, 0, 2, 1, 4}, sizeof map, map};\n}",
    ],
)
def test_descriptors_as_people_write_them(descriptor):
    source = "static const uint16_t map[2] PROGMEM = {0xF800, 31};\n" + descriptor
    assert pixels(source) == [RED, BLUE]
    assert parse(source).others == []


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gbk", "shift_jis"])
def test_sources_saved_on_windows(encoding):
    """In the last two encodings, the comment ends in the byte of a backslash."""
    comment = "// 誠\n" if encoding == "gbk" else "// 表\n"
    source = ICON.replace("0x1f", comment + "0x1f").replace("\n", "\r\n")
    assert pixels(source.encode(encoding)) == [RED, BLUE]


def test_what_else_a_file_holds_is_listed():
    elsewhere = "const lv_img_dsc_t canvas = {.header.w = 2, .data = buffer};\n"
    assets = parse(ICON + "extern int a; int f(void); int count; void draw(void) { f(); }\n" + elsewhere)
    assert (assets.others, assets.public_arrays) == (["count", "draw", "canvas"], ["icon_map"])
    assert assets.unread == ["canvas: its data is buffer, which this file does not define"]


def test_an_unknown_macro_is_a_switch_that_is_on_unless_there_is_an_else():
    source = ICON.replace("0x00, 0xf8,", "\n#if INVERTED\n0xff, 0x07,\n#else\n0x00, 0xf8,\n#endif\n")
    source = f"#if defined(HAS_ICONS) && LV_COLOR_DEPTH == 16\n{source}#endif\n"
    assert pixels(source) == [RED, BLUE]
    assert parse(source).choices == ["INVERTED"]


@pytest.mark.parametrize(("condition", "versions"), [("== 8", (8,)), ("< 9", (7, 8)), (">= 8", (8, 9))])
def test_a_file_for_some_versions_is_read_as_one_of_those(condition, versions):
    source = f'#include "lvgl.h"\n#if LVGL_VERSION_MAJOR {condition}\n{ICON}#endif\n'
    assert pixels(source) == [RED, BLUE] and parse(source).versions == versions


def test_the_older_converter_counts_a_byte_too_many_for_indexed_pictures_and_masks():
    def stating(size, name, data):
        source = picture(f"LV_IMG_CF_{name}", (2, 1), bytes.fromhex(data))
        return source.replace("sizeof(icon_map)", str(size))

    assert pixels(stating(10, "INDEXED_1BIT", PALETTE + "40")) == [RED, HALF_BLUE]
    assert pixels(stating(3, "ALPHA_8BIT", "01 02")) == mask(1, 2)
    for wrong in (stating(11, "INDEXED_1BIT", PALETTE + "40"), stating(5, "TRUE_COLOR", "00f8 1f00")):
        with pytest.raises(VqeError, match="its data_size is"):
            parse(wrong)


def test_any_white_space_may_stand_in_a_version_check():
    assert pixels(f"#if LV_VERSION_CHECK(8,\x1c 0, 0)\n{ICON}#endif") == [RED, BLUE]


def test_no_include_is_followed(tmp_path):
    (tmp_path / "data.inc").write_text("0, 0, 0, 0")
    assets = parse(picture("LV_COLOR_FORMAT_RGB565", (2, 1), f'#include "{tmp_path}/data.inc"\n'))
    assert not assets.pictures
    assert "no #include is followed" in assets.unread[0]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (ICON[: ICON.index("0x1f")], "icon_map: the file is cut short"),
        ("const uint8_t icon_map[] = {1, 2,", "icon_map: the file is cut short"),
        (
            FONT[: FONT.index("box_w = 3")].replace("LV_ATTRIBUTE_LARGE_CONST", ""),
            "glyph_dsc: the file is cut short",
        ),
        (ICON[:-12], "icon: the file is cut short"),
        (FONT[: FONT.index("0xc0")], "glyph_bitmap: the file is cut short"),
        (ICON.replace("w = 2", "w = 3"), "icon: 3x1 in RGB565 takes 6 bytes, but it has 4"),
        (ICON.replace("w = 2", "w = 1"), "icon: 1x1 in RGB565 takes 2 bytes, but it has 4"),
        (ICON.replace("sizeof(icon_map)", "5"), "icon: its data_size is 5, but icon_map has 4 bytes"),
        (ICON.replace("RGB565", "NV12"), "icon: its colour format NV12 is not known"),
        (ICON.replace("0xf8", "0x1f8"), "icon: icon_map holds 504"),
        (ICON.replace("w = 2", "w = 99999").replace("h = 1", "h = 9999"), "must have 1 to 67,108,864 pixels"),
        (ICON.replace("w = 2", "w = " + "(" * 40 + "2" + ")" * 40), "nested deeper than the limit of 32"),
        ("#if 1\n" * 40 + ICON, "nested deeper than the limit of 32"),
        (FONT.replace("bitmap_index = 3", "bitmap_index = 4"), "title: glyph 3 reaches past"),
        (FONT.replace("glyph_id_start = 2", "glyph_id_start = 3"), r"title: U\+4E2D has glyph 4"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_bad_source_is_found_and_refused_with_its_file_and_symbol(source, message, tmp_path):
    path = tmp_path / "bad.c"
    path.write_text(source, "utf-8")
    assert lvgl.holds_assets(path)
    with pytest.raises(VqeError, match=f"bad.c: .*{message}"):
        lvgl.read_assets(path)


def test_a_programs_own_files_hold_no_assets(tmp_path):
    files = {
        "ui.h": "extern const lv_img_dsc_t icon;",
        "a.c": f"/* {ICON} */",
        "firmware.bin": "\xe9\3\2\1" * 9,
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, "latin-1")
        assert not lvgl.holds_assets(tmp_path / name)


@pytest.mark.parametrize("version", [None, 7, 8, 9])
def test_a_font(version):
    assets = parse(FONT, version=version)
    (found,) = assets.fonts
    glyphs = {
        chr(code): (each.bitmap.tolist(), each.advance, each.left, each.bottom)
        for code, each in found.font.glyphs.items()
    }
    assert glyphs == {
        "A": ([[0, 1, 2], [3, 2, 1]], 70, -1, 2),
        "B": ([[3, 0]], 48, 0, 0),
        "中": ([[1, 2]], 64, 0, -3),
    }
    assert found.font.kerning.pairs() == {(65, 66): -10, (66, 65): 6}
    assert (found.font.line_height, found.font.baseline, found.font.underline_position) == (9, 3, -1)
    assert (found.symbol, found.is_const, assets.others) == ("title", version != 7, [])
    assert found.fallback == (None if version == 7 else "body")


def test_kerning_by_classes():
    tables = array("left", [0, 1, 1, 0]) + array("right", [0, 0, 1, 2])
    tables += "const int8_t values[] = {-4, 2};\n"
    tables += "const lv_font_fmt_txt_kern_classes_t classes = {values, left, right, 1, 2};\n"
    source = tables + FONT.replace("&kern_pairs", "&classes").replace("kern_classes = 0", "kern_classes = 1")
    pairs = parse(source).fonts[0].font.kerning.pairs()
    assert pairs == {(65, 66): -8, (66, 66): -8, (65, 0x4E2D): 4, (66, 0x4E2D): 4}


@pytest.mark.parametrize(("packing", "second_row"), [(1, [0] * 7 + [2]), (2, [1] * 7 + [3])])
def test_a_compressed_font(packing, second_row):
    """1, 1, eleven flags and a counter of 3 for thirteen more, and then 3."""
    bits = "01" + "01" + "1" * 11 + "000011" + "11" + "0"
    source = FONT.replace("0x1b, 0x90,", ", ".join(str(int(bits[at : at + 8], 2)) for at in (0, 8, 16)) + ",")
    source = source.replace("box_w = 3", "box_w = 8").replace("format = 0", f"format = {packing}")
    assert parse(source).fonts[0].font.glyphs[65].bitmap.tolist() == [[1] * 8, second_row]


@pytest.mark.parametrize("source", [BRANCHES, FONT], ids=["picture", "font"])
def test_a_damaged_source_is_read_or_refused(source):
    chance, refused = random.Random(1), 0
    for _ in range(40):
        start = chance.randrange(len(source))
        try:
            parse(source[:start] + chance.choice("{}(),;=#.9-\n") + source[start + chance.randrange(9) :])
        except VqeError:
            refused += 1
    assert 0 < refused < 40

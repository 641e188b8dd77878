"""The font format in Python: round trips, the reference model, limits and damage."""

import dataclasses

import numpy as np
import pytest

import vqembed
from support import font_cases
from vqembed import Font, Glyph, Kerning, VqeError, conformance
from vqembed.bitstream import font_format as vqf
from vqembed.firmware import fonts as exported
from vqembed.fonts import pack_fonts

DOT = Glyph(np.ones((1, 1), np.uint8), 16)


@pytest.mark.parametrize("bits", vqf.DEPTHS)
def test_a_font_comes_back_whole_from_both_decoders(bits):
    for font, tables in ((font_cases.label(bits), "builtin"), (font_cases.odd_font(bits, bits), "own")):
        data = vqembed.encode_font(font, tables=tables)
        assert font_cases.agreed_font(data) == font
        assert bool(vqembed.font_info(data).table_bytes) == (tables == "own")


@pytest.mark.parametrize(("bits", "percent"), [(1, 71), (2, 63), (3, 65), (4, 60)])
def test_the_built_in_tables_suit_a_typeface_that_they_were_not_trained_on(bits, percent):
    facts = vqembed.font_info(vqembed.encode_font(font_cases.label(bits)))
    assert facts.glyph_bytes < facts.raw_glyph_bytes * percent / 100
    assert facts.file_bytes == sum(
        getattr(facts, f"{part}_bytes") for part in ("glyph", "table", "character_map", "kerning")
    )


def test_a_font_unlike_any_other_gets_tables_of_its_own():
    chance = np.random.default_rng(0)
    glyphs = {
        n: Glyph(np.uint8([[3, 12], [9, 5]])[chance.integers(0, 2, (30, 9))].reshape(30, 18), 16)
        for n in range(20)
    }
    auto, builtin = (vqembed.encode_font(glyphs, bits=4, tables=tables) for tables in ("auto", "builtin"))
    assert len(auto) < len(builtin) / 2


def test_the_fonts_of_an_export_share_tables_that_pay():
    fonts = [font_cases.label(4, each) for each in ("0123456789", "ABCDEFGHIJKL", "abcdefghijkl")]

    def flash(files):
        return exported.shared_bytes(files, lvgl=False) + sum(
            exported.font_bytes(each, lvgl=False) for each in files
        )

    files = pack_fonts(fonts)
    assert list(map(vqembed.decode_font, files)) == fonts
    assert flash(files) < min(
        flash([vqembed.encode_font(f, tables=t) for f in fonts]) for t in ("builtin", "own")
    )


def test_many_glyphs_share_boxes_and_take_a_byte_each_in_the_map():
    characters = [*range(0x20, 0x250), *range(0x4E00, 0x6000, 3)]
    data = vqembed.encode_font(dict.fromkeys(characters, DOT), bits=1, tables="builtin")
    assert list(font_cases.agreed_font(data).glyphs) == characters
    assert vqf.read_header(data).box_count == 1
    assert vqembed.font_info(data).character_map_bytes < 1536 + 25 * 8


def test_a_font_of_empty_glyphs_is_valid():
    font = Font({32: Glyph(np.zeros((0, 0), np.uint8), 64)}, 4, 0)
    assert [font_cases.agreed_font(vqembed.encode_font(font, tables=each)) for each in ("auto", "own")] == [
        font
    ] * 2
    assert list(map(vqembed.decode_font, pack_fonts([font, font]))) == [font] * 2


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"glyphs": {}}, "the number of glyphs must be an integer from 1 to 65,535, not 0"),
        ({"glyphs": dict.fromkeys(range(65536), DOT)}, "the number of glyphs"),
        ({"glyphs": {0x110000: DOT}}, "a code point"),
        ({"glyphs": {65: Glyph(np.zeros((1, 4096), np.uint8), 0)}}, "the longer side of U.0041"),
        (
            {"glyphs": {65: Glyph(np.full((1, 1), 2), 0)}},
            "a pixel of U.0041 must be an integer from 0 to 1, not 2",
        ),
        ({"glyphs": {65: Glyph(np.zeros((1, 1)), 0)}}, "must be an integer, not float64"),
        ({"glyphs": {65: Glyph(np.zeros(3, np.uint8), 0)}}, "rows and columns"),
        ({"glyphs": {65: dataclasses.replace(DOT, advance=-1)}}, "the advance"),
        ({"glyphs": {65: dataclasses.replace(DOT, left=2048)}}, "the offset"),
        (
            {"glyphs": dict.fromkeys(range(17), Glyph(np.broadcast_to(np.uint8(0), (4095, 4095)), 0))},
            "pixels of all",
        ),
        ({"bits": 5}, "bits must be 1, 2, 3, 4 or 8"),
        ({"line_height": 1.5}, "line_height"),
        ({"subpixels": "rgb"}, "subpixels"),
        ({"kerning": {(65, 65): 1}}, "Kerning.from_pairs"),
        ({"kerning": Kerning.from_pairs({(65, 65): 40000})}, "the kerning"),
        ({"kerning": Kerning({65: 1}, {65: 0}, np.ones((1, 1), np.int32))}, "a kerning row"),
    ],
)
def test_a_font_beyond_the_limits_is_refused(changes, cause):
    with pytest.raises(VqeError, match=cause):
        vqembed.encode_font(dataclasses.replace(Font({65: DOT}, 1, 1), **changes))


@pytest.mark.parametrize("vector", conformance.font_vectors(), ids=lambda vector: vector.file)
def test_a_vector_gives_its_font_or_is_refused(vector):
    font = font_cases.agreed_font(vector.data)
    assert (font and conformance.font_digest(font)) == vector.sha256


def test_built_in_tables_never_change():
    assert [vqf.tables_id(vqf.builtin_tables(bits)) for bits in vqf.DEPTHS] == [
        0x2192DB0E,
        0xE944CAB5,
        0x33407124,
        0x50E77323,
        0xFA6018BA,
    ]


def test_the_core_and_the_model_agree_on_damaged_files():
    data = vqembed.encode_font(font_cases.label(2, "AVTo.°"))
    fonts = [font_cases.agreed_font(font_cases.damaged(data, seed)) for seed in range(150)]
    assert 50 < fonts.count(None) < 130
    assert not any(font_cases.agreed_font(data[:size]) for size in range(len(data)))

"""What `encode_font` takes: outlines, LVGL's sources and bitmaps, and the choice of characters."""

import numpy as np
import pytest

import vqembed
from support import font_cases
from support.font_cases import FEATURES, boxes_font
from support.text_screen import lvgl_source
from vqembed import VqeError
from vqembed.readers import outline_fonts


def read(source, **options):
    return vqembed.decode_font(vqembed.encode_font(source, **options))


@pytest.mark.parametrize("bits", [1, 2, 3, 4, 8])
def test_outlines_are_drawn_at_their_size_and_depth(bits):
    font = read(boxes_font(), size=20, bits=bits, characters="A😀")
    glyph = font.glyphs[0x1F600]
    assert np.array_equal(glyph.bitmap, np.full((14, 10), (1 << bits) - 1))
    assert (glyph.advance, glyph.left, glyph.bottom) == (232, 2, 0)
    assert (font.line_height, font.underline_position, font.underline_thickness) == (14, -2, 1)


def test_kerning_comes_from_gpos_or_else_the_old_table():
    def pairs(data, **options):
        found = read(data, size=25, characters="ABC", **options).kerning.pairs()
        return {chr(left) + chr(right): value for (left, right), value in found.items()}

    assert pairs(boxes_font(FEATURES, {("C", "A"): 50})) == {"AB": -40, "AC": -12, "BB": -20, "BC": -20}
    assert pairs(boxes_font(None, {("C", "A"): 50})) == {"CA": 20}
    assert pairs(boxes_font(FEATURES), kerning=False) == {}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
def test_characters_ranges_and_text_files_add_up_and_missing_ones_are_named(encoding, tmp_path):
    (tmp_path / "de.txt").write_bytes("é\tß\r\n".encode(encoding))
    with pytest.warns(
        UserWarning, match=r"lacks 258 of the characters: U\+0044 \(D\), U\+00DF \(ß\), U\+0400-U\+04FF$"
    ):
        font = read(
            boxes_font(),
            size=9,
            characters=[0x1F600],
            ranges="0x43-68, U+400-4ff",
            text_files=tmp_path / "de.txt",
        )
    assert "".join(map(chr, font.glyphs)) == "Cé😀"


def test_an_lvgl_source_keeps_everything_and_can_be_cut_down(tmp_path):
    font, path = font_cases.label(2, "AVTo. "), tmp_path / "title.c"
    path.write_text(lvgl_source(font, "title"))
    found = read(path)
    assert (found.glyphs, found.kerning, found.line_height) == (font.glyphs, font.kerning, font.line_height)
    assert list(read(str(path), characters="VA").kerning.pairs()) == [(65, 86), (86, 65)]
    with pytest.warns(UserWarning, match="the fallback, which is symbols"):
        read(lvgl_source(font, "title", "symbols").encode())


def test_drawing_stops_at_the_limit_of_pixels(monkeypatch):
    monkeypatch.setattr(outline_fonts, "MAX_PIXELS", 300)
    assert len(read(boxes_font(), size=20, characters="AB").glyphs) == 2
    with pytest.raises(VqeError, match="more than 300 pixels"):
        read(boxes_font(), size=20, characters="ABC")


def test_bare_bitmaps_stand_on_the_baseline():
    font = read({"|": np.ones((9, 2), bool), 46: [[1]]}, bits=1)
    assert (font.line_height, font.baseline, font.glyphs[124].advance, font.glyphs[46].bitmap.shape) == (
        9,
        0,
        32,
        (1, 1),
    )


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        (boxes_font(), {}, "needs a size"),
        (boxes_font(), {"size": 0}, "size must be from 1 to 1000"),
        (boxes_font(), {"size": 9, "bits": 5}, "bits must be"),
        (boxes_font(), {"size": 9, "face": 3}, "FreeType cannot draw it"),
        (boxes_font(), {"size": 9, "characters": "x"}, r"none of the characters U\+0078"),
        (boxes_font(), {"size": 9, "characters": 65}, "a text or a list"),
        (boxes_font(), {"size": 9, "ranges": "a-z"}, "a range must be like"),
        (boxes_font(), {"size": 9, "ranges": "9-1"}, "must ascend"),
        (boxes_font(), {"size": 9, "text_files": font_cases.LABEL}, "is not UTF-8"),
        (boxes_font()[:200], {"size": 9}, "FreeType cannot draw it"),
        (b"wOF2" + bytes(40), {"size": 9}, "WOFF2"),
        (b"\x89PNG", {}, "not a TTF, OTF or .vqf file"),
        ("missing.ttf", {}, "cannot read missing.ttf"),
        (font_cases.LABEL, {"size": 9}, "size does not apply"),
        (font_cases.LABEL, {"bits": 2}, "the font has 4"),
        ({"a": [[1]]}, {}, "need bits"),
        ({"ab": [[1]]}, {"bits": 1}, "neither one character"),
        ({"a": [[1], [1, 1]]}, {"bits": 1}, "differ in length"),
        (7, {}, "expected a path"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_source_or_option_is_named(source, options, cause):
    with pytest.raises(VqeError, match=cause):
        vqembed.encode_font(source, **options)

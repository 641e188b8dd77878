"""The commands on fonts."""

import shutil

import numpy as np
import pytest
from PIL import ImageFont

import vqembed
from support import font_cases
from support.text_screen import lvgl_source
from vqembed.fonts.specimen import coverage_of

DIGITS = font_cases.label(2, "0123456789")


@pytest.fixture(autouse=True)
def inputs(tmp_path, samples):
    (tmp_path / "art").mkdir()
    (tmp_path / "art/face.ttf").write_bytes(ImageFont.load_default(9).font_bytes)
    shutil.copy(samples / "ui/sun.png", tmp_path / "art")
    shutil.copy(font_cases.LABEL, tmp_path)
    (tmp_path / "digits.c").write_text(lvgl_source(DIGITS, "digits"))


def test_flags_are_the_keywords_and_missing_characters_are_named(command, tmp_path):
    (tmp_path / "de.txt").write_text("Tag\n", "utf-8")
    flags = "--size", 12, "--bits", 1, "--characters", "7中", "--ranges", "0x41-0x42", "--text-file", "de.txt"
    done = command("encode", "art/face.ttf", *flags, "--json")
    assert "lacks 1 of the characters: U+4E2D" in done.stderr
    wanted = vqembed.encode_font(tmp_path / "art/face.ttf", size=12, bits=1, characters="7ABTag")
    assert (tmp_path / "art/face.vqf").read_bytes() == wanted
    assert done.records[0]["glyphs"] == 6


def test_a_source_is_read_from_a_file_or_a_pipe(command, tmp_path):
    assert "10 glyphs of 2 bits" in command("encode", "digits.c", "-o", "out.vqf").stdout
    piped = command("encode", "-", "-o", "-", stdin=(tmp_path / "digits.c").read_bytes())
    assert piped.data == (tmp_path / "out.vqf").read_bytes()
    assert vqembed.decode_font(piped.data).glyphs == DIGITS.glyphs


def test_the_fonts_of_one_source_are_named_by_their_symbols(command, tmp_path):
    first = lvgl_source(DIGITS, "digits")
    second = first[first.index("const lv_font_t") :].replace("digits", "other")
    (tmp_path / "two.c").write_text(first + second)
    assert command("encode", "two.c", "-o", "out/").status == 0
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["digits.vqf", "other.vqf"]
    assert command("encode", "two.c", "--symbol", "other", "-o", "one.vqf").status == 0


def test_a_folder_gives_its_outlines_only_with_a_size(command, tmp_path):
    assert (
        command("encode", "art", "-o", "a").status
        == command("encode", "art", "--size", 9, "-o", "b").status
        == 0
    )
    assert [sorted(path.name for path in (tmp_path / each).iterdir()) for each in "ab"] == [
        ["sun.vqe"],
        ["face.vqf", "sun.vqe"],
    ]
    assert [record["input"][2:] for record in command("info", "b", "--json").records] == [
        "face.vqf",
        "sun.vqe",
    ]


def test_decode_draws_a_specimen(command, tmp_path):
    assert "lacks U+00E9" in command("decode", "label.vqf", "--text", "7é", "-o", "seven.png").stderr
    seven = coverage_of(font_cases.label().glyphs[ord("7")], 4)
    assert np.array_equal(vqembed.read_image(tmp_path / "seven.png"), ~np.pad(seven, 4))
    command("decode", "label.vqf", "-o", "all.png")
    ink = sum(int(coverage_of(glyph, 4).sum()) for glyph in font_cases.label().glyphs.values())
    assert (~vqembed.read_image(tmp_path / "all.png")).sum() == ink


def test_compare_shows_fonts_alone_or_beside_pictures(command, tmp_path):
    (tmp_path / "digits.c").rename(tmp_path / "a&b.c")
    for more in ([], ["art/sun.png", "--no-details"]):
        records = command("compare", "a&b.c", *more, "-o", "page.html", "--json").records
        assert (len(records), records[-1]["font"]["glyphs"]) == (1 + bool(more), 10)
        assert "<h2>a&amp;b <small>10 glyphs, 2-bit" in (tmp_path / "page.html").read_text("utf-8")


@pytest.mark.toolchain
def test_verify_takes_a_font(command, require_tools):
    require_tools("cc")
    assert "identical on host (96 glyphs" in command("verify", "label.vqf").stdout


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("encode art/face.ttf", "art/face.ttf: a TTF or OTF file needs a size"),
        ("encode digits.c --quality 50", "--quality is for pictures"),
        ("encode digits.c --size 9", "size does not apply to an LVGL font"),
        ("encode art/sun.png --bits 2", "--bits is for fonts"),
        ("encode label.vqf", "would replace the input"),
        ("encode digits.c -o digits.vqe", "the output is a .vqf file"),
        ("encode digits.c art/sun.png -o both.vqf", "need a folder"),
        ("encode digits.c --text-file label.vqf -o label.vqf", "would replace the input"),
        ("encode cut.c", "cut.c"),
        ("info cut.vqf", "the file is truncated"),
        ("decode cut.vqf -o out.png", "the file is truncated"),
        ("verify label.vqf --dither", "--dither is for pictures"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(command, tmp_path, arguments, cause):
    (tmp_path / "cut.vqf").write_bytes(font_cases.LABEL.read_bytes()[:-5])
    (tmp_path / "cut.c").write_text(lvgl_source(DIGITS, "digits")[:-30])
    before = sorted(tmp_path.rglob("*"))
    assert cause in command(*arguments.split()).error
    assert sorted(tmp_path.rglob("*")) == before

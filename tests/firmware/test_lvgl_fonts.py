"""Fonts under a real LVGL 9, where text must look as with LVGL's own format, and a stand-in for LVGL 8."""

import dataclasses
import os

import numpy as np
import pytest

import vqembed
from support import font_cases, lvgl_screen
from support.harness import SANITIZE, STRICT
from support.text_screen import TextScreen, lvgl_source, packed
from vqembed.firmware.fonts import ExportedFont

pytestmark = pytest.mark.toolchain

TEXT = "AVATAR To. Wavy\ttab, 0123456789 {jiffy} @ ~\x7f the quick brown fox jumps over the lazy dog. " * 4
DIGITS = "0123456789"
DEPTHS = (1, 2, 3, 4, 8)
ERROR_MAGIC, ERROR_TRUNCATED, ERROR_CRC, ERROR_READ = -1, -6, -8, -9


def letters(bits):
    return font_cases.label(bits, set(map(chr, range(128))) - set(DIGITS))


@pytest.fixture(scope="module", params=[8, 9])
def screen(request, tmp_path_factory, require_tools):
    """Its subjects are ours at each depth, and then LVGL's. All fall back to the digits."""
    require_tools("gcc", "nm")
    if not lvgl_screen.find_library():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("not installed: pydevices-lvgl")
    major, folder, digits = request.param, tmp_path_factory.mktemp("text"), font_cases.label(4, DIGITS)
    exported = [ExportedFont(f"ours_{n}", vqembed.encode_font(letters(n)), "digits") for n in DEPTHS]
    symbols = [font.symbol for font in exported]
    exported.append(ExportedFont("digits", vqembed.encode_font(digits), is_const=False, user_data="NULL"))
    is_real = major == 9 or lvgl_screen.own_build(8)
    if is_real:
        (folder / "raw_digits.c").write_text(lvgl_source(digits, "raw_digits"))
        for bits in DEPTHS:
            (folder / f"raw_{bits}.c").write_text(lvgl_source(letters(bits), f"raw_{bits}", "raw_digits"))
        symbols += [f"raw_{bits}" for bits in DEPTHS]
    flags = [*STRICT, "-Wno-missing-field-initializers", *SANITIZE]
    made = TextScreen(folder, major, exported, symbols, sorted(folder.glob("raw_*.c")), flags)
    made.major, made.is_real = major, is_real
    return made


def glyphs_for_lvgl_8(font, fallback):
    lines = [f"{font.line_height} {font.baseline} {font.underline_position} {font.underline_thickness}"]
    for letter, following in zip(TEXT, TEXT[1:] + "\0", strict=True):
        own, character = fallback if letter in DIGITS else font, ord(letter.replace("\t", " "))
        if (glyph := own.glyphs.get(character)) is None:
            continue
        advance = glyph.advance * (1 + (letter == "\t")) + own.kerning.between(character, ord(following))
        if own.bits == 3:
            glyph = dataclasses.replace(glyph, bitmap=np.uint8([0, 2, 4, 6, 9, 11, 13, 15])[glyph.bitmap])
        fields = advance + 8 >> 4, *glyph.bitmap.shape[::-1], glyph.left, glyph.bottom, own.bits
        lines.append(" ".join([*map(str, fields), packed(glyph, 4 if own.bits == 3 else own.bits).hex()]))
    return lines


@pytest.mark.parametrize("bits", DEPTHS)
def test_text_looks_as_in_lvgls_own_format(screen, bits):
    place = DEPTHS.index(bits)
    _, ours = screen.run(TEXT, [place])
    if not screen.is_real:
        assert ours.decode().splitlines() == glyphs_for_lvgl_8(letters(bits), font_cases.label(4, DIGITS))
    elif bits == 3 and not lvgl_screen.own_build(screen.major):
        # LVGL has this depth only compressed, which pydevices-lvgl leaves out.
        assert len(set(np.frombuffer(ours, np.uint16).tolist())) > 8
    else:
        assert ours == screen.run(TEXT, [place + len(DEPTHS)])[1]
        assert ours != screen.run(TEXT.replace("7", "1"), [place])[1]


@pytest.mark.parametrize("tables", ["builtin", "own"])
def test_a_loaded_font_looks_like_an_exported_one(screen, tables):
    (screen.folder / "font.vqf").write_bytes(vqembed.encode_font(letters(4), tables=tables))
    text = TEXT.replace(DIGITS, "")
    statuses, frames = screen.run(text, [DEPTHS.index(4), "S:font.vqf", "M:font.vqf"])
    assert statuses == [0, 0, 0]
    assert frames == frames[: len(frames) // 3] * 3


def test_a_bad_file_gives_a_status_and_no_font(screen):
    data = font_cases.LABEL.read_bytes()
    for name, content in {"cut": data[:-9], "empty": b"", "other": b"VQE" + data[3:]}.items():
        (screen.folder / name).write_bytes(content)
    statuses, frames = screen.run(TEXT, ["S:missing", "S:cut", "S:empty", "S:other", "M:cut", "M:empty"])
    assert statuses == [ERROR_READ, ERROR_TRUNCATED, ERROR_TRUNCATED, ERROR_MAGIC, ERROR_CRC, ERROR_MAGIC]
    assert frames == b""

"""Fonts for tests: drawn ones, random valid files that no encoder writes, and damaged ones."""

import dataclasses
import io
import zlib

import numpy as np
from fontTools.feaLib.builder import addOpenTypeFeaturesFromString
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import newTable
from fontTools.ttLib.tables._k_e_r_n import KernTable_format_0

import vqembed
from support.harness import ROOT
from vqembed import Font, Glyph, Kerning
from vqembed.bitstream import font_format as vqf
from vqembed.firmware import fonts, sources
from vqembed.fonts.specimen import coverage_of

LABEL = ROOT / "samples/fonts/label.vqf"
NAMES = {ord("A"): "A", ord("B"): "B", ord("C"): "C", ord("é"): "eacute", 0x1F600: "smile"}
FEATURES = """feature kern {
    lookup first useExtension { pos A B -100; pos [A B] [B C] -50; } first;
    lookup second { pos A C 20; } second;
} kern;"""


def label(bits=4, characters=None):
    """The sample font at another depth."""
    font = vqembed.decode_font(LABEL.read_bytes())
    glyphs = {
        character: dataclasses.replace(glyph, bitmap=coverage_of(glyph, 4) >> 8 - bits)
        for character, glyph in font.glyphs.items()
        if characters is None or chr(character) in characters
    }
    kerning = {pair: value for pair, value in font.kerning.pairs().items() if set(pair) <= set(glyphs)}
    return dataclasses.replace(font, glyphs=glyphs, bits=bits, kerning=Kerning.from_pairs(kerning))


def odd_font(seed, bits):
    """Every width up to 19, empty and tall glyphs, far characters, and metrics at their limits."""
    chance = np.random.default_rng(seed)
    shapes = [*((int(chance.integers(1, 7)), width) for width in range(20)), (0, 3), (300, 2), (1, 300)]
    characters = [*range(32, 49), 0, 0xFF, 0x100, 0x4E00, 0x4E07, 0x10FFFF]
    glyphs = {}
    for character, shape in zip(characters, shapes, strict=True):
        noise = chance.integers(0, 1 << bits, shape).astype(np.uint8)
        bitmap = noise if character % 2 else np.repeat(noise[:1], shape[0], axis=0)
        glyphs[character] = Glyph(bitmap, *map(int, chance.integers((0, -9, -9), (400, 9, 9))))
    glyphs[0x4E01] = Glyph(np.zeros((0, 0), np.uint8), 0xFFFF, -2047, 2047)
    glyphs[0x4E02] = Glyph(np.zeros((0, 0), np.uint8), 0, 2047, -2047)
    pairs = {(33, 34): -0x8000, (34, 33): 0x7FFF, (0x4E00, 0x10FFFF): 5, (35, 34): -0x8000, (0, 0): -1}
    return Font(glyphs, bits, 21, -3, -2, 1, Kerning.from_pairs(pairs), "vertical", 14, 9)


def with_crc(body):
    """Finish a file whose last four bytes are missing, and put its size right."""
    body = body[:4] + (len(body) + 4).to_bytes(4, "big") + body[8:]
    return body + zlib.crc32(body).to_bytes(4, "big")


def section_place(data, name):
    sizes = vqf.read_header(data).sizes()
    return vqf.HEADER_SIZE + sum(list(sizes.values())[: list(sizes).index(name)])


def patched(data, place, new):
    return with_crc(data[:place] + bytes(new) + data[place + len(new) : -4])


def with_random_codes(data, seed):
    """Replace a file's own tables and its streams with noise that keeps the rules."""
    chance, sizes = np.random.default_rng(seed), vqf.read_header(data).sizes()
    tables = chance.integers(0, 256, sizes["tables"], np.uint8)
    tables[:256] %= 29
    tables[256:512] %= 3
    tables[512:576] %= len(tables) // vqf.BLOCK_BYTES - vqf.CODE_REACH + 1
    tables[576::2] &= 0x0F
    return patched(data, section_place(data, "tables"), tables.tobytes() + chance.bytes(sizes["streams"]))


def damaged(data, seed):
    """Change a few bits, mostly before the streams, and put the CRC right."""
    chance, body = np.random.default_rng(seed), bytearray(data[:-4])
    end = chance.choice([vqf.HEADER_SIZE, section_place(data, "tables"), len(body)], p=[0.3, 0.5, 0.2])
    for place in chance.integers(0, end, chance.integers(1, 3)):
        body[place] ^= 1 << int(chance.integers(8))
    return with_crc(bytes(body))


def or_none(decode, data):
    try:
        return decode(data)
    except vqembed.VqeError:
        return None


def agreed_font(data):
    """Return the font, or None if the file is refused. The core and the model must agree."""
    font, model = (or_none(each.decode_font, data) for each in (vqembed, vqembed.reference))
    assert font == model
    return font


def refused_files():
    """Yield a name, the broken rule and the file."""
    own = vqembed.encode_font(odd_font(0, 4), tables="own")
    builtin = vqembed.encode_font(label(4, "AVo."), tables="builtin")
    ranges, tables = section_place(own, "ranges"), section_place(own, "tables")
    yield "truncated", "The last byte is missing.", builtin[:-1]
    yield "trailing", "A byte follows the CRC.", builtin + b"\0"
    yield "crc", "A bit of a stream has changed.", builtin[:-6] + bytes([builtin[-6] ^ 1]) + builtin[-5:]
    for name, about, data, place, new in (
        ("version", "The version is 2.", builtin, 3, [2]),
        ("tables-id", "The tables are not known.", builtin, 8, [1, 2, 3, 4]),
        ("two-tables", "It has tables, and names built-in ones.", own, 8, builtin[8:12]),
        ("stream-bytes", "The sections do not fill the file.", builtin, 14, [9]),
        ("width", "A glyph is wider than the header says.", builtin, 38, [0, 2]),
        ("bits", "A pixel has 5 bits.", builtin, 54, [5]),
        ("first-glyph", "A range does not start at the next glyph.", own, ranges + 12, [0, 9]),
        ("order", "A range starts at a character that came before.", own, ranges + 8, [0, 0, 0]),
        ("start", "The first stream does not start at 0.", own, section_place(own, "starts"), [0x80]),
        ("context", "A class leads outside the tables.", own, tables + 256, [255]),
        ("code", "A code lies outside the tables.", own, tables + 512, [255]),
    ):
        yield name, about, patched(data, place, new)


def boxes_font(features=None, old_pairs=None):
    """Each glyph is a box of 500 × 700 units, in an em of 1,000."""
    builder, order = FontBuilder(1000), [".notdef", *NAMES.values()]
    builder.setupGlyphOrder(order)
    builder.setupCharacterMap(NAMES)
    pen = TTGlyphPen(None)
    pen.moveTo((100, 0))
    for point in ((100, 700), (600, 700), (600, 0)):
        pen.lineTo(point)
    pen.closePath()
    builder.setupGlyf(dict.fromkeys(order, pen.glyph()))
    builder.setupHorizontalMetrics(dict.fromkeys(order, (725, 100)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupPost(underlinePosition=-100, underlineThickness=50)
    if features:
        addOpenTypeFeaturesFromString(builder.font, features)
    if old_pairs:
        subtable = KernTable_format_0()
        subtable.coverage, subtable.kernTable = 1, old_pairs
        builder.font["kern"] = newTable("kern")
        builder.font["kern"].version, builder.font["kern"].kernTables = 0, [subtable]
    file = io.BytesIO()
    builder.save(file)
    return file.getvalue()


def write_decoder(folder, exported, name="pictures"):
    texts = {
        **{name: sources.public_header(name) for name in sources.PUBLIC_HEADERS},
        **fonts.decoder_files(lvgl=False),
        **fonts.font_files(name, exported, lvgl=False, loaded_tables=fonts.builtin_tables_of(None)),
    }
    for file, text in texts.items():
        (folder / file).write_text(text)
    return [folder / "vqe_font.c", folder / f"{name}_fonts.c"]

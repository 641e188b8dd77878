"""Fonts: bytes against LVGL's, instructions on each processor, flash, and redraws in LVGL."""

from __future__ import annotations

import re
import shutil
import sys
import tempfile
import textwrap
import time
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

import vqembed
from vqembed.firmware import verify_font
from vqembed.firmware.fonts import ExportedFont
from vqembed.fonts import FontOptions, read_font
from vqembed.readers.font import Font

from .common import SAMPLES, against, table

NOTO, NOTO_FACE = Path("/usr/share/fonts/opentype/noto/NotoSansCJK-Regular.ttc"), 2
TARGETS = ("cortex-m0", "cortex-m4", "rv32", "xtensa")
MOST_INSTRUCTIONS, MOST_REDRAW, MOST_SECONDS = 25, 1.4, 60
# For each font: its source among LVGL's or Noto's size and bits, and the target as a percentage of raw.
FONTS: dict[str, tuple[str | tuple[int, int], int]] = {
    "Montserrat 14": ("lv_font_montserrat_14", 58),
    "Montserrat 28": ("lv_font_montserrat_28", 35),
    "Montserrat 48": ("lv_font_montserrat_48", 22),
    "Source Han 16": ("lv_font_source_han_sans_sc_16_cjk", 58),
    "Noto 20": ((20, 4), 48),
    "Noto 30": ((30, 4), 35),
    "Noto 20, 1 bit": ((20, 1), 56),
}
PROSE = (
    "Light rain until 17:45, then a clear evening with wind from the west. Tomorrow will be warmer, at 21 "
    "degrees. Your next train leaves from platform 3 in twelve minutes, and the battery is at 80%. "
)
SCREEN = 320, 240


@dataclass(frozen=True)
class Subject:
    name: str
    font: Font
    data: bytes
    seconds: float
    source: Path | None


def report(lvgl_fonts: Path) -> Iterator[str]:
    subjects = [_subject(name, source, lvgl_fonts) for name, (source, _) in FONTS.items()]
    yield table(
        "Bytes as a percentage of LVGL's uncompressed bitmaps and descriptors, without maps and kerning:",
        ["font", "glyphs", "raw KB", "vqembed", "tables", "seconds to encode"],
        map(_sizes, subjects),
    )
    yield table(
        "Instructions a pixel, to find every glyph and decode it to 8-bit coverage:",
        ["font", *TARGETS],
        map(_speeds, subjects),
    )
    yield table(
        "A screen of text in LVGL, as a multiple of the instructions with the uncompressed font:",
        ["font", "LVGL", "raw, instructions", "vqembed"],
        (row for major in (8, 9) for row in _redraws([each for each in subjects if each.source], major)),
    )


def _subject(name: str, source: str | tuple[int, int], lvgl_fonts: Path) -> Subject:
    path = lvgl_fonts / f"{source}.c" if isinstance(source, str) else None
    start = time.process_time()
    if isinstance(source, str):
        font = read_font(lvgl_fonts / f"{source}.c", FontOptions(), print)
    else:
        font = read_font(NOTO, FontOptions(*source, _gb_2312_and_ascii(), face=NOTO_FACE), print)
    return Subject(name, font, vqembed.encode_font(font), time.process_time() - start, path)


def _gb_2312_and_ascii() -> str:
    pairs = (
        bytes([row, cell]).decode("gb2312", "ignore") for row in range(161, 248) for cell in range(161, 255)
    )
    return "".join([*map(chr, range(32, 127)), *pairs])


def _sizes(subject: Subject) -> list[str]:
    facts = vqembed.font_info(vqembed.encode_font(subject.font, kerning=False))
    percent = 100 * (facts.file_bytes - facts.character_map_bytes) / facts.raw_glyph_bytes
    return [
        subject.name,
        f"{facts.glyphs:,}",
        f"{facts.raw_glyph_bytes / 1000:,.0f}",
        against(percent, FONTS[subject.name][1], ".1f"),
        "own" if facts.table_bytes else "built in",
        against(subject.seconds, MOST_SECONDS, ".1f"),
    ]


def _speeds(subject: Subject) -> list[str]:
    results = [verify_font(subject.data, target) for target in TARGETS]
    if not all(result.identical for result in results):
        raise vqembed.VqeError(f"the C decoder got {subject.name} wrong")
    first, *others = (result.instructions_per_pixel or 0 for result in results)
    return [subject.name, against(first, MOST_INSTRUCTIONS, ".1f"), *(f"{each:.1f}" for each in others)]


def _redraws(subjects: list[Subject], major: int) -> Iterator[list[str]]:
    sys.path.append(str(SAMPLES.parent / "tests"))
    text_screen = import_module("support.text_screen")
    if not text_screen.lvgl_screen.own_build(major):
        return
    if not shutil.which("valgrind"):
        raise vqembed.VqeError("the redraws need valgrind")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for place, subject in enumerate(subjects):
            (folder / f"raw_{place}.c").write_text(_renamed(subject, f"raw_{place}"), "utf-8")
        exported = [ExportedFont(f"ours_{place}", subject.data) for place, subject in enumerate(subjects)]
        symbols = [f"{kind}_{place}" for place in range(len(subjects)) for kind in ("raw", "ours")]
        screen = text_screen.TextScreen(
            folder, major, exported, symbols, sorted(folder.glob("raw_*.c")), ["-O2"]
        )
        callgrind = [
            "valgrind",
            "--tool=callgrind",
            "--toggle-collect=counted_*",
            "--callgrind-out-file=counts",
        ]

        def drawn(text: str, place: int) -> tuple[int, bytes]:
            _, frames = screen.run(text, [place], SCREEN, callgrind)
            return int(
                re.findall(r"^totals: (\d+)", (folder / "counts").read_text(), re.MULTILINE)[0]
            ), frames

        for place, subject in enumerate(subjects):
            (raw, before), (ours, after) = (drawn(_screenful(subject.font), 2 * place + n) for n in range(2))
            if before != after:
                raise vqembed.VqeError(f"{subject.name} looks different in LVGL {major}")
            yield [subject.name, str(major), f"{raw:,}", against(ours / raw, MOST_REDRAW, ".2f")]


def _renamed(subject: Subject, symbol: str) -> str:
    """Return LVGL 9's source of a font under another name, for any configuration of LVGL 8 or 9."""
    assert subject.source
    text = subject.source.read_text("utf-8").replace(subject.source.stem, symbol)
    text = text.replace(subject.source.stem.upper(), symbol.upper())
    return '#include "lvgl.h"\n' + re.sub(r'#\s*include\s+"[^"]+"', "", text)


def _screenful(font: Font) -> str:
    ideographs = "".join(chr(character) for character in font.glyphs if 0x4E00 <= character < 0xA000)
    text = ideographs or PROSE * 20
    mean_advance = sum(font.glyphs[ord(each)].advance for each in text) / len(text) / 16
    lines = textwrap.wrap(text, int(0.95 * SCREEN[0] / mean_advance))
    return "\n".join(lines[: SCREEN[1] // font.line_height])

"""`verify_font`: the C decoder of fonts on a target against the Python one, with its costs there."""

from __future__ import annotations

import struct
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..errors import VqeError
from ..fonts import decode_font, font_info
from ..fonts.specimen import coverage_of
from ..readers.font import Font
from . import boards, fonts, sources
from .boards import Footprint, Target
from .ctext import byte_array, initializer
from .options import OPTIMIZE

_DRAWING = ("vqe_font_find", "vqe_font_kerning", "vqe_font_decode")
_LEAST_PIXELS_PER_SECOND = 20_000


@dataclass(frozen=True)
class FontVerification:
    """Counts are executed instructions under QEMU, not cycles. A target with an operating system has none."""

    target: str
    optimize: str
    glyphs: int
    identical: bool
    different_glyphs: int
    instructions: int | None  # To find every glyph and decode it to 8-bit coverage.
    instructions_per_pixel: float | None
    open_instructions: int | None  # For vqe_font_open, which an exported font does not need.
    code_bytes: int | None  # Without vqe_font_open. None if the host's linker cannot tell.
    open_code_bytes: int | None
    table_bytes: int  # Of the built-in tables, if it needs them.
    output_bytes: int  # For the largest glyph.
    stack_bytes: int


def verify_font(data: bytes, target: str = "host", *, optimize: str = "speed") -> FontVerification:
    """Build the C decoder for a target, open a `.vqf` file there, and compare every glyph with Python's."""
    optimize, board = OPTIMIZE.check(optimize), boards.find_target(target)
    font, facts = decode_font(data), font_info(data)
    with tempfile.TemporaryDirectory(prefix="vqembed-") as name:
        folder = Path(name)
        program, decoder = build(data, font, board, folder, ["-Os" if optimize == "size" else "-O2"])
        outcome = boards.run(board, program, seconds=60 + facts.pixels / _LEAST_PIXELS_PER_SECOND)
        drawing, whole = (
            _code_bytes(board, decoder, [*_DRAWING, *more], folder) for more in ([], ["vqe_font_open"])
        )

    different = place = 0
    for expected in _expected_output(font):
        different += outcome.output[place : place + len(expected)] != expected
        place += len(expected)
    instructions = outcome.report["instructions"] if board.memory else None
    return FontVerification(
        target=target,
        optimize=optimize,
        glyphs=facts.glyphs,
        identical=different == 0,
        different_glyphs=different,
        instructions=instructions,
        instructions_per_pixel=instructions and instructions / max(facts.pixels, 1),
        open_instructions=outcome.report["open_instructions"] if board.memory else None,
        code_bytes=drawing,
        open_code_bytes=whole - drawing if whole and drawing else None,
        table_bytes=facts.builtin_table_bytes,
        output_bytes=_largest(font),
        stack_bytes=outcome.report["stack"],
    )


def build(data: bytes, font: Font, target: Target, folder: Path, flags: Sequence[str]) -> tuple[Path, Path]:
    """Return the program of firmware_ref/boards/verify_font.c, and the decoder's object."""
    subject = [
        '#include "verify_fonts.h"',
        f"#define VERIFY_GLYPH_SIZE {max(_largest(font), 1)}",
        byte_array("static const uint8_t verify_file", data),
        f"static const uint32_t verify_characters[] = {initializer(list(map(str, font.glyphs)))};\n",
    ]
    texts = {
        "verify_font.h": "\n".join(subject),
        **{name: sources.public_header(name) for name in sources.PUBLIC_HEADERS},
        **fonts.decoder_files(lvgl=False),
        **fonts.font_files("verify", [], lvgl=False, loaded_tables=fonts.builtin_tables_of([data])),
    }
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8")
    paths = [folder / "vqe_font.c", folder / "verify_fonts.c", boards.BOARDS / "verify_font.c"]
    host = () if target.memory else ("-fno-stack-protector", "-fno-asynchronous-unwind-tables")
    objects = boards.compile_sources(
        target, paths, folder, ["-std=c99", *host, f"-I{folder.resolve()}", *flags]
    )
    return boards.link(target, objects, folder), objects[0]


def _largest(font: Font) -> int:
    return max(glyph.bitmap.size for glyph in font.glyphs.values())


def _expected_output(font: Font) -> Iterator[bytes]:
    for (character, glyph), following in zip(font.glyphs.items(), reversed(list(font.glyphs)), strict=True):
        kerning = font.kerning.between(character, following)
        yield (
            struct.pack("<4i", glyph.advance, glyph.left, glyph.bottom, kerning)
            + coverage_of(glyph, font.bits).tobytes()
        )


def _code_bytes(target: Target, decoder: Path, roots: Sequence[str], folder: Path) -> int | None:
    try:
        footprint: Footprint = boards.measure(target, [decoder], roots, folder)
    except VqeError:
        if target.tool_prefix:
            raise
        return None  # The host's linker may not be GNU's.
    return footprint.code_bytes + footprint.constant_bytes

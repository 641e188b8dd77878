"""Which characters a font is to hold, and how a message names some."""

from __future__ import annotations

import codecs
import numbers
import os
import re
import unicodedata
from collections.abc import Iterable
from itertools import groupby

from .. import files
from ..bitstream.font_format import MAX_CHARACTER
from ..errors import VqeError
from ..files import StrPath

Characters = str | Iterable[int | str | range]

_MAX_TEXT_BYTES = 1 << 26
_MOST_NAMED = 40
_NUMBER = r"\s*(?:(?:0x|u\+)([0-9a-f]{1,8})|([0-9]{1,8}))\s*"
_MARKS = (
    *((mark, "utf-32") for mark in (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)),
    *((mark, "utf-16") for mark in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)),
)


def code_point(character: object) -> int:
    if isinstance(character, str) and len(character) == 1:
        return ord(character)
    if isinstance(character, numbers.Integral) and 0 <= int(character) <= MAX_CHARACTER:
        return int(character)
    raise VqeError(f"{character!r} is neither one character nor a code point up to {MAX_CHARACTER:#x}")


def in_characters(characters: Characters) -> set[int]:
    if isinstance(characters, str):
        return _in_text(characters)
    if not isinstance(characters, Iterable):
        raise VqeError(f"characters must be a text or a list of code points, not {characters!r}")
    found: set[int] = set()
    for each in characters:
        found |= in_characters(each) if isinstance(each, str | range) else {code_point(each)}
    return found


def in_ranges(text: str) -> set[int]:
    if not isinstance(text, str):
        raise VqeError(f"ranges must be a text such as '0x20-0x7E,0xB0', not {text!r}")
    found: set[int] = set()
    for part in filter(str.strip, text.split(",")):
        # As in CSS, U+400-4FF has its prefix once.
        spelled = re.sub(r"^(\s*u\+\w+\s*[-–]\s*)(?!u\+|0x)", r"\1u+", part.lower())
        match = re.fullmatch(f"{_NUMBER}(?:[-–]{_NUMBER})?", spelled)
        if not match:
            raise VqeError(f"a range must be like 0x20-0x7E, U+400-4FF or 176, not {part.strip()!r}")
        ends = [int(digits, 10 if place % 2 else 16) for place, digits in enumerate(match.groups()) if digits]
        if not ends[0] <= ends[-1] <= MAX_CHARACTER:
            raise VqeError(f"the range {part.strip()} must ascend, and end by {MAX_CHARACTER:#x}")
        found.update(range(ends[0], ends[-1] + 1))
    return found


def in_text_file(path: StrPath) -> set[int]:
    data = files.read_bytes(path, _MAX_TEXT_BYTES)
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    try:
        return _in_text(data.decode(encoding))
    except UnicodeDecodeError as error:
        raise VqeError(
            f"{os.fspath(path)} is not {encoding.upper()} at byte {error.start:,}: save it as UTF-8"
        ) from error


def name_characters(characters: Iterable[int]) -> str:
    """Return a list such as "U+00E9 (é), U+0400-U+04FF"."""
    names = []
    for _, run in groupby(enumerate(sorted(characters)), key=lambda pair: pair[1] - pair[0]):
        codes = [code for _, code in run]
        if len(codes) > 8:
            names.append(f"U+{codes[0]:04X}-U+{codes[-1]:04X}")
        else:
            names += [
                f"U+{code:04X}" + (f" ({chr(code)})" if chr(code).isprintable() else "") for code in codes
            ]
    return ", ".join(names[:_MOST_NAMED]) + (" and more" if len(names) > _MOST_NAMED else "")


def _in_text(text: str) -> set[int]:
    """Line breaks, tabs and byte order marks are not drawn."""
    return {ord(each) for each in set(text) if unicodedata.category(each) != "Cc" and each != "\ufeff"}

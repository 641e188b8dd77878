"""Reading TOML as editors on any system save it."""

from __future__ import annotations

import codecs
import re
import sys
from typing import Any

from ..errors import VqeError

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

_MARKED_ENCODINGS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),  # First, since its mark begins like UTF-16's.
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
# In "icons\new.png" the backslash parts a path, though TOML would read a line break. These escapes stay.
_BACKSLASH = re.compile(r'(\\[\\"]|\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8})|\\')
_UNDECODED = "\N{REPLACEMENT CHARACTER}"
_LONGEST_QUOTE = 100


def parse(data: bytes) -> dict[str, Any]:
    text = data.decode(_encoding_of(data), "replace")
    text = re.sub(r"\r\n?", "\n", text).rstrip("\x1a")
    try:
        table = tomllib.loads(_BACKSLASH.sub(lambda match: match[1] or "/", text))
        printed = repr(table)
    except tomllib.TOMLDecodeError as error:
        raise VqeError(f"not valid TOML: {error}{_line_of(error, text)}") from error
    except RecursionError as error:
        raise VqeError("not valid TOML: it is nested too deeply") from error
    except ValueError as error:  # Python refuses to convert thousands of digits.
        raise VqeError("not valid TOML: a number has too many digits") from error
    # A comment in an old code page does no harm, but of a name nobody can say what was meant.
    if garbled := re.search(f"'[^']*{_UNDECODED}[^']*'", printed):
        raise VqeError(f"the text {garbled[0]} is not UTF-8: save the file as UTF-8")
    return table


def _line_of(error: Exception, text: str) -> str:
    """Quote the line, with escapes for what an editor hides, such as a no-break space."""
    place = re.search(r"at line (\d+)", str(error))
    line = text.split("\n")[int(place[1]) - 1] if place else ""
    return f": {line[:_LONGEST_QUOTE]!r}" if line else ""


def _encoding_of(data: bytes) -> str:
    for name, marks in _MARKED_ENCODINGS.items():
        if data.startswith(marks):
            return name
    return {0: "utf-16-be", 1: "utf-16-le"}.get(data[:2].find(0), "utf-8-sig")

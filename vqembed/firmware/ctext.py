"""Pieces of C source. All of it is valid as C99 and as C++11."""

from __future__ import annotations

import re
import textwrap
import unicodedata
import zlib
from dataclasses import dataclass
from typing import Any

from anyascii import anyascii
from numpy.typing import NDArray

_LINE_LENGTH = 110
_INDENT = "    "
_POINTER_SIZE = 4
_MAX_NAME_LENGTH = 40
_BYTE_TEXTS = [str(value) for value in range(256)]


@dataclass(frozen=True)
class Definition:
    """A static object of the generated tables."""

    name: str
    text: str
    size: int  # Bytes of flash on a 32-bit target.


def c_array(name: str, values: NDArray[Any], *, aligned: bool = False) -> Definition:
    """Define a flat array with the values' own integer type. `aligned` starts it at a multiple of 4."""
    attributes = "VQE_TABLE_ATTRIBUTE VQE_ALIGNED" if aligned else "VQE_TABLE_ATTRIBUTE"
    suffix = "u" if values.dtype.name == "uint32" else ""
    body = initializer([f"{value}{suffix}" for value in values.ravel().tolist()])
    text = f"{attributes} static VQE_TABLE_CONST {values.dtype.name}_t {name}[{values.size}] = {body};"
    return Definition(name, text, values.nbytes)


def c_struct(c_type: str, name: str, *fields: object, size: int | None = None) -> Definition:
    """Define a structure from its fields in order: numbers, names, or tuples of those for nested braces.

    `size` defaults to one word for each number or name.
    """
    texts = [_field_text(field) for field in fields]
    text = f"VQE_TABLE_ATTRIBUTE static VQE_TABLE_CONST {c_type} {name} = {initializer(texts)};"
    return Definition(name, text, _POINTER_SIZE * _count_leaves(fields) if size is None else size)


def byte_array(declaration: str, data: bytes) -> str:
    return f"{declaration}[{len(data)}] = {initializer([_BYTE_TEXTS[value] for value in data])};"


def initializer(items: list[str]) -> str:
    """Return the items in braces, on lines of bounded length."""
    per_line = max(1, (_LINE_LENGTH - len(_INDENT)) // (max(map(len, items)) + 2))
    lines = [", ".join(items[start : start + per_line]) for start in range(0, len(items), per_line)]
    return "{\n" + textwrap.indent(",\n".join(lines), _INDENT) + "\n}"


def identifier(text: str) -> str:
    """Return lower-case letters, digits and single underscores, to follow a prefix. It may be empty.

    Other scripts are spelled in Latin letters. Many words share such a spelling, so a checksum follows it.
    """
    latin = latin_identifier(text)
    foreign = [letter for letter in _without_accents(text) if not letter.isascii()]
    if not any(letter.isalnum() or not latin for letter in foreign):
        return latin
    composed = unicodedata.normalize("NFC", text.casefold())  # macOS may store names decomposed.
    checksum = f"{zlib.crc32(composed.encode(errors='surrogatepass')) & 0xFFFF:04x}"
    return f"{latin_identifier(anyascii(composed))}_{checksum}".lstrip("_")


def latin_identifier(text: str) -> str:
    """Return lower-case letters, digits and single underscores. Letters of other scripts are dropped."""
    return "_".join(re.findall("[a-z0-9]+", _without_accents(text)))[:_MAX_NAME_LENGTH].rstrip("_")


def _without_accents(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def comment_text(text: str) -> str:
    """Return `text` as ASCII that cannot end or nest a comment, continue a line or form a trigraph."""
    return re.sub(r"[^A-Za-z0-9 _.,+=()\-]", lambda match: f"<U+{ord(match[0]):04X}>", text)


def _field_text(field: object) -> str:
    if isinstance(field, tuple | list):
        return "{" + ", ".join(map(_field_text, field)) + "}"
    return "NULL" if field is None else str(field)


def _count_leaves(field: object) -> int:
    return sum(map(_count_leaves, field)) if isinstance(field, tuple | list) else 1

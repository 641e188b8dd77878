"""The `.vqe` container: a 24-byte header, then the scheme's payload. See docs/format/container.md."""

from __future__ import annotations

import struct
import zlib

from ..errors import VqeError
from . import codebook
from .header import HEADER_SIZE, SCHEME_FIELDS, Alpha, Color, Header, check_size

MAGIC = b"VQE"
VERSION = 1
LVGL_HEADER_SIZE = 12
SCHEME_NUMBERS = {name: fields.number for name, fields in SCHEME_FIELDS.items()}

_NAMES = {number: name for name, number in SCHEME_NUMBERS.items()}
_FIELDS = struct.Struct(">3sBBBHHIHI")
_CRC = struct.Struct(">I")


def has_magic(start: bytes) -> bool:
    """Whether a file's first four bytes mark it as a picture. A codebook's first three are the same."""
    return start.startswith(MAGIC) and not start.startswith(codebook.MAGIC)


def without_lvgl_header(data: bytes) -> bytes:
    """A `.bin` file of full colour that `migrate` wrote has LVGL 9's header in front of the picture."""
    is_wrapped = data.startswith((b"\x19\1", b"\x19\2")) and has_magic(
        data[LVGL_HEADER_SIZE : LVGL_HEADER_SIZE + 4]
    )
    return data[LVGL_HEADER_SIZE:] if is_wrapped else data


def pack(header: Header, payload: bytes) -> bytes:
    """Return the whole file."""
    fields = _FIELDS.pack(
        MAGIC,
        VERSION,
        SCHEME_NUMBERS[header.scheme],
        header.color | header.alpha << 2,
        header.width,
        header.height,
        header.tables_id,
        header.settings,
        len(payload),
    )
    return fields + _CRC.pack(zlib.crc32(payload, zlib.crc32(fields))) + payload


def unpack(data: bytes | bytearray | memoryview, *, check_crc: bool = True) -> tuple[Header, bytes]:
    """Check a file and return its header and payload."""
    if not isinstance(data, bytes | bytearray | memoryview):
        raise VqeError(f"expected the bytes of a .vqe file, not {type(data).__name__}")
    data = bytes(data)
    if not MAGIC.startswith(data[: len(MAGIC)]):
        raise VqeError("not a .vqe file: it does not start with 'VQE'")
    if data.startswith(codebook.MAGIC):
        raise VqeError("not a .vqe file: this is a codebook")
    if len(data) < HEADER_SIZE:
        raise VqeError(f"the file is truncated: {len(data)} bytes, and the header alone takes {HEADER_SIZE}")

    _, version, number, planes, width, height, tables_id, settings, length = _FIELDS.unpack_from(data)
    if version != VERSION:
        raise VqeError(f"unknown format version {version}: this vqembed reads version {VERSION}")
    if number not in _NAMES:
        raise VqeError(f"unknown scheme number {number}")
    name = _NAMES[number]
    scheme = SCHEME_FIELDS[name]
    color, alpha = planes & 3, planes >> 2
    if color not in scheme.colors or alpha not in scheme.alphas:
        raise VqeError(f"unknown plane flags 0x{planes:02x} for scheme {name}")

    payload = data[HEADER_SIZE:]
    if len(payload) < length:
        raise VqeError(f"the file is truncated: {len(data)} of {HEADER_SIZE + length} bytes")
    if len(payload) > length:
        raise VqeError(f"the file is damaged: {len(payload) - length} bytes follow the end of the picture")
    (stored_crc,) = _CRC.unpack_from(data, _FIELDS.size)
    if check_crc and stored_crc != zlib.crc32(payload, zlib.crc32(data[: _FIELDS.size])):
        raise VqeError("the file is damaged: its CRC-32 does not match")
    check_size(width, height)
    header = Header(name, width, height, tables_id, settings, Color(color), Alpha(alpha))
    return header, payload

"""The `.vqe` container: a 24-byte header, then the scheme's payload. See docs/format.md."""

from __future__ import annotations

import struct
import zlib
from dataclasses import dataclass
from enum import IntEnum

from . import codebook
from .errors import VqeError

MAGIC = b"VQE"
VERSION = 1
MAX_SIDE = 16384
SCHEME_NUMBERS = {"msvq": 0, "vq": 1, "hybrid": 2, "mrvq": 3, "multilevel": 4}

_SCHEME_NAMES = {number: name for name, number in SCHEME_NUMBERS.items()}
_FIELDS = struct.Struct(">3sBBBHHIHI")
_CRC = struct.Struct(">I")
HEADER_SIZE = _FIELDS.size + _CRC.size


class Color(IntEnum):
    """Which colour planes the payload holds."""

    GRAY = 0
    CHROMA_420 = 1
    CHROMA_444 = 2


class Alpha(IntEnum):
    """Whether the picture has an alpha channel, and whether the payload holds it."""

    NONE = 0
    CODED = 1
    OPAQUE = 2  # The channel is 255 everywhere, so it is not stored.


@dataclass(frozen=True)
class Header:
    """What a decoder must know before it reads the payload."""

    scheme: str
    width: int
    height: int
    tables_id: int
    settings: int = 0  # Sixteen bits that each scheme defines for itself.
    color: Color = Color.GRAY
    alpha: Alpha = Alpha.NONE

    @property
    def channels(self) -> int:
        return (1 if self.color is Color.GRAY else 3) + (self.alpha is not Alpha.NONE)


def has_magic(start: bytes) -> bool:
    """Whether a file's first four bytes mark it as a picture. A codebook's first three are the same."""
    return start.startswith(MAGIC) and not start.startswith(codebook.MAGIC)


def check_size(width: int, height: int) -> None:
    """Refuse a picture size that the format cannot hold."""
    if not (1 <= width <= MAX_SIDE and 1 <= height <= MAX_SIDE):
        raise VqeError(f"the picture is {width}x{height}: each side must be 1 to {MAX_SIDE} pixels")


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

    _, version, scheme, planes, width, height, tables_id, settings, length = _FIELDS.unpack_from(data)
    if version != VERSION:
        raise VqeError(f"unknown format version {version}: this vqembed reads version {VERSION}")
    if scheme not in _SCHEME_NAMES:
        raise VqeError(f"unknown scheme number {scheme}")
    color, alpha = planes & 3, planes >> 2
    if color > max(Color) or alpha > max(Alpha) or (planes and _SCHEME_NAMES[scheme] != "msvq"):
        raise VqeError(f"unknown plane flags 0x{planes:02x} for scheme {_SCHEME_NAMES[scheme]}")

    payload = data[HEADER_SIZE:]
    if len(payload) < length:
        raise VqeError(f"the file is truncated: {len(data)} of {HEADER_SIZE + length} bytes")
    if len(payload) > length:
        raise VqeError(f"the file is damaged: {len(payload) - length} bytes follow the end of the picture")
    (stored_crc,) = _CRC.unpack_from(data, _FIELDS.size)
    if check_crc and stored_crc != zlib.crc32(payload, zlib.crc32(data[: _FIELDS.size])):
        raise VqeError("the file is damaged: its CRC-32 does not match")
    check_size(width, height)
    header = Header(_SCHEME_NAMES[scheme], width, height, tables_id, settings, Color(color), Alpha(alpha))
    return header, payload


def check_payload_holds(payload: bytes, least_bits: int) -> None:
    """Refuse a payload too short for its picture, before any memory is allocated for the pixels."""
    if 8 * len(payload) < least_bits:
        raise VqeError(f"the file is damaged: {len(payload)} bytes cannot hold a picture of its stated size")

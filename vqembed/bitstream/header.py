"""What the header of a `.vqe` file says. Schemes build on this, and container.py reads and writes it."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

from ..errors import VqeError

HEADER_SIZE = 24
MAX_SIDE = 16384
ANIMATION = "animation"  # It stands in the place of a scheme, since each of its patches has its own.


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
class SchemeFields:
    """What a header may hold for one scheme."""

    number: int
    colors: tuple[Color, ...] = (Color.GRAY,)  # The last needs the most memory to decode.
    alphas: tuple[Alpha, ...] = (Alpha.NONE,)
    restart_mask: int = 0  # The low bits of the settings that count the rows of units between restarts.


SCHEME_FIELDS = {
    "msvq": SchemeFields(0, tuple(Color), tuple(Alpha), 0xFFFF),
    "vq": SchemeFields(1),
    "hybrid": SchemeFields(2),
    "mrvq": SchemeFields(3),
    "multilevel": SchemeFields(4),
    "exact": SchemeFields(5, (Color.GRAY, Color.CHROMA_444), tuple(Alpha), 0x3FF),
    ANIMATION: SchemeFields(6, (Color.GRAY, Color.CHROMA_444), tuple(Alpha)),
}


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
    def is_animation(self) -> bool:
        return self.scheme == ANIMATION

    @property
    def restart_rows(self) -> int:
        """How many rows of units lie between restarts, or 0 if the picture has none."""
        return self.settings & SCHEME_FIELDS[self.scheme].restart_mask

    @property
    def channels(self) -> int:
        return (1 if self.color is Color.GRAY else 3) + (self.alpha is not Alpha.NONE)


def check_size(width: int, height: int) -> None:
    """Refuse a picture size that the format cannot hold."""
    if not (1 <= width <= MAX_SIDE and 1 <= height <= MAX_SIDE):
        raise VqeError(f"the picture is {width}x{height}: each side must be 1 to {MAX_SIDE} pixels")


def check_payload_holds(payload: bytes, least_bits: int) -> None:
    """Refuse a payload too short for its picture, before any memory is allocated for the pixels."""
    if 8 * len(payload) < least_bits:
        raise VqeError(f"the file is damaged: {len(payload)} bytes cannot hold a picture of its stated size")

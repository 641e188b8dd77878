"""What a scheme gives to the rest of the package."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..bitstream.header import SCHEME_FIELDS, Color, Header
from ..options import Option
from ..pixels import Pixels


@dataclass(frozen=True)
class Scheme:
    """What a scheme can do. The package asks this record, and never goes by a scheme's name.

    In the calls below, `codebook` is None only for a scheme whose `codebook_kind` is None.
    """

    name: str  # Also of its modules in schemes/, reference/ and firmware/schemes/.
    options: tuple[Option, ...]

    # (pixels, codebook, **checked options) -> header and payload
    encode: Callable[..., tuple[Header, bytes]]
    # (header, payload, codebook) -> pixels
    decode: Callable[[Header, bytes, Any], Pixels]
    # The header's settings by name. It refuses settings that the scheme does not define.
    read_settings: Callable[[Header], dict[str, Any]]

    # Also the name of the modules that check and train such a codebook, in bitstream/tables/ and training/.
    codebook_kind: str | None = None

    @property
    def gray_only(self) -> bool:
        return SCHEME_FIELDS[self.name].colors == (Color.GRAY,)

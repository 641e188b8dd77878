"""What a scheme gives to the rest of the package."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..container import Header
from ..options import Option
from ..pixels import Pixels


@dataclass(frozen=True)
class Scheme:
    """In the calls below, `codebook` is None only for a scheme whose `codebook_kind` is None."""

    name: str
    codebook_kind: str | None
    gray_only: bool
    options: tuple[Option, ...]

    # (pixels, codebook, **checked options) -> header and payload
    encode: Callable[..., tuple[Header, bytes]]
    # (header, payload, codebook) -> pixels
    decode: Callable[[Header, bytes, Any], Pixels]
    # The header's settings by name. It refuses settings that the scheme does not define.
    read_settings: Callable[[Header], dict[str, Any]]

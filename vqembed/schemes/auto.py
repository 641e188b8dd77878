"""`auto`: the choice between `exact` and `msvq` for one picture or animation."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import Any, Protocol

from ..bitstream import animation_format, builtin, container
from ..bitstream.codebook import Codebook
from ..display.panel import find_format
from ..display.reduction import count_colors, pack_rgba, pack_with_fringe, unpack_rgba
from ..errors import VqeError
from ..options import Option
from ..pixels import Pixels, channel_count, fringe_of
from . import exact, msvq
from .common_options import check_one_target
from .exact.forms import encode_kept

NAME = "auto"
CANDIDATES = (exact.SCHEME, msvq.SCHEME)
OPTIONS: tuple[Option, ...] = tuple(
    {option.name: option for scheme in reversed(CANDIDATES) for option in scheme.options}.values()
)

_ALWAYS_EXACT_COLORS = 16
_ALWAYS_EXACT_PANEL_BITS = 4  # Below this depth, a small error becomes a speck.


def is_clearly_smaller(size: int, other_size: int) -> bool:
    return 3 * size < 2 * other_size


def check_codebook(codebook: Codebook | None) -> None:
    if codebook is not None and codebook.kind not in (scheme.codebook_kind for scheme in CANDIDATES):
        raise VqeError(f"wrong codebook: it was trained for {codebook.kind}, and auto needs exact or msvq")


def tables_for(kind: str, codebook: Codebook | None) -> Codebook:
    """Return the given codebook if it is of this kind, and else the built-in one."""
    return builtin.for_encoding(kind, codebook if codebook is not None and codebook.kind == kind else None)


class Candidates(Protocol):
    """A picture or an animation, ready for either scheme."""

    def exact_file(self) -> bytes: ...
    def lossy_file(self, options: Mapping[str, Any]) -> bytes: ...
    def is_worth_its_loss(self, lossy: bytes, exact_file: bytes) -> bool: ...
    def count_colors(self) -> int: ...


class StillCandidates:
    def __init__(self, pixels: Pixels, codebook: Codebook | None, options: Mapping[str, Any]) -> None:
        self._pixels, self._codebook, self._options = pixels, codebook, options

    def exact_file(self) -> bytes:
        return self._exact_file_of(self._kept)

    def _exact_file_of(self, kept: Pixels) -> bytes:
        tables, options = tables_for("exact", self._codebook), self._options
        return container.pack(*encode_kept(kept, tables, options["effort"], options["restart_rows"]))

    def lossy_file(self, options: Mapping[str, Any]) -> bytes:
        return container.pack(*msvq.encode(self._pixels, tables_for("msvq", self._codebook), **options))

    def is_worth_its_loss(self, lossy: bytes, exact_file: bytes) -> bool:
        """What the colours of clear pixels take is no reason to lose those of visible ones."""
        if not is_clearly_smaller(len(lossy), len(exact_file)):
            return False
        visible = unpack_rgba(pack_rgba(self._kept), channel_count(self._kept))
        return not pack_with_fringe(self._kept)[fringe_of(self._kept)].any() or is_clearly_smaller(
            len(lossy), len(self._exact_file_of(visible))
        )

    def count_colors(self) -> int:
        return count_colors(self._kept)

    @cached_property
    def _kept(self) -> Pixels:
        options = self._options
        return exact.kept_pixels(
            self._pixels, options["pixel_format"], options["dither"], options["diffuse"], options["colors"]
        )


class Choice:
    """Takes either scheme. The exact file is made once, however many rates are tried."""

    def __init__(self, candidates: Candidates, options: Mapping[str, Any]) -> None:
        """`options` has a checked value for each of OPTIONS."""
        self._candidates, self._options = candidates, options
        check_one_target(options)

    @cached_property
    def exact_file(self) -> bytes:
        return self._candidates.exact_file()

    @cached_property
    def must_be_exact(self) -> bool:
        panel = self._options["pixel_format"]
        return (
            self._options["colors"] is not None
            or self._options["diffuse"]
            or (panel is not None and find_format(panel).bits <= _ALWAYS_EXACT_PANEL_BITS)
            or self._candidates.count_colors() <= _ALWAYS_EXACT_COLORS
        )

    def encode(self, **rate: Any) -> bytes:
        """Return the better file. `rate` may give `quality` or `max_bytes` where the options do not."""
        options = {option.name: self._options[option.name] for option in msvq.SCHEME.options} | rate
        limit = options["max_bytes"]
        if limit is not None and len(self.exact_file) <= limit:
            return self.exact_file
        if self.must_be_exact:
            if limit is None:
                return self.exact_file
            raise VqeError(
                f"max_bytes={limit} is out of reach: auto keeps a picture of so few colours exact, in "
                f"{len(self.exact_file)} bytes; scheme msvq can go lower"
            )
        try:
            lossy = self._candidates.lossy_file(options)
        except VqeError:
            if options["psnr"] is None:
                raise
            return self.exact_file  # It meets the PSNR that msvq cannot.
        return lossy if limit is not None else self.rather_than(lossy)

    def rather_than(self, lossy: bytes) -> bytes:
        """Return the exact file, unless this one is allowed and clearly smaller."""
        is_better = not self.must_be_exact and self._candidates.is_worth_its_loss(lossy, self.exact_file)
        return lossy if is_better else self.exact_file


def schemes_in(data: bytes) -> list[str]:
    """Return a picture's scheme, or those of an animation's patches."""
    header, payload = container.unpack(data, check_crc=False)
    return (
        list(animation_format.unpack(header, payload).codebook_ids)
        if header.is_animation
        else [header.scheme]
    )

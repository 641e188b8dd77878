"""`auto`, `smallest` and `palette`: the schemes that choose among files of `exact` and of `msvq`."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import astuple
from functools import cached_property
from typing import Any, Protocol

from ..bitstream import animation_format, builtin, container
from ..bitstream.codebook import Codebook
from ..display.distortion import Distortion, error_allowed, psnr_rounded_down
from ..display.panel import find_format
from ..errors import VqeError
from ..options import Option
from . import exact, msvq, palette
from .common_options import check_one_target

NAME = "auto"
SMALLEST = "smallest"
NAMES = (NAME, SMALLEST, palette.NAME)
CANDIDATES = (exact.SCHEME, msvq.SCHEME)
OPTIONS: tuple[Option, ...] = tuple(
    {option.name: option for scheme in reversed(CANDIDATES) for option in scheme.options}.values()
)

Options = Mapping[str, Any]  # A checked value for each of OPTIONS.

_ALWAYS_EXACT_PANEL_BITS = 4  # Below this depth, a small error becomes a speck.


def is_clearly_smaller(size: int, other_size: int) -> bool:
    return 3 * size < 2 * other_size


def stored_as(name: str) -> tuple[str, ...]:
    """Return the schemes that a scheme's files can have."""
    return ("exact",) if name == palette.NAME else ("exact", "msvq") if name in NAMES else (name,)


def check_codebook(codebook: Codebook | None, name: str = NAME) -> None:
    if codebook is not None and codebook.kind not in stored_as(name):
        kinds = " or ".join(stored_as(name))
        raise VqeError(f"wrong codebook: it was trained for {codebook.kind}, and {name} needs {kinds}")


def tables_for(kind: str, codebook: Codebook | None) -> Codebook:
    """Return the given codebook if it is of this kind, and else the built-in one."""
    return builtin.for_encoding(kind, codebook if codebook is not None and codebook.kind == kind else None)


class Candidates(Protocol):
    """A picture or an animation, ready for any of the schemes."""

    def exact_file(self) -> bytes: ...
    def palette_file(self, options: Options) -> bytes: ...
    def count_colors(self) -> int: ...

    def lossy_file(self, options: Options) -> bytes:
        """Return the file by which `auto` judges whether loss pays."""

    def is_worth_its_loss(self, lossy: bytes, exact_file: bytes) -> bool: ...

    def rivals(self, lossy: bytes | None, options: Options) -> list[bytes]:
        """Return lossy files that meet the options. `lossy` is one of `lossy_file`, in any tuning."""

    def distortion(self, data: bytes) -> Distortion:
        """Return a file's error as the panel shows it."""


class Choice:
    """The files that a picture may take. The exact one is made once, however many rates are tried."""

    def __init__(self, candidates: Candidates, options: Options, name: str = NAME) -> None:
        self._candidates, self._options, self.name = candidates, options, name
        check_one_target(options)

    @cached_property
    def exact_file(self) -> bytes:
        return self._candidates.exact_file()

    @cached_property
    def why_exact(self) -> str | None:
        """The reason why no loss is allowed, if there is one."""
        panel = self._options["pixel_format"]
        if self._options["colors"] is not None or self._options["diffuse"]:
            return "its colours are fixed" if self._options["colors"] else "it is diffused"
        if panel is not None and find_format(panel).bits <= _ALWAYS_EXACT_PANEL_BITS:
            return "the panel has so few colours"
        is_few = self.name != palette.NAME and self._candidates.count_colors() <= palette.MOST_EXACT_COLORS
        return "it has so few colours" if is_few else None

    @property
    def must_be_exact(self) -> bool:
        return self.why_exact is not None

    @property
    def ignored_options(self) -> list[str]:
        """The options that were given, and mean nothing to a picture that must be exact."""
        given = [name for name in ("quality", "chroma", "tune") if self._options[name] not in (None, "auto")]
        given += ["psnr"] * bool(self._options["psnr"] and self._options["diffuse"])
        return given if given and self.must_be_exact else []

    def encode(self, **rate: Any) -> bytes:
        """Return the best file. `rate` may give `quality` or `max_bytes` where the options do not."""
        return self._files({**self._options, **rate})[0] if rate else self.files[0]

    @cached_property
    def files(self) -> list[bytes]:
        """The files that meet the options, the best first."""
        return self._files(self._options)

    @property
    def first_choice(self) -> bytes:
        """The file by which `auto` judged that loss pays, if it did, and else the best file."""
        is_judged = self.name == NAME and len(self.files) > 1
        return self._first_lossy(self._options) if is_judged else self.files[0]

    def rather_than(self, lossy: bytes) -> bytes:
        """Return the exact file, unless this one is allowed and clearly smaller."""
        is_better = not self.must_be_exact and self._candidates.is_worth_its_loss(lossy, self.exact_file)
        return lossy if is_better else self.exact_file

    def _files(self, options: Options) -> list[bytes]:
        limit = options["max_bytes"]
        if self.must_be_exact or (limit is not None and len(self.exact_file) <= limit):
            self._check_exact(limit, options["psnr"])
            return [self.exact_file]
        if self.name == palette.NAME:
            return [min(self.exact_file, self._candidates.palette_file(options), key=len)]
        if limit is not None:
            return self._within_size(options)
        lossy = None
        with suppress(VqeError):  # The exact file meets the PSNR that msvq cannot.
            lossy = self._first_lossy(options)
        if self.name == NAME and (lossy is None or self.rather_than(lossy) is not lossy):
            return [self.exact_file]
        rivals = self._candidates.rivals(lossy, options)
        return sorted([self.exact_file, *rivals], key=len)

    def _first_lossy(self, options: Options) -> bytes:
        """`auto` judges by a file tuned for PSNR, so that `tune` does not decide what stays exact."""
        return self._candidates.lossy_file({**options, "tune": "psnr"} if self.name == NAME else options)

    def _within_size(self, options: Options) -> list[bytes]:
        try:
            lossy = self._candidates.lossy_file(options)
        except VqeError:
            if rivals := self._candidates.rivals(None, options):
                return rivals
            raise
        rivals = self._candidates.rivals(lossy, options)
        if len(rivals) == 1:
            return rivals
        return [min(rivals, key=lambda data: self._candidates.distortion(data).squared_error)]

    def _check_exact(self, limit: int | None, psnr: float | None) -> None:
        if limit is not None and len(self.exact_file) > limit:
            raise VqeError(
                f"max_bytes={limit} is out of reach: {self.name} keeps a picture of so few colours exact, in "
                f"{len(self.exact_file)} bytes; scheme msvq can go lower"
            )
        if psnr is not None and (colors := self._options["colors"]):
            error, samples = astuple(self._candidates.distortion(self.exact_file))
            if error > error_allowed(psnr, samples):
                best = psnr_rounded_down(error, samples)
                raise VqeError(f"psnr={psnr:g} is out of reach: in {colors} colours it has {best} dB")


def schemes_in(data: bytes) -> list[str]:
    """Return a picture's scheme, or those of an animation's patches."""
    header, payload = container.unpack(data, check_crc=False)
    return (
        list(animation_format.unpack(header, payload).codebook_ids)
        if header.is_animation
        else [header.scheme]
    )

"""The checked arguments of `encode`, so that a picture can be encoded at several rates."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from typing import Any, Protocol

from ..bitstream import builtin, container
from ..bitstream.builtin import CodebookSource
from ..bitstream.codebook import Codebook
from ..bitstream.header import check_size
from ..display.inks import measured
from ..display.panel import PIXEL_FORMATS, in_pure_inks
from ..display.reduction import without_unshown_color
from ..errors import VqeError
from ..options import Option, resolve
from ..pixels import Pixels, to_gray
from ..readers.images import ImageSource, load_and_warn
from . import DEFAULT_SCHEME, SCHEMES, Scheme, auto, find_scheme, palette
from .common_options import PIXEL_FORMAT
from .still import StillCandidates


class Request(Protocol):
    """A picture or an animation that is ready to encode."""

    options: dict[str, Any]
    pixels: Pixels  # The picture, or the first frame.
    choice: auto.Choice | None  # None unless the scheme is one of auto.NAMES.

    @property
    def frames(self) -> Iterable[Pixels]: ...

    def encode(self, **rate: Any) -> bytes:
        """`rate` may give `quality` or `max_bytes` where the options do not."""


class StillRequest:
    def __init__(
        self,
        image: ImageSource,
        *,
        scheme: str | None = None,
        codebook: CodebookSource | None = None,
        **options: Any,
    ) -> None:
        name = scheme_name(scheme, options.get("pixel_format"))
        self.choice: auto.Choice | None = None
        if name in auto.NAMES:
            self.options = resolve(auto.OPTIONS, resolve(options_of(name), options, f"scheme {name}"), name)
            given = None if codebook is None else builtin.as_codebook(codebook)
            auto.check_codebook(given, name)
            self.pixels = _read(image, self.options)
            candidates = StillCandidates(self.pixels, given, self.options, is_careful=name == auto.NAME)
            self.choice = auto.Choice(candidates, self.options, name)
        else:
            self._scheme, self.pixels, self._tables, self.options = prepare_encoding(
                image, name, codebook, options
            )

    @property
    def frames(self) -> list[Pixels]:
        return [self.pixels]

    def encode(self, **rate: Any) -> bytes:
        if self.choice:
            return self.choice.encode(**rate)
        return container.pack(*self._scheme.encode(self.pixels, self._tables, **self.options | rate))


def encode_and_warn(request: Request) -> bytes:
    data = request.encode()
    if notice := ignored_options(request):
        warnings.warn(notice, stacklevel=3)
    if request.options.get("dither") and "msvq" in auto.schemes_in(data):
        warnings.warn("msvq cannot store a dither: call vqe_enable_dither on the device", stacklevel=3)
    return data


def ignored_options(request: Request) -> str | None:
    """Return what to say if the picture must be exact, and options for loss were given."""
    if request.choice is None or not (names := request.choice.ignored_options):
        return None
    return f"it stays exact since {request.choice.why_exact}, so {' and '.join(names)} had no effect"


def scheme_name(scheme: str | None, pixel_format: object) -> str:
    """Without a pixel format the default stays `msvq`, which decoders of every release read."""
    if scheme is None:
        return DEFAULT_SCHEME if pixel_format is None else auto.NAME
    names = [*auto.NAMES, *SCHEMES]
    if not isinstance(scheme, str) or scheme not in names:
        raise VqeError(f"unknown scheme {scheme!r}: choose from {', '.join(names)}")
    return scheme


def options_of(scheme: str) -> tuple[Option, ...]:
    if scheme == palette.NAME:
        return palette.OPTIONS
    return auto.OPTIONS if scheme in auto.NAMES else find_scheme(scheme).options


def is_gray_only(scheme: str) -> bool:
    return scheme not in auto.NAMES and find_scheme(scheme).gray_only


def prepare_encoding(
    image: ImageSource, scheme: str, codebook: CodebookSource | None, options: dict[str, Any]
) -> tuple[Scheme, Pixels, Codebook | None, dict[str, Any]]:
    """Check an encoder's arguments, the cheap ones first."""
    chosen = find_scheme(scheme)
    # Every scheme takes a pixel format, though not all of them can make use of it.
    pixel_format = (
        None if options.get("pixel_format") is None else PIXEL_FORMAT.check(options["pixel_format"])
    )
    if not any(option.name == PIXEL_FORMAT.name for option in chosen.options):
        options = {**options, "pixel_format": None}
    checked = resolve(chosen.options, options, f"scheme {scheme}")
    if chosen.codebook_kind is None and codebook is not None:
        raise VqeError(f"scheme {scheme} takes no codebook: it trains one on each picture")
    tables = builtin.for_encoding(chosen.codebook_kind, codebook) if chosen.codebook_kind else None
    pixels = _read(image, checked | {"pixel_format": pixel_format})
    return chosen, to_gray(pixels) if chosen.gray_only else pixels, tables, checked


def for_panel(pixels: Pixels, options: Mapping[str, Any]) -> Pixels:
    """Return what every scheme starts from, by the checked options."""
    panel = options["pixel_format"]
    if options.get("inks") is not None:
        check_inks(options)
        return in_pure_inks(pixels, panel, options["inks"], dither=options["dither"] or options["diffuse"])
    return pixels if panel is None else without_unshown_color(pixels, panel)


def check_inks(options: Mapping[str, Any]) -> None:
    if options.get("inks") is not None:
        measured(PIXEL_FORMATS.get(options.get("pixel_format") or ""), options["inks"])


def _read(image: ImageSource, options: Mapping[str, Any]) -> Pixels:
    pixels = load_and_warn(image, options["pixel_format"])
    check_size(pixels.shape[1], pixels.shape[0])
    return for_panel(pixels, options)

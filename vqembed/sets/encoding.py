"""The arguments of `vqembed.encode`, checked before any picture is read."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from .. import auto, builtin, codec
from ..codebook import Codebook
from ..errors import VqeError
from ..firmware import lvgl
from ..options import Option
from ..pixels import Pixels, channel_count, has_alpha
from ..schemes import DEFAULT_SCHEME, SCHEMES, find_scheme
from ..schemes.common_options import PIXEL_FORMAT, RATE_OPTIONS
from .inputs import Input
from .runner import Listener

Spelling = Callable[[str], str]  # From an option's name to what the user calls it: a flag, or a key.


def options_of(scheme: str) -> list[Option]:
    """Every scheme takes a pixel format, which comes last."""
    own = (option for option in codec.options_of(scheme) if option.name != PIXEL_FORMAT.name)
    return [*own, PIXEL_FORMAT]


ENCODING_OPTIONS = ("scheme", *dict.fromkeys(each.name for name in SCHEMES for each in options_of(name)))


@dataclass(frozen=True)
class Encoding:
    scheme: str
    codebook: Codebook | None
    options: dict[str, Any]  # Only those that were given.
    is_by_default: bool = False  # Nothing chose the scheme, so a better one is worth a word.
    is_for_lvgl: bool = False  # Large pictures then get restart rows.

    @classmethod
    def from_options(
        cls, spell: Spelling, *, scheme: str | None = None, codebook: Codebook | None = None, **values: Any
    ) -> Encoding:
        """Check the values that a user gave. None counts as not given."""
        name = codec.scheme_name(scheme, values.get("pixel_format"))
        options = checked(options_of(name), values, name, spell)
        targets = [spell(name) for name in RATE_OPTIONS if name in options]
        if len(targets) > 1:
            raise VqeError(f"give only one of {' and '.join(targets)}")
        for dithering in ("dither", "diffuse"):
            if options.get(dithering) and "pixel_format" not in options:
                raise VqeError(f"{spell(dithering)} needs {spell('pixel_format')}")
        if name == auto.NAME:
            auto.check_codebook(codebook)
        elif codebook is not None and (kind := find_scheme(name).codebook_kind):
            builtin.for_encoding(kind, codebook)
        return cls(name, codebook, options, scheme is None and name == DEFAULT_SCHEME and codebook is None)

    @property
    def leaves_size_open(self) -> bool:
        """Whether a budget may choose the quality."""
        has_quality = any(option.name == "quality" for option in options_of(self.scheme))
        return has_quality and not any(name in self.options for name in RATE_OPTIONS)

    def request(self, item: Input, pixels: Pixels, listener: Listener) -> codec.Request:
        note_gray_conversion(self.scheme, item, pixels, listener)
        options = self.options
        if self.is_for_lvgl:
            options = lvgl.encoding_options(self.scheme, options, pixels.shape[1], pixels.shape[0])
        return codec.Request(pixels, scheme=self.scheme, codebook=self.codebook, **options)

    def encode(self, item: Input, pixels: Pixels, listener: Listener) -> bytes:
        note_gray_conversion(self.scheme, item, pixels, listener)
        return codec.encode(pixels, scheme=self.scheme, codebook=self.codebook, **self.options)


def checked(
    declared: Sequence[Option], values: Mapping[str, Any], scheme: str, spell: Spelling
) -> dict[str, Any]:
    """Return the options that were given."""
    by_name = {option.name: replace(option, name=spell(option.name)) for option in declared}
    given = {name: value for name, value in values.items() if value is not None}
    for name in given:
        if name not in by_name:
            own = ", ".join(option.name for option in by_name.values())
            raise VqeError(f"scheme {scheme} does not use {spell(name)}; it takes {own}")
    return {name: by_name[name].check(value) for name, value in given.items()}


def codebook_for(scheme: str, codebook: Codebook | None) -> Codebook | None:
    """Return the codebook if it is of a kind that the scheme takes."""
    stored = auto.CANDIDATES if scheme == auto.NAME else [SCHEMES[scheme]]
    return codebook if codebook and any(codebook.kind == each.codebook_kind for each in stored) else None


def note_gray_conversion(scheme: str, item: Input, pixels: Pixels, listener: Listener) -> None:
    if codec.is_gray_only(scheme) and channel_count(pixels) > 1:
        over_white = ", over white where it is transparent" if has_alpha(pixels) else ""
        listener.notice(f"{item.name}: converted to gray{over_white}, since scheme {scheme} stores only gray")

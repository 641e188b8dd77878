"""The arguments of `vqembed.encode`, checked before any picture is read."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..animation import request as animation
from ..animation.frames import DURATION, LOOPS
from ..bitstream import builtin
from ..bitstream.codebook import Codebook
from ..errors import VqeError
from ..options import Option
from ..pixels import Pixels, channel_count, drop_unused_color, has_alpha
from ..readers.fitting import Fitting
from ..schemes import DEFAULT_SCHEME, SCHEMES, auto, find_scheme
from ..schemes.common_options import PIXEL_FORMAT, RATE_OPTIONS
from ..schemes.request import Request, StillRequest, check_inks, is_gray_only, scheme_name
from ..schemes.request import options_of as scheme_options
from .animations import AnimatedInput
from .inputs import Input
from .lvgl_restarts import with_restarts
from .runner import Listener

Spelling = Callable[[str], str]  # From an option's name to what the user calls it: a flag, or a key.


def options_of(scheme: str) -> list[Option]:
    """Every scheme takes a pixel format, which comes last."""
    own = (option for option in scheme_options(scheme) if option.name != PIXEL_FORMAT.name)
    return [*own, PIXEL_FORMAT]


ENCODING_OPTIONS = ("scheme", *dict.fromkeys(each.name for name in SCHEMES for each in options_of(name)))
TIMING_OPTIONS = ("durations", "loops")
ANIMATION_OPTIONS = ("animate", *TIMING_OPTIONS)


def scheme_of(values: Mapping[str, Any]) -> str:
    """A decoder that plays animations reads every scheme, so with them the default is auto."""
    if values.get("animate") and values.get("scheme") is None:
        return auto.NAME
    return scheme_name(values.get("scheme"), values.get("pixel_format"))


@dataclass(frozen=True)
class Encoding:
    scheme: str
    codebook: Codebook | None
    options: dict[str, Any]  # Only those that were given.
    is_by_default: bool = False  # Nothing chose the scheme, so a better one is worth a word.
    is_for_lvgl: bool = False  # Large pictures then get restart rows.
    timing: dict[str, Any] | None = None  # Those of TIMING_OPTIONS that were given. None without `animate`.

    @classmethod
    def from_options(cls, spell: Spelling, *, codebook: Codebook | None = None, **values: Any) -> Encoding:
        """Check the values that a user gave. None counts as not given."""
        name = scheme_of(values)
        is_by_default = values.pop("scheme", None) is None and name == DEFAULT_SCHEME and codebook is None
        timing = _timing(name, spell, **{key: values.pop(key, None) for key in ANIMATION_OPTIONS})
        options = checked(options_of(name), values, name, spell)
        targets = [spell(name) for name in RATE_OPTIONS if name in options]
        if len(targets) > 1:
            raise VqeError(f"give only one of {' and '.join(targets)}")
        for dithering in ("dither", "diffuse"):
            if options.get(dithering) and not options.keys() & {"pixel_format", "colors"}:
                raise VqeError(f"{spell(dithering)} needs {spell('pixel_format')} or {spell('colors')}")
        check_inks(options)
        if name in auto.NAMES:
            auto.check_codebook(codebook, name)
        elif codebook is not None and (kind := find_scheme(name).codebook_kind):
            builtin.for_encoding(kind, codebook)
        return cls(name, codebook, options, is_by_default, timing=timing)

    @property
    def leaves_size_open(self) -> bool:
        """Whether a budget may choose the quality."""
        has_quality = any(option.name == "quality" for option in options_of(self.scheme))
        return has_quality and not any(name in self.options for name in RATE_OPTIONS)

    def request(self, item: Input, fitting: Fitting, listener: Listener) -> Request:
        """Read a picture or an animation, and make it ready to encode."""
        if isinstance(item, AnimatedInput):
            return self._animation_request(item, fitting, listener)
        pixels = item.read_picture(fitting, listener)
        note_gray_conversion(self.scheme, item, pixels, listener)
        options = self.options
        if self.is_for_lvgl:
            options = with_restarts(self.scheme, options, pixels.shape[1], pixels.shape[0])
        return StillRequest(pixels, scheme=self.scheme, codebook=self.codebook, **options)

    def _animation_request(self, item: AnimatedInput, fitting: Fitting, listener: Listener) -> Request:
        notices: dict[str, None] = {}  # Every frame may give the same one.
        request = animation.AnimationRequest(
            item.animation_source(),
            fitting,
            notices.setdefault,
            drop_unused_color,
            scheme=self.scheme,
            codebook=self.codebook,
            **(self.timing or {}),
            **self.options,
        )
        for text in notices:
            listener.notice(f"{item.name}: {text}")
        return request


def _timing(scheme: str, spell: Spelling, animate: bool | None, **values: Any) -> dict[str, Any] | None:
    given = {name: value for name, value in values.items() if value is not None}
    if not animate:
        if given:
            raise VqeError(f"{spell(min(given))} needs {spell('animate')}")
        return None
    if scheme not in animation.SCHEMES:
        raise VqeError(f"{spell('animate')} takes the scheme {animation.SCHEME_LIST}, not {scheme}")
    return {name: check_timing(name, value, spell) for name, value in given.items()}


def check_timing(name: str, value: Any, spell: Spelling = str) -> Any:
    """Return the value of one of TIMING_OPTIONS, or refuse it."""
    option = replace(LOOPS if name == LOOPS.name else DURATION, name=spell(name))
    is_list = name == DURATION.name and isinstance(value, list | tuple)
    return list(map(option.check, value)) if is_list else option.check(value)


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
    stored = [SCHEMES[name] for name in auto.stored_as(scheme)]
    return codebook if codebook and any(codebook.kind == each.codebook_kind for each in stored) else None


def note_gray_conversion(scheme: str, item: Input, pixels: Pixels, listener: Listener) -> None:
    if is_gray_only(scheme) and channel_count(pixels) > 1:
        over_white = ", over white where it is transparent" if has_alpha(pixels) else ""
        listener.notice(f"{item.name}: converted to gray{over_white}, since scheme {scheme} stores only gray")

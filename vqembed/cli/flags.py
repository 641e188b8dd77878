"""Groups of flags that several commands share. Each group reaches its command as one checked argument."""

from __future__ import annotations

import functools
import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import click

from .. import auto, builtin, codec
from ..budget import RATE_OPTIONS
from ..codebook import Codebook
from ..errors import VqeError
from ..firmware import lvgl
from ..fitting import RESIZE_FILTERS, RESIZE_MODES, Fitting, Rgb, parse_color
from ..options import Option
from ..pixels import Pixels, channel_count, has_alpha
from ..schemes import DEFAULT_SCHEME, SCHEMES, find_scheme
from ..schemes.common_options import PIXEL_FORMAT
from ..training import TRAINERS
from . import outputs
from .inputs import Input
from .reporter import Reporter

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]


def byte_count(text: str) -> int:
    """The type of a flag that takes 8000, 200k or 1.5M. As in linker scripts, k is 1024."""
    match = re.fullmatch(r"(\d{1,15})b?|(\d{1,12}(?:\.\d+)?) ?([km])(?:i?b)?", text.lower())
    if not match:
        raise click.BadParameter(f"{text!r} is not a number of bytes such as 8000, 200k or 1.5M")
    return int(match[1] or float(match[2]) * {"k": 1 << 10, "m": 1 << 20}[match[3]])


@dataclass(frozen=True)
class Encoding:
    """The arguments of `vqembed.encode`."""

    scheme: str
    codebook: Codebook | None
    options: dict[str, Any]  # Only those that were given.
    is_by_default: bool = False  # Nothing chose the scheme, so a better one is worth a word.
    is_for_lvgl: bool = False  # Large pictures then get restart rows.

    def request(self, item: Input, pixels: Pixels, reporter: Reporter) -> codec.Request:
        note_gray_conversion(self.scheme, item, pixels, reporter)
        options = self.options
        if self.is_for_lvgl:
            options = lvgl.encoding_options(self.scheme, options, pixels.shape[1], pixels.shape[0])
        return codec.Request(pixels, scheme=self.scheme, codebook=self.codebook, **options)

    def encode(self, item: Input, pixels: Pixels, reporter: Reporter) -> bytes:
        note_gray_conversion(self.scheme, item, pixels, reporter)
        return codec.encode(pixels, scheme=self.scheme, codebook=self.codebook, **self.options)


@dataclass(frozen=True)
class Training:
    """The arguments of `vqembed.train`."""

    scheme: str
    options: dict[str, Any]


def note_gray_conversion(scheme: str, item: Input, pixels: Pixels, reporter: Reporter) -> None:
    if codec.is_gray_only(scheme) and channel_count(pixels) > 1:
        over_white = ", over white where it is transparent" if has_alpha(pixels) else ""
        reporter.notice(f"{item.name}: converted to gray{over_white}, since scheme {scheme} stores only gray")


def _group(argument: str, build: Callable[..., object], flags: Mapping[str, Decorator]) -> Decorator:
    """Return a decorator that adds `flags`, and passes the command `argument=build(**their values)`."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_group(**values: Any) -> Any:
            own = {name: values.pop(name) for name in flags}
            try:
                values[argument] = build(**own)
            except VqeError as error:
                raise click.UsageError(str(error)) from error
            return command(**values)

        decorated: Command = with_group
        for flag in reversed(list(flags.values())):
            decorated = flag(decorated)
        return decorated

    return decorate


def _flag_name(option_name: str) -> str:
    return "--" + option_name.replace("_", "-")


def _declared_flags(options_by_scheme: Mapping[str, Sequence[Option]]) -> dict[str, Decorator]:
    """Return one flag for each option name, however many schemes declare it."""
    by_name: dict[str, dict[str, Option]] = {}
    for scheme in sorted(options_by_scheme, key=lambda name: name != DEFAULT_SCHEME):
        for option in options_by_scheme[scheme]:
            by_name.setdefault(option.name, {})[scheme] = option
    return {name: _declared_flag(name, by_scheme) for name, by_scheme in by_name.items()}


def _declared_flag(name: str, by_scheme: Mapping[str, Option]) -> Decorator:
    schemes_by_help: dict[str, list[str]] = {}
    for scheme, option in by_scheme.items():
        schemes_by_help.setdefault(_help_of(option), []).append(scheme)
    text = " ".join(f"For {', '.join(schemes)}: {text}" for text, schemes in schemes_by_help.items())

    flag, value_type = _flag_name(name), next(iter(by_scheme.values())).type
    if value_type is bool:
        return click.option(f"{flag}/--no-{flag[2:]}", name, default=None, help=text)
    if name.endswith("_bytes"):
        return click.option(flag, name, type=byte_count, metavar="BYTES", help=text)
    metavar = {int: "N", float: "X", str: "NAME"}[value_type]
    return click.option(flag, name, type=value_type, metavar=metavar, help=text)


def _help_of(option: Option) -> str:
    facts = [", ".join(option.choices)] if option.choices else []
    if option.limits and option.limits[1] < 1e6:  # Larger limits only guard the arithmetic.
        facts.append("{:g} to {:g}".format(*option.limits))
    if option.default is not None:
        default = ("on" if option.default else "off") if option.type is bool else option.default
        facts.append(f"default: {default}")
    return f"{option.help} [{'; '.join(facts)}]" if facts else option.help


def _checked(declared: Sequence[Option], values: Mapping[str, Any], scheme: str) -> dict[str, Any]:
    """Return the flags that were given. Errors speak of flags, and come before any picture is read."""
    by_name = {option.name: replace(option, name=_flag_name(option.name)) for option in declared}
    given = {name: value for name, value in values.items() if value is not None}
    for name in given:
        if name not in by_name:
            own = ", ".join(option.name for option in by_name.values())
            raise VqeError(f"scheme {scheme} does not use {_flag_name(name)}; its flags are {own}")
    return {name: by_name[name].check(value) for name, value in given.items()}


def _encoding(scheme: str | None, codebook: Codebook | None, **values: Any) -> Encoding:
    name = codec.scheme_name(scheme, values["pixel_format"])
    options = _checked(_flags_of(name), values, name)
    targets = [_flag_name(name) for name in RATE_OPTIONS if name in options]
    if len(targets) > 1:
        raise VqeError(f"give only one of {' and '.join(targets)}")
    if options.get("dither") and "pixel_format" not in options:
        raise VqeError("--dither needs --pixel-format")
    if name == auto.NAME:
        auto.check_codebook(codebook)
    elif codebook is not None and (kind := find_scheme(name).codebook_kind):
        builtin.for_encoding(kind, codebook)
    is_by_default = scheme is None and name == DEFAULT_SCHEME and codebook is None
    return Encoding(name, codebook, options, is_by_default)


def _flags_of(scheme: str) -> list[Option]:
    """Every scheme takes a pixel format."""
    return [
        *(option for option in codec.options_of(scheme) if option.name != PIXEL_FORMAT.name),
        PIXEL_FORMAT,
    ]


def _encodings(schemes: Sequence[str], codebook: Codebook | None, **values: Any) -> list[Encoding]:
    """Give each scheme the flags that it uses. A flag that none of them uses is an error."""
    encodings = []
    every_scheme = [auto.NAME, *_STORED_SCHEMES] if values["pixel_format"] else _STORED_SCHEMES
    for name in dict.fromkeys(schemes or every_scheme):
        kinds = [each.codebook_kind for each in (auto.CANDIDATES if name == auto.NAME else [SCHEMES[name]])]
        book = codebook if codebook and codebook.kind in kinds else None
        encodings.append(_encoding(name, book, **{each.name: values[each.name] for each in _flags_of(name)}))
    used = {name for encoding in encodings for name in encoding.options}
    for name, value in values.items():
        if value is not None and name not in used:
            raise VqeError(f"none of the chosen schemes uses {_flag_name(name)}")
    if codebook and not any(encoding.codebook for encoding in encodings):
        raise VqeError(f"none of the chosen schemes uses a codebook for {codebook.kind}")
    return encodings


def _training(scheme: str, **values: Any) -> Training:
    if scheme not in TRAINERS:
        raise VqeError(f"scheme {scheme} needs no training: it makes a codebook for each picture")
    return Training(scheme, _checked(TRAINERS[scheme].options, values, scheme))


def _load_codebook(context: click.Context, _flag: click.Parameter, path: str | None) -> Codebook | None:
    if path is None:
        return None
    outputs.protect(context, path)
    return Codebook.load(path)


def _parse_background(_context: click.Context, _flag: click.Parameter, color: str | None) -> Rgb | None:
    try:
        return None if color is None else parse_color(color)
    except VqeError as error:
        raise click.UsageError(str(error)) from error


def _check_jobs(_context: click.Context, _flag: click.Parameter, jobs: int) -> int:
    if jobs < 1:
        raise click.UsageError(f"--jobs must be at least 1, not {jobs}")
    return jobs


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


_STORED_SCHEMES = sorted(SCHEMES, key=lambda name: (name != DEFAULT_SCHEME, SCHEMES[name].gray_only))
_SCHEME_NAMES = [auto.NAME, *_STORED_SCHEMES]
_scheme_options = {
    "pixel_format": click.option(
        "--pixel-format",
        type=click.Choice(PIXEL_FORMAT.choices),
        metavar="NAME",
        help=f"{PIXEL_FORMAT.help} [{', '.join(PIXEL_FORMAT.choices)}]",
    ),
    **_declared_flags({name: _flags_of(name)[:-1] for name in SCHEMES}),
}
_scheme_flag = click.option(
    "--scheme",
    type=click.Choice(_SCHEME_NAMES),
    metavar="NAME",
    help="The coding scheme. auto chooses exact or msvq for each picture, and takes the flags of both. "
    f"[{', '.join(_SCHEME_NAMES)}; default: auto with --pixel-format, else {DEFAULT_SCHEME}]",
)

# Passes `codebook: Codebook | None`.
codebook_flag = click.option(
    "--codebook",
    metavar="BOOK",
    callback=_load_codebook,
    help="A codebook from `vqembed train`, in place of the built-in one.",
)

# Passes `background: Rgb | None`.
background_flag = click.option(
    "--background",
    metavar="COLOR",
    callback=_parse_background,
    help="Blend transparent pixels over this colour, such as white or '#203040', and drop the alpha.",
)

# Passes `jobs: int`.
jobs_flag = click.option(
    "-j",
    "--jobs",
    type=int,
    default=_usable_cores,
    callback=_check_jobs,
    metavar="N",
    help="How many pictures to work on at once. The output does not depend on it. [default: all cores]",
)

# Passes `encoding: Encoding`.
encoding_flags = _group(
    "encoding", _encoding, {"scheme": _scheme_flag, "codebook": codebook_flag, **_scheme_options}
)

# Passes `encodings: list[Encoding]`.
comparison_flags = _group(
    "encodings",
    _encodings,
    {
        "schemes": click.option(
            "--scheme",
            "schemes",
            type=click.Choice(_SCHEME_NAMES),
            multiple=True,
            metavar="NAME",
            help=f"A scheme to show; repeat it for more. [{', '.join(_SCHEME_NAMES)}; default: all]",
        ),
        "codebook": codebook_flag,
        **_scheme_options,
    },
)

# Passes `training: Training`.
training_flags = _group(
    "training",
    _training,
    {
        "scheme": click.option(
            "--scheme",
            type=click.Choice(_STORED_SCHEMES),
            default=DEFAULT_SCHEME,
            metavar="NAME",
            help=f"The scheme to train for. [{', '.join(TRAINERS)}; default: {DEFAULT_SCHEME}]",
        ),
        **_declared_flags({name: trainer.options for name, trainer in TRAINERS.items()}),
    },
)

# Passes `fitting: Fitting`.
fitting_flags = _group(
    "fitting",
    Fitting.from_options,
    {
        "resize": click.option("--resize", metavar="WxH", help="Scale to this size, such as 320x240."),
        "resize_mode": click.option(
            "--resize-mode",
            type=click.Choice(RESIZE_MODES),
            help="Fit inside the size, fill it and crop the rest, or stretch to it. [default: fit]",
        ),
        "resize_filter": click.option(
            "--resize-filter",
            type=click.Choice(list(RESIZE_FILTERS)),
            help="Scale smoothly, or keep the hard edges and the colours of pixel art. [default: lanczos]",
        ),
        "rotate": click.option(
            "--rotate", type=int, metavar="DEGREES", help="Turn clockwise by 90, 180 or 270 first."
        ),
        "mirror": click.option("--mirror", is_flag=True, help="Swap left and right, after turning."),
        "flip": click.option("--flip", is_flag=True, help="Swap top and bottom, after turning."),
        "invert": click.option("--invert", is_flag=True, help="Make the negative, and keep the alpha."),
        "gray": click.option("--gray", is_flag=True, help="Drop the colour."),
        "color_key": click.option(
            "--color-key",
            metavar="COLOR",
            help="Make the pixels of this colour, such as magenta, transparent.",
        ),
        "background": background_flag,
    },
)

# Passes `reporter: Reporter`. A command that takes several inputs ends with `reporter.stop_if_failed()`.
reporting_flags = _group(
    "reporter",
    Reporter,
    {
        "as_json": click.option(
            "--json", "as_json", is_flag=True, help="Print each result as a line of JSON."
        ),
        "quiet": click.option("-q", "--quiet", is_flag=True, help="Print nothing but errors and --json."),
    },
)

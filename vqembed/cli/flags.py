"""Groups of flags that several commands share. Each group reaches its command as one checked argument."""

from __future__ import annotations

import functools
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import click

from ..bitstream.codebook import Codebook
from ..errors import VqeError
from ..fonts.sources import SIZE as FONT_SIZE
from ..options import Option, parse_byte_count
from ..readers.fitting import RESIZE_FILTERS, RESIZE_MODES, Fitting, Rgb, parse_color
from ..schemes import DEFAULT_SCHEME, SCHEMES, auto
from ..schemes.common_options import PIXEL_FORMAT
from ..sets.encoding import ANIMATION_OPTIONS, Encoding, checked, codebook_for, options_of
from ..training import TRAINERS
from . import outputs
from .reporter import Reporter

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]


def byte_count(text: str) -> int:
    """The type of a flag that takes 8000, 200k or 1.5M."""
    try:
        return parse_byte_count(text)
    except VqeError as error:
        raise click.BadParameter(str(error)) from error


def _durations(text: str) -> int | list[int]:
    try:
        return [int(each) for each in text.split(",")] if "," in text else int(text)
    except ValueError as error:
        raise click.BadParameter(f"it must be milliseconds, such as 80 or 500,80,80, not {text!r}") from error


@dataclass(frozen=True)
class Training:
    """The arguments of `vqembed.train`."""

    scheme: str
    options: dict[str, Any]


@contextmanager
def as_usage_error() -> Iterator[None]:
    try:
        yield
    except VqeError as error:
        raise click.UsageError(str(error)) from error


def flag_group(argument: str, build: Callable[..., object], flags: Mapping[str, Decorator]) -> Decorator:
    """Return a decorator that adds `flags`, and passes the command `argument=build(**their values)`."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_group(**values: Any) -> Any:
            own = {name: values.pop(name) for name in flags}
            with as_usage_error():
                values[argument] = build(**own)
            return command(**values)

        decorated: Command = with_group
        for flag in reversed(list(flags.values())):
            decorated = flag(decorated)
        return decorated

    return decorate


def flag_name(option_name: str) -> str:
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

    flag, value_type = flag_name(name), next(iter(by_scheme.values())).type
    if value_type is bool:
        return click.option(f"{flag}/--no-{flag[2:]}", name, default=None, help=text)
    if name.endswith("_bytes"):
        return click.option(flag, name, type=byte_count, metavar="BYTES", help=text)
    metavar = "COLORS" if name == "inks" else {int: "N", float: "X", str: "NAME"}[value_type]
    return click.option(flag, name, type=value_type, metavar=metavar, help=text)


def _help_of(option: Option) -> str:
    facts = [", ".join(option.choices)] if option.choices else []
    if option.limits and option.limits[1] < 1e6:  # Larger limits only guard the arithmetic.
        facts.append("{:g} to {:g}".format(*option.limits))
    if option.default is not None:
        default = ("on" if option.default else "off") if option.type is bool else option.default
        facts.append(f"default: {default}")
    return f"{option.help} [{'; '.join(facts)}]" if facts else option.help


def encoding_of(**values: Any) -> Encoding:
    return Encoding.from_options(flag_name, **values)


def encodings_of(schemes: Sequence[str], codebook: Codebook | None, **values: Any) -> list[Encoding]:
    """Give each scheme the flags that it uses. A flag that none of them uses is an error."""
    encodings = []
    animation = {name: values.pop(name) for name in ANIMATION_OPTIONS}
    every_scheme = [auto.NAME, *_STORED_SCHEMES] if values["pixel_format"] else _STORED_SCHEMES
    for name in dict.fromkeys(schemes or ([auto.NAME] if animation["animate"] else every_scheme)):
        own = {each.name: values[each.name] for each in options_of(name)} | animation
        encodings.append(encoding_of(scheme=name, codebook=codebook_for(name, codebook), **own))
    used = {name for encoding in encodings for name in encoding.options}
    for name, value in values.items():
        if value is not None and name not in used:
            raise VqeError(f"none of the chosen schemes uses {flag_name(name)}")
    if codebook and not any(encoding.codebook for encoding in encodings):
        raise VqeError(f"none of the chosen schemes uses a codebook for {codebook.kind}")
    return encodings


def take_fitting(options: dict[str, Any]) -> Fitting:
    """Remove the fitting flags from `options`, and check them."""
    return Fitting.from_options(**{name: options.pop(name) for name in _fitting_flags})


def _training(scheme: str, **values: Any) -> Training:
    if scheme not in TRAINERS:
        raise VqeError(f"scheme {scheme} needs no training: it makes a codebook for each picture")
    return Training(scheme, checked(TRAINERS[scheme].options, values, scheme, flag_name))


def _load_codebook(context: click.Context, _flag: click.Parameter, path: str | None) -> Codebook | None:
    if path is None:
        return None
    outputs.protect(context, path)
    return Codebook.load(path)


def _parse_background(_context: click.Context, _flag: click.Parameter, color: str | None) -> Rgb | None:
    with as_usage_error():
        return None if color is None else parse_color(color)


def _check_jobs(_context: click.Context, _flag: click.Parameter, jobs: int) -> int:
    if jobs < 1:
        raise click.UsageError(f"--jobs must be at least 1, not {jobs}")
    return jobs


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


_STORED_SCHEMES = sorted(SCHEMES, key=lambda name: (name != DEFAULT_SCHEME, SCHEMES[name].gray_only))
_SCHEME_NAMES = [*auto.NAMES, *_STORED_SCHEMES]
_scheme_options = {
    "pixel_format": click.option(
        "--pixel-format",
        type=click.Choice(PIXEL_FORMAT.choices),
        metavar="NAME",
        help=f"{PIXEL_FORMAT.help} [{', '.join(PIXEL_FORMAT.choices)}]",
    ),
    **_declared_flags({name: options_of(name)[:-1] for name in SCHEMES} | {"fonts": [FONT_SIZE]}),
}
_scheme_flag = click.option(
    "--scheme",
    type=click.Choice(_SCHEME_NAMES),
    metavar="NAME",
    help="The coding scheme. For each picture, auto chooses among exact, palette and msvq with care, and "
    "smallest by size; both take the flags of all three. palette takes --quality, --psnr and --max-bytes. "
    f"[{', '.join(_SCHEME_NAMES)}; default: auto with --pixel-format or --animate, else {DEFAULT_SCHEME}]",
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

_animation_flags = {
    "animate": click.option(
        "--animate",
        is_flag=True,
        help="Keep every frame of GIF, APNG and WebP files, and join numbered frames into one animation.",
    ),
    "durations": click.option(
        "--durations",
        type=_durations,
        metavar="MS",
        help="The milliseconds of every frame, or of each with commas between. [default: the file's, or 100]",
    ),
    "loops": click.option(
        "--loops",
        type=int,
        metavar="N",
        help="How often an animation plays; 0 for ever. [default: the file's, or 0]",
    ),
}
_encoding_flags = {"scheme": _scheme_flag, "codebook": codebook_flag, **_scheme_options, **_animation_flags}

_schemes_flag = click.option(
    "--scheme",
    "schemes",
    type=click.Choice(_SCHEME_NAMES),
    multiple=True,
    metavar="NAME",
    help=f"A scheme to show; repeat it for more. [{', '.join(_SCHEME_NAMES)}; default: all]",
)

# Passes `training: Training`.
training_flags = flag_group(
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

_fitting_flags = {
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
    "align": click.option(
        "--align",
        type=int,
        metavar="N",
        help="Pad to a multiple of 2 or 4 pixels, so that every edge of every strip is such a multiple.",
    ),
    "symbol": click.option("--symbol", metavar="NAME", help="Take only this picture or font of a C source."),
    "input_size": click.option(
        "--input-size", metavar="WxH", help="The size of a plain C array or a raw file."
    ),
    "input_format": click.option(
        "--input-format",
        metavar="NAME",
        help="The pixel format of a plain C array or a raw file, or of LVGL's true colour.",
    ),
}

# Passes `fitting: Fitting`.
fitting_flags = flag_group("fitting", Fitting.from_options, _fitting_flags)

# Pass `options: dict`, still unchecked, since a manifest may complete them.
picture_flags = flag_group("options", dict, _encoding_flags | _fitting_flags)
migration_flags = flag_group(
    "options",
    dict,
    {
        "scheme": click.option(
            "--scheme",
            type=click.Choice([*auto.NAMES, "exact", "msvq"]),
            help="The coding scheme. [default: exact, or auto with --budget]",
        ),
        "codebook": codebook_flag,
        "pixel_format": click.option(
            "--pixel-format",
            type=click.Choice(["rgb565", "rgb565-be", "rgb565a8", "rgb888", "argb8888"]),
            help="The display's format. It picks the sources' colour depth and byte order, and nothing finer "
            "is kept. [default: the branch for 16 bits, with every bit kept]",
        ),
        **{name: _scheme_options[name] for name in ("quality", "psnr", "tune", "effort", "restart_rows")},
    },
)
comparison_flags = flag_group(
    "options",
    dict,
    {
        "schemes": _schemes_flag,
        "codebook": codebook_flag,
        **_scheme_options,
        **_animation_flags,
        **_fitting_flags,
    },
)

# Passes `reporter: Reporter`. A command that takes several inputs ends with `reporter.stop_if_failed()`.
reporting_flags = flag_group(
    "reporter",
    Reporter,
    {
        "as_json": click.option(
            "--json", "as_json", is_flag=True, help="Print each result as a line of JSON."
        ),
        "quiet": click.option("-q", "--quiet", is_flag=True, help="Print nothing but errors and --json."),
    },
)

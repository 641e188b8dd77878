"""The values of today's CSS, rewritten in the SVG 1.1 that resvg reads."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import tinycss2
from tinycss2 import color4

from .units import DEGREES_PER_UNIT, PIXELS_PER_UNIT

Token = Any  # A node of tinycss2.
Tokens = Sequence[Token]
Variables = Mapping[str, Tokens]  # Custom properties, and the colour that currentColor stands for.

CURRENT_COLOR = "color"
COLOR_PROPERTIES = (
    "fill",
    "stroke",
    "color",
    "stop-color",
    "flood-color",
    "lighting-color",
    "background-color",
)
TRANSFORM_PROPERTIES = ("translate", "rotate", "scale", "transform")  # In the order in which they apply.

_MAX_TOKENS = 10_000  # Of a value. A few variables that use one another can stand for billions.
_NUMERIC_PROPERTIES = (
    *("opacity", "fill-opacity", "stroke-opacity", "stop-opacity", "flood-opacity"),
    *("stroke-width", "stroke-miterlimit", "stroke-dashoffset"),
)
_PAINT_KEYWORDS = {"none": "none", "context-fill": "context-fill", "context-stroke": "context-stroke"}
_SYSTEM_COLORS = {"canvas": "white", "canvastext": "black"}
_COLOR_FUNCTIONS = (
    *("rgb", "rgba", "hsl", "hsla", "hwb", "lab", "lch", "oklab", "oklch"),
    *("color", "color-mix", "light-dark"),
)
_MATH_FUNCTIONS = ("calc", "min", "max", "clamp")


class Unreadable(Exception):
    """A value is not valid, or not understood here."""


class _Quantity(NamedTuple):
    number: float
    unit: str  # Absolute lengths are in px, and angles in deg.


def significant(tokens: Tokens) -> list[Token]:
    return [token for token in tokens if token.type not in ("whitespace", "comment")]


def keyword(tokens: Tokens) -> str:
    """Return a value that is one word, in lower case, or else nothing."""
    words = significant(tokens)
    return str(words[0].lower_value) if len(words) == 1 and words[0].type == "ident" else ""


def with_variables(tokens: Tokens, variables: Variables) -> list[Token]:
    text = _substituted(tokens, variables, [_MAX_TOKENS + len(tokens)])
    return list(tinycss2.parse_component_value_list(text))


def plain_value(name: str, tokens: Tokens, variables: Variables, view: tuple[float, float]) -> str:
    """Return a property's value for resvg. Percentages in transforms are parts of the `view`."""
    words = significant(tokens)
    if not words or any(token.type == "error" for token in words):
        raise Unreadable
    if name in COLOR_PROPERTIES:
        # Inkscape follows a colour with its inks for print.
        words = [words[0], *(each for each in words[1:] if not each.serialize().startswith("icc-color("))]
        return _paint(words, variables) if name in ("fill", "stroke") else _color(_only(words), variables)
    if name in TRANSFORM_PROPERTIES:
        return "" if keyword(words) == "none" else _transform(name, words, view)
    if name in _NUMERIC_PROPERTIES:
        return _text(_quantity(_only(words)))
    if name == "d":
        path = _only(words)
        return "" if keyword(words) == "none" else str(_only(_arguments(path, "path")[-1]).value)
    return _rewritten(tokens, variables).strip()


def _substituted(tokens: Tokens, variables: Variables, budget: list[int]) -> str:
    parts = []
    for token in tokens:
        budget[0] -= 1
        if budget[0] < 0:
            raise Unreadable
        if token.type == "function" and token.lower_name == "var":
            words = significant(token.arguments)
            name = words[0].value if words and words[0].type == "ident" else ""
            if name.startswith("--") and name in variables:
                others = {other: value for other, value in variables.items() if other != name}
                parts.append(_substituted(variables[name], others, budget))
            elif "," in words:
                parts.append(
                    _substituted(token.arguments[token.arguments.index(",") + 1 :], variables, budget)
                )
            else:
                raise Unreadable
        elif token.type == "function":
            parts.append(f"{token.name}({_substituted(token.arguments, variables, budget)})")
        elif token.type == "() block":
            parts.append(f"({_substituted(token.content, variables, budget)})")
        else:
            parts.append(token.serialize())
    return "".join(parts)


def _rewritten(tokens: Tokens, variables: Variables) -> str:
    """Work out the colours and sums anywhere in a value."""

    def text_of(token: Token) -> str:
        name = token.lower_name if token.type == "function" else ""
        if name in _COLOR_FUNCTIONS:
            return _color(token, variables)
        if name in _MATH_FUNCTIONS or (token.type == "dimension" and token.lower_unit == "rem"):
            return _text(_quantity(token))
        return f"{name}({_rewritten(token.arguments, variables)})" if name else str(token.serialize())

    return "".join(text_of(token) for token in tokens if token.type != "comment")


def _only(tokens: Tokens) -> Token:
    if len(tokens) != 1:
        raise Unreadable
    return tokens[0]


def _arguments(function: Token, *names: str) -> list[list[Token]]:
    """Return what stands between the commas of a call."""
    if function.type != "function" or (names and function.lower_name not in names):
        raise Unreadable
    arguments: list[list[Token]] = [[]]
    for token in significant(function.arguments):
        if token == ",":
            arguments.append([])
        else:
            arguments[-1].append(token)
    return arguments


def _paint(words: Tokens, variables: Variables) -> str:
    first, *rest = words
    if first.type == "url" or (first.type == "function" and first.lower_name == "url"):
        return f"{first.serialize()} {_paint(rest, variables)}" if rest else str(first.serialize())
    return _PAINT_KEYWORDS.get(keyword(words)) or _color(_only(words), variables)


def _color(token: Token, variables: Variables) -> str:
    if keyword([token]) == "currentcolor":
        return "currentColor"
    color = _parsed_color(token, variables)
    if color.space in ("srgb", "hsl", "hwb"):
        channels = list(color.to("srgb"))
    else:
        channels = [*_convertible(color).convert("srgb").coords(nans=False), color.alpha]
    # A browser clips each channel of a colour that sRGB lacks.
    red, green, blue = (int(255 * min(max(channel, 0), 1) + 0.5) for channel in channels[:3])
    return f"rgba({red},{green},{blue},{channels[3]:.4f})"


def _parsed_color(token: Token, variables: Variables) -> Any:
    name = token.lower_name if token.type == "function" else keyword([token])
    if name == "light-dark":
        return _parsed_color(_only(_arguments(token)[0]), variables)
    if name == "color-mix":
        return _mixed(_arguments(token), variables)
    if name == "currentcolor":
        return color4.parse_color(tinycss2.serialize(variables.get(CURRENT_COLOR, [])) or "black")
    if token.type == "function":
        token = f"{name}({_rewritten(token.arguments, variables)})"
    color = color4.parse_color(_SYSTEM_COLORS.get(name, token))
    if color is None:
        raise Unreadable
    if color.space == "hsl":
        hue, *percentages = color.coordinates
        return color4.Color("hsl", [hue, *(min(max(each or 0, 0), 100) for each in percentages)], color.alpha)
    return color


def _convertible(color: Any) -> Any:
    from coloraide import Color  # Here, since it is slow to import and few drawings need it.

    if color.space in ("hsl", "hwb"):
        color = color.to("srgb")
    coordinates = [math.nan if each is None else each for each in color.coordinates]
    return Color("xyz-d65" if color.space == "xyz" else color.space, coordinates, color.alpha)


def _mixed(arguments: list[list[Token]], variables: Variables) -> Any:
    """color-mix(in SPACE [DIRECTION hue], COLOR [SHARE], COLOR [SHARE])."""
    method = [keyword([token]) for token in arguments[0]]
    if len(arguments) != 3 or method[:1] != ["in"] or len(method) not in (2, 4):
        raise Unreadable
    colors, shares = [], []
    for words in arguments[1:]:
        shares.append(next((token.value / 100 for token in words if token.type == "percentage"), None))
        token = _only([token for token in words if token.type != "percentage"])
        colors.append(_convertible(_parsed_color(token, variables)))
    first = shares[0] if shares[0] is not None else 0.5 if shares[1] is None else 1 - shares[1]
    second = 1 - first if shares[1] is None else shares[1]
    space, hue = "xyz-d65" if method[1] == "xyz" else method[1], method[2] if method[2:] else "shorter"
    try:
        mixed = colors[0].mix(colors[1], second / (first + second), space=space, hue=hue).convert("srgb")
    except (ValueError, KeyError, ZeroDivisionError) as error:
        raise Unreadable from error
    return color4.Color("srgb", mixed.coords(nans=False), mixed.alpha(nans=False) * min(first + second, 1))


def _quantity(token: Token) -> _Quantity:
    if token.type in ("number", "percentage"):
        return _Quantity(token.value, "%" if token.type == "percentage" else "")
    if token.type == "dimension":
        for unit, factors in (("px", PIXELS_PER_UNIT), ("deg", DEGREES_PER_UNIT)):
            if token.lower_unit in factors:
                return _Quantity(token.value * factors[token.lower_unit], unit)
        return _Quantity(token.value, token.lower_unit)
    if token.type == "() block":
        return _sum(significant(token.content))
    values = [_sum(words) for words in _arguments(token, *_MATH_FUNCTIONS)]
    if len({value.unit for value in values}) > 1 or (token.lower_name == "clamp" and len(values) != 3):
        raise Unreadable
    if token.lower_name == "clamp":
        return max(values[0], min(values[1:]))
    return max(values) if token.lower_name == "max" else min(values)


def _sum(words: Tokens) -> _Quantity:
    """Work out what stands in calc(). Its terms must have one unit."""
    if len(words) % 2 == 0:
        raise Unreadable
    terms = [_quantity(words[0])]
    for sign, (number, unit) in zip(words[1::2], map(_quantity, words[2::2]), strict=True):
        if sign in ("+", "-"):
            terms.append(_Quantity(number if sign == "+" else -number, unit))
        elif sign == "*" and not (unit and terms[-1].unit):
            terms[-1] = _Quantity(terms[-1].number * number, terms[-1].unit or unit)
        elif sign == "/" and number and not unit:
            terms[-1] = _Quantity(terms[-1].number / number, terms[-1].unit)
        else:
            raise Unreadable
    if len({term.unit for term in terms}) > 1:
        raise Unreadable
    return _Quantity(sum(term.number for term in terms), terms[0].unit)


def _text(quantity: _Quantity) -> str:
    return f"{quantity.number:.9g}{quantity.unit}"


def _transform(name: str, words: Tokens, view: tuple[float, float]) -> str:
    if name != "transform":
        return _step(name, list(map(_quantity, words)), view)
    steps = []
    for call in words:
        values = [_quantity(_only(argument)) for argument in _arguments(call)]
        steps.append(_step(call.lower_name, values, view))
    return " ".join(steps)


def _step(name: str, values: list[_Quantity], view: tuple[float, float]) -> str:
    """Return one of CSS's transform functions as SVG's. Depth does not show without a perspective."""

    def numbers(unit: str, *wholes: float) -> list[float]:
        """`wholes` are what the percentages are parts of."""
        result = []
        for place, (number, own) in enumerate(values):
            if own == "%" and place < len(wholes):
                result.append(number * wholes[place] / 100)
            elif own == unit or (own, number) == ("", 0):
                result.append(number)
            else:
                raise Unreadable
        return result

    def skew(across: float, down: float = 0) -> str:
        return f"matrix(1 {math.tan(math.radians(down))} {math.tan(math.radians(across))} 1 0 0)"

    match name, len(values):
        case ("translate", 1 | 2 | 3) | ("translatex", 1) | ("translate3d", 3):
            return "translate({} {})".format(*numbers("px", *view), 0)
        case "translatey", 1:
            return "translate(0 {})".format(*numbers("px", view[1]))
        case ("scale", 1 | 2 | 3) | ("scale3d", 3):
            return "scale({} {})".format(*numbers("", 1, 1, 1) * 2)
        case "scalex" | "scaley", 1:
            return ("scale({} 1)" if name == "scalex" else "scale(1 {})").format(*numbers("", 1))
        case "rotate" | "rotatez", 1:
            return "rotate({})".format(*numbers("deg"))
        case "rotatex" | "rotatey", 1:
            factor = math.cos(math.radians(*numbers("deg")))
            return f"scale(1 {factor})" if name == "rotatex" else f"scale({factor} 1)"
        case ("skew", 1 | 2) | ("skewx", 1):
            return skew(*numbers("deg"))
        case "skewy", 1:
            return skew(0, *numbers("deg"))
        case "matrix", 6:
            return "matrix({} {} {} {} {} {})".format(*numbers(""))
        case "translatez" | "scalez", 1:
            return ""
    raise Unreadable

"""The values of today's CSS, rewritten in the SVG 1.1 that resvg reads."""

from __future__ import annotations

import math
import re

import tinycss2

from .css_colors import plain_color, worked_out
from .css_tokens import (
    Quantity,
    Token,
    Tokens,
    Unreadable,
    Variables,
    arguments_of,
    keyword,
    only,
    quantity_of,
    significant,
    text_of_quantity,
)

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
_MAX_NESTING = 32
_NUMERIC_PROPERTIES = (
    *("opacity", "fill-opacity", "stroke-opacity", "stop-opacity", "flood-opacity"),
    *("stroke-width", "stroke-miterlimit", "stroke-dashoffset"),
)
_KEYWORDS = {
    "display": r"none|contents|block|flex|grid|list-item|flow-root|(inline|table)(-.*)?",
    "visibility": "visible|hidden|collapse",
    **dict.fromkeys(("fill-rule", "clip-rule"), "nonzero|evenodd"),
    "stroke-linecap": "butt|round|square",
    "stroke-linejoin": "miter|miter-clip|round|bevel",
}
_PAINT_KEYWORDS = {"none": "none", "context-fill": "context-fill", "context-stroke": "context-stroke"}


def with_variables(tokens: Tokens, variables: Variables) -> list[Token]:
    text = _substituted(tokens, variables, [_MAX_TOKENS + len(tokens)])
    return list(tinycss2.parse_component_value_list(text))


def plain_value(name: str, tokens: Tokens, variables: Variables, view: tuple[float, float]) -> str:
    """Return a property's value for resvg. Percentages in transforms are parts of the `view`."""
    words = significant(tokens)
    if not words or any(token.type == "error" for token in words):
        raise Unreadable
    if name in COLOR_PROPERTIES:
        return _paint(words, variables) if name in ("fill", "stroke") else plain_color(only(words), variables)
    if name in TRANSFORM_PROPERTIES:
        return "" if keyword(words) == "none" else _transform(name, words, view)
    if name in _NUMERIC_PROPERTIES:
        return text_of_quantity(quantity_of(only(words)))
    if name in _KEYWORDS:
        if not re.fullmatch(_KEYWORDS[name], keyword(words)):
            raise Unreadable
        return keyword(words)
    if name == "d":
        path = only(words)
        return "" if keyword(words) == "none" else str(only(arguments_of(path, "path")[-1]).value)
    return worked_out(tokens, variables).strip()


def _substituted(
    tokens: Tokens, variables: Variables, budget: list[int], inside: tuple[str, ...] = ()
) -> str:
    """`inside` names the variables whose values these tokens are part of."""

    def inner(part: Tokens, *names: str) -> str:
        return _substituted(part, variables, budget, (*inside, *names))

    parts = []
    for token in tokens:
        budget[0] -= 1
        if budget[0] < 0 or len(inside) > _MAX_NESTING:
            raise Unreadable
        if token.type == "function" and token.lower_name == "var":
            words = significant(token.arguments)
            name = words[0].value if words and words[0].type == "ident" else ""
            if name.startswith("--") and name in variables and name not in inside:
                parts.append(inner(variables[name], name))
            elif "," in words:
                parts.append(inner(token.arguments[token.arguments.index(",") + 1 :]))
            else:
                raise Unreadable
        elif token.type == "function":
            parts.append(f"{token.name}({inner(token.arguments)})")
        elif token.type == "() block":
            parts.append(f"({inner(token.content)})")
        else:
            parts.append(token.serialize())
    return "".join(parts)


def _paint(words: Tokens, variables: Variables) -> str:
    first, *rest = words
    if first.type == "url" or (first.type == "function" and first.lower_name == "url"):
        return f"{first.serialize()} {_paint(rest, variables)}" if rest else str(first.serialize())
    return _PAINT_KEYWORDS.get(keyword(words)) or plain_color(only(words), variables)


def _transform(name: str, words: Tokens, view: tuple[float, float]) -> str:
    if name != "transform":
        return _step(name, list(map(quantity_of, words)), view)
    steps = []
    for call in words:
        values = [quantity_of(only(argument)) for argument in arguments_of(call)]
        steps.append(_step(call.lower_name, values, view))
    return " ".join(steps)


def _step(name: str, values: list[Quantity], view: tuple[float, float]) -> str:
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
        case "matrix3d", 16 if not any(numbers("")[3:8:4]):
            return "matrix({0} {1} {4} {5} {12} {13})".format(*numbers(""))
        case "translatez" | "scalez", 1:
            return ""
    raise Unreadable

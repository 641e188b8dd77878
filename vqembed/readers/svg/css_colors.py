"""CSS's colours, in any space, as the rgba() that resvg reads."""

from __future__ import annotations

import math
import re
from typing import Any

import tinycss2
from tinycss2 import color4

from .css_tokens import (
    CURRENT_COLOR,
    MATH_FUNCTIONS,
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

_SYSTEM_COLORS = {"canvas": "white", "canvastext": "black"}
_COLOR_FUNCTIONS = (
    *("rgb", "rgba", "hsl", "hsla", "hwb", "lab", "lch", "oklab", "oklch"),
    *("color", "color-mix", "light-dark"),
)
_SPACES = {"xyz": "xyz-d65", "rgb": "srgb"}  # Where ColorAide has other names.


def worked_out(tokens: Tokens, variables: Variables) -> str:
    """Work out the colours and sums anywhere in a value."""

    def text_of(token: Token) -> str:
        name = token.lower_name if token.type == "function" else ""
        if name in _COLOR_FUNCTIONS:
            return plain_color(token, variables)
        if name in MATH_FUNCTIONS or (token.type == "dimension" and token.lower_unit == "rem"):
            return text_of_quantity(quantity_of(token))
        return f"{name}({worked_out(token.arguments, variables)})" if name else str(token.serialize())

    return "".join(text_of(token) for token in tokens if token.type != "comment")


def plain_color(token: Token, variables: Variables) -> str:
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
        return _parsed_color(only(arguments_of(token)[0]), variables)
    if name == "color-mix":
        return _mixed(arguments_of(token), variables)
    if name == "currentcolor":
        return color4.parse_color(tinycss2.serialize(variables.get(CURRENT_COLOR, [])) or "black")
    if token.type == "function":
        arguments = _absolute(name, token.arguments, variables)
        token = f"{name}({worked_out(arguments, variables)})"
        if name == "rgb" and "," not in token:  # tinycss2 refuses numbers beside percentages.
            channels, slash, alpha = token.partition("/")
            channels = re.sub(r"(\d+\.?\d*)%", lambda match: str(255 * float(match[1]) / 100), channels)
            token = channels + slash + alpha
    color = color4.parse_color(_SYSTEM_COLORS.get(name, token))
    if color is None:
        raise Unreadable
    if color.space == "hsl":
        hue, *percentages = color.coordinates
        return color4.Color("hsl", [hue, *(min(max(each or 0, 0), 100) for each in percentages)], color.alpha)
    return color


def _absolute(function: str, arguments: Tokens, variables: Variables) -> Tokens:
    """In a relative colour, such as rgb(from red r g 0), put the origin's values for the channels' names."""
    words = significant(arguments)
    if len(words) < 3 or keyword(words[:1]) != "from":
        return arguments
    space = keyword(words[2:3]) if function == "color" else function.removesuffix("a")
    try:
        origin = _convertible(_parsed_color(words[1], variables)).convert(_SPACES.get(space, space))
    except (ValueError, KeyError) as error:
        raise Unreadable from error
    names = "xyz" if space.startswith("xyz") else "rgb" if function == "color" else space[-3:]
    scales = {"rgb": (255, 255, 255), "hsl": (1, 100, 100), "hwb": (1, 100, 100)}.get(space, (1, 1, 1))
    values = {
        name: value * scale
        for name, value, scale in zip(names, origin.coords(nans=False), scales, strict=True)
    }
    values["alpha"] = origin.alpha(nans=False)
    text = " ".join(word.serialize() for word in words[2:])
    text = re.sub(r"(?<![\w-])[a-z]+(?![\w-])", lambda match: str(values.get(match[0], match[0])), text)
    return list(tinycss2.parse_component_value_list(text))


def _convertible(color: Any) -> Any:
    from coloraide import Color  # Here, since it is slow to import and few drawings need it.

    if color.space in ("hsl", "hwb"):
        color = color.to("srgb")
    coordinates = [math.nan if each is None else each for each in color.coordinates]
    if color.space == "rec2020":  # Browsers use the camera's curve, and newer ColorAides the display's.
        linear = [
            each / 4.5 if each < 0.0812 else ((each + 0.0993) / 1.0993) ** (1 / 0.45) for each in coordinates
        ]
        return Color("rec2020-linear", linear, color.alpha)
    return Color(_SPACES.get(color.space, color.space), coordinates, color.alpha)


def _mixed(arguments: list[list[Token]], variables: Variables) -> Any:
    """color-mix([in SPACE [DIRECTION hue],] COLOR [SHARE], COLOR [SHARE])."""
    method = [keyword([token]) for token in arguments[0]] if len(arguments) > 2 else ["in", "oklab"]
    if len(arguments) not in (2, 3) or method[:1] != ["in"] or len(method) not in (2, 4):
        raise Unreadable
    colors, shares = [], []
    for words in arguments[-2:]:
        shares.append(next((token.value / 100 for token in words if token.type == "percentage"), None))
        token = only([token for token in words if token.type != "percentage"])
        colors.append(_convertible(_parsed_color(token, variables)))
    first = shares[0] if shares[0] is not None else 0.5 if shares[1] is None else 1 - shares[1]
    second = 1 - first if shares[1] is None else shares[1]
    space, hue = _SPACES.get(method[1], method[1]), method[2] if method[2:] else "shorter"
    try:
        mixed = colors[0].mix(colors[1], second / (first + second), space=space, hue=hue).convert("srgb")
    except (ValueError, KeyError, ZeroDivisionError) as error:
        raise Unreadable from error
    return color4.Color("srgb", mixed.coords(nans=False), mixed.alpha(nans=False) * min(first + second, 1))

"""CSS's tokens, numbers and sums."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from .units import DEGREES_PER_UNIT, PIXELS_PER_UNIT

Token = Any  # A node of tinycss2.
Tokens = Sequence[Token]
Variables = Mapping[str, Tokens]  # Custom properties, and the colour that currentColor stands for.

CURRENT_COLOR = "color"
MATH_FUNCTIONS = ("calc", "min", "max", "clamp")


class Unreadable(Exception):
    """A value is not valid, or not understood here."""


class Quantity(NamedTuple):
    number: float
    unit: str  # Absolute lengths are in px, and angles in deg.


def significant(tokens: Tokens) -> list[Token]:
    return [token for token in tokens if token.type not in ("whitespace", "comment")]


def keyword(tokens: Tokens) -> str:
    """Return a value that is one word, in lower case, or else nothing."""
    words = significant(tokens)
    return str(words[0].lower_value) if len(words) == 1 and words[0].type == "ident" else ""


def only(tokens: Tokens) -> Token:
    if len(tokens) != 1:
        raise Unreadable
    return tokens[0]


def arguments_of(function: Token, *names: str) -> list[list[Token]]:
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


def quantity_of(token: Token) -> Quantity:
    if token.type in ("number", "percentage"):
        return Quantity(token.value, "%" if token.type == "percentage" else "")
    if token.type == "dimension":
        for unit, factors in (("px", PIXELS_PER_UNIT), ("deg", DEGREES_PER_UNIT)):
            if token.lower_unit in factors:
                return Quantity(token.value * factors[token.lower_unit], unit)
        return Quantity(token.value, token.lower_unit)
    if token.type == "() block":
        return _sum(significant(token.content))
    values = [_sum(words) for words in arguments_of(token, *MATH_FUNCTIONS)]
    if len({value.unit for value in values}) > 1 or (token.lower_name == "clamp" and len(values) != 3):
        raise Unreadable
    if token.lower_name == "clamp":
        return max(values[0], min(values[1:]))
    return max(values) if token.lower_name == "max" else min(values)


def _sum(words: Tokens) -> Quantity:
    """Work out what stands in calc(). Its terms must have one unit."""
    if len(words) % 2 == 0:
        raise Unreadable
    terms = [quantity_of(words[0])]
    for sign, (number, unit) in zip(words[1::2], map(quantity_of, words[2::2]), strict=True):
        if sign in ("+", "-"):
            terms.append(Quantity(number if sign == "+" else -number, unit))
        elif sign == "*" and not (unit and terms[-1].unit):
            terms[-1] = Quantity(terms[-1].number * number, terms[-1].unit or unit)
        elif sign == "/" and number and not unit:
            terms[-1] = Quantity(terms[-1].number / number, terms[-1].unit)
        else:
            raise Unreadable
    if len({term.unit for term in terms}) > 1:
        raise Unreadable
    return Quantity(sum(term.number for term in terms), terms[0].unit)


def text_of_quantity(quantity: Quantity) -> str:
    return f"{quantity.number:.9g}{quantity.unit}"

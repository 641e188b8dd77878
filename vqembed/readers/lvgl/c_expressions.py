"""C's constant integer expressions, as they stand in `#if` lines and in initializers."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache

from ...errors import VqeError

MAX_NESTING = 32  # Of brackets, of `#if` and of macros.

# The bytes of the integer types on a 32-bit target.
TYPE_BYTES = {
    **dict.fromkeys(("char", "uint8_t", "int8_t", "u8", "byte", "lv_opa_t"), 1),
    **dict.fromkeys(("short", "uint16_t", "int16_t", "u16"), 2),
    **dict.fromkeys(("long", "int", "unsigned", "uint32_t", "int32_t", "u32"), 4),
}

_INTEGER = re.compile(r"(?:0x([0-9a-f]{1,16})|0b([01]{1,64})|(0[0-7]{0,22})|([1-9][0-9]{0,19}))[ul]{0,3}")
_UNARY: dict[str, Callable[[int], int]] = {
    "-": operator.neg,
    "+": operator.pos,
    "~": operator.invert,
    "!": operator.not_,
}


def _quotient(left: int, right: int) -> int:
    if right == 0:
        raise VqeError("an expression divides by zero")
    return abs(left) // abs(right) * (1 if (left < 0) == (right < 0) else -1)


# From the loosest to the tightest.
_LEVELS: tuple[dict[str, Callable[[int, int], int]], ...] = (
    {"||": lambda left, right: bool(left or right)},
    {"&&": lambda left, right: bool(left and right)},
    {"|": operator.or_},
    {"^": operator.xor},
    {"&": operator.and_},
    {"==": operator.eq, "!=": operator.ne},
    {"<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge},
    {"<<": lambda left, right: left << right % 64, ">>": lambda left, right: left >> right % 64},
    {"+": operator.add, "-": operator.sub},
    {"*": operator.mul, "/": _quotient, "%": lambda left, right: left - right * _quotient(left, right)},
)
_BINARY = {sign: (level, apply) for level, signs in enumerate(_LEVELS) for sign, apply in signs.items()}


class DefinedElsewhere(VqeError):
    """A definition needs more than this file holds, so it is no asset that stands alone."""


class UnknownName(DefinedElsewhere):
    """An expression uses something that the file does not define."""

    def __init__(self, name: str) -> None:
        super().__init__(f"{name} is not known, and no #include is followed")


@lru_cache(maxsize=1 << 17)
def integer(literal: str) -> int:
    """Return the value of a literal, which may have spaces around it and a minus sign."""
    digits = literal.strip().lower()
    match = _INTEGER.fullmatch(digits.removeprefix("-"))
    if match is None or match.lastindex is None:
        raise VqeError(f"{digits[:40]!a} is not an integer")
    value = int(match[match.lastindex], (16, 2, 8, 10)[match.lastindex - 1])
    return _in_64_bits(-value if digits.startswith("-") else value)


def evaluate(tokens: Sequence[str], names: Mapping[str, int]) -> int:
    """`names` has the constants. The size of `x` is under "sizeof x"."""
    if len(tokens) == 1 and tokens[0][0].isdigit():
        return integer(tokens[0])
    parser = _Parser(tokens, names)
    value = parser.conditional(0)
    parser.expect("")
    return value


def _in_64_bits(value: int) -> int:
    return (value + (1 << 63)) % (1 << 64) - (1 << 63)


class _Parser:
    def __init__(self, tokens: Sequence[str], names: Mapping[str, int]) -> None:
        self._tokens = tokens
        self._names = names
        self._place = 0

    def conditional(self, nesting: int) -> int:
        value = self._binary(0, nesting)
        if self._peek() != "?":
            return value
        self._take()
        if_true = self.conditional(nesting + 1)
        self.expect(":")
        if_false = self.conditional(nesting + 1)
        return if_true if value else if_false

    def expect(self, token: str) -> None:
        if self._take() != token:
            raise self._not_constant()

    def _binary(self, lowest: int, nesting: int) -> int:
        value = self._unary(nesting)
        while self._peek() in _BINARY and _BINARY[self._peek()][0] >= lowest:
            level, apply = _BINARY[self._take()]
            value = _in_64_bits(apply(value, self._binary(level + 1, nesting)))
        return value

    def _unary(self, nesting: int) -> int:
        if nesting > MAX_NESTING:
            raise VqeError(f"an expression is nested deeper than the limit of {MAX_NESTING}")
        token = self._take()
        if token in _UNARY:
            return int(_UNARY[token](self._unary(nesting + 1)))
        if token == "(" and self._peek() in TYPE_BYTES:  # A cast, which changes no value that fits.
            while self._peek() in TYPE_BYTES:
                self._take()
            self.expect(")")
            return self._unary(nesting + 1)
        if token == "(":
            value = self.conditional(nesting + 1)
            self.expect(")")
            return value
        if token[:1].isdigit():
            return integer(token)
        if not token.isidentifier():
            raise self._not_constant()
        name = f"sizeof {self._operand_of_sizeof()}" if token == "sizeof" else token
        if name not in self._names:
            raise UnknownName(name)
        return self._names[name]

    def _operand_of_sizeof(self) -> str:
        if self._peek() != "(":
            return self._take()
        self._take()
        name = ""
        while self._peek() not in (")", ""):
            name += self._take()
        self.expect(")")
        return name

    def _peek(self) -> str:
        return self._tokens[self._place] if self._place < len(self._tokens) else ""

    def _take(self) -> str:
        token = self._peek()
        self._place += 1
        return token

    def _not_constant(self) -> VqeError:
        return VqeError(f"{' '.join(self._tokens[:12])[:60]!a} is not a constant integer")

"""What a C file defines at its top level, and the values of its arrays and structures."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ...errors import VqeError, naming
from .c_expressions import MAX_NESTING, TYPE_BYTES, DefinedElsewhere, UnknownName, evaluate, integer
from .c_preprocessor import INCLUDE, is_run

Tokens = list[str]

_CLOSING = {"(": ")", "[": "]", "{": "}"}
_BRACKETS = frozenset("()[]{}")
_DECLARING_MACROS = ("LV_IMG_DECLARE", "LV_IMAGE_DECLARE", "LV_FONT_DECLARE")
_HEADER_ENDINGS = ('.h"', ".h>", '.hpp"', ".hpp>")


@dataclass(frozen=True, eq=False)
class Definition:
    """A variable, a function, or something at the top level that is not understood."""

    name: str
    specifiers: tuple[str, ...] = ()  # The words before the name, such as static, const, uint8_t and *.
    lengths: tuple[Tokens, ...] = ()  # What stands in each pair of square brackets.
    initializer: Tokens = field(default_factory=list, repr=False)

    @property
    def is_static(self) -> bool:
        return "static" in self.specifiers

    @property
    def is_const(self) -> bool:
        return "const" in self.specifiers or "constexpr" in self.specifiers

    def type_among(self, types: Sequence[str]) -> str | None:
        """Return the first of these types that it has, or that its elements have. A pointer has none."""
        if "*" in self.specifiers or self.initializer[:1] != ["{"]:
            return None
        return next((name for name in types if name in self.specifiers), None)

    @property
    def element_bytes(self) -> int | None:
        """None unless it is an array of integers."""
        name = self.type_among(list(TYPE_BYTES))
        return TYPE_BYTES[name] if name and self.lengths else None

    @cached_property
    def numbers(self) -> NDArray[np.int64]:
        """An array's values, row after row."""
        if self.element_bytes is None:
            raise VqeError(f"{self.name} is not an array of integers in braces")
        numbers = np.concatenate([np.zeros(0, np.int64), *_numbers(self.initializer)])
        limit = 1 << 8 * self.element_bytes
        if len(wrong := numbers[(numbers >= limit) | (numbers < -limit // 2)]):
            raise VqeError(f"{self.name} holds {wrong[0]}, which does not fit its type")
        try:
            stated = evaluate(self.lengths[0], {}) if len(self.lengths) == 1 and self.lengths[0] else None
        except UnknownName:
            stated = None
        if stated not in (None, len(numbers)):
            raise VqeError(f"{self.name} is declared with {stated:,} values, but has {len(numbers):,}")
        return numbers

    def to_bytes(self) -> bytes:
        """An array as it lies in the memory of a little-endian processor."""
        return self._bytes

    @cached_property
    def _bytes(self) -> bytes:
        return self.numbers.astype(f"<u{self.element_bytes}").tobytes()


class Structure:
    """The members that an initializer sets, by name or by position. Inner ones are named as "header.w"."""

    def __init__(self, initializer: Tokens, layout: Sequence[str], names: Mapping[str, int]) -> None:
        self.members: dict[str, Tokens] = {}
        self._layout = layout
        self._names = names
        self._assign(initializer, "", 0)

    def number(self, member: str) -> int:
        return evaluate(self.members.get(member, ["0"]), self._names)

    def target(self, member: str) -> str | None:
        """Return what a pointer points to, without casts: a name, if it is the start of a variable."""
        tokens = self.members.get(member, ["0"])
        for _ in range(MAX_NESTING):
            if tokens[0] != "(" or len(tokens) <= 2:
                break
            end = _after_group(tokens, 0)
            tokens = tokens[end:] or tokens[1:-1]
        text = "".join(tokens).removeprefix("&").removesuffix("[0]")
        return None if text in ("0", "NULL", "nullptr") else text

    def _assign(self, initializer: Tokens, prefix: str, place: int) -> None:
        for item in elements(initializer):
            member, value = _designated(item)
            if member:
                member = prefix + member
                place = self._place_of(member)
            elif place < len(self._layout):
                member = self._layout[place]
                if value[0] == "{" and "." in member.removeprefix(prefix):
                    member = member.rpartition(".")[0]
            else:
                raise VqeError("its initializer has more values than its type has members")
            if value[0] == "{":
                self._assign(value, member + ".", place)
            else:
                self.members[member] = value
            place += (
                max(1, sum(name.startswith(member + ".") for name in self._layout)) if value[0] == "{" else 1
            )

    def _place_of(self, member: str) -> int:
        if member in self._layout:
            return self._layout.index(member)
        inner = (place for place, name in enumerate(self._layout) if name.startswith(member + "."))
        return next(inner, len(self._layout))


def elements(initializer: Tokens) -> Iterator[Tokens]:
    """Yield what stands between the commas of a pair of braces."""
    if initializer[:1] != ["{"] or _after_group(initializer, 0) != len(initializer):
        raise VqeError("an initializer is not a list in braces")
    items = _split(initializer[1:-1])
    for item in items if items[-1] else items[:-1]:
        if not item:
            raise VqeError("a value is missing between two commas")
        if item[0].startswith(INCLUDE):
            raise DefinedElsewhere(
                f"its values are in {item[0].removeprefix(INCLUDE)}, and no #include is followed"
            )
        yield item


def definitions(tokens: Tokens) -> list[Definition]:
    """Return all that takes room in a program. Types, prototypes and `extern` declarations do not."""
    found: list[Definition] = []
    statement: Tokens = []
    open_blocks = place = 0
    while place < len(tokens):
        token = tokens[place]
        end = place + 1
        if token == "{" and (statement == ["extern", '"C"'] or statement[:1] == ["namespace"]):
            found += [Definition(" ".join(statement))] if statement[0] == "namespace" else []
            statement, open_blocks = [], open_blocks + 1
        elif token == "}" and open_blocks and not statement:
            open_blocks -= 1
        elif token.startswith(INCLUDE) and not statement:
            is_header = token.endswith(_HEADER_ENDINGS) or "." not in token
            found += [] if is_header else [Definition(token)]
        elif token in _BRACKETS:
            try:
                end = _after_group(tokens, place)
            except VqeError:
                with naming(_declarator(statement, ()).name):
                    raise
            is_function = token == "{" and ")" in statement[-2:] and "=" not in statement
            if is_function:
                found.append(Definition(_called(statement)))
            is_over = is_function or (len(statement) == 1 and statement[0] in _DECLARING_MACROS)
            statement += tokens[place:end]
            statement = [] if is_over else statement
        elif token == ";":
            found += _variables(statement)
            statement = []
        else:
            statement.append(token)
        place = end
    if statement or open_blocks:
        with naming("" if statement[:1] == ["#"] else _declarator(statement, ()).name):
            raise VqeError("the file is cut short")
    return found


def _after_group(tokens: Tokens, start: int) -> int:
    """Return the place after the bracket that closes the one at `start`."""
    expected: list[str] = []
    for place in range(start, len(tokens)):
        token = tokens[place]
        if token not in _BRACKETS:
            continue
        if token in _CLOSING:
            expected.append(_CLOSING[token])
            if len(expected) > MAX_NESTING:
                raise VqeError(f"its brackets are nested deeper than the limit of {MAX_NESTING}")
        elif not expected or expected.pop() != token:
            raise VqeError(f"a '{token}' closes no bracket")
        elif not expected:
            return place + 1
    raise VqeError("the file is cut short")


def _split(tokens: Tokens) -> list[Tokens]:
    """Split at the commas outside brackets. A run of numbers has its comma within it."""
    items: list[Tokens] = [[]]
    depth = 0
    for token in tokens:
        if token in _BRACKETS:
            depth += 1 if token in _CLOSING else -1
        if depth or token != ",":
            items[-1].append(token)
        if not depth and (token == "," or is_run(token)):
            items.append([])
    return items


def _numbers(initializer: Tokens) -> Iterator[NDArray[np.int64]]:
    for item in elements(initializer):
        if item[0] == "{":
            yield from _numbers(item)
        elif is_run(item[0]):
            yield np.fromiter(map(integer, item[0][:-1].split(",")), np.int64)
        else:
            yield np.array([evaluate(item, {})], np.int64)


def _designated(item: Tokens) -> tuple[str, Tokens]:
    """Split `.header.w = 5`, or GNU's `w: 5`, into the member and its value."""
    if item[0] == "." and "=" in item[:-1]:
        equals = item.index("=")
        return "".join(item[1:equals]), item[equals + 1 :]
    return (item[0], item[2:]) if len(item) > 2 and item[1] == ":" else ("", item)


def _called(statement: Tokens) -> str:
    """The name of a function: what stands before the first bracket that is not an attribute's."""
    pairs = pairwise(statement)
    names = (name for name, token in pairs if token == "(" and name.isidentifier() and name[:2] != "__")
    return next(names, "a function")


def _variables(statement: Tokens) -> Iterator[Definition]:
    if not statement or statement[0] in ("typedef", "using", "_Static_assert", "static_assert"):
        return
    shared: tuple[str, ...] = ()
    for part in filter(None, _split(statement)):
        variable = _declarator(part, shared)
        shared = shared or tuple(word for word in variable.specifiers if word != "*")[:MAX_NESTING]
        if variable.initializer:
            yield variable
        elif "extern" in variable.specifiers or part[-1] == "}":
            continue
        elif part[-1] != ")":
            yield variable
        elif part[1] == "(" or "__attribute__" in part or part[part.index("(") :][:2] == ["(", "*"]:
            yield Definition(_called(part))  # Not a plain prototype: perhaps a macro that defines things.


def _declarator(tokens: Tokens, shared: tuple[str, ...]) -> Definition:
    words = list(shared)
    lengths: list[Tokens] = []
    place = 0
    while place < len(tokens) and tokens[place] != "=":
        token = tokens[place]
        end = _after_group(tokens, place) if token in _CLOSING else place + 1
        if token == "[" and tokens[place + 1] != "[":
            lengths.append(tokens[place + 1 : end - 1])
        elif not lengths and (token == "*" or token.isidentifier()) and tokens[end : end + 1] != ["("]:
            words.append(token)
        place = end
    if not lengths and len(words) > 2 and words[-1] == "PROGMEM":
        words.pop()
    name = words.pop() if words else ""
    return Definition(name, tuple(words), tuple(lengths), tokens[place + 1 :])

"""From a C file's bytes to the tokens that a compiler would see. No `#include` is followed."""

from __future__ import annotations

import codecs
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from ...errors import VqeError
from .c_expressions import MAX_NESTING, evaluate

MAX_TOKENS = 4_000_000  # A run of numbers is one. A font of 65,535 glyphs has half as many.
MAX_DIRECTIVES = 100_000
INCLUDE = "#include "  # A token that starts so stands for the contents of the file that it names.

# A macro's value from outside the file: a number, a function of numbers, or None if it is not defined.
Predefined = Mapping[str, int | Callable[..., int] | None]

_STRING = r""""[^"\\\n]*(?:\\.[^"\\\n]*)*"?|'(?:[^'\\\n]|\\.){1,8}'"""
_COMMENT_OR_STRING = re.compile(rf"//[^\n]*|/\*.*?(?:\*/|\Z)|{_STRING}", re.DOTALL)
_DIRECTIVE = re.compile(r"\n[ \t\f]*#[ \t]*(\w*)([^\n]*)")
# Arrays are nearly all of a file, so thousands of their numbers make one token, which ends in a comma.
_RUN = r"(?<=[{,])(?:\s*(?:0[xX][0-9a-fA-F]+|-?[0-9]+)\s*,){16,4096}"
_TOKEN = re.compile(rf"{_RUN}|\w+|{_STRING}|&&|\|\||<<|>>|[<>=!]=|\S", re.ASCII)
_DEFINITION = re.compile(r"\s*(\w*)(\(?)(.*)", re.ASCII)


def is_run(token: str) -> bool:
    return token[-1] == "," and len(token) > 1 and token[0] != '"'


def to_text(data: bytes) -> str:
    """Return a source with plain line ends. Only ASCII matters, so any encoding of comments will do."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16", "replace")
    else:
        try:
            text = data.decode("utf-8-sig")
        except UnicodeDecodeError:
            # In GBK, Big5 and Shift JIS a character's second byte may be a backslash.
            text = re.sub(r"[\x81-\xff][\\\x80-\xff]", "?", data.decode("latin-1").removeprefix("ï»¿"))
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a\0")


def without_comments(text: str) -> str:
    return _COMMENT_OR_STRING.sub(lambda match: " " if match[0][0] == "/" else match[0], text)


@dataclass
class _Group:
    """An `#if` with its other branches."""

    is_active: bool
    is_decided: bool  # A branch has been taken, or the whole group is skipped.
    has_else: bool = False
    depends_on: set[str] = field(default_factory=set)  # Macros from outside the file.
    has_code: bool = False


@dataclass(frozen=True)
class _Macro:
    tokens: list[str]
    depends_on: frozenset[str]


class Preprocessor:
    """A macro that is neither predefined nor defined in the file is unknown.

    As for a compiler it is 0, except in an `#if` without an `#else`, which counts as a switch that is on.
    """

    def __init__(self, data: bytes) -> None:
        text = without_comments("\n" + to_text(data).replace("\\\n", ""))
        self._pieces = _DIRECTIVE.split(text, MAX_DIRECTIVES + 1)  # Code, a directive, its argument, code...
        if len(self._pieces) // 3 > MAX_DIRECTIVES:
            raise VqeError(f"it has more directives than the limit of {MAX_DIRECTIVES:,}")

    def tokens(self, predefined: Predefined) -> tuple[list[str], set[str], set[str]]:
        """Return the tokens, the macros from outside that decided on them, and those that left code out."""
        run = _Pass(predefined)
        tokens: list[str] = []
        for code in run.active_code(self._pieces):
            tokens += [code] if code.startswith(INCLUDE) else run.expand(run.tokenize(code))
        return tokens, run.depends_on, run.left_code_out

    def has_code(self, predefined: Predefined) -> bool:
        """Whether anything besides `#include` lines is compiled."""
        return any(not code.startswith(INCLUDE) for code in _Pass(predefined).active_code(self._pieces))

    def has_code_under(self, macro: str, predefined: Predefined) -> bool:
        """Whether any code is compiled that stands under a condition on `macro`."""
        run = _Pass(predefined)
        return any(macro in run.conditions() for _ in run.active_code(self._pieces))


def _ifs_with_else(pieces: list[str]) -> set[int]:
    open_ifs, found = [], set()
    for place in range(1, len(pieces), 3):
        if pieces[place].startswith("if"):
            open_ifs.append(place)
        elif open_ifs and pieces[place] == "else":
            found.add(open_ifs[-1])
        elif open_ifs and pieces[place] == "endif":
            open_ifs.pop()
    return found


class _Pass:
    """One way through a file's conditions."""

    def __init__(self, predefined: Predefined) -> None:
        self.depends_on: set[str] = set()
        self.left_code_out: set[str] = set()
        self._predefined = predefined
        self._macros: dict[str, _Macro] = {}
        self._groups = [_Group(is_active=True, is_decided=True)]
        self._tokens_left = MAX_TOKENS

    def active_code(self, pieces: list[str]) -> Iterator[str]:
        with_else = _ifs_with_else(pieces)
        for place in range(0, len(pieces), 3):
            if place:
                directive, argument = pieces[place - 2 : place]
                self._obey(directive, argument, has_else=place - 2 in with_else)
                if directive in ("include", "embed") and self._groups[-1].is_active:
                    yield INCLUDE + argument.strip()
            if pieces[place].strip():
                self._groups[-1].has_code = True
                if self._groups[-1].is_active:
                    yield pieces[place]
                else:
                    self.left_code_out |= next(each for each in self._groups if not each.is_active).depends_on
        # A file that ends inside a definition is better reported by the parser, which knows its name.
        if len(self._groups) > 1:
            yield "#if"

    def conditions(self) -> frozenset[str]:
        return frozenset().union(*(group.depends_on for group in self._groups))

    def tokenize(self, code: str) -> list[str]:
        tokens = []
        for match in _TOKEN.finditer(code):
            self._spend(1)
            tokens.append(match[0])
        return tokens

    def expand(self, tokens: list[str], inside: tuple[str, ...] = ()) -> list[str]:
        """Replace the file's own macros, except those that take arguments."""
        if self._macros.keys().isdisjoint(tokens):
            return tokens
        if len(inside) > MAX_NESTING:
            raise VqeError(f"its macros are nested deeper than the limit of {MAX_NESTING}")
        expanded: list[str] = []
        for token in tokens:
            macro = self._macros.get(token)
            if macro is None or token in inside:
                expanded.append(token)
            elif macro.tokens:
                self._spend(sum(1 + len(each) // 16 for each in macro.tokens))
                self.depends_on |= macro.depends_on
                expanded += self.expand(macro.tokens, (*inside, token))
        return expanded

    def _spend(self, count: int) -> None:
        self._tokens_left -= count
        if self._tokens_left < 0:
            raise VqeError(f"it has more tokens than the limit of {MAX_TOKENS:,}")

    def _obey(self, directive: str, argument: str, *, has_else: bool) -> None:
        group = self._groups[-1]
        if directive in ("if", "ifdef", "ifndef"):
            if len(self._groups) > MAX_NESTING:
                raise VqeError(f"its #if lines are nested deeper than the limit of {MAX_NESTING}")
            self._groups.append(_Group(is_active=False, is_decided=not group.is_active, has_else=has_else))
            self._branch(directive, argument)
        elif directive in ("elif", "elifdef", "elifndef", "else", "endif") and len(self._groups) == 1:
            raise VqeError(f"it has an #{directive} without an #if")
        elif directive in ("elif", "elifdef", "elifndef", "else"):
            self._branch(directive, "1" if directive == "else" else argument)
        elif directive == "endif":
            self._groups.pop()
            if group.has_code:
                self._groups[-1].has_code = True
                self.depends_on |= group.depends_on
        elif directive in ("define", "undef") and group.is_active:
            name, takes_arguments, body = _DEFINITION.findall(argument)[0]
            self._macros.pop(name, None)
            if directive == "define" and not (name in self._predefined and name in group.depends_on):
                group.depends_on.discard(name)  # An include guard, or a default.
                tokens = [name] if takes_arguments else self.tokenize(body)
                self._macros[name] = _Macro(tokens, self.conditions())

    def _branch(self, directive: str, argument: str) -> None:
        group = self._groups[-1]
        if directive.endswith("def"):
            argument = ("!defined " if directive.endswith("ndef") else "defined ") + argument
        group.is_active = not group.is_decided and self._is_true(argument, group)
        group.is_decided |= group.is_active

    def _is_true(self, condition: str, group: _Group) -> bool:
        outside: set[str] = set()

        def defined(match: re.Match[str]) -> str:
            name = match[1] or match[2]
            if name not in self._macros:
                outside.add(name)
            if name in self._macros or name in self._predefined:
                return "1" if name in self._macros or self._predefined[name] is not None else "0"
            return name if name.isidentifier() else "0"

        def call(match: re.Match[str]) -> str:
            function = self._predefined.get(match[1])
            if not callable(function):
                return match[0]
            outside.add(match[1])
            return str(int(function(*map(int, re.findall("[0-9]+", match[2])))))

        condition = re.sub(r"\bdefined\b\s*(?:\(\s*(\w+)\s*\)|(\w+))", defined, condition)
        condition = re.sub(r"\b(\w+)\s*\(((?:\s*[0-9]{1,9}\s*,){2}\s*[0-9]{1,9}\s*)\)", call, condition)
        tokens = self.expand(self.tokenize(condition))
        outside.update(filter(str.isidentifier, tokens))
        group.depends_on |= outside
        known = {name: value or 0 for name, value in self._predefined.items() if not callable(value)}
        unknown = outside - self._predefined.keys()
        if not unknown:
            return evaluate(tokens, known) != 0
        if not group.has_else and unknown == outside:
            return True
        guesses = (0,) if group.has_else else (0, 1)
        try:
            return any(evaluate(tokens, known | dict.fromkeys(unknown, guess)) for guess in guesses)
        except VqeError:  # A call, such as __has_include("lvgl.h").
            return True

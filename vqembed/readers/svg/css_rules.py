"""A drawing's style sheets, and which of their declarations hold for an element."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import cssselect2
import tinycss2

from .css_tokens import Tokens

_MAX_SELECTOR_LENGTH = 100_000  # Nested rules repeat those around them.
# What a still picture on a light screen is. Queries about anything else, such as its width, are not decided.
_MEDIA = {
    **dict.fromkeys(("all", "screen", "(prefers-color-scheme:light)", "(color)"), True),
    **dict.fromkeys(("print", "(prefers-color-scheme:dark)", "(forced-colors:active)"), False),
    **{"(prefers-reduced-motion:no-preference)": True, "(prefers-reduced-motion:reduce)": False},
}


class Declaration(NamedTuple):
    name: str
    value: Tokens
    is_important: bool = False


class Rules:
    def __init__(self, notify: Callable[[str], None]) -> None:
        self._matcher = cssselect2.Matcher()
        self._notify = notify

    def add_sheet(self, text: str, media: str) -> None:
        if self._applies(media):
            self._add(tinycss2.parse_stylesheet(text, skip_comments=True), "", is_layered=False)

    def declarations_for(self, element: Any) -> list[Declaration]:
        """Return an element's declarations from the sheets and its own style, with the winner last."""
        matches = [payload for _, _, pseudo, payload in self._matcher.match(element) if not pseudo]
        found = [
            each for _, declarations in sorted(matches, key=lambda match: match[0]) for each in declarations
        ]
        found += _declarations(tinycss2.parse_blocks_contents(element.etree_element.get("style", "")))
        return sorted(found, key=lambda each: each.is_important)

    def _add(self, nodes: Tokens, selector: str, *, is_layered: bool) -> None:
        """`selector` is that of the rule in which the nodes stand, if there is one."""
        if selector and (declarations := list(_declarations(nodes))):
            try:
                for compiled in cssselect2.compile_selector_list(selector):
                    self._matcher.add_selector(compiled, (not is_layered, declarations))
            except (cssselect2.SelectorError, AttributeError):  # The second comes of "a|".
                self._notify(f"the selector {selector[:60]!r} cannot be read, so its rule is left out")
        for node in nodes:
            if node.type not in ("qualified-rule", "at-rule"):
                continue
            prelude = tinycss2.serialize(node.prelude).strip()
            inner = tinycss2.parse_blocks_contents(node.content or [], skip_comments=True)
            if node.type == "qualified-rule":
                if len(selector) * (prelude.count("&") + 1) <= _MAX_SELECTOR_LENGTH:
                    self._add(inner, _nested(prelude, selector), is_layered=is_layered)
            elif node.lower_at_keyword in ("media", "supports", "layer"):
                if self._holds(node.lower_at_keyword, prelude):
                    self._add(inner, selector, is_layered=is_layered or node.lower_at_keyword == "layer")
            elif node.lower_at_keyword in ("import", "container", "scope"):
                self._notify(f"@{node.lower_at_keyword} {prelude[:60]} is left out")

    def _holds(self, kind: str, condition: str) -> bool:
        """A browser of today supports nearly all that a sheet asks about."""
        if kind == "media":
            return self._applies(condition)
        return kind == "layer" or not re.match(r"not\b|\(\s*-(ms|moz)-", condition.lower())

    def _applies(self, media: str) -> bool:
        for query in media.lower().split(","):
            terms = [re.sub(r"\s|^only\b", "", term) for term in re.split(r"\band\b", query.strip() or "all")]
            answers = [_MEDIA.get(term) for term in terms]
            if all(answers):
                return True
            if False not in answers:
                self._notify(f"the styles for @media {query.strip()[:60]} are left out")
        return False


def _nested(selector: str, outer: str) -> str:
    if not outer:
        return selector
    return selector.replace("&", f":is({outer})") if "&" in selector else f":is({outer}) :is({selector})"


def _declarations(nodes: Tokens) -> Iterator[Declaration]:
    for node in nodes:
        if node.type == "declaration":
            name = node.name if node.name.startswith("--") else node.lower_name
            yield Declaration(name, node.value, node.important)

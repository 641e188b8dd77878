"""CSS's cascade. resvg knows few selectors and values, and does not fall back to an earlier declaration.

So each element gets its own final values, in plain SVG 1.1, and the style sheets are removed.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import Any
from xml.etree.ElementTree import Element

import cssselect2
import tinycss2
from tinycss2 import color4

from .css_rules import Declaration, Rules
from .css_tokens import CURRENT_COLOR, Unreadable, Variables, keyword
from .css_values import (
    COLOR_PROPERTIES,
    TRANSFORM_PROPERTIES,
    plain_value,
    with_variables,
)

# The properties that resvg reads from attributes, and those that it reads only from `style`.
_AS_ATTRIBUTES = {
    *COLOR_PROPERTIES,
    *("alignment-baseline", "baseline-shift", "clip-path", "clip-rule", "color-interpolation"),
    *(
        "color-interpolation-filters",
        "direction",
        "display",
        "dominant-baseline",
        "fill-opacity",
        "fill-rule",
    ),
    *("filter", "flood-opacity", "letter-spacing", "mask", "mask-type", "opacity", "overflow", "paint-order"),
    *("shape-rendering", "stop-opacity", "stroke-dasharray", "stroke-dashoffset", "stroke-linecap"),
    *("stroke-linejoin", "stroke-miterlimit", "stroke-opacity", "stroke-width", "text-anchor"),
    *("text-decoration", "text-rendering", "transform-origin", "unicode-bidi", "visibility", "word-spacing"),
    "writing-mode",
}
_AS_STYLE = ("font", "marker", "mix-blend-mode", "isolation", "image-rendering")  # And their longhands.
_GEOMETRY = {
    "rect": ("x", "y", "width", "height", "rx", "ry"),
    "image": ("x", "y", "width", "height"),
    "circle": ("cx", "cy", "r"),
    "ellipse": ("cx", "cy", "rx", "ry"),
    "path": ("d",),
}
# These change what a browser shows, and resvg passes over them in silence.
_NOT_DRAWN = (
    *("all", "backdrop-filter", "mask-image", "offset-path", "perspective", "text-shadow", "text-transform"),
    *("vector-effect", "zoom"),
)
_NOT_DRAWN_ON_ROOT = ("background", "background-image", "border", "border-radius", "box-shadow")
_NO_EFFECT = ("none", "normal", "transparent", "initial", "inherit", "0")
_NOT_INHERITED = {
    **dict.fromkeys(("opacity", "stop-opacity", "flood-opacity"), "1"),
    **dict.fromkeys(("clip-path", "filter", "mask"), "none"),
    **dict.fromkeys(TRANSFORM_PROPERTIES, ""),
    **{"display": "inline", "stop-color": "black", "flood-color": "black"},
}
_INITIAL = {
    **dict.fromkeys(("fill-opacity", "stroke-opacity", "stroke-width"), "1"),
    **{
        "fill": "black",
        "color": "black",
        "stroke": "none",
        "stroke-dasharray": "none",
        "visibility": "visible",
    },
    **_NOT_INHERITED,
}
_NEEDS_WORK = re.compile(r"\b(var|calc|min|max|clamp|drop-shadow)\(|[0-9]rem\b", re.IGNORECASE)
_PLAIN_COLOR = re.compile(r"#[0-9a-fA-F]{6}|none")

ANIMATED = "it is animated, and is drawn without its animations, so parts may be missing or misplaced"


def resolve(
    root: Element, view: tuple[float, float], notify: Callable[[str], None], check_time: Callable[[], None]
) -> None:
    """Change the tree in place. `check_time` is called often, since selectors can be very slow."""
    rules = Rules(notify)
    wrappers = list(cssselect2.ElementWrapper.from_xml_root(root).iter_subtree())
    for element in (each.etree_element for each in wrappers if each.local_name == "style"):
        if element.get("type", "").lower() in ("", "text/css"):
            rules.add_sheet("".join(element.itertext()), element.get("media", ""))
        element.text = None

    # Selectors may ask for attributes, so none changes until all have been matched.
    styles: dict[Element, _Style] = {}
    for wrapper in wrappers:
        check_time()
        inherited = styles[wrapper.parent.etree_element].variables if wrapper.parent else {}
        styles[wrapper.etree_element] = _Style(wrapper, rules, inherited, view, notify)
    for element, style in styles.items():
        style.write_to(element)
    for use, original in _uses(styles, check_time):
        if _variables_differ(use, original):
            notify("CSS variables do not reach what <use> copies, so its colours or sizes may be wrong")
            break


class _Style:
    """The values of one element."""

    def __init__(
        self,
        wrapper: Any,
        rules: Rules,
        inherited: Variables,
        view: tuple[float, float],
        notify: Callable[[str], None],
    ) -> None:
        self._view, self._notify = view, notify
        self._geometry = _GEOMETRY.get(wrapper.local_name, ())
        self._is_root = wrapper.parent is None
        self.is_use = wrapper.local_name == "use"
        self.uses_variables = False
        self._values: dict[str, str | None] = {}  # None removes an attribute.

        declarations = [*self._from_attributes(wrapper.etree_element), *rules.declarations_for(wrapper)]
        own = {each.name: each.value for each in declarations if each.name.startswith("--")}
        self.variables = {**inherited, **self._computed(own, {**inherited, **own})} if own else inherited
        for declaration in sorted(declarations, key=lambda each: each.name != CURRENT_COLOR):
            self._apply(declaration)

    def write_to(self, element: Element) -> None:
        values = dict(self._values)
        box = values.pop("transform-box", None)
        if values.keys() & TRANSFORM_PROPERTIES:
            values.setdefault("transform", element.get("transform"))
            values["transform"] = " ".join(
                filter(None, (values.pop(name, "") for name in TRANSFORM_PROPERTIES))
            )
        if box not in (None, "view-box") and values.get("transform", element.get("transform")):
            self._notify(f"transform-box: {box} is not supported, so parts may be misplaced")
        style = []
        for name, value in values.items():
            element.attrib.pop(name, None)
            if value and name.startswith(_AS_STYLE):
                style.append(f"{name}:{value}")
            elif value:
                element.set(name, value)
        element.set("style", ";".join(style))

    def _from_attributes(self, element: Element) -> Iterator[Declaration]:
        """Yield the attributes that resvg might misread. The others stay as they are."""
        for name, text in element.items():
            is_color = name in COLOR_PROPERTIES and (
                name == CURRENT_COLOR or not _PLAIN_COLOR.fullmatch(text)
            )
            is_animation = name == "fill" and text in ("freeze", "remove")
            if (is_color and not is_animation) or name in _NOT_DRAWN or _NEEDS_WORK.search(text[:1000]):
                if self._is_drawn(name) and name not in ("transform", "d"):
                    self._values[name] = None
                yield Declaration(name, tinycss2.parse_component_value_list(text))

    def _computed(self, own: Variables, visible: Variables) -> Variables:
        """A variable that uses others gets their values here, and not where it is used."""
        computed = {}
        for name, value in own.items():
            try:
                computed[name] = with_variables(value, visible)
            except Unreadable:
                continue
        return computed

    def _is_drawn(self, name: str) -> bool:
        is_transform = name in (*TRANSFORM_PROPERTIES, "transform-box")
        return name in _AS_ATTRIBUTES or name in self._geometry or name.startswith(_AS_STYLE) or is_transform

    def _apply(self, declaration: Declaration) -> None:
        name, tokens, _ = declaration
        text = tinycss2.serialize(tokens).strip()
        if not text:
            return
        if name == "background" and self._is_root and color4.parse_color(text):
            name = "background-color"
        if not self._is_drawn(name):
            if name in ("animation", "animation-name") and text not in _NO_EFFECT:
                self._notify(ANIMATED)
            elif name in (*_NOT_DRAWN, *(_NOT_DRAWN_ON_ROOT * self._is_root)) and text not in _NO_EFFECT:
                self._notify(f"{name} is not supported, so it is drawn without that")
            return

        has_variables = "var(" in text.lower()
        self.uses_variables |= has_variables
        try:
            tokens = with_variables(tokens, self.variables) if has_variables else tokens
            value = self._value(name, tokens)
        except (Unreadable, ArithmeticError, ValueError):  # The others come of numbers such as 1e999.
            self._notify(f"the value {text[:60]!r} of {name} cannot be read, and is passed over")
            if not has_variables:  # With variables, a browser does not go back to an earlier declaration.
                return
            value = None
        self._values.pop(name, None)  # A shorthand and its longhands must keep their order.
        self._values[name] = value
        if name == CURRENT_COLOR and value and value != "inherit":
            self.variables = {**self.variables, name: tinycss2.parse_component_value_list(value)}

    def _value(self, name: str, tokens: Any) -> str | None:
        word = keyword(tokens)
        if word == "inherit" or (word, name) == ("currentcolor", CURRENT_COLOR):
            return None if name in TRANSFORM_PROPERTIES else "inherit"
        if word in ("unset", "revert", "initial"):
            return (_INITIAL if word == "initial" else _NOT_INHERITED).get(name)
        return plain_value(name, tokens, self.variables, self._view)


def _uses(styles: dict[Element, _Style], check_time: Callable[[], None]) -> Iterator[tuple[_Style, _Style]]:
    """Yield each <use> that has variables, with each element of its original that reads one."""
    by_link = {f"#{element.get('id')}": element for element in styles}
    for element, style in styles.items():
        if style.is_use and any(name != CURRENT_COLOR for name in style.variables):
            for name, link in element.items():
                if name.endswith("href") and link in by_link:
                    check_time()
                    readers = (styles[each] for each in by_link[link].iter() if styles[each].uses_variables)
                    yield from ((style, reader) for reader in readers)


def _variables_differ(use: _Style, original: _Style) -> bool:
    return any(
        original.variables.get(name) is not value
        for name, value in use.variables.items()
        if name != CURRENT_COLOR
    )

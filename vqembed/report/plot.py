"""Rate–distortion plots as inline SVG. page.css colours each codec by its class."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from html import escape

from .measure import Score

_WIDTH, _HEIGHT = 560, 320
_LEFT, _RIGHT, _TOP, _BOTTOM = 56, 544, 12, 274
_MARGIN = 0.05  # Room around the data, as a part of its range.


@dataclass(frozen=True)
class _Axis:
    low: float
    high: float
    start: float  # Where `low` and `high` lie in the drawing.
    end: float

    @classmethod
    def around(cls, values: Sequence[float], least_range: float, start: float, end: float) -> _Axis:
        low, high = min(values), max(values)
        room = max((high - low) * _MARGIN, (least_range - (high - low)) / 2)
        return cls(low - room, high + room, start, end)

    def place(self, value: float) -> float:
        return round(self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start), 1)


def plot(
    curves: Mapping[str, Sequence[Score]],
    chosen: Sequence[Score],
    png_bytes: int,
    label: str,
    value_of: Callable[[Score], float],
) -> str:
    """Draw a measure against the file size, with large dots at the `chosen` scores and a line at the PNG."""
    # A lossless result has an infinite PSNR, and no place on the plot.
    finite = {
        name: sorted(
            {score for score in scores if math.isfinite(value_of(score))}, key=lambda s: s.file_bytes
        )
        for name, scores in curves.items()
    }
    points = [score for scores in finite.values() for score in scores]
    if not points:
        return f'<p class="note">Every result is lossless, so there is no {escape(label)} to plot.</p>'
    sizes = [math.log10(size) for size in (png_bytes, *(score.file_bytes for score in points))]
    across = _Axis.around(sizes, 0.8, _LEFT, _RIGHT)
    up = _Axis.around([value_of(score) for score in points], 0.01, _BOTTOM, _TOP)

    parts = [*_grid(across, up, label), _png_line(across.place(math.log10(png_bytes)))]
    for name, scores in reversed(finite.items()):  # The first scheme goes on top.
        places = [(across.place(math.log10(score.file_bytes)), up.place(value_of(score))) for score in scores]
        line = " ".join(f"{x},{y}" for x, y in places)
        dots = "".join(
            f'<circle cx="{x}" cy="{y}" r="{5 if score in chosen else 2.5}">'
            f"<title>{name}: {score.file_bytes:,} bytes, {label} {value_of(score):.4g}</title></circle>"
            for score, (x, y) in zip(scores, places, strict=True)
        )
        parts.append(f'<g class="curve codec-{name}"><polyline points="{line}"/>{dots}</g>')
    title = f"{escape(label)} against file size"
    return f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="{title}">{"".join(parts)}</svg>'


def _grid(across: _Axis, up: _Axis, label: str) -> list[str]:
    parts = []
    for size in _round_sizes(across):
        x = across.place(math.log10(size))
        text = f"{size // 10**6}M" if size >= 10**6 else f"{size // 1000}k" if size >= 1000 else size
        parts.append(f'<path class="grid" d="M{x} {_TOP}V{_BOTTOM}"/>')
        parts.append(f'<text x="{x}" y="{_BOTTOM + 18}" text-anchor="middle">{text}</text>')
    for value in _round_values(up):
        y = up.place(value)
        parts.append(f'<path class="grid" d="M{_LEFT} {y}H{_RIGHT}"/>')
        parts.append(f'<text x="{_LEFT - 6}" y="{y + 4}" text-anchor="end">{value:g}</text>')
    middle_x, middle_y = (_LEFT + _RIGHT) / 2, (_TOP + _BOTTOM) / 2
    return [
        *parts,
        f'<path class="axis" d="M{_LEFT} {_TOP}V{_BOTTOM}H{_RIGHT}"/>',
        f'<text x="{middle_x}" y="{_HEIGHT - 6}" text-anchor="middle">file size in bytes</text>',
        f'<text transform="translate(13 {middle_y}) rotate(-90)" text-anchor="middle">{escape(label)}</text>',
    ]


def _png_line(x: float) -> str:
    # The curves rise to the right, which leaves the lower right and the upper left free.
    anchor, offset, y = ("end", -6, _BOTTOM - 8) if x > _WIDTH / 2 else ("start", 6, _TOP + 14)
    return (
        f'<path class="lossless" d="M{x} {_TOP}V{_BOTTOM}"/>'
        f'<text x="{x + offset}" y="{y}" text-anchor="{anchor}">lossless PNG</text>'
    )


def _round_sizes(axis: _Axis) -> list[int]:
    sizes = [digit * 10**power for power in range(10) for digit in (1, 2, 5)]
    return [size for size in sizes if axis.low <= math.log10(size) <= axis.high]


def _round_values(axis: _Axis) -> list[float]:
    steps = [digit * 10.0**power for power in range(-3, 3) for digit in (1, 2, 5)]
    step = next(step for step in steps if (axis.high - axis.low) / step <= 8)
    return [count * step for count in range(math.ceil(axis.low / step), math.floor(axis.high / step) + 1)]

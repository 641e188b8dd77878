"""Measure the C decoder on the samples, and write benchmarks/costs.csv.

The tests fail when a figure is more than 2% away from that file, so a change to the costs shows in its diff.
"""

from __future__ import annotations

import csv
import functools
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import vqembed
from vqembed.firmware import verify

from .common import SAMPLES
from .drawing import TARGETS

FILE = Path(__file__).with_name("costs.csv")
TOLERANCE = 0.02
GCC_VERSION = "12.2"  # That the figures hold for.


class Costs(NamedTuple):
    instructions: int
    flash_bytes: int
    ram_bytes: int


@dataclass(frozen=True)
class Case:
    encode: Callable[[], bytes]
    choices: dict[str, Any] = field(default_factory=dict)  # For `verify`.
    targets: tuple[str, ...] = TARGETS


def _still(name: str, **options: Any) -> Callable[[], bytes]:
    return functools.cache(lambda: vqembed.encode(SAMPLES / name, **options))


@functools.cache
def _spinner() -> bytes:
    return vqembed.encode_animation(SAMPLES / "animations/spinner.gif", pixel_format="rgb565")


@functools.cache
def _many_colors() -> bytes:
    face = vqembed.read_image(SAMPLES / "astronaut.png")[40:160, 160:280]
    return vqembed.encode(face, scheme="exact", pixel_format="rgb565")


def _of_paper(**options: Any) -> Case:
    return Case(_still("camera.png", **options), targets=("cortex-m0",))


_PHOTO = _still("astronaut.png", max_bytes=16384)
_BLENDED = {"pixel_format": "rgb565", "blend": True}
CASES = {
    "gray photo": Case(_still("camera.png", max_bytes=16384)),
    "colour photo": Case(_PHOTO),
    "colour photo for size": Case(_PHOTO, {"optimize": "size"}),
    "background": Case(_still("ui/background.png", scheme="exact"), {"pixel_format": "rgb565"}),
    "icon": Case(_still("ui/sun.png", scheme="exact"), {**_BLENDED, "pieces": "frame"}),
    "many colours": Case(_many_colors, {"pieces": "strips"}),
    "animation": Case(_spinner, _BLENDED),
    "vq fixed": _of_paper(scheme="vq"),
    "vq soc4": _of_paper(scheme="vq", index_coder="soc4"),
    "vq pipca-m2": _of_paper(scheme="vq", index_coder="pipca-m2"),
    "hybrid": _of_paper(scheme="hybrid"),
    "mrvq": _of_paper(scheme="mrvq"),
}
ROWS = [(name, target) for name, case in CASES.items() for target in case.targets]


def measure(name: str, target: str) -> Costs:
    found = verify(CASES[name].encode(), target, **CASES[name].choices)
    if not found.identical:
        raise vqembed.VqeError(f"the C decoder gave other pixels for the {name} on {target}")
    return Costs(found.instructions or 0, found.flash_bytes or 0, found.ram_bytes)


def recorded() -> dict[tuple[str, str], Costs]:
    _, *rows = csv.reader(FILE.read_text("utf-8").splitlines())
    return {(name, target): Costs(*map(int, figures)) for name, target, *figures in rows}


def main() -> None:
    before, rows = recorded(), [("case", "target", *Costs._fields)]
    for name, target in ROWS:
        costs = measure(name, target)
        pairs = zip(costs, before.get((name, target), costs), strict=True)
        print(f"{name:22} {target:10}", *(f"{new:10,} {new / old - 1:+6.1%}" for new, old in pairs))
        rows.append((name, target, *map(str, costs)))
    FILE.write_text("".join(",".join(row) + "\n" for row in rows), "utf-8")


if __name__ == "__main__":
    main()

"""Each lowest version that the package declares is one that tox builds and tests with."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_tox_pins_every_declared_lowest_version():
    declared = dict(re.findall(r'"([\w-]+)>=([\d.]+)', (ROOT / "pyproject.toml").read_text("utf-8")))
    pinned = dict(re.findall(r"py310: ([\w-]+)==([\d.]+)", (ROOT / "tox.ini").read_text("utf-8")))
    assert {"Cython", "numpy"} <= set(declared)
    assert pinned == declared

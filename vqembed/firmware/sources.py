"""The files of the C decoder, in a checkout or an installed package."""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import Path

# A wheel holds firmware_ref/ inside the package, and a checkout has it beside the package.
_PACKAGE = Path(__file__).resolve().parents[1]
FIRMWARE_REF = (_PACKAGE if (_PACKAGE / "firmware_ref").is_dir() else _PACKAGE.parent) / "firmware_ref"

CORE_SOURCES = (
    "vqe_clip.c",
    "vqe_crc.c",
    "vqe_effects.c",
    "vqe_gray8.c",
    "vqe_input.c",
    "vqe_low_gray.c",
    "vqe_open.c",
    "vqe_pieces.c",
    "vqe_rgb565.c",
    "vqe_rgb888.c",
    "vqe_span.c",
    "vqe_status.c",
    "vqe_stream.c",
)

_INCLUDE = re.compile(r'^\s*#\s*include\s+"([^"]+)"', re.MULTILINE)


def read_with_includes(names: Iterable[str]) -> dict[str, str]:
    """Return the text of these files of the decoder, and of every file that they include."""
    texts: dict[str, str] = {}
    waiting = list(names)
    while waiting:
        name = waiting.pop()
        if name not in texts:
            text = next(FIRMWARE_REF.rglob(name)).read_text(encoding="utf-8")
            texts[name] = re.sub(r'(#include ")[^"]*/', r"\1", text)  # An export is one flat folder.
            waiting += _INCLUDE.findall(texts[name])
    return texts

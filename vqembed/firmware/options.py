"""The options of an export. They are its keyword arguments, its flags and the top keys of a manifest."""

from __future__ import annotations

import re
from dataclasses import dataclass, fields, replace
from typing import Any

from ..bitstream import builtin
from ..bitstream.codebook import Codebook
from ..display.panel import find_format
from ..errors import VqeError
from ..options import Option

DEFAULT_NAME = "pictures"
OPTIMIZE = Option("optimize", str, "What the decoder is built for.", "speed", ("speed", "size"))
LAYOUT = Option("layout", str, "How the folder is arranged.", "flat", ("flat", "arduino"))

# NAME.h must not hide a header that the decoder, or nearly any program, includes.
# Only Mach-O has a comma, after the segment's name. ELF's assemblers would take what follows for flags.
# The sections that are left out hold only zeros.
_SECTION = re.compile(r"(?!\.([st]?bss|noinit)\b)[\w.$]+|__\w+,[\w.$]+", re.ASCII)
_SYSTEM_HEADERS = "arduino|assert|ctype|errno|features|limits|math|std(arg|bool|def|int|io|lib)|strings?|time"


@dataclass(frozen=True)
class ExportOptions:
    """`firmware.export` describes them."""

    codebook: Codebook | None = None
    name: str = DEFAULT_NAME
    optimize: str = OPTIMIZE.default
    layout: str = LAYOUT.default
    section: str | None = None
    tables_only: bool = False
    keep_all: bool = False
    pixel_format: str | None = None
    lvgl: bool = False
    lean: bool = False

    def __post_init__(self) -> None:
        check_names(self.name, self.section, lvgl=self.lvgl)
        if self.lean and not self.lvgl:
            raise VqeError("lean is for an export with lvgl; any other holds only what its pictures use")
        OPTIMIZE.check(self.optimize)
        LAYOUT.check(self.layout)
        if self.pixel_format is not None:
            find_format(self.pixel_format)

    @classmethod
    def picked_from(cls, values: dict[str, Any]) -> ExportOptions:
        """Take the options that are among these values. A codebook may be given by its path."""
        options = cls(**{name: values[name] for name in EXPORT_OPTIONS if name in values})
        return (
            options
            if options.codebook is None
            else replace(options, codebook=builtin.as_codebook(options.codebook))
        )


EXPORT_OPTIONS = {field.name: field.default for field in fields(ExportOptions)}


def check_names(name: str, section: str | None, *, lvgl: bool = False) -> None:
    """Refuse text that cannot be written into C as it is."""
    if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)*", name):
        raise VqeError(f"the name {name!r} must be ASCII letters, digits and single underscores between them")
    if re.fullmatch(f"vqe(_.*)?|{_SYSTEM_HEADERS}", name.lower()):
        raise VqeError(f"the name {name!r} would clash with a header of the decoder or the C library")
    if lvgl and re.fullmatch("lv(gl)?(_.*)?", name.lower()):
        raise VqeError(f"the name {name!r} would clash with LVGL's own names")
    if section is not None and not (isinstance(section, str) and _SECTION.fullmatch(section)):
        raise VqeError(f"the section {section!r} must be a name such as .external_flash")

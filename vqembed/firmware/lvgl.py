"""What `lvgl=True` adds to an export: the port, and a descriptor for each picture."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .. import codec
from ..bitstream.codebook import Codebook
from ..bitstream.header import ANIMATION, Alpha, Header
from ..bitstream.segments import RESTART_STEP
from ..schemes import auto
from ..schemes.common_options import RESTART_ROWS
from ..schemes.request import options_of
from . import generate, sources
from .ctext import Definition, c_struct, comment_text, initializer
from .generate import Picture
from .schemes import describe

WHOLE_PIXELS = 4096  # As in vqe_lvgl.h.
# A restart every 32 rows costs about 4% more bytes, and lets LVGL redraw a part without the rows above it.
_RESTART_ROWS = 2


def encoding_options(scheme: str, options: Mapping[str, Any], width: int, height: int) -> dict[str, Any]:
    """Add restart rows if LVGL will take the picture in strips, unless the options set them."""
    has_restarts = any(option.name == RESTART_ROWS.name for option in options_of(scheme))
    if has_restarts and width * height > WHOLE_PIXELS and height > RESTART_STEP * _RESTART_ROWS:
        return {RESTART_ROWS.name: _RESTART_ROWS, **options}
    return dict(options)


def stand_ins(pictures: Sequence[Picture], *, small: bool) -> list[Picture]:
    """Return a blank picture for each scheme and set of tables that a file may need and no picture brings."""
    present = {(picture.header.scheme, picture.header.tables_id) for picture in generate.with_parts(pictures)}
    blanks: list[tuple[Header, Codebook | None]] = []
    for scheme in auto.CANDIDATES:
        data = codec.encode(np.zeros((1, 1), np.uint8), scheme=scheme.name)
        header, _, tables = codec.prepare_decoding(data, None)
        blanks.append((header, tables))
    blanks.append((replace(header, scheme=ANIMATION, tables_id=0, settings=0), None))
    return [
        Picture(header.scheme, "", b"", header, describe(header, tables, small))
        for header, tables in blanks
        if (header.scheme, header.tables_id) not in present
    ]


def c_files(
    prefix: str, pictures: Sequence[Picture], extra: Sequence[Picture], *, with_data: bool
) -> dict[str, str]:
    """`extra` are the stand-ins."""
    names = _Names(prefix, pictures if with_data else [])
    return {
        "vqe_lvgl.h": sources.port_file("lvgl", "vqe_lvgl.h"),
        "vqe_lvgl.c": sources.port_source("lvgl"),
        f"{prefix}_lvgl.h": _header(prefix, names),
        f"{prefix}_lvgl.c": _source(prefix, names, extra),
    }


def extra_tables(prefix: str, extra: Sequence[Picture]) -> list[Definition]:
    """Return the stand-ins' tables. The last one starts a chain that goes on to the pictures' own."""
    definitions = [definition for picture in extra for definition in picture.decoder.definitions]
    following = f"{prefix}_tables"
    for picture in extra:
        name = f"vqe_link_{prefix}_lvgl_{picture.header.scheme}"
        definitions.append(c_struct("vqe_tables", name, *generate.link_fields(picture), f"&{following}"))
        following = name
    return definitions


class _Names:
    """The C names of the LVGL files. Where one would collide with a picture's array, it gets a number."""

    def __init__(self, prefix: str, pictures: Sequence[Picture]) -> None:
        self._taken = {picture.symbol for picture in pictures}
        self.init = self._claim(f"{prefix}_lvgl_init")
        self.listing = self._claim(f"{prefix}_all_images")
        self.images = [(self._claim(f"{picture.symbol}_image"), picture) for picture in pictures]

    def _claim(self, stem: str) -> str:
        name, number = stem, 1
        while name in self._taken:
            number += 1
            name = f"{stem}_{number}"
        self._taken.add(name)
        return name


def _header(prefix: str, names: _Names) -> str:
    listing = (
        "/* Every picture's descriptor, in the order given. */\n"
        f"extern const lv_image_dsc_t *const {names.listing}[{prefix.upper()}_COUNT];"
    )
    return generate.guarded(
        f"{prefix}_lvgl",
        f'#include "{prefix}.h"\n#include "vqe_lvgl.h"',
        '#ifdef __cplusplus\nextern "C" {\n#endif',
        "/* Call this once, after lv_init. LVGL then draws the descriptors below, and .vqe files. */\n"
        f"lv_result_t {names.init}(void);",
        *([listing] if names.images else []),
        *(
            f"/* {_caption(picture)} */\nextern const lv_image_dsc_t {name};"
            for name, picture in names.images
        ),
        "#ifdef __cplusplus\n}\n#endif",
    )


def _caption(picture: Picture) -> str:
    name = comment_text(picture.name)
    return f"{name}, an animation: pass it to vqe_lvgl_play" if picture.header.is_animation else name


def _source(prefix: str, names: _Names, extra: Sequence[Picture]) -> str:
    tables = extra_tables(prefix, extra)
    first = tables[-1].name if tables else f"{prefix}_tables"
    parts = [f'#include "{prefix}_lvgl.h"']
    if tables:
        parts.append("/* Tables that no picture of the export needs, but a file may. */")
        parts.append(sources.scheme_declarations(picture.header.scheme for picture in extra))
        parts += [table.text for table in tables]
    parts.append(f"lv_result_t {names.init}(void)\n{{\n    return vqe_lvgl_init(&{first});\n}}")
    parts += [_descriptor(name, picture) for name, picture in names.images]
    if names.images:
        addresses = initializer([f"&{name}" for name, _ in names.images])
        parts.append(f"const lv_image_dsc_t *const {names.listing}[{prefix.upper()}_COUNT] = {addresses};")
    return generate.BANNER + "\n\n".join(parts) + "\n"


def _descriptor(name: str, picture: Picture) -> str:
    header = picture.header
    color_format = "LV_COLOR_FORMAT_RAW_ALPHA" if header.alpha is Alpha.CODED else "LV_COLOR_FORMAT_RAW"
    return (
        f"const lv_image_dsc_t {name} = {{\n"
        f"    .header = {{.magic = LV_IMAGE_HEADER_MAGIC, .cf = {color_format}, "
        f".w = {header.width}, .h = {header.height}}},\n"
        f"    .data_size = sizeof {picture.symbol},\n"
        f"    .data = {picture.symbol},\n}};"
    )

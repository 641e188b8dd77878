"""What `lvgl=True` adds to an export: the port, and a descriptor for each picture."""

from __future__ import annotations

from collections.abc import Sequence

from ..bitstream.container import unpack
from ..bitstream.header import Alpha
from . import generate, sources
from .ctext import Definition, c_struct, comment_text, initializer
from .generate import Picture
from .schemes import describe
from .schemes.decoder import Needs


def c_files(
    prefix: str, pictures: Sequence[Picture], extra: Sequence[Needs], *, with_data: bool
) -> dict[str, str]:
    """`extra` is what files may need beyond the pictures."""
    names = _Names(prefix, pictures if with_data else [])
    return {
        "vqe_lvgl.h": sources.port_file("lvgl", "vqe_lvgl.h"),
        "vqe_lvgl.c": sources.port_source("lvgl"),
        f"{prefix}_lvgl.h": _header(prefix, names),
        f"{prefix}_lvgl.c": _source(prefix, names, extra),
    }


def extra_tables(prefix: str, extra: Sequence[Needs]) -> list[Definition]:
    """Return the tables that only files need. The last starts a chain that goes on to the pictures'."""
    definitions = [definition for needs in extra for definition in describe(needs).definitions]
    following = f"{prefix}_tables"
    for needs in extra:
        name = f"vqe_link_{prefix}_lvgl_{needs.scheme}"
        definitions.append(c_struct("vqe_tables", name, *generate.link_fields(needs), f"&{following}"))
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
    return f"{name}, an animation: pass it to vqe_lvgl_play" if picture.is_animation else name


def _source(prefix: str, names: _Names, extra: Sequence[Needs]) -> str:
    tables = extra_tables(prefix, extra)
    first = tables[-1].name if tables else f"{prefix}_tables"
    parts = [f'#include "{prefix}_lvgl.h"']
    if tables:
        parts.append("/* Tables that no picture of the export needs, but a file may. */")
        parts.append(sources.scheme_declarations(needs.scheme for needs in extra))
        parts += [table.text for table in tables]
    parts.append(f"lv_result_t {names.init}(void)\n{{\n    return vqe_lvgl_init(&{first});\n}}")
    parts += [_descriptor(name, picture) for name, picture in names.images]
    if names.images:
        addresses = initializer([f"&{name}" for name, _ in names.images])
        parts.append(f"const lv_image_dsc_t *const {names.listing}[{prefix.upper()}_COUNT] = {addresses};")
    return generate.BANNER + "\n\n".join(parts) + "\n"


def _descriptor(name: str, picture: Picture) -> str:
    header, _ = unpack(picture.data, check_crc=False)
    color_format = "LV_COLOR_FORMAT_RAW_ALPHA" if header.alpha is Alpha.CODED else "LV_COLOR_FORMAT_RAW"
    return (
        f"const lv_image_dsc_t {name} = {{\n"
        f"    .header = {{.magic = LV_IMAGE_HEADER_MAGIC, .cf = {color_format}, "
        f".w = {header.width}, .h = {header.height}}},\n"
        f"    .data_size = sizeof {picture.symbol},\n"
        f"    .data = {picture.symbol},\n}};"
    )

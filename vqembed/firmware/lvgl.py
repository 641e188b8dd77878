"""What `lvgl=True` adds to an export: the port, and a descriptor for each picture."""

from __future__ import annotations

import struct
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..bitstream.codebook import Codebook
from ..bitstream.container import unpack
from ..bitstream.header import Alpha
from . import generate, sources
from .ctext import Definition, c_struct, comment_text, initializer
from .generate import Descriptor, Picture
from .lvgl_raw import RawPicture
from .needs import needs_of_file
from .schemes import describe
from .schemes.decoder import BAND_ROWS, Needs

_FULL_COLOR_MARK = 0x5646  # As in vqe_lvgl.h.
_READING_BYTES = 640  # The port's records of one picture, with its decoder and the buffer for a file.


@dataclass(frozen=True)
class Heap:
    strips: int
    whole: int  # When it is turned or zoomed, or plays as an animation.


def c_files(
    prefix: str,
    pictures: Sequence[Picture],
    raw: Sequence[RawPicture],
    extra: Sequence[Needs],
    checks: Mapping[str, str],
    *,
    with_files: bool,
) -> dict[str, str]:
    """`extra` is what files may need beyond the pictures. `with_files` links the code for paths.

    `checks` has conditions on LVGL's settings, each with the error that it gives.
    """
    names = _Names(prefix, pictures, raw)
    port = {"vqe_lvgl.h": sources.port_file("lvgl", "vqe_lvgl.h"), "vqe_lvgl.c": sources.port_source("lvgl")}
    init = ("vqe_lvgl_init" if with_files else "vqe_lvgl_init_without_files") if pictures else None
    return {
        **(port if pictures else {}),
        "vqe_lvgl_version.h": sources.port_file("lvgl", "vqe_lvgl_version.h"),
        f"{prefix}_lvgl.h": _header(prefix, names, with_port=bool(pictures), with_files=with_files),
        f"{prefix}_lvgl.c": _source(prefix, names, extra, checks, init),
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

    def __init__(self, prefix: str, pictures: Sequence[Picture], raw: Sequence[RawPicture]) -> None:
        self._taken = {each.symbol for each in pictures} | {each.symbol for each in raw}
        self.has_full_color = any(each.has_full_color for each in pictures)
        self.init = self._claim(f"{prefix}_lvgl_init")
        self.listing = self._claim(f"{prefix}_all_images")
        self.images = [(self._descriptor_of(each), each) for each in generate.with_arrays(pictures)]
        self.raw = [(self._descriptor_of(each), each) for each in raw]

    def _descriptor_of(self, picture: Picture | RawPicture) -> Descriptor:
        return picture.descriptor or Descriptor(self._claim(f"{picture.symbol}_image"))

    def _claim(self, stem: str) -> str:
        name, number = stem, 1
        while name in self._taken:
            number += 1
            name = f"{stem}_{number}"
        self._taken.add(name)
        return name


def _header(prefix: str, names: _Names, *, with_port: bool, with_files: bool) -> str:
    port = "vqe_lvgl.h" if with_port else "vqe_lvgl_version.h"
    files = ", and .vqe files" if with_files else ""
    listing = (
        "/* Every picture's descriptor, in the order given. */\n"
        f"extern const vqe_lvgl_image *const {names.listing}[{prefix.upper()}_COUNT];"
    )
    return generate.guarded(
        f"{prefix}_lvgl",
        f'#include "{prefix}.h"\n#include "{port}"',
        '#ifdef __cplusplus\nextern "C" {\n#endif',
        f"/* Call this once, after lv_init. LVGL then draws the descriptors below{files}. */\n"
        f"vqe_lvgl_result {names.init}(void);",
        *([listing] if names.images else []),
        *(f"/* {_caption(picture)} */\nextern {name.declaration};" for name, picture in names.images),
        *(
            f"/* {comment_text(each.name)}, uncompressed */\nextern {name.declaration};"
            for name, each in names.raw
        ),
        "#ifdef __cplusplus\n}\n#endif",
    )


def _caption(picture: Picture) -> str:
    name = comment_text(picture.name)
    return f"{name}, an animation: pass it to vqe_lvgl_play" if picture.is_animation else name


def _source(
    prefix: str, names: _Names, extra: Sequence[Needs], checks: Mapping[str, str], init: str | None
) -> str:
    tables = extra_tables(prefix, extra)
    first = tables[-1].name if tables else f"{prefix}_tables"
    parts = [f'#include "{prefix}_lvgl.h"']
    parts += [f'#if {condition}\n#error "{text}"\n#endif' for condition, text in checks.items()]
    if tables:
        parts.append("/* Tables that no picture of the export needs, but a file may. */")
        parts.append(sources.scheme_declarations(needs.scheme for needs in extra))
        parts += [table.text for table in tables]
    full_color = "    vqe_lvgl_enable_full_color();\n" * names.has_full_color
    result = f"{init}(&{first})" if init else "VQE_LVGL_OK"
    parts.append(f"vqe_lvgl_result {names.init}(void)\n{{\n{full_color}    return {result};\n}}")
    parts += [picture.definition(name) for name, picture in names.raw]
    parts += [descriptor(name, picture) for name, picture in names.images]
    if names.images:
        addresses = initializer([f"&{name.symbol}" for name, _ in names.images])
        parts.append(f"const vqe_lvgl_image *const {names.listing}[{prefix.upper()}_COUNT] = {addresses};")
    return generate.BANNER + "\n\n".join(parts) + "\n"


def descriptor(name: Descriptor, picture: Picture) -> str:
    """Return the C definition of a picture's descriptor, which compiles under LVGL 8 and 9."""
    header, _ = unpack(picture.data, check_crc=False)
    facts = f"{header.width}, {header.height}, {header.alpha is Alpha.CODED:d}"
    macro = "VQE_LVGL_FULL_COLOR_IMAGE" if picture.has_full_color else "VQE_LVGL_IMAGE"
    return f"{name.declaration} =\n    {macro}({picture.symbol}, sizeof {picture.symbol}, {facts});"


def full_color_file(data: bytes) -> bytes:
    """Return a `.bin` file for LVGL 9: the header of VQE_LVGL_FULL_COLOR_IMAGE, and then the `.vqe` file."""
    header, _ = unpack(data, check_crc=False)
    raw_format = 1 + (header.alpha is Alpha.CODED)
    return struct.pack("<BB5H", 0x19, raw_format, 0, header.width, header.height, 0, _FULL_COLOR_MARK) + data


def heap_bytes(data: bytes, color_depth: int = 16, codebook: Codebook | None = None) -> Heap:
    """Return about the most heap that drawing this file needs, on a processor of 32 bits.

    The pixels that the port keeps for later are not counted, since it frees them when memory is short.
    """
    header, _ = unpack(data, check_crc=False)
    pixel_size = (3 if color_depth == 16 else 4) if header.alpha is Alpha.CODED else -(-color_depth // 8)
    decoder = _READING_BYTES + describe(needs_of_file(data, codebook)[0]).work_size
    rows = min(header.height, BAND_ROWS), header.height
    return Heap(*(decoder + header.width * count * pixel_size for count in rows))

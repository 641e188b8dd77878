"""LVGL's pictures, from a descriptor in C or from a .bin file."""

from __future__ import annotations

import io
import struct
from dataclasses import dataclass, field, replace

import numpy as np

from ...bitstream.container import LVGL_HEADER_SIZE
from ...errors import VqeError
from .. import signatures
from .c_definitions import Definition, Structure, Tokens
from .c_expressions import UnknownName, evaluate
from .color_formats import CHROMA_KEY, KEY_MASKS, LAYOUTS, NAMES, RAW_FORMATS, Bytes, Layout
from .compression import decompress
from .source import MAX_PIXELS, USUAL_DEPTH, Config, Source

TYPES = ("lv_img_dsc_t", "lv_image_dsc_t")
LONGEST_HEADER = LVGL_HEADER_SIZE

_MAGIC = 0x19
_PREMULTIPLIED, _COMPRESSED = 0x01, 0x08
_PREFIXES = {8: "LV_IMG_CF_", 9: "LV_COLOR_FORMAT_"}
_MEMBERS = {
    8: (*(f"header.{name}" for name in ("cf", "always_zero", "reserved", "w", "h")), "data_size", "data"),
    9: (
        *(f"header.{name}" for name in ("magic", "cf", "flags", "w", "h", "stride", "reserved_2")),
        *("data_size", "data", "reserved", "reserved_2"),
    ),
}
_DESCRIPTOR_BYTES = {8: 12, 9: 28}
_CONSTANTS = {
    "LV_IMAGE_HEADER_MAGIC": _MAGIC,
    "LV_IMAGE_FLAGS_PREMULTIPLIED": _PREMULTIPLIED,
    "LV_IMAGE_FLAGS_COMPRESSED": _COMPRESSED,
    "LV_IMAGE_FLAGS_ALLOCATED": 0x10,
    "LV_IMAGE_FLAGS_MODIFIABLE": 0x20,
    **{f"LV_IMAGE_FLAGS_USER{number + 1}": 0x100 << number for number in range(8)},
}
_SMOOTHER = 2  # So many times rougher is a picture at least, if its bytes are read in the wrong order.


@dataclass(frozen=True, eq=False)
class Picture:
    version: int  # 9, or 8, whose pictures are also those of 7.
    color_format: str  # LVGL's name for it, without the prefix.
    size: tuple[int, int]  # As its header says, which an embedded file need not agree with.
    flash_bytes: int  # The array and the descriptor on a 32-bit target, or the whole .bin file.
    header: Header
    stored: bytes = field(repr=False)  # What follows the header.
    pixels: Bytes | None = field(default=None, repr=False)  # H×W×4. A short channel's bits are repeated.
    embedded: bytes | None = field(default=None, repr=False)  # Instead of pixels: a file, such as a PNG.
    embedded_format: str | None = None
    has_alpha: bool = False
    is_mask: bool = False
    is_premultiplied: bool = False  # Its pixels have been divided by their alpha, which rounds them.
    is_chroma_keyed: bool = False
    depth: int | None = None  # The LV_COLOR_DEPTH that it is for, unless it serves any.
    looks_swapped: bool | None = None  # What its pixels suggest, where the file does not give the order.
    assumes_swap: bool | None = None  # The order in which it was read, likewise.
    notices: tuple[str, ...] = ()
    symbol: str = ""  # This and the following are of a descriptor in C.
    c_type: str = ""
    is_static: bool = False
    is_const: bool = True


@dataclass(frozen=True)
class Header:
    version: int
    color_format: str
    width: int
    height: int
    stride: int = 0
    flags: int = 0

    def stride_for(self, layout: Layout) -> int:
        return self.stride or layout.row_bytes(self.width)

    def bytes_for(self, layout: Layout) -> int:
        return layout.total_bytes(self.stride_for(layout), self.height)


def bin_header(start: bytes) -> tuple[Header, int] | None:
    """Return the header that a file may begin with, and its length. That of LVGL 8 has no signature."""
    if len(start) >= LONGEST_HEADER and start[0] == _MAGIC:
        number, flags, width, height, stride, reserved = struct.unpack_from("<xB5H", start)
        header = Header(9, NAMES[9].get(number, hex(number)), width, height, stride, flags)
        is_raw = header.color_format in RAW_FORMATS  # Its decoder may keep a mark in the reserved bytes.
        return (header, LONGEST_HEADER) if width and height and (not reserved or is_raw) else None
    word = int.from_bytes(start[:4], "little")
    number, width, height = word & 0x3FF, word >> 10 & 0x7FF, word >> 21
    return (
        (Header(8, NAMES[8][number], width, height), 4) if number in NAMES[8] and width and height else None
    )


def is_whole_bin(start: bytes, length: int) -> bool:
    """Whether a file has the very length that its header calls for, and so is surely LVGL's."""
    header, skipped = bin_header(start) or (None, 0)
    if header is None:
        return False
    layouts = LAYOUTS[header.version].get(header.color_format, {}).values()
    return any(skipped + header.bytes_for(layout) == length for layout in layouts)


def from_bin(header: Header, data: bytes, skipped: int, config: Config) -> Picture:
    return _decode(header, data[skipped:], len(data), config, knows_order=False)


def from_descriptor(definition: Definition, initializer: Tokens, source: Source) -> Picture:
    """`initializer` is the definition's own, or that of one of its elements."""
    c_type = definition.type_among(TYPES) or ""
    marks_of_9 = (_PREFIXES[9], "LV_IMAGE_", "magic", "stride")
    is_9 = c_type == "lv_image_dsc_t" or any(token.startswith(marks_of_9) for token in initializer)
    version = 9 if is_9 and not any(token.startswith(_PREFIXES[8]) for token in initializer) else 8
    names = dict(_CONSTANTS)
    descriptor = Structure(initializer, _MEMBERS[version], names)
    array = source.part(descriptor.target("data"), "data")
    data = array.to_bytes()
    names |= {f"sizeof {array.name}": len(data), f"sizeof {array.name}[0]": array.element_bytes or 1}

    width, height, stride, flags = (descriptor.number(f"header.{n}") for n in ("w", "h", "stride", "flags"))
    if descriptor.number("header.magic") != _MAGIC:
        flags &= ~_PREMULTIPLIED
    header = Header(version, _color_format(descriptor, version), width, height, stride, flags)
    flash_bytes = len(data) + _DESCRIPTOR_BYTES[version]
    depth = source.config.depth or USUAL_DEPTH
    layouts = LAYOUTS[version].get(header.color_format, {})
    needed = {each: header.bytes_for(layout) for each, layout in layouts.items()}
    notices = []
    # LVGL ignores the end of an array, which is surely spare if the header and data_size agree.
    stated = _data_size(descriptor, names, depth)
    if len(data) not in needed.values() and len(data) > stated == needed.get(depth, needed.get(None)):
        notices.append(f"the last {len(data) - stated:,} bytes of {array.name} lie outside the picture")
        data = data[:stated]

    picture = _decode(header, data, flash_bytes, source.config, knows_order=source.has_swap_branches)
    source.count_pixels(len(data) if picture.embedded is not None else width * height)
    stated = _data_size(descriptor, names, picture.depth or depth)
    # LVGL's older converter counts a byte too many for the formats that serve any colour depth.
    miscount = version == 8 and None in layouts
    if stated not in (0, len(data), len(data) + miscount):
        raise VqeError(f"its data_size is {stated:,}, but {array.name} has {len(data):,} bytes")
    return replace(
        picture,
        notices=(*notices, *picture.notices),
        c_type=c_type,
        is_static=definition.is_static,
        is_const=definition.is_const,
    )


def _data_size(descriptor: Structure, names: dict[str, int], depth: int) -> int:
    """Return what a descriptor states at a colour depth, or 0 if that cannot be known."""
    with_alpha = min(depth // 8 + 1, 4)
    sizes = {
        **dict.fromkeys(("LV_COLOR_DEPTH", "LV_COLOR_SIZE"), depth),
        **dict.fromkeys(("LV_IMG_PX_SIZE_ALPHA_BYTE", "LV_COLOR_NATIVE_WITH_ALPHA_SIZE"), with_alpha),
    }
    try:
        return evaluate(descriptor.members.get("data_size", ["0"]), names | sizes)
    except UnknownName:
        return 0


def _color_format(descriptor: Structure, version: int) -> str:
    written = descriptor.members.get("header.cf", [""])[-1]
    if written.isidentifier():
        return written.removeprefix(_PREFIXES[version])
    number = descriptor.number("header.cf")
    return NAMES[version].get(number, hex(number))


def _decode(header: Header, data: bytes, flash_bytes: int, config: Config, *, knows_order: bool) -> Picture:
    width, height = size = header.width, header.height
    picture = Picture(header.version, header.color_format, size, flash_bytes, header, data)
    layouts = LAYOUTS[header.version].get(header.color_format, {})
    # LVGL's decoders of PNG and the like go by the signature, whatever the header says.
    file_format = signatures.format_of(io.BytesIO(data))
    fits = any(header.bytes_for(layout) == len(data) for layout in layouts.values())
    if header.color_format in RAW_FORMATS or (file_format in ("PNG", "JPEG", "GIF") and not fits):
        return replace(picture, embedded=data, embedded_format=file_format)
    if not layouts:
        raise VqeError(f"its colour format {header.color_format} is not known")
    if min(size) < 1 or width * height > MAX_PIXELS:
        raise VqeError(f"it is {width}x{height}, and must have 1 to {MAX_PIXELS:,} pixels")

    depth, layout = _layout(header, layouts, len(data), config)
    stride = header.stride_for(layout)
    if stride < layout.row_bytes(width) or stride * height > 4 * MAX_PIXELS:
        raise VqeError(f"its stride of {stride:,} bytes does not suit a width of {width:,} pixels")
    if header.flags & _COMPRESSED:
        data = decompress(data, header.bytes_for(layout), layout.row_bytes(1))
    if header.flags & _PREMULTIPLIED and not layout.is_mask:
        layout = replace(layout, is_premultiplied=True)
    if layout.is_indexed and config.version == 7:
        key_mask = KEY_MASKS.get(config.depth or USUAL_DEPTH, layout.key_mask)
        layout = replace(layout, is_chroma_keyed=True, key_mask=key_mask)

    notices = []
    if config.depth is None and depth not in (None, USUAL_DEPTH):
        notices.append(f"its size suits a colour depth of {depth} bits, so it is read as that")
    looks_swapped = None
    if header.version == 8 and depth == 16:
        looks_swapped = None if knows_order else _looks_swapped(layout, data, header)
        layout = replace(layout, is_swapped=bool(looks_swapped if config.swap is None else config.swap))
        if looks_swapped and config.swap is None:
            notices.append("its colours look byte-swapped (LV_COLOR_16_SWAP), so it is read as that")
    pixels = layout.to_rgba(data, width, height, stride)
    may_be_of_7 = header.version == 8 and config.version is None
    if layout.is_indexed and may_be_of_7 and (pixels == (*CHROMA_KEY, 255)).all(axis=2).any():
        notices.append("its pure green is opaque, as in LVGL 8; for LVGL 7, make 00ff00 the colour key")
    return replace(
        picture,
        pixels=pixels,
        has_alpha=layout.has_alpha,
        is_mask=layout.is_mask,
        is_premultiplied=layout.is_premultiplied,
        is_chroma_keyed=layout.is_chroma_keyed,
        depth=depth,
        looks_swapped=looks_swapped,
        assumes_swap=layout.is_swapped if header.version == 8 and depth == 16 and not knows_order else None,
        notices=tuple(notices),
    )


def _layout(
    header: Header, layouts: dict[int | None, Layout], length: int, config: Config
) -> tuple[int | None, Layout]:
    """Return the colour depth and the layout. Where a file does not name its depth, its length tells."""
    depths = [config.depth] if config.depth in layouts else list(layouts)
    fitting = [depth for depth in layouts if header.bytes_for(layouts[depth]) == length]
    chosen = depths if header.flags & _COMPRESSED else [depth for depth in depths if depth in fitting]
    if chosen and (chosen[0] is None or config.depth in (None, chosen[0])):
        return chosen[0], layouts[chosen[0]]
    needed = header.bytes_for(layouts[depths[0]])
    kind = f"{header.width}x{header.height} in {header.color_format}"
    problem = f"{kind} takes {needed:,} bytes, but it has {length:,}"
    if fitting:
        problem = f"its {length:,} bytes suit a colour depth of {fitting[0]} bits, not {config.depth}"
    raise VqeError(problem)


def _looks_swapped(layout: Layout, data: bytes, header: Header) -> bool | None:
    """In the wrong order, a pixel's low bits become high ones, and smooth shades turn into noise."""

    def roughness(is_swapped: bool) -> int:
        reading = replace(layout, is_swapped=is_swapped, is_chroma_keyed=False)
        pixels = reading.to_rgba(data, header.width, header.height, header.stride_for(layout))
        steps = np.abs(np.diff(pixels[..., :3].astype(np.int16), axis=1)).max(axis=2, initial=0)
        is_seen = np.minimum(pixels[:, 1:, 3], pixels[:, :-1, 3]) > 0
        return int(np.count_nonzero((steps > 32) & is_seen))

    plain, swapped = roughness(False), roughness(True)
    if max(plain, swapped) < _SMOOTHER * min(plain, swapped) + 16:
        return None
    return swapped < plain

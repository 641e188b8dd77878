"""Pictures that stay in one of LVGL's own formats, as C."""

from __future__ import annotations

from dataclasses import dataclass

from ..bitstream.header import Alpha
from ..display.panel import to_panel
from ..pixels import Pixels, alpha_of
from ..readers.lvgl.pictures import Header
from .ctext import byte_array
from .generate import Descriptor

# For each configuration of LVGL: the pixel format and LVGL's name for it, without alpha and with it.
_TRUE_COLOR = {
    "LVGL_VERSION_MAJOR == 8 && LV_COLOR_DEPTH == 16 && LV_COLOR_16_SWAP": (
        (8, "rgb565-be", "TRUE_COLOR"),
        (8, "argb8565-be", "TRUE_COLOR_ALPHA"),
    ),
    "LVGL_VERSION_MAJOR == 8 && LV_COLOR_DEPTH == 16": (
        (8, "rgb565", "TRUE_COLOR"),
        (8, "argb8565", "TRUE_COLOR_ALPHA"),
    ),
    "LVGL_VERSION_MAJOR == 8 && LV_COLOR_DEPTH == 32": (
        (8, "argb8888", "TRUE_COLOR"),
        (8, "argb8888", "TRUE_COLOR_ALPHA"),
    ),
    "LV_COLOR_DEPTH == 16": ((9, "rgb565", "RGB565"), (9, "rgb565a8", "RGB565A8")),
    "LVGL_VERSION_MAJOR > 8": ((9, "argb8888", "XRGB8888"), (9, "argb8888", "ARGB8888")),
}


@dataclass(frozen=True)
class RawPicture:
    name: str  # The user's own text.
    versions: dict[str, tuple[Header, bytes]]  # By the condition under which each is compiled.
    raw_bytes: int
    symbol: str = ""
    descriptor: Descriptor | None = None

    @classmethod
    def of_pixels(cls, name: str, pixels: Pixels, color_depth: int) -> RawPicture:
        """Return the picture for each configuration of LVGL. Its bytes are counted at `color_depth`."""
        (height, width), has_alpha = pixels.shape[:2], alpha_of(pixels) is Alpha.CODED
        versions = {}
        for condition, formats in _TRUE_COLOR.items():
            version, pixel_format, color_format = formats[has_alpha]
            stride = width * (4 if pixel_format == "argb8888" else 2)
            versions[condition] = (
                Header(version, color_format, width, height, stride),
                to_panel(pixels, pixel_format),
            )
        return cls(name, versions, width * height * (2 + has_alpha if color_depth == 16 else 4))

    @classmethod
    def as_stored(cls, name: str, header: Header, data: bytes) -> RawPicture:
        return cls(
            name, {f"LVGL_VERSION_MAJOR {'==' if header.version == 8 else '>'} 8": (header, data)}, len(data)
        )

    @property
    def size(self) -> tuple[int, int]:
        header, _ = next(iter(self.versions.values()))
        return header.width, header.height

    def definition(self, descriptor: Descriptor) -> str:
        array = f"VQE_PICTURE_ATTRIBUTE VQE_ALIGNED static const uint8_t {self.symbol}"
        branches = [
            f"if {condition}\n{byte_array(array, data)}\n"
            f"{descriptor.declaration} = {{\n    .header = {{{_members(header)}}},\n"
            f"    .data_size = sizeof {self.symbol},\n    .data = {self.symbol},\n}};\n"
            for condition, (header, data) in self.versions.items()
        ]
        unfit = f'#else\n#error "{descriptor.symbol} has no pixels for this version or colour depth of LVGL."'
        return f"#{'#el'.join(branches)}{unfit}\n#endif"


def _members(header: Header) -> str:
    size = f".w = {header.width}, .h = {header.height}"
    if header.version == 8:
        return f".cf = LV_IMG_CF_{header.color_format}, {size}"
    kind = f".magic = LV_IMAGE_HEADER_MAGIC, .cf = LV_COLOR_FORMAT_{header.color_format}"
    return f"{kind}, .flags = {header.flags}, {size}, .stride = {header.stride}"

"""All that an export holds, and what it costs a product."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ..fonts import font_info
from ..readers.lvgl import DEPTH_OF_FORMAT
from . import fonts as font_code
from . import generate, lvgl
from .flash import needs_bytes
from .fonts import ExportedFont
from .generate import Picture
from .lvgl_raw import RawPicture
from .options import ExportOptions

DESCRIPTOR_BYTES = 20  # It is 12 in LVGL 8, and 24 or 28 in LVGL 9.


@dataclass(frozen=True)
class BundledFont:
    name: str  # The user's own text.
    code: ExportedFont  # Without a symbol, it gets one from the name.
    raw_bytes: int  # What it takes without vqembed.
    has_array: bool = True
    path: str | None = None  # Below the folder of assets, if it is written there.

    @classmethod
    def of_file(cls, name: str, data: bytes) -> BundledFont:
        return cls(name, ExportedFont("", data), font_info(data).raw_bytes)


@dataclass(frozen=True)
class Cost:
    """In bytes. The decoders' flash is an estimate for a Cortex-M4 at -Os."""

    flash_bytes: int  # All that the program links: pictures, fonts and decoders.
    flash_before_bytes: int  # The same pictures and fonts without vqembed.
    decoder_bytes: int  # Code, tables and LVGL's port.
    files_bytes: int  # What the program reads from a file system.
    files_before_bytes: int
    heap_strips_bytes: int  # For the most demanding picture, drawn in strips.
    heap_whole_bytes: int  # Likewise if it is decoded whole, as for turning or zooming.

    @property
    def saved_bytes(self) -> int:
        return self.flash_before_bytes + self.files_before_bytes - self.flash_bytes - self.files_bytes


@dataclass(frozen=True)
class Bundle:
    options: ExportOptions
    pictures: Sequence[Picture] = ()
    raw: Sequence[RawPicture] = ()
    fonts: Sequence[BundledFont] = ()
    checks: Mapping[str, str] = field(default_factory=dict)  # As `lvgl.c_files` takes them.
    more_texts: Mapping[str, str] = field(default_factory=dict)  # Files for the export's folder.
    more_assets: Mapping[str, bytes] = field(default_factory=dict)

    @property
    def reads_files(self) -> bool:
        return not (self.options.lean and all(picture.has_array for picture in self.pictures))

    @property
    def assets(self) -> dict[str, bytes]:
        """The files for a file system, by path."""
        pictures = {
            each.path: lvgl.full_color_file(each.data) if each.has_full_color else each.data
            for each in self.pictures
            if each.path
        }
        return {
            **pictures,
            **{each.path: each.code.data for each in self.fonts if each.path},
            **self.more_assets,
        }

    @property
    def font_tables(self) -> list[bytes]:
        """The built-in tables for opening .vqf files."""
        return font_code.builtin_tables_of(
            None if self.options.keep_all else [each.code.data for each in self.fonts]
        )

    @property
    def picture_bytes(self) -> int:
        return sum(map(len, generate.stored_once(self.pictures))) + sum(each.raw_bytes for each in self.raw)

    @property
    def font_bytes(self) -> int:
        files = [font.code.data for font in self.fonts if font.has_array]
        return sum(font_code.font_bytes(data, lvgl=self.options.lvgl) for data in files)

    @property
    def picture_decoder_bytes(self) -> int:
        needs = generate.all_needs(self.pictures)
        return needs_bytes(needs, self.options, self.reads_files) if needs else 0

    @property
    def font_decoder_bytes(self) -> int:
        files = [font.code.data for font in self.fonts if font.has_array]
        loaded = self.font_tables if len(files) < len(self.fonts) else None
        return font_code.shared_bytes(files, lvgl=self.options.lvgl, loaded_tables=loaded)

    @property
    def cost(self) -> Cost:
        both: list[Picture | BundledFont] = [*self.pictures, *self.fonts]
        arrays = len(generate.with_arrays(self.pictures)) + len(self.raw)
        descriptors = DESCRIPTOR_BYTES * arrays * self.options.lvgl
        decoders = self.picture_decoder_bytes + self.font_decoder_bytes
        raw_bytes = sum(each.raw_bytes for each in both if each.has_array) + sum(
            each.raw_bytes for each in self.raw
        )
        heaps = [self.heap_of(picture) for picture in self.pictures if picture.data]
        return Cost(
            flash_bytes=self.picture_bytes + self.font_bytes + descriptors + decoders,
            flash_before_bytes=raw_bytes + descriptors,
            decoder_bytes=decoders,
            files_bytes=sum(map(len, self.assets.values())),
            files_before_bytes=sum(each.raw_bytes for each in both if each.path)
            + sum(map(len, self.more_assets.values())),
            heap_strips_bytes=max((heap.strips for heap in heaps), default=0),
            heap_whole_bytes=max((heap.whole for heap in heaps), default=0),
        )

    def heap_of(self, picture: Picture) -> lvgl.Heap:
        depth = 32 if picture.has_full_color else color_depth_of(self.options.pixel_format)
        return lvgl.heap_bytes(picture.data, depth, self.options.codebook)


def color_depth_of(pixel_format: str | None) -> int:
    """Return the LV_COLOR_DEPTH that suits a panel."""
    return DEPTH_OF_FORMAT.get(pixel_format or "", 16)

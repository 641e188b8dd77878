"""Compressing a migration's pictures and fonts, where that pays."""

from __future__ import annotations

import io
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from ... import files
from ...bitstream.header import Alpha
from ...errors import VqeError, naming
from ...firmware import fonts as font_code
from ...firmware.bundle import Bundle, BundledFont
from ...firmware.exporting import UNCOMPRESSED, open_named
from ...firmware.generate import Descriptor, Picture
from ...firmware.lvgl_raw import RawPicture
from ...firmware.options import ExportOptions
from ...fonts import pack_fonts
from ...fonts.limits import check_font
from ...pixels import Pixels, alpha_of, drop_unused_color, with_channels
from ...readers import images, lvgl
from ...readers.fitting import Fitting
from ...schemes import auto
from ..encoded_set import EncodedEntry, encode_set
from ..encoding import Encoding, Spelling, codebook_for
from ..inputs import LoadedInput
from ..picture_set import Entry, PictureSet
from ..runner import Runner
from .leaving import Plan
from .product import PORT_VERSIONS, AssetFile

_NO_SAVING = "it would not shrink"
_MOST_SIDE_IN_8 = 2047
_FORMATS_OF_16_BITS = ("RGB565", "RGB565A8", "RGB565_SWAPPED", "ARGB8565")


@dataclass(frozen=True)
class MigratedAsset:
    source: Path
    symbol: str  # Empty for a .bin file.
    scheme: str  # "font" for a font, and "uncompressed" for a picture that was only copied.
    bytes_before: int
    bytes_after: int
    psnr: float | None = math.inf


def encoding_for(
    values: Mapping[str, Any], options: ExportOptions, budget: int | None, spell: Spelling
) -> Encoding:
    """Without a scheme or a budget, nothing is lost."""
    given = {"scheme": "exact" if budget is None else auto.NAME, **values}
    given.pop("leave", None)
    return Encoding.from_options(spell, codebook=codebook_for(given["scheme"], options.codebook), **given)


class Packer:
    def __init__(
        self,
        options: ExportOptions,
        budget: int | None,
        encoding_of: Callable[[Path], Encoding],
        runner: Runner,
    ) -> None:
        self._options, self._budget, self._encoding_of, self._runner = options, budget, encoding_of, runner

    def pack(self, plan: Plan) -> tuple[Bundle, list[MigratedAsset]]:
        """Files that would not shrink move to those that the plan leaves."""
        fonts = self._fonts(plan)
        encoded = self._pictures(plan)
        pictures, raw, assets = [], [], []
        for file in plan.taken:
            for picture in file.assets.pictures:
                before = _bytes_before(picture, file)
                for notice in picture.notices:
                    self._runner.notice(f"{_name_of(picture, file)}: {notice}")
                if picture in plan.copied:
                    self._runner.notice(
                        f"{_name_of(picture, file)} is copied uncompressed: {plan.copied[picture]}"
                    )
                    raw.append(_copy_of(picture))
                    assets.append(
                        MigratedAsset(file.path, picture.symbol, UNCOMPRESSED, before, raw[-1].raw_bytes)
                    )
                else:
                    pictures.append(self._exported(picture, file, encoded[picture].data))
                    scheme, size = encoded[picture].scheme, len(encoded[picture].data)
                    assets.append(
                        MigratedAsset(file.path, picture.symbol, scheme, before, size, encoded[picture].psnr)
                    )
            for font in (fonts[each.symbol] for each in file.assets.fonts):
                size = font_code.font_bytes(font.code.data, lvgl=True)
                assets.append(MigratedAsset(file.path, font.name, "font", font.raw_bytes, size))
        kept_fonts = [fonts[font.symbol] for file in plan.taken for font in file.assets.fonts]
        left_bins = {file.relative.as_posix(): files.read_bytes(file.path) for file in plan.left_bins}
        left_bins = left_bins if any(each.path for each in pictures) else {}
        return Bundle(self._options, pictures, raw, kept_fonts, _checks(plan), more_assets=left_bins), assets

    def _pictures(self, plan: Plan) -> dict[lvgl.Picture, EncodedEntry]:
        wanted = {
            each: file for file in plan.taken for each in file.assets.pictures if each not in plan.copied
        }
        entries = [self._entry(picture, file) for picture, file in wanted.items()]
        results = (
            encode_set(PictureSet(entries, self._budget, self._options), self._runner) if entries else []
        )
        encoded = dict(zip(wanted, results, strict=True))
        for file in dict.fromkeys(wanted.values()):
            own = [each for each in file.assets.pictures if each in encoded]
            after, before = (
                sum(len(encoded[each].data) for each in own),
                sum(_bytes_before(each, file) for each in own),
            )
            if after >= before and not file.assets.fonts:
                plan.leave(file, _NO_SAVING)
            elif any(each.version == 8 and max(encoded[each].size) > _MOST_SIDE_IN_8 for each in own):
                plan.leave(file, "it is too large for a descriptor of LVGL 8")
        return encoded

    def _entry(self, picture: lvgl.Picture, file: AssetFile) -> Entry:
        name, encoding = _name_of(picture, file), self._encoding_of(file.path)
        if encoding.scheme != "exact" and _has_16_bits(
            picture
        ):  # Loss is then measured as the panel shows it.
            encoding = replace(encoding, options={"pixel_format": "rgb565", **encoding.options})
        with naming(name):
            pixels = _embedded_pixels(picture.embedded or b"") if picture.pixels is None else picture.pixels
        keeps_alpha = alpha_of(pixels) is Alpha.CODED or (
            picture.has_alpha and self._has_full_color(picture, file)
        )
        pixels = drop_unused_color(pixels if keeps_alpha else np.ascontiguousarray(pixels[..., :3]))
        item = LoadedInput(name, file.relative, file.path, pixels=pixels)
        return Entry(picture.symbol or file.relative.as_posix(), item, Fitting(), encoding)

    def _exported(self, picture: lvgl.Picture, file: AssetFile, data: bytes) -> Picture:
        path = file.relative.as_posix() if file.is_bin else None
        exported = open_named(path or picture.symbol, data, self._options)
        descriptor = None if path else Descriptor(picture.symbol, picture.c_type, picture.is_const)
        raw_bytes = _bytes_before(picture, file)
        has_full_color = self._has_full_color(picture, file)
        return replace(
            exported,
            has_full_color=has_full_color,
            raw_bytes=raw_bytes,
            has_array=not path,
            path=path,
            descriptor=descriptor,
        )

    def _has_full_color(self, picture: lvgl.Picture, file: AssetFile) -> bool:
        """Whether LVGL 9 blends and turns the picture with all its bits, even for a display of 16."""
        panel = self._encoding_of(file.path).options.get("pixel_format")
        return picture.version == 9 and not _has_16_bits(picture) and panel is None

    def _fonts(self, plan: Plan) -> dict[str, BundledFont]:
        """Fonts share their decoder and their tables, so those that are left change what the others take."""
        for file in plan.taken:
            try:
                for each in file.assets.fonts:
                    check_font(each.font)
            except VqeError as error:
                plan.leave(file, str(error))
        while with_fonts := [file for file in plan.taken if file.assets.fonts]:
            fonts = self._packed([font for file in with_fonts for font in file.assets.fonts], plan)
            savings = {
                file: sum(
                    font.raw_bytes - font_code.font_bytes(font.code.data, lvgl=True)
                    for font in (fonts[each.symbol] for each in file.assets.fonts)
                )
                for file in with_fonts
            }
            shared = font_code.shared_bytes([font.code.data for font in fonts.values()], lvgl=True)
            losing = {file: _NO_SAVING for file in with_fonts if savings[file] <= 0}
            if not losing and sum(savings.values()) <= shared:
                losing = dict.fromkeys(
                    with_fonts, f"the fonts would save less than their decoder's {shared:,} bytes"
                )
            if not losing:
                return fonts
            for file, reason in losing.items():
                plan.leave(file, reason)
        return {}

    def _packed(self, fonts: list[lvgl.LvglFont], plan: Plan) -> dict[str, BundledFont]:
        packed = self._runner.once("Encoding fonts", lambda show: pack_fonts([each.font for each in fonts]))
        variable = {each.symbol for each in plan.left_fonts if not each.is_const}
        return {
            each.symbol: BundledFont(
                each.symbol,
                font_code.ExportedFont(
                    each.symbol,
                    data,
                    each.fallback,
                    each.is_const,
                    each.fallback not in variable,
                    each.user_data,
                ),
                each.glyph_bytes + each.other_bytes,
            )
            for each, data in zip(fonts, packed, strict=True)
        }


def _name_of(picture: lvgl.Picture, file: AssetFile) -> str:
    return f"{file.name}: {picture.symbol}" if len(file.symbols) > 1 else file.name


def _bytes_before(picture: lvgl.Picture, file: AssetFile) -> int:
    """A descriptor is there afterwards too, and so does not count."""
    return picture.flash_bytes if file.is_bin else len(picture.stored)


def _has_16_bits(picture: lvgl.Picture) -> bool:
    return picture.depth == 16 or picture.color_format in _FORMATS_OF_16_BITS


def _embedded_pixels(data: bytes) -> Pixels:
    """LVGL's decoders heed neither a colour profile nor an orientation."""
    with images.open_file(io.BytesIO(data)) as file, Image.open(file) as opened:
        opened.load()
        opened.info = {key: value for key, value in opened.info.items() if key == "transparency"}
        pixels = images.load(opened.copy(), Fitting(), lambda notice: None)
    return with_channels(pixels, 4)


def _copy_of(picture: lvgl.Picture) -> RawPicture:
    """LVGL 8's true colour is written anew, since its bytes depend on the build."""
    if picture.depth in (16, 32) and picture.pixels is not None:
        copy = RawPicture.of_pixels(picture.symbol, picture.pixels, picture.depth)
    else:
        copy = RawPicture.as_stored(picture.symbol, picture.header, picture.stored)
    return replace(copy, descriptor=Descriptor(picture.symbol, picture.c_type, picture.is_const))


def _checks(plan: Plan) -> dict[str, str]:
    """Return what makes the build fail if it is not the one for which the sources were read."""
    checks = {}
    if any(file.versions != PORT_VERSIONS for file in plan.taken):
        checks[f"LVGL_VERSION_MAJOR != {plan.version}"] = (
            f"Some sources were for LVGL {plan.version} alone: migrate again, and name them in --leave."
        )

    def check(condition: str, assumed: str, other_format: str) -> None:
        advice = f"migrate again with --pixel-format {other_format}"
        checks[f"LVGL_VERSION_MAJOR == 8 && {condition}"] = f"The pictures were read {assumed}: {advice}."

    for picture in (each for file in plan.taken for each in file.assets.pictures if each.depth in (16, 32)):
        depth, swap = picture.depth, picture.assumes_swap
        check(f"LV_COLOR_DEPTH != {depth}", f"for {depth} bits", "argb8888" if depth == 16 else "rgb565")
        if swap is not None and picture.pixels is not None and _order_matters(picture.pixels):
            check(
                f"LV_COLOR_16_SWAP != {swap:d}", "in the other byte order", "rgb565" if swap else "rgb565-be"
            )
    return checks


def _order_matters(pixels: Pixels) -> bool:
    """Whether any pixel's two bytes in RGB565 differ, which those of black and white do not."""
    red, green, blue = pixels[pixels[..., 3] > 0, :3].T
    return bool(((red & 0xF8 | green >> 5) != (green << 3 & 0xE0 | blue >> 3)).any())

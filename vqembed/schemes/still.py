"""A still picture's files in `exact`, `palette` and `msvq`, and which of the lossy ones are good enough."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property

from ..bitstream import container
from ..bitstream.codebook import Codebook
from ..display.distortion import SHOWN_SAMPLES, Distortion
from ..display.reduction import (
    count_colors,
    may_be_artwork,
    pack_rgba,
    pack_with_fringe,
    unpack_rgba,
)
from ..errors import VqeError
from ..pixels import Pixels, channel_count, fringe_of
from . import exact, find_scheme, msvq, palette
from .auto import Options, is_clearly_smaller, tables_for
from .common_options import DEFAULT_QUALITY
from .exact.forms import encode_kept, header_of
from .palette import Target
from .palette.limits import USUAL_SLACK
from .palette.search import quantized

_ICON_PIXELS = 4096  # In a picture so small, every pixel is looked at.


class StillCandidates:
    def __init__(self, pixels: Pixels, codebook: Codebook | None, options: Options) -> None:
        self._pixels, self._codebook, self._options = pixels, codebook, options
        self._samples = SHOWN_SAMPLES * pixels.shape[0] * pixels.shape[1]
        self._msvq_files: dict[tuple[object, ...], bytes] = {}

    def exact_file(self) -> bytes:
        return self._exact_file

    def palette_file(self, options: Options) -> bytes:
        return palette.file_for(options, self._samples, self._palette_file)

    def lossy_file(self, options: Options) -> bytes:
        return self._msvq_file(options)

    def count_colors(self) -> int:
        return count_colors(self._kept)

    def is_worth_its_loss(self, lossy: bytes, exact_file: bytes) -> bool:
        """What the colours of clear pixels take is no reason to lose those of visible ones."""
        if not is_clearly_smaller(len(lossy), len(exact_file)):
            return False
        if not pack_with_fringe(self._kept)[fringe_of(self._kept)].any():
            return True
        visible = unpack_rgba(pack_rgba(self._kept), channel_count(self._kept))
        return is_clearly_smaller(len(lossy), len(self._exact_file_of(visible)))

    def rivals(self, lossy: bytes | None, options: Options, is_careful: bool) -> list[bytes]:
        is_icon = self._samples <= SHOWN_SAMPLES * _ICON_PIXELS
        # A palette would undo a dither, and seldom suits a photo.
        has_palette = not options["dither"] and (not is_careful or is_icon or may_be_artwork(self._pixels))
        if lossy is None or options["max_bytes"] is not None or options["psnr"] is not None:
            files = []
            with suppress(VqeError):  # The other tuning may not reach the PSNR.
                files += [self._msvq_file(options)] if lossy else []
            with suppress(VqeError):  # It may not fit.
                files += [self.palette_file(options)] if has_palette else []
            return files

        quality = options["quality"] or DEFAULT_QUALITY
        lossy, target = self._msvq_file(options), Target.of_quality(quality, self._samples)
        if not has_palette and not is_icon:
            return [lossy]
        error = self.distortion(lossy).squared_error
        if is_icon and quality >= DEFAULT_QUALITY and error > target.error:
            files = self._finer_msvq(options, quality, target.error)
        else:
            files, target = [lossy], target._replace(error=error if is_careful else max(error, target.error))
        return [self._palette_file(target), *files] if has_palette else files

    def distortion(self, data: bytes) -> Distortion:
        header, payload = container.unpack(data, check_crc=False)
        shown = find_scheme(header.scheme).decode(header, payload, tables_for(header.scheme, self._codebook))
        return Distortion.as_shown(self._pixels, shown, self._options["pixel_format"])

    def _finer_msvq(self, options: Options, quality: int, error: int) -> list[bytes]:
        for finer in range(quality + 3, 101, 3):
            lossy = self._msvq_file({**options, "quality": finer})
            if len(lossy) >= len(self._exact_file):
                break
            if self.distortion(lossy).squared_error <= error:
                return [lossy]
        return []

    def _msvq_file(self, options: Options) -> bytes:
        own = {option.name: options[option.name] for option in msvq.SCHEME.options}
        own["tune"] = msvq.chosen_tune(own["tune"], own["psnr"])
        if (key := tuple(own.values())) not in self._msvq_files:
            tables = tables_for("msvq", self._codebook)
            self._msvq_files[key] = container.pack(*msvq.encode(self._pixels, tables, **own))
        return self._msvq_files[key]

    def _palette_file(self, target: Target) -> bytes:
        if target.slack == USUAL_SLACK and self.count_colors() <= palette.MOST_EXACT_COLORS:
            return self._exact_file
        kept, tables = self._kept, tables_for("exact", self._codebook)
        settings = self._options["pixel_format"], target, self._options["effort"]
        versions = quantized(pack_with_fringe(kept), header_of(kept, tables, 0), tables, *settings)
        files = (self._exact_file_of(unpack_rgba(each, channel_count(kept))) for each in versions)
        return min([self._exact_file, *files], key=len)

    def _exact_file_of(self, kept: Pixels) -> bytes:
        tables, options = tables_for("exact", self._codebook), self._options
        return container.pack(*encode_kept(kept, tables, options["effort"], options["restart_rows"]))

    @cached_property
    def _exact_file(self) -> bytes:
        return self._exact_file_of(self._kept)

    @cached_property
    def _kept(self) -> Pixels:
        options = self._options
        return exact.kept_pixels(
            self._pixels, options["pixel_format"], options["dither"], options["diffuse"], options["colors"]
        )

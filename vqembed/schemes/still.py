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
from .exact.draft import MOST_COLORS, SEARCHES
from .exact.forms import encode_kept, header_of
from .palette import Target
from .palette.search import quantized

_ICON_PIXELS = 4096  # In a picture so small, every pixel is looked at.
_MORE_EFFORT = 2
_JUDGING_EFFORT = 4  # The least that parses at the prices of a picture's own codes.


class StillCandidates:
    def __init__(
        self, pixels: Pixels, codebook: Codebook | None, options: Options, *, is_careful: bool = True
    ) -> None:
        """`is_careful` is for `auto`. Otherwise bytes come first, and exact's format gets more effort."""
        self._pixels, self._codebook, self._options = pixels, codebook, options
        self._is_careful, self._is_icon = is_careful, pixels.shape[0] * pixels.shape[1] <= _ICON_PIXELS
        self._effort = min(options["effort"] + (0 if is_careful else _MORE_EFFORT), max(SEARCHES))
        self._samples = SHOWN_SAMPLES * pixels.shape[0] * pixels.shape[1]
        self._msvq_files: dict[tuple[object, ...], bytes] = {}

    def exact_file(self) -> bytes:
        return self._exact_file

    def palette_file(self, options: Options) -> bytes:
        return palette.file_for(options, self._samples, self._palette_file)

    def lossy_file(self, options: Options) -> bytes:
        return self._msvq_file(options)

    def count_colors(self) -> int:
        return self._color_count

    def is_worth_its_loss(self, lossy: bytes, exact_file: bytes) -> bool:
        """What the colours of clear pixels take is no reason to lose those of visible ones."""
        if not is_clearly_smaller(len(lossy), len(exact_file)):
            return False
        if not pack_with_fringe(self._kept)[fringe_of(self._kept)].any():
            return True
        visible = unpack_rgba(pack_rgba(self._kept), channel_count(self._kept))
        return is_clearly_smaller(len(lossy), len(self._exact_file_of(visible, self._effort)))

    def rivals(self, lossy: bytes | None, options: Options) -> list[bytes]:
        if lossy and options["max_bytes"] is None and options["psnr"] is None:
            return self._of_quality(options)
        files = []
        with suppress(VqeError):  # The other tuning may not reach the PSNR.
            files += [self._msvq_file(options)] if lossy else []
        with suppress(VqeError):  # It may not fit.
            files += [self.palette_file(options)] if self._may_take_palette else []
        return files

    def distortion(self, data: bytes) -> Distortion:
        header, payload = container.unpack(data, check_crc=False)
        shown = find_scheme(header.scheme).decode(header, payload, tables_for(header.scheme, self._codebook))
        return Distortion.as_shown(self._pixels, shown, self._options["pixel_format"])

    def _of_quality(self, options: Options) -> list[bytes]:
        """A palette must be as true as msvq's file. Outside `auto`, the quality's own error will do too."""
        lossy, quality = self._msvq_file(options), options["quality"] or DEFAULT_QUALITY
        if not (self._may_take_palette or self._is_icon):
            return [lossy]
        usual = Target.of_quality(quality, self._samples)
        as_msvq = usual._replace(error=self.distortion(lossy).squared_error)
        if self._is_icon and quality >= DEFAULT_QUALITY and as_msvq.error > usual.error:
            target, files = usual, self._finer_msvq(options, quality, usual.error)
        else:
            target, files = as_msvq if self._is_careful else max(as_msvq, usual), [lossy]
        if not self._may_take_palette:
            return files
        best = self._palette_file(target)
        # A little more error can give a larger file by chance, and `smallest` must not lose to `palette`.
        if not self._is_careful and usual.error < target.error < 2 * usual.error and len(best) < len(lossy):
            best = min(best, self._palette_file(usual), key=len)
        return [best, *files]

    @cached_property
    def _may_take_palette(self) -> bool:
        """A palette would undo a dither, and seldom suits a photo."""
        is_worth_trying = not self._is_careful or self._is_icon or may_be_artwork(self._pixels)
        return is_worth_trying and not self._options["dither"]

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
        if not target.allows_loss(self.count_colors()):
            return self._exact_file
        kept, tables = self._kept, tables_for("exact", self._codebook)
        settings = self._options["pixel_format"], target, self._effort
        versions = quantized(pack_with_fringe(kept), header_of(kept, tables, 0), tables, *settings)
        pictures = (unpack_rgba(each, channel_count(kept)) for each in versions)
        best = min(pictures, key=lambda each: len(self._exact_file_of(each, _JUDGING_EFFORT)), default=None)
        if best is None:
            return self._exact_file
        return min(self._exact_file, self._exact_file_of(best, self._effort), key=len)

    def _exact_file_of(self, kept: Pixels, effort: int) -> bytes:
        tables = tables_for("exact", self._codebook)
        return container.pack(*encode_kept(kept, tables, effort, self._options["restart_rows"]))

    @cached_property
    def _exact_file(self) -> bytes:
        """More effort can give a larger file by chance, and is lost on a picture that will not stay exact."""
        efforts = {self._options["effort"]} | (
            {self._effort} if self.count_colors() <= MOST_COLORS else set()
        )
        return min((self._exact_file_of(self._kept, effort) for effort in sorted(efforts)), key=len)

    @cached_property
    def _color_count(self) -> int:
        return count_colors(self._kept)

    @cached_property
    def _kept(self) -> Pixels:
        options = self._options
        return exact.kept_pixels(
            self._pixels, options["pixel_format"], options["dither"], options["diffuse"], options["colors"]
        )

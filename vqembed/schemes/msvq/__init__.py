"""The default scheme, multistage VQ: a block is a prediction plus a few scaled shapes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from ..._core import msvq as core
from ..._core import msvq_encoder
from ...bitstream.codebook import Codebook
from ...bitstream.header import HEADER_SIZE, Alpha, Color, Header
from ...bitstream.msvq_format import UNIT, join_segments, segment_rows, split_segments, unit_count
from ...display.distortion import Distortion, error_allowed, psnr_rounded_down
from ...errors import VqeError
from ...options import Option
from ...pixels import Pixels, alpha_of, channel_count
from ..common_options import (
    DEFAULT_QUALITY,
    EFFORT,
    MAX_BYTES,
    PIXEL_FORMAT,
    PSNR,
    QUALITY,
    RESTART_ROWS,
    check_one_target,
)
from ..scheme import Scheme
from . import rate
from .guards import CELL, Cells, Guards
from .masking import Weights, weights_at, weights_of, with_still_pixels
from .rate import Setting
from .target import Trial, approach

_FIRST_GUESS = rate.coarseness_for_quality(50)

OPTIONS = (
    QUALITY,
    MAX_BYTES,
    PSNR,
    EFFORT,
    Option(
        "chroma",
        str,
        "Colour at half resolution (420) or full (444); auto takes 444 where 420 would show.",
        default="auto",
        choices=("auto", "420", "444"),
    ),
    Option(
        "tune",
        str,
        "Spend the bytes where the eye sees errors, or for the best PSNR; perceptual unless a PSNR is given.",
        choices=("perceptual", "psnr"),
    ),
    RESTART_ROWS,
    PIXEL_FORMAT,
)


@lru_cache(maxsize=8)
def core_tables(codebook: Codebook) -> core.Tables:
    return core.Tables(codebook.arrays)


def decode(header: Header, payload: bytes, codebook: Codebook) -> Pixels:
    segments = split_segments(header, payload)
    pixels = np.empty((header.height, header.width, header.channels), np.uint8)
    subsampled, alpha_coded = header.color is Color.CHROMA_420, header.alpha is Alpha.CODED
    for rows, data in segments:
        core.decode_segment(core_tables(codebook), data, subsampled, alpha_coded, pixels[rows])
    return pixels.reshape(pixels.shape[:2]) if header.channels == 1 else pixels


@dataclass(frozen=True)
class Job:
    """A picture with every choice made but how coarsely to code it."""

    pixels: Pixels  # Always height × width × channels.
    header: Header
    codebook: Codebook
    effort: int
    guards: Guards
    weights: Weights | None = None  # None to tune for PSNR.
    quarters: Pixels | None = None  # For an animation's patch with holes: a byte for each unit.

    @classmethod
    def of(
        cls,
        pixels: Pixels,
        codebook: Codebook,
        effort: int,
        restart_rows: int = 0,
        pixel_format: str | None = None,
        tune: str = "psnr",
    ) -> Job:
        """Colour starts as 4:2:0."""
        height, width = pixels.shape[:2]
        color = Color.CHROMA_420 if channel_count(pixels) >= 3 else Color.GRAY
        alpha = alpha_of(pixels)
        header = Header("msvq", width, height, codebook.id, restart_rows, color, alpha)
        pixels = pixels.reshape(height, width, -1)
        guards = Guards.of(pixels, alpha is Alpha.CODED, pixel_format)
        if tune == "psnr":
            return cls(pixels, header, codebook, effort, guards)
        return cls(pixels, header, codebook, effort, guards.keeping_gray(), weights_of(pixels))

    def in_full_color(self) -> Job:
        return replace(self, header=replace(self.header, color=Color.CHROMA_444))

    def steadied(self, still: Cells, shown: Pixels) -> Job:
        """For a frame whose `still` pixels are on the panel already, as `shown`: keep them from jumping."""
        if self.weights is None or not still.any():
            return self
        return replace(
            self, weights=with_still_pixels(self.weights, still), guards=self.guards.leaning_to(shown, still)
        )

    def new_encoder(self, coarseness: int) -> msvq_encoder.Encoder:
        header = self.header
        return msvq_encoder.Encoder(
            core_tables(self.codebook),
            header.width,
            header.channels,
            header.color is Color.CHROMA_420,
            header.alpha is Alpha.CODED,
            rate.steps(coarseness, header.color, self.guards.step_shares()),
            rate.prices(coarseness, header.color),
            rate.gradient_limits(coarseness),
            self.effort,
        )

    def payload(self, setting: Setting) -> bytes:
        segments = []
        weights = None if self.weights is None else weights_at(self.weights, setting.coarseness)
        for rows in segment_rows(self.header.height, self.header.settings):
            encoder = self.new_encoder(setting.coarseness)
            encoder.set_first_prices(
                rate.prices(setting.first_coarseness, self.header.color),
                rate.gradient_limits(setting.first_coarseness),
                setting.first_units - unit_count(self.header.width, rows.start),
            )
            for top in range(rows.start, rows.stop, UNIT):
                quarters = None if self.quarters is None else self.quarters[top // UNIT]
                own = None if weights is None else weights[:, top // CELL : (top + UNIT) // CELL].copy()
                encoder.encode_row(*self.guards.unit_row(top), quarters, own)
            segments.append(encoder.finish())
        return join_segments(segments, self.header.settings)

    def search(self, limit: int, start: int, *, on_error: bool) -> Trial:
        """Return the encoding that comes nearest to a limit on its file size, or on its squared error."""

        def attempt(setting: Setting) -> Trial:
            payload = self.payload(setting)
            measure = self.squared_error(payload) if on_error else HEADER_SIZE + len(payload)
            return Trial(setting.coarseness, payload, measure)

        return approach(limit, attempt, start, on_error, unit_count(self.header.width, self.header.height))

    def subsampling_shows(self, coarseness: int) -> bool:
        """The flat ground of artwork does not count, so that a few coloured edges on it are enough."""
        if self.guards.subsampling_shows(rate.gradient_limits(coarseness)[1]):
            return True
        errors, busy = zip(*map(msvq_encoder.subsampling_error, unit_rows(self.pixels)), strict=True)
        return rate.subsampling_shows(sum(errors), 3 * sum(busy), coarseness)

    def samples(self) -> int:
        return Distortion.between(self.pixels, self.pixels, self.header.alpha is Alpha.CODED).samples

    def squared_error(self, payload: bytes) -> int:
        decoded = decode(self.header, payload, self.codebook)
        return Distortion.between(self.pixels, decoded, self.header.alpha is Alpha.CODED).squared_error


def unit_rows(pixels: Pixels) -> Iterator[Pixels]:
    """The core takes one row of units a call, so Ctrl-C gets through and memory stays small."""
    return (pixels[top : top + UNIT] for top in range(0, len(pixels), UNIT))


def chosen_tune(tune: str | None, psnr: float | None) -> str:
    return tune or ("perceptual" if psnr is None else "psnr")


def encode(
    pixels: Pixels,
    codebook: Codebook,
    *,
    quality: int | None,
    max_bytes: int | None,
    psnr: float | None,
    effort: int,
    chroma: str,
    restart_rows: int,
    pixel_format: str | None,
    tune: str | None = None,
) -> tuple[Header, bytes]:
    check_one_target({"quality": quality, "max_bytes": max_bytes, "psnr": psnr})

    job = Job.of(pixels, codebook, effort, restart_rows, pixel_format, chosen_tune(tune, psnr))
    if job.header.color is not Color.GRAY and chroma == "444":
        job = job.in_full_color()
    may_widen = job.header.color is Color.CHROMA_420 and chroma == "auto"

    if max_bytes is not None:
        return _encode_to_size(job, max_bytes, may_widen)
    if psnr is not None:
        return _encode_to_psnr(job, psnr, may_widen)
    coarseness = rate.coarseness_for_quality(quality or DEFAULT_QUALITY)
    if may_widen and job.subsampling_shows(coarseness):
        job = job.in_full_color()
    return job.header, job.payload(Setting(coarseness))


def _encode_to_size(job: Job, max_bytes: int, may_widen: bool) -> tuple[Header, bytes]:
    found = job.search(max_bytes, _FIRST_GUESS, on_error=False)
    if found.measure > max_bytes:
        if looser := job.guards.loosened():
            return _encode_to_size(replace(job, guards=looser), max_bytes, may_widen)
        raise VqeError(
            f"max_bytes={max_bytes} is out of reach: this picture needs at least {found.measure} bytes"
        )
    if may_widen and job.subsampling_shows(found.coarseness):
        wide = job.in_full_color().search(max_bytes, found.coarseness, on_error=False)
        if wide.measure <= max_bytes:
            return job.in_full_color().header, wide.payload
    return job.header, found.payload


def _encode_to_psnr(job: Job, psnr: float, may_widen: bool) -> tuple[Header, bytes]:
    allowed = error_allowed(psnr, job.samples())
    first = job.search(allowed, _FIRST_GUESS, on_error=True)
    results = [(job.header, first)]
    if may_widen and (first.measure > allowed or job.subsampling_shows(first.coarseness)):
        wide = job.in_full_color()
        results.append((wide.header, wide.search(allowed, _FIRST_GUESS, on_error=True)))
    reached = [(header, trial.payload) for header, trial in results if trial.measure <= allowed]
    if not reached:
        best = psnr_rounded_down(min(trial.measure for _, trial in results), job.samples())
        raise VqeError(f"psnr={psnr:g} is out of reach: this picture reaches at most {best} dB")
    return min(reached, key=lambda result: len(result[1]))


def read_settings(header: Header) -> dict[str, Any]:
    return {"restart_rows": header.settings}


SCHEME = Scheme(
    name="msvq",
    options=OPTIONS,
    encode=encode,
    decode=decode,
    read_settings=read_settings,
    codebook_kind="msvq",
)

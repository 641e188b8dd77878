"""One pass over an animation's frames, which follows what the panel shows and draws what has changed."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..bitstream.animation_format import Patch
from ..bitstream.codebook import Codebook
from ..bitstream.header import Alpha
from ..bitstream.msvq_format import work_bytes
from ..display.distortion import Distortion
from ..display.panel import find_format
from ..display.reduction import Rgba, pack_rgba, unpack_rgba
from ..pixels import Pixels, fringe_of
from ..schemes import auto
from . import changes, exact_patches, msvq_patches, player
from .changes import Mask
from .colors import KeptFrames
from .exact_patches import Change
from .frames import Frames
from .writer import AnimationWriter

# Is given a frame's number, its msvq patch, the pixels to draw, and those that differ from the last frame.
PrefersExact = Callable[[int, Patch, Mask, Mask], bool]


class Result(NamedTuple):
    data: bytes
    distortion: Distortion  # With msvq, it is measured only if the options ask for a PSNR.


class Passes:
    def __init__(
        self, frames: Frames, kept: KeptFrames, codebook: Codebook | None, options: Mapping[str, Any]
    ) -> None:
        self._frames, self._kept, self._canvas, self._options = frames, kept, kept.canvas, options
        self._tables = {kind: auto.tables_for(kind, codebook) for kind in ("exact", "msvq")}
        panel = options["pixel_format"] and find_format(options["pixel_format"])
        # A panel that packs several pixels in a byte can be sent only whole bytes.
        self._sends_whole_cells = frames.is_aligned or bool(panel and panel.bits % 8)

    def exact(self, frames: Iterable[Rgba]) -> bytes:
        writer = self._new_writer(lossy_bytes=0)
        nothing = np.zeros((self._canvas.height, self._canvas.width), bool)
        shown = None
        for rgba in frames:
            writer.add_exact(self._changes(rgba, ~nothing if shown is None else rgba != shown, nothing))
            shown = rgba
        return writer.finish()

    def lossy(self, coarseness: int, step: int, tune: str, prefers_exact: PrefersExact) -> Result:
        """A cell is drawn only when its source has moved away from what it was last drawn from."""
        canvas, options = self._canvas, self._options
        shape = canvas.height, canvas.width
        writer = self._new_writer(work_bytes(canvas))
        shown = np.zeros((*shape, canvas.channels), np.uint8)
        drawn_source, drawn_kept, last_kept = (np.zeros(shape, np.uint32) for _ in range(3))
        with_msvq = without_msvq = Distortion()
        for number, (source, kept) in enumerate(self._kept):
            changed = np.ones(shape, bool)
            if number:
                changed = changes.pixels_of(changes.noticeable_cells(source, drawn_source, step), shape)
                changed &= changes.whole_cells_of(kept != drawn_kept)
            frame = unpack_rgba(source, self._frames.channels)
            patch = None
            if changed.any():
                settings = options["effort"], options["chroma"], options["pixel_format"], tune
                before = (kept == last_kept, shown) if number else None
                patch = msvq_patches.code_patch(
                    canvas, frame, changed, self._tables["msvq"], coarseness, *settings, before
                )
            is_off = _differs(shown, kept) if number else changed
            if patch and not prefers_exact(number, patch, changed & is_off, kept != last_kept):
                writer.add_lossy(patch)
                player.draw_msvq(shown, canvas, patch, self._tables["msvq"])
            else:
                writer.add_exact(self._changes(kept, changed & is_off, ~changed & is_off))
                shown[changed] = unpack_rgba(kept, canvas.channels)[changed]
            drawn_source[changed], drawn_kept[changed], last_kept = source[changed], kept[changed], kept
            if options["psnr"] is not None:
                wanted, right = (unpack_rgba(each, canvas.channels) for each in (source, kept))
                with_msvq += Distortion.between(wanted, shown, canvas.alpha is Alpha.CODED, right)
                without_msvq += Distortion.on_panel(kept, pack_rgba(shown), options["pixel_format"])
        data = writer.finish()
        return Result(data, with_msvq if "msvq" in auto.schemes_in(data) else without_msvq)

    def _changes(self, kept: Rgba, must_draw: Mask, must_keep: Mask) -> list[Change]:
        found = []
        for area in changes.bands(must_draw, self._sends_whole_cells):
            rgba = np.ascontiguousarray(kept[area])
            change = Change(
                area[1].start, area[0].start, rgba, must_draw[area].copy(), must_keep[area].copy()
            )
            found.append(change.as_whole() if self._sends_whole_cells else change)
        return found

    def _new_writer(self, lossy_bytes: int) -> AnimationWriter:
        coder = exact_patches.Coder(self._canvas, self._tables["exact"], self._options["effort"], lossy_bytes)
        return AnimationWriter(coder, self._frames, self._tables["msvq"].id)


def _differs(shown: Pixels, kept: Rgba) -> Mask:
    """A clear pixel's colour counts only where it touches a visible one."""
    wanted = unpack_rgba(kept, shown.shape[2])
    differs: Mask = pack_rgba(shown) != pack_rgba(wanted)
    fringe = fringe_of(wanted)
    differs[fringe] = (shown[fringe] != wanted[fringe]).any(axis=1)
    return differs

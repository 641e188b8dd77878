"""One pass over an animation's frames, which turns their changes into a file."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..bitstream import animation_format, container
from ..bitstream.animation_format import Contents, Frame, Patch, with_memory
from ..bitstream.codebook import Codebook
from ..bitstream.header import ANIMATION, Alpha, Color, Header
from ..bitstream.msvq_format import work_bytes
from ..display.panel import as_shown, find_format
from ..display.reduction import FewColors, Words, as_words, from_words
from ..errors import VqeError
from ..pixels import Pixels, channel_count
from ..schemes import auto, exact
from ..schemes.msvq import DEFAULT_QUALITY, rate
from . import changes, edges, exact_patches, msvq_patches, player
from .changes import Mask
from .exact_patches import Change
from .frames import Frames

_BATCH_PIXELS = 1 << 22  # Changes wait for a shared head until they have so many.
_MOST_COUNTED_COLORS = 1 << 18

# To be preferred, a lossy coding must take less than this share of the bytes of a truer one.
_MSVQ_SHARE = Fraction(4, 5)
_MERGED_SHARE = Fraction(9, 10)


class Encoded(NamedTuple):
    data: bytes
    error: int  # The squared error that coding and skipping left, over all frames.


class Film:
    """Frames with all the options that stay the same from one rate to the next."""

    def __init__(
        self, frames: Frames, codebook: Codebook | None, options: Mapping[str, Any], allows_exact: bool
    ) -> None:
        """`options` has a checked value for each of auto's."""
        self._frames, self._options, self._allows_exact = frames, options, allows_exact
        self._tables = {kind: auto.tables_for(kind, codebook) for kind in ("exact", "msvq")}
        self._by_quality: dict[int, Encoded] = {}
        panel = options["pixel_format"] and find_format(options["pixel_format"])
        # A panel that packs several pixels in a byte can be sent only whole bytes.
        self._sends_whole_cells = bool(panel and panel.bits % 8)
        has_color = channel_count(self._kept(next(iter(frames)))) >= 3
        color = Color.CHROMA_444 if has_color else Color.GRAY
        self._canvas = Header(ANIMATION, frames.width, frames.height, 0, 0, color, frames.alpha)

    def exact_file(self) -> bytes:
        return self._exact_file

    def lossy_file(self, options: Mapping[str, Any]) -> bytes:
        if (limit := options["max_bytes"]) is not None:
            quality = _first_quality(lambda quality: len(self._at(quality).data) > limit) - 1
            if quality == 0:
                least = len(self._at(1).data)
                raise VqeError(
                    f"max_bytes={limit} is out of reach: this animation needs at least {least} bytes"
                )
        elif (psnr := options["psnr"]) is not None:
            allowed = rate.error_allowed(psnr, self._samples)
            quality = _first_quality(lambda quality: self._at(quality).error <= allowed)
            if quality > 100:
                best = rate.psnr_rounded_down(self._at(100).error, self._samples)
                raise VqeError(f"psnr={psnr:g} is out of reach: this animation reaches at most {best} dB")
        else:
            quality = options["quality"] or DEFAULT_QUALITY
        return self._at(quality).data

    def is_worth_its_loss(self, lossy: bytes, exact_file: bytes) -> bool:
        share = _MSVQ_SHARE if "msvq" in auto.schemes_in(lossy) else _MERGED_SHARE
        return len(lossy) < share * len(exact_file)

    def count_colors(self) -> int:
        """Return how many there are, or 257 for more than 256."""
        colors = np.empty(0, np.uint32)
        for _, kept in self._source_and_kept():
            colors = np.union1d(colors, kept)
            if len(colors) > 256:
                return 257
        return len(colors)

    @cached_property
    def _samples(self) -> int:
        """Return how many values count towards the PSNR: the visible colour, and alpha if it is coded."""
        colors = 1 if self._canvas.color is Color.GRAY else 3
        pixels = len(self._frames) * self._frames.width * self._frames.height
        if self._canvas.alpha is not Alpha.CODED:
            return colors * pixels
        return pixels + colors * sum(int(np.count_nonzero(frame[..., -1])) for frame in self._frames)

    @cached_property
    def _few_colors(self) -> FewColors | None:
        """One palette serves all frames, or still areas would change their colour."""
        size = self._options["colors"]
        if size is None:
            return None
        words, counts = np.empty(0, np.uint32), np.empty(0, np.intp)
        for frame in self._frames:
            own_words, own_counts = np.unique(as_words(frame), return_counts=True)
            words, places = np.unique(np.concatenate([words, own_words]), return_inverse=True)
            added = np.concatenate([counts, own_counts])
            counts = np.zeros(len(words), np.intp)
            np.add.at(counts, places, added)
            while len(words) > _MOST_COUNTED_COLORS:
                words, counts = words[::2], np.add.reduceat(counts, np.arange(0, len(counts), 2))
        return FewColors(words, counts, size) if len(words) > size else None

    def _kept(self, frame: Pixels) -> Pixels:
        panel, dither, diffuse = (self._options[name] for name in ("pixel_format", "dither", "diffuse"))
        if self._few_colors:
            frame = self._few_colors.apply(frame)
        if panel and self._frames.has_color:  # Even a gray frame must then give the panel's own colours.
            return as_shown(frame, panel, dither=dither, diffuse=diffuse)
        return exact.kept_pixels(
            frame[..., 0] if frame.shape[2] == 1 else frame, panel, dither, diffuse, None
        )

    def _source_and_kept(self) -> Iterator[tuple[Words, Words]]:
        """Yield each frame as it was given, and as `exact` keeps it."""
        last: tuple[Words, Words] | None = None
        for frame in self._frames:
            source, kept = as_words(frame), as_words(self._kept(frame))
            if last:  # Error diffusion would spread a change over everything below it.
                kept = np.where(source == last[0], last[1], kept)
            last = source, kept
            yield last

    @cached_property
    def _exact_file(self) -> bytes:
        return self._encode_exact(lambda kept: kept).data

    def _encode_exact(self, merge: Callable[[Words], Words]) -> Encoded:
        reel = self._new_reel(lossy_bytes=0)
        nothing = np.zeros((self._canvas.height, self._canvas.width), bool)
        shown, error = None, 0
        for source, kept in self._source_and_kept():
            words = merge(kept)
            reel.add_exact(self._changes(words, ~nothing if shown is None else words != shown, nothing))
            shown = words
            error += self._squared_error(source, shown, kept)
        return Encoded(reel.finish(), error)

    @cached_property
    def _shades(self) -> edges.Shades | None:
        return edges.Shades.of(kept for _, kept in self._source_and_kept())

    @cached_property
    def _exact_frame_bytes(self) -> list[int]:
        frames = animation_format.unpack(*container.unpack(self._exact_file)).frames
        return [sum(len(patch.data) for patch in frame.patches) for frame in frames]

    def _at(self, quality: int) -> Encoded:
        if quality not in self._by_quality:
            coarseness = rate.coarseness_for_quality(quality)
            step = rate.steps(coarseness, Color.GRAY)[1] // 16
            best = self._encode_lossy(coarseness, step)
            if self._may_merge(best) and self._shades and (merge := self._shades.merger(step)):
                merged = self._encode_exact(merge)
                best = best if len(best.data) < _MSVQ_SHARE * len(merged.data) else merged
            self._by_quality[quality] = best
        return self._by_quality[quality]

    def _may_merge(self, rival: Encoded) -> bool:
        """Merging the edges' shades never saves half, so it is not tried against a rival that does."""
        may_merge = self._allows_exact and not self._options["dither"]
        return may_merge and 2 * len(rival.data) > len(self._exact_file)

    def _encode_lossy(self, coarseness: int, step: int) -> Encoded:
        """A cell is drawn only when its source has moved away from what it was last drawn from."""
        canvas, options = self._canvas, self._options
        shape = canvas.height, canvas.width
        reel = self._new_reel(work_bytes(canvas))
        shown = np.zeros((*shape, canvas.channels), np.uint8)
        drawn_source, drawn_kept, last_kept = (np.zeros(shape, np.uint32) for _ in range(3))
        error = 0
        for number, (source, kept) in enumerate(self._source_and_kept()):
            changed = np.ones(shape, bool)
            if number:
                changed = changes.pixels_of(changes.noticeable_cells(source, drawn_source, step), shape)
                changed &= changes.whole_cells_of(kept != drawn_kept)
            frame = from_words(source, self._frames.channels)
            patch = None
            if changed.any():
                settings = options["effort"], options["chroma"], options["pixel_format"]
                patch = msvq_patches.code_patch(
                    canvas, frame, changed, self._tables["msvq"], coarseness, *settings
                )
            is_off = as_words(shown) != kept if number else changed
            if patch and not self._prefers_exact(number, patch, changed & is_off, kept != last_kept):
                reel.add_lossy(patch)
                player.draw_msvq(shown, canvas, patch, self._tables["msvq"])
            else:
                reel.add_exact(self._changes(kept, changed & is_off, ~changed & is_off))
                shown[changed] = from_words(kept, canvas.channels)[changed]
            drawn_source[changed], drawn_kept[changed], last_kept = source[changed], kept[changed], kept
            error += self._squared_error(source, as_words(shown), kept)
        return Encoded(reel.finish(), error)

    def _squared_error(self, source: Words, shown: Words, kept: Words) -> int:
        """It is counted only for a PSNR. A pixel that is as the panel would show it has none."""
        if self._options["psnr"] is None:
            return 0
        is_off = shown != kept
        wanted, got = (
            from_words(words[is_off][np.newaxis], self._canvas.channels)[0] for words in (source, shown)
        )
        difference = wanted.astype(np.int32) - got
        if self._canvas.alpha is Alpha.CODED:
            difference[wanted[:, -1] == 0, :-1] = 0
        return int(np.square(difference).sum(dtype=np.int64))

    def _prefers_exact(self, number: int, patch: Patch, to_draw: Mask, differs: Mask) -> bool:
        """The exact file tells what a pixel of this frame costs there."""
        if not self._allows_exact:
            return False
        counted = int(np.count_nonzero(differs)) if number else differs.size
        estimate = self._exact_frame_bytes[number] * int(np.count_nonzero(to_draw))
        return counted > 0 and len(patch.data) * counted >= _MSVQ_SHARE * estimate

    def _changes(self, kept: Words, must_draw: Mask, must_keep: Mask) -> list[Change]:
        found = []
        for area in changes.bands(must_draw, self._sends_whole_cells):
            words = np.ascontiguousarray(kept[area])
            change = Change(
                area[1].start, area[0].start, words, must_draw[area].copy(), must_keep[area].copy()
            )
            found.append(change.as_whole() if self._sends_whole_cells else change)
        return found

    def _new_reel(self, lossy_bytes: int) -> _Reel:
        coder = exact_patches.Coder(self._canvas, self._tables["exact"], self._options["effort"], lossy_bytes)
        return _Reel(coder, self._frames, self._tables["msvq"].id)


class _Reel:
    """Collects the frames' patches. Exact ones wait until a batch of them can share its head."""

    def __init__(self, coder: exact_patches.Coder, frames: Frames, msvq_id: int) -> None:
        self._coder, self._durations = coder, iter(frames.durations)
        self._contents = Contents(frames.loops, coder.codebook.id, msvq_id, [])
        self._waiting: list[tuple[Frame, Change | Patch]] = []
        self._pixels = self._memory = self._head_bytes = 0

    def add_exact(self, found: list[Change]) -> None:
        self._add(found)
        self._pixels += sum(change.words.size for change in found)
        if self._pixels >= _BATCH_PIXELS:
            self._code_batch()

    def add_lossy(self, patch: Patch) -> None:
        self._add([patch])

    def finish(self) -> bytes:
        self._code_batch()
        return container.pack(with_memory(self._coder.canvas, self._memory), self._contents.pack())

    def _add(self, items: list[Change] | list[Patch]) -> None:
        frame = Frame(next(self._durations))
        self._contents.frames.append(frame)
        self._waiting += [(frame, item) for item in items]

    def _code_batch(self) -> None:
        batch = [item for _, item in self._waiting if isinstance(item, Change)]
        coded = self._coder.code(batch) if batch else exact_patches.Coded([], 0, [])
        coded_patches = zip(coded.patches, coded.head_bytes, strict=True)
        self._memory = max(self._memory, coded.memory)
        for frame, item in self._waiting:
            if isinstance(item, Change):
                item, self._head_bytes = next(coded_patches)
            else:
                needed = work_bytes(item.msvq_header(self._coder.canvas))
                self._memory = max(self._memory, self._head_bytes + needed)
            frame.patches.append(item)
        self._waiting, self._pixels = [], 0


def _first_quality(is_reached: Callable[[int], bool]) -> int:
    """Return the lowest quality for which this is true, or 101."""
    return 1 + bisect_left(range(1, 101), True, key=is_reached)

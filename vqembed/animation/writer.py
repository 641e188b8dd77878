"""From the changes and patches of each frame to an animation's file."""

from __future__ import annotations

from dataclasses import replace

from ..bitstream import container
from ..bitstream.animation_format import Contents, Frame, Patch, with_memory
from ..bitstream.msvq_format import work_bytes
from . import exact_patches
from .exact_patches import Change
from .frames import Frames

_BATCH_PIXELS = 1 << 22  # Changes wait for a shared preamble until they have so many.


class AnimationWriter:
    """Collects the frames' patches. Exact ones wait until a batch of them can share its preamble."""

    def __init__(self, coder: exact_patches.Coder, frames: Frames, msvq_id: int) -> None:
        self._coder, self._durations = coder, iter(frames.durations)
        self._contents = Contents(frames.loops, coder.codebook.id, msvq_id, [])
        self._waiting: list[tuple[Frame, Change | Patch]] = []
        self._pixels = self._memory = self._preamble_bytes = 0

    def add_exact(self, found: list[Change]) -> None:
        self._add(found)
        self._pixels += sum(change.rgba.size for change in found)
        if self._pixels >= _BATCH_PIXELS:
            self._code_batch()

    def add_lossy(self, patch: Patch) -> None:
        self._add([patch])

    def finish(self) -> bytes:
        self._code_batch()
        if "msvq" not in self._contents.codebook_ids:
            self._contents = replace(
                self._contents, msvq_id=0
            )  # The LVGL port then leaves clear pixels alone.
        return container.pack(with_memory(self._coder.canvas, self._memory), self._contents.pack())

    def _add(self, items: list[Change] | list[Patch]) -> None:
        frame = Frame(next(self._durations))
        self._contents.frames.append(frame)
        self._waiting += [(frame, item) for item in items]

    def _code_batch(self) -> None:
        batch = [item for _, item in self._waiting if isinstance(item, Change)]
        coded = self._coder.code(batch) if batch else exact_patches.Coded([], 0, [])
        coded_patches = zip(coded.patches, coded.preamble_bytes, strict=True)
        self._memory = max(self._memory, coded.memory)
        for frame, item in self._waiting:
            if isinstance(item, Change):
                item, self._preamble_bytes = next(coded_patches)
            else:
                needed = work_bytes(item.msvq_header(self._coder.canvas))
                self._memory = max(self._memory, self._preamble_bytes + needed)
            frame.patches.append(item)
        self._waiting, self._pixels = [], 0

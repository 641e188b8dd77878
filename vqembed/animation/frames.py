"""An animation's frames, from whatever the user gave, fitted and kept in a temporary file."""

from __future__ import annotations

import os
import tempfile
import weakref
import zlib
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import IO

import numpy as np
from PIL import Image

from ..bitstream.animation_format import MAX_LOOPS, MAX_NUMBER, check_extent
from ..bitstream.header import Alpha, check_size
from ..errors import VqeError
from ..files import StrPath, natural_key
from ..options import Option
from ..pixels import Pixels, alpha_of, channel_count, drop_unused_color, with_channels
from ..readers import gif_apng, images, svg
from ..readers.fitting import Fitting
from ..readers.gif_apng import USUAL_DURATION, Notify
from ..readers.images import ImageSource
from .player import Animation

AnimationSource = StrPath | IO[bytes] | Image.Image | Iterable[ImageSource] | Animation
Durations = int | Iterable[int]

DURATION = Option("durations", int, "Each frame's time in milliseconds.", limits=(0, MAX_NUMBER))
LOOPS = Option("loops", int, "How often the animation plays; 0 for ever.", limits=(0, MAX_LOOPS))

_KEPT_IN_MEMORY = 1 << 20


class Frames:
    """Frames of one size, to go through as often as needed. Each comes with the channels that any has."""

    def __init__(self) -> None:
        self.durations: list[int] = []
        self.loops = 0
        self.width = self.height = 0
        self.has_color = False  # Some pixel is not gray.
        self.alpha = Alpha.NONE
        self.is_aligned = False  # They were padded for a panel that takes only aligned rectangles.
        self._is_rgb = False
        self._places: list[tuple[int, int, int]] = []  # Start, bytes and channels.
        self._file = tempfile.SpooledTemporaryFile(_KEPT_IN_MEMORY)  # noqa: SIM115 (it lives as long as this)
        weakref.finalize(self, self._file.close)

    @property
    def channels(self) -> int:
        return (3 if self._is_rgb else 1) + (self.alpha is not Alpha.NONE)

    def __len__(self) -> int:
        return len(self._places)

    def __iter__(self) -> Iterator[Pixels]:
        """Yield H×W×C."""
        for start, count, channels in self._places:
            self._file.seek(start)
            stored = np.frombuffer(bytearray(zlib.decompress(self._file.read(count))), np.uint8)
            yield with_channels(stored.reshape(self.height, self.width, channels), self.channels)

    def add(self, pixels: Pixels, duration: int) -> None:
        height, width = pixels.shape[:2]
        if self._places and (width, height) != (self.width, self.height):
            raise VqeError(
                f"frame {len(self) + 1} is {width}x{height}, and the first is {self.width}x{self.height}"
            )
        check_size(width, height)
        check_extent(len(self) + 1, width, height)
        self.width, self.height = width, height
        self._is_rgb |= channel_count(pixels) >= 3
        self.has_color = self.has_color or channel_count(drop_unused_color(pixels)) >= 3
        if self.alpha is not Alpha.CODED:
            self.alpha = alpha_of(pixels) or self.alpha
        packed = zlib.compress(pixels.tobytes(), 1)
        try:
            self._places.append((self._file.seek(0, os.SEEK_END), len(packed), channel_count(pixels)))
            self._file.write(packed)
        except OSError as error:
            raise VqeError(f"cannot keep the frames in a temporary file: {error.strerror}") from error
        self.durations.append(duration)


def read_frames(
    source: AnimationSource,
    fitting: Fitting,
    notify: Notify,
    reduce: Callable[[Pixels], Pixels],
    durations: Durations | None = None,
    loops: int | None = None,
) -> Frames:
    """Each frame is fitted, and then goes through `reduce`. Durations and loops replace the source's own."""
    frames = Frames()
    frames.is_aligned = fitting.align > 1
    given_loops = None if loops is None else LOOPS.check(loops)
    if isinstance(source, Animation):
        frames.loops = LOOPS.check(source.loops)
        durations = source.durations if durations is None else durations
        source = source.frames
    times = [DURATION.check(each) for each in durations] if isinstance(durations, Iterable) else None
    duration = None if times is not None or durations is None else DURATION.check(durations)

    def add_clip(clip: gif_apng.Clip) -> None:
        images.check_input_size(clip.size, fitting)
        frames.loops = min(clip.loops, MAX_LOOPS)
        for picture, own_duration in clip.frames:
            pixels = images.load(picture, fitting, notify, has_clear_colors=clip.has_clear_colors)
            frames.add(reduce(pixels), own_duration)

    if isinstance(source, str | os.PathLike) and os.path.isdir(source):  # noqa: PTH112 ("" is no folder)
        source = _numbered_frames(Path(source))
    if isinstance(source, Image.Image) and getattr(source, "is_animated", False):
        source = getattr(source, "filename", None) or getattr(source, "fp", None) or source
    if isinstance(source, Image.Image):
        add_clip(gif_apng.clip_of(source))
    elif isinstance(source, str | os.PathLike) or hasattr(source, "read"):
        with images.open_picture(source, fitting, notify) as file:  # type: ignore[arg-type]
            if svg.has_signature(file):
                frames.add(reduce(images.load(file, fitting, notify)), USUAL_DURATION)
            else:
                add_clip(gif_apng.read_clip(file, notify))
    else:
        for image in _checked_list(source):
            frames.add(reduce(images.load(image, fitting, notify)), USUAL_DURATION)
    if not frames:
        raise VqeError("the animation has no frames")

    if times is not None and len(times) != len(frames):
        raise VqeError(f"there are {len(times)} durations for {len(frames)} frames")
    if durations is not None:
        frames.durations = times or [duration or 0] * len(frames)
    frames.loops = frames.loops if given_loops is None else given_loops
    return frames


def _numbered_frames(folder: Path) -> list[Path]:
    try:
        paths = [path for path in folder.iterdir() if path.is_file() and not path.name.startswith(".")]
    except OSError as error:
        raise VqeError(f"cannot read {folder}: {error.strerror}") from error
    return sorted(filter(images.is_picture, paths), key=natural_key)


def _checked_list(source: object) -> Iterable[ImageSource]:
    if isinstance(source, bytes | bytearray | memoryview) or not isinstance(source, Iterable):
        raise VqeError(
            f"an animation must be a file, a folder or a list of frames, not {type(source).__name__}"
        )
    if isinstance(source, np.ndarray) and (source.ndim < 3 or (source.ndim == 3 and source.shape[2] <= 4)):
        raise VqeError(f"an array of shape {source.shape} looks like one picture: give a list of frames")
    return source

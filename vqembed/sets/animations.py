"""Which of a set's inputs are animations, once the user has asked for them."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from PIL import Image

from ..animation.frames import AnimationSource
from ..errors import VqeError
from ..files import natural_key
from ..readers import images, svg
from ..readers.fitting import Fitting, Size
from .inputs import Input
from .runner import Listener

_LAST_NUMBER = re.compile(r"[0-9]+(?=[^0-9]*$)")
_FIRST_NUMBER = re.compile(r"[0-9]+")


@dataclass(frozen=True)
class AnimatedInput(Input):
    frames: tuple[Input, ...] = ()  # The still pictures that it is made of. Empty for one file.

    @property
    def files(self) -> Sequence[Input]:
        return [file for frame in self.frames for file in frame.files] or super().files

    def is_vqe(self) -> bool:
        return False

    def animation_source(self) -> AnimationSource:
        return [frame.source() for frame in self.frames] or self.source()


def with_animations(
    inputs: Sequence[Input], listener: Listener, *, as_one: bool = False, is_expected: bool = True
) -> list[Input]:
    """Mark the animated files, and join each series of numbered stills of one size. Other stills stay.

    With `as_one`, all inputs are frames: in natural order if they are one series, and else as they come.
    Where an animation `is_expected`, a lone still becomes one, and it is worth a word if there is none.
    """
    looks = {item: _look_at(item) for item in inputs if not item.is_vqe()}
    still_sizes = {item: size for item, (has_frames, size) in looks.items() if not has_frames}
    stills = [item for item in inputs if item in still_sizes]
    series = _numbered_series(stills)
    if as_one and len(inputs) > 1:
        if other := next((item for item in inputs if item not in still_sizes), None):
            raise VqeError(f"{other.name} is no still picture, so it cannot be a frame of another animation")
        pattern, frames = next(iter(series.items()), ("", []))
        return [_joined(frames if len(frames) == len(inputs) else inputs, pattern, listener)]

    replaced: dict[Input, Input] = {
        item: AnimatedInput(item.name, item.relative, item.path, item.piped, item.origin)
        for item in looks
        if item not in still_sizes or (is_expected and len(inputs) == 1)
    }
    for pattern, frames in series.items():
        if len({still_sizes[frame] for frame in frames}) > 1:
            listener.notice(f"{_span(frames)}: they differ in size, so they stay separate pictures")
        else:
            replaced |= dict.fromkeys(frames, _joined(frames, pattern, listener))
    if is_expected and stills and not replaced:
        listener.notice("nothing is animated: no file has several frames, and there are no numbered frames")
    # By identity, since a series would be hashed frame by frame for each of its frames.
    return list({id(each): each for each in (replaced.get(item, item) for item in inputs)}.values())


def _look_at(item: Input) -> tuple[bool, Size | None]:
    """Return whether it has several frames, and its size. A fault is reported when it is read."""
    try:
        with images.open_file(item.source()) as file:
            if svg.has_signature(file):
                return False, Fitting().sizes_for(svg.Document(file).size)[0]
            with Image.open(file) as opened:
                return images.has_frames(opened), opened.size
    except VqeError:
        return False, None


def _numbered_series(stills: Sequence[Input]) -> dict[str, list[Input]]:
    """Group files whose names differ only in their last number, or else only in their first.

    Each key is the path with a star for that number.
    """
    series: dict[str, list[Input]] = {}
    for number in (_LAST_NUMBER, _FIRST_NUMBER):
        groups: dict[str, list[Input]] = {}
        for item in stills:
            pattern = item.path and item.path.with_stem(number.sub("*", item.path.stem, count=1))
            groups.setdefault(pattern.as_posix() if pattern else "", []).append(item)
        for key, group in groups.items():
            if len(group) > 1:
                series[key] = sorted(group, key=lambda item: natural_key(item.name))
        stills = [group[0] for group in groups.values() if len(group) == 1]
    return series


def _joined(frames: Sequence[Input], pattern: str, listener: Listener) -> AnimatedInput:
    """walk_1.png and walk_2.png become walk. Frames that say no more than their number take the folder's."""
    listener.notice(f"{_span(frames)}: {len(frames)} frames of one animation")
    first = frames[0]
    folder = Path(os.path.abspath(first.name)).parent  # noqa: PTH100 (links keep their own names)
    stem = re.sub(r"[-_. (]*\*\)?", "", Path(pattern).stem).strip("-_. ")
    if stem.casefold() in ("", "frame", folder.name.casefold()):
        stem, place = folder.name or "animation", first.relative.parent.parent
    else:
        place = first.relative.parent
    name = f"{stem}.frames"  # Outputs and labels replace the suffix, and so leave the stem whole.
    return AnimatedInput(_span(frames), place / name, Path(first.name).with_name(name), frames=tuple(frames))


def _span(frames: Sequence[Input]) -> str:
    return f"{frames[0].name} to {Path(frames[-1].name).name}"

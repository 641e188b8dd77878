"""`encode_animation`, and its checked arguments."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import fields
from typing import Any

from ..bitstream import builtin
from ..bitstream.builtin import CodebookSource
from ..errors import VqeError
from ..options import resolve
from ..pixels import Pixels
from ..readers.fitting import Fitting
from ..readers.gif_apng import Notify
from ..schemes import auto
from ..schemes.common_options import check_one_target
from ..schemes.request import encode_and_warn, for_panel, options_of
from .encoder import AnimationEncoder
from .frames import AnimationSource, Durations, read_frames

SCHEMES = (*auto.NAMES, "exact", "msvq")
SCHEME_LIST = "smallest, palette, auto, exact or msvq"


def encode_animation(
    source: AnimationSource,
    *,
    durations: Durations | None = None,
    loops: int | None = None,
    scheme: str | None = None,
    codebook: CodebookSource | None = None,
    **options: Any,
) -> bytes:
    """Return the `.vqe` file for a GIF, APNG or WebP file, a folder of numbered frames, or a list of frames.

    `durations` is the milliseconds of every frame, or a list of them. `loops` is how often the animation
    plays, or 0 for ever. Both default to the file's own, and else to 100 and 0. The default scheme is
    `auto`. The other options are those of `encode` and of `read_image`.
    """
    fitting = Fitting.from_options(**{each.name: options.pop(each.name, None) for each in fields(Fitting)})
    notices: dict[str, None] = {}
    request = AnimationRequest(
        source,
        fitting,
        notices.setdefault,
        durations=durations,
        loops=loops,
        scheme=scheme,
        codebook=codebook,
        **options,
    )
    for notice in notices:
        warnings.warn(notice, stacklevel=2)
    return encode_and_warn(request)


class AnimationRequest:
    """The `Request` of an animation."""

    def __init__(
        self,
        source: AnimationSource,
        fitting: Fitting,
        notify: Notify,
        prepare: Callable[[Pixels], Pixels] = lambda pixels: pixels,
        *,
        durations: Durations | None = None,
        loops: int | None = None,
        scheme: str | None = None,
        codebook: CodebookSource | None = None,
        **options: Any,
    ) -> None:
        self._name = auto.NAME if scheme is None else scheme
        if self._name not in SCHEMES:
            raise VqeError(f"an animation takes the scheme {SCHEME_LIST}, not {scheme!r}")
        checked = resolve(options_of(self._name), options, f"scheme {self._name}")
        self.options = resolve(auto.OPTIONS, checked, "an animation")
        check_one_target(self.options)
        if self.options["restart_rows"]:
            raise VqeError("an animation has no restarts: leave out restart_rows")
        given = None if codebook is None else builtin.as_codebook(codebook)
        is_choice = self._name in auto.NAMES
        if is_choice:
            auto.check_codebook(given, self._name)
        else:
            builtin.for_encoding(self._name, given)

        def reduce(pixels: Pixels) -> Pixels:
            return for_panel(prepare(pixels), self.options)

        self.frames = read_frames(source, fitting, notify, reduce, durations, loops)
        self.pixels = next(iter(self.frames))
        self._encoder = AnimationEncoder(self.frames, given, self.options, self._name)
        self.choice = auto.Choice(self._encoder, self.options, self._name) if is_choice else None

    def encode(self, **rate: Any) -> bytes:
        if self.choice:
            return self.choice.encode(**rate)
        return (
            self._encoder.exact_file()
            if self._name == "exact"
            else self._encoder.lossy_file(self.options | rate)
        )

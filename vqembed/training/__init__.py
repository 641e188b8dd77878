"""Fitting tables to pictures. Training may use floats; what it returns is integers."""

from __future__ import annotations

import io
from collections.abc import Iterable
from importlib import import_module
from typing import Any

import numpy as np

from ..bitstream.codebook import Codebook
from ..errors import VqeError
from ..options import resolve
from ..readers.images import ImageSource, read_image
from ..schemes import DEFAULT_SCHEME, SCHEMES, find_scheme
from .trainer import Progress, Trainer

TRAINERS: dict[str, Trainer] = {
    name: import_module(f".{scheme.codebook_kind}", __name__).TRAINER
    for name, scheme in SCHEMES.items()
    if scheme.codebook_kind
}


def train(
    images: Iterable[ImageSource] | ImageSource,
    *,
    scheme: str = DEFAULT_SCHEME,
    progress: Progress | None = None,
    **options: Any,
) -> Codebook:
    """Return a codebook for `scheme`, fitted to one picture or several. docs/reference/python.md lists the
    options."""
    if find_scheme(scheme).name not in TRAINERS:
        raise VqeError(f"scheme {scheme} needs no training: it makes a codebook for each picture")
    trainer = TRAINERS[scheme]
    checked = resolve(trainer.options, options, f"training for {scheme}")
    is_one = isinstance(images, np.ndarray | str | io.IOBase) or not isinstance(images, Iterable)
    sources: Any = [images] if is_one else images
    pictures = [read_image(source) for source in sources]
    if not pictures:
        raise VqeError("training needs at least one picture")
    return trainer.train(pictures, progress or (lambda done: None), **checked)

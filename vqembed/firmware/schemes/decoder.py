"""The two sides of a scheme's `describe`."""

from __future__ import annotations

from dataclasses import dataclass

from ..ctext import Definition


@dataclass(frozen=True)
class Config:
    """The values in the exported vqe_config.h. The generated tables refuse to compile with others."""

    small: bool  # VQE_SMALL
    color: bool  # VQE_COLOR
    alpha: bool  # VQE_ALPHA
    restarts: bool  # VQE_RESTARTS


@dataclass(frozen=True)
class Decoder:
    """The C code and tables that decode one picture."""

    sources: tuple[str, ...]  # The .c files of firmware_ref/src beyond the core.
    header: str  # The file there that declares `scheme` and the types of `definitions`.
    scheme: str  # The name of the `struct vqe_scheme`.
    definitions: tuple[Definition, ...]
    data: str | None  # The definition that `vqe_tables.data` points to.
    unit: tuple[int, int]  # Width and height, as in `scheme`.
    work_size: int  # What the scheme's `work_size` returns for this picture.

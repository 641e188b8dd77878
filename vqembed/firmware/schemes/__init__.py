"""What each scheme adds to an export.

A scheme has one module here, and one line in `DESCRIBERS`. The module has one function:

    def describe(header: Header, codebook: Codebook | None, config: Config) -> Decoder:
        prefix = f"vq_{codebook.id:08x}"
        codewords = c_array(f"{prefix}_codewords", codebook.arrays["codewords"], aligned=True)
        tables = c_struct("vqe_vq_tables", f"{prefix}_tables", codewords.name, len(...))
        return Decoder(
            sources=("vqe_vq.c",), header="vqe_vq.h", scheme="vqe_vq_fixed",
            definitions=(codewords, tables), data=tables.name, unit=(64, 4), work_size=256,
        )

It is called once for each picture, and the export merges the results:

- Definitions of one name are written once, so pictures and schemes share them. The name must therefore
  settle the content: put the codebook's id in it. Give each definition after those it refers to.
- Pictures with the same `scheme` object and codebook share one entry of the chain of `vqe_tables`, so
  they must get the same `data`. Let the tables depend on `config`, never on one picture's planes.
- Only the listed sources are exported, with the headers that they include. They must compile as C99 and
  as C++11, so `header` declares the `struct vqe_scheme` as `extern const`.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ...container import Header
from . import hybrid, mrvq, msvq, multilevel, vq
from .decoder import Config, Decoder

DESCRIBERS: dict[str, Callable[[Header, Any, Config], Decoder]] = {
    "msvq": msvq.describe,
    "vq": vq.describe,
    "hybrid": hybrid.describe,
    "mrvq": mrvq.describe,
    "multilevel": multilevel.describe,
}

"""What each scheme adds to an export.

A scheme's C is the folder firmware_ref/src/schemes/NAME, where vqe_NAME.h declares the `struct vqe_scheme`
as `VQE_EXTERN const` and the types of the tables. Here it has the module NAME, with one function:

    def describe(needs: Needs) -> Decoder:
        prefix = f"vq_{needs.codebook_id:08x}"
        codewords = c_array(f"{prefix}_codewords", needs.tables.arrays["codewords"], aligned=True)
        tables = c_struct("vqe_vq_tables", f"{prefix}_tables", codewords.name, len(...))
        return Decoder("vqe_vq_fixed", (codewords, tables), tables.name, unit=(64, 4), work_size=256)

The function is called once for each picture, and the export merges the results:

- Definitions of one name are written once, so pictures and schemes share them. The name must therefore
  settle the content: put the codebook's id in it. Give each definition after those it refers to.
- Pictures with the same `scheme` object and codebook share one entry of the chain of `vqe_tables`, so
  they must get the same `data`. Never let the tables depend on one picture's planes.
- All C files of an export must compile as one unit, as C99 and as C++11. So start the names of a scheme's
  static functions and macros with its own.
"""

from __future__ import annotations

from functools import lru_cache
from importlib import import_module

from .decoder import Decoder, Needs


@lru_cache(maxsize=1024)
def describe(needs: Needs) -> Decoder:
    described: Decoder = import_module(f".{needs.scheme}", __name__).describe(needs)
    return described

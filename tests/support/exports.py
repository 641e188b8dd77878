"""Reading back what an export holds."""

import re
from pathlib import Path


def arrays_in(folder, name="pictures"):
    """Return the pictures by their C names, in the order of NAME_all."""
    source, header = (Path(folder, name + suffix).read_text() for suffix in (".c", ".h"))
    found = re.findall(r"uint8_t (\w+)\[\d+\] = \{(.*?)\}", source, re.DOTALL)
    arrays = {symbol: bytes(map(int, values.split(","))) for symbol, values in found}
    same = dict(re.findall(r"#define (\w+) (\w+) /\* They are identical", header))
    listed = re.findall(r"\{(\w+), \d+\}", source.partition("const vqe_file")[2])
    return {symbol: arrays[same.get(symbol, symbol)] for symbol in listed}

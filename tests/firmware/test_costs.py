"""The figures that are written down about the C decoder, against the decoder."""

import os
import re
import sys

import pytest

from support.harness import ROOT, find_target
from vqembed.bitstream import builtin, container
from vqembed.bitstream.exact_format import CONTEXTS, NO_CODE, TOKEN_CONTEXTS, Settings
from vqembed.bitstream.header import Alpha, Color, Header
from vqembed.firmware import boards
from vqembed.reference.bits import BitWriter
from vqembed.reference.exact import Kind

sys.path.append(str(ROOT))  # Last, so that an installed vqembed is the one under test.
from benchmarks import costs
from benchmarks.drawing import draw_all

pytestmark = pytest.mark.toolchain

TOKENS_A_ROW, ROWS = 60, 16


def require_recorded_compiler(name, require_tools):
    version = boards.call([find_target(name, require_tools).compiler[0], "-dumpfullversion"], ROOT)
    if not version.startswith(f"{costs.GCC_VERSION}.") and not os.environ.get("CI"):
        pytest.skip(f"the figures are for GCC {costs.GCC_VERSION}")


@pytest.mark.parametrize(("case", "target"), costs.ROWS)
def test_instructions_flash_and_ram_are_as_recorded(case, target, require_tools):
    require_recorded_compiler(target, require_tools)
    wanted = pytest.approx(costs.recorded()[case, target]._asdict(), rel=costs.TOLERANCE)
    assert costs.measure(case, target)._asdict() == wanted, "if that is meant: python -m benchmarks.costs"


def file_of_tokens(kind, size, is_direct, width):
    """Return rows that repeat one token. Its word has one bit, and any field after it is 0."""
    codebook, writer = builtin.for_encoding("exact", None), BitWriter()
    writer.write(0, 3)
    if not is_direct:
        writer.write(3, 10)  # Four colours.
    writer.write(0b111, 3)
    lengths = {16 * kind + size: 1, 0xF0: 1}
    for high in range(0, 256, 16):
        listed = max((low + 1 for low in range(16) if high + low in lengths), default=0)
        writer.write(*((16 + listed - 1, 5) if listed else (0, 1)))
        for low in range(listed):
            writer.write(0b110000 + lengths.get(high + low, 0), 6)
    for context in range(1, CONTEXTS):
        writer.write(*((0b1100000, 7) if context < TOKEN_CONTEXTS else (0b100000 + NO_CODE, 6)))
    bits = {Kind.RECENT: 7, Kind.VALUES: 1 + 2 * (size + 1)}.get(kind, 1)
    for _ in range(ROWS * (1 if size == 15 else TOKENS_A_ROW)):
        writer.write(0, bits)
    settings = Settings(0, is_direct, 256).pack()
    header = Header("exact", width, ROWS, codebook.id, settings, Color.GRAY, Alpha.CODED)
    return container.pack(header, writer.finish())


def test_the_encoder_of_exact_knows_what_each_token_takes(require_tools):
    require_recorded_compiler("cortex-m0", require_tools)
    source = "".join(
        (ROOT / "vqembed/_core" / name).read_text("utf-8")
        for name in ("exact_encoder.pyx", "exact_search.pxd")
    )
    work = {name: int(count) for name, count in re.findall(r"(\w+)_WORK = (\d+)", source)}
    priced = dict(zip(Kind, map(int, re.search(r"TOKEN_WORK = \[(.*)\]", source)[1].split(",")), strict=True))
    for kind in (Kind.ALPHA, Kind.FAR):  # A second symbol follows these.
        priced[kind] += work["FIELD"]
    priced[Kind.VALUES] += work["PLAIN_VALUE"]
    for kind in (Kind.UP_LEFT, Kind.UP_RIGHT, Kind.FAR, Kind.AGAIN, Kind.MIRROR):
        priced[kind] += 2 * work["MOVING"]
    files = []
    for kind in Kind:
        size, is_direct = int(kind > Kind.VALUES), kind in (Kind.ALPHA, Kind.RECENT)
        width = TOKENS_A_ROW * (size + 1)
        files += [file_of_tokens(kind, size, is_direct, width), file_of_tokens(Kind.UP, 15, is_direct, width)]
    counts = draw_all(files, "cortex-m0").instructions
    measured = dict(zip(Kind, (counts[::2] - counts[1::2]) / (TOKENS_A_ROW * ROWS), strict=True))
    assert priced == pytest.approx(measured, rel=0.05)

"""Writes an `msvq` stream from given choices, so tests can make valid files that the encoder never would."""

from __future__ import annotations

from collections.abc import Callable

from ..bitstream import container
from ..bitstream.codebook import Codebook
from ..bitstream.header import Header
from ..bitstream.msvq_format import join_segments, segment_rows
from .bits import BitWriter
from .msvq import (
    FLAT,
    MANY_SHAPES,
    PREDICTED,
    SPLIT_OR_RAW,
    Block,
    Codes,
    Flat,
    Predicted,
    Raw,
    root_sizes,
    walk_segment,
)


def write_file(
    header: Header, codebook: Codebook, steps: dict[str, int], choose: Callable[[int], Block]
) -> bytes:
    """Return a file whose blocks are what `choose` gives. It is given each one's size in turn."""
    codes = Codes(codebook)

    def write_segment(rows: slice) -> bytes:
        def next_block(size: int, activity: int) -> Block:
            block = choose(size)
            write_block(writer, codes, size, activity, block)
            return block

        writer = BitWriter()
        for name in root_sizes(header):
            writer.write(steps[name], 16)
        walk_segment(header, rows.stop - rows.start, codebook, steps, next_block)
        return writer.finish()

    segments = [write_segment(rows) for rows in segment_rows(header.height, header.settings)]
    return container.pack(header, join_segments(segments, header.settings))


def write_block(writer: BitWriter, codes: Codes, size: int, activity: int, block: Block) -> None:
    code = codes.block(size, activity)
    if isinstance(block, Flat):
        code.write(writer, FLAT)
        writer.write(block.value, 8)
    elif isinstance(block, Predicted):
        count = min(len(block.stages), MANY_SHAPES)
        code.write(writer, PREDICTED + 8 * count + 4 * (block.offset_gain != 0) + block.predictor)
        if count == MANY_SHAPES:
            writer.write(len(block.stages) - MANY_SHAPES, 3)
        _write_stages(writer, codes, size, block)
    else:
        code.write(writer, SPLIT_OR_RAW)
        for value in block.values if isinstance(block, Raw) else ():
            writer.write(value, 8)


def _write_stages(writer: BitWriter, codes: Codes, size: int, block: Predicted) -> None:
    if block.offset_gain:
        codes.offset(size).write(writer, (abs(block.offset_gain) - 1).bit_length())
        _write_gain(writer, block.offset_gain)
    previous = 0
    for number, (shape, gain) in enumerate(block.stages):
        gap = shape - previous - 1
        symbol = 8 * gap.bit_length() + (abs(gain) - 1).bit_length()
        codes.stage(size, number, len(block.stages)).write(writer, symbol)
        _write_number(writer, gap)
        _write_gain(writer, gain)
        previous = shape


def _write_number(writer: BitWriter, number: int) -> None:
    """Write all but the leading 1."""
    count = max(number.bit_length() - 1, 0)
    writer.write(number % (1 << count), count)


def _write_gain(writer: BitWriter, gain: int) -> None:
    _write_number(writer, abs(gain) - 1)
    writer.write(gain < 0, 1)

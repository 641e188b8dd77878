"""`mrvq`: each block is its mean plus a residual codeword. Sections 2.2 and 3 of Chuang et al."""

from __future__ import annotations

from typing import Any

from ..bitstream.codebook import Codebook
from ..bitstream.header import Header
from ..pixels import Pixels
from ..schemes.papers.grid import header_for
from ..schemes.papers.mrvq import FORMS, settle_options
from . import blocks
from .bits import BitReader, BitWriter
from .blocks import Codewords, FixedCode, Position
from .huffman import HuffmanCode
from .prediction import from_average, predict

NO_RESIDUAL = (0,) * 16


def encode(pixels: Pixels, codebook: Codebook, **options: Any) -> tuple[Header, bytes]:
    form, threshold = settle_options(**options)
    codewords = Codewords(codebook.arrays["codewords"].tolist())
    mean_code, index_code = _codes(form, codebook)
    writer = BitWriter()
    means: dict[Position, int] = {}
    for position, block in blocks.cut(pixels).items():
        mean = means[position] = blocks.rounded_mean(block)
        residual = tuple(value - mean for value in block)
        index, dist_mrvq = codewords.nearest(residual)
        dist_mean = blocks.squared_distance(residual, NO_RESIDUAL)
        has_residual = form == "plain" or dist_mean - dist_mrvq > threshold
        if form != "plain":
            writer.write(has_residual, 1)
        mean_code.write(writer, _from_prediction(mean, means, position) if form == "improved" else mean)
        if has_residual:
            index_code.write(writer, index)
    return header_for("mrvq", pixels, codebook.id, FORMS.index(form)), writer.finish()


def decode(header: Header, payload: bytes, codebook: Codebook) -> Pixels:
    form, codewords = FORMS[header.settings], codebook.arrays["codewords"].tolist()
    mean_code, index_code = _codes(form, codebook)
    reader = BitReader(payload)
    means: dict[Position, int] = {}
    rebuilt = {}
    for position in blocks.positions(header, payload):
        has_residual = form == "plain" or reader.read(1)
        field = mean_code.read(reader)
        mean = means[position] = _from_prediction(field, means, position) if form == "improved" else field
        residual = codewords[index_code.read(reader)] if has_residual else NO_RESIDUAL
        rebuilt[position] = tuple(min(max(mean + value, 0), 255) for value in residual)
    reader.finish()
    return blocks.paint(header, rebuilt)


def _from_prediction(value: int, means: dict[Position, int], position: Position) -> int:
    """Turn a mean into its prediction error, or an error into its mean."""
    return (predict(from_average, means, position, 256) - value) % 256


def _codes(form: str, codebook: Codebook) -> tuple[FixedCode, FixedCode] | tuple[HuffmanCode, HuffmanCode]:
    if form == "improved":
        return HuffmanCode(codebook.arrays["mean_lengths"]), HuffmanCode(codebook.arrays["index_lengths"])
    return FixedCode(256), FixedCode(len(codebook.arrays["codewords"]))

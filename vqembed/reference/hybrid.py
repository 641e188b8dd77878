"""`hybrid`: each block is a codeword or its mean. Section 2 of Hu et al."""

from __future__ import annotations

from ..bitstream.codebook import Codebook
from ..bitstream.header import Header
from ..pixels import Pixels
from ..schemes.papers.grid import header_for
from ..schemes.papers.hybrid import FORMS
from . import blocks, prediction
from .bits import BitReader, BitWriter
from .blocks import Block, Codewords, FixedCode, Position, rounded_mean
from .huffman import HuffmanCode

# The block types of Eq. 3.
CODEWORD, MEAN = 0, 1

PREDICTORS = {
    "pm-ts1": prediction.from_left,
    "pm-ts2": prediction.from_upper,
    "pm-ts3": prediction.from_average,
}


class Model:
    """What the encoder and the decoder both keep. Each pair holds one item for each block type."""

    def __init__(self, form: str, codebook: Codebook) -> None:
        self.codewords = Codewords(codebook.arrays["codewords"].tolist())
        self.counts = (len(self.codewords.blocks), 256)
        self.codes: list[FixedCode | HuffmanCode] = [FixedCode(count) for count in self.counts]
        if form != "pm-0":
            names = ("hybrid_index_lengths", "hybrid_mean_lengths")
            self.codes = [HuffmanCode(codebook.arrays[name][FORMS.index(form) - 1]) for name in names]
        self._predictor = PREDICTORS.get(form)
        self._sums = [sum(codeword) for codeword in self.codewords.blocks]
        self._known: tuple[dict[Position, int], dict[Position, int]] = ({}, {})

    def predict(self, position: Position, block_type: int) -> int:
        if self._predictor is None:
            return 0
        return prediction.predict(self._predictor, self._known[block_type], position, self.counts[block_type])

    def rebuild(self, position: Position, block_type: int, value: int) -> Block:
        """Return the block, and record it as both an index and a mean: the two-way transformation."""
        if block_type == CODEWORD:
            index, block = value, self.codewords.blocks[value]
        else:
            gaps = [abs(total - 16 * value) for total in self._sums]
            index, block = gaps.index(min(gaps)), (value,) * 16
        self._known[CODEWORD][position], self._known[MEAN][position] = index, rounded_mean(block)
        return block


def encode(pixels: Pixels, codebook: Codebook, *, form: str) -> tuple[Header, bytes]:
    model, writer = Model(form, codebook), BitWriter()
    for position, block in blocks.cut(pixels).items():
        index, dist_vq = model.codewords.nearest(block)
        mean = rounded_mean(block)
        dist_mean = blocks.squared_distance(block, (mean,) * 16)
        block_type, value = (CODEWORD, index) if dist_vq <= dist_mean else (MEAN, mean)
        error = value - model.predict(position, block_type)
        writer.write(block_type, 1)
        model.codes[block_type].write(writer, error % model.counts[block_type])
        model.rebuild(position, block_type, value)
    return header_for("hybrid", pixels, codebook.id, FORMS.index(form)), writer.finish()


def decode(header: Header, payload: bytes, codebook: Codebook) -> Pixels:
    model, reader = Model(FORMS[header.settings], codebook), BitReader(payload)
    rebuilt = {}
    for position in blocks.positions(header, payload):
        block_type = reader.read(1)
        error = model.codes[block_type].read(reader)
        value = (model.predict(position, block_type) + error) % model.counts[block_type]
        rebuilt[position] = model.rebuild(position, block_type, value)
    reader.finish()
    return blocks.paint(header, rebuilt)

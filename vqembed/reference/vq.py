"""`vq`: each block is its nearest codeword. Section 2.1 of Chuang et al."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..bitstream.codebook import Codebook
from ..bitstream.header import Header
from ..bitstream.tables.rules import Arrays
from ..pixels import Pixels
from ..schemes.papers.grid import header_for
from ..schemes.papers.vq import Settings
from . import blocks, ctas, soc
from .bits import BitReader, BitWriter
from .blocks import Codewords, FixedCode, Position
from .huffman import HuffmanCode


class PlainCoder:
    """Codes each index without regard to its neighbours."""

    def __init__(self, code: FixedCode | HuffmanCode) -> None:
        self._code = code

    def write(self, writer: BitWriter, known: soc.Known, position: Position, index: int) -> None:
        self._code.write(writer, index)

    def read(self, reader: BitReader, known: soc.Known, position: Position) -> int:
        return self._code.read(reader)


IndexCoder = PlainCoder | soc.SocCoder | ctas.CtasCoder


def index_coder(settings: Settings, size: int, tables: Arrays) -> IndexCoder:
    name, counter_bits, radius = settings
    match name:
        case "fixed":
            return PlainCoder(FixedCode(size))
        case "huffman":
            return PlainCoder(HuffmanCode(tables["index_lengths"]))
        case "soc4":
            return soc.soc4(size)
        case "soc":
            return soc.soc(size, counter_bits, radius)
        case "ctas-isoc":
            return ctas.CtasCoder(size, counter_bits, ctas.isoc(radius), skips_repeats=True)
        case _:
            return ctas.CtasCoder(size, counter_bits, ctas.pipca(tables), skips_repeats=name == "pipca-m2")


def write_indices(writer: BitWriter, coder: IndexCoder, indices: Mapping[Position, int]) -> bytes:
    known: dict[Position, int] = {}
    for position, index in indices.items():
        coder.write(writer, known, position, index)
        known[position] = index
    return writer.finish()


def read_indices(reader: BitReader, coder: IndexCoder, positions: list[Position]) -> dict[Position, int]:
    known: dict[Position, int] = {}
    for position in positions:
        known[position] = coder.read(reader, known, position)
    reader.finish()
    return known


def encode(pixels: Pixels, codebook: Codebook, **options: Any) -> tuple[Header, bytes]:
    settings = Settings.from_options(**options)
    codewords = Codewords(codebook.arrays["codewords"].tolist())
    indices = {position: codewords.nearest(block)[0] for position, block in blocks.cut(pixels).items()}
    coder = index_coder(settings, len(codewords.blocks), codebook.arrays)
    return header_for("vq", pixels, codebook.id, settings.bits), write_indices(BitWriter(), coder, indices)


def decode(header: Header, payload: bytes, codebook: Codebook) -> Pixels:
    codewords = codebook.arrays["codewords"].tolist()
    coder = index_coder(Settings.from_header(header), len(codewords), codebook.arrays)
    positions = blocks.positions(header, payload)
    indices = read_indices(BitReader(payload), coder, positions)
    return blocks.paint(header, {position: codewords[index] for position, index in indices.items()})

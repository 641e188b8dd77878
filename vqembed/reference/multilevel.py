"""`multilevel`: a picture's own codebook travels in its file. Section II of Vimala et al."""

from __future__ import annotations

from typing import Any

from ..bitstream.header import Header
from ..pixels import Pixels
from ..schemes.papers import vq as vq_scheme
from ..schemes.papers.grid import header_for
from ..schemes.papers.multilevel import Settings, settle_seed
from . import blocks, clustering, vq
from .bits import BitReader, BitWriter
from .blocks import Block, Codewords

# Eq. 10, counting from 0: the pixels that interpolation drops, and the neighbours that bring each back.
DROPPED = {
    1: (0, 2, 5),
    3: (2, 7),
    4: (0, 5, 8),
    6: (2, 5, 7, 10),
    9: (5, 8, 10, 13),
    11: (7, 10, 15),
    12: (8, 13),
    14: (10, 13, 15),
}


def write_codeword(writer: BitWriter, codeword: Block, level: str) -> None:
    if level == "raw":
        for value in codeword:
            writer.write(value, 8)
        return
    low, high = min(codeword), max(codeword)
    writer.write(low, 8)
    writer.write(high, 8)
    for pixel in _stored_pixels(level):
        # Eq. 8, times four to stay in integers.
        writer.write(sum(4 * codeword[pixel] > 4 * low + (high - low) * r for r in (1, 2, 3)), 2)


def read_codeword(reader: BitReader, level: str) -> Block:
    if level == "raw":
        return tuple(reader.read(8) for _ in range(16))
    low, high = reader.read(8), reader.read(8)
    quantizer = (
        low,
        blocks.rounded_mean([low, low, high]),
        blocks.rounded_mean([low, high, high]),
        high,
    )  # Eq. 9.
    stored = {pixel: quantizer[reader.read(2)] for pixel in _stored_pixels(level)}
    return tuple(
        stored[pixel] if pixel in stored else blocks.rounded_mean([stored[other] for other in DROPPED[pixel]])
        for pixel in range(16)
    )


def encode(pixels: Pixels, codebook: None, **options: Any) -> tuple[Header, bytes]:
    settings = Settings(options["size"], options["level"], options["index_coder"])
    init, distance = options["init"], options["distance"]
    vectors = blocks.cut(pixels)
    seed = settle_seed(init, options["seed"])
    codewords = clustering.design(list(vectors.values()), settings.size, init, distance, seed)
    writer = BitWriter()
    for codeword in codewords:
        write_codeword(writer, codeword, settings.level)
    if not options["paper_order"]:
        codewords, distance = _read_codewords(BitReader(writer.finish()), settings), "l2"
    search = Codewords(codewords)
    indices = {position: search.nearest(block, distance)[0] for position, block in vectors.items()}
    return header_for("multilevel", pixels, 0, settings.bits), vq.write_indices(
        writer, _coder(settings), indices
    )


def decode(header: Header, payload: bytes, codebook: None) -> Pixels:
    settings, positions = Settings.from_header(header), blocks.positions(header, payload)
    reader = BitReader(payload)
    codewords = _read_codewords(reader, settings)
    indices = vq.read_indices(reader, _coder(settings), positions)
    return blocks.paint(header, {position: codewords[index] for position, index in indices.items()})


def _stored_pixels(level: str) -> list[int]:
    return [pixel for pixel in range(16) if level == "mmse" or pixel not in DROPPED]


def _read_codewords(reader: BitReader, settings: Settings) -> list[Block]:
    return [read_codeword(reader, settings.level) for _ in range(settings.size)]


def _coder(settings: Settings) -> vq.IndexCoder:
    return vq.index_coder(vq_scheme.Settings(settings.index_coder, 0, 0), settings.size, {})

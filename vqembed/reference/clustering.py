"""Initial codebooks and k-means: Linde, Buzo and Gray, and the two papers of Vimala."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import count

from ..clustering.lbg import MAX_ROUNDS, PRECISION, SPLITTING_PRECISION, SPLITTING_SAMPLE
from .blocks import Block, Codewords, rounded_mean

# Table I of the multilevel paper: the codebook's size, and its number of shade blocks.
SHADE_BLOCKS = ((64, 8), (128, 12), (256, 40), (512, 212), (1024, 424))


@dataclass
class Cell:
    """A codeword, the vectors that are nearest it, and their distances."""

    codeword: Block
    members: list[Block] = field(default_factory=list)
    distances: list[int] = field(default_factory=list)

    @property
    def distortion(self) -> int:
        return sum(self.distances)

    @property
    def farthest(self) -> Block:
        return self.members[self.distances.index(max(self.distances))]


def design(vectors: list[Block], size: int, init: str, distance: str, seed: int) -> list[Block]:
    if init == "split":
        start = split(vectors, size, distance)
    elif init == "random":
        start = random(vectors, size, seed)
    elif init == "uniform":
        start = uniform(vectors, size, seed)
    else:
        start = {"scg": at_even_steps, "cbef": cbef, "hdcbg": hdcbg, "cbec": cbec}[init](vectors, size)
    return [cell.codeword for cell in k_means(vectors, start, distance, PRECISION)]


def k_means(vectors: list[Block], codewords: list[Block], distance: str, precision: int) -> list[Cell]:
    cells = cluster(vectors, codewords, distance)
    for rounds in count(1):
        # An empty cell starts again at the farthest vector of one of the worst cells.
        spares = (cell.farthest for cell in worst_first(cells) if cell.distortion)
        codewords = []
        for cell in cells:
            if not cell.members:
                codewords.append(next(spares, vectors[0]))
            else:
                codewords.append(centroid(cell.members) if rounds <= MAX_ROUNDS else cell.codeword)
        before = sum(cell.distortion for cell in cells)
        cells = cluster(vectors, codewords, distance)
        after = sum(cell.distortion for cell in cells)
        if (before - after) * precision <= after and (after == 0 or all(cell.members for cell in cells)):
            break
    return cells


def cluster(vectors: list[Block], codewords: list[Block], distance: str) -> list[Cell]:
    ordered = Codewords(sorted(codewords, key=sum))
    cells = [Cell(codeword) for codeword in ordered.blocks]
    for vector in vectors:
        index, error = ordered.nearest(vector, distance)
        cells[index].members.append(vector)
        cells[index].distances.append(error)
    return cells


def centroid(vectors: Sequence[Block]) -> Block:
    return tuple(rounded_mean(component) for component in zip(*vectors, strict=True))


def worst_first(cells: list[Cell]) -> list[Cell]:
    return sorted(cells, key=lambda cell: -cell.distortion)


def split(vectors: list[Block], size: int, distance: str) -> list[Block]:
    sample = vectors[:: max(len(vectors) // (SPLITTING_SAMPLE * size), 1)]
    codewords = sample[:1]
    while len(codewords) < size:
        cells = k_means(sample, codewords, distance, SPLITTING_PRECISION)
        codewords = [cell.codeword for cell in cells]
        for cell in worst_first(cells)[: min((len(cells) + 1) // 2, size - len(cells))]:
            toward = cell.farthest if cell.members else sample[0]
            codewords.append(tuple(c + (t > c) - (t < c) for c, t in zip(cell.codeword, toward, strict=True)))
    return codewords


def digests(size: int, seed: int) -> list[str]:
    return [hashlib.sha256((seed << 32 | draw).to_bytes(8, "big")).hexdigest() for draw in range(size)]


def random(vectors: list[Block], size: int, seed: int) -> list[Block]:
    return [vectors[int(digest[:16], 16) % len(vectors)] for digest in digests(size, seed)]


def uniform(vectors: list[Block], size: int, seed: int) -> list[Block]:
    levels = range(min(map(min, vectors)), max(map(max, vectors)) + 1)
    return [
        tuple(levels[int(digest[place : place + 4], 16) % len(levels)] for place in range(0, 64, 4))
        for digest in digests(size, seed)
    ]


def at_even_steps(vectors: list[Block], size: int) -> list[Block]:
    """Simple codebook generation, section 2.1 of the MinMax paper."""
    return [vectors[step * len(vectors) // size] for step in range(size)]


def detail(vector: Block) -> int:
    """Eq. 8 of the MinMax paper, times 16 to stay in integers."""
    total = sum(vector)
    return sum(abs(16 * value - total) for value in vector)


def edges_and_shades(vectors: list[Block], threshold: int) -> tuple[list[Block], list[Block]]:
    return [v for v in vectors if detail(v) > threshold], [v for v in vectors if detail(v) <= threshold]


def cbef(vectors: list[Block], size: int) -> list[Block]:
    """Section 2.2 of the MinMax paper. The threshold admits edge blocks to three quarters of the codebook."""
    threshold = sorted(map(detail, vectors), reverse=True)[: size * 3 // 4 + 1][-1]
    edges, shades = edges_and_shades(vectors, threshold)
    return edges + at_even_steps(shades, size - len(edges))


def hdcbg(vectors: list[Block], size: int) -> list[Block]:
    """Section 3.1 of the MinMax paper."""
    return at_even_steps(sorted(vectors, key=lambda vector: min(vector) - max(vector))[:size], size)


def cbec(vectors: list[Block], size: int) -> list[Block]:
    """Sections II.A to II.C of the multilevel paper. The threshold is the median."""
    ranges = [[v for v in vectors if low <= min(v) and max(v) < low + 16] for low in range(0, 256, 16)]
    codewords = [centroid(members) for members in ranges if members]
    others = [vector for vector in vectors if min(vector) // 16 != max(vector) // 16] or vectors
    edges, shades = edges_and_shades(others, sorted(map(detail, others))[len(others) // 2])
    shade_count = next(
        shade * (size - 16) // (listed - 16) for listed, shade in SHADE_BLOCKS if listed >= size
    )
    codewords += at_even_steps(edges or others, size - len(codewords) - shade_count)
    return codewords + at_even_steps(shades, shade_count)

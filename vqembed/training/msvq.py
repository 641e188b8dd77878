"""Training for `msvq`: encode, refit the shapes and the codes to what the encoder chose, and repeat."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ..bitstream import builtin, huffman
from ..bitstream.codebook import Codebook
from ..bitstream.msvq_format import CODES, MAX_CODE_LENGTH, SHAPE_NORMS, SHAPE_RANGE, UNIT
from ..options import Option
from ..pixels import Pixels, channel_count, to_gray
from ..schemes.msvq import Job, rate, unit_rows
from .artwork import draw_screen
from .trainer import SEED, Progress, Trainer

Floats = NDArray[np.float64]

# With the flat shape these are multiples of 8, which suits the encoder. They take 5,040 bytes of flash.
_SHAPE_COUNTS = {8: 47, 4: 127}
_QUALITIES = (25, 88)
_CROP = 320  # Each round sees a new piece of every picture, at most this many pixels a side.
_LEAST_PIXELS = (
    500_000  # A round goes over small sets again, at other qualities, until it has seen this many.
)
_EFFORT = 4

# Columns of a row that Encoder.observe writes.
_DEPTH, _STEP, _SHAPES, _AMPLITUDES, _RESIDUAL = 0, 1, slice(2, 17), slice(17, 32), slice(32, 96)


def train(
    pictures: list[Pixels], progress: Progress, *, seed: int, rounds: int, artwork: int, from_scratch: bool
) -> Codebook:
    random = np.random.default_rng(seed)
    start = _untrained_codebook(random) if from_scratch else builtin.for_encoding("msvq", None)
    shapes = {
        size: start.arrays[f"shapes_{size}"].reshape(-1, size * size).astype(float) for size in SHAPE_NORMS
    }
    codebook = start
    counts = _prior_counts(start)

    for number in range(rounds):
        seen = _Observations(codebook)
        batch = pictures + [draw_screen(random) for _ in range(artwork)]
        while seen.pixels < _LEAST_PIXELS and seen.pictures < 50 * len(batch):
            for place, picture in enumerate(batch):
                seen.encode(
                    _random_piece(picture, random, turn=from_scratch and place < len(pictures)), random
                )
                if seen.pictures <= len(batch):
                    progress((number + (place + 1) / len(batch)) / rounds)

        # The last quarter lets the shapes settle and gathers counts for their final order.
        settling = number >= rounds * 3 // 4
        for size, fit in seen.fits.items():
            shapes[size] = fit.improve(shapes[size], boldness=0.6 if settling else 1.7)
            if not settling:
                shapes[size] = fit.renew_and_sort(shapes[size], random)
        counts = seen.symbol_counts + (counts * 2 // 3 if settling else _prior_counts(start))
        codebook = _make_codebook(shapes, counts)
    return codebook


@dataclass
class _ShapeFit:
    """The least-squares problem for the shapes of one size, given the amplitudes that the encoder chose."""

    size: int
    shapes: Floats  # As the encoder had them, the flat one first.
    uses: NDArray[np.int64] = field(init=False)
    amplitude_products: Floats = field(init=False)
    weighted_errors: Floats = field(init=False)
    hard_residuals: list[Floats] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.uses = np.zeros(len(self.shapes), np.int64)
        self.amplitude_products = np.zeros((len(self.shapes), len(self.shapes)))
        self.weighted_errors = np.zeros_like(self.shapes)

    def add(self, examples: NDArray[np.int16], random: np.random.Generator) -> None:
        amplitudes = np.zeros((len(examples), len(self.shapes)))
        np.add.at(
            amplitudes, (np.arange(len(examples))[:, None], examples[:, _SHAPES]), examples[:, _AMPLITUDES]
        )
        residuals = examples[:, _RESIDUAL][:, : self.size * self.size].astype(float)
        # Measuring in steps makes coarse and fine encodings count alike.
        steps = examples[:, [_STEP]]
        self.weighted_errors += (amplitudes / steps).T @ ((residuals - amplitudes @ self.shapes) / steps)
        self.amplitude_products += (amplitudes / steps).T @ (amplitudes / steps)
        self.uses += np.count_nonzero(amplitudes, axis=0)
        hard = residuals[np.count_nonzero(amplitudes[:, 1:], axis=1) >= 3]
        self.hard_residuals.extend(random.permutation(hard)[: 1 + len(hard) // 50])

    def improve(self, shapes: Floats, boldness: float) -> Floats:
        """Move the shapes towards the solution. Going past it speeds up the early rounds."""
        products = self.amplitude_products[1:, 1:]
        damping = 0.01 * np.eye(len(products))  # Keeps a shape that is rarely used where it is.
        return _normalised(shapes + boldness * np.linalg.solve(products + damping, self.weighted_errors[1:]))

    def renew_and_sort(self, shapes: Floats, random: np.random.Generator) -> Floats:
        """Put real residuals in place of shapes that are hardly used, and the popular shapes first."""
        uses = self.uses[1:]
        order = np.argsort(-uses, kind="stable")
        renewed = shapes.copy()
        for shape in order[-(len(order) // 16) :]:
            if self.hard_residuals and uses[shape] < 0.45 * np.median(uses):
                residual = self.hard_residuals[random.integers(len(self.hard_residuals))]
                if np.ptp(residual):
                    renewed[shape] = residual - residual.mean()
        return _normalised(renewed[order])


class _Observations:
    """What the encoder did with one round's pictures."""

    def __init__(self, codebook: Codebook) -> None:
        self.codebook = codebook
        self.pictures = self.pixels = 0
        self.symbol_counts = np.zeros_like(_prior_counts(codebook))
        self.fits = {}
        for size in SHAPE_NORMS:
            trained = codebook.arrays[f"shapes_{size}"].reshape(-1, size * size)
            self.fits[size] = _ShapeFit(size, np.vstack([np.full(size * size, 16.0), trained]))

    def encode(self, pixels: Pixels, random: np.random.Generator) -> None:
        job = Job.of(pixels, self.codebook, _EFFORT)
        encoder = job.new_encoder(rate.coarseness_for_quality(int(random.integers(*_QUALITIES))))
        examples = np.empty((pixels.size // 16 + 64, _RESIDUAL.stop), np.int16)
        encoder.observe(self.symbol_counts, examples)
        for unit_row in unit_rows(job.pixels):
            encoder.encode_row(unit_row)
        examples = examples[: encoder.example_count]
        for size, fit in self.fits.items():
            fit.add(examples[UNIT >> examples[:, _DEPTH] == size], random)
        self.pictures += 1
        self.pixels += job.header.width * job.header.height


def _random_piece(picture: Pixels, random: np.random.Generator, turn: bool) -> Pixels:
    """Crop a picture. With `turn`, also mirror, transpose and gray it at times, as other pictures may be."""
    top, left = (int(random.integers(max(1, side - _CROP + 1))) for side in picture.shape[:2])
    piece = picture[top : top + _CROP, left : left + _CROP]
    if turn:
        piece = piece[:: random.choice([1, -1]), :: random.choice([1, -1])]
        if random.random() < 0.5:
            piece = piece.swapaxes(0, 1)
        if channel_count(piece) >= 3 and random.random() < 0.5:
            piece = to_gray(np.ascontiguousarray(piece))
    return np.ascontiguousarray(piece)


def _normalised(shapes: Floats) -> Floats:
    norm = SHAPE_NORMS[round(shapes.shape[1] ** 0.5)]
    limited = np.clip(norm * shapes / np.linalg.norm(shapes, axis=1, keepdims=True), *SHAPE_RANGE)
    return np.asarray(norm * limited / np.linalg.norm(limited, axis=1, keepdims=True))


def _untrained_codebook(random: np.random.Generator) -> Codebook:
    """Return the smoothest cosine patterns and then random mixtures of them, with nearly even codes."""
    shapes = {}
    for size, count in _SHAPE_COUNTS.items():
        waves = np.cos(np.pi * np.outer(np.arange(size), np.arange(size) + 0.5) / size)
        frequencies = sorted(np.ndindex(size, size), key=sum)[1:]
        patterns = np.array([np.outer(waves[down], waves[across]).ravel() for down, across in frequencies])
        smoothness = np.array([sum(frequency) ** -1.3 for frequency in frequencies])
        mixtures = (random.normal(size=(count - 15, len(patterns))) * smoothness) @ patterns
        shapes[size] = _normalised(np.vstack([patterns[:15], mixtures]))
    contexts, symbols = zip(*CODES.values(), strict=True)
    return _make_codebook(shapes, np.ones((sum(contexts), max(symbols)), np.int64))


def _prior_counts(codebook: Codebook) -> NDArray[np.int64]:
    """Return small counts that would give the codebook's own codes, for symbols that a set lacks."""
    widest = max(symbols for _, symbols in CODES.values())
    rows = [lengths for name in CODES for lengths in codebook.arrays[name]]
    return np.array([np.pad(1 + (256 >> row.astype(np.int64)), (0, widest - len(row))) for row in rows])


def _make_codebook(shapes: dict[int, Floats], counts: NDArray[np.int64]) -> Codebook:
    arrays: dict[str, NDArray[np.int8] | NDArray[np.uint8]] = {
        f"shapes_{size}": np.clip(np.rint(values), *SHAPE_RANGE).astype(np.int8).reshape(-1, size, size)
        for size, values in shapes.items()
    }
    rows = iter(counts)
    for name, (contexts, symbols) in CODES.items():
        lengths = [huffman.code_lengths(next(rows)[:symbols], MAX_CODE_LENGTH) for _ in range(contexts)]
        arrays[name] = np.array(lengths, np.uint8)
    return Codebook("msvq", arrays)


TRAINER = Trainer(
    options=(
        SEED,
        Option("rounds", int, "Rounds of encoding and refitting.", default=24, limits=(1, 1000)),
        Option(
            "artwork", int, "Made-up screens of text and icons to add to each round.", 0, limits=(0, 1000)
        ),
        Option("from_scratch", bool, "Start from cosine patterns instead of the built-in tables.", False),
    ),
    train=train,
)

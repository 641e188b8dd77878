"""Training for `exact`: LBG on histograms, where a codeword is a Huffman code and the distortion is bits."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..bitstream import builtin, huffman
from ..bitstream import exact_format as layout
from ..bitstream.codebook import Codebook
from ..options import Option
from ..pixels import Pixels
from ..schemes.exact.forms import best_draft
from .trainer import SEED, Progress, Trainer

Floats = NDArray[np.float64]

_EFFORT = 5
_RARE = 1 / 3000  # A rarer symbol gets no word, which saves a byte of flash.
_MISSING_WORD_BITS = 16
_HEADER_BITS = 8 * 24
_CANDIDATES = 60  # For each new code.
_REFITS = 8
_LITERALS = slice(0, 10)  # No parse can do without these symbols.
_VALUE_CONTEXT = 9


def train(
    pictures: list[Pixels], progress: Progress, *, seed: int, rounds: int, from_scratch: bool
) -> Codebook:
    random = np.random.default_rng(seed)
    codebook = _untrained_codebook() if from_scratch else builtin.for_encoding("exact", None)
    for number in range(rounds):
        drafts = []
        for place, picture in enumerate(pictures):
            draft = best_draft(picture, codebook, _EFFORT)
            # Each picture counts alike, whatever its size.
            drafts.append((draft.encoder.counts() / (draft.bits + _HEADER_BITS), draft.encoder.default_set))
            progress((number + (place + 1) / len(pictures)) / rounds)
        counts, sets = (np.array(column) for column in zip(*drafts, strict=True))
        codes = codebook.arrays["codes"]
        if from_scratch and number < (rounds + 1) // 2:
            codes = codes[:1]
        codes = _fit_codes(_histograms(counts), codes, random)
        codebook = Codebook("exact", {"codes": codes, "defaults": _defaults(counts, sets, codes, codebook)})
    return codebook


def _untrained_codebook() -> Codebook:
    codes = np.tile(_general_code(np.zeros(layout.SYMBOLS)), (layout.CODES, 1))
    defaults = np.zeros((len(layout.DEFAULT_SETS), layout.CONTEXTS), np.uint8)
    defaults[:, _VALUE_CONTEXT] = layout.NO_CODE
    return Codebook("exact", {"codes": codes, "defaults": defaults})


def _histograms(counts: Floats) -> Floats:
    """Return the histograms that need a code of the pool. Values take an own code or none."""
    needs_code = counts[..., 1:].sum(axis=2) > 0
    needs_code[:, _VALUE_CONTEXT] = False
    histograms: Floats = counts[needs_code]
    return histograms


def _bits(histograms: Floats, codes: NDArray[np.uint8]) -> Floats:
    """Return what each histogram takes in each code."""
    bits: Floats = histograms @ np.where(codes, codes, _MISSING_WORD_BITS).T
    return bits


def _code(weights: Floats, wanted: NDArray[np.bool_]) -> huffman.Lengths:
    counts = 1 + (2**20 * weights / max(weights.sum(), 1e-12)).astype(np.int64)
    lengths = np.zeros(layout.SYMBOLS, np.uint8)
    lengths[wanted] = huffman.code_lengths(counts[wanted], layout.MAX_CODE_LENGTH)
    return lengths


def _general_code(weights: Floats) -> huffman.Lengths:
    return _code(weights, np.arange(layout.SYMBOLS) < layout.GENERAL_SYMBOLS)


def _sparse_code(weights: Floats) -> huffman.Lengths:
    wanted = weights > _RARE * weights.sum()
    wanted[_LITERALS] = True
    return _code(weights, wanted)


def _fit_codes(
    histograms: Floats, start: NDArray[np.uint8], random: np.random.Generator
) -> NDArray[np.uint8]:
    """Refit the codes, and add the one that helps most until the pool is full."""
    codes = start.copy()
    while True:
        for _ in range(_REFITS):
            nearest = _bits(histograms, codes).argmin(axis=1)
            for number in np.unique(nearest):
                weights = histograms[nearest == number].sum(axis=0)
                codes[number] = _sparse_code(weights) if number else _general_code(weights)
        if len(codes) == layout.CODES:
            return codes
        if not len(histograms):
            return np.resize(codes, (layout.CODES, layout.SYMBOLS))
        least = _bits(histograms, codes).min(axis=1)
        picks = random.choice(len(histograms), _CANDIDATES, p=least / least.sum())
        candidates = np.array([_sparse_code(histograms[pick]) for pick in picks])
        gains = np.maximum(least[:, np.newaxis] - _bits(histograms, candidates), 0).sum(axis=0)
        codes = np.vstack([codes, candidates[gains.argmax()]])


def _defaults(
    counts: Floats, sets: NDArray[np.intp], codes: NDArray[np.uint8], before: Codebook
) -> NDArray[np.uint8]:
    """The first parse takes its prices from these, so each is the best code for all pictures of its set."""
    defaults = np.array(before.arrays["defaults"])
    for number in np.unique(sets):
        totals = counts[sets == number].sum(axis=0)
        is_known = totals.any(axis=1) & (np.arange(layout.CONTEXTS) != _VALUE_CONTEXT)
        defaults[number, is_known] = _bits(totals, codes).argmin(axis=1)[is_known]
    return defaults


TRAINER = Trainer(
    options=(
        SEED,
        Option("rounds", int, "Rounds of encoding and refitting.", default=6, limits=(1, 1000)),
        Option("from_scratch", bool, "Start from nothing instead of the built-in tables.", False),
    ),
    train=train,
)

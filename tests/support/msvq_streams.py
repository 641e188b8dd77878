"""Valid msvq files that no encoder would write: random blocks, pushed to the limits of the format."""

import functools
import random

import numpy as np

from vqembed import Codebook
from vqembed.bitstream import builtin, huffman
from vqembed.bitstream.header import Alpha, Color, Header
from vqembed.bitstream.msvq_format import CODES, MAX_CODE_LENGTH
from vqembed.reference.msvq import LOAD_LIMIT, Flat, Predicted, Raw, Split, amplitude_of
from vqembed.reference.msvq_writer import write_file

LAYOUTS = [(color, alpha) for color in Color for alpha in Alpha]


def built_in():
    return builtin.for_encoding("msvq", None)


@functools.cache
def harsh_codebook():
    """Shapes of the extreme values, which drive sums as far as they can go, and lopsided codes."""
    chance = np.random.default_rng(0)
    arrays = {}
    for size, count in ((8, 5), (4, 127)):
        shapes = chance.choice(np.array([-64, 63, 0, 17], np.int8), (count, size, size))
        shapes[0], shapes[1] = -64, 63
        arrays[f"shapes_{size}"] = shapes
    for name, (contexts, symbols) in CODES.items():
        counts = 2 ** chance.integers(0, 16, (contexts, symbols))
        arrays[name] = np.array([huffman.code_lengths(row, MAX_CODE_LENGTH) for row in counts])
    return Codebook("msvq", arrays)


def random_file(seed, codebook, layout=None, size=None):
    chance = random.Random(seed)
    color, alpha = layout or chance.choice(LAYOUTS)
    width, height = size or (chance.randint(1, 50), chance.randint(1, 40))
    header = Header("msvq", width, height, codebook.id, chance.choice([0, 0, 1, 2]), color, alpha)
    step = chance.choice([1, 20, 36, 300, 900, 5000])
    steps = dict.fromkeys(("alpha", "luma", "co", "cg"), step)
    return write_file(header, codebook, steps, lambda size: _random_block(chance, codebook, step, size))


def _random_block(chance, codebook, step, size):
    kind = chance.random()
    if size > 4 and kind < 0.55:
        return Split()
    if kind > 0.88:
        return Flat(chance.choice([0, 0, 255, chance.randrange(256)]))
    if size == 4 and kind < 0.05:
        return Raw(tuple(chance.randbytes(16)))

    def load(gain, is_offset):
        return (1 if is_offset else 4) * abs(amplitude_of(gain, step, size, is_offset=is_offset))

    room = LOAD_LIMIT
    offset = 0
    if chance.random() < 0.5:
        offset = _random_gain(chance, 11, lambda gain: load(gain, True) <= room)
        room -= load(offset, True)
    available = len(codebook.arrays[f"shapes_{size}"]) if size < 16 else 0
    count = min(available, chance.choice([0, 0, 1, 1, 2, 3, 6, 7, 14]))
    stages = []
    for shape in sorted(chance.sample(range(1, available + 1), count)):
        gain = _random_gain(chance, 7, lambda gain, room=room: load(gain, False) <= room)
        if gain:
            room -= load(gain, False)
            stages.append((shape, gain))
    return Predicted(chance.randrange(4), offset, tuple(stages))


def _random_gain(chance, most_bits, fits):
    """Return a gain that fits, often the largest, or 0 if there is none."""
    gain = chance.randint(1, 1 << chance.choice([0, 0, 1, 2, chance.randint(0, most_bits), most_bits]))
    while gain and not fits(gain):
        gain -= 1 + gain // 64
    return gain * chance.choice([1, -1])

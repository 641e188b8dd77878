"""Random `exact` files that use the whole format, far beyond what the encoder writes.

The reference model decodes a stream that is made up as it reads. What it refuses is taken back.
"""

import itertools
import random

from vqembed import VqeError
from vqembed.bitstream import builtin, container
from vqembed.bitstream.exact_format import CONTEXTS, MOST_SPARE_BYTES, NO_CODE, TOKEN_CONTEXTS, Settings
from vqembed.bitstream.header import Alpha, Color, Header
from vqembed.bitstream.segments import join_counted, segment_rows
from vqembed.reference import exact
from vqembed.reference.bits import BitWriter
from vqembed.reference.huffman import HuffmanCode

FORMS = ("direct", "indexed", "packed4", "packed2", "packed1")
LAYOUTS = list(itertools.product(FORMS, (Color.GRAY, Color.CHROMA_444), Alpha))


class Inventor:
    """Stands in for a BitReader. It gives the fields that are planned, and otherwise random ones."""

    def __init__(self, chance):
        self.chance, self.fields, self.planned = chance, [], []

    def read(self, count):
        value = self.planned.pop(0) if self.planned else self.chance.getrandbits(count) if count else 0
        self.write(value, count)
        return value

    def write(self, value, count):
        self.fields.append((value, count))

    def until_valid(self, step):
        for _ in range(10_000):
            kept = len(self.fields)
            try:
                return step()
            except VqeError:
                del self.fields[kept:]
        raise AssertionError("no valid stream was found")

    def take_bytes(self):
        writer = BitWriter()
        for field in self.fields:
            writer.write(*field)
        self.fields = []
        return writer.finish()


class InventedStream(exact.Stream):
    def symbol(self, context):
        """Rare symbols come as often as common ones, but for long runs, which would end the picture."""
        code, chance = self.codes[context], self.reader.chance
        if code is None:
            return self.reader.until_valid(lambda: self._checked(context, exact.Stream.symbol(self, context)))
        symbols = [symbol for symbol in code.symbols if context != exact.VALUE or symbol < self.value_count]
        is_token = context < TOKEN_CONTEXTS
        weights = [0.02 if is_token and symbol > 47 and 5 < symbol % 16 < 15 else 1 for symbol in symbols]
        (symbol,) = chance.choices(symbols, weights)
        code.write(self.reader, symbol)
        return symbol

    def _checked(self, context, symbol):
        return self.checked_index(symbol) if context == exact.VALUE else symbol

    def read_palette_entry(self, before):
        return self.reader.until_valid(lambda: exact.Stream.read_palette_entry(self, before))

    def new_segment(self, width, kept_rows):
        return InventedSegment(self, width, kept_rows)


class InventedSegment(exact.Segment):
    def _read_token(self, x):
        after_copy = self._after_copy

        def attempt():
            self._after_copy = after_copy
            return exact.Segment._read_token(self, x)

        return self._stream.reader.until_valid(attempt)


def own_code_fields(chance):
    """Return the fields of a random complete code that has the symbol 0, which is valid everywhere."""
    lengths = [1, 1]
    for _ in range(chance.choice([0, 3, 40, 200])):
        if lengths[place := chance.randrange(len(lengths))] < 12:
            lengths[place] += 1
            lengths.append(lengths[place])
    by_symbol = dict(zip([0, *chance.sample(range(1, 256), len(lengths) - 1)], lengths, strict=True))
    fields, before = [], 0
    for high in range(0, 256, 16):
        listed = max((low + 1 for low in range(16) if high + low in by_symbol), default=0)
        fields += [1, listed - 1] if listed else [0]
        for length in (by_symbol.get(high + low, 0) for low in range(listed)):
            is_step = abs(length - before) == 1
            fields += [0] if length == before else [1, 0, int(length < before)] if is_step else [1, 1, length]
            before = length
    return fields


def preamble_fields(chance, form):
    fields = [chance.randrange(8)]
    if form != "direct":
        fields.append(FORMS.index(form) - 1)
    if form == "indexed":
        fields.append(chance.choice([0, 1, 3, 4, 16, 200, 255]))
    for context in range(CONTEXTS):
        choices = [[0], [1, 0, 0], [1, 0, chance.randrange(NO_CODE)]]
        choices.append([1, 1, 0, chance.randrange(min(context, TOKEN_CONTEXTS))] if context else [0])
        choices.append([1, 1, 1, *own_code_fields(chance)] if context % 2 else [1, 0, 0])
        fields += chance.choice(choices if context < TOKEN_CONTEXTS else [*choices, [1, 0, NO_CODE]])
    return fields


def random_file(seed, layout=None, size=None):
    chance = random.Random(seed)
    form, color, alpha = layout or chance.choice(LAYOUTS)
    width, height = size or (chance.choice([1, 2, 3, 7, 16, 33, 70]), chance.choice([1, 5, 17, 35]))
    settings = Settings(chance.choice([0, 0, 1, 2]), form == "direct", MOST_SPARE_BYTES)
    codebook = builtin.for_encoding("exact", None)
    header = Header("exact", width, height, codebook.id, settings.pack(), color, alpha)
    bits = Inventor(chance)
    bits.planned = preamble_fields(chance, form)
    stream = InventedStream(header, settings.is_direct, bits)
    stream.read_preamble(codebook)
    parts = []
    for rows in segment_rows(height, settings.restart_rows):
        if settings.restart_rows:
            parts.append(bits.take_bytes())
        stream.read_segment(width, rows.stop - rows.start, settings.memory(width))
    parts.append(bits.take_bytes())
    return container.pack(header, join_counted(parts) if settings.restart_rows else parts[0])


def three_shades(tokens):
    """Return a file of one pixel with a palette of three grays. A token is (kind, size), or a plain index."""
    codebook = builtin.for_encoding("exact", None)
    writer, general = BitWriter(), HuffmanCode(codebook.arrays["codes"][0])
    for field in [(0, 5), (2, 8), (0, CONTEXTS - 1), (0b100000, 6)]:  # The palette takes the general code.
        writer.write(*field)
    for shade in (0, 100, 255):
        general.write(writer, 16 * exact.Kind.VALUES)
        writer.write(shade, 8)
    for token in tokens:
        if isinstance(token, int):
            writer.write(token, 2)
        else:
            general.write(writer, 16 * token[0] + token[1])
    return container.pack(Header("exact", 1, 1, codebook.id, Settings(0, False, 12).pack()), writer.finish())


def damaged(file, chance):
    """Return the file with a bit flipped, most often in the preamble, or with other length or memory."""
    header, payload = container.unpack(file)
    at = chance.randrange(min(len(payload), chance.choice([12, 100, 100_000])))
    flipped = payload[:at] + bytes([payload[at] ^ 1 << chance.randrange(8)]) + payload[at + 1 :]
    if chance.random() < 0.15:
        settings = header.settings & 0x7FF | chance.randrange(32) << 11
        return container.pack(Header(**{**vars(header), "settings": settings}), payload)
    return container.pack(header, chance.choice([flipped] * 10 + [payload[:-1], payload + b"\0"]))

"""A glyph's columns of bytes as tokens, and back. See docs/format/font.md.

A token's symbol is a byte, or FIRST_RUN plus a run's length less one. Prices are in 64ths of a bit.
"""

import numpy as np

from libc.stdint cimport INT64_MAX, int16_t, int32_t, int64_t, uint8_t, uint16_t

from .bits cimport (
    BitReader, BitWriter, finish_writing, peek_ahead, read_bits, start_reading, start_writing, write_bits
)


cdef enum:
    AT_LEFT_CLASSES = 256
    AT_CONTEXTS = 512
    LEFT_CLASS_STEP = 16
    AFTER_RUN = 1
    IN_LAST_COLUMN = 2
    BLOCK_BYTES = 64
    SLOT_BITS = 5
    SLOTS = 32
    IS_RUN = 0x80
    LENGTH_MASK = 15

    FIRST_RUN = 256
    LONGEST_RUN = 256
    BIT = 64
    SHORT_RUNS = 3  # The search tries this many lengths below the longest.


def decode_rows(const uint8_t[::1] tables, bytes stream, int pitch, int height):
    """`tables` must have been checked."""
    rows = np.zeros((height, pitch), np.uint8)
    cdef uint8_t[:, ::1] out = rows
    cdef BitReader reader = start_reading(stream, len(stream))
    cdef int x, y, state, above, left, context, code, slot, value, count
    with nogil:
        for x in range(pitch):
            y = above = 0
            state = IN_LAST_COLUMN if x == pitch - 1 else 0
            while y < height:
                left = out[y, x - 1] if x else 0
                context = tables[above] + LEFT_CLASS_STEP * tables[AT_LEFT_CLASSES + left] + state
                code = BLOCK_BYTES * tables[AT_CONTEXTS + context]
                slot = code + <int>(peek_ahead(&reader) >> (64 - SLOT_BITS))
                value = (tables[slot + SLOTS] + read_bits(&reader, tables[slot] & LENGTH_MASK)) & 255
                if tables[slot] & IS_RUN:
                    count, state = min(value + 1, height - y), state | AFTER_RUN
                else:
                    above = value if tables[slot] > LENGTH_MASK else tables[code + value]
                    count, state = 1, state & ~AFTER_RUN
                for _ in range(count):
                    out[y, x] = above
                    y += 1
    return rows


def choose_tokens(
    const uint8_t[::1] columns,
    const int64_t[::1] pitches,
    const int64_t[::1] heights,
    const uint8_t[:, :, ::1] code_of,
    const int32_t[:, ::1] prices,
):
    """Find each glyph's cheapest tokens. `code_of` is by the byte to the left, that above, and the state.

    Return those three and the symbol for each token, and where each glyph's tokens end.
    """
    tokens, ends = np.empty((len(columns), 4), np.int16), np.empty(len(pitches), np.int64)
    cdef int16_t[:, ::1] out = tokens
    cdef int64_t[::1] out_ends = ends
    # These two are by the row, and by whether a run ends there.
    cdef int64_t[:, ::1] to_end = np.empty((np.max(heights) + 1, 2), np.int64)
    cdef int16_t[:, ::1] best = np.empty((np.max(heights) + 1, 2), np.int16)
    # A run that is cut off by the end may claim any greater length: the cheapest such, for each length.
    cdef int16_t[:, ::1] cut_off = np.empty((len(prices), LONGEST_RUN), np.int16)
    cdef Py_ssize_t number, top = 0, count = 0
    cdef int height, x, y, same, run, above, left, place, after_run, code, symbol
    cdef int64_t price

    with nogil:
        for code in range(len(prices)):
            symbol = FIRST_RUN + LONGEST_RUN - 1
            for run in range(LONGEST_RUN - 1, -1, -1):
                if prices[code, FIRST_RUN + run] <= prices[code, symbol]:
                    symbol = FIRST_RUN + run
                cut_off[code, run] = symbol

        for number in range(len(pitches)):
            height = heights[number]
            for x in range(pitches[number]):
                place = IN_LAST_COLUMN if x == pitches[number] - 1 else 0
                to_end[height, 0] = to_end[height, 1] = same = 0
                for y in range(height - 1, -1, -1):
                    above, left = columns[top + y - 1] if y else 0, columns[top + y - height] if x else 0
                    same = min(same + 1, LONGEST_RUN) if columns[top + y] == above else 0
                    for after_run in range(2):
                        code = code_of[left, above, place + after_run]
                        best[y, after_run] = columns[top + y]
                        to_end[y, after_run] = prices[code, columns[top + y]] + to_end[y + 1, 0]
                        run = same
                        while run > 0:
                            symbol = cut_off[code, run - 1] if y + run == height else FIRST_RUN + run - 1
                            price = prices[code, symbol] + to_end[y + run, 1]
                            if price < to_end[y, after_run]:
                                best[y, after_run], to_end[y, after_run] = symbol, price
                            run = run - 1 if same - run < SHORT_RUNS else run // 2

                y = after_run = 0
                while y < height:
                    symbol = best[y, after_run]
                    out[count, 0] = columns[top + y - height] if x else 0
                    out[count, 1] = columns[top + y - 1] if y else 0
                    out[count, 2] = place + after_run
                    out[count, 3] = symbol
                    count += 1
                    after_run = symbol >= FIRST_RUN
                    y += symbol - FIRST_RUN + 1 if after_run else 1
                top += height
            out_ends[number] = count
    return tokens[:count], ends


def write_streams(const uint16_t[::1] words, const uint8_t[::1] lengths, const int64_t[::1] ends):
    """Return each glyph's stream from its tokens' words. A decoder supplies the zeros at the end."""
    cdef BitWriter writer
    cdef Py_ssize_t token = 0, number
    streams = []
    for number in range(len(ends)):
        writer = start_writing()
        while token < ends[number]:
            write_bits(&writer, words[token], lengths[token])
            token += 1
        streams.append(finish_writing(&writer).rstrip(b"\0"))
    return streams


def price_choices(
    const int64_t[::1] items,
    const int64_t[::1] others,
    const int64_t[::1] symbols,
    const int64_t[::1] counts,
    const uint8_t[:, ::1] code_of,
    const int32_t[:, ::1] prices_by_symbol,
    Py_ssize_t item_count,
):
    """Return what the tokens of each item would cost under each choice, whose code is `code_of[other]`."""
    totals = np.zeros((item_count, code_of.shape[1]), np.int64)
    cdef int64_t[:, ::1] out = totals
    cdef Py_ssize_t i, choice
    cdef const int32_t* prices
    cdef const uint8_t* codes
    cdef int64_t* total
    with nogil:
        for i in range(len(items)):
            prices, codes, total = &prices_by_symbol[symbols[i], 0], &code_of[others[i], 0], &out[items[i], 0]
            for choice in range(code_of.shape[1]):
                total[choice] += counts[i] * prices[codes[choice]]
    return totals


def fill_slots(const int64_t[::1] counts, const int64_t[::1] skip_prices, int64_t member_price):
    """Share a code's slots among 256 symbols, in buckets of neighbours, for the fewest bits.

    A bucket is one symbol in 2^n slots, or 2^n symbols in one slot. Each symbol costs `member_price`.
    Return two tables, by the symbols that are dealt with and the slots that they take: the least price,
    and the length of the last bucket's words, which is 0 where the last symbol is skipped.
    """
    price_table = np.full((257, SLOTS + 1), INT64_MAX, np.int64)
    length_table = np.zeros((257, SLOTS + 1), np.uint8)
    price_table[0] = 0
    cdef int64_t[:, ::1] least = price_table
    cdef uint8_t[:, ::1] last = length_table
    cdef int64_t[::1] below = np.concatenate([[0], np.cumsum(counts)])
    cdef int64_t price
    cdef int done, used, length, members, slots
    with nogil:
        for done in range(1, 257):
            for used in range(SLOTS + 1):
                least[done, used] = least[done - 1, used] + skip_prices[done - 1]
            for length in range(1, SLOT_BITS + 9):
                members, slots = 1 << max(length - SLOT_BITS, 0), 1 << max(SLOT_BITS - length, 0)
                if members > done:
                    break
                price = (below[done] - below[done - members]) * length * BIT
                price += members * member_price
                for used in range(slots, SLOTS + 1):
                    if least[done - members, used - slots] + price < least[done, used]:
                        least[done, used] = least[done - members, used - slots] + price
                        last[done, used] = length
    return price_table, length_table

"""The encoder of `exact`: parse, choose codes for what the parse used, parse again at their prices, write."""

import numpy as np

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport INT64_MAX, int64_t, uint8_t, uint32_t
from libc.string cimport memset

from .bits cimport BitWriter, finish_writing, write_bits
from .exact cimport (
    CODES, CONTEXTS, FAR, LITERAL, MAX_LENGTH, MIRROR, NO_CODE, PALETTE, RECENT_BITS, SYMBOLS, TOKEN_CONTEXTS,
    VALUE, VALUES, Form, Neighbours, Tables, assign_words, bit_length, blank_color, default_set, form_of,
    neighbours_of, token_context, value_count,
)
from .exact_codes cimport (
    BUILDING_PRICE, POOL_CHOICE_BITS, OwnCode, choose_own_codes, code_bytes, describe_code,
)
from .exact_fields cimport (
    BIT, INSTRUCTIONS_A_BIT, Fields, Prices, Sink, Token, add_field, append_plain_color, cheaper_run,
    describe_color, describe_value, keep_cheaper, put_fields,
)
from .exact_search cimport (
    STRETCH, Plane, Search, Step, cheapest_single, find_path, forget_recent, row_at, start_segment,
)


cdef enum:
    NO_WORD = 255  # In place of a length.
    # What a symbol without a word costs in the search. An own code will get one, and the pool's will not.
    NEW_WORD_BITS = 14
    MISSING_WORD_BITS = 24


# What the kernel for the Cortex-M0 takes, in instructions.
cdef enum:
    QUICK_BITS = 5  # A longer word is not looked up, but counted through bit by bit.
    LONG_WORD_WORK = 6
    LONG_WORD_BIT_WORK = 8
    EXTRA_BITS_WORK = 9  # For a number whose size is at least 3.
    PLAIN_VALUE_WORK = 11
    CODED_VALUE_WORK = 21
    FIELD_WORK = 50  # For a symbol that follows a token's own.

# By a token's kind: LITERAL, ALPHA, RECENT, VALUES, LEFT, UP, UP_LEFT, UP_RIGHT, FAR, AGAIN and MIRROR.
cdef int[MIRROR + 1] TOKEN_WORK = [38, 39, 37, 50, 54, 35, 55, 55, 48, 69, 49]


cdef inline int long_word_work(int bits) noexcept:
    if bits <= QUICK_BITS:
        return 0
    return LONG_WORD_WORK + LONG_WORD_BIT_WORK * (min(bits, <int>MAX_LENGTH) - QUICK_BITS)


cdef int symbol_price(int context, int symbol, int bits, bint has_code) noexcept:
    """Return what a word of so many bits costs, with a decoder's work on its symbol."""
    cdef int work = FIELD_WORK
    if context < TOKEN_CONTEXTS:
        work = TOKEN_WORK[min(symbol >> 4, <int>MIRROR)] + EXTRA_BITS_WORK * (symbol & 15 >= 3)
    elif context == VALUE:
        work = CODED_VALUE_WORK if has_code else PLAIN_VALUE_WORK
    if has_code:
        work += long_word_work(bits)
    return min(BIT * bits + (BIT * work + INSTRUCTIONS_A_BIT // 2) // INSTRUCTIONS_A_BIT, 255)


cdef class Encoder:
    """Codes one preamble, and any number of segments that share it."""

    cdef Tables tables
    cdef Form form
    cdef int levels_number
    cdef const uint32_t[::1] palette
    cdef Prices prices  # Those of the latest parse. Writing needs them to make the same choices.
    cdef Sink sink
    cdef int choices[CONTEXTS]  # A number in the pool, or NO_CODE + 1 + the number of an own code.
    cdef int priced[CONTEXTS]  # The choices that `prices` stand for.
    cdef OwnCode own_codes[CONTEXTS]
    cdef BitWriter writer
    cdef int farthest_up
    cdef readonly int own_bytes

    def __init__(
        self, Tables tables, const uint32_t[::1] palette, int index_bits, all_levels, int levels_number,
        bint has_color, bint has_alpha,
    ):
        """An empty palette stands for the direct form."""
        self.tables, self.palette, self.levels_number = tables, palette, levels_number
        self.form = form_of(all_levels[levels_number], len(palette) == 0, has_color, has_alpha)
        self.form.index_bits, self.form.colors = index_bits, len(palette)
        for context in range(CONTEXTS):
            self.choices[context] = self.priced[context] = -1
            self.choose(context, tables.defaults[default_set(&self.form)][context])

    def __dealloc__(self):
        finish_writing(&self.writer)

    @property
    def default_set(self):
        return default_set(&self.form)

    def counts(self):
        """Return how often each context had each symbol in this round."""
        return np.array(<int64_t[:CONTEXTS, :SYMBOLS]>&self.sink.counts[0][0])

    def price_table(self):
        """Return what each context's symbols cost in this round."""
        return np.array(<uint8_t[:CONTEXTS + 1, :SYMBOLS]>&self.prices.of[0][0])

    def begin_round(self):
        """Take the prices of the present codes, and forget what earlier rounds counted.

        Return whether the last round's parse is out of date. A small picture often keeps its codes.
        """
        cdef int context
        cdef bint is_outdated = False
        for context in range(CONTEXTS):
            if self.choices[context] != self.priced[context] or self.choices[context] > NO_CODE:
                self.take_prices(context)
                is_outdated |= context <= VALUE or self.form.is_direct
        memset(self.sink.counts, 0, sizeof(self.sink.counts))
        self.sink.plain_bits = 0
        self.sink.writer = NULL
        self.put_palette()
        return is_outdated

    def parse(self, const uint32_t[:, ::1] values, int reach, int depth, int long_enough):
        """Return a segment's tokens, and about how many bits they are worth with a decoder's time."""
        cdef int total = values.shape[0] * values.shape[1], stretch = min(total, <int>STRETCH)
        cdef int start, count, i
        cdef int64_t price = 0
        cdef uint32_t[::1] blank_row = self.blank_row(values.shape[1])
        cdef uint8_t[::1] memory = np.empty(sizeof(Search) + (stretch + 1) * sizeof(Step), np.uint8)
        cdef uint8_t[::1] path_memory = np.empty(stretch * sizeof(Token), np.uint8)
        cdef Search* search = <Search*>&memory[0]
        cdef Token* path = <Token*>&path_memory[0]
        cdef Token last = Token(0, 0, 1, LITERAL)
        search.plane = Plane(&values[0, 0], &blank_row[0], values.shape[1])
        search.form, search.prices, search.steps = &self.form, &self.prices, <Step*>(search + 1)
        search.reach, search.depth, search.long_enough = reach, depth, long_enough
        start_segment(search)
        tokens = bytearray()
        for start in range(0, total, STRETCH):
            PyErr_CheckSignals()
            with nogil:
                count = find_path(search, start, min(start + stretch, total), last, path)
                price += search.steps[search.end - start].price
                last = path[0]
                for i in range(count // 2):
                    path[i], path[count - 1 - i] = path[count - 1 - i], path[i]
            tokens += (<char*>path)[:count * sizeof(Token)]
        return tokens, price // BIT

    def parse_plainly(self, const uint32_t[:, ::1] values):
        """Return tokens of nothing but plain values. That bounds the size of noise."""
        cdef int total = values.shape[0] * values.shape[1], start
        cdef Token token
        tokens = bytearray()
        for start in range(0, total, STRETCH):
            token = Token(min(total - start, <int>STRETCH), 0, 0, VALUES)
            tokens += (<char*>&token)[:sizeof(Token)]
        return tokens

    def count(self, const uint32_t[:, ::1] values, tokens):
        """Count a segment's symbols for `choose_codes`, and return how many rows a decoder must keep."""
        self.farthest_up = 1
        self.put_segment(values, tokens)
        return 1 + self.farthest_up

    def choose_codes(self, int room, bint is_final):
        """Choose the best codes for this round's counts, and return about how many bits all will take.

        Own codes get at most `room` bytes of a decoder's memory. Until the final round, a code may lack a
        word that was used, since the next parse can do without it.
        """
        cdef int64_t pool_bits[CONTEXTS]
        cdef int64_t total = self.sink.plain_bits
        cdef int context, number
        for context in range(CONTEXTS):
            pool_bits[context] = self.choose_from_pool(context, is_final)
            total += pool_bits[context]
        self.own_bytes = 0
        for number in range(choose_own_codes(self.own_codes, self.sink.counts[0], pool_bits, room)):
            self.own_bytes += code_bytes(&self.own_codes[number])
            total += self.own_codes[number].bits - BUILDING_PRICE - self.own_codes[number].pool_bits
            for context in range(CONTEXTS):
                if self.own_codes[number].members >> context & 1:
                    self.choose(context, NO_CODE + 1 + number)
        return total

    def write_preamble(self):
        self.sink.writer = &self.writer
        write_bits(&self.writer, self.levels_number, 3)
        if not self.form.is_direct:
            write_bits(&self.writer, 4 - bit_length(self.form.index_bits), 2)
            if self.form.index_bits == 8:
                write_bits(&self.writer, self.form.colors - 1, 8)
        for context in range(CONTEXTS):
            self.write_choice(context)
            self.prepare_words(context)
        self.put_palette()

    def write_segment(self, const uint32_t[:, ::1] values, tokens):
        self.put_segment(values, tokens)

    def take_bytes(self):
        """Return what was written since the last call, padded to a whole byte."""
        return finish_writing(&self.writer)

    cdef blank_row(self, int width):
        return np.full(width, blank_color(&self.form) if self.form.is_direct else 0, np.uint32)

    cdef inline int length_in(self, int choice, int context, int symbol) noexcept nogil:
        cdef int length
        if choice == NO_CODE:
            if context == VALUE:
                return bit_length(max(value_count(&self.form) - 1, 0))
            return NO_WORD if symbol else 0
        if choice < NO_CODE:
            length = self.tables.lengths[choice][symbol]
        else:
            length = self.own_codes[choice - NO_CODE - 1].lengths[symbol]
        return length if length else NO_WORD

    cdef void choose(self, int context, int choice) noexcept:
        cdef int symbol
        if choice == self.choices[context] and choice <= NO_CODE:
            return
        self.choices[context] = choice
        for symbol in range(SYMBOLS):
            self.sink.lengths[context][symbol] = self.length_in(choice, context, symbol)

    cdef void take_prices(self, int context) noexcept:
        cdef int choice = self.choices[context], symbol, bits
        self.priced[context] = choice
        for symbol in range(SYMBOLS):
            bits = self.sink.lengths[context][symbol]
            if bits == NO_WORD:
                bits = NEW_WORD_BITS if choice > NO_CODE else MISSING_WORD_BITS
            self.prices.of[context][symbol] = symbol_price(context, symbol, bits, choice != NO_CODE)

    cdef void prepare_words(self, int context) noexcept:
        cdef int choice = self.choices[context], symbol
        if choice == NO_CODE:
            for symbol in range(SYMBOLS):
                self.sink.words[context][symbol] = symbol
        elif choice < NO_CODE:
            assign_words(self.tables.lengths[choice], self.sink.words[context])
        else:
            assign_words(self.own_codes[choice - NO_CODE - 1].lengths, self.sink.words[context])

    cdef int64_t choose_from_pool(self, int context, bint is_final) noexcept:
        """Return the bits of the choice and of the context's words."""
        cdef const int64_t* counts = self.sink.counts[context]
        cdef int default = self.tables.defaults[default_set(&self.form)][context]
        cdef int64_t best_bits = INT64_MAX, best_price = INT64_MAX, bits, work
        cdef uint8_t used[SYMBOLS]
        cdef int best = default, used_count = 0, choice, symbol, length, i
        for symbol in range(SYMBOLS):
            used[used_count] = symbol
            used_count += counts[symbol] != 0
        for choice in range(CODES + (context >= TOKEN_CONTEXTS)):
            bits = 1 if choice == default else POOL_CHOICE_BITS
            work = 0
            for i in range(used_count):
                symbol = used[i]
                length = self.length_in(choice, context, symbol)
                if length == NO_WORD and (is_final or choice == NO_CODE):
                    bits = INT64_MAX
                    break
                bits += counts[symbol] * min(length, <int>NEW_WORD_BITS)
                if choice != NO_CODE:
                    work += counts[symbol] * (CODED_VALUE_WORK - PLAIN_VALUE_WORK + long_word_work(length))
            if bits < best_price and bits + work // INSTRUCTIONS_A_BIT < best_price:
                best, best_bits, best_price = choice, bits, bits + work // INSTRUCTIONS_A_BIT
        self.choose(context, best)
        return best_bits

    cdef void write_choice(self, int context) noexcept:
        cdef int choice = self.choices[context], earlier
        if choice == self.tables.defaults[default_set(&self.form)][context]:
            write_bits(&self.writer, 0, 1)
        elif choice <= NO_CODE:
            write_bits(&self.writer, 0b10 << 4 | choice, 6)
        else:
            for earlier in range(context):
                if self.choices[earlier] == choice:
                    write_bits(&self.writer, 0b110 << 4 | earlier, 7)
                    return
            write_bits(&self.writer, 0b111, 3)
            describe_code(self.own_codes[choice - NO_CODE - 1].lengths, &self.writer)

    cdef void put_palette(self) noexcept:
        cdef uint32_t color = blank_color(&self.form)
        cdef Neighbours near
        cdef Fields fields, plain
        cdef int index
        for index in range(self.form.colors):
            near = Neighbours(color, color, color)
            color = self.palette[index]
            describe_color(&fields, &self.form, PALETTE, color, near)
            plain.count = 0
            append_plain_color(add_field(&plain, PALETTE, VALUES << 4), &self.form, color)
            # Elsewhere a plain colour would keep the encoder from finding that a channel needs no code.
            if index == 0 or index == 1 and self.palette[0] == 0:
                if color != blank_color(&self.form):
                    fields = plain
            else:
                keep_cheaper(&fields, &plain, &self.prices)
            put_fields(&self.sink, &fields)

    cdef put_segment(self, const uint32_t[:, ::1] values, const uint8_t[::1] tokens):
        cdef uint32_t[::1] blank_row = self.blank_row(values.shape[1])
        cdef Plane plane = Plane(&values[0, 0], &blank_row[0], values.shape[1])
        with nogil:
            self.put_tokens(&plane, <const Token*>&tokens[0], len(tokens) // sizeof(Token))

    cdef void put_tokens(self, const Plane* plane, const Token* tokens, Py_ssize_t count) noexcept nogil:
        cdef uint32_t recent[1 << RECENT_BITS]
        cdef bint after_copy = False
        cdef int at = 0, context, x, y, i
        cdef Py_ssize_t number
        cdef Neighbours near
        cdef Fields fields
        cdef Token token
        forget_recent(recent, &self.form)
        for number in range(count):
            token = tokens[number]
            for i in range(at, at + (token.length if token.kind == LITERAL else 1)):
                y, x = i // plane.width, i % plane.width
                near = neighbours_of(row_at(plane, y), row_at(plane, y - 1), x)
                context = token_context(&self.form, after_copy, near)
                if token.kind == LITERAL:
                    cheapest_single(&fields, &self.form, &self.prices, context, plane.values[i], near, recent)
                else:
                    cheaper_run(&fields, &self.prices, context, token, plane.width - x)
                put_fields(&self.sink, &fields)
                after_copy = token.kind > VALUES
            for i in range(at, at + token.length if token.kind == VALUES else at):
                describe_value(&fields, &self.form, plane.values[i])
                put_fields(&self.sink, &fields)
            if token.kind == FAR:
                self.farthest_up = max(self.farthest_up, token.up)
            at += token.length

# From the tokens of `exact` to their fields. One description serves pricing, counting and writing.

from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t, uint16_t, uint32_t

from .bits cimport BitWriter, write_bits
from .exact cimport (
    ALPHA, CONTEXTS, DISTANCE, FAR, GREEN, LONG_RUN, LONG_RUN_BITS, RECENT, RECENT_BITS, SYMBOLS, TO_ROW_END,
    VALUE, Form, Neighbours, alpha_of, bit_length, bits_of_size, blue_of, first_of_size, green_of, median,
    outer_guess, predict_color, red_and_blue_context, red_of, value_count,
)


cdef enum:
    BIT = 8  # Prices are in eighths of a bit.
    INSTRUCTIONS_A_BIT = 32  # A decoder's work that is worth as much.
    NO_CONTEXT = CONTEXTS  # For bits that follow no symbol. Its only symbol is 0, and is free.


cdef struct Token:
    int32_t length  # A token of kind LITERAL stands for this many literals in a row.
    int16_t across
    uint8_t up
    uint8_t kind


cdef struct Field:
    int context, symbol
    uint32_t bits  # Those that follow the symbol.
    int bit_count


cdef struct Fields:
    int count
    Field items[3]


# What each symbol costs in the search: its bits, and a little for a decoder's time.
cdef struct Prices:
    uint8_t of[CONTEXTS + 1][SYMBOLS]


# Takes fields. It writes them if it has a writer, and otherwise counts them.
cdef struct Sink:
    BitWriter* writer
    uint8_t lengths[CONTEXTS + 1][SYMBOLS]
    uint16_t words[CONTEXTS + 1][SYMBOLS]
    int64_t counts[CONTEXTS + 1][SYMBOLS]
    int64_t plain_bits


cdef inline int price_of(const Fields* fields, const Prices* prices) noexcept nogil:
    cdef int price = 0, i
    for i in range(fields.count):
        price += prices.of[fields.items[i].context][fields.items[i].symbol] + BIT * fields.items[i].bit_count
    return price


cdef inline void put_fields(Sink* sink, const Fields* fields) noexcept nogil:
    cdef const Field* field
    cdef int length, i
    for i in range(fields.count):
        field = &fields.items[i]
        if sink.writer == NULL:
            sink.counts[field.context][field.symbol] += 1
            sink.plain_bits += field.bit_count
        else:
            length = sink.lengths[field.context][field.symbol]
            write_bits(sink.writer, sink.words[field.context][field.symbol], length)
            write_bits(sink.writer, field.bits, field.bit_count)


cdef inline Field* add_field(Fields* fields, int context, int symbol) noexcept nogil:
    fields.items[fields.count] = Field(context, symbol, 0, 0)
    fields.count += 1
    return &fields.items[fields.count - 1]


cdef inline void append_bits(Field* field, uint32_t bits, int count) noexcept nogil:
    field.bits = field.bits << count | bits
    field.bit_count += count


cdef inline int size_of(int number) noexcept nogil:
    return bit_length(number - 1) + 1 if number else 0


cdef inline int append_number(Field* field, int number) noexcept nogil:
    """Shift the number's size into the symbol, and return it."""
    cdef int size = size_of(number)
    field.symbol = field.symbol << 4 | size
    append_bits(field, number - first_of_size(size), bits_of_size(size))
    return size


cdef inline int as_number(int value) noexcept nogil:
    return 2 * value - 1 if value > 0 else -2 * value


cdef inline int wrapped(int difference, int count) noexcept nogil:
    """The smallest number that stands for this difference between two values below `count`."""
    if difference < 0:
        difference += count
    return as_number(difference - count if 2 * difference > count else difference)


cdef inline void describe_literal(
    Fields* fields, const Form* form, int context, uint32_t index, Neighbours near
) noexcept nogil:
    fields.count = 0
    cdef int difference = <int>index - median(near.left, near.above, near.corner)
    append_number(add_field(fields, context, 0), wrapped(difference, value_count(form)))


cdef inline void describe_color(
    Fields* fields, const Form* form, int context, uint32_t color, Neighbours near
) noexcept nogil:
    cdef uint32_t guess = predict_color(near)
    cdef int dropped = 8 - form.green.bits, change = green_of(color) - green_of(guess), size
    cdef Field* field
    fields.count = 0
    if alpha_of(color) != alpha_of(guess):
        append_number(add_field(fields, context, ALPHA), wrapped(alpha_of(color) - alpha_of(guess), 256))
        context = GREEN
    size = append_number(
        add_field(fields, context, 0),
        wrapped((green_of(color) >> dropped) - (green_of(guess) >> dropped), 256 >> dropped),
    )
    if form.has_color:
        field = add_field(fields, red_and_blue_context(size), 0)
        append_number(field, outer_step(form, red_of(color), red_of(guess), change))
        append_number(field, outer_step(form, blue_of(color), blue_of(guess), change))


cdef inline int outer_step(const Form* form, int channel, int guess, int green_change) noexcept nogil:
    cdef int dropped = 8 - form.outer.bits
    return wrapped((channel >> dropped) - outer_guess(form, guess, green_change), 256 >> dropped)


cdef inline void describe_recent(Fields* fields, int context, int slot) noexcept nogil:
    fields.count = 0
    append_bits(add_field(fields, context, RECENT << 4), slot, RECENT_BITS)


cdef inline void append_plain_color(Field* field, const Form* form, uint32_t color) noexcept nogil:
    cdef int green_bits = form.green.bits, outer_bits = form.outer.bits
    append_bits(field, green_of(color) >> 8 - green_bits, green_bits)
    if form.has_color:
        append_bits(field, red_of(color) >> 8 - outer_bits, outer_bits)
        append_bits(field, blue_of(color) >> 8 - outer_bits, outer_bits)
    if form.has_alpha:
        append_bits(field, alpha_of(color), 8)


cdef inline void describe_value(Fields* fields, const Form* form, uint32_t value) noexcept nogil:
    """One of the values that follow a token of kind VALUES."""
    fields.count = 0
    if form.is_direct:
        append_plain_color(add_field(fields, NO_CONTEXT, 0), form, value)
    else:
        add_field(fields, VALUE, value)


cdef inline void describe_distance(Fields* fields, int across, int up) noexcept nogil:
    cdef Field* field = add_field(fields, DISTANCE, 0)
    append_number(field, up)
    append_number(field, as_number(across))


cdef inline int length_price(const uint8_t* by_size, int length) noexcept nogil:
    """The price of what describe_run gives for a length, for the search's innermost loop."""
    if length > first_of_size(LONG_RUN):
        return by_size[LONG_RUN] + BIT * LONG_RUN_BITS
    cdef int size = size_of(length - 1)
    return by_size[size] + BIT * bits_of_size(size)


cdef inline void describe_run(Fields* fields, int context, Token token, bint to_row_end) noexcept nogil:
    fields.count = 0
    if to_row_end:
        add_field(fields, context, token.kind << 4 | TO_ROW_END)
    elif token.length > first_of_size(LONG_RUN):
        append_bits(add_field(fields, context, token.kind << 4 | LONG_RUN), token.length - 1, LONG_RUN_BITS)
    else:
        append_number(add_field(fields, context, token.kind), token.length - 1)
    if token.kind == FAR:
        describe_distance(fields, token.across, token.up)


cdef inline void cheaper_run(
    Fields* fields, const Prices* prices, int context, Token token, int row_rest
) noexcept nogil:
    """Describe a run in the cheaper of its two ways."""
    cdef Fields other
    describe_run(fields, context, token, False)
    if token.length == row_rest:
        describe_run(&other, context, token, True)
        keep_cheaper(fields, &other, prices)


cdef inline int keep_cheaper(Fields* fields, const Fields* other, const Prices* prices) noexcept nogil:
    cdef int price = price_of(fields, prices), other_price = price_of(other, prices)
    if other_price < price:
        fields[0] = other[0]
    return min(price, other_price)

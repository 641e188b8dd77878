# What the encoder and the decoder of `exact` share. See docs/format/exact.md.
#
# A colour is one number: red in the low byte, then green, blue and alpha. An index is as wide.

from libc.stdint cimport uint8_t, uint16_t, uint32_t
from libc.stdlib cimport abs
from libc.string cimport memset


# The high half of a token's symbol.
cdef enum:
    LITERAL, ALPHA, RECENT, VALUES, LEFT, UP, UP_LEFT, UP_RIGHT, FAR, AGAIN, MIRROR


# The contexts after those of the tokens. Red and blue have three.
cdef enum:
    TOKEN_CONTEXTS = 8
    DISTANCE = 8
    VALUE = 9
    GREEN = 10
    RED_AND_BLUE = 11
    PALETTE = 14
    CONTEXTS = 15


cdef enum:
    SYMBOLS = 256
    MAX_LENGTH = 12
    CODES = 15
    NO_CODE = 15
    OWN_CODE_BYTES = 72  # And one for each word.
    LONG_RUN = 14  # These two sizes have another meaning in a length.
    TO_ROW_END = 15
    LONG_RUN_BITS = 16
    RECENT_BITS = 6


cdef struct Scale:
    int bits, factor, bias


# What a picture's header and preamble say about its values.
cdef struct Form:
    bint is_direct, has_color, has_alpha
    Scale outer, green  # The first is that of red and blue.
    int index_bits  # Of a pixel: 8, or 4, 2 or 1 if packed.
    int colors  # In the palette.


cdef class Tables:
    cdef uint8_t lengths[CODES][SYMBOLS]
    cdef uint8_t defaults[4][CONTEXTS]
    cdef uint16_t lookups[CODES][1 << MAX_LENGTH]


cdef inline Form form_of(levels, bint is_direct, bint has_color, bint has_alpha):
    return Form(is_direct, has_color, has_alpha, levels.outer._asdict(), levels.green._asdict(), 8, 0)


cdef inline int default_set(const Form* form) noexcept nogil:
    return 3 if form.is_direct else 2 if form.index_bits < 8 else form.colors > 4


cdef inline int value_count(const Form* form) noexcept nogil:
    return 256 if form.index_bits < 8 else form.colors


cdef inline uint32_t blank_color(const Form* form) noexcept nogil:
    return 0 if form.has_alpha else 0xFF000000U


cdef inline int bit_length(uint32_t number) noexcept nogil:
    """For numbers below 65,536."""
    cdef int length = 8 * (number > 0xFF)
    length += 4 * (number >> length > 15)
    return length + <int>(0x4444444433332210ULL >> 4 * (number >> length) & 15)


cdef inline int first_of_size(int size) noexcept nogil:
    return size if size < 2 else (1 << size - 2) + 1


cdef inline int bits_of_size(int size) noexcept nogil:
    return max(size - 2, 0)


cdef inline int red_of(uint32_t color) noexcept nogil:
    return color & 255


cdef inline int green_of(uint32_t color) noexcept nogil:
    return color >> 8 & 255


cdef inline int blue_of(uint32_t color) noexcept nogil:
    return color >> 16 & 255


cdef inline int alpha_of(uint32_t color) noexcept nogil:
    return color >> 24


cdef inline uint32_t color_of(uint32_t red, uint32_t green, uint32_t blue, uint32_t alpha) noexcept nogil:
    return red & 255 | (green & 255) << 8 | (blue & 255) << 16 | alpha << 24


cdef inline int widen(int level, Scale scale) noexcept nogil:
    return (level & (1 << scale.bits) - 1) * scale.factor + scale.bias >> 8


cdef inline int median(int left, int above, int corner) noexcept nogil:
    return min(max(left + above - corner, min(left, above)), max(left, above))


cdef struct Neighbours:
    uint32_t left, above, corner


cdef inline Neighbours neighbours_of(const uint32_t* row, const uint32_t* upper, int x) noexcept nogil:
    if x == 0:
        return Neighbours(upper[0], upper[0], upper[0])
    return Neighbours(row[x - 1], upper[x], upper[x - 1])


cdef inline uint32_t predict_color(Neighbours near) noexcept nogil:
    """Green's median decides for all three channels. Alpha has its own."""
    cdef uint32_t left = near.left, above = near.above, corner = near.corner
    cdef uint32_t darker = left if green_of(left) < green_of(above) else above
    cdef uint32_t lighter = left ^ above ^ darker, guess
    if green_of(corner) >= green_of(lighter):
        guess = darker
    elif green_of(corner) <= green_of(darker):
        guess = lighter
    else:
        guess = color_of(
            red_of(left) + red_of(above) - red_of(corner),
            green_of(left) + green_of(above) - green_of(corner),
            blue_of(left) + blue_of(above) - blue_of(corner),
            0,
        )
    return guess & 0xFFFFFFU | <uint32_t>median(alpha_of(left), alpha_of(above), alpha_of(corner)) << 24


cdef inline int outer_guess(const Form* form, int channel, int green_change) noexcept nogil:
    """The predicted level of red or blue."""
    return (channel + green_change & 255) >> 8 - form.outer.bits


cdef inline int red_and_blue_context(int green_size) noexcept nogil:
    return RED_AND_BLUE + (green_size > 2) + (green_size > 5)


cdef inline int token_context(const Form* form, bint after_copy, Neighbours near) noexcept nogil:
    cdef int corner = green_of(near.corner), change
    if not form.is_direct:
        return 4 * after_copy + 2 * (near.left != near.above) + (near.above != near.corner)
    if near.left == near.above:
        return 4 * after_copy
    change = abs(green_of(near.left) - corner) + abs(green_of(near.above) - corner)
    change >>= 8 - form.green.bits
    return 4 * after_copy + 1 + (change > 6) + (change > 30)


cdef inline int recent_slot(uint32_t color) noexcept nogil:
    return <uint32_t>(color * 0x9E3779B1U) >> 32 - RECENT_BITS


cdef inline int across_of(int kind) noexcept nogil:
    """Where a copy from a neighbour finds it. Each but LEFT is one row up."""
    return 0 if kind == UP else 1 if kind == UP_RIGHT else -1


cdef inline void assign_words(const uint8_t* lengths, uint16_t* words) noexcept nogil:
    """Give each symbol with a length its word of the canonical code."""
    cdef int counts[MAX_LENGTH + 1]
    cdef int next_words[MAX_LENGTH + 1]
    cdef int symbol, length
    memset(counts, 0, sizeof(counts))
    for symbol in range(SYMBOLS):
        counts[lengths[symbol]] += 1
    next_words[0] = next_words[1] = 0
    for length in range(1, MAX_LENGTH):
        next_words[length + 1] = 2 * (next_words[length] + counts[length])
    for symbol in range(SYMBOLS):
        words[symbol] = next_words[lengths[symbol]]
        next_words[lengths[symbol]] += 1

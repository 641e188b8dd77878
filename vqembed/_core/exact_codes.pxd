# Choosing a Huffman code for each context of `exact`: one of the codebook's, or one that the picture carries.

from libc.stdint cimport INT64_MAX, int64_t, uint8_t
from libc.stdlib cimport qsort
from libc.string cimport memcpy, memset

from .bits cimport BitWriter, write_bits
from .exact cimport CONTEXTS, MAX_LENGTH, OWN_CODE_BYTES, SYMBOLS


cdef enum:
    POOL_CHOICE_BITS = 6
    SHARED_CHOICE_BITS = 7
    OWN_CHOICE_BITS = 3
    BUILDING_PRICE = 64  # The bits that an own code must save to be worth a decoder's time and memory.


# A code of the picture's own, and the contexts that share it.
cdef struct OwnCode:
    int64_t counts[SYMBOLS]
    uint8_t lengths[SYMBOLS]
    int64_t bits  # Of its description and all its words.
    int64_t pool_bits  # What its contexts would take without it.
    int members  # A bit for each context.


cdef inline int by_value(const void* first, const void* second) noexcept nogil:
    return 1 if (<const int64_t*>first)[0] > (<const int64_t*>second)[0] else -1


cdef inline void fit_lengths(const int64_t* counts, uint8_t* lengths) noexcept nogil:
    """Build Huffman's code for the symbols that occur. Counts are flattened until no word is too long."""
    cdef int64_t leaves[SYMBOLS]  # count << 8 | symbol
    cdef int64_t weights[2 * SYMBOLS]
    cdef int parents[2 * SYMBOLS]
    cdef int depths[2 * SYMBOLS]
    cdef int size = 0, least = 1, symbol, leaf, branch, node, child, _
    memset(lengths, 0, SYMBOLS)
    for symbol in range(SYMBOLS):
        if counts[symbol]:
            leaves[size] = counts[symbol] << 8 | symbol
            size += 1
    if size == 1:  # A complete code has two words at least.
        leaves[1] = leaves[0] & 255 ^ 1
        size = 2
    qsort(leaves, size, sizeof(int64_t), by_value)
    while True:
        for leaf in range(size):
            weights[leaf] = max(leaves[leaf] >> 8, least)
        leaf, branch = 0, size
        for node in range(size, 2 * size - 1):
            weights[node] = 0
            for _ in range(2):
                if leaf < size and (branch == node or weights[leaf] <= weights[branch]):
                    child, leaf = leaf, leaf + 1
                else:
                    child, branch = branch, branch + 1
                weights[node] += weights[child]
                parents[child] = node
        depths[2 * size - 2] = 0
        for node in range(2 * size - 3, -1, -1):
            depths[node] = depths[parents[node]] + 1
        if depths[0] <= MAX_LENGTH:
            break
        least *= 2
    for leaf in range(size):
        lengths[leaves[leaf] & 255] = depths[leaf]


cdef inline int put_bits(BitWriter* writer, int value, int count) noexcept nogil:
    if writer != NULL:
        write_bits(writer, value, count)
    return count


cdef inline int describe_code(const uint8_t* lengths, BitWriter* writer) noexcept nogil:
    """Return the bits of a code's description, and write it if there is a writer."""
    cdef int bits = 0, previous = 0, high, listed, low, length
    for high in range(0, SYMBOLS, 16):
        listed = 16
        while listed and not lengths[high + listed - 1]:
            listed -= 1
        bits += put_bits(writer, 0b10000 | listed - 1, 5) if listed else put_bits(writer, 0, 1)
        for low in range(listed):
            length = lengths[high + low]
            if length == previous:
                bits += put_bits(writer, 0, 1)
            elif length == previous + 1 or length == previous - 1:
                bits += put_bits(writer, 0b100 | (length < previous), 3)
            else:
                bits += put_bits(writer, 0b110000 | length, 6)
            previous = length
    return bits


cdef inline int code_bytes(const OwnCode* code) noexcept nogil:
    cdef int total = OWN_CODE_BYTES, symbol
    for symbol in range(SYMBOLS):
        total += code.lengths[symbol] != 0
    return total


cdef inline void add_context(
    OwnCode* code, int context, const int64_t* counts, int64_t pool_bits
) noexcept nogil:
    cdef int symbol, bytes_long = 0
    code.members |= 1 << context
    code.pool_bits += pool_bits
    for symbol in range(SYMBOLS):
        code.counts[symbol] += counts[symbol]
    fit_lengths(code.counts, code.lengths)
    code.bits = describe_code(code.lengths, NULL) + OWN_CHOICE_BITS - SHARED_CHOICE_BITS + BUILDING_PRICE
    for symbol in range(SYMBOLS):
        code.bits += code.counts[symbol] * code.lengths[symbol]
        bytes_long += code.lengths[symbol] == 8
    for context in range(CONTEXTS):
        code.bits += SHARED_CHOICE_BITS * (code.members >> context & 1)
    if bytes_long == SYMBOLS:  # The format forbids this one.
        code.bits = INT64_MAX // 4


cdef inline int64_t saving(const OwnCode* code) noexcept nogil:
    return code.pool_bits - code.bits


cdef inline int gather_own_codes(
    OwnCode* codes, const int64_t* counts, const int64_t* pool_bits
) noexcept nogil:
    """Take the contexts from the dearest down. Each joins the code that it suits best, or starts one."""
    cdef int size = 0, taken = 0, context, other, number, best
    cdef int64_t gain, best_gain
    cdef OwnCode trial, chosen
    while True:
        context = -1
        for other in range(CONTEXTS):
            if not taken >> other & 1 and (context < 0 or pool_bits[other] > pool_bits[context]):
                context = other
        if context < 0 or pool_bits[context] < (2 if size else 8) * BUILDING_PRICE:
            return size
        taken |= 1 << context

        memset(&chosen, 0, sizeof(chosen))
        add_context(&chosen, context, counts + SYMBOLS * context, pool_bits[context])
        best, best_gain = size, max(saving(&chosen), 0)
        for number in range(size):
            memcpy(&trial, &codes[number], sizeof(trial))
            add_context(&trial, context, counts + SYMBOLS * context, pool_bits[context])
            gain = saving(&trial) - saving(&codes[number])
            if gain > best_gain:
                best, best_gain, chosen = number, gain, trial
        codes[best] = chosen
        size += best == size


cdef inline int choose_own_codes(
    OwnCode* codes, const int64_t* counts, const int64_t* pool_bits, int room
) noexcept nogil:
    """Put first those that save most within `room` bytes of a decoder's memory, and return their count."""
    cdef int size = gather_own_codes(codes, counts, pool_bits), kept, number, best
    for kept in range(size):
        best = kept
        for number in range(kept, size):
            if saving(&codes[number]) > saving(&codes[best]):
                best = number
        room -= code_bytes(&codes[best])
        if saving(&codes[best]) <= 0 or room < 0:
            return kept
        codes[kept], codes[best] = codes[best], codes[kept]
    return size

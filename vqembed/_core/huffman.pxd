# Canonical Huffman codes, decoded by table.

from libc.stdint cimport uint8_t, uint16_t, uint64_t

from .bits cimport BitReader, BitWriter, peek_ahead, write_bits


cdef enum:
    QUICK_BITS = 9  # Most words are this short, and a table for them stays in the first-level cache.
    LENGTH_BITS = 4  # A look-up entry is symbol << LENGTH_BITS | length.
    LENGTH_MASK = 15


cdef struct Code:
    const uint8_t* lengths
    const uint16_t* words
    const uint16_t* quick_lookup  # By the next QUICK_BITS bits; 0 where the word is longer.
    const uint16_t* full_lookup  # By the next `longest` bits.
    int longest


cdef class HuffmanCode:
    cdef Code code
    cdef object arrays  # Keeps alive what `code` points to.


cdef inline int look_up(const Code* code, uint64_t ahead) noexcept nogil:
    """Return the entry of the word that `ahead` starts with."""
    cdef int entry = code.quick_lookup[ahead >> (64 - QUICK_BITS)]
    return entry if entry else code.full_lookup[ahead >> (64 - code.longest)]


cdef inline int read_symbol(BitReader* reader, const Code* code) noexcept nogil:
    cdef int entry = look_up(code, peek_ahead(reader))
    reader.position += entry & LENGTH_MASK
    return entry >> LENGTH_BITS


cdef inline void write_symbol(BitWriter* writer, const Code* code, int symbol) noexcept nogil:
    write_bits(writer, code.words[symbol], code.lengths[symbol])

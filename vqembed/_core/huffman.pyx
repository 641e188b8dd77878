"""Holds a Huffman code's tables for the inline functions of huffman.pxd."""

from vqembed import huffman


cdef class HuffmanCode:
    """The tables for a complete code, from its lengths."""

    def __init__(self, lengths):
        longest = int(lengths.max())
        self.arrays = (
            lengths.tobytes(),
            huffman.words(lengths).tobytes(),
            huffman.lookup_table(lengths, QUICK_BITS).tobytes(),
            huffman.lookup_table(lengths, longest).tobytes(),
        )
        self.code.lengths = <const uint8_t*><const char*>self.arrays[0]
        self.code.words = <const uint16_t*><const char*>self.arrays[1]
        self.code.quick_lookup = <const uint16_t*><const char*>self.arrays[2]
        self.code.full_lookup = <const uint16_t*><const char*>self.arrays[3]
        self.code.longest = longest

# A field that is a Huffman word in some forms of a scheme, and a number of fixed length in others.

from .bits cimport BitReader, BitWriter, read_bits, write_bits
from .huffman cimport HuffmanCode, read_symbol, write_symbol


cdef inline void write_field(BitWriter* writer, HuffmanCode huffman, int bits, int value) noexcept nogil:
    if huffman is None:
        write_bits(writer, value, bits)
    else:
        write_symbol(writer, &huffman.code, value)


cdef inline int read_field(BitReader* reader, HuffmanCode huffman, int bits) noexcept nogil:
    if huffman is None:
        return read_bits(reader, bits)
    return read_symbol(reader, &huffman.code)

# Bit streams. The first bit of a stream is the highest bit of its first byte.
#
# Neither side reports errors as it goes, which keeps the hot loops short. A reader gives zeros past the
# end and a writer drops what it has no memory for; the `finish_` functions raise for both.

from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free, realloc


cdef struct BitReader:
    const uint8_t* data
    int64_t size
    int64_t position  # In bits.


cdef struct BitWriter:
    uint8_t* data
    int64_t size
    int64_t capacity
    uint64_t pending  # The low `pending_count` bits are not yet in `data`.
    int pending_count
    bint out_of_memory


cdef inline BitReader start_reading(const uint8_t* data, int64_t size) noexcept nogil:
    return BitReader(data, size, 0)


cdef inline uint64_t peek_ahead(const BitReader* reader) noexcept nogil:
    """Return at least the next 57 bits, the first of them highest."""
    cdef int64_t start = reader.position >> 3
    cdef const uint8_t* at
    cdef uint64_t ahead = 0
    cdef int i
    if start + 8 <= reader.size:
        # Compilers turn this into one load.
        at = reader.data + start
        ahead = (
            <uint64_t>at[0] << 56 | <uint64_t>at[1] << 48 | <uint64_t>at[2] << 40 | <uint64_t>at[3] << 32
            | <uint64_t>at[4] << 24 | <uint64_t>at[5] << 16 | <uint64_t>at[6] << 8 | at[7]
        )
    else:
        for i in range(8):
            ahead = ahead << 8 | (reader.data[start + i] if start + i < reader.size else 0)
    return ahead << (reader.position & 7)


cdef inline uint32_t read_bits(BitReader* reader, int count) noexcept nogil:
    """Read 0 to 32 bits."""
    cdef uint32_t value = <uint32_t>(peek_ahead(reader) >> 1 >> (63 - count))
    reader.position += count
    return value


cdef inline bint overran(const BitReader* reader) noexcept nogil:
    return reader.position > 8 * reader.size


cdef inline int finish_reading(const BitReader* reader) except -1:
    """Require that the reader stands in the last byte."""
    if overran(reader):
        return refuse_stream("its data ends before the picture does")
    if 8 * reader.size - reader.position >= 8:
        return refuse_stream("the picture ends before its data does")
    return 0


cdef inline int refuse_stream(str problem) except -1:
    from vqembed.errors import VqeError
    raise VqeError(f"the file is damaged: {problem}")


cdef inline BitWriter start_writing() noexcept nogil:
    return BitWriter(NULL, 0, 0, 0, 0, False)


cdef inline void write_bits(BitWriter* writer, uint32_t value, int count) noexcept nogil:
    """Write the 0 to 32 bits of `value`."""
    cdef uint8_t* grown
    if writer.size + 8 > writer.capacity:
        grown = NULL if writer.out_of_memory else <uint8_t*>realloc(writer.data, 2 * writer.capacity + 4096)
        if grown == NULL:
            writer.out_of_memory = True
            return
        writer.data = grown
        writer.capacity = 2 * writer.capacity + 4096
    writer.pending = writer.pending << count | value
    writer.pending_count += count
    while writer.pending_count >= 8:
        writer.pending_count -= 8
        writer.data[writer.size] = <uint8_t>(writer.pending >> writer.pending_count)
        writer.size += 1


cdef inline bytes finish_writing(BitWriter* writer):
    """Fill the last byte with zeros, free the writer's memory and return the stream."""
    write_bits(writer, 0, -writer.pending_count & 7)
    try:
        if writer.out_of_memory:
            raise MemoryError()
        return PyBytes_FromStringAndSize(<const char*>writer.data, writer.size)
    finally:
        free(writer.data)
        writer[0] = start_writing()

/* The CRC-32 of zlib, over the header's other fields and the payload. */
#include "vqe_crc.h"
#include "vqe_core.h"

static int crc_matches(uint32_t crc, const uint8_t *header)
{
    return (uint32_t)~crc == vqe_number_at(header + VQE_AT_CRC);
}

vqe_status vqe_check_crc(const void *file, size_t size)
{
    const uint8_t *header = (const uint8_t *)file;
    uint32_t length, crc;
    if (!file || size < VQE_HEADER_SIZE)
        return VQE_ERROR_TRUNCATED;
    length = vqe_number_at(header + VQE_AT_LENGTH);
    if (length > size - VQE_HEADER_SIZE)
        return VQE_ERROR_TRUNCATED;
    crc = crc_update(crc_update(CRC_START, header, VQE_AT_CRC), header + VQE_HEADER_SIZE, length);
    return crc_matches(crc, header) ? VQE_OK : VQE_ERROR_CRC;
}

vqe_status vqe_check_stream_crc(vqe_read_function read, void *context, void *buffer, size_t buffer_size)
{
    vqe_stream stream;
    uint32_t left, crc;
    int32_t count = vqe_begin_stream(&stream, read, context, buffer, buffer_size);
    if (count != VQE_OK)
        return (vqe_status)count;
    crc = crc_update(CRC_START, stream.header, VQE_AT_CRC);
    for (left = vqe_number_at(stream.header + VQE_AT_LENGTH); left; left -= (uint32_t)count) {
        if ((count = vqe_read_some(&stream, stream.buffer, left < buffer_size ? left : buffer_size)) < 0)
            return (vqe_status)count;
        crc = crc_update(crc, stream.buffer, (size_t)count);
    }
    return crc_matches(crc, stream.header) ? VQE_OK : VQE_ERROR_CRC;
}

static void crc_after_read(vqe_decoder *decoder, size_t count)
{
    vqe_stream *stream = decoder->stream;
    stream->crc = crc_update(stream->crc, stream->buffer, count);
    if (!stream->unread && !decoder->payload_left && !crc_matches(stream->crc, stream->header))
        vqe_fail(decoder, VQE_ERROR_CRC);
}

vqe_status vqe_enable_stream_crc(vqe_decoder *decoder)
{
    vqe_stream *stream = decoder->stream;
    if (vqe_require_unread(decoder) != VQE_OK || !stream)
        return vqe_fail(decoder, VQE_ERROR_USAGE);
    stream->crc = crc_update(CRC_START, stream->header, VQE_AT_CRC);
    stream->after_read = crc_after_read;
    crc_after_read(decoder, 0); /* A file with no payload ends here. */
    return (vqe_status)decoder->status;
}

/* Input from a read callback. */
#include "vqe_core.h"

/* A call passes over about this many bytes that no pixel needs, so that its work stays bounded. */
#define DISCARD_SIZE 1024u

int32_t vqe_read_some(const vqe_stream *stream, uint8_t *buffer, size_t size)
{
    int32_t count = stream->read(stream->context, buffer, size);
    if (count == 0)
        return VQE_ERROR_TRUNCATED;
    return count < 0 || (uint32_t)count > size ? (int32_t)VQE_ERROR_READ : count;
}

/* Replace the bytes at hand with the segment's next ones, if it has more. */
static void fill_buffer(vqe_decoder *decoder)
{
    vqe_stream *stream = decoder->stream;
    int32_t count;
    if (!stream->unread || decoder->status < 0)
        return;
    count = vqe_read_some(stream, stream->buffer,
                          stream->unread < stream->buffer_size ? stream->unread : stream->buffer_size);
    if (count < 0) {
        vqe_fail(decoder, count);
        return;
    }
    stream->unread -= (uint32_t)count;
    decoder->input.next = stream->buffer;
    decoder->input.end = stream->buffer + count;
    if (stream->after_read)
        stream->after_read(decoder, (size_t)count);
}

static int discard(vqe_decoder *decoder)
{
    vqe_stream *stream = decoder->stream;
    uint32_t before = stream->unread;
    while (stream->unread && decoder->status == VQE_OK) {
        if (before - stream->unread >= DISCARD_SIZE)
            return VQE_PAUSE;
        fill_buffer(decoder);
        decoder->input.next = decoder->input.end;
    }
    return decoder->status;
}

/* Read past what the window does not need. */
static int pass_over(vqe_decoder *decoder)
{
    vqe_stream *stream = decoder->stream;
    if (VQE_RESTARTS && stream->is_skipping) {
        int status = discard(decoder);
        if (status != VQE_OK)
            return status;
        stream->is_skipping = 0;
    }
    if (decoder->y >= decoder->info.height)
        return VQE_OK;
    if (decoder->y >= decoder->bottom) {
        /* The window ends above the picture's end. Only the CRC needs the rest. */
        if (!stream->after_read)
            return VQE_OK;
        stream->unread += decoder->payload_left;
        decoder->payload_left = 0;
        return discard(decoder);
    }
    /* A segment ends here. If it lies above the window, it was skipped. */
    return decoder->y <= decoder->top ? discard(decoder) : (int)VQE_OK;
}

int vqe_begin_stream(vqe_stream *stream, vqe_read_function read, void *context, void *buffer,
                     size_t buffer_size)
{
    size_t size = 0;
    stream->read = read;
    stream->context = context;
    stream->buffer = (uint8_t *)buffer;
    stream->buffer_size = buffer_size;
    if (!stream->read)
        return VQE_ERROR_USAGE;
    if (!stream->buffer || !stream->buffer_size)
        return VQE_ERROR_BUFFER;
    while (size < VQE_HEADER_SIZE) {
        int32_t count = vqe_read_some(stream, stream->header + size, VQE_HEADER_SIZE - size);
        if (count < 0)
            return count;
        size += (size_t)count;
    }
    return VQE_OK;
}

vqe_status vqe_open_stream(vqe_decoder *decoder, const vqe_tables *tables, vqe_stream *stream,
                           vqe_read_function read, void *context, void *buffer, size_t buffer_size)
{
    int status = vqe_begin_stream(stream, read, context, buffer, buffer_size);
    stream->unread = stream->is_skipping = 0;
    stream->fill = fill_buffer;
    stream->pass_over = pass_over;
    stream->after_read = NULL;

    /* A stream's length is unknown, so any payload may follow. A size of 0 only resets the decoder. */
    vqe_read_header(decoder, tables, stream->header, status == VQE_OK ? SIZE_MAX : 0);
    if (status != VQE_OK)
        decoder->status = (int8_t)status;
    decoder->stream = stream;
    return decoder->status < 0 ? (vqe_status)decoder->status : VQE_OK;
}

/* The payload: its bits, and the segments that restarts divide it into. */
#include "vqe_core.h"

#define SEGMENT_COUNT_SIZE 4

uint32_t vqe_fetch_pair(vqe_input *input)
{
    vqe_decoder *decoder = (vqe_decoder *)input; /* The input is a decoder's first member. */
    uint32_t pair = 1;                           /* This bit reaches bit 16 after two bytes. */
    do {
        pair <<= 8;
        if (input->next == input->end && decoder->stream)
            decoder->stream->fill(decoder);
        if (input->next == input->end)
            input->filler += 8;
        else
            pair |= *input->next++;
    } while (!(pair >> 16));
    return pair & 0xFFFFu;
}

VQE_NOINLINE uint32_t vqe_read(vqe_input *input, uint32_t count)
{
    vqe_refill(&input->bits, input);
    return vqe_take(&input->bits, count);
}

/* Make the next `size` bytes of the payload the input. Return 0 if there are not that many. */
static int open_segment(vqe_decoder *decoder, uint32_t size)
{
    if (size > decoder->payload_left)
        return 0;
    decoder->payload_left -= size;
    decoder->input.bits.window = 0;
    decoder->input.bits.count = 0;
    decoder->input.filler = 0;
    if (decoder->stream)
        decoder->stream->unread = size;
    else
        decoder->input.end += size;
    return 1;
}

static int begin_segment(vqe_decoder *decoder)
{
    const struct vqe_scheme *scheme = decoder->tables->scheme;
    uint32_t rows = VQE_RESTARTS && scheme->has_planes_and_restarts ? decoder->info.settings : 0;
    uint32_t size = decoder->payload_left;
    uint32_t below = decoder->y + rows * decoder->unit_height;
    if (rows) {
        if (!open_segment(decoder, SEGMENT_COUNT_SIZE))
            return VQE_ERROR_DAMAGED;
        size = vqe_fetch_pair(&decoder->input) << 16;
        size |= vqe_fetch_pair(&decoder->input);
    }
    if (!open_segment(decoder, size))
        return VQE_ERROR_DAMAGED;
    if (rows && below <= decoder->top) {
        decoder->y = (uint16_t)below;
        decoder->input.next = decoder->input.end;
        return VQE_PAUSE;
    }
    decoder->rows_left = rows - 1; /* Without restarts, more rows than any picture has. */
    return scheme->start(decoder);
}

VQE_SELDOM int vqe_begin_row(vqe_decoder *decoder)
{
    const vqe_input *input = &decoder->input;
    int status = decoder->stream ? decoder->stream->before_row(decoder) : VQE_OK;
    if (status != VQE_OK)
        return status;
    if (decoder->y < decoder->info.height) {
        if (decoder->y >= decoder->bottom)
            return VQE_DONE;
        if (decoder->rows_left) {
            decoder->rows_left--;
            return VQE_OK;
        }
    }
    /* A segment ends here, with no more than a byte's padding left. */
    if (input->next != input->end || input->bits.count - input->filler >= 8)
        return VQE_ERROR_DAMAGED;
    if (decoder->y < decoder->info.height)
        return begin_segment(decoder);
    return decoder->payload_left ? VQE_ERROR_DAMAGED : VQE_DONE;
}

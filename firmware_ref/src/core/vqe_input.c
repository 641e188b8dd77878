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

int vqe_open_segment(vqe_decoder *decoder, uint32_t size)
{
    if (size > decoder->payload_left)
        return 0;
    decoder->payload_left -= size;
    decoder->input.bits.ahead = 0;
    decoder->input.bits.count = 0;
    decoder->input.filler = 0;
    if (decoder->stream)
        decoder->stream->unread = size;
    else
        decoder->input.end += size;
    return 1;
}

/* Open the next counted segment, or without restarts the only one. */
static int open_next_segment(vqe_decoder *decoder, uint32_t is_counted)
{
    uint32_t size = decoder->payload_left;
    if (is_counted) {
        if (!vqe_open_segment(decoder, SEGMENT_COUNT_SIZE))
            return 0;
        size = vqe_fetch_pair(&decoder->input) << 16;
        size |= vqe_fetch_pair(&decoder->input);
    }
    return vqe_open_segment(decoder, size);
}

int vqe_is_used_up(const vqe_decoder *decoder)
{
    const vqe_input *input = &decoder->input;
    return input->next == input->end && (uint32_t)(input->bits.count - input->filler) < 8 &&
           !(decoder->stream && decoder->stream->unread);
}

/* Read the scheme's preamble, or after vqe_rewind step over it. */
static int pass_preamble(vqe_decoder *decoder)
{
    vqe_input *input = &decoder->input;
    uintptr_t first = (uintptr_t)input->next;
    int status;
    if (decoder->options & VQE_IS_PREPARED) {
        input->next += decoder->preamble_bits / 8;
        if (decoder->preamble_bits % 8)
            vqe_read(input, decoder->preamble_bits % 8);
        return VQE_OK;
    }
    status = decoder->tables->scheme->read_preamble(decoder);
    decoder->preamble_bits =
        8 * (uint32_t)((uintptr_t)input->next - first) + (uint32_t)(input->filler - input->bits.count);
    return input->filler > input->bits.count ? (int)VQE_ERROR_DAMAGED : status;
}

static int begin_segment(vqe_decoder *decoder)
{
    const struct vqe_scheme *scheme = decoder->tables->scheme;
    uint32_t rows =
        VQE_RESTARTS ? (decoder->info.settings & scheme->restart_mask) * (uint32_t)VQE_BAND_ROWS : 0;
    if (!open_next_segment(decoder, rows))
        return VQE_ERROR_DAMAGED;
    if (decoder->y == 0 && vqe_has_rows(decoder)) {
        int status = pass_preamble(decoder);
        if (status != VQE_OK)
            return status;
        if (rows && !(vqe_is_used_up(decoder) && open_next_segment(decoder, rows)))
            return VQE_ERROR_DAMAGED;
    }
    if (!(decoder->options & VQE_IS_PREPARED))
        vqe_prepare(decoder);
    decoder->options |= VQE_IS_BEGUN;

    decoder->restart_at = rows ? decoder->y + rows : UINT32_MAX;
    if (VQE_RESTARTS && decoder->restart_at <= decoder->top) {
        decoder->y = (uint16_t)decoder->restart_at;
        decoder->input.next = decoder->input.end;
        return VQE_PAUSE;
    }
    return scheme->start(decoder);
}

VQE_SELDOM int vqe_change_segment(vqe_decoder *decoder)
{
    int status = decoder->stream ? decoder->stream->pass_over(decoder) : (int)VQE_OK;
    if (status != VQE_OK)
        return status;
    if (decoder->y < decoder->info.height && decoder->y >= decoder->bottom)
        return VQE_DONE;
    if (!vqe_is_used_up(decoder))
        return VQE_ERROR_DAMAGED;
    if (decoder->y < decoder->info.height)
        return begin_segment(decoder);
    return decoder->payload_left ? VQE_ERROR_DAMAGED : VQE_DONE;
}

void vqe_leave_row(vqe_decoder *decoder)
{
    if (decoder->x >= decoder->info.width ||
        (uint32_t)decoder->y + decoder->unit_height < decoder->restart_at)
        return;
    decoder->x = decoder->info.width;
    decoder->input.next = decoder->input.end;
    decoder->input.bits.count = decoder->input.filler = 0;
    if (decoder->stream)
        decoder->stream->is_skipping = 1;
}

vqe_status vqe_rewind(vqe_decoder *decoder)
{
    if (decoder->status < 0 || !decoder->format || decoder->stream)
        return vqe_fail(decoder, VQE_ERROR_USAGE);
    if (VQE_HAS_LAYER(decoder))
        decoder->layer->rewind(decoder);
    decoder->status = VQE_OK;
    decoder->options &= (uint8_t)~(VQE_IS_BEGUN | VQE_FRAME_IS_BEGUN);
    decoder->x = decoder->y = decoder->block.valid_before = 0;
    decoder->restart_at = 0;
    decoder->keeps_neighbours = decoder->options & VQE_BLENDS;
    decoder->payload_left = vqe_number_at(decoder->header + VQE_AT_LENGTH);
    decoder->input.next = decoder->input.end = decoder->header + VQE_HEADER_SIZE;
    vqe_open_segment(decoder, 0);
    return VQE_OK;
}

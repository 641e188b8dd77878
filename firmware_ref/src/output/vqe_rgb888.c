/* One byte a channel. */
#include "vqe_span.h"

VQE_ALWAYS_INLINE void pack_bytes(const vqe_span *span, size_t size, int is_bgr)
{
    const uint8_t *first = span->channels[is_bgr ? VQE_BLUE : VQE_RED], *second = span->channels[VQE_GREEN];
    const uint8_t *third = span->channels[is_bgr ? VQE_RED : VQE_BLUE], *alpha = span->channels[VQE_OPACITY];
    uint8_t *out = span->line + span->column * size;
    size_t i = span->first, end = i + span->count;
    do {
        out[0] = first[i], out[1] = second[i], out[2] = third[i];
        if (size == 4)
            out[3] = alpha[i];
        out += size;
    } while (++i != end);
}

static void pack_888(const vqe_decoder *decoder, vqe_span *span)
{
    pack_bytes(span, 3, decoder->format->is_bgr);
}

static void pack_8888(const vqe_decoder *decoder, vqe_span *span)
{
    pack_bytes(span, 4, decoder->format->is_bgr);
}

const vqe_format vqe_rgb888 = {vqe_write_packed, pack_888, 24, 0, 0, 0};
const vqe_format vqe_bgr888 = {vqe_write_packed, pack_888, 24, 0, 0, 1};
const vqe_format vqe_argb8888 = {vqe_write_packed, pack_8888, 32, 0, 0, 1};

/* Clipping. */
#include "vqe_core.h"

/* Return start + length, kept within 0 and `limit`, without overflow. `length` is not negative. */
static uint16_t clamped_sum(int32_t start, int32_t length, int32_t limit)
{
    int32_t sum = start < 0 || length < limit - start ? start + length : limit;
    return (uint16_t)(sum < 0 ? 0 : sum > limit ? limit : sum);
}

vqe_status vqe_set_window(vqe_decoder *decoder, int32_t x, int32_t y, int32_t width, int32_t height)
{
    if (vqe_require_unread(decoder) != VQE_OK || width < 0 || height < 0)
        return vqe_fail(decoder, VQE_ERROR_USAGE);
    decoder->window_x = x;
    decoder->window_y = y;
    decoder->window_height = height;
    decoder->left = clamped_sum(x, 0, decoder->info.width);
    decoder->right = clamped_sum(x, width, decoder->info.width);
    decoder->top = clamped_sum(y, 0, decoder->info.height);
    decoder->bottom = clamped_sum(y, height, decoder->info.height);
    if (decoder->left == decoder->right || decoder->top == decoder->bottom)
        decoder->top = decoder->bottom = 0; /* Nothing is visible, so nothing is decoded. */
    return VQE_OK;
}

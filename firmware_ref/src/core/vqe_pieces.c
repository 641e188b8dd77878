/* Units, strips and rows of a frame: decoding, clipping, and where each unit goes. */
#include "vqe_core.h"

/* Within these a frame's size fits 32 bits. */
#define MAX_FRAME_SIDE 32767u
#define MAX_STRIDE 131072u

/* End a call without pixels. */
static VQE_SELDOM vqe_status end_call(vqe_decoder *decoder, vqe_piece *piece, int status)
{
    vqe_clear_piece(piece);
    if (decoder->status == VQE_OK && status == VQE_PAUSE)
        return VQE_OK;
    return vqe_fail(decoder, decoder->status == VQE_OPENED || !decoder->tables ? VQE_ERROR_USAGE : status);
}

/* Find the part of the current unit that lies in the window. */
VQE_ALWAYS_INLINE void clip_unit(vqe_decoder *decoder)
{
    vqe_block *block = &decoder->block;
    int32_t x = decoder->x, y = decoder->y;
    int32_t left = vqe_max(decoder->left - x, 0), top = vqe_max(decoder->top - y, 0);
    int32_t width = vqe_min(decoder->right - x, decoder->unit_width) - left;
    int32_t height = vqe_min(decoder->bottom - y, decoder->unit_height) - top;
    if (width <= 0 || height <= 0)
        width = 0;
    block->x = (uint16_t)left;
    block->y = (uint16_t)top;
    block->width = (uint16_t)width;
    block->height = (uint16_t)height;
    block->column = block->row = 0;
    block->stride = vqe_line_size(decoder->format, (uint32_t)width);
    block->lines = (uint16_t)vqe_line_count(decoder->format, (uint32_t)height);
    block->size = (uint32_t)vqe_planes_size(decoder->format, block->stride * block->lines);
    block->valid_before = (uint16_t)(width == decoder->unit_width ? decoder->right - width + 1 : 0);
}

VQE_ALWAYS_INLINE void clip_row(vqe_decoder *decoder)
{
    vqe_block *block = &decoder->block;
    block->x = decoder->left;
    block->width = decoder->y < decoder->top ? 0 : (uint16_t)(decoder->right - decoder->left);
    block->height = block->lines = 1;
    block->column = block->row = 0;
    block->stride = vqe_line_size(decoder->format, block->width);
    block->size = (uint32_t)vqe_planes_size(decoder->format, block->stride);
}

/* The rare part of a unit's work: the start of a row, and the edges of the window. */
static VQE_SELDOM int enter_unit(vqe_decoder *decoder)
{
    int status = decoder->status;
    if (status != VQE_OK)
        return status;
    if (decoder->x >= decoder->info.width) {
        decoder->x = decoder->block.valid_before = 0;
        decoder->y = (uint16_t)(decoder->y + decoder->unit_height);
    }
    if (decoder->x == 0 && (decoder->y >= decoder->restart_at || decoder->y >= decoder->bottom) &&
        (status = vqe_change_segment(decoder)) != VQE_OK)
        return status;
    if (vqe_has_rows(decoder))
        clip_row(decoder);
    else
        clip_unit(decoder);
    return VQE_OK;
}

VQE_ALWAYS_INLINE int check_input(const vqe_decoder *decoder, int status)
{
    if (VQE_RARELY(decoder->input.filler > decoder->input.bits.count))
        return VQE_ERROR_DAMAGED;
    /* A stream fails by setting the decoder's status, which `end_call` then prefers to this value. */
    return status | (uint8_t)decoder->status;
}

VQE_ALWAYS_INLINE int run_scheme(vqe_decoder *decoder)
{
    return check_input(decoder, decoder->tables->scheme->decode_unit(decoder));
}

VQE_OFTEN vqe_status vqe_next_unit(vqe_decoder *decoder, void *buffer, size_t size, vqe_piece *piece)
{
    vqe_block *block = &decoder->block;
    int status;
    if (VQE_HAS_LAYER(decoder))
        return decoder->layer->next_unit(decoder, buffer, size, piece);
    block->buffer = (uint8_t *)buffer;
    if (VQE_RARELY(decoder->x >= block->valid_before) && (status = enter_unit(decoder)) != VQE_OK)
        return end_call(decoder, piece, status);
    if (VQE_RARELY((status = run_scheme(decoder)) != VQE_OK))
        return end_call(decoder, piece, status);

    piece->x = vqe_from_window(decoder->x + block->x, decoder->window_x);
    piece->y = vqe_from_window(decoder->y + block->y, decoder->window_y);
    piece->width = block->width;
    piece->height = block->height;
    piece->stride = block->stride;
    piece->size = block->size;
    if (VQE_RARELY(block->size == 0))
        status = VQE_PAUSE;
    else if (VQE_RARELY(size < block->size || !block->buffer))
        status = VQE_ERROR_BUFFER;
    else
        decoder->write(decoder);
    decoder->x = (uint16_t)(decoder->x + decoder->unit_width);
    return VQE_RARELY(status != VQE_OK) ? end_call(decoder, piece, status) : VQE_OK;
}

/* A page must not be split between two strips. */
VQE_ALWAYS_INLINE int32_t strip_height(const vqe_decoder *decoder)
{
    if (vqe_has_rows(decoder))
        return VQE_BAND_ROWS;
    return vqe_max(decoder->unit_height, 1 << decoder->format->page_shift);
}

int vqe_holds_frame(const vqe_decoder *decoder, size_t size, size_t stride)
{
    uint32_t width = (uint32_t)vqe_from_window(decoder->right, decoder->window_x);
    uint32_t height = (uint32_t)vqe_from_window(decoder->bottom, decoder->window_y);
    uint32_t second_plane = decoder->format->second_plane;
    uint32_t last_line = vqe_line_size(decoder->format, width);
    if (second_plane)
        height = (uint32_t)decoder->window_height;
    if (width > MAX_FRAME_SIDE || height > MAX_FRAME_SIDE || stride < last_line || stride > MAX_STRIDE)
        return 0;
    if (second_plane)
        return size >= height * stride && size - height * stride >= height * (stride * second_plane >> 1);
    return size >= (vqe_line_count(decoder->format, height) - 1) * stride + last_line;
}

/* Enter the next strip and describe it. Its height is 0 or less if it lies above the window. */
static int enter_strip(vqe_decoder *decoder, void *buffer, vqe_piece *piece)
{
    int32_t top;
    int status = decoder->x && decoder->x < decoder->info.width ? VQE_ERROR_USAGE : enter_unit(decoder);
    if (status != VQE_OK)
        return status;
    top = vqe_max(decoder->y, decoder->top);
    piece->x = vqe_from_window(decoder->left, decoder->window_x);
    piece->y = vqe_from_window(top, decoder->window_y);
    piece->width = decoder->right - decoder->left;
    piece->height = vqe_min((decoder->y | (strip_height(decoder) - 1)) + 1, decoder->bottom) - top;
    decoder->block.buffer = (uint8_t *)buffer;
    return buffer ? VQE_OK : VQE_ERROR_BUFFER;
}

/* These three decode the strip into a buffer whose first pixel is (buffer_x, buffer_y) of the picture. */
VQE_ALWAYS_INLINE vqe_status fill_with_units(vqe_decoder *decoder, vqe_piece *piece, int32_t buffer_x,
                                             int32_t buffer_y)
{
    vqe_block *block = &decoder->block;
    int32_t bottom = vqe_max(decoder->y, decoder->top) + piece->height;
    uint16_t lines = block->lines;
    int status;
    do {
        block->lines = lines;
        block->row = (uint16_t)vqe_from_window(decoder->y + block->y, buffer_y);
        block->stride = piece->stride;
        do {
            if (VQE_RARELY((status = run_scheme(decoder)) != VQE_OK))
                return end_call(decoder, piece, status);
            block->column = (uint16_t)vqe_from_window(decoder->x + block->x, buffer_x);
            if (block->width)
                decoder->write(decoder);
            decoder->x = (uint16_t)(decoder->x + decoder->unit_width);
        } while (decoder->x < block->valid_before);
        if (VQE_RESTARTS && decoder->x >= decoder->right)
            vqe_leave_row(decoder);
        if (decoder->x >= decoder->info.width && decoder->y + decoder->unit_height >= bottom)
            return piece->height > 0 ? VQE_OK : end_call(decoder, piece, VQE_PAUSE);
    } while ((status = enter_unit(decoder)) == VQE_OK);
    return end_call(decoder, piece, status);
}

VQE_ALWAYS_INLINE vqe_status fill_with_rows(vqe_decoder *decoder, vqe_piece *piece, int32_t buffer_x,
                                            int32_t buffer_y)
{
    vqe_block *block = &decoder->block;
    int32_t y = decoder->y, top = vqe_max(y, decoder->top), bottom = top + piece->height;
    vqe_status (*decode_unit)(vqe_decoder *decoder) = decoder->tables->scheme->decode_unit;
    int status = VQE_OK;
    block->width = (uint16_t)piece->width;
    block->column = (uint16_t)vqe_from_window(decoder->left, buffer_x);
    block->stride = piece->stride;
    for (; VQE_RARELY(y < top) && y != bottom && status == VQE_OK; y++) { /* Above the window. */
        decoder->y = (uint16_t)y;
        status = decode_unit(decoder);
    }
    if (y != bottom && status == VQE_OK) {
        decoder->y = (uint16_t)y;
        decoder->strip_end = (uint16_t)bottom;
        block->row = (uint16_t)vqe_from_window(y, buffer_y);
        while ((status = decode_unit(decoder)) == VQE_OK) {
            decoder->write(decoder);
            if ((y = decoder->y + 1) == bottom)
                break;
            decoder->y = (uint16_t)y, block->row++;
        }
        decoder->strip_end = 0;
    }
    /* Reading past the end does no harm, so once a strip is often enough to look. */
    if ((status = check_input(decoder, status)) != VQE_OK)
        return end_call(decoder, piece, status);
    decoder->x = decoder->unit_width;
    return piece->height > 0 ? VQE_OK : end_call(decoder, piece, VQE_PAUSE);
}

static VQE_OFTEN vqe_status fill_strip(vqe_decoder *decoder, vqe_piece *piece, int32_t buffer_x,
                                       int32_t buffer_y)
{
    return vqe_has_rows(decoder) ? fill_with_rows(decoder, piece, buffer_x, buffer_y)
                                 : fill_with_units(decoder, piece, buffer_x, buffer_y);
}

VQE_SELDOM vqe_status vqe_next_strip(vqe_decoder *decoder, void *buffer, size_t size, vqe_piece *piece)
{
    int status;
    if (VQE_HAS_LAYER(decoder))
        return decoder->layer->next_strip(decoder, buffer, size, piece);
    if ((status = enter_strip(decoder, buffer, piece)) != VQE_OK)
        return end_call(decoder, piece, status);
    piece->stride = vqe_line_size(decoder->format, (uint32_t)piece->width);
    decoder->block.lines = (uint16_t)vqe_line_count(decoder->format, (uint32_t)piece->height);
    piece->size = vqe_planes_size(decoder->format, piece->stride * decoder->block.lines);
    if (piece->height > 0 && size < piece->size)
        return end_call(decoder, piece, VQE_ERROR_BUFFER);
    return fill_strip(decoder, piece, decoder->left, vqe_max(decoder->y, decoder->top));
}

VQE_SELDOM vqe_status vqe_next_rows(vqe_decoder *decoder, void *frame, size_t size, size_t stride,
                                    vqe_piece *piece)
{
    int status;
    if (VQE_HAS_LAYER(decoder))
        return decoder->layer->next_rows(decoder, frame, size, stride, piece);
    status = enter_strip(decoder, frame, piece);
    if (status == VQE_OK && !vqe_holds_frame(decoder, size, stride))
        status = VQE_ERROR_BUFFER;
    if (status != VQE_OK)
        return end_call(decoder, piece, status);
    piece->stride = stride;
    piece->size = 0;
    decoder->block.lines = (uint16_t)decoder->window_height;
    decoder->keeps_neighbours = 1;
    return fill_strip(decoder, piece, decoder->window_x, decoder->window_y);
}

vqe_status vqe_next_frame(vqe_decoder *decoder, vqe_frame *frame)
{
    if (decoder->status < 0 || !decoder->format || !frame)
        return vqe_fail(decoder, VQE_ERROR_USAGE);
    if (VQE_HAS_LAYER(decoder))
        return decoder->layer->next_frame(decoder, frame);
    if (decoder->options & (VQE_IS_BEGUN | VQE_FRAME_IS_BEGUN) || decoder->status == VQE_DONE)
        return VQE_DONE;
    decoder->options |= VQE_FRAME_IS_BEGUN;
    frame->delay_ms = frame->number = 0;
    frame->count = frame->loops = 1;
    return VQE_OK;
}

/* The bytes of a piece of this size, cut down to what is visible. */
static size_t piece_size(const vqe_decoder *decoder, int32_t width, int32_t height)
{
    width = vqe_min(width, decoder->right - decoder->left);
    height = vqe_min(height, decoder->bottom - decoder->top);
    if (height == 0)
        return 0;
    return vqe_planes_size(decoder->format, vqe_line_size(decoder->format, (uint32_t)width) *
                                                vqe_line_count(decoder->format, (uint32_t)height));
}

size_t vqe_unit_size(const vqe_decoder *decoder)
{
    size_t size;
    if (decoder->status < 0 || !decoder->format)
        return 0;
    size = piece_size(decoder, decoder->unit_width, decoder->unit_height);
    if (VQE_HAS_LAYER(decoder)) /* Its pictures may have whole rows too. */
        return VQE_MAX(size, piece_size(decoder, VQE_MAX_SIDE, 1));
    return size;
}

size_t vqe_strip_size(const vqe_decoder *decoder)
{
    if (decoder->status < 0 || !decoder->format)
        return 0;
    return piece_size(decoder, VQE_MAX_SIDE, strip_height(decoder));
}

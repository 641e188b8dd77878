/* Units, strips and rows of a frame: decoding, clipping, and where each unit goes. */
#include "vqe_core.h"

/* Within these a frame's size fits 32 bits. */
#define MAX_FRAME_SIDE 32767u
#define MAX_STRIDE 131072u

/* End a call without pixels. */
static VQE_NOINLINE vqe_status stop(vqe_decoder *decoder, vqe_piece *piece, int status)
{
    piece->x = piece->y = piece->width = piece->height = 0;
    piece->stride = piece->size = 0;
    if (decoder->status == VQE_OK && status == VQE_PAUSE)
        return VQE_OK;
    return vqe_fail(decoder, decoder->status == VQE_OPENED || !decoder->tables ? VQE_ERROR_USAGE : status);
}

/* Return VQE_OK if there is a unit to decode. */
VQE_ALWAYS_INLINE int prepare(vqe_decoder *decoder)
{
    if (VQE_RARELY(decoder->status != VQE_OK))
        return decoder->status;
    return decoder->x ? VQE_OK : vqe_begin_row(decoder);
}

VQE_ALWAYS_INLINE int decode_unit(vqe_decoder *decoder)
{
    int status = decoder->tables->scheme->decode_unit(decoder);
    if (VQE_RARELY(decoder->input.filler > decoder->input.bits.count))
        return VQE_ERROR_DAMAGED;
    return status | decoder->status; /* A stream fails by setting the status, which vqe_fail then keeps. */
}

VQE_ALWAYS_INLINE void advance(vqe_decoder *decoder)
{
    uint32_t x = (uint32_t)decoder->x + decoder->unit_width;
    if (VQE_RARELY(x >= decoder->info.width)) {
        x = 0;
        decoder->y = (uint16_t)(decoder->y + decoder->unit_height);
    }
    decoder->x = (uint16_t)x;
}

/* Find the part of the current unit that lies in the window. Return 0 if there is none. */
VQE_ALWAYS_INLINE int clip(const vqe_decoder *decoder, vqe_block *block)
{
    uint32_t left = vqe_max(decoder->x, decoder->left);
    uint32_t right = vqe_min((uint32_t)decoder->x + decoder->unit_width, decoder->right);
    uint32_t top, bottom;
    if (left >= right)
        return 0;
    block->x = left - decoder->x;
    block->width = right - left;
    top = vqe_max(decoder->y, decoder->top);
    bottom = vqe_min((uint32_t)decoder->y + decoder->unit_height, decoder->bottom);
    block->y = top - decoder->y;
    block->height = bottom - top;
    return top < bottom;
}

/* Describe a rectangle of the picture as a piece whose rows have no gaps. */
VQE_ALWAYS_INLINE void describe(const vqe_decoder *decoder, vqe_piece *piece, uint32_t x, uint32_t y,
                                uint32_t width, uint32_t height)
{
    piece->x = (int32_t)x - decoder->window_x;
    piece->y = (int32_t)y - decoder->window_y;
    piece->width = (int32_t)width;
    piece->height = (int32_t)height;
    piece->stride = vqe_line_size(decoder->format, width);
    piece->size = piece->stride * vqe_line_count(decoder->format, height);
}

/* Out of line, so that its block is not on the stack while a scheme runs. */
static VQE_NOINLINE int deliver_unit(const vqe_decoder *decoder, void *buffer, size_t size, vqe_piece *piece)
{
    vqe_block block;
    if (!clip(decoder, &block))
        return VQE_PAUSE;
    describe(decoder, piece, decoder->x + block.x, decoder->y + block.y, block.width, block.height);
    if (!buffer || size < piece->size)
        return VQE_ERROR_BUFFER;
    block.buffer = (uint8_t *)buffer;
    block.stride = piece->stride;
    block.column = block.row = block.is_frame = 0;
    decoder->write(decoder, &block);
    return VQE_OK;
}

vqe_status vqe_next_unit(vqe_decoder *decoder, void *buffer, size_t size, vqe_piece *piece)
{
    int status = prepare(decoder);
    if (status == VQE_OK)
        status = decode_unit(decoder);
    if (status == VQE_OK) {
        status = deliver_unit(decoder, buffer, size, piece);
        advance(decoder);
    }
    return status == VQE_OK ? VQE_OK : stop(decoder, piece, status);
}

/* A page must not be split between two strips. */
VQE_ALWAYS_INLINE uint32_t strip_height(const vqe_decoder *decoder)
{
    return vqe_max(decoder->unit_height, 1u << decoder->format->page_shift);
}

static int holds_frame(const vqe_decoder *decoder, size_t size, size_t stride)
{
    uint32_t width = (uint32_t)(decoder->right - decoder->window_x);
    uint32_t height = (uint32_t)(decoder->bottom - decoder->window_y);
    uint32_t last_line = vqe_line_size(decoder->format, width);
    return width <= MAX_FRAME_SIDE && height <= MAX_FRAME_SIDE && stride >= last_line && stride <= MAX_STRIDE &&
           size >= (vqe_line_count(decoder->format, height) - 1) * stride + last_line;
}

/* The caller has set the block's buffer and `is_frame`, and for a frame its stride. */
static vqe_status next_strip(vqe_decoder *decoder, vqe_block *block, size_t size, vqe_piece *piece)
{
    uint32_t top, bottom, buffer_x, buffer_y;
    int status = decoder->status == VQE_OK && decoder->x ? VQE_ERROR_USAGE : prepare(decoder);
    if (status != VQE_OK)
        return stop(decoder, piece, status);

    top = vqe_max(decoder->y, decoder->top);
    bottom = vqe_min(decoder->y + strip_height(decoder), decoder->bottom);
    if (top < bottom) {
        describe(decoder, piece, decoder->left, top, (uint32_t)(decoder->right - decoder->left), bottom - top);
        if (!block->buffer || !(block->is_frame ? holds_frame(decoder, size, block->stride) : size >= piece->size))
            return stop(decoder, piece, VQE_ERROR_BUFFER);
    }
    if (block->is_frame) {
        piece->stride = block->stride;
        piece->size = 0;
        buffer_x = (uint32_t)decoder->window_x;
        buffer_y = (uint32_t)decoder->window_y;
    } else {
        block->stride = vqe_line_size(decoder->format, (uint32_t)(decoder->right - decoder->left));
        buffer_x = decoder->left;
        buffer_y = top;
    }

    while ((status = decode_unit(decoder)) == VQE_OK) {
        if (clip(decoder, block)) {
            block->column = decoder->x + block->x - buffer_x;
            block->row = decoder->y + block->y - buffer_y;
            decoder->write(decoder, block);
        }
        advance(decoder);
        if (VQE_RARELY(decoder->x == 0)) {
            if (decoder->y >= bottom)
                return top < bottom ? VQE_OK : stop(decoder, piece, VQE_PAUSE);
            if ((status = vqe_begin_row(decoder)) != VQE_OK)
                break;
        }
    }
    return stop(decoder, piece, status);
}

vqe_status vqe_next_strip(vqe_decoder *decoder, void *buffer, size_t size, vqe_piece *piece)
{
    vqe_block block;
    block.buffer = (uint8_t *)buffer;
    block.is_frame = 0;
    return next_strip(decoder, &block, size, piece);
}

vqe_status vqe_next_rows(vqe_decoder *decoder, void *frame, size_t size, size_t stride, vqe_piece *piece)
{
    vqe_block block;
    block.buffer = (uint8_t *)frame;
    block.stride = stride;
    block.is_frame = 1;
    return next_strip(decoder, &block, size, piece);
}

/* The bytes of a piece of this size, cut down to what is visible. */
static size_t piece_size(const vqe_decoder *decoder, uint32_t width, uint32_t height)
{
    width = vqe_min(width, (uint32_t)(decoder->right - decoder->left));
    height = vqe_min(height, (uint32_t)(decoder->bottom - decoder->top));
    return height ? vqe_line_size(decoder->format, width) * vqe_line_count(decoder->format, height) : 0;
}

size_t vqe_unit_size(const vqe_decoder *decoder)
{
    if (decoder->status < 0 || !decoder->format)
        return 0;
    return piece_size(decoder, decoder->unit_width, decoder->unit_height);
}

size_t vqe_strip_size(const vqe_decoder *decoder)
{
    if (decoder->status < 0 || !decoder->format)
        return 0;
    return piece_size(decoder, VQE_MAX_SIDE, strip_height(decoder));
}

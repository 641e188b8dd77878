/* The general way from a unit to a buffer. */
#include "vqe_planar.h"

/* Spans go down a column and then to the right, so that little changes from one to the next. */
VQE_ALWAYS_INLINE void each_span(const vqe_decoder *decoder, vqe_step *step)
{
    const vqe_block *block = &decoder->block;
    vqe_stage stage;
    vqe_span *span = &stage.span;
    uint32_t x = block->x, right = x + block->width, end;
    do {
        uint32_t rows = block->height;
        end = (uint32_t)vqe_min((int32_t)(x | (VQE_SPAN_PIXELS - 1)) + 1, (int32_t)right);
        span->x = x;
        span->column = block->column + x - block->x;
        span->count = end - x;
        for (span->y = block->y, span->row = block->row;; span->y++, span->row++) {
            span->line = block->buffer + (span->row >> decoder->format->page_shift) * block->stride;
            step(decoder, &stage);
            if (!VQE_PLANAR || --rows == 0)
                break;
        }
    } while ((x = end) != right);
}

void vqe_each_span(const vqe_decoder *decoder, vqe_step *step)
{
    each_span(decoder, step);
}

/* The luma of BT.601, worked out in 16 fraction bits. Bytes are quicker to load than to cut from a word. */
VQE_ALWAYS_INLINE uint32_t gray_of(const vqe_word *rgba, uint32_t for_red, uint32_t for_green,
                                   uint32_t for_blue)
{
    const uint8_t *bytes = (const uint8_t *)rgba;
    const int flip = vqe_is_little_endian() ? 0 : 3;
    return (((bytes[flip] * for_red + bytes[1 ^ flip] * for_green + bytes[2 ^ flip] * for_blue) >> 15) + 1) >>
           1;
}

#define LUMA_WEIGHTS \
    const uint32_t for_red = vqe_factor(19595), for_green = vqe_factor(38470), for_blue = vqe_factor(7471)

void vqe_rgba_to_gray(uint32_t *to, const vqe_word *from, uint32_t count)
{
    LUMA_WEIGHTS;
    const vqe_word *end = from + count;
    do {
        uint32_t gray = gray_of(from, for_red, for_green, for_blue);
        *to++ = VQE_RGBA(gray, gray, gray, *from >> 24);
    } while (++from != end);
}

static VQE_NOINLINE void rgba_to_gray_bytes(uint8_t *to, const vqe_word *from, uint32_t count)
{
    LUMA_WEIGHTS;
    const vqe_word *end = from + count;
    do
        *to++ = (uint8_t)gray_of(from, for_red, for_green, for_blue);
    while (++from != end);
}

void vqe_palette_to_gray(vqe_decoder *decoder)
{
    vqe_rgba_to_gray(decoder->palette, decoder->palette, decoder->palette_size);
}

/* Load a span as RGBA values, gray ones for a gray format, and recolour it. */
VQE_ALWAYS_INLINE void load_span(const vqe_decoder *decoder, vqe_stage *stage)
{
    vqe_span *span = &stage->span;
    uint32_t *colors = vqe_own_rgba(stage);
    const vqe_word *loaded = colors;
    if (vqe_is_kind(decoder, VQE_KIND_INDEXED)) {
        const uint8_t *indices = (const uint8_t *)decoder->pixels + span->x;
        const vqe_word *palette = decoder->palette;
        const uint8_t *end = indices + span->count;
        span->pixels = colors; /* The palette has been through the other steps. */
        do
            *colors++ = palette[*indices++];
        while (indices != end);
        return;
    }
    if (vqe_has_rows(decoder))
        loaded = (const vqe_word *)decoder->pixels + span->x;
    else
        vqe_load_planes(decoder, span, colors);
    if (decoder->format->family == VQE_IS_GRAY && decoder->info.color != VQE_GRAY)
        vqe_rgba_to_gray(colors, loaded, span->count), loaded = colors;
    if (VQE_EFFECTS && decoder->output.recolor)
        decoder->output.recolor(decoder, colors, loaded, span->count), loaded = colors;
    span->pixels = loaded;
}

VQE_ALWAYS_INLINE void dither_and_pack(const vqe_decoder *decoder, vqe_stage *stage)
{
    if (VQE_EFFECTS && decoder->output.dither)
        decoder->output.dither(decoder, stage);
    decoder->format->pack(decoder, &stage->span);
}

void vqe_finish_span(const vqe_decoder *decoder, vqe_stage *stage)
{
    if (decoder->format->family == VQE_IS_GRAY) {
        const vqe_word *colors = (const vqe_word *)stage->span.pixels;
        uint8_t *gray = vqe_own_gray(stage);
        const vqe_word *end = colors + stage->span.count;
        stage->span.pixels = gray;
        do
            *gray++ = (uint8_t)*colors++;
        while (colors != end);
    }
    dither_and_pack(decoder, stage);
}

/* Cut off the pixels at a span's ends that are plainly clear, before they are loaded. Return how many are left. */
VQE_ALWAYS_INLINE uint32_t drop_clear_ends(const vqe_decoder *decoder, vqe_span *span)
{
    const uint8_t *zero_if_clear;
    uint32_t first = span->x, end = first + span->count;
    if (!vqe_has_rows(decoder))
        zero_if_clear = vqe_luma_row(decoder, span->y) + VQE_UNIT_PIXELS;
    else if (vqe_is_kind(decoder, VQE_KIND_INDEXED) && decoder->palette[0] >> 24 == 0)
        zero_if_clear = (const uint8_t *)decoder->pixels;
    else
        return span->count;
    while (!((const vqe_word *)(const void *)zero_if_clear)[first / 4]) {
        first = (first | 3) + 1;
        if (first >= end)
            return 0;
    }
    while (!((const vqe_word *)(const void *)zero_if_clear)[(end - 1) / 4])
        end = (end - 1) & ~3u;
    span->column += first - span->x;
    span->x = first;
    return span->count = end - first;
}

/* Blend and finish each run of pixels that show. */
static void blend_span(const vqe_decoder *decoder, vqe_stage *stage)
{
    vqe_span *span = &stage->span;
    const vqe_word *next = (const vqe_word *)span->pixels, *end = next + span->count;
    do {
        const vqe_word *first = next;
        if (*next >> 24 == 0) {
            while (++next != end && *next >> 24 == 0)
                continue;
        } else {
            uint32_t *mixed = vqe_own_rgba(stage);
            span->pixels = mixed;
            do {
                uint32_t rgba = *next;
                if (rgba < VQE_OPAQUE) {
                    if (rgba >> 24 == 0)
                        break;
                    rgba = vqe_mix(rgba, decoder->format->unpack(decoder, span,
                                                                 span->column + (uint32_t)(next - first)));
                }
                *mixed++ = rgba;
            } while (++next != end);
            span->count = (uint32_t)(next - first);
            vqe_finish_span(decoder, stage);
        }
        span->x += (uint32_t)(next - first);
        span->column += (uint32_t)(next - first);
    } while (next != end);
}

static void write_span(const vqe_decoder *decoder, vqe_stage *stage)
{
    vqe_span *span = &stage->span;
    const uint32_t x = span->x, column = span->column, count = span->count;
    int blends = vqe_blends(decoder);
    if (blends && !drop_clear_ends(decoder, span))
        return;
    load_span(decoder, stage);
    if (blends && !vqe_pack_blends(decoder))
        blend_span(decoder, stage);
    else
        vqe_finish_span(decoder, stage);
    if (VQE_BLENDING)
        span->x = x, span->column = column, span->count = count;
}

void vqe_write_spans(const vqe_decoder *decoder)
{
    vqe_each_span(decoder, write_span);
}

uint8_t *vqe_look_up_bytes(const vqe_decoder *decoder, vqe_stage *stage)
{
    const uint8_t *indices = (const uint8_t *)decoder->pixels + stage->span.x;
    const vqe_word *palette = decoder->palette;
    uint8_t *bytes = vqe_own_gray(stage);
    size_t left = stage->span.count;
    do {
        left--;
        bytes[left] = (uint8_t)palette[indices[left]];
    } while (left);
    return bytes;
}

VQE_ALWAYS_INLINE void write_gray_span(const vqe_decoder *decoder, vqe_stage *stage)
{
    vqe_span *span = &stage->span;
    if (vqe_is_kind(decoder, VQE_KIND_INDEXED)) {
        span->pixels = vqe_look_up_bytes(decoder, stage);
    } else if (vqe_has_rows(decoder)) {
        span->pixels = vqe_own_gray(stage);
        rgba_to_gray_bytes(vqe_own_gray(stage), (const vqe_word *)decoder->pixels + span->x, span->count);
    } else if (vqe_has_color(decoder)) {
        vqe_load_planes(decoder, span, vqe_own_rgba(stage));
        span->pixels = vqe_own_gray(stage);
        rgba_to_gray_bytes(vqe_own_gray(stage), vqe_own_rgba(stage), span->count);
    } else {
        span->pixels = vqe_luma_row(decoder, span->y) + span->x;
    }
    dither_and_pack(decoder, stage);
}

VQE_OFTEN void vqe_write_gray(const vqe_decoder *decoder)
{
    if (vqe_has_rows(decoder) && vqe_blends(decoder))
        vqe_write_spans(decoder);
    else
        each_span(decoder, write_gray_span);
}

VQE_OFTEN void vqe_pack_row(const vqe_decoder *decoder)
{
    const vqe_block *block = &decoder->block;
    vqe_span span;
    span.pixels = (const vqe_word *)decoder->pixels + block->x;
    span.count = block->width;
    span.line = block->buffer + block->row * block->stride;
    span.column = block->column;
    span.row = block->row;
    decoder->format->pack(decoder, &span);
}

void vqe_write_rgba(const vqe_decoder *decoder)
{
    (vqe_blends(decoder) ? vqe_write_spans : vqe_pack_row)(decoder);
}

/* A unit in YCoCg, straight to `pack`. Two rows go at a time, which share their chroma. */
static VQE_OFTEN void pack_unit(const vqe_decoder *decoder)
{
    const vqe_block *block = &decoder->block;
    uint32_t colors[32], y = block->y, bottom = y + block->height;
    vqe_span span;
    span.count = block->width;
    span.line = block->buffer + block->row * block->stride;
    span.column = block->column;
    span.row = block->row;
    do {
        const vqe_word *alpha = decoder->work + VQE_UNIT_PIXELS / 4 + y / 2 * 8;
        int shows = !vqe_blends(decoder) || alpha[0] || alpha[3] || alpha[4] || alpha[7] ||
                    (alpha[1] | alpha[2] | alpha[5] | alpha[6]);
        if (shows)
            vqe_load_two_rows(decoder, y & ~1u, colors);
        do {
            span.pixels = colors + y % 2 * 16 + block->x;
            if (shows)
                decoder->format->pack(decoder, &span);
            span.line += block->stride;
            span.row++;
        } while (++y != bottom && y % 2);
    } while (y != bottom);
}

void vqe_write_planes(const vqe_decoder *decoder)
{
    (!VQE_SMALL && vqe_has_color(decoder) ? pack_unit : vqe_write_spans)(decoder);
}

void vqe_blend_planes(const vqe_decoder *decoder)
{
    (vqe_pack_blends(decoder) ? vqe_write_planes : vqe_write_spans)(decoder);
}

VQE_OFTEN const uint8_t *vqe_run_end(const uint8_t *next, const uint8_t *end)
{
    const uint32_t index = *next, four = index * vqe_factor(0x01010101u);
    while (!vqe_is_aligned((uintptr_t)++next))
        if (next == end || *next != index)
            return next;
    while (end - next >= 4 && *(const vqe_word *)(const void *)next == four)
        next += 4;
    while (next != end && *next == index)
        next++;
    return next;
}

/* Planar units in colour, to the formats that have a converter. A converter takes only whole rows of a
 * unit, so a block that is clipped, or lies at an odd address, goes through a small buffer. */
#include "vqe_planar.h"

#if VQE_PLANAR && VQE_COLOR

#include "vqe_convert.h"

#define VQE_STAGED_ROWS 4
#define VQE_STAGED_STRIDE 64

/* Whether a plane's rows of 16 bytes are all the same. */
static VQE_OFTEN int rows_repeat(const uint8_t *plane, size_t size)
{
    const vqe_word *first = (const vqe_word *)(const void *)plane, *row = first + size / 4;
    const uint32_t a = first[0], b = first[1], c = first[2], d = first[3];
    do {
        row -= 4;
        if (row[0] != a || row[1] != b || row[2] != c || row[3] != d)
            return 0;
    } while (row != first + 4);
    return 1;
}

VQE_ALWAYS_INLINE const uint8_t *chroma_planes(const vqe_decoder *decoder)
{
    return (const uint8_t *)decoder->work + (VQE_UNIT_PIXELS << vqe_has_alpha(decoder));
}

VQE_ALWAYS_INLINE int chroma_repeats(const vqe_decoder *decoder)
{
    const uint8_t *chroma = chroma_planes(decoder);
    if (decoder->info.color == VQE_CHROMA_420)
        return rows_repeat(chroma, VQE_UNIT_PIXELS / 2);
    return rows_repeat(chroma, VQE_UNIT_PIXELS) && rows_repeat(chroma + VQE_UNIT_PIXELS, VQE_UNIT_PIXELS);
}

/* Fill in where the conversion reads `rows` rows from `y` on. */
VQE_INLINE void choose_rows(const vqe_decoder *decoder, vqe_conversion *conversion, uint32_t y, uint32_t rows,
                            int has_one_chroma_row)
{
    uint32_t is_subsampled = decoder->info.color & VQE_CHROMA_420;
    conversion->luma = (const uint8_t *)decoder->work + 16 * y;
    conversion->luma_end = conversion->luma + 16 * rows;
    conversion->chroma = chroma_planes(decoder) + 16 * (y >> is_subsampled);
    conversion->group_size = has_one_chroma_row ? 16 * rows : 16u << is_subsampled;
    conversion->is_subsampled = is_subsampled;
    conversion->y = y;
}

/* The first row of a unit's alpha, and the bytes to the next. */
static const uint8_t *alpha_plane(const vqe_decoder *decoder, size_t *stride)
{
    static const uint32_t opaque[4] = {0xFFFFFFFFu, 0xFFFFFFFFu, 0xFFFFFFFFu, 0xFFFFFFFFu};
    *stride = vqe_has_alpha(decoder) ? 16 : 0;
    return *stride ? (const uint8_t *)decoder->work + VQE_UNIT_PIXELS : (const uint8_t *)opaque;
}

static const vqe_color_factors color_factors[2] = {VQE_RGB_FACTORS, VQE_BGR_FACTORS};

/* If `repeats`, all the block's rows are the same. */
static VQE_OFTEN void write_staged(const vqe_decoder *decoder, vqe_converter *convert,
                                   vqe_conversion *conversion, int repeats)
{
    const vqe_block *block = &decoder->block;
    const uint32_t size = decoder->format->bits / 8u, bottom = (uint32_t)block->y + block->height;
    uint32_t staged[VQE_STAGED_ROWS * VQE_STAGED_STRIDE / 4], y = block->y, end;
    uint8_t *out = conversion->out;
    conversion->out = (uint8_t *)staged;
    conversion->stride = VQE_STAGED_STRIDE;
    do {
        uint32_t top = y & ~1u;
        end = repeats ? bottom : (uint32_t)vqe_min((int32_t)(top + VQE_STAGED_ROWS), (int32_t)bottom);
        choose_rows(decoder, conversion, top, repeats ? 2 : (end - top + 1) & ~1u, 0);
        convert(conversion);
        vqe_copy_rows(out + (y - block->y) * block->stride,
                      (uint8_t *)staged + (y - top) * VQE_STAGED_STRIDE + block->x * size,
                      block->width * size, end - y, block->stride, repeats ? 0 : VQE_STAGED_STRIDE);
    } while ((y = end) != bottom);
}

/* Flat areas are common, even in photographs, and repeated rows need converting only once. */
VQE_INLINE void write_converted(const vqe_decoder *decoder, vqe_converter *convert,
                                vqe_conversion *conversion, uint32_t size, uint32_t is_bgr, int rows_differ)
{
    const vqe_block *block = &decoder->block;
    const uint8_t *luma = (const uint8_t *)decoder->work;
    const int has_one_chroma_row = VQE_SHARES_CHROMA(size) && chroma_repeats(decoder);
    /* The first comparison mostly saves the calls. */
    const int repeats = !VQE_SMALL && !rows_differ &&
                        vqe_four_at(luma) == vqe_four_at(luma + VQE_UNIT_PIXELS - 16) &&
                        (VQE_SHARES_CHROMA(size) ? has_one_chroma_row : chroma_repeats(decoder)) &&
                        rows_repeat(luma, VQE_UNIT_PIXELS);
    conversion->out = block->buffer + block->row * block->stride + size * block->column;
    conversion->stride = block->stride;
    conversion->factors = &color_factors[is_bgr];
    if (repeats || block->width != 16 ||
        ((block->y | block->height | (size == 2 ? (uintptr_t)conversion->out | block->stride : 0)) & 1)) {
        write_staged(decoder, convert, conversion, repeats);
    } else {
        choose_rows(decoder, conversion, block->y, block->height, has_one_chroma_row);
        convert(conversion);
    }
}

#define VQE_YCOCG_WRITER(format, converter, gray_writer, size, is_bgr)         \
    VQE_OFTEN void vqe_planar_to_##format(const vqe_decoder *decoder)          \
    {                                                                          \
        vqe_conversion conversion;                                             \
        if (vqe_has_color(decoder))                                            \
            write_converted(decoder, converter, &conversion, size, is_bgr, 0); \
        else                                                                   \
            gray_writer(decoder);                                              \
    }

VQE_YCOCG_WRITER(rgb565, vqe_convert_rgb565, vqe_gray_to_565, 2, 0)
VQE_YCOCG_WRITER(rgb565_be, vqe_convert_rgb565_be, vqe_gray_to_565_be, 2, 0)
VQE_YCOCG_WRITER(bgr565, vqe_convert_bgr565, vqe_gray_to_565, 2, 1)
VQE_YCOCG_WRITER(bgr565_be, vqe_convert_bgr565_be, vqe_gray_to_565_be, 2, 1)
VQE_YCOCG_WRITER(rgb888, vqe_convert_888, vqe_gray_to_888, 3, 0)
VQE_YCOCG_WRITER(bgr888, vqe_convert_888, vqe_gray_to_888, 3, 1)
VQE_YCOCG_WRITER(rgb666, vqe_convert_666, vqe_gray_to_666, 3, 0)

VQE_OFTEN void vqe_planar_to_dithered_565(const vqe_decoder *decoder)
{
    vqe_conversion conversion;
    conversion.thresholds = vqe_convert_thresholds;
    conversion.is_reversed = decoder->format->is_reversed;
    if (vqe_has_color(decoder))
        write_converted(decoder, vqe_convert_dithered_565, &conversion, 2, decoder->format->is_bgr, 1);
    else
        vqe_gray_to_dithered_565(decoder);
}

VQE_OFTEN void vqe_planar_to_argb8888(const vqe_decoder *decoder)
{
    vqe_conversion conversion;
    if (vqe_has_color(decoder)) {
        conversion.alpha = alpha_plane(decoder, &conversion.alpha_stride);
        write_converted(decoder, vqe_convert_8888, &conversion, 4, 1,
                        conversion.alpha_stride && !rows_repeat(conversion.alpha, VQE_UNIT_PIXELS));
    } else {
        vqe_gray_to_8888(decoder);
    }
}

VQE_INLINE void load_rows(const vqe_decoder *decoder, uint32_t y, uint32_t rows, uint32_t *colors)
{
    vqe_conversion conversion;
    uint32_t x;
    choose_rows(decoder, &conversion, y, rows, rows == 1);
    conversion.out = (uint8_t *)colors;
    conversion.stride = 16 * sizeof *colors;
    conversion.factors = &color_factors[0];
    conversion.alpha = alpha_plane(decoder, &conversion.alpha_stride);
    vqe_convert_8888(&conversion);
    for (x = 0; !vqe_is_little_endian() && x < 16 * rows; x++) {
        const uint8_t *bytes = (const uint8_t *)(colors + x);
        colors[x] = VQE_RGBA(bytes[0], bytes[1], bytes[2], bytes[3]);
    }
}

void vqe_load_planes(const vqe_decoder *decoder, const vqe_span *span, uint32_t *colors)
{
    if (vqe_has_color(decoder))
        load_rows(decoder, span->y, 1, colors - span->x);
    else
        vqe_load_gray(decoder, span, colors);
}

VQE_OFTEN void vqe_load_two_rows(const vqe_decoder *decoder, uint32_t y, uint32_t *colors)
{
    load_rows(decoder, y, 2, colors);
}

#endif

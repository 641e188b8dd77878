/* msvq: the order of the planes in a unit, and what is kept between units. See docs/format/msvq.md.
 *
 * The vqe_msvq_*.h files are parts of this one. They are headers so that their functions can be inlined.
 */
#include "vqe_msvq_unit.h"

#ifdef msvq_decode_planes
VQE_EXTERN void msvq_decode_planes(msvq_unit *unit, uint8_t *out, uint8_t *chroma);
#else
#include "vqe_msvq_planes.h"
#endif

VQE_ALWAYS_INLINE uint32_t msvq_has_alpha(const vqe_info *info)
{
    return VQE_ALPHA && info->alpha == VQE_ALPHA_CODED;
}

VQE_ALWAYS_INLINE uint32_t msvq_is_subsampled(const vqe_info *info)
{
    return VQE_COLOR && info->color == VQE_CHROMA_420;
}

VQE_ALWAYS_INLINE uint32_t msvq_chroma_planes(const vqe_info *info)
{
    return VQE_COLOR && info->color != VQE_GRAY ? 2 : 0;
}

/* A plane's row, in pixels. In 4:2:0 that of the chroma is half of this. */
VQE_ALWAYS_INLINE uint32_t msvq_padded_width(const vqe_info *info)
{
    return (info->width + 15u) & ~15u;
}

VQE_INLINE uint32_t msvq_planes_size(const vqe_info *info)
{
    const uint32_t chroma_size =
        msvq_is_subsampled(info) ? VQE_UNIT_PIXELS / 2 : msvq_chroma_planes(info) * VQE_UNIT_PIXELS;
    return chroma_size + (msvq_has_alpha(info) ? 2 * VQE_UNIT_PIXELS : VQE_UNIT_PIXELS);
}

static uint32_t msvq_work_size(const vqe_info *info)
{
    uint32_t width = msvq_padded_width(info);
    return msvq_planes_size(info) + (msvq_state_size(width) << msvq_has_alpha(info)) +
           msvq_chroma_planes(info) * msvq_state_size(width >> msvq_is_subsampled(info));
}

static vqe_status msvq_start(vqe_decoder *decoder)
{
    const vqe_info *info = &decoder->info;
    uint8_t *next = (uint8_t *)decoder->work + msvq_planes_size(info);
    uint32_t planes = 1 + msvq_has_alpha(info) + msvq_chroma_planes(info), i;
    do {
        uint32_t width = msvq_padded_width(info) >> (msvq_is_subsampled(info) && planes <= 2);
        ((msvq_plane_state *)(void *)next)->step = vqe_read(&decoder->input, 16);
        for (i = sizeof(msvq_plane_state); i < msvq_state_size(width); i += 4)
            *msvq_words_at(next + i) = i < sizeof(msvq_plane_state) + width ? 128 * MSVQ_EACH_BYTE : 0;
        next += i;
    } while (--planes);
    return VQE_OK;
}

VQE_ALWAYS_INLINE void msvq_borrow_bits(msvq_unit *unit)
{
    unit->ahead = unit->input->bits.ahead | MSVQ_TOP_BIT >> unit->input->bits.count;
}

VQE_ALWAYS_INLINE void msvq_return_bits(const msvq_unit *unit)
{
    /* Multiplying by a de Bruijn sequence tells which bit the mark is. */
    static const uint8_t counts[32] = {31, 30, 3,  29, 2,  17, 7,  28, 1, 9,  11, 16, 6,  14, 27, 23,
                                       0,  4,  18, 8,  10, 12, 15, 24, 5, 19, 13, 25, 20, 26, 21, 22};
    uint32_t mark = unit->ahead & (0u - unit->ahead);
    unit->input->bits.ahead = unit->ahead - mark;
    unit->input->bits.count = counts[mark * 0x077CB531u >> 27];
}

VQE_ALWAYS_INLINE int msvq_is_transparent(uint8_t *alpha)
{
    const vqe_word *next = msvq_words_at(alpha), *end = next + VQE_UNIT_PIXELS / 4;
    while (next != end && *next == 0)
        next++;
    return next == end;
}

/* A unit that the stream leaves out counts as a flat block of 128 in each plane. */
VQE_MAYBE_UNUSED static vqe_status msvq_skip_unit(vqe_decoder *decoder)
{
    const vqe_info *info = &decoder->info;
    uint8_t *out = (uint8_t *)decoder->work, *next = out + msvq_planes_size(info);
    uint32_t planes = 1 + msvq_has_alpha(info) + msvq_chroma_planes(info), i;
    do {
        uint32_t halved = msvq_is_subsampled(info) && planes <= 2, size = (uint32_t)MSVQ_UNIT >> halved;
        uint32_t width = msvq_padded_width(info) >> halved, x = (uint32_t)decoder->x >> halved;
        volatile uint8_t *row = next + sizeof(msvq_plane_state); /* Or the compiler calls memset. */
        *msvq_words_at(((msvq_plane_state *)(void *)next)->activity_left) = halved * MSVQ_EACH_BYTE;
        for (i = 0; i < size; i += 4) {
            uint8_t *column = out + i * MSVQ_UNIT + size - 1;
            column[0] = column[MSVQ_UNIT] = column[2 * MSVQ_UNIT] = column[3 * MSVQ_UNIT] = 128;
            *(volatile vqe_word *)(volatile void *)(row + x + i) = 128 * MSVQ_EACH_BYTE;
            row[width + (x + i) / 4] = (uint8_t)halved;
        }
        out += halved ? size : (uint32_t)VQE_UNIT_PIXELS;
        next += msvq_state_size(width);
    } while (--planes);
    return VQE_OK;
}

static VQE_OFTEN vqe_status msvq_decode_unit(vqe_decoder *decoder)
{
    const vqe_info *info = &decoder->info;
    uint8_t *luma = (uint8_t *)decoder->work, *after = luma + VQE_UNIT_PIXELS;
    msvq_unit unit;
    unit.input = &decoder->input;
    unit.by_depth = ((const vqe_msvq_tables *)decoder->tables->data)->by_depth;
    unit.status = VQE_OK;
    unit.next_state = luma + msvq_planes_size(info);
    unit.width = msvq_padded_width(info);
    unit.x = decoder->x;
    unit.is_subsampled = msvq_is_subsampled(info);
    unit.is_hidden = 0;
    msvq_borrow_bits(&unit);

    /* Alpha comes first in the stream, but after luma in the unit. */
    if (msvq_has_alpha(info)) {
        msvq_decode_planes(&unit, after, NULL);
        unit.is_hidden = (uint32_t)msvq_is_transparent(after);
        after += VQE_UNIT_PIXELS;
    }
    msvq_decode_planes(&unit, luma, msvq_chroma_planes(info) ? after : NULL);
    msvq_return_bits(&unit);
    return (vqe_status)unit.status;
}

const struct vqe_scheme vqe_msvq = {0,          MSVQ_UNIT,
                                    MSVQ_UNIT,  VQE_TAKES_ALL,
                                    0,          0,
                                    0xFFFF,     msvq_work_size,
                                    msvq_start, msvq_decode_unit,
                                    NULL,       NULL,
                                    NULL,       VQE_IF_LAYERS(msvq_skip_unit),
                                    NULL};

/* msvq: the order of the planes in a unit, and what is kept between units. See docs/format-msvq.md.
 *
 * The vqe_msvq_*.h files are parts of this one. They are headers so that their functions can be inlined.
 */
#include "../../core/vqe_port.h"

/* The assembly needs a little-endian Cortex-M, and r9 and literal pools for itself. */
#if !VQE_SMALL && !defined(VQE_PORTABLE) && defined(__GNUC__) && defined(__ARM_ARCH_PROFILE) && \
    __ARM_ARCH_PROFILE == 'M' && defined(__ARMEL__) && !defined(__PIC__) && !defined(__ARM_RWPI)
#define VQE_MSVQ_THUMB 1
#include "../../arch/arm/vqe_msvq_thumb.h"
#else
#define VQE_MSVQ_THUMB 0
#include "vqe_msvq_blocks.h"
#endif

/* What a plane keeps between units. Its lowest row of pixels follows, then an activity for every four. */
typedef struct {
    uint32_t step;
    uint8_t activity_left[4];
} plane_state;

VQE_ALWAYS_INLINE uint32_t has_alpha(const vqe_info *info)
{
    return VQE_ALPHA && info->alpha == VQE_ALPHA_CODED;
}

VQE_ALWAYS_INLINE uint32_t is_subsampled(const vqe_info *info)
{
    return VQE_COLOR && info->color == VQE_CHROMA_420;
}

VQE_ALWAYS_INLINE uint32_t chroma_planes(const vqe_info *info)
{
    return VQE_COLOR && info->color != VQE_GRAY ? 2 : 0;
}

/* A plane's row, in pixels. In 4:2:0 that of the chroma is half of this. */
VQE_ALWAYS_INLINE uint32_t padded_width(const vqe_info *info)
{
    return (info->width + 15u) & ~15u;
}

VQE_ALWAYS_INLINE uint32_t state_size(uint32_t width)
{
    return (uint32_t)sizeof(plane_state) + width + (width + 15) / 16 * 4;
}

/* The unit's planes. 4:2:0 adds eight rows in which its chroma is decoded, since blocks need rows of UNIT. */
VQE_INLINE uint32_t planes_size(const vqe_info *info)
{
    return VQE_UNIT_PIXELS * (1 + has_alpha(info) + (is_subsampled(info) ? 1 : chroma_planes(info)));
}

static uint32_t work_size(const vqe_info *info)
{
    uint32_t width = padded_width(info);
    return planes_size(info) + (state_size(width) << has_alpha(info)) +
           chroma_planes(info) * state_size(width >> is_subsampled(info));
}

static vqe_status start(vqe_decoder *decoder)
{
    const vqe_info *info = &decoder->info;
    uint8_t *next = (uint8_t *)decoder->work + planes_size(info);
    uint32_t planes = 1 + has_alpha(info) + chroma_planes(info), i;
    do {
        uint32_t width = padded_width(info) >> (is_subsampled(info) && planes <= 2);
        ((plane_state *)(void *)next)->step = vqe_read(&decoder->input, 16);
        for (i = sizeof(plane_state); i < state_size(width); i += 4)
            *words_at(next + i) = i < sizeof(plane_state) + width ? 128 * EACH_BYTE : 0;
        next += i;
    } while (--planes);
    return VQE_OK;
}

/* Fill in a colour plane's share of a transparent unit, which the stream leaves out. */
static VQE_NOINLINE void skip_block(const place *at, uint32_t depth)
{
    residual none;
    none.base = 16;
    none.count = 0;
    draw_any(&at->pixels, MEAN, &none, depth);
    note_activity(at, depth, 0);
}

/* Decode a plane's share of a unit to `out`. The plane is `width` wide and the share starts at column x.
 * `depth` is 1 for the chroma of 4:2:0. Return the next plane's state. */
VQE_INLINE uint8_t *decode_plane(unit_decoding *unit, uint8_t *memory, uint8_t *out, uint32_t width, uint32_t x,
                                 uint32_t depth, int hidden)
{
    plane_state *state = (plane_state *)(void *)memory;
    uint8_t *row = memory + sizeof(plane_state);
    const uint32_t size = (uint32_t)UNIT >> depth;
    uint32_t i;
    place at;
    if (VQE_RARELY(x == 0)) {
        for (i = size; i--;)
            out[i * UNIT + size - 1] = row[0];
        *words_at(state->activity_left) = 0;
    }
    at.pixels.out = out;
    at.pixels.above = row + x;
    at.pixels.left = out + size - 1;
    at.activity_above = row + width + x / 4;
    at.activity_left = state->activity_left;
    unit->step = state->step;

    if (hidden)
        skip_block(&at, depth);
    else if (depth || decode_block(unit, &at, 0))
        decode_8x8s(unit, &at, depth ? 1 : 4);

    out += (size - 1) * UNIT;
    row += x;
    UNROLLED for (i = 0; i < size / 4; i++)
        words_at(row)[i] = words_at(out)[i];
    return memory + state_size(width);
}

static int is_transparent(uint8_t *alpha)
{
    const vqe_word *next = words_at(alpha), *end = next + VQE_UNIT_PIXELS / 4;
    while (next != end && *next == 0)
        next++;
    return next == end;
}

/* Copy Co and Cg, which were decoded side by side, to the planes that precede them. */
VQE_ALWAYS_INLINE void separate_chroma(vqe_word *co, const vqe_word *both)
{
    uint32_t i;
    SETTLE(both);
    UNROLLED for (i = 0; i < 16; i++) {
        co[i] = both[i / 2 * 4 + i % 2];
        co[16 + i] = both[i / 2 * 4 + i % 2 + 2];
    }
}

static vqe_status decode_unit(vqe_decoder *decoder)
{
    const vqe_info *info = &decoder->info;
    uint8_t *planes = (uint8_t *)decoder->work, *memory = planes + planes_size(info);
    uint32_t width = padded_width(info), alpha = has_alpha(info), number;
    uint32_t whole_planes = 1 + alpha + (is_subsampled(info) ? 0 : chroma_planes(info));
    int hidden = 0;
    unit_decoding unit;
    unit.input = &decoder->input;
    unit.by_depth = ((const vqe_msvq_tables *)decoder->tables->data)->by_depth;
    unit.status = VQE_OK;
    open_window(&unit);

    for (number = 0; number < whole_planes; number++) {
        /* Alpha comes first in the stream, but after luma in the unit. */
        uint8_t *out = planes + VQE_UNIT_PIXELS * (number < 2 ? number ^ alpha : number);
        memory = decode_plane(&unit, memory, out, width, decoder->x, 0, hidden);
        if (number < alpha)
            hidden = is_transparent(out);
    }
    if (is_subsampled(info)) {
        uint8_t *out = planes + VQE_UNIT_PIXELS * whole_planes;
        for (number = 0; number < 2; number++)
            memory = decode_plane(&unit, memory, out + 128 + 8 * number, width / 2, decoder->x / 2u, 1, hidden);
        separate_chroma(words_at(out), words_at(out + 128));
    }
    close_window(&unit);
    return (vqe_status)unit.status;
}

const struct vqe_scheme vqe_msvq = {
    0, UNIT, UNIT, VQE_TAKES_ALL, 0, 0, 0xFFFF, work_size, start, decode_unit, NULL, NULL};

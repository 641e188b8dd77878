/* msvq: the order of planes and blocks, and what is kept between units. See docs/format-msvq.md. */
#include "vqe_msvq_draw.h"
#if !VQE_SMALL
#include "vqe_msvq_fast.h"
#endif

/* What a plane keeps between units. Its row of pixels follows, then one activity for every four of those. */
typedef struct {
    uint32_t step;
    uint32_t activity_left;
} plane_state;

VQE_ALWAYS_INLINE void note_block(plane_decoding *plane, uint32_t at, uint32_t depth, uint32_t shapes)
{
    const uint32_t cells = 4u >> depth;
    const vqe_word *bottom = words_at(plane->pixels + at + (4 * cells - 1) * UNIT);
    vqe_word *above = words_at(plane->above + (at & 15));
    uint32_t activity = 0, i;
    if (depth == SMALLEST)
        activity = shapes < 5 ? 2 + shapes : 7;
    else if (depth)
        activity = shapes < 4 ? 1 + shapes / 2 : 3;
    for (i = 0; i < cells; i++) {
        plane->activity_above[(at >> 2 & 3) + i] = plane->activity_left[(at >> 6) + i] = (uint8_t)activity;
        above[i] = bottom[i];
    }
}

VQE_ALWAYS_INLINE const uint8_t *block_code(const plane_decoding *plane, uint32_t at, uint32_t depth)
{
    return plane->tables->by_depth[depth].block_codes[plane->activity_above[at >> 2 & 3] + plane->activity_left[at >> 6]];
}

/* Decode the block at `at`, or return 1 if it is split. */
VQE_INLINE int decode_block(plane_decoding *plane, uint32_t at, uint32_t depth)
{
    vqe_bits bits = plane->input->bits;
    uint32_t symbol = read_symbol(&bits, plane->input, block_code(plane, at, depth)), shapes = 0;

    if (symbol >= PREDICTED) {
        symbol -= PREDICTED;
        shapes = read_stages(plane, &bits, depth ? symbol : symbol & 7, depth);
        plane->input->bits = bits;
#if VQE_SMALL
        draw_any(plane, at, symbol & 3, depth);
#else
        if (shapes)
            draw_with_shapes(plane, at, symbol & 3, depth);
        else
            draw_without_shapes(plane, at, symbol & 3, depth);
#endif
    } else {
        plane->input->bits = bits;
        if (symbol == SPLIT_OR_RAW && depth != SMALLEST)
            return 1;
        draw_literal(plane, at, symbol, (uint32_t)UNIT >> depth);
        shapes = symbol == FLAT ? 0 : MANY_SHAPES;
    }
    note_block(plane, at, depth, shapes);
    return 0;
}

#if VQE_SMALL
#define SIZED_FUNCTION static inline
#else
#define SIZED_FUNCTION static VQE_NOINLINE
#endif

SIZED_FUNCTION void decode_4x4s(plane_decoding *plane, uint32_t at)
{
    do {
        decode_block(plane, at, 2);
        at += at & 4 ? 4 * UNIT - 4 : 4;
    } while (at & (4 | 4 * UNIT));
}

/* Decode the 8x8 block at `at`, and the others of the unit unless the plane has only this one. */
SIZED_FUNCTION void decode_8x8s(plane_decoding *plane, uint32_t at, uint32_t end)
{
    do {
        if (decode_block(plane, at, 1))
            decode_4x4s(plane, at);
        at += at & 8 ? 8 * UNIT - 8 : 8;
    } while (at != end);
}

VQE_ALWAYS_INLINE int has_alpha(const vqe_info *info)
{
    return VQE_ALPHA && info->alpha == VQE_ALPHA_CODED;
}

VQE_ALWAYS_INLINE int is_subsampled(const vqe_info *info)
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
    return VQE_UNIT_PIXELS * (1 + (uint32_t)has_alpha(info) + (is_subsampled(info) ? 1 : chroma_planes(info)));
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
    uint32_t planes = 1 + (uint32_t)has_alpha(info) + chroma_planes(info), i;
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
static VQE_NOINLINE void skip_block(plane_decoding *plane, uint32_t at, uint32_t depth)
{
    plane->base = 16;
    plane->stages_end = plane->stages;
#if VQE_SMALL
    draw_any(plane, at, MEAN, depth);
#else
    {
        uint32_t size = (uint32_t)UNIT >> depth;
        uint32_t level = (mean_prediction(plane->above + at, left_of(plane, at), size) + 16) >> 5;
        fill_block(plane->pixels + at, level, 8);
        if (!depth)
            fill_block(plane->pixels, level, UNIT);
    }
#endif
    note_block(plane, at, depth, 0);
}

/* Decode one unit of a plane that is `width` wide, from column x. Return the next plane's state. */
VQE_INLINE uint8_t *decode_plane(plane_decoding *plane, uint8_t *memory, uint32_t width, uint32_t x, int hidden)
{
    plane_state *state = (plane_state *)(void *)memory;
    uint8_t *row = memory + sizeof(plane_state);
    vqe_word *activity_above = words_at(row + width + x / 4);
    if (VQE_RARELY(x == 0)) {
        uint32_t y;
        for (y = 0; y < UNIT; y++)
            plane->pixels[y * UNIT + 15] = row[0];
        state->activity_left = 0;
    }
    plane->step = state->step;
    plane->above = row + x;
    *words_at(plane->activity_above) = *activity_above;
    *words_at(plane->activity_left) = state->activity_left;
    if (hidden)
        skip_block(plane, 0, 0);
    else if (decode_block(plane, 0, 0))
        decode_8x8s(plane, 0, VQE_UNIT_PIXELS);
    state->activity_left = *words_at(plane->activity_left);
    *activity_above = *words_at(plane->activity_above);
    return memory + state_size(width);
}

/* The same for 4:2:0 chroma. It is decoded in the right half of `plane->pixels` and copied to `out`. */
VQE_INLINE uint8_t *decode_half_plane(plane_decoding *plane, uint8_t *memory, uint32_t width, uint32_t x, int hidden,
                                      uint8_t *out)
{
    plane_state *state = (plane_state *)(void *)memory;
    uint8_t *row = memory + sizeof(plane_state), *activity_above = row + width + x / 4, *pixels = plane->pixels;
    uint32_t y;
    if (VQE_RARELY(x == 0)) {
        for (y = 0; y < 8; y++)
            out[y * 8 + 7] = row[0];
        state->activity_left = 0;
    }
    UNROLLED for (y = 0; y < 8; y++)
        words_at(pixels)[y * 4 + 1] = words_at(out)[y * 2 + 1];
    plane->step = state->step;
    plane->above = row + x - 8;
    plane->activity_above[2] = activity_above[0];
    plane->activity_above[3] = activity_above[1];
    *words_at(plane->activity_left) = state->activity_left;
    if (hidden)
        skip_block(plane, 8, 1);
    else
        decode_8x8s(plane, 8, 8 * UNIT);
    state->activity_left = *words_at(plane->activity_left);
    activity_above[0] = plane->activity_above[2];
    activity_above[1] = plane->activity_above[3];
    UNROLLED for (y = 0; y < 16; y++)
        words_at(out)[y] = words_at(pixels)[y / 2 * 4 + 2 + y % 2];
    return memory + state_size(width);
}

static int is_transparent(uint8_t *alpha)
{
    const vqe_word *next = words_at(alpha), *end = next + VQE_UNIT_PIXELS / 4;
    while (next != end && *next == 0)
        next++;
    return next == end;
}

static vqe_status decode_unit(vqe_decoder *decoder)
{
    const vqe_info *info = &decoder->info;
    uint8_t *unit = (uint8_t *)decoder->work, *memory = unit + planes_size(info);
    uint32_t width = padded_width(info), alpha = (uint32_t)has_alpha(info), number;
    uint32_t whole_planes = 1 + alpha + (is_subsampled(info) ? 0 : chroma_planes(info));
    int hidden = 0;
    plane_decoding plane;
    plane.input = &decoder->input;
    plane.tables = (const vqe_msvq_tables *)decoder->tables->data;
    plane.status = VQE_OK;

    for (number = 0; number < whole_planes; number++) {
        /* Alpha comes first in the stream, but after luma in the unit. */
        plane.pixels = unit + VQE_UNIT_PIXELS * (number < 2 ? number ^ alpha : number);
        memory = decode_plane(&plane, memory, width, decoder->x, hidden);
        if (number < alpha)
            hidden = is_transparent(plane.pixels);
    }
    if (is_subsampled(info)) {
        uint8_t *out = unit + VQE_UNIT_PIXELS * whole_planes;
        plane.pixels = out + 128;
        for (; out != plane.pixels; out += 64)
            memory = decode_half_plane(&plane, memory, width / 2, decoder->x / 2u, hidden, out);
    }
    return (vqe_status)plane.status;
}

const struct vqe_scheme vqe_msvq = {0, UNIT, UNIT, 1, 0, 0, work_size, start, decode_unit};

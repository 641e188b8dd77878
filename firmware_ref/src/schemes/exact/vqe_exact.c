/* The lossless scheme, one row at a time. See docs/format/exact.md.
 *
 * The vqe_exact_*.h files are parts of this one. They are headers so that their functions can be inlined.
 */
#include "vqe_exact_preamble.h"

/* Give each index of `bits` bits a byte. The first pixel of a byte is in its high bits. */
VQE_ALWAYS_INLINE void exact_unpack_any(uint8_t *to, const uint8_t *from, const uint8_t *end, uint32_t bits)
{
    do {
        uint32_t shift = 8;
        do
            *to++ = (uint8_t)(*from >> (shift -= bits) & ((1u << bits) - 1));
        while (shift);
    } while (++from != end);
}

/* The same in little-endian words. Each copy of the byte in the product puts another index at the same place in
 * its byte. */
VQE_ALWAYS_INLINE void exact_unpack_words(uint8_t *to, const uint8_t *from, const uint8_t *end, uint32_t bits)
{
    const uint32_t copies = vqe_factor(bits == 1 ? 0x08040201u : bits == 2 ? 0x40100401u : 0x1001u);
    const uint32_t mask = vqe_factor(((1u << bits) - 1) * 0x01010101u);
    do {
        const uint32_t product = *from * copies, first = product >> (8 - bits) & mask;
        if (bits == 4)
            *(vqe_half *)(void *)to = (uint16_t)first;
        else
            exact_words(to)[0] = first;
        if (bits == 1)
            exact_words(to)[1] = product >> 3 & mask;
        to += bits == 1 ? 8 : bits == 2 ? 4 : 2;
    } while (++from != end);
}

VQE_OFTEN void vqe_exact_unpack(vqe_decoder *decoder)
{
    const exact_state *state = exact_state_of(decoder);
    const uint8_t *from = (const uint8_t *)decoder->pixels, *end = from + state->row_size;
    uint8_t *to = (uint8_t *)(decoder->palette + decoder->palette_size);
    decoder->pixels = to;
    if (VQE_SMALL || !vqe_is_little_endian())
        exact_unpack_any(to, from, end, state->index_bits);
    else if (state->index_bits == 1)
        exact_unpack_words(to, from, end, 1);
    else if (state->index_bits == 2)
        exact_unpack_words(to, from, end, 2);
    else
        exact_unpack_words(to, from, end, 4);
}

#ifdef exact_decode_row
VQE_EXTERN vqe_status exact_decode_row(vqe_decoder *decoder);
VQE_EXTERN int exact_finish_preamble(vqe_decoder *decoder, exact_state *state);
#else
#include "vqe_exact_row.h"

VQE_ALWAYS_INLINE int exact_finish_preamble(vqe_decoder *decoder, exact_state *state)
{
    return exact_is_direct(state) ? (int)VQE_OK : exact_read_palette(decoder, state, decoder->palette_size);
}
#endif

static VQE_SELDOM vqe_status exact_read_preamble(vqe_decoder *decoder)
{
    exact_state *state = exact_state_of(decoder);
    return exact_read_layout(decoder, state) ? (vqe_status)exact_finish_preamble(decoder, state)
                                             : VQE_ERROR_DAMAGED;
}

/* In the direct form, the recent colours start blank too. */
VQE_ALWAYS_INLINE void exact_clear_rows(exact_state *state)
{
    uint8_t *first = (uint8_t *)state + (exact_is_direct(state) ? EXACT_STATE_SIZE : state->rows_start);
    vqe_fill_words(exact_words(first), exact_words((uint8_t *)state + state->rows_end),
                   exact_is_direct(state) ? exact_blank_color(state) : 0);
}

static vqe_status exact_start(vqe_decoder *decoder)
{
    exact_state *state = exact_state_of(decoder);
    if (!exact_keep_rows(state))
        return VQE_ERROR_DAMAGED;
    exact_clear_rows(state);
    state->row = state->rows_start;
    state->kind = EXACT_LITERAL;
    state->pending = 0;
    state->far_across = 0;
    state->far_back = state->stride;
    return VQE_OK;
}

VQE_MAYBE_UNUSED static void exact_resize(vqe_decoder *decoder, uint32_t rows)
{
    exact_state *state = exact_state_of(decoder);
    uint32_t most;
    exact_place_rows(decoder, state);
    most = state->rows_start + rows * state->stride;
    state->rows_end = most < decoder->room_end ? most : decoder->room_end;
}

static int exact_kind(const vqe_info *info)
{
    return info->settings & EXACT_DIRECT_SETTING ? VQE_KIND_RGB : VQE_KIND_INDEXED;
}

const struct vqe_scheme vqe_exact = {5,
                                     VQE_WHOLE_ROW,
                                     1,
                                     VQE_TAKES_WITH_ANY_ALPHA(VQE_GRAY) |
                                         VQE_TAKES_WITH_ANY_ALPHA(VQE_CHROMA_444),
                                     0,
                                     0,
                                     0x3FF,
                                     exact_work_size,
                                     exact_start,
                                     exact_decode_row,
                                     exact_kind,
                                     exact_read_preamble,
                                     VQE_IF_LAYERS(exact_resize),
                                     NULL,
                                     NULL};

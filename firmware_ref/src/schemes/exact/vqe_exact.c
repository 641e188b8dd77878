/* The lossless scheme, one row at a time. See docs/format-exact.md.
 *
 * The vqe_exact_*.h files are parts of this one. They are headers so that their functions can be inlined.
 */
#include "../../arch/arm/vqe_arm.h"
#include "vqe_exact_head.h"

#if VQE_ARM_IS_POSSIBLE
#include "../../arch/arm/vqe_arm_exact.h"

VQE_ALWAYS_INLINE int exact_read_palette(vqe_decoder *decoder, exact_state *state, uint32_t colors)
{
    exact_colors(state)[-1] = exact_blank_color(state); /* With short addresses, the state leaves room. */
    return vqe_arm_exact_read_row(decoder, vqe_fetch_pair, colors, state);
}

VQE_ALWAYS_INLINE int exact_read_row(vqe_decoder *decoder, exact_state *state)
{
    return vqe_arm_exact_read_row(decoder, vqe_fetch_pair, EXACT_HASH_FACTOR, state);
}
#else
#include "vqe_exact_row.h"
#endif

static VQE_SELDOM vqe_status exact_read_head(vqe_decoder *decoder)
{
    exact_state *state = exact_state_of(decoder);
    if (!exact_read_layout(decoder, state))
        return VQE_ERROR_DAMAGED;
    return (vqe_status)(exact_is_direct(state) ? (int)VQE_OK
                                               : exact_read_palette(decoder, state, decoder->palette_size));
}

VQE_ALWAYS_INLINE void exact_fill_four(volatile vqe_word *words, uint32_t word)
{
    words[0] = word;
    words[1] = word;
    words[2] = word;
    words[3] = word;
}

VQE_ALWAYS_INLINE void exact_clear_rows(exact_state *state)
{
    /* In the direct form, the recent colours start blank too. Volatile, or the compiler calls memset. */
    volatile vqe_word *next =
        exact_words((uint8_t *)state + (exact_is_direct(state) ? EXACT_STATE_SIZE : state->rows_start));
    volatile vqe_word *last = exact_words((uint8_t *)state + state->rows_end) - 4;
    uint32_t blank = exact_is_direct(state) ? exact_blank_color(state) : 0;
    /* Two rows have at least four words. The last four may overlap those before them. */
    for (; next < last; next += 4)
        exact_fill_four(next, blank);
    exact_fill_four(last, blank);
}

static vqe_status exact_start(vqe_decoder *decoder)
{
    exact_state *state = exact_state_of(decoder);
    if (VQE_ANIMATION && decoder->room && !exact_fit_patch(decoder, state))
        return VQE_ERROR_DAMAGED;
    exact_clear_rows(state);
    state->row = state->rows_start;
    state->kind = EXACT_LITERAL;
    state->pending = 0;
    state->far_across = 0;
    state->far_back = state->stride;
    return VQE_OK;
}

/* Give each packed index a byte. The first pixel of a byte is in its high bits. */
static VQE_NOINLINE void exact_unpack(vqe_decoder *decoder, const exact_state *state)
{
    const uint8_t *from = (const uint8_t *)decoder->pixels, *end = from + state->row_size;
    uint8_t *to = (uint8_t *)(decoder->palette + decoder->palette_size);
    uint32_t bits = state->index_bits, mask = (1u << bits) - 1;
    decoder->pixels = to;
    if (!VQE_SMALL && bits == 1 && vqe_is_little_endian()) {
        /* Each copy of four bits in the product puts another of them at the same place in its byte. */
        uint32_t copies = vqe_factor(0x08040201u), lowest = vqe_factor(0x01010101u);
        do {
            exact_words(to)[0] = (*from >> 4) * copies >> 3 & lowest;
            exact_words(to)[1] = (*from & 15u) * copies >> 3 & lowest;
            to += 8;
        } while (++from != end);
        return;
    }
    do {
        uint32_t byte = *from, shift = 8;
        do {
            to[0] = (uint8_t)(byte >> (shift -= bits) & mask);
            to[1] = (uint8_t)(byte >> (shift -= bits) & mask);
            to += 2;
        } while (shift);
    } while (++from != end);
}

static vqe_status exact_decode_row(vqe_decoder *decoder)
{
    exact_state *state = exact_state_of(decoder);
    int status = exact_read_row(decoder, state);
    decoder->pixels = (uint8_t *)state + state->row + 4;
    if (VQE_INDEXED && VQE_RARELY(state->index_bits != 8))
        exact_unpack(decoder, state);
    return (vqe_status)status;
}

static int exact_kind(const vqe_info *info)
{
    return info->settings & EXACT_DIRECT_SETTING ? VQE_KIND_RGB : VQE_KIND_INDEXED;
}

const struct vqe_scheme vqe_exact = {
    5,           VQE_WHOLE_ROW,
    1,           VQE_TAKES_WITH_ANY_ALPHA(VQE_GRAY) | VQE_TAKES_WITH_ANY_ALPHA(VQE_CHROMA_444),
    0,           0,
    0x3FF,       exact_work_size,
    exact_start, exact_decode_row,
    exact_kind,  exact_read_head};

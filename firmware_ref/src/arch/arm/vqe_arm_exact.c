/* exact's kernel, with the state that it takes from C. */
#include "../../core/vqe_scheme.h"

#ifdef VQE_ARM
#include "vqe_arm_exact.h"

VQE_EXTERN int vqe_arm_exact_finish_preamble(vqe_decoder *decoder, exact_state *state);

int vqe_arm_exact_finish_preamble(vqe_decoder *decoder, exact_state *state)
{
    vqe_arm_exact_state *own = (vqe_arm_exact_state *)(void *)state;
    int status = VQE_OK;
    own->fetch_pair = vqe_fetch_pair;
    own->unpack = NULL;
    own->hash_factor = 0;
    if (!state->has_color) {
        exact_code *unused = state->codes + EXACT_RED_AND_BLUE;
        unused[0] = unused[1] = unused[2] = NULL;
    }
    if (exact_is_direct(state)) {
        own->hash_factor = EXACT_HASH_FACTOR;
    } else {
        exact_colors(state)[-1] = exact_blank_color(state);
        status = vqe_arm_exact_read_palette(decoder, decoder->palette_size);
        if (state->index_bits != 8)
            own->unpack = vqe_exact_unpack;
    }
    return status;
}
#endif

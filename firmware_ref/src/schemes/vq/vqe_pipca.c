/* The index coders `pipca-m1` and `pipca-m2`: the coding tree, with tables of the likeliest pairs. */
#include "vqe_ctas.h"
#include "../blocks/vqe_row.h"

/* Some entries of a pattern table. */
typedef struct {
    const uint8_t *next, *end;
} pipca_run;

VQE_ALWAYS_INLINE pipca_run pipca_row(const vqe_vq_pipca_tables *tables, uint32_t side, uint32_t index)
{
    pipca_run row;
    row.next = tables->patterns[side] + tables->row_bytes[side] * index;
    row.end = row.next + tables->row_bytes[side];
    return row;
}

VQE_ALWAYS_INLINE uint32_t pipca_take(pipca_run *run, uint32_t is_wide)
{
    uint32_t index = *run->next++;
    return VQE_RARELY(is_wide) ? index | (uint32_t)*run->next++ << 8 : index;
}

VQE_ALWAYS_INLINE int pipca_holds(pipca_run run, uint32_t index, uint32_t is_wide)
{
    while (run.next != run.end) {
        if (pipca_take(&run, is_wide) == index)
            return 1;
    }
    return 0;
}

/* A row holds no index twice, so only the neighbours and the other row can rule one out. */
static VQE_NOINLINE uint32_t pipca_search(vqe_decoder *decoder, const vqe_cell *cell, uint32_t branch,
                                          vqe_named named)
{
    const vqe_vq_pipca_tables *tables = (const vqe_vq_pipca_tables *)decoder->tables->data;
    uint32_t counter_bits = vqe_counter_bits(&decoder->info), is_wide = tables->codebook.index_bits > 8;
    uint32_t counter = vqe_take(&decoder->input.bits, counter_bits), index;
    pipca_run row, tried = {NULL, NULL};
    if ((decoder->info.settings & VQE_CODER_FIELD) == VQE_PIPCA_M1) {
        named.first = named.second = VQE_NO_INDEX; /* M1 has no memory of what is ruled out. */
    } else if (branch == VQE_UPPER_SEARCH) {
        uint32_t wanted = (uint32_t)1 << counter_bits;
        tried = row = pipca_row(tables, 0, cell[VQE_ROW_LEFT]);
        do {
            index = pipca_take(&row, is_wide);
        } while ((index == named.first || index == named.second || --wanted != 0) && row.next != row.end);
        tried.end = row.next;
    }
    row = branch == VQE_LEFT_SEARCH ? pipca_row(tables, 0, cell[VQE_ROW_LEFT])
                                    : pipca_row(tables, 1, cell[VQE_ROW_UPPER]);
    do {
        index = pipca_take(&row, is_wide);
        if (index != named.first && index != named.second && !pipca_holds(tried, index, is_wide) &&
            counter-- == 0)
            return index;
    } while (row.next != row.end);
    return VQE_NO_INDEX;
}

static vqe_status pipca_unit(vqe_decoder *decoder)
{
    return vqe_ctas_unit(decoder, vqe_row_enter(decoder), VQE_ROW_UPPER, pipca_search);
}

#define PIPCA(coder, counter_bits)                                                                     \
    VQE_BLOCK_SCHEME(VQE_VQ, 0xFFFF, (coder) | ((counter_bits) - 1) << 4, vqe_row_size, vqe_row_start, \
                     pipca_unit)

const struct vqe_scheme vqe_vq_pipca_m1_1 = PIPCA(VQE_PIPCA_M1, 1);
const struct vqe_scheme vqe_vq_pipca_m1_2 = PIPCA(VQE_PIPCA_M1, 2);
const struct vqe_scheme vqe_vq_pipca_m1_3 = PIPCA(VQE_PIPCA_M1, 3);
const struct vqe_scheme vqe_vq_pipca_m1_4 = PIPCA(VQE_PIPCA_M1, 4);
const struct vqe_scheme vqe_vq_pipca_m2_1 = PIPCA(VQE_PIPCA_M2, 1);
const struct vqe_scheme vqe_vq_pipca_m2_2 = PIPCA(VQE_PIPCA_M2, 2);
const struct vqe_scheme vqe_vq_pipca_m2_3 = PIPCA(VQE_PIPCA_M2, 3);
const struct vqe_scheme vqe_vq_pipca_m2_4 = PIPCA(VQE_PIPCA_M2, 4);

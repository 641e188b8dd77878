/* A layer decodes a file that is made of other pictures. The core hands it the caller's calls, and it has a
 * decoder of its own for each inner picture. */
#ifndef VQE_LAYER_H
#define VQE_LAYER_H

#include "vqe_scheme.h"

/* What the public calls of the same names do, after the checks that do not depend on the file. */
struct vqe_layer {
    vqe_status (*next_unit)(vqe_decoder *decoder, void *buffer, size_t size, vqe_piece *piece);
    vqe_status (*next_strip)(vqe_decoder *decoder, void *buffer, size_t size, vqe_piece *piece);
    vqe_status (*next_rows)(vqe_decoder *decoder, void *frame, size_t size, size_t stride, vqe_piece *piece);
    vqe_status (*next_frame)(vqe_decoder *decoder, vqe_frame *frame);
    void (*start)(vqe_decoder *decoder);
    void (*rewind)(vqe_decoder *decoder);
    void (*set_backdrop)(vqe_decoder *decoder, vqe_backdrop_function backdrop, void *context);
};

#define VQE_HAS_LAYER(decoder) (VQE_LAYERS && (decoder)->layer)

/* Open and start `inner` for a picture that has no header, with the tables, format and options of `outer`.
 * The layer checks that `size` bytes of `work` are enough, and gives the picture its input. */
int vqe_start_inner(vqe_decoder *inner, const vqe_decoder *outer, const vqe_info *info, uint32_t scheme,
                    uint32_t tables_id, uint32_t *work, uint32_t size);

#endif

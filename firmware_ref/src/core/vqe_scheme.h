/* What a scheme gives to the decoder. Only exported tables refer to a scheme, so the others cost no flash. */
#ifndef VQE_SCHEME_H
#define VQE_SCHEME_H

#include "vqe_bits.h"

/* A scheme decodes one unit at a time, in raster order, to the start of the word-aligned work area.
 * A unit is 256 pixels, 16x16 or 64x4, and each plane's rows follow one another without gaps:
 *
 *   luma (256 bytes), alpha (256, if coded), Co and Cg (256 each in 4:4:4, 64 each in 4:2:0)
 *
 * The rest of the work area is the scheme's own. Nothing else writes to any of it. Pixels of a unit that
 * lie outside the picture may be left unwritten.
 */
#define VQE_UNIT_PIXELS 256

struct vqe_scheme {
    uint8_t number;
    uint8_t unit_width, unit_height;
    /* 1: the scheme takes colour and alpha, and its settings are the rows of units between restarts.
     * Its unit must then be 16x16. */
    uint8_t has_planes_and_restarts;
    /* This code decodes the pictures for which (info.settings & settings_mask) == settings. */
    uint16_t settings_mask, settings;

    /* Bytes of work area, the unit included. */
    uint32_t (*work_size)(const vqe_info *info);
    /* Called at the start of each segment: the picture's top, and each restart. */
    vqe_status (*start)(vqe_decoder *decoder);
    /* Decode the unit at (decoder->x, decoder->y). */
    vqe_status (*decode_unit)(vqe_decoder *decoder);
};

#endif

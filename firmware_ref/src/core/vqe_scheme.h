/* What a scheme gives to the decoder. Only exported tables refer to a scheme, so the others cost no flash. */
#ifndef VQE_SCHEME_H
#define VQE_SCHEME_H

#include "../arch/vqe_arch.h"
#include "vqe_bits.h"

/* A scheme decodes one unit at a time, in raster order. All of the word-aligned work area is its own, and a
 * picture's units have one of these kinds of pixels. */
enum {
    /* Gray or YCoCg, as the header says. A unit is 256 pixels, 16x16 or 64x4; with colour, 16x16. Its planes
     * start the work area, and each plane's rows follow one another without gaps:
     *
     *   luma (256 bytes), alpha (256, if coded), Co and Cg (256 each in 4:4:4)
     *
     * In 4:2:0, Co and Cg lie side by side: 8 rows of 8 Co and 8 Cg.
     * Pixels of a unit that lie outside the picture may be left unwritten. */
    VQE_KIND_PLANAR,
    /* A unit is a whole row at `decoder->pixels`, in whole, aligned words: a byte a pixel, which is below
     * `decoder->palette_size`. `read_preamble` sets that and `decoder->palette`, which points to RGBA values in the
     * work area. From then on the output code owns those words, and converts them in place. */
    VQE_KIND_INDEXED,
    /* A unit is a whole row at `decoder->pixels`, word-aligned: an RGBA value a pixel. */
    VQE_KIND_RGB
};

#define VQE_UNIT_PIXELS 256

/* Alpha is not premultiplied. It must be 255 unless the header says that alpha is coded. */
#define VQE_RGBA(red, green, blue, alpha) \
    ((uint32_t)(red) | (uint32_t)(green) << 8 | (uint32_t)(blue) << 16 | (uint32_t)(alpha) << 24)

/* Restart intervals count in this many rows of pixels. A strip of whole rows is as high. */
#define VQE_BAND_ROWS 16

/* For `planes`: a bit for each value of the header's byte. */
#define VQE_TAKES_GRAY_ONLY 1u
#define VQE_TAKES_WITH_ANY_ALPHA(color) (0x111u << (color))
#define VQE_TAKES_ALL 0x777u

/* Whether any pixel can be blended. */
#define VQE_BLENDING (VQE_ALPHA & VQE_EFFECTS)

/* For the members that only a layer calls. */
#if VQE_LAYERS
#define VQE_IF_LAYERS(function) function
#else
#define VQE_IF_LAYERS(function) NULL
#endif

/* For `unit_width`. The height is then 1. */
#define VQE_WHOLE_ROW 0

struct vqe_scheme {
    uint8_t number;
    uint8_t unit_width, unit_height;
    uint16_t planes;
    /* This code decodes the pictures for which (info.settings & settings_mask) == settings. */
    uint16_t settings_mask, settings;
    /* The low bits of the settings that hold the restart interval, or 0. */
    uint16_t restart_mask;

    /* Bytes of work area, the unit included. 0 refuses the settings, with VQE_ERROR_SCHEME. */
    uint32_t (*work_size)(const vqe_info *info);
    /* Called at the start of each segment of pixels: the picture's top, and each restart. */
    vqe_status (*start)(vqe_decoder *decoder);
    /* Decode the unit at (decoder->x, decoder->y). The output code does not change its pixels. */
    vqe_status (*decode_unit)(vqe_decoder *decoder);

    /* The next two are for schemes of whole rows, and NULL in planar ones. */

    /* VQE_KIND_INDEXED or VQE_KIND_RGB. A kind that vqe_config.h leaves out is refused. */
    int (*kind)(const vqe_info *info);
    /* Read what the whole picture shares, before the first `start`. With restarts it is a segment of its
     * own, and otherwise it starts the only one. No window skips it, and vqe_rewind does not read it again.
     * It takes what it keeps from either end of the decoder's room. The rest is free until `start`. */
    vqe_status (*read_preamble)(vqe_decoder *decoder);

    /* The next two may be NULL. A layer calls them, for the pictures that its file is made of. */

    /* Keep the preamble for a picture of the size in `decoder->info`, of which at most `rows` rows are kept. */
    void (*resize)(vqe_decoder *decoder, uint32_t rows);
    /* In place of `decode_unit`, for a unit that the stream leaves out. */
    vqe_status (*skip_unit)(vqe_decoder *decoder);

    /* Not NULL if the file is made of other pictures. Of the functions above, it then has only `work_size`. */
    const struct vqe_layer *layer;
};

/* A scheme of whole rows may save a call for each row of a strip. If this returns 1, it has delivered the row at
 * `decoder->pixels`, and `decode_unit` goes on with the next one. */
VQE_ALWAYS_INLINE int vqe_pass_row(vqe_decoder *decoder)
{
    if (decoder->y + 1u >= decoder->strip_end)
        return 0;
    decoder->write(decoder);
    decoder->y++, decoder->block.row++;
    return 1;
}

/* Fill at least four words, up to `end`. */
void vqe_fill_words(vqe_word *next, vqe_word *end, uint32_t word);

#endif

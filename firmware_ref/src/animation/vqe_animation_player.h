/* An animation's work area. The caller's decoder reads the frames, and each patch has a decoder in here. */
#ifndef VQE_ANIMATION_PLAYER_H
#define VQE_ANIMATION_PLAYER_H

#include "vqe_animation.h"
#include "../core/vqe_core.h"

#define ANIMATION_GRID 8 /* A patch's corner lies on it, and a quarter of a unit is as wide. */
#define ANIMATION_MEMORY_STEP 8u

typedef struct {
    vqe_decoder *patch;   /* One of the two below, or NULL between patches. */
    uint8_t has_holes;    /* The patch has. */
    uint8_t has_preamble; /* `exact` has read one. */
    uint8_t quarters;     /* Those of the current unit that are yet to come, the top left one highest. */
    uint16_t x, y;        /* The patch's corner on the canvas. */
    uint16_t column;      /* Where in the current row the search for pixels goes on. */
    uint16_t frames, frames_begun, loops;
    uint32_t hole_color;
    uint32_t patches_left, pixels_left; /* In this frame. */
    uint32_t exact_id, msvq_id;
    vqe_backdrop_function backdrop;
    void *backdrop_context;
    vqe_decoder exact, msvq;
} animation_player;

/* The same on every processor, so that an export can state the work area's size. The first has room to align
 * the player for pointers of 64 bits. The second is what exact keeps beside the format's memory. */
#define ANIMATION_PLAYER_SIZE 688u
#define ANIMATION_EXACT_STATE_SIZE 172u
typedef char animation_player_fits[sizeof(animation_player) + 4 <= ANIMATION_PLAYER_SIZE ? 1 : -1];

VQE_ALWAYS_INLINE animation_player *animation_player_of(const vqe_decoder *decoder)
{
    return (animation_player *)(void *)decoder->work;
}

/* For the `struct vqe_layer`. */
vqe_status vqe_animation_next_frame(vqe_decoder *decoder, vqe_frame *frame);
vqe_status vqe_animation_next_unit(vqe_decoder *decoder, void *buffer, size_t size, vqe_piece *piece);
vqe_status vqe_animation_next_strip(vqe_decoder *decoder, void *buffer, size_t size, vqe_piece *piece);
vqe_status vqe_animation_next_rows(vqe_decoder *decoder, void *frame, size_t size, size_t stride,
                                   vqe_piece *piece);

/* Read a patch's fields, and get its decoder ready for the first unit. */
int vqe_animation_begin_patch(vqe_decoder *decoder);

/* Check that the patch's data, and after the last one the file's, is used up. */
int vqe_animation_end_patch(vqe_decoder *decoder);

#endif

/* An animation's pieces. A *part* is a rectangle of a patch's current unit that has no holes. */
#include "vqe_animation_player.h"

#if VQE_ANIMATION

#define ANIMATION_ALL_QUARTERS 15u

/* Return the first index from `next` on that is no hole, or a place at or after `end`. */
VQE_ALWAYS_INLINE const uint8_t *animation_pass_holes(const uint8_t *next, const uint8_t *end)
{
    const vqe_word *word;
    for (; !vqe_is_aligned((uintptr_t)next); next++)
        if (*next)
            return next;
    word = (const vqe_word *)(const void *)next;
    while (end - (const uint8_t *)word >= 16 && !(word[0] | word[1] | word[2] | word[3]))
        word += 4;
    while ((const uint8_t *)word < end && !*word)
        word++;
    for (next = (const uint8_t *)word; next < end && !*next; next++)
        continue;
    return next;
}

/* Return the first hole from `next` on, or a place at or after `end`. */
VQE_ALWAYS_INLINE const uint8_t *animation_find_hole(const uint8_t *next, const uint8_t *end)
{
    const uint32_t lowest = vqe_factor(0x01010101u), highest = lowest << 7;
    const vqe_word *word;
    for (; !vqe_is_aligned((uintptr_t)next); next++)
        if (!*next)
            return next;
    /* Subtracting 1 from each byte sets a top bit that was clear only if one of them is 0. */
    for (word = (const vqe_word *)(const void *)next; (const uint8_t *)word < end; word++)
        if ((*word - lowest) & ~*word & highest)
            break;
    for (next = (const uint8_t *)word; next < end && *next; next++)
        continue;
    return next;
}

/* These two put the unit's next visible part in the patch's block. They return 0 if there is none. */
VQE_ALWAYS_INLINE int animation_part_of_row(animation_player *player, vqe_decoder *patch)
{
    uint32_t first = player->column, right = patch->right, end = right;
    if (first >= right)
        return 0;
    if (player->has_holes && vqe_is_kind(patch, VQE_KIND_INDEXED)) {
        const uint8_t *row = (const uint8_t *)patch->pixels;
        if ((first = (uint32_t)(animation_pass_holes(row + first, row + right) - row)) >= right)
            return 0;
        end = (uint32_t)vqe_min((int32_t)(animation_find_hole(row + first + 1, row + right) - row),
                                (int32_t)right);
    } else if (player->has_holes) {
        const vqe_word *row = (const vqe_word *)patch->pixels;
        while (row[first] == player->hole_color)
            if (++first == right)
                return 0;
        for (end = first + 1; end != right && row[end] != player->hole_color; end++)
            continue;
    }
    player->column = (uint16_t)end;
    patch->block.x = (uint16_t)first;
    patch->block.width = (uint16_t)(end - first);
    patch->block.height = 1;
    return 1;
}

static VQE_NOINLINE int animation_part_of_unit(animation_player *player, vqe_decoder *patch)
{
    while (player->quarters) {
        /* The two quarters of a half always make a rectangle, and so do two halves that are alike. */
        uint32_t upper = player->quarters >> 2, lower = player->quarters & 3u, half = upper ? upper : lower;
        int32_t left = vqe_max(half & 2 ? 0 : ANIMATION_GRID, patch->left - patch->x);
        int32_t right = vqe_min(ANIMATION_GRID << (half & 1), patch->right - patch->x);
        int32_t top = vqe_max(upper ? 0 : ANIMATION_GRID, patch->top - patch->y);
        int32_t bottom = vqe_min(ANIMATION_GRID << (half == lower), patch->bottom - patch->y);
        player->quarters = (uint8_t)(half == lower ? 0 : lower);
        if (left < right && top < bottom) {
            patch->block.x = (uint16_t)left, patch->block.width = (uint16_t)(right - left);
            patch->block.y = (uint16_t)top, patch->block.height = (uint16_t)(bottom - top);
            return 1;
        }
    }
    return 0;
}

static uint32_t animation_read_quarters(vqe_input *input)
{
    if (vqe_read(input, 1))
        return ANIMATION_ALL_QUARTERS;
    return vqe_read(input, 1) ? 0 : vqe_read(input, 4);
}

/* Decode up to the patch's next part. Return VQE_DONE if it has none in a unit above the row `stop`. */
static VQE_OFTEN int animation_next_part(animation_player *player, vqe_decoder *patch, uint32_t stop)
{
    while (!(vqe_has_rows(patch) ? animation_part_of_row(player, patch)
                                 : animation_part_of_unit(player, patch))) {
        int status;
        if (vqe_has_rows(patch) || patch->x + patch->unit_width >= patch->info.width) {
            uint32_t y = (uint16_t)(patch->y + patch->unit_height);
            if (y >= stop)
                return VQE_DONE;
            patch->x = 0;
            patch->y = (uint16_t)y;
            player->column = y >= patch->top && y < patch->bottom ? patch->left : patch->right;
        } else {
            patch->x = (uint16_t)(patch->x + patch->unit_width);
        }
        if (!vqe_has_rows(patch))
            player->quarters = (uint8_t)(player->has_holes ? animation_read_quarters(&patch->input)
                                                           : ANIMATION_ALL_QUARTERS);
        status = vqe_has_rows(patch) || player->quarters ? patch->tables->scheme->decode_unit(patch)
                                                         : patch->tables->scheme->skip_unit(patch);
        if (VQE_RARELY(status | patch->status || patch->input.filler > patch->input.bits.count))
            return VQE_ERROR_DAMAGED;
    }
    return VQE_OK;
}

static VQE_SELDOM vqe_status animation_end_call(vqe_decoder *decoder, vqe_piece *piece, int status)
{
    const vqe_decoder *patch = decoder->format ? animation_player_of(decoder)->patch : NULL;
    vqe_clear_piece(piece);
    if (status == VQE_DONE)
        return VQE_DONE;
    /* A stream that fails leaves the cause in the decoder that was reading. */
    return vqe_fail(decoder, patch && patch->status < 0 ? patch->status : status);
}

/* Go on to the next patch that has a part. Return VQE_DONE at the end of the frame. */
static VQE_SELDOM int animation_next_patch(vqe_decoder *decoder)
{
    animation_player *player = animation_player_of(decoder);
    vqe_frame first;
    int status = decoder->status == VQE_OPENED ? (int)VQE_ERROR_USAGE : decoder->status;
    if (status == VQE_OK && !player->frames_begun)
        status = vqe_animation_next_frame(decoder, &first);
    while (status == VQE_OK) {
        if (player->patch && (status = vqe_animation_end_patch(decoder)) != VQE_OK)
            break;
        if (!player->patches_left)
            return VQE_DONE;
        if ((status = vqe_animation_begin_patch(decoder)) != VQE_OK)
            break;
        if ((status = animation_next_part(player, player->patch, player->patch->info.height)) != VQE_DONE)
            break;
        status = VQE_OK;
    }
    return status;
}

/* Find the frame's next part. */
VQE_ALWAYS_INLINE int animation_enter_part(vqe_decoder *decoder, animation_player *player)
{
    int status = VQE_DONE;
    if (decoder->status == VQE_OK && player->patch)
        status = animation_next_part(player, player->patch, player->patch->info.height);
    return status == VQE_DONE ? animation_next_patch(decoder) : status;
}

VQE_ALWAYS_INLINE void animation_describe_part(const vqe_decoder *decoder, const animation_player *player,
                                               vqe_piece *piece)
{
    const vqe_decoder *patch = player->patch;
    piece->x = vqe_from_window(player->x + patch->x + patch->block.x, decoder->window_x);
    piece->y = vqe_from_window(player->y + patch->y + patch->block.y, decoder->window_y);
    piece->width = patch->block.width;
    piece->height = patch->block.height;
}

/* Make a piece fill a buffer of its own. Return 0 if that is too small. */
VQE_ALWAYS_INLINE int animation_use_buffer(const animation_player *player, void *buffer, size_t size,
                                           vqe_piece *piece)
{
    vqe_decoder *patch = player->patch;
    vqe_block *block = &patch->block;
    block->buffer = (uint8_t *)buffer;
    block->stride = piece->stride = vqe_line_size(patch->format, (uint32_t)piece->width);
    block->lines = (uint16_t)vqe_line_count(patch->format, (uint32_t)piece->height);
    piece->size = vqe_planes_size(patch->format, block->stride * block->lines);
    patch->keeps_neighbours = patch->options & VQE_BLENDS;
    if (VQE_RARELY(size < piece->size || !buffer))
        return 0;
    if (VQE_ALPHA && player->backdrop)
        player->backdrop(player->backdrop_context, piece);
    return 1;
}

vqe_status vqe_animation_next_unit(vqe_decoder *decoder, void *buffer, size_t size, vqe_piece *piece)
{
    animation_player *player = animation_player_of(decoder);
    int status = animation_enter_part(decoder, player);
    if (VQE_RARELY(status != VQE_OK))
        return animation_end_call(decoder, piece, status);
    animation_describe_part(decoder, player, piece);
    if (!animation_use_buffer(player, buffer, size, piece))
        return animation_end_call(decoder, piece, VQE_ERROR_BUFFER);
    player->patch->block.column = player->patch->block.row = 0;
    player->patch->write(player->patch);
    return VQE_OK;
}

/* Describe what the window shows of the patch, from the current unit to the end of its 16 rows. */
static void animation_describe_strip(const vqe_decoder *decoder, const animation_player *player,
                                     vqe_piece *piece)
{
    const vqe_decoder *patch = player->patch;
    int32_t top = vqe_max(patch->y, patch->top);
    piece->x = vqe_from_window(player->x + patch->left, decoder->window_x);
    piece->y = vqe_from_window(player->y + top, decoder->window_y);
    piece->width = patch->right - patch->left;
    piece->height = vqe_min((patch->y | (VQE_BAND_ROWS - 1)) + 1, patch->bottom) - top;
}

/* Write the parts of these 16 rows. With `corner`, the buffer holds that piece alone, and else the window. */
static VQE_OFTEN vqe_status animation_fill_strip(vqe_decoder *decoder, vqe_piece *piece,
                                                 const vqe_piece *corner)
{
    animation_player *player = animation_player_of(decoder);
    vqe_decoder *patch = player->patch;
    uint32_t stop = (uint32_t)vqe_min((patch->y | (VQE_BAND_ROWS - 1)) + 1, patch->info.height);
    vqe_piece part;
    int status;
    part.stride = piece->stride;
    part.size = 0;
    do {
        animation_describe_part(decoder, player, &part);
        if (VQE_ALPHA && player->backdrop && !corner)
            player->backdrop(player->backdrop_context, &part);
        patch->block.column = (uint16_t)(corner ? part.x - corner->x : part.x);
        patch->block.row = (uint16_t)(corner ? part.y - corner->y : part.y);
        patch->write(patch);
    } while ((status = animation_next_part(player, patch, stop)) == VQE_OK);
    return status == VQE_DONE ? VQE_OK : animation_end_call(decoder, piece, status);
}

VQE_SELDOM vqe_status vqe_animation_next_strip(vqe_decoder *decoder, void *buffer, size_t size,
                                               vqe_piece *piece)
{
    animation_player *player = animation_player_of(decoder);
    int status = animation_enter_part(decoder, player);
    if (status != VQE_OK)
        return animation_end_call(decoder, piece, status);
    if (player->has_holes)
        animation_describe_part(decoder, player, piece);
    else
        animation_describe_strip(decoder, player, piece);
    if (!animation_use_buffer(player, buffer, size, piece))
        return animation_end_call(decoder, piece, VQE_ERROR_BUFFER);
    if (!player->has_holes)
        return animation_fill_strip(decoder, piece, piece);
    player->patch->block.column = player->patch->block.row = 0;
    player->patch->write(player->patch);
    return VQE_OK;
}

VQE_SELDOM vqe_status vqe_animation_next_rows(vqe_decoder *decoder, void *frame, size_t size, size_t stride,
                                              vqe_piece *piece)
{
    animation_player *player = animation_player_of(decoder);
    int status = animation_enter_part(decoder, player);
    if (status == VQE_OK && !(frame && vqe_holds_frame(decoder, size, stride)))
        status = VQE_ERROR_BUFFER;
    if (status != VQE_OK)
        return animation_end_call(decoder, piece, status);
    animation_describe_strip(decoder, player, piece);
    player->patch->block.buffer = (uint8_t *)frame;
    player->patch->block.stride = piece->stride = stride;
    player->patch->block.lines = (uint16_t)decoder->window_height;
    player->patch->keeps_neighbours = 1;
    piece->size = 0;
    return animation_fill_strip(decoder, piece, NULL);
}

#endif

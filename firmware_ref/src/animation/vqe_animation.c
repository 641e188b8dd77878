/* An animation's payload: the fields of its frames and patches, and a decoder for each patch. */
#include "vqe_animation_player.h"

#if VQE_ANIMATION

#define ANIMATION_MAX_FRAMES 10000u
#define ANIMATION_MAX_PIXELS (1ul << 28)

/* A patch's coding. Those of msvq follow, in the order of vqe_info.color. */
enum { ANIMATION_SAME_PREAMBLE, ANIMATION_INDEXED_PREAMBLE, ANIMATION_DIRECT_PREAMBLE, ANIMATION_MSVQ };

/* What the headers of the two schemes say. */
enum { ANIMATION_MSVQ_NUMBER = 0, ANIMATION_EXACT_NUMBER = 5, ANIMATION_DIRECT_SETTING = 0x400 };

static uint32_t animation_work_size(const vqe_info *info)
{
    return ANIMATION_PLAYER_SIZE + ANIMATION_EXACT_STATE_SIZE + ANIMATION_MEMORY_STEP * info->settings;
}

static void animation_rewind(vqe_decoder *decoder)
{
    animation_player *player = animation_player_of(decoder);
    player->patch = NULL;
    player->has_preamble = 0;
    player->frames_begun = 0;
    player->patches_left = 0;
}

static void animation_set_backdrop(vqe_decoder *decoder, vqe_backdrop_function backdrop, void *context)
{
    animation_player_of(decoder)->backdrop = backdrop;
    animation_player_of(decoder)->backdrop_context = context;
}

static void animation_start(vqe_decoder *decoder)
{
    decoder->work += (uintptr_t)decoder->work / 4 % 2;
    vqe_fill_words(decoder->work, decoder->work + offsetof(animation_player, exact) / 4, 0);
}

static const struct vqe_layer animation_layer = {
    vqe_animation_next_unit, vqe_animation_next_strip, vqe_animation_next_rows, vqe_animation_next_frame,
    animation_start,         animation_rewind,         animation_set_backdrop};

const struct vqe_scheme vqe_animation = {6,
                                         16,
                                         16,
                                         VQE_TAKES_WITH_ANY_ALPHA(VQE_GRAY) |
                                             VQE_TAKES_WITH_ANY_ALPHA(VQE_CHROMA_444),
                                         0,
                                         0,
                                         0,
                                         animation_work_size,
                                         NULL,
                                         NULL,
                                         NULL,
                                         NULL,
                                         NULL,
                                         NULL,
                                         &animation_layer};

/* These two give 0 after an error, which stays in the decoder. */
static VQE_NOINLINE uint32_t animation_read_bytes(vqe_decoder *decoder, uint32_t count)
{
    uint32_t number = 0;
    do {
        if (!vqe_open_segment(decoder, 1))
            vqe_fail(decoder, VQE_ERROR_DAMAGED);
        number = number << 8 | vqe_fetch_pair(&decoder->input) >> 8;
    } while (--count);
    return decoder->status == VQE_OK ? number : 0;
}

static VQE_NOINLINE uint32_t animation_read_number(vqe_decoder *decoder)
{
    uint32_t number = 0, count;
    for (count = 0; count < 4; count++) {
        uint32_t byte = animation_read_bytes(decoder, 1);
        number = number << 7 | (byte & 0x7F);
        if (byte < 0x80)
            return number;
    }
    vqe_fail(decoder, VQE_ERROR_DAMAGED);
    return 0;
}

static int animation_read_opening(vqe_decoder *decoder, animation_player *player)
{
    uint32_t frames = animation_read_bytes(decoder, 2),
             area = (uint32_t)decoder->info.width * decoder->info.height;
    player->frames = (uint16_t)frames;
    player->loops = (uint16_t)animation_read_bytes(decoder, 2);
    player->exact_id = animation_read_bytes(decoder, 4);
    player->msvq_id = animation_read_bytes(decoder, 4);
    decoder->options |= VQE_IS_PREPARED | VQE_IS_BEGUN;
    /* The product could overflow, so its high half is tried first. */
    return frames - 1 < ANIMATION_MAX_FRAMES && frames * (area >> 14) <= ANIMATION_MAX_PIXELS >> 14 &&
           frames * area <= ANIMATION_MAX_PIXELS;
}

VQE_ALWAYS_INLINE int animation_check_end(vqe_decoder *decoder, const animation_player *player)
{
    if (!player->patches_left && player->frames_begun == player->frames && decoder->payload_left)
        vqe_fail(decoder, VQE_ERROR_DAMAGED);
    return decoder->status;
}

VQE_SELDOM vqe_status vqe_animation_next_frame(vqe_decoder *decoder, vqe_frame *frame)
{
    animation_player *player = animation_player_of(decoder);
    if (player->patch || player->patches_left)
        return vqe_fail(decoder, VQE_ERROR_USAGE);
    if (!player->frames_begun && !animation_read_opening(decoder, player))
        return vqe_fail(decoder, VQE_ERROR_DAMAGED);
    if (player->frames_begun == player->frames)
        return VQE_DONE;
    frame->delay_ms = animation_read_number(decoder);
    player->patches_left = animation_read_number(decoder);
    player->pixels_left = (uint32_t)decoder->info.width * decoder->info.height;
    if (!player->frames_begun && !player->patches_left)
        vqe_fail(decoder, VQE_ERROR_DAMAGED);
    frame->number = player->frames_begun++;
    frame->count = player->frames;
    frame->loops = player->loops;
    return (vqe_status)animation_check_end(decoder, player);
}

/* Make the next `size` bytes of the payload the patch's input. */
static int animation_lend_input(vqe_decoder *decoder, vqe_decoder *patch, uint32_t size)
{
    patch->stream = decoder->stream;
    patch->payload_left = decoder->payload_left;
    patch->input.next = patch->input.end = decoder->input.end;
    if (!vqe_open_segment(patch, size))
        return VQE_ERROR_DAMAGED;
    decoder->payload_left = patch->payload_left;
    decoder->input.next = decoder->input.end = patch->input.end;
    return VQE_OK;
}

/* Open the decoder for a coding other than ANIMATION_SAME_PREAMBLE. */
static int animation_open_coding(vqe_decoder *decoder, uint32_t coding, vqe_info *info)
{
    animation_player *player = animation_player_of(decoder);
    uint32_t *area = decoder->work + (ANIMATION_PLAYER_SIZE - 4) / 4;
    uint32_t room = ANIMATION_MEMORY_STEP * decoder->info.settings;
    int status;
    info->alpha = decoder->info.alpha;
    if (coding < ANIMATION_MSVQ) {
        info->color = decoder->info.color;
        info->settings = coding == ANIMATION_DIRECT_PREAMBLE ? ANIMATION_DIRECT_SETTING : 0;
        player->has_preamble = 1;
        return vqe_start_inner(&player->exact, decoder, info, ANIMATION_EXACT_NUMBER, player->exact_id, area,
                               ANIMATION_EXACT_STATE_SIZE + room);
    }
    if (player->has_preamble) { /* It must last, so msvq works in the room that it leaves. */
        area += player->exact.room_start / 4;
        room = player->exact.room_end - player->exact.room_start;
    }
    info->color = (uint8_t)(coding - ANIMATION_MSVQ);
    info->settings = 0;
    status =
        vqe_start_inner(&player->msvq, decoder, info, ANIMATION_MSVQ_NUMBER, player->msvq_id, area, room);
    return status == VQE_OK && player->msvq.tables->scheme->work_size(info) > room ? (int)VQE_ERROR_DAMAGED
                                                                                   : status;
}

/* Read where a patch lies. Return 0 if it may not. */
static int animation_read_place(vqe_decoder *decoder, animation_player *player, vqe_info *info)
{
    uint32_t x = ANIMATION_GRID * animation_read_number(decoder),
             y = ANIMATION_GRID * animation_read_number(decoder);
    uint32_t width = animation_read_number(decoder), height = animation_read_number(decoder);
    if (!width || !height || x + width > decoder->info.width || y + height > decoder->info.height ||
        width * height > player->pixels_left)
        return 0;
    player->pixels_left -= width * height;
    player->x = (uint16_t)x, player->y = (uint16_t)y;
    info->width = (uint16_t)width, info->height = (uint16_t)height;
    return player->frames_begun > 1 || !(player->pixels_left || player->has_holes);
}

/* Return an edge of the window as seen from a patch that starts at `start`. */
static uint16_t animation_edge(int32_t edge, int32_t start, int32_t length)
{
    return (uint16_t)vqe_min(vqe_max(edge - start, 0), length);
}

VQE_SELDOM int vqe_animation_begin_patch(vqe_decoder *decoder)
{
    animation_player *player = animation_player_of(decoder);
    uint32_t coding = animation_read_number(decoder), size, byte;
    const struct vqe_scheme *scheme;
    vqe_decoder *patch;
    vqe_info info;
    int status;
    player->has_holes = coding & 1;
    coding >>= 1;
    if (coding > (uint32_t)ANIMATION_MSVQ + decoder->info.color ||
        !animation_read_place(decoder, player, &info) ||
        (coding == ANIMATION_SAME_PREAMBLE && !player->has_preamble))
        return VQE_ERROR_DAMAGED;
    for (byte = 0; coding == ANIMATION_DIRECT_PREAMBLE && byte < 4; byte++)
        player->hole_color = player->hole_color >> 8 | animation_read_bytes(decoder, 1) << 24;
    size = animation_read_number(decoder);

    patch = coding < ANIMATION_MSVQ ? &player->exact : &player->msvq;
    if ((status = decoder->status) != VQE_OK ||
        (coding != ANIMATION_SAME_PREAMBLE &&
         (status = animation_open_coding(decoder, coding, &info)) != VQE_OK) ||
        (status = animation_lend_input(decoder, patch, size)) != VQE_OK)
        return status;
    player->patch = patch;
    patch->info.width = info.width, patch->info.height = info.height;
    scheme = patch->tables->scheme;
    if (coding != ANIMATION_SAME_PREAMBLE) {
        if (scheme->read_preamble && (status = scheme->read_preamble(patch)) != VQE_OK)
            return status;
        vqe_prepare(patch);
    }
    if (scheme->resize)
        scheme->resize(patch, info.height + 1u);

    patch->left = animation_edge(decoder->left, player->x, info.width);
    patch->right = animation_edge(decoder->right, player->x, info.width);
    patch->top = animation_edge(decoder->top, player->y, info.height);
    patch->bottom = animation_edge(decoder->bottom, player->y, info.height);
    /* Just before the first unit, with nothing left to deliver. */
    patch->x = info.width;
    patch->y = (uint16_t)-patch->unit_height;
    player->column = patch->right;
    player->quarters = 0;
    return scheme->start(patch);
}

VQE_SELDOM int vqe_animation_end_patch(vqe_decoder *decoder)
{
    animation_player *player = animation_player_of(decoder);
    if (!vqe_is_used_up(player->patch))
        return VQE_ERROR_DAMAGED;
    player->patch = NULL;
    player->patches_left--;
    return animation_check_end(decoder, player);
}

#endif

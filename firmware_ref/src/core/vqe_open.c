/* From a file's header to a decoder that is ready for its first piece. */
#include "vqe_core.h"

#define FILE_MAGIC 0x565145u /* "VQE" */
#define FILE_VERSION 1
#define WORK_SLACK 3 /* Lets a work area at any address be aligned. */

VQE_SELDOM vqe_status vqe_fail(vqe_decoder *decoder, int status)
{
    if (decoder->status >= 0)
        decoder->status = (int8_t)status;
    decoder->block.valid_before = 0; /* The next call then looks at the status. */
    return (vqe_status)decoder->status;
}

VQE_NOINLINE uint32_t vqe_number_at(const uint8_t *bytes)
{
    return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

VQE_ALWAYS_INLINE void fill_four(vqe_word *words, uint32_t word)
{
    words[0] = words[1] = words[2] = words[3] = word;
}

VQE_OFTEN void vqe_fill_words(vqe_word *next, vqe_word *end, uint32_t word)
{
    vqe_word *last = end - 4; /* The last four may overlap those before them. */
    fill_four(last, word);
    do {
        fill_four(next, word);
        VQE_HIDE(next);
    } while ((next += 4) < last);
}

static uint16_t half_at(const uint8_t *bytes)
{
    return (uint16_t)(bytes[0] << 8 | bytes[1]);
}

VQE_ALWAYS_INLINE void reset(vqe_decoder *decoder, const vqe_tables *chain)
{
    vqe_fill_words((vqe_word *)(void *)decoder, (vqe_word *)(void *)(decoder + 1), 0);
    decoder->chain = chain;
}

/* Take on the picture's own tables, if their scheme can decode it in this configuration. */
VQE_ALWAYS_INLINE int adopt_tables(vqe_decoder *decoder, const vqe_tables *tables)
{
    const struct vqe_scheme *scheme = tables->scheme;
    if ((decoder->room_end = scheme->work_size(&decoder->info)) == 0)
        return VQE_ERROR_SCHEME;
    decoder->tables = tables;
    decoder->layer = scheme->layer;
    decoder->unit_width = scheme->kind ? decoder->info.width : scheme->unit_width;
    decoder->unit_height = scheme->unit_height;
    if (VQE_HAS_LAYER(decoder))
        return VQE_OK;
    if (scheme->kind)
        decoder->kind = (uint8_t)scheme->kind(&decoder->info);
    else if (!VQE_COLOR && decoder->info.color != VQE_GRAY)
        return VQE_ERROR_PLANES;
    return VQE_KINDS >> decoder->kind & 1 ? VQE_OK : VQE_ERROR_PLANES;
}

/* Find the tables for the picture that `decoder->info` describes. */
static int find_tables(vqe_decoder *decoder, uint32_t number, uint32_t id)
{
    const vqe_info *info = &decoder->info;
    const vqe_tables *tables;
    int status = VQE_ERROR_SCHEME;
    for (tables = decoder->chain; tables; tables = tables->next) {
        const struct vqe_scheme *scheme = tables->scheme;
        if (!scheme || scheme->number != number ||
            (info->settings & scheme->settings_mask) != scheme->settings)
            continue;
        if (!(scheme->planes >> (info->alpha << 2 | info->color) & 1))
            return VQE_ERROR_PLANES;
        if (!VQE_RESTARTS && (info->settings & scheme->restart_mask))
            return VQE_ERROR_SCHEME;
        if (tables->id == id)
            return adopt_tables(decoder, tables);
        status = VQE_ERROR_TABLES;
    }
    return status;
}

static int parse_header(vqe_decoder *decoder, const uint8_t *header, size_t size)
{
    vqe_info *info = &decoder->info;
    if (size < VQE_HEADER_SIZE)
        return VQE_ERROR_TRUNCATED;
    if (vqe_number_at(header) >> 8 != FILE_MAGIC)
        return VQE_ERROR_MAGIC;
    if (header[VQE_AT_VERSION] != FILE_VERSION)
        return VQE_ERROR_VERSION;

    info->color = header[VQE_AT_PLANES] & 3u;
    info->alpha = header[VQE_AT_PLANES] >> 2;
    if (info->color > VQE_CHROMA_444 || info->alpha > VQE_ALPHA_OPAQUE ||
        (!VQE_ALPHA && info->alpha == VQE_ALPHA_CODED))
        return VQE_ERROR_PLANES;

    decoder->right = info->width = half_at(header + VQE_AT_WIDTH);
    decoder->window_height = decoder->bottom = info->height = half_at(header + VQE_AT_HEIGHT);
    if (info->width - 1u >= VQE_MAX_SIDE || info->height - 1u >= VQE_MAX_SIDE)
        return VQE_ERROR_DAMAGED;

    info->settings = half_at(header + VQE_AT_SETTINGS);
    decoder->payload_left = vqe_number_at(header + VQE_AT_LENGTH);
    if (decoder->payload_left > size - VQE_HEADER_SIZE)
        return VQE_ERROR_TRUNCATED;
    return find_tables(decoder, header[VQE_AT_SCHEME], vqe_number_at(header + VQE_AT_TABLES));
}

VQE_SELDOM vqe_status vqe_read_header(vqe_decoder *decoder, const vqe_tables *tables, const uint8_t *header,
                                      size_t size)
{
    int status;
    reset(decoder, tables);
    if ((status = parse_header(decoder, header, size)) != VQE_OK)
        return vqe_fail(decoder, status);
    decoder->status = VQE_OPENED;
    decoder->header = header;
    decoder->input.next = decoder->input.end = header + VQE_HEADER_SIZE;
    return VQE_OK;
}

vqe_status vqe_open(vqe_decoder *decoder, const vqe_tables *tables, const void *file, size_t size)
{
    return vqe_read_header(decoder, tables, (const uint8_t *)file, file ? size : 0);
}

size_t vqe_work_size(const vqe_decoder *decoder)
{
    if (decoder->status < 0 || !decoder->tables)
        return 0;
    return decoder->tables->scheme->work_size(&decoder->info) + WORK_SLACK;
}

VQE_SELDOM vqe_status vqe_start(vqe_decoder *decoder, const vqe_format *format, void *work, size_t size)
{
    if (decoder->status != VQE_OPENED || !format)
        return vqe_fail(decoder, VQE_ERROR_USAGE);
    if (!work || size < decoder->room_end + WORK_SLACK)
        return vqe_fail(decoder, VQE_ERROR_BUFFER);
    decoder->work = (uint32_t *)(void *)((uint8_t *)work + (-(uintptr_t)work & WORK_SLACK));
    decoder->format = format;
    decoder->output.writers[VQE_KIND_PLANAR] = format->write[VQE_KIND_PLANAR];
    decoder->output.writers[VQE_KIND_INDEXED] = format->write[VQE_KIND_INDEXED];
    decoder->output.writers[VQE_KIND_RGB] = format->write[VQE_KIND_RGB];
    if (VQE_PLANAR && VQE_BLENDING)
        decoder->output.writers[VQE_BLEND_PLANES] = format->write[VQE_BLEND_PLANES];
    decoder->output.prepare[VQE_KIND_INDEXED] = format->prepare_palette;
    if (VQE_HAS_LAYER(decoder))
        decoder->layer->start(decoder);
    decoder->status = VQE_OK;
    return VQE_OK;
}

VQE_SELDOM int vqe_start_inner(vqe_decoder *inner, const vqe_decoder *outer, const vqe_info *info,
                               uint32_t scheme, uint32_t tables_id, uint32_t *work, uint32_t size)
{
    size_t i;
    int status;
    reset(inner, outer->chain);
    /* By members and by words, or the compiler calls memcpy. */
    inner->info.width = info->width, inner->info.height = info->height, inner->info.settings = info->settings;
    inner->info.color = info->color, inner->info.alpha = info->alpha;
    for (i = 0; i < sizeof(vqe_output) / 4; i++)
        ((volatile vqe_word *)(void *)&inner->output)[i] =
            ((const vqe_word *)(const void *)&outer->output)[i];
    inner->options = outer->options & (VQE_HAS_COLOR | VQE_HAS_BACKGROUND | VQE_BLENDS);
    inner->format = outer->format;
    inner->work = work;
    status = find_tables(inner, scheme, tables_id);
    inner->room_end = size;
    return status;
}

vqe_status vqe_require_unread(vqe_decoder *decoder)
{
    if (decoder->status != VQE_OK || !decoder->format || decoder->options & VQE_IS_BEGUN)
        return vqe_fail(decoder, VQE_ERROR_USAGE);
    return VQE_OK;
}

vqe_status vqe_require_unprepared(vqe_decoder *decoder)
{
    return !VQE_EFFECTS || decoder->options & VQE_IS_PREPARED ? vqe_fail(decoder, VQE_ERROR_USAGE)
                                                              : vqe_require_unread(decoder);
}

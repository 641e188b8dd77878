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

/* Volatile, or the compiler calls memset, which a freestanding program need not have. */
VQE_ALWAYS_INLINE void fill_four(volatile vqe_word *words, uint32_t word)
{
    words[0] = word;
    words[1] = word;
    words[2] = word;
    words[3] = word;
}

VQE_NOINLINE void vqe_fill_words(volatile vqe_word *next, volatile vqe_word *end, uint32_t word)
{
    volatile vqe_word *last = end - 4; /* The last four may overlap those before them. */
    fill_four(last, word);
    do
        fill_four(next, word);
    while ((next += 4) < last);
}

/* Take on the picture's own tables, if their scheme can decode it in this configuration. */
static int adopt_tables(vqe_decoder *decoder, const vqe_tables *tables)
{
    const struct vqe_scheme *scheme = tables->scheme;
    if (!scheme->work_size(&decoder->info))
        return VQE_ERROR_SCHEME;
    decoder->unit_width = scheme->unit_width;
    decoder->unit_height = scheme->unit_height;
    decoder->tables = tables;
    if (VQE_ANIMATION && !scheme->decode_unit) {
        decoder->options = VQE_HAS_FRAMES;
        return VQE_OPENED;
    }
    if ((VQE_INDEXED || VQE_RGB) && scheme->kind) {
        decoder->kind = (uint8_t)scheme->kind(&decoder->info);
        decoder->unit_width = decoder->info.width;
    } else if (!VQE_COLOR && decoder->info.color != VQE_GRAY) {
        return VQE_ERROR_PLANES;
    }
    if (VQE_KINDS != 1u << VQE_KIND_PLANAR && !(VQE_KINDS >> decoder->kind & 1))
        return VQE_ERROR_PLANES;
    return VQE_OPENED;
}

static int find_tables(vqe_decoder *decoder, const vqe_tables *tables, const uint8_t *header)
{
    int status = VQE_ERROR_SCHEME;
    if (VQE_ANIMATION)
        decoder->chain = tables;
    for (; tables; tables = tables->next) {
        const struct vqe_scheme *scheme = tables->scheme;
        if (!scheme || scheme->number != header[VQE_AT_SCHEME] ||
            (decoder->info.settings & scheme->settings_mask) != scheme->settings)
            continue;
        if (!(scheme->planes >> header[VQE_AT_PLANES] & 1))
            return VQE_ERROR_PLANES;
        if (!VQE_RESTARTS && (decoder->info.settings & scheme->restart_mask))
            return VQE_ERROR_SCHEME;
        if (tables->id == vqe_number_at(header + VQE_AT_TABLES))
            return adopt_tables(decoder, tables);
        status = VQE_ERROR_TABLES;
    }
    return status;
}

static int parse_header(vqe_decoder *decoder, const vqe_tables *tables, const uint8_t *header, size_t size)
{
    uint32_t color, alpha, width, height;
    if (size < VQE_HEADER_SIZE)
        return VQE_ERROR_TRUNCATED;
    if (vqe_number_at(header) >> 8 != FILE_MAGIC)
        return VQE_ERROR_MAGIC;
    if (header[VQE_AT_VERSION] != FILE_VERSION)
        return VQE_ERROR_VERSION;

    color = header[VQE_AT_PLANES] & 3u;
    alpha = header[VQE_AT_PLANES] >> 2;
    if (color > VQE_CHROMA_444 || alpha > VQE_ALPHA_OPAQUE || (!VQE_ALPHA && alpha == VQE_ALPHA_CODED))
        return VQE_ERROR_PLANES;
    decoder->info.color = (uint8_t)color;
    decoder->info.alpha = (uint8_t)alpha;

    /* Fields of two bytes are read as halves of four, since a second reader would cost flash. */
    width = vqe_number_at(header + VQE_AT_WIDTH);
    height = width & 0xFFFF;
    width >>= 16;
    if (((width - 1) | (height - 1)) >= VQE_MAX_SIDE)
        return VQE_ERROR_DAMAGED;
    decoder->right = decoder->info.width = (uint16_t)width;
    decoder->window_height = decoder->bottom = decoder->info.height = (uint16_t)height;

    decoder->info.settings = (uint16_t)vqe_number_at(header + VQE_AT_SETTINGS - 2);
    decoder->payload_left = vqe_number_at(header + VQE_AT_LENGTH);
    if (decoder->payload_left > size - VQE_HEADER_SIZE)
        return VQE_ERROR_TRUNCATED;
    return find_tables(decoder, tables, header);
}

VQE_SELDOM vqe_status vqe_read_header(vqe_decoder *decoder, const vqe_tables *tables, const uint8_t *header,
                                      size_t size)
{
    volatile vqe_word *words = (volatile vqe_word *)(void *)decoder;
    size_t left = sizeof *decoder / sizeof *words;
    int status;
    if (VQE_INDEXED || VQE_RGB) /* Icons are so small that opening them counts. */
        vqe_fill_words(words, words + left, 0);
    else
        while (left)
            words[--left] = 0;
    status = parse_header(decoder, tables, header, size);
    if (status < 0)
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
    if (!work || size < decoder->tables->scheme->work_size(&decoder->info) + WORK_SLACK)
        return vqe_fail(decoder, VQE_ERROR_BUFFER);
    decoder->work = (uint32_t *)(void *)((uint8_t *)work + (-(uintptr_t)work & WORK_SLACK));
    decoder->format = format;
    decoder->write = format->write[VQE_KINDS == 1u << VQE_KIND_PLANAR ? 0 : decoder->kind];
    if (vqe_is_kind(decoder, VQE_KIND_INDEXED))
        decoder->prepare = format->prepare_palette;
    if (VQE_IS_ANIMATED(decoder))
        vqe_animation_start(decoder);
    decoder->status = VQE_OK;
    return VQE_OK;
}

vqe_status vqe_require_unread(vqe_decoder *decoder)
{
    if (decoder->status != VQE_OK || !decoder->format || decoder->x || decoder->y)
        return vqe_fail(decoder, VQE_ERROR_USAGE);
    return VQE_OK;
}

vqe_status vqe_require_unprepared(vqe_decoder *decoder)
{
    return decoder->options & VQE_IS_PREPARED ? vqe_fail(decoder, VQE_ERROR_USAGE)
                                              : vqe_require_unread(decoder);
}

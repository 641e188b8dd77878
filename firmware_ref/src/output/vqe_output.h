/* What the files of the output code share. */
#ifndef VQE_OUTPUT_H
#define VQE_OUTPUT_H

#include "../core/vqe_core.h"

#define VQE_OPAQUE 0xFF000000u /* An RGBA value of at least this is opaque. */
#define VQE_SPAN_PIXELS 32

/* Neighbouring pixels of one row, on their way to the buffer. */
typedef struct vqe_span {
    const void *pixels;   /* RGBA values; or, once narrowed for a gray format, bytes. */
    uint32_t count;       /* At least 1. */
    uint8_t *line;        /* The buffer's row or page. */
    uint32_t column, row; /* Of the first pixel, in the buffer. */
    uint32_t x, y;        /* Of the first pixel, in the unit. */
} vqe_span;

/* The general way, for any kind of pixels and any format, is: load, recolour, blend, dither, pack.
 * Its spans never cross a multiple of VQE_SPAN_PIXELS in the unit, and a step that changes them puts pixel x
 * at x % VQE_SPAN_PIXELS here. So groups of eight are aligned, and a step may work on all of a group. */
typedef struct vqe_stage {
    vqe_span span;
    uint32_t gray[VQE_SPAN_PIXELS / 4];
    uint32_t colors[VQE_SPAN_PIXELS];
} vqe_stage;

typedef void vqe_step(const vqe_decoder *decoder, vqe_stage *stage);

VQE_ALWAYS_INLINE uint32_t *vqe_own_rgba(vqe_stage *stage)
{
    return stage->colors + stage->span.x % VQE_SPAN_PIXELS;
}

VQE_ALWAYS_INLINE uint8_t *vqe_own_gray(vqe_stage *stage)
{
    return (uint8_t *)stage->gray + stage->span.x % VQE_SPAN_PIXELS;
}

/* Hand each span of the block, not yet loaded, to `step`. That may change `pixels` alone. */
void vqe_each_span(const vqe_decoder *decoder, vqe_step *step);

/* Narrow a span of RGBA values if the format is gray, dither it and pack it. */
vqe_step vqe_finish_span;

/* The whole general way. A format with no faster writer names this one. */
vqe_writer vqe_write_spans;
/* The same for a gray format, with short cuts unless it blends. */
vqe_writer vqe_write_gray;
/* A row of RGBA values, straight to `pack`. */
vqe_writer vqe_pack_row;
/* The same for a format that does not blend by itself. */
vqe_writer vqe_write_rgba;
/* A planar unit to a colour format that has no converter. */
vqe_writer vqe_write_planes;
/* The same with blending, for any format. */
vqe_writer vqe_blend_planes;

/* The end of the run of equal indices that starts at `next`. */
const uint8_t *vqe_run_end(const uint8_t *next, const uint8_t *end);

/* An entry of a palette for RGB565 is below 0x10000 if it is a halfword to store, and this if it draws nothing.
 * Any other is an RGBA value to blend. */
#define VQE_CLEAR_ENTRY 0xFFFFFFFFu
VQE_EXTERN vqe_writer vqe_indexed_to_565;

/* Blend at least one RGBA value over pixels of 16 bits. */
typedef void vqe_blender(vqe_half *out, const vqe_word *values, uint32_t count);

/* Load an indexed span as the low bytes of its entries. */
uint8_t *vqe_look_up_bytes(const vqe_decoder *decoder, vqe_stage *stage);

/* The `pack` of three gray formats, which also store the codes of inks. */
void vqe_pack_gray1(const vqe_decoder *decoder, const vqe_span *span);
void vqe_pack_gray2(const vqe_decoder *decoder, const vqe_span *span);
void vqe_pack_gray4(const vqe_decoder *decoder, const vqe_span *span);

/* Put the luma of BT.601 in all three channels. `to` may be `from`. */
void vqe_rgba_to_gray(uint32_t *to, const vqe_word *from, uint32_t count);
/* The `prepare_palette` of gray formats. */
void vqe_palette_to_gray(vqe_decoder *decoder);

/* The `prepare` of an indexed picture that is recoloured or dithered. */
void vqe_prepare_palette_effects(vqe_decoder *decoder);

/* Most planar units of an icon are wholly clear or wholly opaque. Any other value means neither. */
#define VQE_CLEAR_UNIT 0u
#define VQE_MIXED_UNIT 1u
#define VQE_OPAQUE_UNIT 0xFFFFFFFFu
uint32_t vqe_unit_opacity(const vqe_decoder *decoder);

/* Members of a format's record, which link nothing if the configuration has no use for them. */
#if VQE_PLANAR
#define VQE_IF_PLANAR(function) function
#else
#define VQE_IF_PLANAR(function) NULL
#endif
#if VQE_INDEXED
#define VQE_IF_INDEXED(function) function
#else
#define VQE_IF_INDEXED(function) NULL
#endif
#if VQE_RGB
#define VQE_IF_RGB(function) function
#else
#define VQE_IF_RGB(function) NULL
#endif
#if VQE_BLENDING
#define VQE_IF_BLENDING(function) function
#else
#define VQE_IF_BLENDING(function) NULL
#endif
/* With only indexed pixels and no effects, a format that converts its palette packs nothing. */
#if VQE_PLANAR || VQE_RGB || VQE_EFFECTS
#define VQE_IF_PACKING(function) function
#else
#define VQE_IF_PACKING(function) NULL
#endif

#if VQE_PLANAR
#define VQE_IF_BLENDING_PLANES(function) VQE_IF_BLENDING(function)
#else
#define VQE_IF_BLENDING_PLANES(function) NULL
#endif

/* The functions of a format's record. */
#define VQE_FUNCTIONS_AND_MIX(write_planar, prepare_palette, write_indexed, write_rgb, pack, unpack, mix, \
                              blend_planes)                                                               \
    {VQE_IF_PLANAR(write_planar), VQE_IF_INDEXED(write_indexed), VQE_IF_RGB(write_rgb),                   \
     VQE_IF_BLENDING_PLANES(blend_planes)},                                                               \
        VQE_IF_INDEXED(prepare_palette), pack, VQE_IF_BLENDING(unpack), VQE_IF_BLENDING(mix)
#define VQE_FUNCTIONS(write_planar, prepare_palette, write_indexed, write_rgb, pack, unpack)           \
    VQE_FUNCTIONS_AND_MIX(write_planar, prepare_palette, write_indexed, write_rgb, pack, unpack, NULL, \
                          vqe_blend_planes)

/* Those of a gray format with no fast paths of its own. */
#define VQE_GRAY_FUNCTIONS(pack, unpack) \
    VQE_FUNCTIONS(vqe_write_gray, vqe_palette_to_gray, vqe_write_gray, vqe_write_gray, pack, unpack)

/* (over * alpha + under * (255 - alpha)) / 255, rounded, for bytes 0 and 2 at once. Bytes 1 and 3 of the
 * result are undefined. */
VQE_ALWAYS_INLINE uint32_t vqe_mix_pair(uint32_t over, uint32_t under, uint32_t alpha)
{
    uint32_t sum = (over & 0x00FF00FFu) * alpha + (under & 0x00FF00FFu) * (255 - alpha) + 0x00800080u;
    return (sum + (sum >> 8 & 0x00FF00FFu)) >> 8;
}

/* One RGBA value over another. */
uint32_t vqe_mix(uint32_t over, uint32_t under);

/* Four bytes at an aligned address. */
VQE_ALWAYS_INLINE uint32_t vqe_four_at(const uint8_t *bytes)
{
    return *(const vqe_word *)(const void *)bytes;
}

/* A halfword at any address. */
VQE_ALWAYS_INLINE uint32_t vqe_load_half(const uint8_t *bytes)
{
    return (uint32_t)bytes[vqe_is_little_endian()] << 8 | bytes[!vqe_is_little_endian()];
}

VQE_ALWAYS_INLINE void vqe_store_half(uint8_t *bytes, uint32_t half)
{
    bytes[!vqe_is_little_endian()] = (uint8_t)half;
    bytes[vqe_is_little_endian()] = (uint8_t)(half >> 8);
}

/* An opaque gray pixel. */
VQE_ALWAYS_INLINE uint32_t vqe_gray_rgba(uint32_t gray)
{
    return gray * vqe_factor(0x010101u) | VQE_OPAQUE;
}

/* A row of the buffer's second plane. */
VQE_ALWAYS_INLINE uint8_t *vqe_second_line(const vqe_decoder *decoder, uint32_t row)
{
    const vqe_block *block = &decoder->block;
    return block->buffer + block->lines * block->stride +
           row * (block->stride * decoder->format->second_plane >> 1);
}

/* Row `y` of a planar unit's luma. Its alpha lies VQE_UNIT_PIXELS further on. */
VQE_ALWAYS_INLINE const uint8_t *vqe_luma_row(const vqe_decoder *decoder, uint32_t y)
{
    return (const uint8_t *)decoder->work + y * decoder->unit_width;
}

/* Whether a planar unit is YCoCg. */
VQE_ALWAYS_INLINE int vqe_has_color(const vqe_decoder *decoder)
{
    return VQE_COLOR && decoder->info.color != VQE_GRAY;
}

VQE_ALWAYS_INLINE int vqe_blends(const vqe_decoder *decoder)
{
    return VQE_BLENDING && decoder->options & VQE_BLENDS;
}

/* Whether `pack` does any blending that was asked for. */
VQE_ALWAYS_INLINE int vqe_pack_blends(const vqe_decoder *decoder)
{
    return decoder->format->family >= VQE_IS_BYTES && !decoder->output.dither;
}

VQE_ALWAYS_INLINE int vqe_has_alpha(const vqe_decoder *decoder)
{
    return VQE_ALPHA && decoder->info.alpha == VQE_ALPHA_CODED;
}

#endif

/* Checks the Arm kernels. */
#include "checkasm.h"

#include "arch/arm/vqe_arm_blend.h"
#include "arch/arm/vqe_arm_convert.h"
#include "arch/arm/vqe_arm_convert_small.h"
#include "arch/arm/vqe_arm_copy.h"
#include "arch/arm/vqe_arm_exact.h"
#include "arch/arm/vqe_arm_indexed.h"
#include "arch/arm/vqe_arm_msvq.h"
#define VQE_ARM_FONTS
#include "arch/arm/vqe_arm_fonts.c"
#include "font_tables.h"
#include "fonts/vqe_font_decode.c"
#include "output/vqe_blend_565.h"
#include "output/vqe_convert.h"
#include "output/vqe_planar.h"
#include "schemes/exact/vqe_exact_row.h"

vqe_copier vqe_arm_copy_rows;
vqe_writer vqe_arm_indexed_to_565;
void vqe_arm_font_decode_columns(const font_job *job);
void vqe_arm_font_widen_pairs(const font_job *job, const uint8_t *levels, const uint8_t *end);

static const uint8_t *any_noise(void)
{
    return (const uint8_t *)(noise + random_below(512));
}

static void check_copy_rows(void)
{
    uint32_t round;
    for (round = 0; round < 300; round++) {
        const uint32_t alignment = round % 2 ? 1 : 4,
                       size = random_below(2) ? 1 + random_below(64) : 16u << random_below(3);
        const uint32_t rows = 1 + random_below(16), at = alignment * random_below(8);
        const uint32_t to_stride = size + alignment * random_below(8), from_stride = 16 * random_below(5);
        const uint8_t *from = any_noise() + alignment * random_below(2);
        const uintptr_t arguments[] = {
            ADDRESS(kernel_memory) + at, ADDRESS(from), size, rows, to_stride, from_stride};
        fill_both();
        call(ADDRESS(vqe_arm_copy_rows), arguments, round);
        vqe_copy_rows((uint8_t *)twin_memory + at, from, size, rows, to_stride, from_stride);
        different += !both_are_equal();
    }
    report("vqe_arm_copy_rows");
}

/* `is_bgr` is -1 where the factors choose. */
static void check_converter(const char *name, vqe_converter *kernel, vqe_converter *twin, uint32_t size,
                            int is_bgr)
{
    static const vqe_color_factors factors[] = {VQE_RGB_FACTORS, VQE_BGR_FACTORS};
    static const uint32_t kernel_thresholds[] = {VQE_BAYER_ROWS(VQE_ARM_THRESHOLDS)};
    static uint32_t same_rows[128];
    uint32_t round, i;
    for (round = 0; round < 64; round++) {
        const uint32_t step = size == 2 ? 2 : 1, at = step * random_below(4);
        const uint32_t rows = size == 4 && round % 8 == 0 ? 1 : 2 + 2 * random_below(8);
        vqe_conversion conversion;
        const uintptr_t arguments[6] = {ADDRESS(&conversion)};
        conversion.luma = any_noise();
        conversion.luma_end = conversion.luma + 16 * rows;
        conversion.chroma = any_noise();
        conversion.stride = 16 * size + step * random_below(4);
        conversion.is_subsampled = random_below(2);
        conversion.group_size = 16u << conversion.is_subsampled;
        if (round % 4 == 0) {
            for (i = 0; i < COUNT_OF(same_rows); i++)
                same_rows[i] = noise[round + i / 64 * 4 + i % 4];
            conversion.chroma = (const uint8_t *)same_rows;
            conversion.group_size = 16 * rows;
        }
        conversion.factors = &factors[is_bgr < 0 ? random_below(2) : (uint32_t)is_bgr];
        conversion.alpha = any_noise();
        conversion.alpha_stride = 16 * random_below(2);
        conversion.y = 2 * random_below(8);
        conversion.is_reversed = random_below(2);

        fill_both();
        conversion.out = (uint8_t *)kernel_memory + at;
        conversion.thresholds = kernel_thresholds;
        call(ADDRESS(kernel), arguments, round);
        conversion.out = (uint8_t *)twin_memory + at;
        conversion.thresholds = vqe_convert_thresholds;
        twin(&conversion);
        different += !both_are_equal();
    }
    report(name);
}

#define CHECK_CONVERTER(name, size, is_bgr) \
    check_converter("vqe_arm_convert_" #name, vqe_arm_convert_##name, vqe_convert_##name, size, is_bgr)

static void check_indexed(void)
{
    static vqe_decoder decoder;
    static uint32_t palette[4], indices[24];
    const uintptr_t arguments[6] = {ADDRESS(&decoder)};
    uint32_t round, i, index = 0;
    decoder.format = &vqe_rgb565_be;
    decoder.palette = palette;
    decoder.pixels = indices;
    for (round = 0; round < 400; round++) {
        palette[0] = VQE_CLEAR_ENTRY;
        palette[1] = random_below(0x10000);
        palette[2] = round % 2 ? random_below(0x10000) : (noise[round] >> 1 | 1u << 24);
        palette[3] = noise[round + 1] >> 1 | 1u << 24;
        decoder.options = round % 5 ? VQE_BLENDS : 0;
        for (i = 0; !decoder.options && i < COUNT_OF(palette); i++)
            palette[i] = random_below(0x10000);
        for (i = 0; i < sizeof indices; i++)
            ((uint8_t *)indices)[i] =
                (uint8_t)(index = random_below(1 + round % 16) ? index : random_below(4));
        decoder.block.x = (uint16_t)random_below(16);
        decoder.block.width = (uint16_t)(1 + random_below(round % 4 ? 80 : 8));
        decoder.block.column = (uint16_t)random_below(4);
        decoder.block.row = (uint16_t)random_below(4);
        decoder.block.stride = round % 8 ? 2 * random_below(64) : random_below(128);
        fill_both();
        for (i = 0; round % 3 && i < COUNT_OF(kernel_memory); i++) /* A background that is mostly flat. */
            if (random_below(8))
                kernel_memory[i] = twin_memory[i] = 0x12341234;
        decoder.block.buffer = (uint8_t *)kernel_memory;
        call(ADDRESS(vqe_arm_indexed_to_565), arguments, round);
        decoder.block.buffer = (uint8_t *)twin_memory;
        vqe_indexed_to_565(&decoder);
        different += !both_are_equal();
    }
    report("vqe_arm_indexed_to_565");
}

/* Runs of clear, opaque and other values, over a background that is mostly flat or is noise. */
static void check_blender(const char *name, vqe_blender *kernel, vqe_blender *twin)
{
    static uint32_t values[40];
    uint32_t round, i, value = 0;
    for (round = 0; round < 60; round++) {
        const uint32_t at = random_below(4), count = 1 + random_below(COUNT_OF(values));
        const uintptr_t arguments[6] = {ADDRESS(kernel_memory) + 2 * at, ADDRESS(values), count};
        for (i = 0; i < count; i++)
            values[i] = value = random_below(2) ? value : noise[random_below(COUNT_OF(noise))];
        fill_both();
        for (i = 0; round % 2 && i < COUNT_OF(values); i++)
            if (random_below(8))
                kernel_memory[i] = twin_memory[i] = (noise[round] & 0xFFFF) * 0x10001;
        call(ADDRESS(kernel), arguments, round);
        twin((vqe_half *)(void *)twin_memory + at, values, count);
        different += !both_are_equal();
    }
    report(name);
}

#define CHECK_BLENDER(name) check_blender("vqe_arm_blend_" #name, vqe_arm_blend_##name, vqe_blend_##name)

/* Give both memories a state, and kept rows of noise. The codes are the defaults, which suit the form. */
static void make_exact_states(uint32_t is_direct)
{
    static const exact_scale scales[] = {{0, 0, 256}, {3, 128, 2106}, {2, 0, 1040}, {4, 0, 4352}};
    const vqe_exact_tables *tables = (const vqe_exact_tables *)pictures_tables.next->data;
    const uint32_t width = 1 + random_below(random_below(2) ? 40 : 4), rows = 2 + random_below(3);
    const uint32_t default_set = is_direct ? 3 : random_below(3);
    vqe_arm_exact_state *own = (vqe_arm_exact_state *)(void *)kernel_memory;
    exact_state *state = &own->shared;
    uint32_t i;
    state->shift = is_direct ? 2 : 0;
    state->kind = (uint8_t)(EXACT_VALUES + random_below(8));
    state->pending = random_below(2) && state->kind != EXACT_FAR ? random_below(50) << state->shift : 0;
    state->index_bits = 8;
    state->value_bits = (uint8_t)(6 + random_below(3));
    state->value_count = (uint16_t)(256 - random_below(2));
    state->has_color = (uint8_t)random_below(2);
    state->has_alpha = 1;
    i = random_below(4); /* In every choice of levels, all channels have 8 bits or none has. */
    state->outer = scales[i], state->green = scales[i ? 1 + random_below(3) : 0];
    state->row_size = width << state->shift;
    state->stride = (state->row_size + 7) & ~3u;
    state->rows_start = EXACT_STATE_SIZE + 1024;
    state->rows_end = state->rows_start + rows * state->stride;
    state->row = state->rows_start + random_below(rows) * state->stride;
    state->far_across = (int32_t)((random_below(2 * width + 1) - width) << state->shift);
    state->far_back = random_below(rows) * state->stride;
    state->is_damaged = 0;
    for (i = 0; i < VQE_EXACT_CONTEXTS; i++)
        state->codes[i] = tables->codes[tables->defaults[default_set][i]];
    for (i = 0; i < 3 && !state->has_color; i++)
        state->codes[EXACT_RED_AND_BLUE + i] = NULL;
    own->fetch_pair = fetch_pair_and_spoil;
    own->unpack = NULL;
    own->hash_factor = is_direct ? EXACT_HASH_FACTOR : 0;
    exact_colors(state)[-1] = 0;
    for (i = 0; i < COUNT_OF(kernel_memory); i++)
        twin_memory[i] = kernel_memory[i];
}

/* Clear what the two may leave differently: the unused bytes left of each row, and a spent token's kind. */
static void settle_exact_state(exact_state *state)
{
    uint32_t at;
    for (at = state->rows_start; at != state->rows_end; at += state->stride)
        *exact_words((uint8_t *)state + at) &= state->shift ? ~0u : 0xFF000000u;
    if (!state->pending)
        state->kind = state->kind > EXACT_VALUES;
    else if (state->kind == EXACT_FAR)
        state->kind = EXACT_AGAIN;
}

static int32_t bits_read(const vqe_input *input, const uint8_t *start)
{
    return 8 * (int32_t)(input->next - start) + input->filler - input->bits.count;
}

/* A writer that leaves a trace of each row and its place in the decoder's window_x. */
static void sum_row(const vqe_decoder *decoder)
{
    uint32_t sum = 31u * (uint32_t)decoder->window_x + 256u * decoder->y + decoder->block.row, i;
    for (i = 0; i < exact_state_of(decoder)->row_size; i++)
        sum = 31 * sum + ((const uint8_t *)decoder->pixels)[i];
    ((vqe_decoder *)ADDRESS(decoder))->window_x = (int32_t)(sum >> 1);
}

static void check_exact(void)
{
    static vqe_decoder decoders[2];
    static uint8_t stream[4096];
    exact_state *const states[] = {(exact_state *)(void *)kernel_memory, (exact_state *)(void *)twin_memory};
    uint32_t round, i, whole = 0;
    for (i = 0; i < sizeof stream; i++)
        stream[i] = (uint8_t)random_below(256);
    for (round = 0; round < 2000; round++) {
        const uint8_t *next = stream + random_below(3000), *end = next + random_below(round % 4 ? 1000 : 20);
        const uint32_t colors = round % 8 ? 0 : 1 + random_below(40);
        const uintptr_t arguments[6] = {ADDRESS(decoders), colors};
        int status;
        fill_both();
        make_exact_states(!colors && random_below(2));
        for (i = 0; i < 2; i++) {
            decoders[i].input.bits.ahead = 0, decoders[i].input.bits.count = 0;
            decoders[i].input.next = next, decoders[i].input.end = end, decoders[i].input.filler = 0;
            decoders[i].work = (uint32_t *)(void *)states[i];
            decoders[i].write = sum_row, decoders[i].window_x = 0;
            decoders[i].y = 7, decoders[i].block.row = 2;
            decoders[i].strip_end = (uint16_t)(round % 3 ? 0 : 8 + round % 9 / 3);
        }
        status =
            colors ? exact_read_palette(&decoders[1], states[1], colors) : exact_decode_row(&decoders[1]);
        call(colors ? ADDRESS(vqe_arm_exact_read_palette) : ADDRESS(vqe_arm_exact_decode_row), arguments,
             round);
        if (status != VQE_OK)
            continue; /* test_c_exact.py checks that the kernel refuses what Python refuses. */
        whole++;
        settle_exact_state(states[0]), settle_exact_state(states[1]);
        if (!colors)
            sum_row(&decoders[0]), sum_row(&decoders[1]);
        different += !both_are_equal() || decoders[0].window_x != decoders[1].window_x ||
                     bits_read(&decoders[0].input, next) != bits_read(&decoders[1].input, next);
    }
    report("vqe_arm_exact_decode_row");
    board_report("whole_exact_percent", whole * 100 / round);
}

static void place_glyph(font_job *job, uint32_t *memory, uint32_t at, uint32_t columns)
{
    job->first_column = (uint8_t *)memory + at;
    job->last_column = job->first_column + (columns - 1) * job->step;
}

/* Any bits are a glyph's stream. Only a font of 3 or 4 bits is widened in pairs, which have a step of 2. */
static void check_fonts(const char *name, int widens)
{
    uint32_t round;
    for (round = 0; round < 300; round++) {
        const uint32_t columns = 1 + random_below(8), at = random_below(4);
        const uint8_t *levels = any_noise();
        font_job job;
        const uintptr_t arguments[6] = {ADDRESS(&job), ADDRESS(levels),
                                        ADDRESS(kernel_memory) + at + 2 * columns};
        job.tables = font_tables;
        job.stream = any_noise() + random_below(4);
        job.stream_end = job.stream + random_below(100);
        job.step = widens ? 2 : 1u << random_below(4);
        job.pitch = columns * job.step + random_below(4);
        job.to_bottom = job.pitch * random_below(24);
        fill_both();
        place_glyph(&job, kernel_memory, at, columns);
        call(widens ? ADDRESS(vqe_arm_font_widen_pairs) : ADDRESS(vqe_arm_font_decode_columns), arguments,
             round);
        place_glyph(&job, twin_memory, at, columns);
        if (widens)
            font_widen_pairs(&job, levels, job.first_column + 2 * columns);
        else
            font_decode_columns(&job);
        different += !both_are_equal();
    }
    report(name);
}

int main(void)
{
    static vqe_arm_msvq_constants constants;
    constants = vqe_arm_msvq_values;
    constants.fetch_pair = fetch_pair_and_spoil;
    make_noise();
    check_copy_rows();
    CHECK_CONVERTER(rgb565, 2, 0);
    CHECK_CONVERTER(rgb565_be, 2, 0);
    CHECK_CONVERTER(bgr565, 2, 1);
    CHECK_CONVERTER(bgr565_be, 2, 1);
    CHECK_CONVERTER(dithered_565, 2, -1);
    check_converter("vqe_arm_convert_small_565", vqe_arm_convert_small_565, vqe_convert_rgb565, 2, -1);
    check_converter("vqe_arm_convert_small_565_be", vqe_arm_convert_small_565_be, vqe_convert_rgb565_be, 2,
                    -1);
    CHECK_CONVERTER(888, 3, -1);
    CHECK_CONVERTER(666, 3, -1);
    CHECK_CONVERTER(8888, 4, -1);
    check_indexed();
    CHECK_BLENDER(rgb565);
    CHECK_BLENDER(rgb565_be);
    CHECK_BLENDER(bgr565);
    CHECK_BLENDER(bgr565_be);
    check_msvq("vqe_arm_msvq_decode_planes", ADDRESS(vqe_arm_msvq_decode_planes), &constants);
    check_exact();
    check_fonts("vqe_arm_font_decode_columns", 0);
    check_fonts("vqe_arm_font_widen_pairs", 1);
    report_calls();
    return 0;
}

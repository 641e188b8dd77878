/* Runs each SIMD kernel of vqembed/_core beside its portable twin, on random and on extreme input. It prints
 * how many results differed, and how many it compared. */
#include <stdio.h>

#include "blocks_kernels.h"
#include "color.h"
#include "msvq_kernels.h"
#include "search_kernels.h"

enum { STRIDE = 24, ROUNDS = 3000 };

static uint32_t seed = 1, different, compared;

static int random_below(int limit)
{
    seed = seed * 1664525u + 1013904223u;
    return (int)((uint64_t)seed * (uint32_t)limit >> 32);
}

/* Noise, or only the two ends of the range, or only one of them. */
static int random_value(int kind, int low, int high)
{
    return kind == 0   ? low + random_below(high - low + 1)
           : kind == 1 ? (random_below(2) ? low : high)
           : kind == 2 ? low
                       : high;
}

#define FILL(array, low, high)                                                                  \
    for (int kind = random_below(4), at = 0; at < (int)(sizeof(array) / sizeof *(array)); at++) \
    (array)[at] = random_value(kind, low, high)

static void compare(const void *simd, const void *portable, size_t size)
{
    different += memcmp(simd, portable, size) != 0;
    compared++;
}

static void check_pixels(const Kernels *simd, int size)
{
    static uint8_t plane[17 * STRIDE], source[256], pixels[2][16 * STRIDE];
    static int16_t shapes[4 * 256], residuals[2][4 * 256];
    const uint8_t *corner = plane + STRIDE + 1;
    const int predictor = random_below(4);
    Moments moments[2][4];
    Stages stages;
    FILL(plane, 0, 255);
    FILL(source, 0, 255);
    FILL(shapes, -64, 63);
    stages.count = random_below(5);
    for (int stage = 0; stage < stages.count; stage++) { /* Up to the format's limit on the load. */
        stages.shape[stage] = (uint8_t)stage;
        stages.amplitude[stage] =
            (int16_t)random_value(random_below(2), -437 / stages.count, 437 / stages.count);
    }
    simd->render(corner, STRIDE, size, predictor, &stages, shapes, pixels[0], STRIDE);
    render_portable(corner, STRIDE, size, predictor, &stages, shapes, pixels[1], STRIDE);
    compare(pixels[0], pixels[1], sizeof pixels[0]);
    simd->subtract_predictions(source, corner, STRIDE, size, residuals[0], moments[0]);
    subtract_predictions_portable(source, corner, STRIDE, size, residuals[1], moments[1]);
    compare(residuals[0], residuals[1], sizeof residuals[0]);
    compare(moments[0], moments[1], sizeof moments[0]);
}

static void check_pursuit(const Kernels *simd, int pixels, int count)
{
    static int16_t residual[64], shape_pairs[64 * 128];
    static int32_t correlations[2][128], overlaps[128], penalties[128];
    const int amplitude = random_value(0, -437, 437), shift = random_below(12);
    int picked[2];
    FILL(residual, -8160, 8160);
    FILL(shape_pairs, -64, 63);
    FILL(overlaps, -262144, 262144);
    FILL(penalties, 0, 1 << 30);
    simd->correlate(residual, pixels, shape_pairs, count, correlations[0]);
    correlate_portable(residual, pixels, shape_pairs, count, correlations[1]);
    compare(correlations[0], correlations[1], sizeof correlations[0]);
    picked[0] = simd->update_and_pick(correlations[0], overlaps, amplitude, penalties, count, shift);
    picked[1] = update_and_pick_portable(correlations[1], overlaps, amplitude, penalties, count, shift);
    compare(correlations[0], correlations[1], sizeof correlations[0]);
    compare(picked, picked + 1, sizeof picked[0]);
}

static void check_search(int l1)
{
    static Group groups[3];
    static int16_t vectors[5 * 16];
    static const uint8_t firsts[5] = {0, 1, 1, 0, 0};
    static const Rest rests[2] = {{1, 0, 3}, {4, 2, 1}};
    const Group *others[3] = {groups, groups + 1, groups + 2};
    int32_t sums[2][5], energies[2][5], keys[2][5];
    FILL(vectors, -255, 255);
    for (int index = 0; index < 3 * GROUP; index++) {
        Group *group = groups + index / GROUP;
        FILL(group->codewords[index % GROUP], -127, 127);
        group->base_keys[index % GROUP] = index;
        for (int k = 0; k < 16; k++)
            group->pairs[k / 2][index % GROUP][k % 2] = group->codewords[index % GROUP][k];
    }
    measure_simd(vectors, 5, sums[0], energies[0]);
    measure_portable(vectors, 5, sums[1], energies[1]);
    compare(sums[0], sums[1], sizeof sums[0]);
    compare(energies[0], energies[1], sizeof energies[0]);
    compare_first_simd(groups, l1, vectors, firsts, 5, keys[0]);
    compare_first_portable(groups, l1, vectors, firsts, 5, keys[1]);
    compare(keys[0], keys[1], sizeof keys[0]);
    compare_rest_simd(others, l1, vectors, rests, 2, keys[0]);
    compare_rest_portable(others, l1, vectors, rests, 2, keys[1]);
    compare(keys[0], keys[1], sizeof keys[0]);
}

static void check_cutting(void)
{
    static uint8_t pixels[4 * 36];
    const uint8_t *lines[4] = {pixels, pixels + 36, pixels + 72, pixels + 108};
    int16_t blocks[2][4 * 36];
    FILL(pixels, 0, 255);
    cut_row(lines, 36, blocks[0]);
    for (int i = 0; i < 4 * 36; i++)
        blocks[1][i] = lines[i / 4 % 4][i / 16 * 4 + i % 4];
    compare(blocks[0], blocks[1], sizeof blocks[0]);
}

int main(void)
{
    const Kernels *simd = choose_kernels();
    if (simd->render == render_portable)
        return puts("no SIMD") < 0;
    for (int round = 0; round < ROUNDS; round++) {
        check_pixels(simd, 4 << round % 3);
        check_pursuit(simd, round % 2 ? 16 : 64, 8 + 8 * random_below(16));
        check_search(round % 2);
        check_cutting();
    }
    return printf("%u of %u differ\n", different, compared) < 0;
}

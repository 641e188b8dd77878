/* The inner loop of msvq's survey. It is in C for `restrict`, without which compilers do not vectorise it. */
#ifndef VQEMBED_MSVQ_SURVEY_H
#define VQEMBED_MSVQ_SURVEY_H

#include <stddef.h>
#include <stdint.h>

enum {
    /* The largest second difference in a gradient: where two slopes meet, with rounding. */
    SHARPEST_BEND = 5,
    /* What a sharper one counts: more than any cell without one can have. */
    SHARP = 1024
};

static inline int16_t magnitude(int16_t value)
{
    int16_t negated = (int16_t)-value;
    return value > negated ? value : negated;
}

/* What a second difference has beyond the 1 that rounding gives. */
static inline int16_t excess(int16_t bend)
{
    int16_t size = magnitude(bend);
    return (int16_t)(size > SHARPEST_BEND ? SHARP : size - (size > 0));
}

static inline void add_differences(const uint8_t *__restrict row, ptrdiff_t size, ptrdiff_t across,
                                   ptrdiff_t down, int16_t *__restrict bends, int16_t *__restrict slopes)
{
    for (ptrdiff_t i = across; i < size - across; i++) {
        int16_t left = (int16_t)(row[i - across] - row[i]), right = (int16_t)(row[i + across] - row[i]);
        int16_t above = (int16_t)(row[i - down] - row[i]), below = (int16_t)(row[i + down] - row[i]);
        bends[i] += (int16_t)(excess((int16_t)(left + right)) + excess((int16_t)(above + below)));
        slopes[i] += (int16_t)(magnitude(right) + magnitude(below));
    }
}

#endif

/* Runs an assembly kernel beside its portable twin, on random input. A kernel must give the same bytes,
 * touch no others, and keep the registers and the stack that are its caller's. The rest of the decoder,
 * which is linked for its tables, is built with VQE_PORTABLE. Each processor's checkasm_*.c includes this first. */
#define VQE_PORTABLE /* So that the twins keep their names. */

#include "board.h"
#include "pictures.h"

#include "schemes/msvq/vqe_msvq_planes.h"

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define ADDRESS(thing) ((uintptr_t)(thing))

/* From the processor's checkasm_*.S. It returns a bit for each saved register that changed, and bit 0 if the stack did. */
uint32_t checked_call(uintptr_t kernel, const uintptr_t arguments[6]);
uint32_t fetch_pair_and_spoil(vqe_input *input);
void spoils_register(void), spoils_stack(void);

/* The kernel and its twin each work in a memory of their own, which starts as a copy of some noise. */
static uint32_t noise[1024], kernel_memory[512], twin_memory[512];
static uint32_t seed = 1, spoilt, different, most_stack;

static uint32_t random_below(uint32_t limit)
{
    seed = seed * 1664525u + 1013904223u;
    return (seed >> 16) * limit >> 16;
}

/* A third of the bytes are extreme, to reach every kind of clamping. */
static void make_noise(void)
{
    static const uint8_t extremes[] = {0, 0, 1, 127, 128, 129, 254, 255};
    size_t i;
    for (i = 0; i < sizeof noise; i++)
        ((uint8_t *)noise)[i] = random_below(3) ? (uint8_t)random_below(256) : extremes[random_below(8)];
}

static void fill_both(void)
{
    const uint32_t *from = noise + random_below(512);
    size_t i;
    for (i = 0; i < COUNT_OF(kernel_memory); i++)
        kernel_memory[i] = twin_memory[i] = from[i];
}

static int both_are_equal(void)
{
    size_t i = 0;
    while (i < COUNT_OF(kernel_memory) && kernel_memory[i] == twin_memory[i])
        i++;
    return i == COUNT_OF(kernel_memory);
}

static void call(uintptr_t kernel, const uintptr_t *arguments, uint32_t round)
{
    if (round % 64) { /* Painting is slow. */
        spoilt |= checked_call(kernel, arguments);
    } else {
        uint32_t used;
        board_paint_stack();
        spoilt |= checked_call(kernel, arguments);
        used = board_stack_used();
        most_stack = used > most_stack ? used : most_stack;
    }
}

static void report(const char *name)
{
    board_report(name, different);
    different = 0;
}

enum { WIDTH = 48, STATES_AT = 3 * VQE_UNIT_PIXELS };

/* Give both memories the states of three planes: a step, and activities that are in range. */
static void make_plane_states(uint32_t is_subsampled)
{
    static const uint16_t steps[] = {1, 4, 20, 36, 100, 300, 900};
    uint32_t step = steps[random_below(COUNT_OF(steps))], plane, i;
    uint8_t *memory = (uint8_t *)kernel_memory + STATES_AT;
    for (plane = 0; plane < 3; plane++) {
        msvq_plane_state *state = (msvq_plane_state *)(void *)memory;
        uint32_t width = WIDTH >> (plane && is_subsampled);
        state->step = step;
        for (i = 0; i < 4; i++)
            state->activity_left[i] &= 7;
        for (i = sizeof *state + width; i < msvq_state_size(width); i++)
            memory[i] &= 7;
        memory += i;
    }
    for (i = 0; i < COUNT_OF(kernel_memory); i++)
        twin_memory[i] = kernel_memory[i];
}

/* The two may load at different times. */
static int32_t msvq_bits_read(const msvq_unit *unit, const uint8_t *start)
{
    int32_t count = 8 * (int32_t)(unit->input->next - start) + unit->input->filler;
    uint32_t ahead;
    for (ahead = unit->ahead << 1; ahead; ahead <<= 1)
        count--;
    return count;
}

/* Any bits are a stream, since the codes are complete. Those that break a limit must do so for both. */
static void check_msvq(const char *name, uintptr_t kernel, const void *constants)
{
    static vqe_decoder decoders[2];
    static uint8_t stream[4096];
    uint8_t *const memories[] = {(uint8_t *)kernel_memory, (uint8_t *)twin_memory};
    uint32_t round, i, damaged = 0;
    for (i = 0; i < sizeof stream; i++)
        stream[i] = (uint8_t)random_below(256);

    for (round = 0; round < 600; round++) {
        const uint8_t *next = stream + random_below(3000), *end = next + random_below(round % 4 ? 1000 : 20);
        const uint32_t x = 16 * random_below(WIDTH / 16), is_subsampled = random_below(2);
        const uint32_t has_chroma = random_below(3), is_hidden = !random_below(16);
        const uint32_t ahead = (noise[round] | 1) << (1 + random_below(31));
        msvq_unit units[2];
        const uintptr_t arguments[6] = {ADDRESS(units), ADDRESS(memories[0]),
                                        has_chroma ? ADDRESS(memories[0] + VQE_UNIT_PIXELS) : 0,
                                        ADDRESS(constants)};
        fill_both();
        make_plane_states(is_subsampled);
        for (i = 0; i < 2; i++) {
            decoders[i].input.next = next;
            decoders[i].input.end = end;
            decoders[i].input.filler = 0;
            units[i].ahead = ahead;
            units[i].input = &decoders[i].input;
            units[i].by_depth = ((const vqe_msvq_tables *)pictures_tables.data)->by_depth;
            units[i].status = VQE_OK;
            units[i].next_state = memories[i] + STATES_AT;
            units[i].width = WIDTH;
            units[i].x = x;
            units[i].is_subsampled = is_subsampled;
            units[i].is_hidden = is_hidden;
        }
        call(kernel, arguments, round);
        msvq_decode_planes(&units[1], memories[1], has_chroma ? memories[1] + VQE_UNIT_PIXELS : NULL);

        damaged += units[1].status != VQE_OK;
        different +=
            units[0].status != units[1].status ||
            (units[1].status == VQE_OK &&
             (!both_are_equal() || msvq_bits_read(&units[0], next) != msvq_bits_read(&units[1], next) ||
              units[0].next_state - memories[0] != units[1].next_state - memories[1]));
    }
    report(name);
    board_report("damaged_percent", damaged * 100 / round);
}

/* Report what all calls did, and that faulty kernels are noticed. */
static void report_calls(void)
{
    static const uintptr_t no_arguments[6];
    board_report("spoilt", spoilt);
    board_report("most_stack", most_stack);
    board_report("spoils_register", checked_call(ADDRESS(spoils_register), no_arguments));
    board_report("spoils_stack", checked_call(ADDRESS(spoils_stack), no_arguments));
}

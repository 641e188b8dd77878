/* The program behind `vqembed verify`. It decodes the exported picture three times: to count instructions,
 * to measure the stack, and to write out each piece after its position and size. An animation's frame
 * ends with an empty piece and its delay. */
#include "board.h"
#include "pictures.h"

#define BY_UNITS 0
#define BY_STRIPS 1
#define BY_FRAME 2

#if VERIFY_OUTPUT == BY_UNITS
#define OUTPUT_SIZE PICTURES_SUBJECT_UNIT_SIZE(VERIFY_FORMAT)
#define NEXT(piece) vqe_next_unit(&decoder, output, sizeof output, piece)
#elif VERIFY_OUTPUT == BY_STRIPS
#define OUTPUT_SIZE PICTURES_SUBJECT_STRIP_SIZE(VERIFY_FORMAT)
#define NEXT(piece) vqe_next_strip(&decoder, output, sizeof output, piece)
#else
#define OUTPUT_SIZE VQE_SIZE(VERIFY_FORMAT, PICTURES_SUBJECT_WIDTH, PICTURES_SUBJECT_HEIGHT)
#define STRIDE VQE_STRIDE(VERIFY_FORMAT, PICTURES_SUBJECT_WIDTH)
#define NEXT(piece) vqe_next_rows(&decoder, output, sizeof output, STRIDE, piece)
#endif

#if VQE_ANIMATION
static vqe_frame frame;
#define EACH_FRAME while (vqe_next_frame(&decoder, &frame) == VQE_OK)
#define FRAME_SIZE sizeof frame
#else
#define EACH_FRAME
#define FRAME_SIZE 0
#endif

static vqe_decoder decoder;
static vqe_piece piece;
static uint8_t work[PICTURES_SUBJECT_WORK_SIZE];
VQE_ALIGNED static uint8_t output[OUTPUT_SIZE];

/* Inlined, so that the stack holds nothing but the decoder's own frames. */
static inline __attribute__((always_inline)) void start(void)
{
    vqe_open(&decoder, &pictures_tables, pictures_subject, sizeof pictures_subject);
    vqe_start(&decoder, &VERIFY_FORMAT, work, sizeof work);
#if VERIFY_DITHER
    vqe_enable_dither(&decoder);
#endif
#if VERIFY_BLEND
    vqe_enable_blend(&decoder);
#endif
}

/* Give blending something to read. A frame is filled once, and a smaller buffer before each piece. */
static void fill_output(size_t left)
{
    while (VERIFY_BLEND && left--)
        output[left] = VERIFY_BACKGROUND;
}

/* Big-endian. */
static void write_number(uint32_t number)
{
    uint8_t bytes[4];
    bytes[0] = (uint8_t)(number >> 24), bytes[1] = (uint8_t)(number >> 16);
    bytes[2] = (uint8_t)(number >> 8), bytes[3] = (uint8_t)number;
    board_write(bytes, sizeof bytes);
}

static void write_piece(int32_t x, int32_t y, int32_t width, int32_t height, size_t size)
{
    write_number((uint32_t)x << 16 | (uint32_t)y);
    write_number((uint32_t)width << 16 | (uint32_t)height);
    board_write(output, size);
}

static void write_frame(void)
{
    while (NEXT(&piece) == VQE_OK) {
        if (VERIFY_OUTPUT != BY_FRAME) {
            write_piece(piece.x, piece.y, piece.width, piece.height, piece.size);
            fill_output(piece.size);
        }
    }
    if (VERIFY_OUTPUT == BY_FRAME)
        write_piece(0, 0, PICTURES_SUBJECT_WIDTH, PICTURES_SUBJECT_HEIGHT, sizeof output);
#if VQE_ANIMATION
    write_piece(0, 0, 0, 0, 0);
    write_number(frame.delay_ms);
#endif
}

int main(void)
{
    vqe_status status;
    uint32_t stack;

    fill_output(sizeof output);
    board_start_count();
    start();
    EACH_FRAME {
        while (NEXT(&piece) == VQE_OK)
            continue;
    }
    board_report("instructions", board_stop_count());
#ifdef VERIFY_COUNT_ONLY
    return 0;
#endif

    board_paint_stack();
    start();
    EACH_FRAME {
        while (NEXT(&piece) == VQE_OK)
            continue;
    }
    stack = board_stack_used();

    fill_output(sizeof output);
    start();
    EACH_FRAME {
        write_frame();
    }

    status = NEXT(&piece);
    board_report("error", status == VQE_DONE ? 0 : (uint64_t)-status);
    board_report("stack", stack);
    board_report("state", sizeof decoder + sizeof piece + FRAME_SIZE);
    board_report("work", sizeof work);
    board_report("output", sizeof output);
    return 0;
}

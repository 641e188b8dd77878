/* The vqembed decoder: freestanding C99. The caller owns all memory and pulls the picture piece by piece. */
#ifndef VQE_H
#define VQE_H

#include <stddef.h>
#include <stdint.h>

#include "vqe_config.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
    VQE_OK = 0,
    VQE_DONE = 1,             /* The picture has no more pieces. */
    VQE_ERROR_MAGIC = -1,     /* Not a .vqe file. */
    VQE_ERROR_VERSION = -2,   /* An unknown format version. */
    VQE_ERROR_SCHEME = -3,    /* A scheme or setting that is unknown, or that these tables do not include. */
    VQE_ERROR_PLANES = -4,    /* Planes that are unknown, or that vqe_config.h leaves out. */
    VQE_ERROR_TABLES = -5,    /* The picture was made with another codebook. */
    VQE_ERROR_TRUNCATED = -6, /* The input ends before the file does. */
    VQE_ERROR_DAMAGED = -7,   /* The data breaks a rule of the format. */
    VQE_ERROR_CRC = -8,       /* The CRC-32 does not match. */
    VQE_ERROR_READ = -9,      /* The read callback failed. */
    VQE_ERROR_BUFFER = -10,   /* A buffer is too small. */
    VQE_ERROR_USAGE = -11     /* A call out of order, or an impossible argument. */
} vqe_status;

/* The values of vqe_info.color and vqe_info.alpha. */
enum { VQE_GRAY = 0, VQE_CHROMA_420 = 1, VQE_CHROMA_444 = 2 };
enum { VQE_ALPHA_NONE = 0, VQE_ALPHA_CODED = 1, VQE_ALPHA_OPAQUE = 2 };

/* What a picture's header says. */
typedef struct {
    uint16_t width, height;
    uint16_t settings; /* Defined by the scheme. */
    uint8_t color, alpha;
} vqe_info;

/* A scheme's code with its codebook. `vqembed export` writes these, chained so that one name serves all. */
typedef struct vqe_tables {
    const struct vqe_scheme *scheme;
    const void *data; /* The scheme's own structure of tables. */
    uint32_t id;
    const struct vqe_tables *next;
} vqe_tables;

/* Private: the bits that are loaded but not yet used, the next one highest. */
typedef struct {
    uint32_t window;
    int32_t count;
} vqe_bits;

/* Private: where the bits come from. */
typedef struct {
    vqe_bits bits;
    const uint8_t *next, *end; /* Bytes of the current segment that are at hand. */
    int32_t filler;            /* How many zero bits were loaded past the segment's end. */
} vqe_input;

/* One picture's decoding. Only `info` is for the caller to read. */
typedef struct {
    vqe_input input;
    vqe_info info;
    uint16_t x, y; /* The next unit's corner in the picture. */
    const vqe_tables *tables;
    uint32_t *work;
} vqe_decoder;

#ifdef __cplusplus
}
#endif

#endif

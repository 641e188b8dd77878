#include "vqe.h"

const char *vqe_status_text(vqe_status status)
{
    switch (status) {
    case VQE_OK: return "ok";
    case VQE_DONE: return "done";
    case VQE_ERROR_MAGIC: return "not a .vqe file";
    case VQE_ERROR_VERSION: return "unknown format version";
    case VQE_ERROR_SCHEME: return "scheme or setting not in these tables";
    case VQE_ERROR_PLANES: return "planes unknown or left out by vqe_config.h";
    case VQE_ERROR_TABLES: return "wrong codebook";
    case VQE_ERROR_TRUNCATED: return "truncated file";
    case VQE_ERROR_DAMAGED: return "damaged file";
    case VQE_ERROR_CRC: return "CRC-32 mismatch";
    case VQE_ERROR_READ: return "read failed";
    case VQE_ERROR_BUFFER: return "buffer too small";
    case VQE_ERROR_USAGE: return "call out of order, or bad argument";
    }
    return "unknown status";
}

/* msvq's kernel, with the functions that it takes from C. */
#include "../../core/vqe_scheme.h"

#ifdef VQE_RISCV
#include "vqe_riscv_msvq.h"

VQE_EXTERN void vqe_riscv_msvq_planes(msvq_unit *unit, uint8_t *out, uint8_t *chroma);

VQE_OFTEN void vqe_riscv_msvq_planes(msvq_unit *unit, uint8_t *out, uint8_t *chroma)
{
    vqe_riscv_msvq_decode_planes(unit, out, chroma, &vqe_riscv_msvq_values);
}
#endif

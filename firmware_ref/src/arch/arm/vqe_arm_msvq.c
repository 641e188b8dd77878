/* msvq's kernel, with the constants that it takes from C. */
#include "../../core/vqe_scheme.h"

#if defined(VQE_ARM) && !VQE_SMALL
#include "vqe_arm_msvq.h"

VQE_EXTERN void vqe_arm_msvq_planes(msvq_unit *unit, uint8_t *out, uint8_t *chroma);

VQE_OFTEN void vqe_arm_msvq_planes(msvq_unit *unit, uint8_t *out, uint8_t *chroma)
{
    vqe_arm_msvq_decode_planes(unit, out, chroma, &vqe_arm_msvq_values);
}
#endif

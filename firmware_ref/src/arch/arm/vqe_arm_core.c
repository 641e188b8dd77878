/* The kernels of the output code. */
#include "../../output/vqe_planar.h"

#if defined(VQE_ARM) && !VQE_SMALL
#include "vqe_arm_copy.h"
#if VQE_INDEXED
#include "vqe_arm_indexed.h"
#endif
#if VQE_BLENDING
#include "vqe_arm_blend.h"
#endif
#if VQE_PLANAR && VQE_COLOR
#include "vqe_arm_convert.h"
VQE_EXTERN const uint32_t vqe_arm_convert_thresholds[];
const uint32_t vqe_arm_convert_thresholds[] = {VQE_BAYER_ROWS(VQE_ARM_THRESHOLDS)};
#endif
#elif defined(VQE_ARM) && VQE_PLANAR && VQE_COLOR
#include "vqe_arm_convert_small.h"
#endif

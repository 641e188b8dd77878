/* Build options of the decoder. Give every source file the same values. */
#ifndef VQE_CONFIG_H
#define VQE_CONFIG_H

/* 1: the smallest code and tables. 0: the fastest. */
#ifndef VQE_SMALL
#define VQE_SMALL 0
#endif

/* The kinds of pixels that the schemes hand over: planes of gray or YCoCg, indices into a palette, and RGB.
 * 0 leaves out the code for that kind, whose pictures then give VQE_ERROR_PLANES. */
#ifndef VQE_PLANAR
#define VQE_PLANAR 1
#endif
#ifndef VQE_INDEXED
#define VQE_INDEXED 1
#endif
#ifndef VQE_RGB
#define VQE_RGB 1
#endif

/* 0 leaves out the code for YCoCg planes, whose pictures then give VQE_ERROR_PLANES. */
#ifndef VQE_COLOR
#define VQE_COLOR 1
#endif

/* 0 leaves out the code for pictures with an alpha plane, which then give VQE_ERROR_PLANES. */
#ifndef VQE_ALPHA
#define VQE_ALPHA 1
#endif

/* 0 leaves out the code for pictures with restart rows, which then give VQE_ERROR_SCHEME. */
#ifndef VQE_RESTARTS
#define VQE_RESTARTS 1
#endif

/* 0 leaves out the code for animations, which then give VQE_ERROR_SCHEME. */
#ifndef VQE_ANIMATION
#define VQE_ANIMATION 1
#endif

/* 0 leaves out the code for dithering, blending and recolouring, whose calls then give VQE_ERROR_USAGE. */
#ifndef VQE_EFFECTS
#define VQE_EFFECTS 1
#endif

/* The schemes that vqe_probe knows, as in `each(vqe_msvq) each(vqe_vq_fixed)`. */
#ifndef VQE_SCHEMES
#define VQE_SCHEMES(each)
#endif

/* Define VQE_PORTABLE for plain C in place of the loops in assembly. */

/* Define VQE_RAM_SECTION as the name of a section for code in RAM, such as ".iram1" on an ESP32. The busiest
 * functions then go there, and the tables go with the variables. */

#endif

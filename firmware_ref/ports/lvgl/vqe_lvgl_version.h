/* Finds LVGL, and names what differs between its versions 8 and 9 in a program's own code. */
#ifndef VQE_LVGL_VERSION_H
#define VQE_LVGL_VERSION_H

/* Arduino finds a library only by an #include that fails, so "lvgl.h" is also the last resort. Nor may it be
 * looked for needlessly, since GCC is silent about a missing header once __has_include has missed it. */
#ifdef __has_include
#if __has_include("lvgl/lvgl.h")
#if !__has_include("lvgl.h")
#define VQE_LVGL_IS_IN_FOLDER
#endif
#endif
#endif
#ifdef VQE_LVGL_IS_IN_FOLDER
#include "lvgl/lvgl.h"
#else
#include "lvgl.h"
#endif

/* 803 for LVGL 8.3. */
#define VQE_LVGL_VERSION (LVGL_VERSION_MAJOR * 100 + LVGL_VERSION_MINOR)

#if VQE_LVGL_VERSION < 802 || VQE_LVGL_VERSION == 900 || VQE_LVGL_VERSION == 901
#error "vqembed needs LVGL 8.2 to 8.4, or 9.2 or later."
#endif

#if LVGL_VERSION_MAJOR == 8
typedef lv_img_dsc_t vqe_lvgl_image;
typedef lv_res_t vqe_lvgl_result;
#define VQE_LVGL_OK LV_RES_OK
#define VQE_LVGL_INVALID LV_RES_INV
#else
typedef lv_image_dsc_t vqe_lvgl_image;
typedef lv_result_t vqe_lvgl_result;
#define VQE_LVGL_OK LV_RESULT_OK
#define VQE_LVGL_INVALID LV_RESULT_INVALID
#endif

#endif

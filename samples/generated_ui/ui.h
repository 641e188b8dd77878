#ifndef UI_H
#define UI_H

#include "lvgl.h"

extern const lv_image_dsc_t ui_img_background, ui_img_sun, ui_img_battery, ui_img_wifi;
extern const lv_font_t ui_font_title;

void ui_init(void);

#endif

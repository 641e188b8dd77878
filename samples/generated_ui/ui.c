/* A weather screen of 160x120 pixels, for LVGL 9. */
#include "ui.h"

static void add_image(const lv_image_dsc_t *source, int32_t x, int32_t y)
{
    lv_obj_t *image = lv_image_create(lv_screen_active());

    lv_image_set_src(image, source);
    lv_obj_set_pos(image, x, y);
}

void ui_init(void)
{
    lv_obj_t *label;

    add_image(&ui_img_background, 0, 0);
    add_image(&ui_img_sun, 12, 48);
    add_image(&ui_img_wifi, 88, 2);
    add_image(&ui_img_battery, 124, 2);

    label = lv_label_create(lv_screen_active());
    lv_obj_set_style_text_font(label, &ui_font_title, 0);
    lv_label_set_text(label, "Clear");
    lv_obj_set_pos(label, 70, 52);
}

/* What screen.c does in its own way under LVGL 9. */
#include <lvgl_private.h>

#define IS_SWAPPED 0
#define ACCELERATOR_ID 5

#if VQE_LVGL_VERSION < 904
#define LV_DRAW_TASK_STATE_FINISHED LV_DRAW_TASK_STATE_READY
#endif

static void flush(lv_display_t *display, const lv_area_t *area, uint8_t *pixels)
{
    copy_to_frame(area, pixels);
    lv_display_flush_ready(display);
}

static void start_display(uint8_t *band, uint32_t size)
{
    static const lv_color_format_t formats[] = {LV_COLOR_FORMAT_L8, LV_COLOR_FORMAT_RGB565,
                                                LV_COLOR_FORMAT_RGB888, LV_COLOR_FORMAT_XRGB8888};
    lv_display_t *display = lv_display_create(width, height);
    lv_display_set_color_format(display, formats[PIXEL_SIZE - 1]);
    lv_display_set_buffers(display, band, NULL, size, LV_DISPLAY_RENDER_MODE_PARTIAL);
    lv_display_set_flush_cb(display, flush);
    lv_image_cache_resize(0, true);
    lv_image_header_cache_resize(0, true);
}

#define end_lvgl lv_deinit

/* An accelerator which, like that for DMA2D, claims every image whatever other units have said. It draws none. */
static int32_t claim_image(lv_draw_unit_t *unit, lv_draw_task_t *task)
{
    LV_UNUSED(unit);
    if (lv_draw_task_get_image_dsc(task)) {
        task->preferred_draw_unit_id = ACCELERATOR_ID;
        task->preference_score = 0;
    }
    return 0;
}

static int32_t take_image(lv_draw_unit_t *unit, lv_layer_t *layer)
{
    lv_draw_task_t *task = lv_draw_get_next_available_task(layer, NULL, ACCELERATOR_ID);
    lv_draw_image_dsc_t *image = task ? lv_draw_task_get_image_dsc(task) : NULL;
    LV_UNUSED(unit);
    if (!image)
        return LV_DRAW_UNIT_IDLE;
    printf("accelerated %p %d\n", image->src, ((const lv_image_dsc_t *)image->src)->header.cf);
    task->state = LV_DRAW_TASK_STATE_FINISHED;
    lv_draw_dispatch_request();
    return 1;
}

static bool run_for_version(const char *line)
{
    int number;
    if (!strcmp(line, "tile\n")) {
        lv_image_set_inner_align(latest, LV_IMAGE_ALIGN_TILE);
    } else if (sscanf(line, "cache %d", &number) == 1) {
        lv_image_cache_resize((uint32_t)number, true);
    } else if (sscanf(line, "header-cache %d", &number) == 1) {
        lv_image_header_cache_resize((uint32_t)number, true);
    } else if (!strcmp(line, "accelerator\n")) {
        lv_draw_unit_t *unit = (lv_draw_unit_t *)lv_draw_create_unit(sizeof *unit);
        unit->evaluate_cb = claim_image;
        unit->dispatch_cb = take_image;
#if VQE_LVGL_VERSION >= 905
    } else if (sscanf(line, "blur %d", &number) == 1) {
        lv_obj_set_style_blur_radius(latest, number, 0);
    } else if (sscanf(line, "shadow %d", &number) == 1) {
        lv_obj_set_style_drop_shadow_opa(latest, 255, 0);
        lv_obj_set_style_drop_shadow_offset_x(latest, number, 0);
        lv_obj_set_style_drop_shadow_radius(latest, number, 0);
#endif
    } else {
        return false;
    }
    return true;
}

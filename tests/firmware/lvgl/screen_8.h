/* What screen.c does in its own way under LVGL 8. */
#define lv_image_create lv_img_create
#define lv_image_set_src lv_img_set_src
#define lv_image_set_rotation lv_img_set_angle
#define lv_image_set_scale lv_img_set_zoom
#define lv_image_set_pivot lv_img_set_pivot
#define lv_image_set_offset_x lv_img_set_offset_x
#define lv_image_cache_drop lv_img_cache_invalidate_src
#define lv_obj_delete lv_obj_del
#define lv_obj_remove_flag lv_obj_clear_flag
#define lv_obj_set_style_arc_image_src lv_obj_set_style_arc_img_src
#define lv_obj_set_style_bg_image_src lv_obj_set_style_bg_img_src
#define lv_obj_set_style_image_opa lv_obj_set_style_img_opa
#define lv_obj_set_style_image_recolor lv_obj_set_style_img_recolor
#define lv_obj_set_style_image_recolor_opa lv_obj_set_style_img_recolor_opa
#define lv_obj_set_style_transform_rotation lv_obj_set_style_transform_angle
#define lv_screen_active lv_scr_act
#define lv_screen_load lv_scr_load
#define LV_COLOR_FORMAT_RAW LV_IMG_CF_RAW
#define IS_SWAPPED LV_COLOR_16_SWAP

static lv_disp_drv_t driver;

static void flush(lv_disp_drv_t *from, const lv_area_t *area, lv_color_t *pixels)
{
    copy_to_frame(area, (const uint8_t *)pixels);
    lv_disp_flush_ready(from);
}

static void start_display(uint8_t *band, uint32_t size)
{
    static lv_disp_draw_buf_t buffer;
    lv_disp_draw_buf_init(&buffer, band, NULL, size / PIXEL_SIZE);
    lv_disp_drv_init(&driver);
    driver.hor_res = (lv_coord_t)width;
    driver.ver_res = (lv_coord_t)height;
    driver.draw_buf = &buffer;
    driver.flush_cb = flush;
    lv_disp_drv_register(&driver);
}

/* There is no lv_deinit with the C library's heap, so the port has to free what it holds by itself. */
static void end_lvgl(void)
{
    lv_obj_clean(lv_scr_act());
    lv_img_cache_invalidate_src(NULL);
    lv_refr_now(NULL);
    memcpy(frame, last_frame, FRAME_SIZE);
    lv_tick_inc(VQE_LVGL_KEPT_MS);
    lv_timer_handler();
}

static bool run_for_version(const char *line)
{
    if (!strcmp(line, "new-context\n")) /* Like that of a snapshot or a canvas. */
        driver.draw_ctx->draw_img = NULL;
    else /* A widget always repeats its picture, and the cache is set when compiling. */
        return !strcmp(line, "tile\n") || strstr(line, "cache ");
    return true;
}

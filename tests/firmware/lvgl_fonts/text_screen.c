/* Draws text.txt in LVGL with each font in turn:  text_screen WIDTH HEIGHT FONT...
 *
 * A font is a place in `subjects`, S:FILE to load a file, or M:FILE to load it from memory that is larger
 * than it. Each adds two frames to frames.bin, a plain one and a faint, underlined one. The stand-in for
 * LVGL 8 draws no text, so there it adds each byte's glyph as the font gives it.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "vqe_lvgl_font.h"

#define BAND_ROWS 24
#define PIXEL_SIZE (LV_COLOR_DEPTH / 8)

extern const lv_font_t *const subjects[];
extern const uint8_t *const pictures_font_tables[];

static char text[1 << 17];
static uint8_t partition[1 << 20];
static int width, height;
static FILE *frames;

static size_t read_all(const char *path, void *buffer, size_t size)
{
    FILE *file = fopen(path, "rb");
    size = fread(buffer, 1, size, file);
    fclose(file);
    return size;
}

static void *open_file(lv_fs_drv_t *drive, const char *path, lv_fs_mode_t mode)
{
    (void)drive, (void)mode;
    return fopen(path, "rb");
}

static lv_fs_res_t close_file(lv_fs_drv_t *drive, void *file)
{
    (void)drive;
    return fclose((FILE *)file) ? LV_FS_RES_HW_ERR : LV_FS_RES_OK;
}

static lv_fs_res_t read_file(lv_fs_drv_t *drive, void *file, void *buffer, uint32_t size, uint32_t *count)
{
    (void)drive;
    *count = (uint32_t)fread(buffer, 1, size, (FILE *)file);
    return LV_FS_RES_OK;
}

#ifdef LVGL_IS_STAND_IN

static void start_display(void)
{
}

static void show(const lv_font_t *font)
{
    const char *letter;
    fprintf(frames, "%d %d %d %d\n", font->line_height, font->base_line, font->underline_position,
            font->underline_thickness);
    for (letter = text; *letter; letter++) {
        const lv_font_t *own = font;
        const uint8_t *bitmap;
        lv_font_glyph_dsc_t glyph;
        int n;
        while (own && !own->get_glyph_dsc(own, &glyph, (uint8_t)letter[0], (uint8_t)letter[1]))
            own = own->fallback;
        if (!own)
            continue;
        fprintf(frames, "%d %d %d %d %d %d ", glyph.adv_w, glyph.box_w, glyph.box_h, glyph.ofs_x, glyph.ofs_y,
                glyph.bpp);
        bitmap = own->get_glyph_bitmap(own, (uint8_t)*letter);
        for (n = 0; 8 * n < glyph.box_w * glyph.box_h * (glyph.bpp == 3 ? 4 : glyph.bpp); n++)
            fprintf(frames, "%02x", bitmap[n]);
        fputc('\n', frames);
    }
}

#else

static uint8_t *band, *frame;

static void copy_to_frame(const lv_area_t *area, const void *pixels)
{
    size_t row = (size_t)width * PIXEL_SIZE;
    memcpy(frame + (size_t)area->y1 * row, pixels, (size_t)(area->y2 - area->y1 + 1) * row);
}

#if LVGL_VERSION_MAJOR == 8
#define lv_screen_active lv_scr_act
#define lv_obj_delete lv_obj_del

static void flush(lv_disp_drv_t *driver, const lv_area_t *area, lv_color_t *pixels)
{
    copy_to_frame(area, pixels);
    lv_disp_flush_ready(driver);
}

static void create_display(void)
{
    static lv_disp_draw_buf_t buffer;
    static lv_disp_drv_t driver;
    lv_disp_draw_buf_init(&buffer, band, NULL, (uint32_t)width * BAND_ROWS);
    lv_disp_drv_init(&driver);
    driver.hor_res = (lv_coord_t)width;
    driver.ver_res = (lv_coord_t)height;
    driver.draw_buf = &buffer;
    driver.flush_cb = flush;
    lv_disp_drv_register(&driver);
}
#else
static void flush(lv_display_t *display, const lv_area_t *area, uint8_t *pixels)
{
    copy_to_frame(area, pixels);
    lv_display_flush_ready(display);
}

static void create_display(void)
{
    lv_display_t *display = lv_display_create(width, height);
    lv_display_set_color_format(display, LV_COLOR_FORMAT_RGB565);
    lv_display_set_buffers(display, band, NULL, (uint32_t)width * BAND_ROWS * PIXEL_SIZE,
                           LV_DISPLAY_RENDER_MODE_PARTIAL);
    lv_display_set_flush_cb(display, flush);
}
#endif

static void start_display(void)
{
    band = (uint8_t *)malloc((size_t)width * BAND_ROWS * PIXEL_SIZE);
    frame = (uint8_t *)malloc((size_t)width * (size_t)height * PIXEL_SIZE);
    create_display();
    lv_obj_set_scrollbar_mode(lv_screen_active(), 0);
}

static void redraw(void)
{
    lv_obj_invalidate(lv_screen_active());
    lv_refr_now(NULL);
}

/* The benchmark counts the instructions of this function. */
__attribute__((noipa)) void counted_redraw(void);
void counted_redraw(void)
{
    redraw();
}

static void show(const lv_font_t *font)
{
    lv_obj_t *label = lv_label_create(lv_screen_active());
    lv_obj_set_style_text_font(label, font, 0);
    lv_obj_set_style_text_color(label, lv_color_hex(0), 0);
    lv_obj_set_width(label, width);
    lv_label_set_text(label, text);
    redraw();
    counted_redraw();
    fwrite(frame, PIXEL_SIZE, (size_t)width * (size_t)height, frames);
    lv_obj_set_style_text_opa(label, 150, 0);
    lv_obj_set_style_text_decor(label, LV_TEXT_DECOR_UNDERLINE, 0);
    redraw();
    fwrite(frame, PIXEL_SIZE, (size_t)width * (size_t)height, frames);
    lv_obj_delete(label);
}

#endif

int main(int count, char **arguments)
{
    static lv_fs_drv_t drive;
    int n;
    width = atoi(arguments[1]);
    height = atoi(arguments[2]);
    read_all("text.txt", text, sizeof text - 1);
    frames = fopen("frames.bin", "wb");
    lv_init();
    start_display();
    lv_fs_drv_init(&drive);
    drive.letter = 'S';
    drive.open_cb = open_file;
    drive.close_cb = close_file;
    drive.read_cb = read_file;
    lv_fs_drv_register(&drive);

    for (n = 3; n < count; n++) {
        const char *name = arguments[n];
        lv_font_t *loaded = NULL;
        vqe_status status = VQE_OK;
        if (*name == 'S') {
            status = vqe_lvgl_font_from_file(&loaded, name, pictures_font_tables);
        } else if (*name == 'M') {
            memset(partition, 0xFF, sizeof partition);
            read_all(name + 2, partition, sizeof partition);
            status = vqe_lvgl_font_from_memory(&loaded, partition, sizeof partition, pictures_font_tables);
        }
        printf("status %d\n", status);
        if (status == VQE_OK)
            show(loaded ? loaded : subjects[atoi(name)]);
        vqe_lvgl_font_destroy(loaded);
    }
    return fclose(frames);
}

/* Builds an LVGL screen from the commands on standard input, one a line, and renders it.
 *
 *     screen WIDTH HEIGHT BAND_ROWS
 *
 * `refresh` and `wait` append the screen to frames.bin, and print what they took. Commands that change a widget
 * mean the latest one. A source is S:PATH, or a descriptor: vqe:PATH, raw:PATH, or export:NUMBER.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "pictures_lvgl.h"
#include "probes.h"

#define PIXEL_SIZE (VQE_LVGL_COLOR_DEPTH / 8)
#define RAW_HEADER_SIZE 12

static int width, height;
static uint8_t *frame;
static FILE *frames;
static lv_obj_t *latest;

static void flush(lv_display_t *display, const lv_area_t *area, uint8_t *pixels)
{
    size_t size = (size_t)lv_area_get_width(area) * PIXEL_SIZE;
    for (int y = area->y1; y <= area->y2; y++, pixels += size)
        memcpy(frame + (y * width + area->x1) * PIXEL_SIZE, pixels, size);
    probes.flushed_pixels += lv_area_get_width(area) * (area->y2 - area->y1 + 1);
    lv_display_flush_ready(display);
}

/* The data has a block of its own, so that the sanitizer sees a read past its end. */
static const void *find_source(const char *word)
{
    static lv_image_dsc_t images[64];
    static int count;
    lv_image_dsc_t *image = &images[count++];
    FILE *file;
    uint8_t *data;
    if (word[1] == ':')
        return strcpy((char *)(image->data = (uint8_t *)malloc(strlen(word) + 1)), word);
    if (word[0] == 'e')
        return pictures_all_images[atoi(word + strlen("export:"))];
    file = fopen(word + strlen("raw:"), "rb");
    fseek(file, 0, SEEK_END);
    image->data_size = (uint32_t)ftell(file);
    rewind(file);
    image->header.magic = LV_IMAGE_HEADER_MAGIC;
    image->header.cf = LV_COLOR_FORMAT_RAW;
    if (word[0] == 'r')
        image->data_size -= (uint32_t)fread(&image->header, 1, RAW_HEADER_SIZE, file);
    image->data = data = (uint8_t *)malloc(image->data_size);
    image->data_size = (uint32_t)fread(data, 1, image->data_size, file);
    fclose(file);
    return image;
}

static void report(void)
{
    fwrite(frame, PIXEL_SIZE, (size_t)(width * height), frames);
    probes_print_and_reset();
}

/* These two are functions of their own, so that callgrind can count them alone. */
__attribute__((noinline)) void counted_refresh(void)
{
    lv_refr_now(NULL);
}

__attribute__((noinline)) void counted_decoding(const vqe_file *picture)
{
    static uint8_t work[PICTURES_WORK_SIZE];
    vqe_decoder decoder;
    vqe_piece piece;
    vqe_open(&decoder, &pictures_tables, picture->data, picture->size);
    vqe_start(&decoder, &vqe_rgb565, work, sizeof work);
    while (vqe_next_strip(&decoder, frame, (size_t)(width * height * PIXEL_SIZE), &piece) == VQE_OK)
        continue;
}

static void run(const char *line);

static char when_ready[256];

static void note_ready(lv_event_t *event)
{
    (void)event;
    puts("ready");
    if (when_ready[0])
        run(when_ready);
}

/* Return whether the line is one of the commands for animations. */
static bool run_player(const char *line)
{
    char word[200];
    int loops;
    if (!strcmp(line, "player\n"))
        lv_obj_add_event_cb(latest = lv_image_create(lv_screen_active()), note_ready, LV_EVENT_READY, NULL);
    else if (sscanf(line, "play %199s", word) == 1)
        puts(vqe_lvgl_play(latest, find_source(word)) == LV_RESULT_OK ? "playing" : "refused");
    else if (sscanf(line, "loops %d", &loops) == 1)
        vqe_lvgl_set_loops(latest, (uint32_t)loops);
    else if (!strcmp(line, "pause\n"))
        vqe_lvgl_pause(latest);
    else if (!strcmp(line, "resume\n"))
        vqe_lvgl_resume(latest);
    else if (!strcmp(line, "stop\n"))
        vqe_lvgl_stop(latest);
    else if (strstr(line, "when-ready ") == line)
        strcpy(when_ready, line + strlen("when-ready "));
    else
        return false;
    return true;
}

static void run(const char *line)
{
    char word[200];
    int a, b, c, d;
    if (sscanf(line, "image %199s", word) == 1) {
        lv_image_set_src(latest = lv_image_create(lv_screen_active()), find_source(word));
    } else if (sscanf(line, "source %199s", word) == 1) {
        lv_image_set_src(latest, find_source(word));
    } else if (sscanf(line, "arc %199s", word) == 1) {
        lv_arc_set_value(latest = lv_arc_create(lv_screen_active()), 80);
        lv_obj_set_style_arc_image_src(latest, find_source(word), LV_PART_INDICATOR);
    } else if (sscanf(line, "panel %199s", word) == 1) {
        lv_obj_set_style_bg_image_src(latest = lv_obj_create(lv_screen_active()), find_source(word), 0);
    } else if (sscanf(line, "label %199[^\n]", word) == 1) {
        lv_label_set_text(latest = lv_label_create(lv_screen_active()), word);
        lv_obj_set_style_text_color(latest, lv_color_hex(0xFFFFFF), 0);
    } else if (sscanf(line, "at %d %d", &a, &b) == 2) {
        lv_obj_set_pos(latest, a, b);
    } else if (sscanf(line, "size %d %d", &a, &b) == 2) {
        lv_obj_set_size(latest, a, b);
    } else if (sscanf(line, "rotate %d", &a) == 1) {
        lv_image_set_rotation(latest, a);
    } else if (sscanf(line, "rotate-layer %d", &a) == 1) {
        lv_obj_set_style_transform_rotation(latest, a, 0);
    } else if (sscanf(line, "scale %d", &a) == 1) {
        lv_image_set_scale(latest, (uint32_t)a);
    } else if (sscanf(line, "offset %d", &a) == 1) {
        lv_image_set_offset_x(latest, a);
    } else if (sscanf(line, "radius %d", &a) == 1) {
        lv_obj_set_style_radius(latest, a, 0);
    } else if (sscanf(line, "opacity %d", &a) == 1) {
        lv_obj_set_style_image_opa(latest, (uint8_t)a, 0);
    } else if (sscanf(line, "recolor %d", &a) == 1) {
        lv_obj_set_style_image_recolor(latest, lv_color_hex(0xFF8000), 0);
        lv_obj_set_style_image_recolor_opa(latest, (uint8_t)a, 0);
    } else if (!strcmp(line, "tile\n")) {
        lv_image_set_inner_align(latest, LV_IMAGE_ALIGN_TILE);
    } else if (!strcmp(line, "delete\n")) {
        lv_obj_delete(latest);
    } else if (sscanf(line, "cache %d", &a) == 1) {
        lv_image_cache_resize((uint32_t)a, true);
    } else if (sscanf(line, "header-cache %d", &a) == 1) {
        lv_image_header_cache_resize((uint32_t)a, true);
    } else if (sscanf(line, "replace %99s %99s", word, word + 100) == 2) {
        rename(word + 100, word);
    } else if (sscanf(line, "fail-allocations %d %d", &a, &b) == 2) {
        probes_fail_allocations(a, b);
    } else if (sscanf(line, "fail-read %d", &a) == 1) {
        probes_fail_read(a);
    } else if (sscanf(line, "invalidate %d %d %d %d", &a, &b, &c, &d) == 4) {
        lv_area_t area = {a, b, a + c - 1, b + d - 1};
        lv_obj_invalidate_area(lv_screen_active(), &area);
    } else if (sscanf(line, "decode-alone %d", &a) == 1) {
        counted_decoding(&pictures_all[a]);
    } else if (!strcmp(line, "refresh\n")) {
        counted_refresh();
        report();
    } else if (sscanf(line, "wait %d", &a) == 1) {
        lv_tick_inc((uint32_t)a);
        lv_timer_handler();
        counted_refresh();
        report();
    } else if (!run_player(line)) {
        fprintf(stderr, "unknown command: %s", line);
        exit(2);
    }
}

int main(int count, char **arguments)
{
    static const lv_color_format_t formats[] = {LV_COLOR_FORMAT_L8, LV_COLOR_FORMAT_RGB565,
                                                LV_COLOR_FORMAT_RGB888, LV_COLOR_FORMAT_XRGB8888};
    char line[256];
    lv_display_t *display;
    uint32_t band_size;
    uint8_t *band;
    if (count != 4)
        return 2;
    width = atoi(arguments[1]);
    height = atoi(arguments[2]);
    band_size = (uint32_t)(width * atoi(arguments[3]) * PIXEL_SIZE);
    band = (uint8_t *)malloc(band_size);
    frame = (uint8_t *)calloc((size_t)(width * height), PIXEL_SIZE);
    frames = fopen("frames.bin", "wb");

    lv_init();
    if (pictures_lvgl_init() != LV_RESULT_OK)
        return 1;
    probes_add_drive('S');
    lv_image_cache_resize(0, true);
    lv_image_header_cache_resize(0, true);
    display = lv_display_create(width, height);
    lv_display_set_color_format(display, formats[PIXEL_SIZE - 1]);
    lv_display_set_buffers(display, band, NULL, band_size, LV_DISPLAY_RENDER_MODE_PARTIAL);
    lv_display_set_flush_cb(display, flush);
    lv_obj_set_style_bg_color(lv_screen_active(), lv_color_hex(0x306080), 0);
    lv_obj_set_scrollbar_mode(lv_screen_active(), 0);

    while (fgets(line, sizeof line, stdin))
        run(line);
    lv_deinit();
    report();
    free(band);
    return fclose(frames) != 0;
}

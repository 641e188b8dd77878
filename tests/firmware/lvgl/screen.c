/* Builds an LVGL screen from the commands on standard input, one a line, and renders it.
 *
 *     screen WIDTH HEIGHT BAND_ROWS
 *
 * With no arguments, it prints LVGL's version, the colour depth, and whether bytes are swapped.
 * `refresh` and `wait` append the screen to frames.bin, and print what they took. Commands that change a widget
 * mean the latest one, or the one that `select` counts to. A source is S:PATH, or a descriptor: vqe:PATH, raw:PATH, or export:NUMBER.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "pictures_lvgl.h"
#include "probes.h"

#define PIXEL_SIZE (VQE_LVGL_COLOR_DEPTH / 8)
#define FRAME_SIZE ((size_t)(width * height * PIXEL_SIZE))

static int width, height;
static uint8_t *frame, *last_frame;
static FILE *frames;
static lv_obj_t *latest, *widgets[64];
static int widget_count;

static void copy_to_frame(const lv_area_t *area, const uint8_t *pixels)
{
    size_t size = (size_t)lv_area_get_width(area) * PIXEL_SIZE;
    for (int y = area->y1; y <= area->y2; y++, pixels += size)
        memcpy(frame + (y * width + area->x1) * PIXEL_SIZE, pixels, size);
    probes.flushed_pixels += lv_area_get_width(area) * (area->y2 - area->y1 + 1);
}

#if LVGL_VERSION_MAJOR == 8
#include "screen_8.h"
#else
#include "screen_9.h"
#endif

static lv_obj_t *add(lv_obj_t *widget)
{
    return latest = widgets[widget_count++] = widget;
}

/* The data has a block of its own, so that the sanitizer sees a read past its end. */
static const void *find_source(const char *word)
{
    static vqe_lvgl_image images[64];
    static int count;
    vqe_lvgl_image *image = &images[count++];
    FILE *file;
    uint8_t *data;
    if (word[1] == ':')
        return strcpy((char *)(image->data = (uint8_t *)calloc(strlen(word) + 1, 1)), word);
    if (word[0] == 'e')
        return pictures_all_images[atoi(word + strlen("export:"))];
    file = fopen(word + strlen("raw:"), "rb");
    fseek(file, 0, SEEK_END);
    image->data_size = (uint32_t)ftell(file);
    rewind(file);
#if LVGL_VERSION_MAJOR > 8
    image->header.magic = LV_IMAGE_HEADER_MAGIC;
#endif
    image->header.cf = LV_COLOR_FORMAT_RAW;
    if (word[0] == 'r')
        image->data_size -= (uint32_t)fread(&image->header, 1, sizeof image->header, file);
    image->data = data = (uint8_t *)calloc(image->data_size, 1);
    image->data_size = (uint32_t)fread(data, 1, image->data_size, file);
    fclose(file);
    return image;
}

static void report(void)
{
    fwrite(memcpy(last_frame, frame, FRAME_SIZE), FRAME_SIZE, 1, frames);
    probes_print_and_reset();
}

/* A function of its own, so that callgrind can count it alone. */
__attribute__((noinline)) void counted_wait(int milliseconds)
{
    lv_tick_inc((uint32_t)milliseconds);
    lv_timer_handler();
    lv_refr_now(NULL);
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
        lv_obj_add_event_cb(add(lv_image_create(lv_screen_active())), note_ready, LV_EVENT_READY, NULL);
    else if (sscanf(line, "play %199s", word) == 1)
        puts(vqe_lvgl_play(latest, find_source(word)) == VQE_LVGL_OK ? "playing" : "refused");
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

/* Return whether the line is one of the commands that the stand-in for LVGL 8 is too simple for. */
static bool run_widgets(const char *line)
{
#ifdef LVGL_IS_STAND_IN
    LV_UNUSED(line);
    return false;
#else
    char word[200];
    int a, b;
    if (sscanf(line, "arc %199s", word) == 1) {
        lv_arc_set_value(add(lv_arc_create(lv_screen_active())), 80);
        lv_obj_set_style_arc_image_src(latest, find_source(word), LV_PART_INDICATOR);
    } else if (sscanf(line, "panel %199s", word) == 1) {
        lv_obj_set_style_bg_image_src(add(lv_obj_create(lv_screen_active())), find_source(word), 0);
    } else if (sscanf(line, "label %199[^\n]", word) == 1) {
        lv_label_set_text(add(lv_label_create(lv_screen_active())), word);
        lv_obj_set_style_text_color(latest, lv_color_hex(0xFFFFFF), 0);
    } else if (sscanf(line, "text %199[^\n]", word) == 1) {
        lv_label_set_text(latest, word);
    } else if (sscanf(line, "scroll %d", &a) == 1) {
        lv_obj_scroll_to_y(lv_screen_active(), a, 0);
    } else if (sscanf(line, "pivot %d %d", &a, &b) == 2) {
        lv_image_set_pivot(latest, a, b);
    } else if (sscanf(line, "rotate-layer %d", &a) == 1) {
        lv_obj_set_style_transform_rotation(latest, a, 0);
    } else if (sscanf(line, "offset %d", &a) == 1) {
        lv_image_set_offset_x(latest, a);
    } else if (sscanf(line, "radius %d", &a) == 1) {
        lv_obj_set_style_radius(latest, a, 0);
    } else if (sscanf(line, "opacity %d", &a) == 1) {
        lv_obj_set_style_image_opa(latest, (uint8_t)a, 0);
    } else if (sscanf(line, "recolor %d", &a) == 1) {
        lv_obj_set_style_image_recolor(latest, lv_color_hex(0xFF8000), 0);
        lv_obj_set_style_image_recolor_opa(latest, (uint8_t)a, 0);
    } else if (!strcmp(line, "other-screen\n")) {
        lv_screen_load(lv_obj_create(NULL));
    } else if (!strcmp(line, "own-screen\n")) {
        lv_obj_t *other = lv_screen_active();
        lv_screen_load(lv_obj_get_parent(latest));
        lv_obj_delete(other);
    } else {
        return false;
    }
    return true;
#endif
}

static void run(const char *line)
{
    char word[200];
    int a, b, c, d;
    if (sscanf(line, "image %199s", word) == 1) {
        lv_image_set_src(add(lv_image_create(lv_screen_active())), find_source(word));
    } else if (sscanf(line, "source %199s", word) == 1) {
        lv_image_set_src(latest, find_source(word));
    } else if (sscanf(line, "select %d", &a) == 1) {
        latest = widgets[a];
    } else if (sscanf(line, "at %d %d", &a, &b) == 2) {
        lv_obj_set_pos(latest, a, b);
    } else if (sscanf(line, "size %d %d", &a, &b) == 2) {
        lv_obj_set_size(latest, a, b);
    } else if (sscanf(line, "rotate %d", &a) == 1) {
        lv_image_set_rotation(latest, a);
    } else if (sscanf(line, "scale %d", &a) == 1) {
        lv_image_set_scale(latest, (uint32_t)a);
    } else if (!strcmp(line, "hide\n")) {
        lv_obj_add_flag(latest, LV_OBJ_FLAG_HIDDEN);
    } else if (!strcmp(line, "show\n")) {
        lv_obj_remove_flag(latest, LV_OBJ_FLAG_HIDDEN);
    } else if (!strcmp(line, "delete\n")) {
        lv_obj_delete(latest);
    } else if (sscanf(line, "drop %199s", word) == 1) {
        lv_image_cache_drop(word);
    } else if (sscanf(line, "replace %99s %99s", word, word + 100) == 2) {
        rename(word + 100, word);
    } else if (sscanf(line, "fail-allocations %d %d", &a, &b) == 2) {
        probes_fail_allocations(a, b);
    } else if (sscanf(line, "limit-heap %d", &a) == 1) {
        probes_limit_heap(a);
    } else if (sscanf(line, "fail-read %d", &a) == 1) {
        probes_fail_read(a);
    } else if (sscanf(line, "invalidate %d %d %d %d", &a, &b, &c, &d) == 4) {
        lv_area_t area = {a, b, a + c - 1, b + d - 1};
        lv_obj_invalidate_area(lv_screen_active(), &area);
    } else if (!strcmp(line, "refresh\n")) {
        lv_refr_now(NULL);
        report();
    } else if (sscanf(line, "wait %d", &a) == 1) {
        counted_wait(a);
        report();
    } else if (!run_player(line) && !run_widgets(line) && !run_for_version(line)) {
        fprintf(stderr, "unknown command: %s", line);
        exit(2);
    }
}

int main(int count, char **arguments)
{
    static uint8_t *band;
    uint32_t band_size;
    char line[256];
    if (count != 4)
        return printf("%d %d %d\n", VQE_LVGL_VERSION, VQE_LVGL_COLOR_DEPTH, IS_SWAPPED) < 0;
    width = atoi(arguments[1]);
    height = atoi(arguments[2]);
    band_size = (uint32_t)(width * atoi(arguments[3]) * PIXEL_SIZE);
    band = (uint8_t *)calloc(band_size, 1);
    frame = (uint8_t *)calloc(FRAME_SIZE, 1);
    last_frame = (uint8_t *)calloc(FRAME_SIZE, 1);
    frames = fopen("frames.bin", "wb");

    lv_init();
    if (pictures_lvgl_init() != VQE_LVGL_OK)
        return 1;
    vqe_lvgl_enable_full_color();
    probes_add_drive('S');
    start_display(band, band_size);
#ifndef LVGL_IS_STAND_IN
    lv_obj_set_style_bg_color(lv_screen_active(), lv_color_hex(0x306080), 0);
    lv_obj_set_scrollbar_mode(lv_screen_active(), 0);
#endif

    while (fgets(line, sizeof line, stdin))
        run(line);
    end_lvgl();
    report();
    return fclose(frames) != 0;
}

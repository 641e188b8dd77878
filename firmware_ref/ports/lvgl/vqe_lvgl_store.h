/* The store holds decoded pixels from one band to the next, and a few KB of them for later refreshes.
 *
 * Its entries are parts: a whole picture, or a strip that is about as wide as the area that was redrawn. A large
 * picture's latest strip also holds the reading, which goes on in the next band.
 */
#ifndef VQE_LVGL_STORE_H
#define VQE_LVGL_STORE_H

#include "vqe_lvgl_reading.h"

#define STORE_CHECKED_COUNT 32
#define STORE_COLUMN_STEP 16 /* A strip is a little wider than asked for, and so serves a label that grows. */
#define STORE_HEAP_RESERVE 12000 /* For LVGL, which halts if it has no memory to draw or to make a screen. */

/* When a part may be freed. */
typedef enum {
    PART_IS_DONE,     /* Any time, since the band has gone past it. */
    PART_IS_WANTED,   /* Only for lack of others, since the next band will draw it too. */
    PART_IS_HELD,     /* After this refresh, since it would cost too much to decode for each band. */
    PART_IS_FOR_CACHE /* Like a picture in LVGL's cache, which the budget does not count. */
} part_claim;

typedef struct part {
    struct part *next;
    uint8_t claim;
    uint8_t age; /* In refreshes since it was drawn. */
    bool is_whole;
    bool is_cheap;  /* Whole, and little to decode again. */
    bool is_narrow; /* A strip of at most two thirds of the picture's width. */
    uint16_t users;
    uint32_t identity;
    uint32_t drawn_at; /* A tick. */
    lv_area_t area;    /* In the picture. */
    pixel_buffer *pixels;
    reading *rest; /* Of the rows below, or NULL. */
} part;

static struct {
    part *parts; /* The latest to be drawn comes first. */
    lv_timer_t *timer;
    bool is_in_refresh;
    bool knows_heap;
    uint32_t budget;                       /* VQE_LVGL_KEPT_BYTES, or less if the heap is short. */
    uint32_t checked[STORE_CHECKED_COUNT]; /* Identities whose CRC was right, each at its hash. */
#if HAS_THREADS
    lv_mutex_t lock;
#endif
} store;

#if HAS_THREADS
#define store_lock() lv_mutex_lock(&store.lock)
#define store_unlock() lv_mutex_unlock(&store.lock)
#else
#define store_lock() ((void)0)
#define store_unlock() ((void)0)
#endif

/* Whether lv_image_cache_drop tells the port. If not, a picture may have changed in any refresh. */
#define STORE_HEARS_OF_CHANGES (VQE_LVGL_VERSION >= 905)

/* Each version's own: whether to decode this picture whole, because the program has turned on LVGL's cache. */
static bool is_for_cache(const source *from);

/* ---- Freeing ---- */

static void part_end_reading(part *self)
{
    reading_delete(self->rest);
    self->rest = NULL;
}

static void part_delete(part *self)
{
    if (self->pixels)
        pixels_delete(self->pixels);
    reading_delete(self->rest);
    lv_free(self);
}

static void store_unlink(const part *self)
{
    part **link = &store.parts;
    while (*link != self)
        link = &(*link)->next;
    *link = self->next;
}

static uint32_t part_size(const part *self)
{
    uint32_t size = sizeof *self + sizeof *self->pixels + self->pixels->data_size;
    return self->rest ? size + sizeof *self->rest + self->rest->work_size : size;
}

/* How little is lost with this part. A refresh draws in the same order as the last one, so what it has just
 * finished with is needed last, and what is left from the last one may be needed next. A narrow strip is worth
 * the most for its size, since its rows had to be decoded from edge to edge. */
static uint32_t part_spareness(const part *self)
{
    if (part_size(self) > store.budget)
        return UINT32_MAX;
    if (self->age > 1 || (self->age == 1 && !self->is_whole && !self->is_narrow))
        return 5u + self->age;
    if (self->claim == PART_IS_WANTED)
        return 1;
    return (self->is_narrow ? 2u : 4u) + (self->age == 0);
}

/* Free what can be spared, until the rest is within the budget. */
static void store_trim(void)
{
    for (;;) {
        part *self, *spare = NULL;
        uint32_t size = 0, held = 0;
        for (self = store.parts; self; self = self->next) {
            if (self->claim == PART_IS_FOR_CACHE)
                continue;
            if (!self->users && (self->claim != PART_IS_HELD || held++ >= VQE_LVGL_KEPT_PICTURES)) {
                part_end_reading(self);
                if (!spare || part_spareness(self) > part_spareness(spare))
                    spare = self;
            }
            size += part_size(self);
        }
        if (!spare || size <= store.budget)
            return;
        store_unlink(spare);
        part_delete(spare);
    }
}

/* Free all that has not been drawn for this long. */
static void store_free_unused(uint32_t milliseconds)
{
    part **link = &store.parts, *self;
    while ((self = *link) != NULL) {
        if (self->users || lv_tick_elaps(self->drawn_at) < milliseconds) {
            link = &self->next;
        } else {
            *link = self->next;
            part_delete(self);
        }
    }
}

/* ---- Refreshes ---- */

/* The timer ends a refresh too, for drawing that no display tells of. */
static void store_begin_refresh(void)
{
    if (store.is_in_refresh)
        return;
    store.is_in_refresh = true;
    lv_timer_ready(store.timer);
    lv_timer_resume(store.timer);
}

static void store_end_refresh(void)
{
    part *self;
    uint32_t *checked;
    store_lock();
    if (store.is_in_refresh) {
        store.is_in_refresh = store.knows_heap = false;
        for (self = store.parts; self; self = self->next) {
            self->age += self->age < UINT8_MAX;
            if (self->claim != PART_IS_FOR_CACHE)
                self->claim = PART_IS_DONE;
        }
        store_trim();
        for (checked = store.checked; checked != store.checked + STORE_CHECKED_COUNT; checked++)
            if (!STORE_HEARS_OF_CHANGES && !(*checked & IDENTITY_IS_CONSTANT))
                *checked = 0;
    }
    store_unlock();
}

static void store_tidy(lv_timer_t *timer)
{
    store_end_refresh();
    store_lock();
    store_free_unused(VQE_LVGL_KEPT_MS);
    if (!store.parts)
        lv_timer_pause(timer);
    store_unlock();
}

static bool store_init(void)
{
    lv_memzero(&store, sizeof store);
    store.budget = VQE_LVGL_KEPT_BYTES;
    store.timer = lv_timer_create(store_tidy, VQE_LVGL_KEPT_MS / 2, NULL);
    return store.timer != NULL;
}

/* ---- Decoding ---- */

/* A picture's CRC can cost more than redrawing a small part of it, so the result is remembered. */
static int store_check(reading *self)
{
    uint32_t identity = self->at.from->identity,
             *checked = &store.checked[(identity >> 8) % STORE_CHECKED_COUNT];
    int status = *checked == identity ? (int)VQE_OK : reading_check(self);
    if (status == VQE_OK)
        *checked = identity;
    return status;
}

/* Decode the part's area, with the reading that it holds or else a new one. */
static int part_decode(part *self, source *from)
{
    lv_area_t *area = &self->area, drawn;
    int status;
    if (!(self->pixels = pixels_create(area->x2 - area->x1 + 1, area->y2 - area->y1 + 1, from->as)))
        return SOURCE_ERROR_MEMORY;
    if (!self->rest) {
        if (!(self->rest = reading_create(from)))
            return SOURCE_ERROR_MEMORY;
        if ((status = store_check(self->rest)) != VQE_OK || (status = reading_begin(self->rest)) != VQE_OK)
            return status;
        if (!self->is_whole)
            reading_set_window(self->rest, area);
    }
    self->rest->at.from = from;
    status = self->is_whole ? reading_draw_frame(self->rest, self->pixels, &drawn)
                            : reading_next_strip(self->rest, self->pixels, area);
    if (area->y2 == from->height - 1)
        part_end_reading(self);
    return status;
}

/* Take at most half of what the program and the reserve leave. Asking walks the heap, so once a refresh will do. */
static void store_fit_budget_to_heap(void)
{
#if HEAP_CAN_BE_MEASURED
    lv_mem_monitor_t heap;
    const part *self;
    if (store.knows_heap)
        return;
    store.knows_heap = true;
    lv_mem_monitor(&heap);
    for (self = store.parts; self; self = self->next)
        heap.free_size += part_size(self);
    heap.free_size -= LV_MIN(heap.free_size, STORE_HEAP_RESERVE);
    store.budget = (uint32_t)LV_MIN(heap.free_size / 2, VQE_LVGL_KEPT_BYTES);
#endif
}

static uint32_t store_size_in_refresh(void)
{
    const part *self;
    uint32_t size = 0;
    for (self = store.parts; self; self = self->next)
        if (self->age == 0 && self->claim != PART_IS_FOR_CACHE)
            size += part_size(self);
    return size;
}

/* Choose what a new part holds. `above` is NULL, or the strip whose reading has come to the wanted row. */
static void part_plan(part *self, const source *from, const lv_area_t *wanted, part *above, bool is_frugal)
{
    lv_area_t *area = &self->area;
    self->identity = from->identity;
    lv_area_set(area, 0, 0, from->width - 1, from->height - 1);
    if (!above && !is_frugal) {
        self->claim = is_for_cache(from) ? PART_IS_FOR_CACHE : PART_IS_DONE;
        self->is_cheap =
            source_is_small(from) || store_size_in_refresh() + source_whole_size(from) <= store.budget;
    }
    if ((self->is_whole = !wanted || self->is_cheap || self->claim == PART_IS_FOR_CACHE))
        return;
    area->y1 = wanted->y1;
    area->y2 = LV_MIN(wanted->y1 | (READING_STRIP_ROWS - 1), area->y2);
    if (above) {
        area->x1 = above->area.x1;
        area->x2 = above->area.x2;
        self->rest = above->rest;
        above->rest = NULL;
        above->claim = PART_IS_DONE;
    } else {
        area->x1 = wanted->x1 & -STORE_COLUMN_STEP;
        area->x2 = LV_MIN(wanted->x2 | (STORE_COLUMN_STEP - 1), area->x2);
    }
    self->is_narrow = 3 * (area->x2 - area->x1) < 2 * from->width;
}

/* Free the strips that a new one overlaps. They were for an area that has since moved or grown. */
static void store_free_overlapped(const part *newer)
{
    part *self, *next;
    lv_area_t common;
    for (self = store.parts; self; self = next) {
        next = self->next;
        if (self->identity == newer->identity && self->age && !self->users &&
            lv_area_intersect(&common, &self->area, &newer->area)) {
            store_unlink(self);
            part_delete(self);
        }
    }
}

/* Find or decode a part, which is then not in the list. */
static int store_find(source *from, const lv_area_t *wanted, bool is_frugal, part **found)
{
    part *self, *above = NULL;
    int status;
    for (self = store.parts; self; self = self->next) {
        const lv_area_t *area = &self->area;
        if (self->identity != from->identity)
            continue;
        if (!self->is_whole) {
            if (!wanted || wanted->x1 < area->x1 || wanted->x2 > area->x2)
                continue;
            if (self->rest && wanted->y1 == area->y2 + 1)
                above = self;
            if (wanted->y1 < area->y1 || wanted->y1 > area->y2)
                continue;
        }
        store_unlink(*found = self);
        return VQE_OK;
    }
    store_fit_budget_to_heap();
    if (!(*found = self = (part *)lv_malloc(sizeof *self)))
        return SOURCE_ERROR_MEMORY;
    lv_memzero(self, sizeof *self);
    part_plan(self, from, wanted, above, is_frugal);
    store_free_overlapped(self);
    store_trim();
    if ((status = part_decode(self, from)) != VQE_OK)
        part_delete(self);
    return status;
}

/* Take a part that holds the first row of `wanted`, or with NULL the whole picture, until store_release. */
static int store_take(source *from, const lv_area_t *wanted, part **taken)
{
    int status;
    store_lock();
    store_begin_refresh();
    if ((status = store_find(from, wanted, false, taken)) == SOURCE_ERROR_MEMORY) {
        store_free_unused(0);
        status = store_find(from, wanted, true, taken);
    }
    if (status == VQE_OK) {
        (*taken)->next = store.parts;
        store.parts = *taken;
        (*taken)->users++;
        (*taken)->age = 0;
        (*taken)->drawn_at = lv_tick_get();
    }
    store_unlock();
    return status;
}

/* `has_more` says that the next band will need this part, or its reading. */
static void store_release(part *self, bool has_more)
{
    store_lock();
    self->users--;
    if (self->claim != PART_IS_FOR_CACHE)
        self->claim = !has_more ? PART_IS_DONE : self->is_cheap ? PART_IS_WANTED : PART_IS_HELD;
    store_unlock();
}

/* ---- Drawing ---- */

/* Each version's own: draw the pixels, which lie at `place` of the screen, within `clip`. */
static void draw_part(void *context, const pixel_buffer *pixels, const lv_area_t *place,
                      const lv_area_t *clip);

/* Draw a picture that is neither scaled nor turned, with its corner at (x, y) of the screen. */
static int store_draw(source *from, int32_t x, int32_t y, const lv_area_t *clip, void *context)
{
    lv_area_t wanted, place, shown;
    part *self;
    int status;
    lv_area_set(&wanted, LV_MAX(clip->x1 - x, 0), LV_MAX(clip->y1 - y, 0),
                LV_MIN(clip->x2 - x, from->width - 1), LV_MIN(clip->y2 - y, from->height - 1));
    while (wanted.x1 <= wanted.x2 && wanted.y1 <= wanted.y2) {
        if ((status = store_take(from, &wanted, &self)) != VQE_OK)
            return status;
        place = self->area;
        shown = wanted;
        shown.y2 = LV_MIN(wanted.y2, place.y2);
        wanted.y1 = place.y2 + 1;
        lv_area_move(&place, x, y);
        lv_area_move(&shown, x, y);
        draw_part(context, self->pixels, &place, &shown);
        store_release(self, self->rest || wanted.y2 < self->area.y2);
    }
    return VQE_OK;
}

#endif

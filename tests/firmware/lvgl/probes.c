#include "probes.h"

#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>

#include "vqe_lvgl.h"

probe_counts probes;
static long heap_limit, first_failing, failing_count, failing_read = -1;

void probes_print_and_reset(void)
{
    probe_counts lasting = {probes.heap, probes.heap, probes.open_files, 0, 0, 0, 0, 0};
    printf("counts %ld %ld %ld %ld %ld %ld %ld %ld\n", probes.heap, probes.peak_heap, probes.open_files,
           probes.allocations, probes.reads, probes.read_bytes, probes.strips, probes.flushed_pixels);
    probes = lasting;
    failing_count = 0;
    failing_read = -1;
}

void probes_fail_allocations(long first, long count)
{
    first_failing = first;
    failing_count = count;
}

void probes_limit_heap(long more_bytes)
{
    heap_limit = probes.heap + more_bytes;
}

void probes_fail_read(long number)
{
    failing_read = number;
}

/* Atomic, since an LVGL may draw in several threads. */
static void add_to_heap(long bytes)
{
    long heap = __atomic_add_fetch(&probes.heap, bytes, __ATOMIC_RELAXED);
    probes.peak_heap = LV_MAX(probes.peak_heap, heap);
}

/* LVGL's heap. In version 9 its own functions give way to these. Version 8 calls the C library's, which the
 * linker's --wrap sends here. */
#if LVGL_VERSION_MAJOR == 8
#define lv_realloc_core __wrap_realloc
#define lv_malloc_core __wrap_malloc
#define lv_free_core __wrap_free
void *__real_realloc(void *old, size_t size);
void __real_free(void *block);
#else
#define __real_realloc realloc
#define __real_free free
#endif

void *lv_realloc_core(void *old, size_t size)
{
    long before = (long)malloc_usable_size(old);
    void *block;
    if (heap_limit && probes.heap - before + (long)size > heap_limit)
        return NULL;
    block = __real_realloc(old, size);
    add_to_heap((long)malloc_usable_size(block) - before);
    return block;
}

void *lv_malloc_core(size_t size)
{
    return lv_realloc_core(NULL, size);
}

void lv_free_core(void *block)
{
    add_to_heap(-(long)malloc_usable_size(block));
    __real_free(block);
}

#ifdef LVGL_IS_STAND_IN
void lv_mem_monitor(lv_mem_monitor_t *heap)
{
    heap->free_size = heap_limit ? (uint32_t)(heap_limit - probes.heap) : 1000000;
}
#endif

/* The port is compiled to call these, and LVGL itself is not. */

static bool may_allocate(void)
{
    long number = probes.allocations++;
    return number < first_failing || number >= first_failing + failing_count;
}

#if LVGL_VERSION_MAJOR == 8
void *probe_lv_mem_alloc(size_t size)
{
    return may_allocate() ? lv_mem_alloc(size) : NULL;
}
#else
void *probe_lv_malloc(size_t size)
{
    return may_allocate() ? lv_malloc(size) : NULL;
}

lv_draw_buf_t *probe_lv_draw_buf_create_ex(const lv_draw_buf_handlers_t *handlers, uint32_t w, uint32_t h,
                                           lv_color_format_t format, uint32_t stride)
{
    return may_allocate() ? lv_draw_buf_create_ex(handlers, w, h, format, stride) : NULL;
}
#endif

vqe_status probe_vqe_next_strip(vqe_decoder *decoder, void *buffer, size_t size, vqe_piece *piece)
{
    vqe_status status = vqe_next_strip(decoder, buffer, size, piece);
    probes.strips += piece->height > 0;
    return status;
}

vqe_status probe_vqe_next_rows(vqe_decoder *decoder, void *frame, size_t size, size_t stride,
                               vqe_piece *piece)
{
    vqe_status status = vqe_next_rows(decoder, frame, size, stride, piece);
    probes.strips += piece->height > 0;
    return status;
}

static void *open_file(lv_fs_drv_t *drive, const char *path, lv_fs_mode_t mode)
{
    FILE *file = fopen(path, "rb");
    (void)drive, (void)mode;
    probes.open_files += file != NULL;
    return file;
}

static lv_fs_res_t close_file(lv_fs_drv_t *drive, void *file)
{
    (void)drive;
    probes.open_files--;
    return fclose((FILE *)file) ? LV_FS_RES_HW_ERR : LV_FS_RES_OK;
}

static lv_fs_res_t read_file(lv_fs_drv_t *drive, void *file, void *buffer, uint32_t size, uint32_t *count)
{
    (void)drive;
    if (probes.reads++ == failing_read)
        return LV_FS_RES_HW_ERR;
    probes.read_bytes += *count = (uint32_t)fread(buffer, 1, size, (FILE *)file);
    return LV_FS_RES_OK;
}

static lv_fs_res_t seek_file(lv_fs_drv_t *drive, void *file, uint32_t position, lv_fs_whence_t whence)
{
    (void)drive;
    return whence != LV_FS_SEEK_SET || fseek((FILE *)file, position, SEEK_SET) ? LV_FS_RES_HW_ERR
                                                                               : LV_FS_RES_OK;
}

void probes_add_drive(char letter)
{
    static lv_fs_drv_t drive;
    lv_fs_drv_init(&drive);
    drive.letter = letter;
    drive.open_cb = open_file;
    drive.close_cb = close_file;
    drive.read_cb = read_file;
    drive.seek_cb = seek_file;
    lv_fs_drv_register(&drive);
}

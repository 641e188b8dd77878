from libc.stdint cimport int16_t, uint8_t


cdef extern from "color.h" nogil:
    ctypedef struct PlaneRows:
        uint8_t* luma
        uint8_t* co
        uint8_t* cg
        uint8_t* alpha

    bint use_avx2()
    uint8_t clamp_level(int16_t value)
    void split_row(const uint8_t* pixels, int channels, int width, PlaneRows rows, bint avx2)
    void merge_row(uint8_t* pixels, int channels, int width, PlaneRows rows, bint avx2)
    void double_row(const uint8_t* samples, int count, uint8_t* out)

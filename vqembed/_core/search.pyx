"""The exact nearest codeword, and the tallies of one round of k-means.

A vector and a codeword whose sums differ by d are at least d apart in L1, and d * d / 16 in squared L2. So
the search starts among the codewords whose sums are nearest, and the best distance there bounds the sums that
remain. Each step runs over a batch of vectors, which keeps unpredictable branches out of its loops.

Vectors and codewords are 16 pixels, or 16 pixels less their mean. Scores of others may overflow.
"""

import math

import numpy as np

from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t, uint16_t, uintptr_t

from .interrupts cimport allow_interrupt


cdef extern from "search_kernels.h" nogil:
    enum:
        INDEX_BITS
        GROUP
        FIRST_GROUPS

    ctypedef struct Group:
        int16_t codewords[8][16]
        int16_t pairs[8][8][2]
        int16_t quads[4][8][4]
        int32_t twin_keys[8][2]
        int32_t base_keys[8]

    ctypedef struct Rest:
        uint16_t vector, start, count

    bint use_simd()
    bint use_avx512()
    void measure_portable(const int16_t*, int, int32_t*, int32_t*)
    void measure_simd(const int16_t*, int, int32_t*, int32_t*)
    void compare_first_portable(const Group*, bint, const int16_t*, const uint8_t*, int, int32_t*)
    void compare_first_simd(const Group*, bint, const int16_t*, const uint8_t*, int, int32_t*)
    void compare_first_avx512(const Group*, const int16_t*, const uint8_t*, int, int32_t*)
    void compare_rest_portable(const Group**, bint, const int16_t*, const Rest*, int, int32_t*)
    void compare_rest_simd(const Group**, bint, const int16_t*, const Rest*, int, int32_t*)
    void compare_rest_avx512(const Group**, const int16_t*, const Rest*, int, int32_t*)


cdef extern from "blocks_kernels.h" nogil:
    void cut_row(const uint8_t** lines, size_t width, int16_t* vectors)


cdef enum:
    MAX_CODEWORDS = 1024
    BATCH = 512
    LISTS = 12
    MAX_SUM = 16 * 255
    SUMS = 2 * MAX_SUM + 1
    REACH_SHIFT = 5
    REACHES = 4096


cdef struct Batch:
    bint simd, avx512
    int32_t sums[BATCH]
    int32_t energies[BATCH]
    int32_t keys[BATCH]
    uint8_t firsts[BATCH]
    # By the number of open groups, so that the processor can predict how long each loop runs.
    Rest rests[LISTS][BATCH]
    int rest_counts[LISTS]


# By squared distance >> REACH_SHIFT: the most that the sums of two vectors so near can differ.
cdef uint16_t reaches[REACHES]
reaches[:] = [math.isqrt(16 * (step << REACH_SHIFT)) for step in range(1, REACHES)] + [SUMS]


cdef class Search:
    """Finds the nearest of up to 1024 codewords. Ties go to the lowest index, as in a full search."""

    cdef object storage
    cdef Group* groups  # In order of their sums.
    cdef const Group** others  # For each start, a row of all groups but the first.
    cdef uint8_t firsts[SUMS]  # By sum + MAX_SUM: where the search starts.
    # By sum + MAX_SUM + SUMS, so that any reach fits on both sides: where in a row of `others` the groups
    # that reach up to this sum start, and where those that reach down to it end.
    cdef uint8_t starts[3 * SUMS]
    cdef uint8_t ends[3 * SUMS]
    cdef int size, group_count
    cdef bint l1

    def __init__(self, codewords, *, l1=False):
        cdef const int16_t[:, ::1] values = np.ascontiguousarray(codewords, np.int16)
        if not 1 <= values.shape[0] <= MAX_CODEWORDS or values.shape[1] != 16:
            raise ValueError("expected 1 to 1024 codewords of 16 values")
        self.size, self.l1 = values.shape[0], l1
        cdef int count = max((self.size + GROUP - 1) // GROUP, <int>FIRST_GROUPS), place, index
        self.storage = np.empty(count * sizeof(Group) + count * count * sizeof(Group*) + 63, np.uint8)
        self.groups = <Group*>((<uintptr_t>self.storage.ctypes.data + 63) // 64 * 64)
        self.others = <const Group**>(self.groups + count)

        cdef const Py_ssize_t[::1] order = np.argsort(np.sum(codewords, axis=1), kind="stable")
        cdef int32_t sums[MAX_CODEWORDS]
        for place in range(count * GROUP):
            index = order[min(place, self.size - 1)]  # The last codeword repeats to fill the groups.
            sums[place] = self.put(&self.groups[place // GROUP], place % GROUP, index, &values[index, 0])
        self.group_count = count
        self.tabulate(sums, count)

    cdef int32_t put(self, Group* group, int lane, int index, const int16_t* codeword) noexcept:
        """Return the codeword's sum."""
        cdef int32_t total, energy
        cdef int k
        measure_portable(codeword, 1, &total, &energy)
        group.base_keys[lane] = index if self.l1 else energy << INDEX_BITS | index
        group.twin_keys[lane][0] = group.twin_keys[lane][1] = group.base_keys[lane]
        for k in range(16):
            group.codewords[lane][k] = group.pairs[k >> 1][lane][k & 1] = codeword[k]
            group.quads[k >> 2][lane][k & 3] = codeword[k]
        return total

    cdef void tabulate(self, const int32_t* sums, int count) noexcept:
        cdef int first = 0, low = 0, high = 0, total, k
        for total in range(-MAX_SUM, MAX_SUM + 1):
            # Move up while the next codeword above the first groups is nearer than the top of their lowest.
            while (
                first + FIRST_GROUPS < count
                and sums[(first + FIRST_GROUPS) * GROUP] + sums[(first + 1) * GROUP - 1] < 2 * total
            ):
                first += 1
            while low < count and sums[(low + 1) * GROUP - 1] < total:
                low += 1
            while high < count and sums[high * GROUP] <= total:
                high += 1
            self.firsts[total + MAX_SUM] = first
            self.starts[total + MAX_SUM + SUMS] = min(low, first)
            self.ends[total + MAX_SUM + SUMS] = max(high - FIRST_GROUPS, first)
        for total in range(2 * SUMS, 3 * SUMS):
            self.ends[total] = count - FIRST_GROUPS
        for first in range(count):
            for k in range(count - FIRST_GROUPS):
                self.others[first * count + k] = &self.groups[k if k < first else k + FIRST_GROUPS]

    def nearest(self, const int16_t[:, ::1] vectors):
        """Return each vector's index, and its distance: L1, or squared L2."""
        indices, distances = np.empty(len(vectors), np.uint16), np.empty(len(vectors), np.int32)
        cdef uint16_t[::1] index_view = indices
        cdef int32_t[::1] distance_view = distances
        cdef Batch batch
        cdef Py_ssize_t first = 0
        cdef int count, i
        self.choose_kernels(&batch)
        with nogil:
            while first < vectors.shape[0]:
                count = self.next_batch(vectors, first, &batch)
                for i in range(count):
                    index_view[first + i] = batch.keys[i] & (MAX_CODEWORDS - 1)
                    distance_view[first + i] = distance(&batch, i, self.l1)
                first += count
        return indices, distances

    def nearest_to_blocks(self, const uint8_t[:, ::1] pixels):
        """Return the index for each block of a gray picture. The blocks never leave the processor's cache."""
        cdef Py_ssize_t height = pixels.shape[0], width = pixels.shape[1], columns = (width + 3) // 4
        indices = np.empty(((height + 3) // 4, columns), np.uint16)
        cdef uint16_t[::1] index_view = indices.reshape(-1)
        cdef int16_t vectors[BATCH * 16]
        cdef const uint8_t* lines[4]
        cdef Batch batch
        cdef Py_ssize_t first = 0, count, run, row, column, k
        self.choose_kernels(&batch)
        with nogil:
            while first < index_view.shape[0]:
                allow_interrupt(first, BATCH)
                count = 0
                while count < BATCH and first + count < index_view.shape[0]:
                    row, column = (first + count) // columns, (first + count) % columns
                    run = min(columns - column, BATCH - count)
                    for k in range(4):
                        lines[k] = &pixels[min(4 * row + k, height - 1), 4 * column]
                    cut_row(lines, min(4 * run, width - 4 * column), &vectors[16 * count])
                    count += run
                self.search(vectors, count, &batch)
                for k in range(count):
                    index_view[first + k] = batch.keys[k] & (MAX_CODEWORDS - 1)
                first += count
        return indices

    def tally(self, const int16_t[:, ::1] vectors):
        """Return, for the vectors nearest each codeword: their number, their sum, their total distance, and
        the position of the first among the farthest.
        """
        # Adding in 32 bits is much faster, so the sums move to 64 bits only now and then.
        sums, recent_sums = np.zeros((self.size, 16), np.int64), np.zeros((self.size, 16), np.int32)
        counts, distortions, farthest = np.zeros((3, self.size), np.int64)
        cdef int64_t[:, ::1] sum_view = sums
        cdef int32_t[:, ::1] recent_view = recent_sums
        cdef int64_t[::1] count_view = counts, distortion_view = distortions, farthest_view = farthest
        cdef int32_t[::1] greatest = np.full(self.size, -1, np.int32)
        cdef Batch batch
        cdef Py_ssize_t first = 0
        cdef int count, i, index, error
        self.choose_kernels(&batch)
        with nogil:
            while first < vectors.shape[0]:
                count = self.next_batch(vectors, first, &batch)
                for i in range(count):
                    index = batch.keys[i] & (MAX_CODEWORDS - 1)
                    error = distance(&batch, i, self.l1)
                    count_view[index] += 1
                    distortion_view[index] += error
                    add_vector(&recent_view[index, 0], &vectors[first + i, 0])
                    if count_view[index] & 0xFFFF == 0:
                        move_sum(&sum_view[index, 0], &recent_view[index, 0])
                    if error > greatest[index]:
                        greatest[index] = error
                        farthest_view[index] = first + i
                first += count
        return counts, sums + recent_sums, distortions, farthest

    cdef void choose_kernels(self, Batch* batch) noexcept:
        batch.simd, batch.avx512 = use_simd(), use_avx512() and not self.l1

    cdef int next_batch(self, const int16_t[:, ::1] vectors, Py_ssize_t first, Batch* batch) except -1 nogil:
        """Search for a batch of vectors from `first` on, and return how many it holds."""
        cdef int count = min(BATCH, vectors.shape[0] - first)
        allow_interrupt(first, BATCH)
        self.search(&vectors[first, 0], count, batch)
        return count

    cdef void search(self, const int16_t* vectors, int count, Batch* batch) noexcept nogil:
        """Set `batch.keys`."""
        cdef const Rest* rests
        cdef unsigned int total
        cdef int i
        if batch.simd:
            measure_simd(vectors, count, batch.sums, batch.energies)
        else:
            measure_portable(vectors, count, batch.sums, batch.energies)
        for i in range(count):
            total = min(<unsigned int>(batch.sums[i] + MAX_SUM), <unsigned int>(SUMS - 1))
            batch.sums[i], batch.firsts[i] = total, self.firsts[total]
        if batch.avx512:
            compare_first_avx512(self.groups, vectors, batch.firsts, count, batch.keys)
        elif batch.simd:
            compare_first_simd(self.groups, self.l1, vectors, batch.firsts, count, batch.keys)
        else:
            compare_first_portable(self.groups, self.l1, vectors, batch.firsts, count, batch.keys)
        self.list_rests(batch, count)
        for i in range(1, LISTS):
            rests, count = batch.rests[i], batch.rest_counts[i]
            if batch.avx512:
                compare_rest_avx512(self.others, vectors, rests, count, batch.keys)
            elif batch.simd:
                compare_rest_simd(self.others, self.l1, vectors, rests, count, batch.keys)
            else:
                compare_rest_portable(self.others, self.l1, vectors, rests, count, batch.keys)

    cdef void list_rests(self, Batch* batch, int count) noexcept nogil:
        """List the groups that each vector's bound leaves open."""
        cdef bint l1 = self.l1
        cdef const uint8_t* starts = self.starts + <int>SUMS
        cdef const uint8_t* ends = self.ends + <int>SUMS
        cdef Py_ssize_t stride = self.group_count, reach, total, start, length, i
        cdef size_t best, last_list = LISTS - 1, last_reach = REACHES - 1, most = SUMS
        cdef Rest* tails[LISTS]
        cdef Rest* rest
        for i in range(LISTS):
            tails[i] = batch.rests[i]
        for i in range(count):
            best, total = <unsigned int>distance(batch, i, l1), batch.sums[i]
            reach = min(best, most) if l1 else reaches[min(best >> REACH_SHIFT, last_reach)]
            start = starts[total - reach]
            length = ends[total + reach] - start
            rest = tails[min(<size_t>length, last_list)]
            tails[min(<size_t>length, last_list)] = rest + 1
            rest.vector, rest.start, rest.count = i, batch.firsts[i] * stride + start, length
        for i in range(LISTS):
            batch.rest_counts[i] = tails[i] - &batch.rests[i][0]


cdef inline int distance(const Batch* batch, int vector, bint l1) noexcept nogil:
    return (batch.keys[vector] >> INDEX_BITS) + (0 if l1 else batch.energies[vector])


cdef inline void add_vector(int32_t* total, const int16_t* vector) noexcept nogil:
    cdef int k
    for k in range(16):
        total[k] += vector[k]


cdef inline void move_sum(int64_t* total, int32_t* recent) noexcept nogil:
    cdef int k
    for k in range(16):
        total[k] += recent[k]
        recent[k] = 0

"""The exact nearest codeword, and the tallies of one round of k-means.

A vector and a codeword whose sums differ by d are at least d apart in L1, and d * d / 16 in squared L2. So
the search starts among the codewords whose sums are nearest, and widens until that bound rules out the rest.
It widens a batch of vectors together, keeping a list of the open ones, so that no branch depends on the data.

Vectors and codewords are 16 pixels, or 16 pixels less their mean. Scores of others may overflow.
"""

import numpy as np

from libc.stdint cimport INT32_MAX, int16_t, int32_t, int64_t, uint16_t

from .interrupts cimport allow_interrupt


cdef extern from "search_kernels.h" nogil:
    enum:
        MAX_CODEWORDS
        INDEX_BITS
        GROUP

    ctypedef struct SortedCodewords:
        int16_t values[1][16]
        int16_t pairs[8][1][2]
        int32_t base_keys[1]
        bint l1

    ctypedef struct Probe:
        int32_t vector
        int32_t starts[2]

    bint use_avx2()
    void measure_portable(const int16_t*, int, int32_t*, int32_t*)
    void measure_avx2(const int16_t*, int, int32_t*, int32_t*)
    void probe_portable(const SortedCodewords*, const int16_t*, const Probe*, int, int, int32_t*)
    void probe_avx2(const SortedCodewords*, const int16_t*, const Probe*, int, int, int32_t*)


cdef enum:
    BATCH = 256
    MAX_SUM = 16 * 255
    FAR_SUM = 5 * MAX_SUM  # Further from any vector's sum than any bound reaches.


cdef struct Batch:
    int32_t sums[BATCH]
    int32_t energies[BATCH]
    int32_t keys[BATCH]
    # A vector has been compared with the codewords from place `low` up to, but without, place `high`.
    int32_t low[BATCH]
    int32_t high[BATCH]
    Probe probes[BATCH]


cdef class Search:
    """Finds the nearest of up to 1024 codewords. Ties go to the lowest index, as in a full search."""

    cdef SortedCodewords book
    cdef int32_t fenced_sums[1 + 1024 + 1]  # By place + 1, between -FAR_SUM and FAR_SUM.
    cdef uint16_t first_places[2 * MAX_SUM + 1]  # By sum + MAX_SUM: where the search starts.
    cdef int size
    cdef int places
    cdef bint avx2

    def __init__(self, codewords, *, l1=False):
        cdef const int16_t[:, ::1] values = np.ascontiguousarray(codewords, np.int16)
        if not 1 <= values.shape[0] <= MAX_CODEWORDS or values.shape[1] != 16:
            raise ValueError("expected 1 to 1024 codewords of 16 values")
        cdef const int64_t[::1] order = np.argsort(np.sum(codewords, axis=1), kind="stable").astype(np.int64)
        cdef int place, index
        self.size = values.shape[0]
        self.places = max(self.size, 2 * GROUP)  # The last codeword of a small set repeats.
        self.book.l1 = l1
        self.avx2 = use_avx2()
        for place in range(self.places):
            index = order[min(place, self.size - 1)]
            self.put(place, index, &values[index, 0])
        self.fenced_sums[0] = -FAR_SUM
        self.fenced_sums[self.places + 1] = FAR_SUM
        self.plan_first_places()

    cdef void put(self, int place, int index, const int16_t* codeword) noexcept:
        cdef int32_t energy
        cdef int k
        measure_portable(codeword, 1, &self.fenced_sums[place + 1], &energy)
        self.book.base_keys[place] = index if self.book.l1 else energy << INDEX_BITS | index
        for k in range(16):
            self.book.values[place][k] = self.book.pairs[k >> 1][place][k & 1] = codeword[k]

    cdef void plan_first_places(self) noexcept:
        """For each sum, find the run of two groups whose sums are nearest."""
        cdef int place = 0, total
        for total in range(-MAX_SUM, MAX_SUM + 1):
            while (
                place + 2 * GROUP < self.places
                and self.fenced_sums[place + 2 * GROUP + 1] - total < total - self.fenced_sums[place + 1]
            ):
                place += 1
            self.first_places[total + MAX_SUM] = place

    def nearest(self, const int16_t[:, ::1] vectors):
        """Return each vector's index, and its distance: L1, or squared L2."""
        indices, distances = np.empty(len(vectors), np.uint16), np.empty(len(vectors), np.int32)
        cdef uint16_t[::1] index_view = indices
        cdef int32_t[::1] distance_view = distances
        cdef Batch batch
        cdef Py_ssize_t first = 0
        cdef int count, i
        with nogil:
            while first < vectors.shape[0]:
                allow_interrupt(first, BATCH)
                count = min(BATCH, vectors.shape[0] - first)
                self.search(&vectors[first, 0], count, &batch)
                for i in range(count):
                    index_view[first + i] = batch.keys[i] & (MAX_CODEWORDS - 1)
                    distance_view[first + i] = distance(&batch, i, self.book.l1)
                first += count
        return indices, distances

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
        with nogil:
            while first < vectors.shape[0]:
                allow_interrupt(first, BATCH)
                count = min(BATCH, vectors.shape[0] - first)
                self.search(&vectors[first, 0], count, &batch)
                for i in range(count):
                    index = batch.keys[i] & (MAX_CODEWORDS - 1)
                    error = distance(&batch, i, self.book.l1)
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

    cdef void search(self, const int16_t* vectors, int count, Batch* batch) noexcept nogil:
        """Set `batch.keys`."""
        cdef int length = GROUP, searched = 0, i, place
        if self.avx2:
            measure_avx2(vectors, count, batch.sums, batch.energies)
        else:
            measure_portable(vectors, count, batch.sums, batch.energies)
        for i in range(count):
            place = self.first_places[min(max(batch.sums[i], -MAX_SUM), MAX_SUM) + MAX_SUM]
            batch.keys[i] = INT32_MAX
            batch.probes[i].vector = i
            batch.probes[i].starts[0] = batch.low[i] = place
            batch.probes[i].starts[1] = place + GROUP
            batch.high[i] = place + 2 * GROUP

        while count:
            if self.avx2:
                probe_avx2(&self.book, vectors, batch.probes, count, length, batch.keys)
            else:
                probe_portable(&self.book, vectors, batch.probes, count, length, batch.keys)
            # Few vectors get far, and those that do need many codewords: take longer steps.
            searched = min(searched + 2 * length, self.places)
            length = max(GROUP, searched // (4 * GROUP) * GROUP)
            count = self.keep_open(batch, count)
            self.widen(batch, count, length)

    cdef int keep_open(self, Batch* batch, int count) noexcept nogil:
        """Keep the probes whose vectors may have a nearer codeword elsewhere, and return their number."""
        cdef bint l1 = self.book.l1
        cdef int kept = 0, i, vector, gap
        for i in range(count):
            vector = batch.probes[i].vector
            gap = min(
                batch.sums[vector] - self.fenced_sums[batch.low[vector]],
                self.fenced_sums[batch.high[vector] + 1] - batch.sums[vector],
            )
            batch.probes[kept].vector = vector
            kept += (gap if l1 else (gap * gap + 15) >> 4) <= distance(batch, vector, l1)
        return kept

    cdef void widen(self, Batch* batch, int count, int length) noexcept nogil:
        """Give each probe two more runs, each on the side where the next sum is nearer."""
        cdef int places = self.places, i, run, vector, low, high, twice_sum, downward
        for i in range(count):
            vector = batch.probes[i].vector
            low, high, twice_sum = batch.low[vector], batch.high[vector], 2 * batch.sums[vector]
            for run in range(2):
                # All bits are set for downward, and none for upward.
                downward = -<int>(self.fenced_sums[low] + self.fenced_sums[high + 1] > twice_sum)
                low = max(low - (length & downward), 0)
                high = min(high + (length & ~downward), places)
                batch.probes[i].starts[run] = low & downward | (high - length) & ~downward
            batch.low[vector], batch.high[vector] = low, high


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

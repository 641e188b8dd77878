# Clusters of pixels that take one colour, and what it costs to merge two of them.

from libc.stdint cimport INT64_MAX, int16_t, int64_t, uint8_t, uint32_t

from .exact cimport bit_length, color_of
from .exact_fields cimport BIT
from .palette_looks cimport (
    OPACITY, OVER_BLACK, PARTS, SHOWN, Limit, Look, allowed_change, look_of, squared_error,
)


cdef enum:
    ENTRY_BITS = 14  # About what a colour takes in the palette.


# For red, green, blue and alpha: the nearest value that the picture has, and so the panel too.
cdef struct Lattice:
    uint8_t nearest[4][256]


cdef struct Cluster:
    uint32_t rgba
    Look look
    int64_t count
    int64_t novel  # The pixels that are unlike their neighbours, and so take an index of their own.
    int64_t sums[PARTS]
    int16_t low[PARTS]  # Any look between these two is within the limit of every pixel.
    int16_t high[PARTS]


cdef inline void start_cluster(Cluster* cluster, uint32_t rgba) noexcept nogil:
    cdef int part
    cluster.rgba, cluster.look, cluster.count, cluster.novel = rgba, look_of(rgba), 0, 0
    for part in range(PARTS):
        cluster.sums[part], cluster.low[part], cluster.high[part] = 0, 0, 255


cdef inline void add_pixels(Cluster* cluster, uint32_t rgba, Limit limit, int count) noexcept nogil:
    cdef Look look = look_of(rgba)
    cdef int part, change
    cluster.count += count
    for part in range(PARTS):
        change = allowed_change(&look, limit, part)
        cluster.sums[part] += count * look.parts[part]
        cluster.low[part] = max(cluster.low[part], look.parts[part] - change)
        cluster.high[part] = min(cluster.high[part], look.parts[part] + change)


cdef inline int64_t error_with(const Cluster* cluster, const Look* look) noexcept nogil:
    """The squared error of all pixels with this look, less a sum that depends on the pixels alone."""
    cdef int64_t total = 0
    cdef int part
    for part in range(SHOWN):
        total += look.parts[part] * (cluster.count * look.parts[part] - 2 * cluster.sums[part])
    return total


cdef inline int64_t take_if_better(Cluster* cluster, uint32_t rgba, int64_t least) noexcept nogil:
    cdef Look look = look_of(rgba)
    cdef int part
    for part in range(PARTS):
        if not cluster.low[part] <= look.parts[part] <= cluster.high[part]:
            return least
    cdef int64_t error = error_with(cluster, &look)
    if error < least:
        cluster.rgba, cluster.look = rgba, look
    return min(error, least)


cdef inline uint32_t centroid(const Cluster* cluster, const Lattice* lattice) noexcept nogil:
    cdef int64_t alphas = max(cluster.sums[OPACITY], 1)
    cdef int levels[4]
    cdef int channel
    levels[3] = (cluster.sums[OPACITY] + cluster.count // 2) // max(cluster.count, 1)
    for channel in range(3):
        levels[channel] = min((255 * cluster.sums[OVER_BLACK + channel] + alphas // 2) // alphas, 255)
    for channel in range(4):
        levels[channel] = lattice.nearest[channel][levels[channel]]
    return color_of(levels[0], levels[1], levels[2], levels[3])


cdef inline void recentre(Cluster* cluster, const Lattice* lattice) noexcept nogil:
    take_if_better(cluster, centroid(cluster, lattice), error_with(cluster, &cluster.look))


cdef inline int64_t merge(
    const Cluster* first, const Cluster* second, const Lattice* lattice, Cluster* both
) noexcept nogil:
    """Return the error that merging adds, or INT64_MAX if no colour suits both."""
    cdef int64_t least = INT64_MAX
    cdef int part
    for part in range(PARTS):
        both.low[part] = max(first.low[part], second.low[part])
        both.high[part] = min(first.high[part], second.high[part])
        if both.low[part] > both.high[part]:
            return INT64_MAX
        both.sums[part] = first.sums[part] + second.sums[part]
    both.count, both.novel = first.count + second.count, first.novel + second.novel
    least = take_if_better(both, first.rgba, least)
    least = take_if_better(both, second.rgba, least)
    least = take_if_better(both, centroid(both, lattice), least)
    if least == INT64_MAX:
        return least
    return max(least - error_with(first, &first.look) - error_with(second, &second.look), 0)


cdef inline int64_t times_log(int64_t count) noexcept nogil:
    """count × log2(count) in eighths of a bit, with the logarithm in straight lines between powers of two."""
    if count < 2:
        return 0
    cdef int octaves = (bit_length(count >> 16) + 16 if count >> 16 else bit_length(count)) - 1
    return count * (256 * (octaves - 1) + (count * 256 >> octaves)) * BIT >> 8


cdef inline int64_t price_of_merging(
    const Cluster* first, const Cluster* second, const Lattice* lattice, int64_t to_beat
) noexcept nogil:
    """Return the error that it adds for each bit that it saves, or anything from `to_beat` up."""
    cdef Cluster both
    cdef int64_t novel = first.novel + second.novel
    # Whichever colour both take, the smaller cluster's pixels move about half the way at least.
    cdef int64_t error = min(first.count, second.count) * squared_error(&first.look, &second.look) // 2
    if to_beat < INT64_MAX >> 32 and error >= to_beat * (ENTRY_BITS + novel):
        return to_beat
    error = merge(first, second, lattice, &both)
    if error == INT64_MAX:
        return error
    cdef int64_t saved = times_log(novel) - times_log(first.novel) - times_log(second.novel)
    return error * BIT // (BIT * ENTRY_BITS + max(saved, 0))

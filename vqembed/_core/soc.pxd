# Search-order coding names an index by its place among the indices decoded near it.

from libc.stdint cimport uint16_t


cdef struct Place:
    # A block in a map of indices. Only the blocks before it in raster order may be read.
    const uint16_t* cell
    int x
    int y
    int columns


cdef struct Candidates:
    # Different indices in the order found: at most two neighbours, then 16 from each of two searches.
    int count
    int values[34]


cdef enum Pairing:
    UNPAIRED  # Every block on the path is a candidate.
    LEFT_PAIR  # Only blocks whose left neighbour equals this block's.
    UPPER_PAIR  # Only blocks whose upper neighbour equals this block's.


cdef inline int neighbour(Place place, int dx, int dy) noexcept nogil:
    return place.cell[dy * place.columns + dx]


cdef inline void four_neighbours(Place place, int* found) noexcept nogil:
    """Find the left, upper, upper left and upper right indices. Outside the picture they are 0."""
    found[0] = neighbour(place, -1, 0) if place.x else 0
    found[1] = neighbour(place, 0, -1) if place.y else 0
    found[2] = neighbour(place, -1, -1) if place.x and place.y else 0
    found[3] = neighbour(place, 1, -1) if place.y and place.x + 1 < place.columns else 0


cdef inline int position_of(int index, const int* values, int count) noexcept nogil:
    cdef int position
    for position in range(count):
        if values[position] == index:
            return position
    return -1


cdef inline void offer(Candidates* candidates, int index) noexcept nogil:
    if position_of(index, candidates.values, candidates.count) < 0:
        candidates.values[candidates.count] = index
        candidates.count += 1


cdef inline void search_nearby(
    Place place, int radius, Pairing pairing, Candidates* candidates, int wanted
) noexcept nogil:
    """Walk clockwise and outward from the left neighbour until there are `wanted` candidates."""
    cdef int partner = -1 if pairing == LEFT_PAIR else -place.columns
    cdef int first_x = pairing == LEFT_PAIR, first_y = pairing == UPPER_PAIR
    cdef int ring, step, dx, dy
    cdef const uint16_t* cell
    for ring in range(1, radius + 1):
        # Up the left side, along the top and down the right side.
        for step in range(4 * ring):
            dx = min(max(step - 2 * ring, -ring), ring)
            dy = -min(step, ring, 4 * ring - step)
            if first_x <= place.x + dx < place.columns and first_y <= place.y + dy:
                cell = place.cell + dy * place.columns + dx
                if pairing == UNPAIRED or cell[partner] == place.cell[partner]:
                    offer(candidates, cell[0])
                    if candidates.count == wanted:
                        return

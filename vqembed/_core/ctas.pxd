# The coding tree assignment scheme: how a block's four neighbours repeat one another picks its prefix code.

from .soc cimport Candidates, Place, four_neighbours


cdef enum Tree:
    MAJORITY  # Rule 1.
    PAIRED  # Rules 2 and 3.
    ALL_DIFFERENT  # Rule 4.
    FIRST_ROW  # Rule 5.
    FIRST_COLUMN  # Rule 5.
    FIRST_BLOCK
    TREES


cdef enum Branch:
    FIRST_NEIGHBOUR
    SECOND_NEIGHBOUR
    LEFT_SEARCH
    UPPER_SEARCH
    ORIGINAL
    BRANCHES


cdef inline Tree name_one(Tree tree, Candidates* named, int index) noexcept nogil:
    named.count, named.values[0] = 1, index
    return tree


cdef inline Tree name_two(Tree tree, Candidates* named, int first, int second) noexcept nogil:
    named.count, named.values[0], named.values[1] = 2, first, second
    return tree


cdef inline Tree assign_tree(Place place, Candidates* named) noexcept nogil:
    """Return the block's tree, and find the neighbours that it has words for."""
    cdef int around[4]
    four_neighbours(place, around)
    cdef int left = around[0], upper = around[1], upper_left = around[2]
    cdef int upper_right = around[3] if place.x + 1 < place.columns else upper
    if place.x == 0 and place.y == 0:
        named.count = 0
        return FIRST_BLOCK
    if place.y == 0:
        return name_one(FIRST_ROW, named, left)
    if place.x == 0:
        return name_one(FIRST_COLUMN, named, upper)

    cdef int like_left = (left == upper) + (left == upper_left) + (left == upper_right)
    if like_left >= 2:
        return name_one(MAJORITY, named, left)
    if upper == upper_left == upper_right:
        return name_one(MAJORITY, named, upper)
    if like_left:
        if upper != left:
            return name_two(PAIRED, named, left, upper)
        return name_two(PAIRED, named, left, upper_right)
    if upper == upper_left or upper == upper_right:
        return name_two(PAIRED, named, upper, left)
    if upper_left == upper_right:
        return name_two(PAIRED, named, upper_left, left)
    return name_two(ALL_DIFFERENT, named, left, upper)

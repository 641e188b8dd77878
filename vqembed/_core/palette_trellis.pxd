# Choosing a row's values and tokens together: a Viterbi search on error plus the price of exact's tokens.

from libc.stdint cimport INT64_MAX, int64_t, uint8_t, uint32_t

from .exact cimport (
    AGAIN, FAR, LEFT, LITERAL, MIRROR, TO_ROW_END, UP, UP_LEFT, UP_RIGHT, VALUES, Form, Neighbours, median,
    token_context,
)
from .exact_fields cimport (
    BIT, Fields, Prices, Token, describe_color, describe_distance, describe_literal, describe_value,
    length_price, price_of,
)
from .palette_looks cimport FORBIDDEN, OPACITY, Limit, Look, error_within, look_of


cdef enum:
    SURVIVORS = 6
    HOPELESS_BITS = 10  # A path that is so far behind the best is dropped.
    OWN_VALUE_BITS = 3  # About what it takes not to copy from above.
    BLENDING_BITS = 1  # What a decoder's work on a translucent pixel is worth.
    SETTLED_RUN = 8  # So many pixels that cannot change and copy from above are passed over.


# A way to arrive at a pixel.
cdef struct Path:
    int64_t cost
    uint32_t value
    int kind, length, context  # Of its last token.
    int before  # Its place among the survivors of the pixel before.


cdef struct Trace:
    uint32_t value
    int before


cdef struct Trellis:
    Form form
    const Prices* prices
    int64_t price  # The squared error that a bit is worth.
    const Look* looks  # Of the palette's entries.
    int width

    # The current row.
    const uint32_t* source  # Colours.
    const Limit* limits
    const uint32_t* source_below  # The last row stands in for the one below it.
    const Limit* limits_below
    const uint32_t* first_guess  # Values within the limits.
    const uint32_t* upper
    uint32_t* row
    int x
    int settled  # The values before this column are final.
    Look wanted, wanted_below
    Trace* traces  # SURVIVORS for each column.

    Path paths[SURVIVORS]  # The cheapest first.
    Path offers[SURVIVORS + 1]
    int path_count, offer_count


cdef inline int64_t error_cost(const Trellis* trellis, uint32_t value) noexcept nogil:
    cdef Look look = look_of(value) if trellis.form.is_direct else trellis.looks[value]
    cdef int error = error_within(&trellis.wanted, trellis.limits[trellis.x], &look)
    if error == FORBIDDEN:
        return FORBIDDEN
    # The next row's cost counts too: the pixel below can copy this value, or pay for one of its own.
    cdef int64_t own = trellis.price * OWN_VALUE_BITS
    cdef int copied = error_within(&trellis.wanted_below, trellis.limits_below[trellis.x], &look)
    cdef int64_t blending = trellis.price * BLENDING_BITS if 0 < look.parts[OPACITY] < 255 else 0
    return <int64_t>BIT * (error + blending + (own if copied == FORBIDDEN else min(own, copied)))


cdef inline Neighbours neighbours_after(const Trellis* trellis, const Path* path) noexcept nogil:
    cdef uint32_t above = trellis.upper[trellis.x]
    if trellis.x == 0:
        return Neighbours(above, above, above)
    return Neighbours(path.value, above, trellis.upper[trellis.x - 1])


cdef inline int run_price(const Trellis* trellis, const Path* path, bint ends_row) noexcept nogil:
    cdef const uint8_t* by_size = trellis.prices.of[path.context] + 16 * path.kind
    cdef int price = length_price(by_size, path.length)
    return min(price, by_size[TO_ROW_END]) if ends_row and path.length <= trellis.width else price


cdef inline void offer(Trellis* trellis, Path path) noexcept nogil:
    """Keep the cheapest offers in order, and only one of each kind and value."""
    cdef Path* offers = trellis.offers
    cdef int place = 0
    while place < trellis.offer_count:
        if offers[place].kind == path.kind and offers[place].value == path.value:
            break
        place += 1
    if place == trellis.offer_count:
        trellis.offer_count = min(place + 1, <int>SURVIVORS)
    elif offers[place].cost <= path.cost:
        return
    while place and offers[place - 1].cost > path.cost:
        offers[place] = offers[place - 1]
        place -= 1
    offers[place] = path


cdef inline Path with_run(
    const Trellis* trellis, int before, int kind, uint32_t value, int opening, bint may_go_on
) noexcept nogil:
    """Lengthen a path's run, or begin one whose other fields cost `opening`."""
    cdef const Path* last = &trellis.paths[before]
    cdef Path path = Path(last.cost, value, kind, 1, last.context, before)
    if last.kind == kind and may_go_on:
        path.length += last.length
        path.cost -= trellis.price * run_price(trellis, last, False)
    else:
        path.context = token_context(&trellis.form, last.kind > VALUES, neighbours_after(trellis, last))
        path.cost += trellis.price * opening
    path.cost += trellis.price * run_price(trellis, &path, trellis.x + 1 == trellis.width)
    return path


cdef inline void offer_run(
    Trellis* trellis, int kind, uint32_t value, int64_t cost, int opening, bint may_go_on
) noexcept nogil:
    """`cost` is what this value adds, whichever path leads to it."""
    cdef Path best, path
    cdef int before
    if cost == FORBIDDEN:
        return
    best = with_run(trellis, 0, kind, value, opening, may_go_on)
    for before in range(1, trellis.path_count):
        path = with_run(trellis, before, kind, value, opening, may_go_on)
        if path.cost < best.cost:
            best = path
    best.cost += cost
    offer(trellis, best)


cdef inline void offer_copy(Trellis* trellis, int kind, uint32_t value) noexcept nogil:
    offer_run(trellis, kind, value, error_cost(trellis, value), 0, True)


cdef inline void offer_single(Trellis* trellis, uint32_t value) noexcept nogil:
    """As a literal, and in a run of plain values."""
    cdef int64_t cost = error_cost(trellis, value), total
    cdef Path best = Path(INT64_MAX, value, LITERAL, 1, 0, 0)
    cdef Neighbours near
    cdef Fields fields
    cdef int before, context
    if cost == FORBIDDEN:
        return
    for before in range(trellis.path_count):
        near = neighbours_after(trellis, &trellis.paths[before])
        context = token_context(&trellis.form, trellis.paths[before].kind > VALUES, near)
        if trellis.form.is_direct:
            describe_color(&fields, &trellis.form, context, value, near)
        else:
            describe_literal(&fields, &trellis.form, context, value, near)
        total = trellis.paths[before].cost + cost + trellis.price * price_of(&fields, trellis.prices)
        if total < best.cost:
            best.cost, best.before = total, before
    offer(trellis, best)
    describe_value(&fields, &trellis.form, value)
    offer_run(trellis, VALUES, value, cost + trellis.price * price_of(&fields, trellis.prices), 0, True)


cdef inline void settle(Trellis* trellis) noexcept nogil:
    """Make the cheapest path final up to the current column, and drop the others."""
    cdef int place = 0, x
    for x in range(trellis.x - 1, trellis.settled - 1, -1):
        trellis.row[x] = trellis.traces[x * SURVIVORS + place].value
        place = trellis.traces[x * SURVIVORS + place].before
    trellis.settled, trellis.path_count = trellis.x, 1


cdef inline uint32_t in_this_row(Trellis* trellis, int column) noexcept nogil:
    if column >= trellis.x:
        return trellis.upper[column]
    if column >= trellis.settled:
        settle(trellis)
    return trellis.row[column]


cdef inline void offer_far_copy(Trellis* trellis, Token hint, bint is_new, uint32_t value) noexcept nogil:
    cdef Fields fields
    fields.count = 0
    if hint.kind == FAR:
        describe_distance(&fields, hint.across, hint.up)
    cdef int opening = price_of(&fields, trellis.prices)
    offer_run(trellis, AGAIN, value, error_cost(trellis, value), opening, not is_new)


cdef inline void offer_neighbours(Trellis* trellis, uint32_t mirrored) noexcept nogil:
    cdef const uint32_t* upper = trellis.upper
    cdef int x = trellis.x, right = trellis.width - 1, before
    cdef int64_t cost
    cdef Path path
    offer_copy(trellis, UP, upper[x])
    offer_copy(trellis, UP_LEFT, upper[x - 1 if x else right])
    offer_copy(trellis, UP_RIGHT, upper[x + 1 if x < right else 0])
    offer_copy(trellis, MIRROR, mirrored)
    for before in range(trellis.path_count):
        cost = error_cost(trellis, trellis.paths[before].value)
        if cost != FORBIDDEN:
            path = with_run(trellis, before, LEFT, trellis.paths[before].value, 0, True)
            path.cost += cost
            offer(trellis, path)


cdef inline void offer_singles(Trellis* trellis) noexcept nogil:
    """The first guess, and in a palette the entries that are beside it or predicted."""
    cdef uint32_t guess = trellis.first_guess[trellis.x]
    offer_single(trellis, guess)
    if trellis.form.is_direct:
        return
    cdef Neighbours near = neighbours_after(trellis, &trellis.paths[0])
    cdef int predicted = median(near.left, near.above, near.corner), index
    for index in range(max(<int>guess - 2, 0), min(<int>guess + 3, trellis.form.colors)):
        if index != <int>guess:
            offer_single(trellis, index)
    for index in range(max(predicted - 1, 0), min(predicted + 2, trellis.form.colors)):
        if not <int>guess - 2 <= index <= <int>guess + 2:
            offer_single(trellis, index)


cdef inline void advance(Trellis* trellis) noexcept nogil:
    """The offers become the survivors."""
    cdef int64_t hopeless = trellis.offers[0].cost + trellis.price * BIT * HOPELESS_BITS
    cdef Path* path
    trellis.path_count = 0
    while trellis.path_count < trellis.offer_count and trellis.offers[trellis.path_count].cost <= hopeless:
        path = &trellis.paths[trellis.path_count]
        path[0] = trellis.offers[trellis.path_count]
        trellis.traces[trellis.x * SURVIVORS + trellis.path_count] = Trace(path.value, path.before)
        trellis.path_count += 1
    trellis.offer_count = 0
    trellis.x += 1


cdef inline int pass_over_settled(Trellis* trellis) noexcept nogil:
    """Return how many pixels were passed over. That makes a flat area take almost no time."""
    cdef Path* best = &trellis.paths[0]
    cdef int start = trellis.x, end = start, x
    while end < trellis.width and trellis.limits[end].shown == 0 and trellis.first_guess[end] == best.value:
        if trellis.upper[end] != best.value:
            break
        end += 1
    if end - start < SETTLED_RUN or best.kind != UP and best.kind != LEFT:
        return 0
    settle(trellis)
    for x in range(start, end):
        trellis.row[x] = best.value
    best.length += end - start
    trellis.x = trellis.settled = end
    return end - start

# The parse of `exact`: the cheapest path of tokens through a stretch of values.
#
# It goes forward, and visits only the places where some token ends, so a flat area takes almost no time.

from libc.stdint cimport INT32_MAX, int32_t, uint8_t, uint32_t
from libc.string cimport memset

from .exact cimport (
    AGAIN, FAR, LEFT, LITERAL, MIRROR, RECENT_BITS, TO_ROW_END, UP, UP_LEFT, UP_RIGHT, VALUES, Form,
    Neighbours, across_of, blank_color, neighbours_of, recent_slot, token_context,
)
from .exact_fields cimport (
    BIT, INSTRUCTIONS_A_BIT, Fields, Prices, Token, describe_color, describe_distance, describe_literal,
    describe_recent, describe_value, keep_cheaper, length_price, price_of,
)


cdef enum:
    STRETCH = 1 << 16  # Values that are parsed at once. No run may be longer.
    HASH_BITS = 12
    CHAIN_SIZE = 1 << 16  # More than the values that a copy can reach.
    KNOWN_RUNS = 64
    FARTHEST_ACROSS = 8192  # The most that a number can say.
    SHORTENINGS = 2  # A copy is also tried this many values short, which lets a better one start.
    MOVING_WORK = 4  # Instructions for each value of a copy that is not from the left or from above.


# A segment's values.
cdef struct Plane:
    const uint32_t* values
    const uint32_t* blank_row
    int width


# The cheapest known way to arrive at a place. The token's `across` and `up` are those of the last far copy.
cdef struct Step:
    int32_t price
    Token token


cdef struct KnownRun:
    int across, up, end


cdef struct Search:
    Plane plane
    const Form* form
    const Prices* prices
    int reach  # The most rows that a copy may go up.
    int depth  # How many earlier places a far copy tries.
    int long_enough  # Where a copy is this long, only copies are tried.

    Step* steps  # For the stretch from `start` to `end`.
    int start, end
    int at, x, y, context  # The place that is being visited.

    # Where each kind of copy stops matching. Without this the search would be quadratic.
    int ends[MIRROR + 1]
    KnownRun known_runs[KNOWN_RUNS]

    int hashed  # Places before this are in the chains.
    int latest[1 << HASH_BITS]
    int earlier[CHAIN_SIZE]

    uint32_t recent[1 << RECENT_BITS]  # An estimate: the real ones depend on the path.

    # The cheapest run of plain values that is still open: its start, and the price without its token.
    int values_start, values_price, values_context


cdef inline const uint32_t* row_at(const Plane* plane, int y) noexcept nogil:
    return plane.blank_row if y < 0 else plane.values + <Py_ssize_t>y * plane.width


cdef inline void start_segment(Search* search) noexcept nogil:
    search.hashed = 0
    memset(search.latest, -1, sizeof(search.latest))
    forget_recent(search.recent, search.form)


cdef inline void forget_recent(uint32_t* recent, const Form* form) noexcept nogil:
    cdef int slot
    for slot in range(1 << RECENT_BITS):
        recent[slot] = blank_color(form)


cdef inline int cheapest_single(
    Fields* fields, const Form* form, const Prices* prices, int context, uint32_t value, Neighbours near,
    uint32_t* recent,
) noexcept nogil:
    """Describe one value as a literal or as a recent colour, and return its price."""
    cdef Fields other
    cdef int slot = recent_slot(value)
    if not form.is_direct:
        describe_literal(fields, form, context, value, near)
        return price_of(fields, prices)
    describe_color(fields, form, context, value, near)
    if recent[slot] != value:
        recent[slot] = value
        return price_of(fields, prices)
    describe_recent(&other, context, slot)
    return keep_cheaper(fields, &other, prices)


cdef inline int copy_end(const Search* search, int across, int up) noexcept nogil:
    """Return the first place from here on that a copy would get wrong."""
    cdef int width = search.plane.width, at = search.at, x = search.x, y = search.y, column, count, i
    cdef const uint32_t* source
    while at < search.end:
        column = x + across
        column += width if column < 0 else -width if column >= width else 0
        # The rest of the current row still holds the row above.
        source = row_at(&search.plane, y - (up if up else <int>(column >= x))) + column
        count = min(width - max(x, column), search.end - at)
        for i in range(count):
            if source[i] != search.plane.values[at + i]:
                return at + i
        at += count
        x += count
        if x == width:
            x, y = 0, y + 1
    return at


cdef inline int mirror_end(const Search* search) noexcept nogil:
    """As copy_end, within the row. A decoder has to move mirrored values, so longer runs seldom pay."""
    cdef int width = search.plane.width, x = search.x, at = search.at
    cdef const uint32_t* row = row_at(&search.plane, search.y)
    cdef const uint32_t* upper = row_at(&search.plane, search.y - 1)
    while x < width and at < search.end and row[x] == (row if 2 * x >= width else upper)[width - 1 - x]:
        x += 1
        at += 1
    return at


cdef inline int far_length(Search* search, int across, int up) noexcept nogil:
    cdef KnownRun* known = &search.known_runs[<unsigned>(across + 29 * up) % KNOWN_RUNS]
    if known.end <= search.at or known.across != across or known.up != up:
        known[0] = KnownRun(across, up, copy_end(search, across, up))
    return known.end - search.at


cdef inline void offer(Search* search, int end, int price, Token token) noexcept nogil:
    cdef Step* step = &search.steps[end - search.start]
    if price < step.price:
        step[0] = Step(price, token)


cdef inline void offer_copy(Search* search, int kind, int length, int across, int up) noexcept nogil:
    cdef int before = search.steps[search.at - search.start].price, row_rest = search.plane.width - search.x
    cdef const uint8_t* by_size = search.prices.of[search.context] + 16 * kind
    cdef Fields fields
    cdef int tried, price
    if kind != UP and kind != LEFT:
        before += length * MOVING_WORK * BIT // INSTRUCTIONS_A_BIT
    if kind == FAR:
        fields.count = 0
        describe_distance(&fields, across, up)
        before += price_of(&fields, search.prices)
    for tried in range(max(length - <int>SHORTENINGS, 1), length + 1):
        price = before + length_price(by_size, tried)
        offer(search, search.at + tried, price, Token(tried, across, up, kind))
    if row_rest <= length:
        offer(search, search.at + row_rest, before + by_size[TO_ROW_END], Token(row_rest, across, up, kind))


cdef inline int hash_at(const Search* search, int at) noexcept nogil:
    cdef const uint32_t* values = search.plane.values + at
    cdef uint32_t mixed = (values[0] * 0x9E3779B1U + values[1]) * 0x85EBCA6BU
    if not search.form.is_direct:
        mixed += values[2]
    return <uint32_t>(mixed * 0xC2B2AE35U) >> 32 - HASH_BITS


cdef inline void catch_up_chains(Search* search) noexcept nogil:
    cdef const uint32_t* values = search.plane.values
    cdef int at, key
    for at in range(max(search.hashed, search.at - (search.reach + 1) * search.plane.width), search.at):
        # Inside a flat run, its start stands for all of it.
        if at == 0 or not values[at - 1] == values[at] == values[at + 1] == values[at + 2]:
            key = hash_at(search, at)
            search.earlier[at % CHAIN_SIZE] = search.latest[key]
            search.latest[key] = at
    search.hashed = search.at


cdef inline int offer_far_copies(Search* search, int longest) noexcept nogil:
    """Try earlier places that start alike, the nearest first. Return the longest copy of all."""
    cdef int width = search.plane.width, to_beat = max(longest, 1), source, across, up, length, _
    catch_up_chains(search)
    source = search.latest[hash_at(search, search.at)]
    for _ in range(search.depth):
        up = search.y - source // width
        if source < 0 or up > search.reach:
            break
        across = source % width - search.x
        if 2 * across > width:
            across -= width
            up -= up == 1  # The current row still ends with the row above.
        elif 2 * across < -width and up:
            across += width
        length = far_length(search, across, up)
        if length > to_beat and across >= -FARTHEST_ACROSS:
            offer_copy(search, FAR, length, across, up)
            longest = length
            to_beat = length - 1
        source = search.earlier[source % CHAIN_SIZE]
    return longest


cdef inline int offer_near_copy(Search* search, int kind, uint32_t first, Token last) noexcept nogil:
    """Return its length. `first` is the value that it would start with."""
    if first != search.plane.values[search.at]:
        return 0
    if search.ends[kind] <= search.at:
        search.ends[kind] = (
            mirror_end(search) if kind == MIRROR else copy_end(search, across_of(kind), kind != LEFT)
        )
    offer_copy(search, kind, search.ends[kind] - search.at, last.across, last.up)
    return search.ends[kind] - search.at


cdef inline int offer_copies(Search* search, Token last) noexcept nogil:
    """Return the length of the longest."""
    cdef const uint32_t* row = row_at(&search.plane, search.y)
    cdef const uint32_t* upper = row_at(&search.plane, search.y - 1)
    cdef int x = search.x, right = search.plane.width - 1
    cdef int longest = far_length(search, last.across, last.up)
    if longest:
        offer_copy(search, AGAIN, longest, last.across, last.up)
    longest = max(
        longest,
        offer_near_copy(search, LEFT, row[x - 1] if x else upper[right], last),
        offer_near_copy(search, UP, upper[x], last),
        offer_near_copy(search, UP_LEFT, upper[x - 1 if x else right], last),
        offer_near_copy(search, UP_RIGHT, upper[x + 1 if x < right else 0], last),
        offer_near_copy(search, MIRROR, (row if 2 * x > right else upper)[right - x], last),
    )
    if search.depth and longest < search.long_enough and search.at + 2 < search.end:
        return offer_far_copies(search, longest)
    return longest


cdef inline void offer_value(Search* search, Step here, uint32_t value) noexcept nogil:
    """Lengthen the open run of plain values, or start a new one if that is cheaper."""
    cdef Fields fields
    if search.values_start < 0 or here.price < search.values_price:
        search.values_start, search.values_context = search.at, search.context
        search.values_price = here.price
    describe_value(&fields, search.form, value)
    search.values_price += price_of(&fields, search.prices)
    cdef int end = search.at + 1, length = end - search.values_start
    cdef Token before = search.steps[search.values_start - search.start].token
    cdef int token_price = length_price(search.prices.of[search.values_context] + 16 * VALUES, length)
    offer(search, end, search.values_price + token_price, Token(length, before.across, before.up, VALUES))


cdef inline void visit(Search* search) noexcept nogil:
    cdef Step here = search.steps[search.at - search.start]
    cdef Neighbours near = neighbours_of(
        row_at(&search.plane, search.y), row_at(&search.plane, search.y - 1), search.x
    )
    cdef uint32_t value = search.plane.values[search.at]
    cdef Fields fields
    cdef int price
    search.context = token_context(search.form, here.token.kind > VALUES, near)
    if offer_copies(search, here.token) >= search.long_enough:
        search.values_start = -1
        return
    price = cheapest_single(&fields, search.form, search.prices, search.context, value, near, search.recent)
    offer(search, search.at + 1, here.price + price, Token(1, here.token.across, here.token.up, LITERAL))
    offer_value(search, here, value)


cdef inline int find_path(Search* search, int start, int end, Token last, Token* path) noexcept nogil:
    """Put the tokens for `start` to `end` in `path`, the last one first, and return how many they are."""
    cdef int count = 0, at
    cdef Token token
    search.start, search.end, search.values_start = start, end, -1
    search.y, search.x = start // search.plane.width, start % search.plane.width
    memset(search.ends, 0, sizeof(search.ends))
    memset(search.known_runs, 0, sizeof(search.known_runs))
    search.steps[0] = Step(0, last)
    for at in range(1, end - start + 1):
        search.steps[at].price = INT32_MAX
    for at in range(start, end):
        if search.steps[at - start].price != INT32_MAX:
            search.at = at
            visit(search)
        search.x += 1
        if search.x == search.plane.width:
            search.x, search.y = 0, search.y + 1

    at = end
    while at > start:
        token = search.steps[at - start].token
        at -= token.length
        if count and token.kind == LITERAL and path[count - 1].kind == LITERAL:
            path[count - 1].length += 1
        else:
            path[count] = token
            count += 1
    return count

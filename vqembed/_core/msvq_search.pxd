# The choice of blocks for one plane of one unit: predictor and stages, a flat or raw block, or a split.

from libc.stddef cimport ptrdiff_t
from libc.stdint cimport INT64_MAX, int16_t, int32_t, int64_t, uint8_t
from libc.string cimport memcpy

from .msvq cimport (
    FLAT,
    MANY_SHAPES,
    MEAN,
    PREDICTED,
    RAW,
    SMALLEST,
    SPLIT,
    UNIT,
    Moments,
    Plane,
    Stages,
    fill_block,
    neighbours_activity,
    note_activity,
)
from .msvq_pursuit cimport (
    BIT,
    TAKEN,
    Attempt,
    Pursuit,
    block_symbol,
    cost_of,
    has_offset,
    pursue,
    refine,
)


cdef struct Effort:
    int predictors  # How many of the four get a pursuit.
    int split_bits  # A block that costs no more than this many bits is not split.
    int patience  # A predictor whose first guess is worse than the best by over patience/8 is not tried.


cdef struct Choice:
    int x, y, depth
    int code, symbol
    int flat_value
    Stages stages


cdef struct Search:
    Effort effort
    const uint8_t (*block_codes)[15]
    const uint8_t* shape_bits  # A guess at the rate of naming each shape.
    Pursuit pursuits[3]  # By depth.
    Plane* plane
    const uint8_t* source  # The unit's share of the plane, UNIT bytes a row.
    unsigned int visible  # A bit for each 4x4 cell that matters, four to a row.
    int choice_count
    Choice choices[21]  # In the order of the stream.


cdef inline void set_price(Search* search, int step, int64_t price) noexcept nogil:
    cdef int depth, shape
    cdef int32_t scaled
    cdef Pursuit* pursuit
    for depth in range(3):
        pursuit = &search.pursuits[depth]
        pursuit.step = step
        pursuit.price = price
        scaled = <int32_t>min(price >> (6 - 2 * depth), 1 << 23)
        for shape in range(pursuit.shapes.count):
            pursuit.penalties[shape] = scaled * search.shape_bits[shape]
        for shape in range(pursuit.shapes.count, pursuit.shapes.padded_count):
            pursuit.penalties[shape] = TAKEN


cdef inline void copy_block(
    uint8_t* out, ptrdiff_t out_stride, const uint8_t* block, ptrdiff_t stride, int size
) noexcept nogil:
    # Constant lengths let the compiler use plain moves.
    cdef int y
    if size == 4:
        for y in range(4):
            memcpy(out + y * out_stride, block + y * stride, 4)
    elif size == 8:
        for y in range(8):
            memcpy(out + y * out_stride, block + y * stride, 8)
    else:
        for y in range(16):
            memcpy(out + y * out_stride, block + y * stride, 16)


cdef inline bint is_visible(const Search* search, int x, int y, int depth) noexcept nogil:
    cdef unsigned int cells = 0x1 if depth == SMALLEST else 0x33 if depth else 0xFFFF
    return search.visible & cells << (y + (x >> 2)) != 0


cdef inline int64_t choose_prediction(
    Search* search, Choice* choice, const uint8_t* source, const uint8_t* corner, uint8_t* pixels
) noexcept nogil:
    """Choose a predictor and stages, and render them to `pixels`. Return the cost of their bits alone."""
    cdef Pursuit* pursuit = &search.pursuits[choice.depth]
    cdef int size = UNIT >> choice.depth
    cdef int16_t residuals[4][256]
    cdef Moments moments[4]
    cdef int64_t guesses[4]
    cdef int64_t offset_energy, cost, guess_limit
    cdef int64_t best_cost = INT64_MAX
    cdef int best_predictor = MEAN
    cdef int predictor, other, _
    cdef Stages stages
    cdef Attempt attempt
    attempt.symbol_lengths = pursuit.codes[choice.code].lengths

    # Rank the predictors by what is left to code, given that an offset takes about 8 bits.
    pursuit.kernels.subtract_predictions(source, corner, search.plane.stride, size, residuals[0], moments)
    for predictor in range(4):
        offset_energy = moments[predictor].sum * moments[predictor].sum >> (8 - 2 * choice.depth)
        guesses[predictor] = (
            moments[predictor].energy - max(0, offset_energy - 8 * BIT * pursuit.price)
            + BIT * pursuit.price * attempt.symbol_lengths[PREDICTED + predictor + (8 if choice.depth else 0)]
        )

    guess_limit = min(guesses[0], guesses[1], guesses[2], guesses[3])
    guess_limit += guess_limit * search.effort.patience >> 3
    for _ in range(search.effort.predictors):
        predictor = 0
        for other in range(1, 4):
            if guesses[other] < guesses[predictor]:
                predictor = other
        if guesses[predictor] > guess_limit:
            break
        guesses[predictor] = INT64_MAX
        attempt.predictor = predictor
        cost = pursue(pursuit, &attempt, residuals[predictor], moments[predictor].energy, &stages)
        if cost < best_cost:
            best_cost = cost
            best_predictor = predictor
            choice.stages = stages

    attempt.predictor = best_predictor
    refine(
        pursuit, &attempt, residuals[best_predictor], moments[best_predictor].energy, &choice.stages,
        best_cost,
    )
    attempt.stages = choice.stages
    attempt.distortion = 0
    choice.symbol = block_symbol(best_predictor, &choice.stages)
    pursuit.kernels.render(
        corner, search.plane.stride, size, best_predictor, &choice.stages, pursuit.shapes.shapes, pixels, size
    )
    return cost_of(pursuit, &attempt)


cdef inline int64_t choose_whole_block(
    Search* search, Choice* choice, const uint8_t* source, const uint8_t* corner, uint8_t* pixels
) noexcept nogil:
    """Choose the best way to code a block unsplit, render it to `pixels` and return its cost."""
    cdef const Pursuit* pursuit = &search.pursuits[choice.depth]
    cdef const uint8_t* lengths = pursuit.codes[choice.code].lengths
    cdef int size = UNIT >> choice.depth
    cdef int count = size * size
    cdef int64_t cost = choose_prediction(search, choice, source, corner, pixels)
    cdef int64_t other_cost
    cdef int error = 0
    cdef int total = 0
    cdef int energy = 0
    cdef int16_t difference
    cdef int i, mean

    # From here on the distortion is the true one, after rounding and clamping.
    for i in range(count):
        difference = source[i] - pixels[i]
        error += difference * difference
        total += source[i]
        energy += source[i] * source[i]
    cost += <int64_t>error << 10

    mean = (total + count // 2) >> (8 - 2 * choice.depth)
    other_cost = (<int64_t>(energy - mean * (2 * total - count * mean)) << 10)
    other_cost += pursuit.price * BIT * (lengths[FLAT] + 8)
    if other_cost < cost:
        cost = other_cost
        choice.symbol = FLAT
        choice.flat_value = mean
        choice.stages.count = 0
        fill_block(pixels, size, size, mean)

    other_cost = pursuit.price * BIT * (lengths[RAW] + 128)
    if choice.depth == SMALLEST and other_cost < cost:
        cost = other_cost
        choice.symbol = RAW
        memcpy(pixels, source, 16)
    return cost


cdef inline int shapes_in(const Choice* choice) noexcept nogil:
    return MANY_SHAPES if choice.symbol == RAW else choice.stages.count - has_offset(&choice.stages)


cdef inline int64_t choose_block(Search* search, int left, int x, int y, int depth) noexcept nogil:
    """Choose for the block at (x, y) of the unit that starts at column `left`, and return the cost.

    The choices are appended to the search's, and the decoded pixels go into the plane.
    """
    cdef Plane* plane = search.plane
    cdef const Pursuit* pursuit = &search.pursuits[depth]
    cdef int size = UNIT >> depth
    cdef uint8_t* corner = plane.pixels + y * plane.stride + left + x
    cdef int place = search.choice_count
    cdef Choice* choice = &search.choices[place]
    cdef uint8_t source[256]
    cdef uint8_t pixels[256]
    cdef int64_t cost, split_cost
    cdef int part

    search.choice_count += 1
    choice.x, choice.y, choice.depth = x, y, depth
    choice.code = search.block_codes[depth][neighbours_activity(plane, left + x, y)]
    cdef const uint8_t* lengths = pursuit.codes[choice.code].lengths

    if not is_visible(search, x, y, depth):
        choice.symbol = PREDICTED + MEAN
        choice.stages.count = 0
        pursuit.kernels.render(corner, plane.stride, size, MEAN, &choice.stages, NULL, corner, plane.stride)
        note_activity(plane, left + x, y, depth, 0)
        return pursuit.price * BIT * lengths[choice.symbol]

    copy_block(source, size, search.source + y * UNIT + x, UNIT, size)
    cost = choose_whole_block(search, choice, source, corner, pixels)

    if depth < SMALLEST and cost > pursuit.price * BIT * search.effort.split_bits:
        split_cost = pursuit.price * BIT * lengths[SPLIT]
        for part in range(4):
            split_cost += choose_block(
                search, left, x + (part & 1) * size // 2, y + (part >> 1) * size // 2, depth + 1
            )
            # Each part that is still to come takes at least two bits.
            if split_cost + pursuit.price * BIT * 2 * (3 - part) >= cost:
                break
        else:
            choice.symbol = SPLIT
            return split_cost
        search.choice_count = place + 1

    copy_block(corner, plane.stride, pixels, size, size)
    note_activity(plane, left + x, y, depth, shapes_in(choice))
    return cost

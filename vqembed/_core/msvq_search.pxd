# The choice of blocks for one plane of one unit: predictor and stages, a flat or raw block, or a split.

from libc.stddef cimport ptrdiff_t
from libc.stdint cimport INT64_MAX, int16_t, int32_t, int64_t, uint8_t
from libc.stdlib cimport abs
from libc.string cimport memcpy, memset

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
    MOST_WEIGHT,
    TAKEN,
    WHOLE,
    Attempt,
    Pursuit,
    block_symbol,
    has_offset,
    pursue,
    rate_of,
    refine,
)
from .msvq_weights cimport Weights, average_weights, sum_cells, weighted_distortion


cdef enum:
    PINNED = 255  # The care for a pixel that must come back exactly.
    PURSUITS = 8  # How often a block is pursued to get its pinned pixels right.


cdef struct Effort:
    int predictors  # How many of the four get a pursuit.
    int split_bits  # A block that costs no more than this many bits is not split.
    int patience  # A predictor whose first guess is worse than the best by over patience/8 is not tried.


cdef struct Choice:
    int x, y, depth
    int code, symbol
    int flat_value
    Stages stages


cdef struct Residuals:
    int16_t values[4][256]  # By predictor.
    Moments moments[4]
    int32_t cell_sums[4][4]


cdef struct Search:
    Effort effort
    const uint8_t (*block_codes)[15]
    const uint8_t* shape_bits  # A guess at the rate of naming each shape.
    Pursuit pursuits[3]  # By depth.
    Plane* plane
    const uint8_t* source  # The unit's share of the plane, UNIT bytes a row.
    unsigned int visible  # A bit for each 4x4 cell that matters, four to a row.
    bint has_weights
    Weights weights[16]  # By cell, four to a row.
    bint has_care
    uint8_t care[256]  # Laid out like `source`. A pixel's squared error counts 2 to this power times.
    int64_t price  # A block that needs care is pursued at a lower one, and judged at this.
    uint8_t activity_above[4]  # As the plane had them before this unit, for another search of it.
    uint8_t activity_left[4]
    int choice_count
    Choice choices[21]  # In the order of the stream.


cdef inline void set_price(Search* search, int depth, int64_t price) noexcept nogil:
    """Set the price at which blocks of one size are pursued."""
    cdef Pursuit* pursuit = &search.pursuits[depth]
    cdef int32_t scaled = <int32_t>min(price >> (6 - 2 * depth), 1 << 23)
    cdef int shape
    if price == pursuit.price:
        return
    pursuit.price = price
    for shape in range(pursuit.shapes.count):
        pursuit.penalties[shape] = scaled * search.shape_bits[shape]
    for shape in range(pursuit.shapes.count, pursuit.shapes.padded_count):
        pursuit.penalties[shape] = TAKEN


cdef inline const Weights* weights_of(const Search* search, const Choice* choice) noexcept nogil:
    return &search.weights[choice.y + (choice.x >> 2)]


cdef inline void set_weights(Search* search, const Choice* choice, int care) noexcept nogil:
    """Prepare a block's pursuit. It counts a pixel's error once, so that weight goes into the price."""
    cdef Pursuit* pursuit = &search.pursuits[choice.depth]
    cdef Weights weights
    cdef int pixel = WHOLE << care
    pursuit.mean_weight = pursuit.cell_weight = 0
    # Weights move shapes to large blocks in calm areas, which would otherwise slow a device down.
    pursuit.work_price = 3 if search.has_weights else 1
    if search.has_weights:
        weights = average_weights(weights_of(search, choice), choice.depth)
        pixel += weights.pixel - WHOLE
        if choice.depth == 1:
            pursuit.cell_weight = min(weights.mean * WHOLE // pixel, MOST_WEIGHT)
        else:  # A 4x4 block is one cell, and the offset of a 16x16 one moves all its cells alike.
            pursuit.mean_weight = min(weights.mean * WHOLE // pixel, MOST_WEIGHT)
    set_price(search, choice.depth, max(search.price * WHOLE // pixel, 1))


cdef inline int64_t distortion_of(
    const Search* search, const Choice* choice, const uint8_t* source, const uint8_t* pixels
) noexcept nogil:
    """Return the true distortion, after rounding and clamping."""
    cdef int16_t difference
    cdef int error = 0, i
    if search.has_weights:
        return weighted_distortion(weights_of(search, choice), source, pixels, choice.depth)
    for i in range(256 >> 2 * choice.depth):
        difference = source[i] - pixels[i]
        error += difference * difference
    return <int64_t>error << 10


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


cdef inline int choose_prediction(
    Search* search, Choice* choice, Residuals* residuals, const uint8_t* corner, uint8_t* pixels
) noexcept nogil:
    """Choose a predictor and stages, and render them to `pixels`. Return their rate."""
    cdef Pursuit* pursuit = &search.pursuits[choice.depth]
    cdef int size = UNIT >> choice.depth
    cdef const Moments* moments = residuals.moments
    cdef int64_t energies[4]
    cdef int64_t guesses[4]
    cdef int32_t* cells
    cdef int64_t offset_energy, cost, guess_limit
    cdef int64_t best_cost = INT64_MAX
    cdef int best_predictor = MEAN
    cdef int predictor, other, _
    cdef Stages stages
    cdef Attempt attempt
    attempt.symbol_lengths = pursuit.codes[choice.code].lengths

    # Rank the predictors by what is left to code, given that an offset takes about 8 bits.
    for predictor in range(4):
        offset_energy = moments[predictor].sum * moments[predictor].sum >> (8 - 2 * choice.depth)
        energies[predictor] = moments[predictor].energy + (offset_energy * pursuit.mean_weight >> 8)
        offset_energy += offset_energy * (pursuit.mean_weight + pursuit.cell_weight) >> 8
        if pursuit.cell_weight:
            cells = residuals.cell_sums[predictor]
            sum_cells(residuals.values[predictor], cells)
            for other in range(4):
                energies[predictor] += <int64_t>cells[other] * cells[other] * pursuit.cell_weight >> 12
        guesses[predictor] = (
            energies[predictor] - max(0, offset_energy - 8 * BIT * pursuit.price)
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
        attempt.residual_cells = residuals.cell_sums[predictor]
        cost = pursue(pursuit, &attempt, residuals.values[predictor], energies[predictor], &stages)
        if cost < best_cost:
            best_cost = cost
            best_predictor = predictor
            choice.stages = stages

    attempt.predictor = best_predictor
    attempt.residual_cells = residuals.cell_sums[best_predictor]
    refine(
        pursuit, &attempt, residuals.values[best_predictor], energies[best_predictor], &choice.stages,
        best_cost,
    )
    attempt.stages = choice.stages
    choice.symbol = block_symbol(best_predictor, &choice.stages)
    pursuit.kernels.render(
        corner, search.plane.stride, size, best_predictor, &choice.stages, pursuit.shapes.shapes, pixels, size
    )
    return rate_of(pursuit, &attempt)


cdef inline void subtract_predictions(
    const Search* search, Residuals* residuals, const uint8_t* source, const uint8_t* corner, int size
) noexcept nogil:
    search.pursuits[0].kernels.subtract_predictions(
        source, corner, search.plane.stride, size, residuals.values[0], residuals.moments
    )


cdef inline int64_t choose_whole_block(
    Search* search, Choice* choice, const uint8_t* source, const uint8_t* corner, uint8_t* pixels
) noexcept nogil:
    """Choose the best way to code a block unsplit, render it to `pixels` and return its cost."""
    cdef const Pursuit* pursuit = &search.pursuits[choice.depth]
    cdef const uint8_t* lengths = pursuit.codes[choice.code].lengths
    cdef int size = UNIT >> choice.depth
    cdef int count = size * size
    cdef Residuals residuals
    cdef int64_t cost, other_cost
    cdef uint8_t flat[256]
    cdef int total = 0
    cdef int i, mean = 0

    set_weights(search, choice, 0)
    subtract_predictions(search, &residuals, source, corner, size)
    cost = search.price * choose_prediction(search, choice, &residuals, corner, pixels)
    cost += distortion_of(search, choice, source, pixels)

    other_cost = search.price * BIT * (lengths[FLAT] + 8)
    if other_cost < cost:
        for i in range(count):
            total += source[i]
        mean = (total + count // 2) >> (8 - 2 * choice.depth)
        memset(flat, mean, count)
        other_cost += distortion_of(search, choice, source, flat)
    if other_cost < cost:
        cost = other_cost
        choice.symbol = FLAT
        choice.flat_value = mean
        choice.stages.count = 0
        fill_block(pixels, size, size, mean)

    other_cost = search.price * BIT * (lengths[RAW] + 128)
    if choice.depth == SMALLEST and other_cost < cost:
        cost = other_cost
        choice.symbol = RAW
        memcpy(pixels, source, 16)
    return cost


cdef inline int64_t careful_distortion(
    const Search* search, const Choice* choice, const uint8_t* source, const uint8_t* pixels,
    const uint8_t* care,
) noexcept nogil:
    """A wrong pinned pixel costs more than any way of getting it right."""
    cdef int64_t total = 0
    cdef int64_t difference
    cdef int i
    for i in range(256 >> 2 * choice.depth):
        difference = source[i] - pixels[i]
        if care[i] != PINNED:
            total += difference * difference * ((1 << care[i]) - 1)
        elif difference:
            return forbidden()
    return (total << 10) + distortion_of(search, choice, source, pixels)


cdef inline int64_t forbidden() noexcept nogil:
    return <int64_t>1 << 56


cdef inline void push_targets(
    const Pursuit* pursuit, Residuals* residuals, const Choice* choice, const uint8_t* source,
    const uint8_t* care, int16_t* pushes,
) noexcept nogil:
    """Move the aim for pinned pixels of 0 and 255 outwards, where clamping makes any value right.

    One that overshot is aimed at where it landed, and one that fell short is aimed further out.
    """
    cdef int count = 256 >> 2 * choice.depth
    cdef const int16_t* residual = residuals.values[(choice.symbol - PREDICTED) & 3]
    cdef int i, stage, predictor, outwards, overshoot, push, value
    memset(residuals.moments, 0, sizeof(residuals.moments))
    for i in range(count):
        push = 0
        if care[i] == PINNED and (source[i] == 0 or source[i] == 255):
            outwards = 1 if source[i] else -1
            overshoot = pushes[i] - residual[i]
            for stage in range(choice.stages.count):
                value = pursuit.shapes.shapes[choice.stages.shape[stage] * count + i]
                overshoot += choice.stages.amplitude[stage] * value
            overshoot *= outwards
            push = overshoot if overshoot >= 0 else abs(pushes[i]) - overshoot + 3 * pursuit.step // 4
            push = outwards * min(push, 32 * 255)
        for predictor in range(4):
            value = residuals.values[predictor][i] + push - pushes[i]
            residuals.values[predictor][i] = <int16_t>value
            residuals.moments[predictor].sum += value
            residuals.moments[predictor].energy += value * value
        pushes[i] = <int16_t>push


cdef inline int64_t choose_careful_block(
    Search* search, Choice* choice, const uint8_t* source, const uint8_t* care, const uint8_t* corner,
    uint8_t* pixels,
) noexcept nogil:
    """As choose_whole_block, for a block whose pixels do not all count the same."""
    cdef const Pursuit* pursuit = &search.pursuits[choice.depth]
    cdef const uint8_t* lengths = pursuit.codes[choice.code].lengths
    cdef int size = UNIT >> choice.depth
    cdef int count = size * size
    cdef Choice trial = choice[0]
    cdef Residuals residuals
    cdef uint8_t trial_pixels[256]
    cdef int16_t pushes[256]
    cdef int64_t cost, trial_cost, distortion, weight
    cdef int64_t total = 0
    cdef int64_t weights = 0
    cdef int most_care = 0
    cdef int i, _

    # The flat value is a weighted mean, in which a pinned pixel outweighs all others.
    for i in range(count):
        weight = <int64_t>1 << (40 if care[i] == PINNED else care[i])
        total += weight * source[i]
        weights += weight
        most_care = max(most_care, 0 if care[i] == PINNED else care[i])
    choice.symbol = FLAT
    choice.flat_value = <int>((total + weights // 2) // weights)
    choice.stages.count = 0
    memset(pixels, choice.flat_value, count)
    cost = careful_distortion(search, choice, source, pixels, care) + search.price * BIT * (lengths[FLAT] + 8)

    trial_cost = search.price * BIT * (lengths[RAW] + 128)
    if choice.depth == SMALLEST and trial_cost < cost:
        cost = trial_cost
        choice.symbol = RAW
        memcpy(pixels, source, 16)

    subtract_predictions(search, &residuals, source, corner, size)
    memset(pushes, 0, sizeof(pushes))
    set_weights(search, choice, most_care)
    for _ in range(PURSUITS if choice.depth else 2):  # A 16x16 block has only an offset to adjust.
        trial_cost = search.price * choose_prediction(search, &trial, &residuals, corner, trial_pixels)
        distortion = careful_distortion(search, choice, source, trial_pixels, care)
        if trial_cost + distortion < cost:
            cost = trial_cost + distortion
            choice[0] = trial
            memcpy(pixels, trial_pixels, count)
        if distortion < forbidden() or trial_cost >= cost:
            break
        push_targets(pursuit, &residuals, &trial, source, care, pushes)
    return cost


cdef inline bint needs_care(const Search* search, const Choice* choice, uint8_t* care) noexcept nogil:
    """Copy out a block's care, and return whether it has any."""
    cdef int size = UNIT >> choice.depth
    cdef uint8_t any_care = 0
    cdef int i
    copy_block(care, size, search.care + choice.y * UNIT + choice.x, UNIT, size)
    for i in range(size * size):
        any_care |= care[i]
    return any_care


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
    cdef uint8_t care[256]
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
        return search.price * BIT * lengths[choice.symbol]

    copy_block(source, size, search.source + y * UNIT + x, UNIT, size)
    if search.has_care and needs_care(search, choice, care):
        cost = choose_careful_block(search, choice, source, care, corner, pixels)
    else:
        cost = choose_whole_block(search, choice, source, corner, pixels)

    if depth < SMALLEST and cost > search.price * BIT * search.effort.split_bits:
        split_cost = search.price * BIT * lengths[SPLIT]
        for part in range(4):
            split_cost += choose_block(
                search, left, x + (part & 1) * size // 2, y + (part >> 1) * size // 2, depth + 1
            )
            # Each part that is still to come takes at least two bits.
            if split_cost + search.price * BIT * 2 * (3 - part) >= cost:
                break
        else:
            choice.symbol = SPLIT
            return split_cost
        search.choice_count = place + 1

    copy_block(corner, plane.stride, pixels, size, size)
    note_activity(plane, left + x, y, depth, shapes_in(choice))
    return cost

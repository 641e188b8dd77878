# The choice of stages for one residual, by matching pursuit.
#
# Every choice minimises cost = distortion + price * rate. Distortion is squared error in (1/32 level)^2,
# and rate is in quarters of a bit. Correlations are updated from the shapes' overlaps, so no step after
# the first touches pixels.
#
# Errors in means may count extra: that in the block's own, or those in the four 4x4 cells of an 8x8 block.
# Shapes are still picked by plain error: weighing that too would save only 0.6% of the bytes.

from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t
from libc.stdlib cimport abs
from libc.string cimport memcpy

from .huffman cimport Code
from .msvq cimport (
    LOAD_LIMIT,
    MANY_SHAPES,
    MAX_STAGES,
    OFFSET_CODES,
    PLANAR,
    PREDICTED,
    SMALLEST,
    Kernels,
    ShapeSet,
    Stages,
    amplitude_of,
    stage_code,
)


cdef enum:
    BIT = 4  # Rates are in quarters of a bit.
    MAX_GAIN = 128
    MAX_OFFSET_GAIN = 2048
    TAKEN = 1 << 30  # The penalty that keeps a shape from being picked.
    WHOLE = 256  # Weights are in 256ths.
    MOST_WEIGHT = 32 * WHOLE  # Of an error in a mean. It keeps products within 64 bits, and gains within 32.


cdef struct Pursuit:
    # What stays the same for all blocks of one size in one unit.
    const Kernels* kernels
    const Code* codes
    const ShapeSet* shapes
    const uint8_t* bit_lengths  # Of the numbers below MAX_OFFSET_GAIN.
    int depth
    int step
    int refinements
    int64_t price
    int32_t penalties[128]  # A guess at what naming each shape costs, in the kernel's units.
    int mean_weight, cell_weight  # What the errors in those means count on top.
    int work_price  # How many times `decoding_work` is charged.
    int32_t cell_sums[128][4]  # Of each 8x8 shape.
    int32_t cell_energies[128]  # The part of its energy that lies in the means of its cells.


cdef struct Attempt:
    # The state of the search for one predictor.
    const uint8_t* symbol_lengths
    int predictor
    int64_t distortion
    int load
    int pick  # The most promising shape that is not taken.
    Stages stages
    int32_t correlations[128]
    const int32_t* residual_cells  # The residual's sum in each cell, where `cell_weight` counts.
    int32_t cell_errors[4]  # What the stages leave of those.


cdef inline int extra_bits(int bit_length) noexcept nogil:
    return bit_length - (bit_length > 0)


cdef inline bint has_offset(const Stages* stages) noexcept nogil:
    return stages.count > 0 and stages.shape[0] == 0


cdef inline int block_symbol(int predictor, const Stages* stages) noexcept nogil:
    cdef int offset = has_offset(stages)
    return PREDICTED + 8 * min(stages.count - offset, MANY_SHAPES) + 4 * offset + predictor


cdef inline int decoding_work(int depth, int predictor, int shapes) noexcept nogil:
    """Return a small rate to charge for a device's passes over a block. It buys 3% of speed for 0.01 dB."""
    cdef int area = 1 if depth == SMALLEST else 2 if depth else 6
    return area * (shapes + (shapes > 0) + (predictor == PLANAR))


cdef inline int rate_of(const Pursuit* pursuit, const Attempt* attempt) noexcept nogil:
    cdef const Stages* stages = &attempt.stages
    cdef int offset = has_offset(stages)
    cdef int shapes = stages.count - offset
    cdef int bits = attempt.symbol_lengths[block_symbol(attempt.predictor, stages)] + stages.count
    cdef int stage, gap_length, gain_length, code
    cdef int previous = 0
    if shapes >= MANY_SHAPES:
        bits += 3
    if offset:
        gain_length = pursuit.bit_lengths[abs(stages.gain[0]) - 1]
        bits += pursuit.codes[OFFSET_CODES + pursuit.depth].lengths[gain_length] + extra_bits(gain_length)
    for stage in range(offset, stages.count):
        gap_length = pursuit.bit_lengths[stages.shape[stage] - previous - 1]
        gain_length = pursuit.bit_lengths[abs(stages.gain[stage]) - 1]
        code = stage_code(pursuit.depth, previous == 0, stage + 1 == stages.count)
        bits += pursuit.codes[code].lengths[8 * gap_length + gain_length]
        bits += extra_bits(gap_length) + extra_bits(gain_length)
        previous = stages.shape[stage]
    return BIT * bits + pursuit.work_price * decoding_work(pursuit.depth, attempt.predictor, shapes)


cdef inline int64_t cost_of(const Pursuit* pursuit, const Attempt* attempt) noexcept nogil:
    return attempt.distortion + pursuit.price * rate_of(pursuit, attempt)


cdef inline int gain_for(const Pursuit* pursuit, int shape, int correlation) noexcept nogil:
    """Return the signed gain nearest to a correlation, leaning towards the cheaper one."""
    cdef unsigned int sixteenths = <unsigned int>(abs(correlation) >> (5 - pursuit.depth)) // pursuit.step
    cdef int gain
    if shape == 0:
        gain = max(1, min(<int>(sixteenths + 7) >> 4, MAX_OFFSET_GAIN))
    else:
        gain = max(1, min(<int>(sixteenths + 3) >> 4, MAX_GAIN))
    return -gain if correlation < 0 else gain


cdef inline int signed_amplitude(const Pursuit* pursuit, int shape, int gain) noexcept nogil:
    cdef int amplitude = amplitude_of(abs(gain), pursuit.step, pursuit.depth, shape == 0)
    return -amplitude if gain < 0 else amplitude


cdef inline int load_of(int shape, int amplitude) noexcept nogil:
    return abs(amplitude) * (4 if shape else 1)


cdef inline int64_t weighted_energy(const Pursuit* pursuit, int shape) noexcept nogil:
    cdef int64_t energy = pursuit.shapes.overlaps[shape * (pursuit.shapes.padded_count + 1)]
    cdef int64_t flat = pursuit.shapes.overlaps[shape]
    energy += flat * flat * pursuit.mean_weight >> 24 - 2 * pursuit.depth
    return energy + (<int64_t>pursuit.cell_energies[shape] * pursuit.cell_weight >> 8)


cdef inline int64_t weighted_correlation(
    const Pursuit* pursuit, const Attempt* attempt, int shape
) noexcept nogil:
    cdef int64_t correlation = attempt.correlations[shape], in_cells = 0
    cdef int cell
    cdef int64_t flat = pursuit.shapes.overlaps[shape]
    correlation += attempt.correlations[0] * flat * pursuit.mean_weight >> 24 - 2 * pursuit.depth
    for cell in range(4 if pursuit.cell_weight else 0):
        in_cells += <int64_t>attempt.cell_errors[cell] * pursuit.cell_sums[shape][cell]
    return correlation + (in_cells * pursuit.cell_weight >> 12)


cdef inline int wanted_correlation(const Pursuit* pursuit, const Attempt* attempt, int shape) noexcept nogil:
    """Return the correlation whose gain would leave the least weighted error."""
    if not (pursuit.mean_weight or pursuit.cell_weight):
        return attempt.correlations[shape]
    cdef int64_t scaled = weighted_correlation(pursuit, attempt, shape) * (65536 >> 2 * pursuit.depth)
    return <int>(scaled // weighted_energy(pursuit, shape))


cdef inline int64_t distortion_change(
    const Pursuit* pursuit, const Attempt* attempt, int shape, int amplitude
) noexcept nogil:
    cdef int64_t energy = weighted_energy(pursuit, shape)
    return amplitude * (amplitude * energy - 2 * weighted_correlation(pursuit, attempt, shape))


cdef inline void subtract_shape(
    const Pursuit* pursuit, Attempt* attempt, int shape, int amplitude
) noexcept nogil:
    cdef int count = pursuit.shapes.padded_count
    cdef int cell
    for cell in range(4 if pursuit.cell_weight else 0):
        attempt.cell_errors[cell] -= amplitude * pursuit.cell_sums[shape][cell]
    attempt.pick = pursuit.kernels.update_and_pick(
        attempt.correlations, pursuit.shapes.overlaps + shape * count, amplitude, pursuit.penalties, count,
        11 - 2 * pursuit.depth,
    )


cdef inline void insert_stage(Attempt* attempt, int shape, int gain, int amplitude) noexcept nogil:
    cdef Stages* stages = &attempt.stages
    cdef int place = stages.count
    while place and stages.shape[place - 1] > shape:
        move_stage(stages, place - 1, place)
        place -= 1
    stages.shape[place] = <uint8_t>shape
    stages.gain[place] = <int16_t>gain
    stages.amplitude[place] = <int16_t>amplitude
    stages.count += 1
    attempt.load += load_of(shape, amplitude)


cdef inline void move_stage(Stages* stages, int origin, int place) noexcept nogil:
    stages.shape[place] = stages.shape[origin]
    stages.gain[place] = stages.gain[origin]
    stages.amplitude[place] = stages.amplitude[origin]


cdef inline bint list_pick(const Pursuit* pursuit, Attempt* attempt, int* amplitude) noexcept nogil:
    """Put the picked shape among the stages, if it fits and helps. The correlations do not follow yet."""
    cdef int shape = attempt.pick
    if pursuit.penalties[shape] >= TAKEN:
        return False
    if shape and attempt.stages.count - has_offset(&attempt.stages) == MAX_STAGES - 1:
        return False
    cdef int gain = gain_for(pursuit, shape, wanted_correlation(pursuit, attempt, shape))
    amplitude[0] = signed_amplitude(pursuit, shape, gain)
    if attempt.load + load_of(shape, amplitude[0]) > LOAD_LIMIT:
        return False
    cdef int64_t change = distortion_change(pursuit, attempt, shape, amplitude[0])
    if change >= 0:
        return False
    insert_stage(attempt, shape, gain, amplitude[0])
    attempt.distortion += change
    return True


cdef inline bint refit_gains(const Pursuit* pursuit, Attempt* attempt) noexcept nogil:
    """Correct the gains that later stages have made wrong. Return whether any changed."""
    cdef Stages* stages = &attempt.stages
    cdef int tolerance = (9 * pursuit.step) << (5 - pursuit.depth)  # 9/16 of a step.
    cdef int shape_energy = 65536 >> 2 * pursuit.depth  # The square of the shapes' norm.
    cdef int stage, shape, correlation, gain, amplitude, change, load
    cdef bint changed = False
    for stage in range(stages.count):
        shape = stages.shape[stage]
        correlation = wanted_correlation(pursuit, attempt, shape)
        if abs(correlation) <= tolerance:
            continue
        gain = gain_for(pursuit, shape, correlation + stages.amplitude[stage] * shape_energy)
        amplitude = signed_amplitude(pursuit, shape, gain)
        change = amplitude - stages.amplitude[stage]
        load = attempt.load + load_of(shape, amplitude) - load_of(shape, stages.amplitude[stage])
        if change and load <= LOAD_LIMIT:
            attempt.distortion += distortion_change(pursuit, attempt, shape, change)
            attempt.load = load
            stages.gain[stage] = <int16_t>gain
            stages.amplitude[stage] = <int16_t>amplitude
            subtract_shape(pursuit, attempt, shape, change)
            changed = True
    return changed


cdef inline void drop_stage(Pursuit* pursuit, Attempt* attempt, int place) noexcept nogil:
    cdef Stages* stages = &attempt.stages
    cdef int shape = stages.shape[place]
    cdef int amplitude = stages.amplitude[place]
    cdef int later
    attempt.distortion += distortion_change(pursuit, attempt, shape, -amplitude)
    attempt.load -= load_of(shape, amplitude)
    stages.count -= 1
    for later in range(place, stages.count):
        move_stage(stages, later + 1, later)
    subtract_shape(pursuit, attempt, shape, -amplitude)


cdef inline void mark_taken(Pursuit* pursuit, const Stages* stages, bint taken) noexcept nogil:
    cdef int stage
    for stage in range(stages.count):
        if taken:
            pursuit.penalties[stages.shape[stage]] |= TAKEN
        else:
            pursuit.penalties[stages.shape[stage]] &= ~TAKEN


cdef inline int64_t add_stages(
    Pursuit* pursuit, Attempt* attempt, Stages* best, int64_t best_cost
) noexcept nogil:
    """Add stages while they pay. Whenever the attempt beats `best_cost`, it becomes `best`."""
    cdef int shape, amplitude
    cdef int64_t cost
    while list_pick(pursuit, attempt, &amplitude):
        shape = attempt.pick
        cost = cost_of(pursuit, attempt)
        # A stage that just fails to pay may open the way for one that does.
        if cost > best_cost + 2 * BIT * pursuit.price:
            break
        pursuit.penalties[shape] |= TAKEN
        subtract_shape(pursuit, attempt, shape, amplitude)
        if refit_gains(pursuit, attempt):
            cost = cost_of(pursuit, attempt)
        if cost < best_cost:
            best_cost = cost
            best[0] = attempt.stages
    mark_taken(pursuit, &attempt.stages, False)
    return best_cost


cdef inline void start_attempt(
    Pursuit* pursuit, Attempt* attempt, const int16_t* residual, int64_t energy
) noexcept nogil:
    attempt.distortion = energy
    attempt.load = 0
    attempt.stages.count = 0
    if pursuit.cell_weight:
        memcpy(attempt.cell_errors, attempt.residual_cells, sizeof(attempt.cell_errors))
    pursuit.kernels.correlate(
        residual, 256 >> 2 * pursuit.depth, pursuit.shapes.pairs, pursuit.shapes.padded_count,
        attempt.correlations,
    )
    subtract_shape(pursuit, attempt, 0, 0)


cdef inline int64_t pursue(
    Pursuit* pursuit, Attempt* attempt, const int16_t* residual, int64_t energy, Stages* best
) noexcept nogil:
    """Find stages for a residual, and return their cost."""
    attempt.distortion = energy
    attempt.stages.count = best.count = 0
    cdef int64_t bare_cost = cost_of(pursuit, attempt)
    if energy <= 4 * BIT * pursuit.price:
        return bare_cost
    start_attempt(pursuit, attempt, residual, energy)
    return add_stages(pursuit, attempt, best, bare_cost)


cdef inline int64_t refine(
    Pursuit* pursuit, Attempt* attempt, const int16_t* residual, int64_t energy,
    Stages* best, int64_t best_cost,
) noexcept nogil:
    """Take each stage of `best` out in turn and pursue again, since an early pick may be a poor one."""
    cdef Attempt whole
    cdef int stage, shape
    cdef int64_t cost
    cdef int turn = 0
    cdef bint stale = True
    while best.count > 1 and turn < pursuit.refinements * best.count:
        if stale:
            start_attempt(pursuit, attempt, residual, energy)
            for stage in range(best.count):
                shape = best.shape[stage]
                attempt.distortion += distortion_change(pursuit, attempt, shape, best.amplitude[stage])
                insert_stage(attempt, shape, best.gain[stage], best.amplitude[stage])
                subtract_shape(pursuit, attempt, shape, best.amplitude[stage])
            whole = attempt[0]
        attempt[0] = whole
        # The dropped shape stays taken for the first pick, or it would come straight back.
        mark_taken(pursuit, &whole.stages, True)
        shape = whole.stages.shape[turn % best.count]
        drop_stage(pursuit, attempt, turn % best.count)
        pursuit.penalties[shape] &= ~TAKEN
        cost = cost_of(pursuit, attempt)
        if cost < best_cost:
            best[0] = attempt.stages
        cost = add_stages(pursuit, attempt, best, min(cost, best_cost))
        stale = cost < best_cost
        best_cost = cost
        turn += 1
    return best_cost

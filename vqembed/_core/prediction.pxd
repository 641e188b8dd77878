# Linear prediction of a block's mean or index from its left and upper neighbours.

from libc.stdint cimport uint16_t


cdef enum Predictor:
    NOTHING
    LEFT
    UPPER
    AVERAGE


cdef inline int predict(Predictor predictor, const uint16_t* row, int x, int y, int count) noexcept nogil:
    """Predict a value below `count`. `row` holds this row before `x`, and the upper row from there."""
    if predictor == NOTHING:
        return 0
    if y == 0:
        return row[x - 1] if x else count // 2
    if x == 0 or predictor == UPPER:
        return row[x]
    return row[x - 1] if predictor == LEFT else (row[x - 1] + row[x]) >> 1

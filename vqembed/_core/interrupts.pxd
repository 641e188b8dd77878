# Lets Ctrl-C through while the GIL is released.

from cpython.exc cimport PyErr_CheckSignals


cdef inline int allow_interrupt(Py_ssize_t done, Py_ssize_t step) except -1 nogil:
    """Run Python's signal handlers once in 65,536 blocks. Call it before each `step` of blocks."""
    if (done + step) >> 16 != done >> 16:
        with gil:
            PyErr_CheckSignals()
    return 0

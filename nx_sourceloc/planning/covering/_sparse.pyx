# cython: language_level=3, boundscheck=False, wraparound=False, initializedcheck=False
# cython: cdivision=True, freethreading_compatible=True
"""The two loops over a whole ``Matrix`` for which NumPy needs large temporaries."""

from libc.stdint cimport int32_t, int64_t

import numpy as np

ctypedef fused number:
    int64_t
    double


def transposed(matrix, const int64_t[::1] new_starts):
    """Return the members and weights by column. The weights are None if all are 1."""
    cdef const int64_t[::1] starts = matrix.starts
    cdef const int32_t[::1] members = matrix.members
    cdef const int32_t[:] weights = matrix.weights
    cdef bint is_plain = matrix.is_plain
    cdef int64_t[::1] free = np.array(new_starts)
    cdef int32_t[::1] rows = np.empty(members.shape[0], np.int32)
    cdef int32_t[::1] moved = np.empty(0 if is_plain else members.shape[0], np.int32)
    cdef int64_t row, entry, place
    for row in range(starts.shape[0] - 1):
        for entry in range(starts[row], starts[row + 1]):
            place = free[members[entry]]
            free[members[entry]] += 1
            rows[place] = row
            if not is_plain:
                moved[place] = weights[entry]
    return np.asarray(rows), None if is_plain else np.asarray(moved)


def add_rows(matrix, number[::1] factors, number[::1] total):
    """Add each row, times its factor, to ``total``."""
    cdef const int64_t[::1] starts = matrix.starts
    cdef const int32_t[::1] members = matrix.members
    cdef const int32_t[:] weights = matrix.weights
    cdef bint is_plain = matrix.is_plain
    cdef int64_t row, entry
    cdef number factor
    if factors.shape[0] != matrix.height or total.shape[0] != matrix.width:
        raise ValueError("each row needs a factor, and each column a total")
    with nogil:
        for row in range(factors.shape[0]):
            factor = factors[row]
            if factor == 0:
                continue
            if is_plain:
                for entry in range(starts[row], starts[row + 1]):
                    total[members[entry]] += factor
            else:
                for entry in range(starts[row], starts[row + 1]):
                    total[members[entry]] += factor * weights[entry]

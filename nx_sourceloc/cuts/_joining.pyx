# cython: language_level=3, boundscheck=False, wraparound=False, initializedcheck=False
# cython: freethreading_compatible=True
"""The breadth-first search of ``Neighbors.joined``, at a cost of what it reaches."""

from libc.stdint cimport int32_t, int64_t

import numpy as np


cdef class Joiner:
    cdef const int64_t[::1] first
    cdef const int32_t[::1] heads
    # By node: the last search that saw it.
    cdef int64_t[::1] stamps
    cdef int64_t search
    # The set fills `found` from the front, and its rim fills it from the back.
    cdef object found_array
    cdef int32_t[::1] found

    def __init__(self, first, heads):
        self.first = first
        self.heads = heads
        self.stamps = np.zeros(len(first) - 1, np.int64)
        self.found_array = np.zeros(len(first) - 1, np.int32)
        self.found = self.found_array

    def join(self, const int32_t[:] seeds, is_inside):
        cdef const unsigned char[::1] inside = is_inside.view(np.uint8)
        cdef int32_t n = self.found.shape[0]
        cdef int32_t size = 0, rim_start = n, position = 0, u, v
        cdef int64_t place
        if inside.shape[0] < n:
            raise ValueError("each node must be inside or not")
        self.search += 1
        for place in range(seeds.shape[0]):
            u = seeds[place]
            if not 0 <= u < n or self.stamps[u] == self.search:
                raise ValueError(f"node {u} cannot be a seed")
            self.stamps[u] = self.search
            self.found[size] = u
            size += 1
        while position < size:
            u = self.found[position]
            position += 1
            for place in range(self.first[u], self.first[u + 1]):
                v = self.heads[place]
                if self.stamps[v] == self.search:
                    continue
                self.stamps[v] = self.search
                if inside[v]:
                    self.found[size] = v
                    size += 1
                else:
                    rim_start -= 1
                    self.found[rim_start] = v
        return self.found_array[:size].copy(), self.found_array[rim_start:].copy()

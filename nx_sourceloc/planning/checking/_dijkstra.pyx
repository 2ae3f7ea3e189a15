# cython: language_level=3, boundscheck=False, wraparound=False, initializedcheck=False
# cython: freethreading_compatible=True
"""Dijkstra's algorithm on exact integers, at a cost that depends on what it reaches.

``_paths.py`` documents the interface.
"""

from cpython cimport array
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, int64_t

import array

import numpy as np

ctypedef fused number:
    int64_t
    object

cdef enum:
    STEPS_BETWEEN_SIGNAL_CHECKS = 1 << 16


cdef class Dijkstra:
    # The arcs from v have the places from first_arc[v] up to first_arc[v + 1].
    cdef const int64_t[::1] first_arc
    cdef const int32_t[::1] heads
    # By place, by node and by place in the heap. All have the dtype of the lengths.
    cdef object lengths, distances, keys
    # A binary heap. A node can stand in it several times; only its least key counts.
    cdef int32_t[::1] heap
    cdef int64_t heap_size
    # By node: the search that last saw it, and the origin nearest to it.
    cdef int64_t[::1] stamps
    cdef int32_t[::1] origins
    # The first `settled` entries are the nodes of the last search, nearest first.
    cdef int32_t[::1] order
    cdef int32_t n, settled
    cdef int64_t clock, steps

    def __init__(self, n, tails, heads, lengths):
        by_tail = np.argsort(tails, kind="stable")
        self.first_arc = np.append(0, np.bincount(tails, minlength=n).cumsum())
        self.heads, self.lengths = heads[by_tail], lengths[by_tail]
        self.distances = np.zeros(n, lengths.dtype)
        self.keys = np.zeros(n + len(tails), lengths.dtype)
        self.heap = np.zeros(n + len(tails), np.int32)
        self.stamps = np.zeros(n, np.int64)
        self.origins, self.order = np.zeros((2, n), np.int32)
        self.n = n

    def nearest(self, origins, radius):
        cdef const int32_t[::1] starts = np.ascontiguousarray(origins, np.int32)
        if self.lengths.dtype == np.int64:
            search[int64_t](self, self.lengths, self.distances, self.keys, starts, radius)
        else:
            search[object](self, self.lengths, self.distances, self.keys, starts, radius)
        nodes = np.array(self.order[: self.settled])
        return nodes, np.asarray(self.origins)[nodes], self.distances[nodes]

    def balls(self, centers, radii, limits, int64_t most):
        centers = np.ascontiguousarray(centers, np.int32)
        if len(radii) != len(centers) or len(limits) != self.n:
            raise ValueError("each center needs a radius, and each node a limit")
        if self.lengths.dtype == np.int64:
            return balls[int64_t](self, self.lengths, centers, radii, limits, most)
        return balls[object](self, self.lengths, centers, radii, limits, most)


cdef balls(
    Dijkstra self,
    number[::1] lengths,
    const int32_t[::1] centers,
    number[::1] radii,
    number[::1] limits,
    int64_t most,
):
    cdef number[::1] distances = self.distances, keys = self.keys
    cdef array.array members = array.array("i"), starts = array.array("q", [0])
    cdef int64_t size = 0, ball
    cdef int32_t position, v
    for ball in range(centers.shape[0]):
        search(self, lengths, distances, keys, centers[ball : ball + 1], <number> radii[ball])
        array.resize_smart(members, size + self.settled)
        for position in range(self.settled):
            v = self.order[position]
            if distances[v] <= limits[v]:
                members.data.as_ints[size] = v
                size += 1
        starts.append(size)
        most -= self.settled
        if most <= 0:
            break
    return np.asarray(starts), np.asarray(members, np.int32)[:size]


cdef int search(
    Dijkstra self,
    number[::1] lengths,
    number[::1] distances,
    number[::1] keys,
    const int32_t[::1] starts,
    number radius,
) except -1:
    cdef int64_t arc, start
    cdef int32_t u, v
    cdef number distance, onward
    self.clock += 1
    self.heap_size = self.settled = 0
    for start in range(starts.shape[0]):
        u = starts[start]
        if not 0 <= u < self.n:
            raise ValueError(f"no paths from node {u}")
        if self.stamps[u] != self.clock:
            self.stamps[u], self.origins[u] = self.clock, u
            distances[u] = 0
            push(self, keys, <number> distances[u], u)

    while self.heap_size:
        distance, u = keys[0], self.heap[0]
        pop(self, keys)
        if distance > distances[u]:
            continue
        self.order[self.settled] = u
        self.settled += 1
        for arc in range(self.first_arc[u], self.first_arc[u + 1]):
            onward, v = distance + lengths[arc], self.heads[arc]
            if onward <= radius and (self.stamps[v] != self.clock or onward < distances[v]):
                self.stamps[v], self.origins[v] = self.clock, self.origins[u]
                distances[v] = onward
                push(self, keys, onward, v)
        self.steps += 1
        if self.steps > STEPS_BETWEEN_SIGNAL_CHECKS:
            self.steps = 0
            PyErr_CheckSignals()
    return 0


cdef inline int push(Dijkstra self, number[::1] keys, number key, int32_t v) except -1:
    cdef int64_t place = self.heap_size, parent
    self.heap_size += 1
    while place:
        parent = (place - 1) >> 1
        if keys[parent] <= key:
            break
        keys[place], self.heap[place] = keys[parent], self.heap[parent]
        place = parent
    keys[place], self.heap[place] = key, v
    return 0


cdef inline int pop(Dijkstra self, number[::1] keys) except -1:
    self.heap_size -= 1
    cdef int64_t place = 0, child = 1, last = self.heap_size
    cdef number key = keys[last]
    while child < last:
        child += keys[child + 1] < keys[child]
        if key <= keys[child]:
            break
        keys[place], self.heap[place] = keys[child], self.heap[child]
        place, child = child, 2 * child + 1
    keys[place], self.heap[place] = key, self.heap[last]
    return 0

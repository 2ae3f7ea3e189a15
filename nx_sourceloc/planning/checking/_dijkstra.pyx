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
    ORIGIN = -1  # In place of the arc that leads to a node.
    STEPS_BETWEEN_SIGNAL_CHECKS = 1 << 16


cdef class Dijkstra:
    # The arcs from v have the places from first_arc[v] up to first_arc[v + 1].
    cdef const int64_t[::1] first_arc
    cdef const int32_t[::1] heads
    # By place: the caller's number for the road, and whether that is closed.
    cdef object roads
    cdef unsigned char[::1] is_closed
    # By road: its place. None until a road is closed.
    cdef const int64_t[::1] places
    # By place, by node and by place in the heap. All have the dtype of the lengths.
    cdef object lengths, distances, keys
    # A binary heap. A node can stand in it several times; only its least key counts.
    cdef int32_t[::1] heap
    cdef int64_t heap_size
    # By node: the search that last saw it, the origin nearest to it, and the place of
    # the arc by which it is reached from there.
    cdef int64_t[::1] stamps
    cdef int32_t[::1] origins, parent_arcs
    # The first `settled` entries are the nodes of the last search, nearest first.
    cdef int32_t[::1] order
    cdef int32_t n, settled
    cdef int64_t clock, steps

    def __init__(self, n, tails, heads, lengths):
        by_tail = np.argsort(tails, kind="stable")
        self.first_arc = np.append(0, np.bincount(tails, minlength=n).cumsum())
        self.heads, self.lengths = heads[by_tail], lengths[by_tail]
        self.roads = by_tail
        self.is_closed = np.zeros(len(tails), np.uint8)
        self.places = None
        self.distances = np.zeros(n, lengths.dtype)
        self.keys = np.zeros(n + len(tails), lengths.dtype)
        self.heap = np.zeros(n + len(tails), np.int32)
        self.stamps = np.zeros(n, np.int64)
        self.origins, self.parent_arcs, self.order = np.zeros((3, n), np.int32)
        self.n = n

    def nearest(self, origins, radius, closed=()):
        cdef const int32_t[::1] starts = np.ascontiguousarray(origins, np.int32)
        try:
            self.set_closed(closed, True)
            if self.lengths.dtype == np.int64:
                search[int64_t](self, self.lengths, self.distances, self.keys, starts, radius)
            else:
                search[object](self, self.lengths, self.distances, self.keys, starts, radius)
        finally:
            self.set_closed(closed, False)
        nodes = np.array(self.order[: self.settled])
        return nodes, np.asarray(self.origins)[nodes], self.distances[nodes]

    def balls(self, centers, radii, own_radii, int64_t most):
        centers = np.ascontiguousarray(centers, np.int32)
        if len(radii) != len(centers) or len(own_radii) != self.n:
            raise ValueError("each center needs a radius, and each node a limit")
        if self.lengths.dtype == np.int64:
            return balls[int64_t](self, self.lengths, centers, radii, own_radii, most)
        return balls[object](self, self.lengths, centers, radii, own_radii, most)

    cdef int32_t place_of(self, int64_t road) except -1:
        if self.places is None:
            self.places = np.argsort(self.roads).astype(np.int64)
        if not 0 <= road < self.places.shape[0]:
            raise ValueError(f"there is no road {road}")
        return self.places[road]

    cdef int set_closed(self, roads, bint is_closed) except -1:
        for road in roads:
            self.is_closed[self.place_of(road)] = is_closed
        return 0


cdef class DijkstraForest:
    # The forest is the last search of `away`. `back` only lists the arcs into a node.
    cdef Dijkstra away, back
    cdef object radius
    # The first `moved_count` entries are the nodes behind what is lost, with the
    # distance and the parent arc that each has in the forest.
    cdef int32_t[::1] moved, saved_arcs
    cdef object saved_distances
    cdef int32_t moved_count

    def __init__(self, n, tails, heads, lengths, origins, radius):
        self.away = Dijkstra(n, tails, heads, lengths)
        self.back = Dijkstra(n, heads, tails, lengths)
        self.radius = radius
        self.moved, self.saved_arcs = np.zeros((2, n), np.int32)
        self.saved_distances = np.zeros(n, lengths.dtype)
        self.away.nearest(origins, radius)

    def distances(self):
        distances = self.away.distances.copy()
        distances[np.asarray(self.away.stamps) != self.away.clock] = self.radius + 1
        return distances

    def roads(self):
        is_reached = np.asarray(self.away.stamps) == self.away.clock
        places = np.asarray(self.away.parent_arcs)[is_reached]
        return np.sort(self.away.roads[places[places != ORIGIN]])

    def without(self, closed, lost_origins, lost_nodes, own_radii):
        if len(own_radii) != self.away.n:
            raise ValueError("each node needs a limit")
        try:
            self.take_out(closed, (*lost_origins, *lost_nodes))
            if not self.moved_count:
                return None
            self.away.set_closed(closed, True)
            self.back.set_closed(closed, True)
            if own_radii.dtype == np.int64:
                return detours[int64_t](self, self.away.distances, lost_nodes, own_radii)
            return detours[object](self, self.away.distances, lost_nodes, own_radii)
        finally:
            self.put_back()
            self.away.set_closed(closed, False)
            self.back.set_closed(closed, False)

    cdef int take_out(self, closed, lost_origins) except -1:
        """Make the nodes behind closed roads and lost origins unseen."""
        cdef Dijkstra away = self.away
        cdef int32_t arc, u, v, position = 0
        for road in closed:
            arc = away.place_of(road)
            self.move_if_reached_by(away.heads[arc], arc)
        for v in lost_origins:
            if not 0 <= v < away.n:
                raise ValueError(f"there is no node {v}")
            self.move_if_reached_by(v, ORIGIN)
        while position < self.moved_count:
            u = self.moved[position]
            position += 1
            for arc in range(away.first_arc[u], away.first_arc[u + 1]):
                self.move_if_reached_by(away.heads[arc], arc)
        return 0

    cdef inline void move_if_reached_by(self, int32_t v, int32_t arc) noexcept:
        if self.away.stamps[v] == self.away.clock and self.away.parent_arcs[v] == arc:
            self.away.stamps[v] = 0
            self.moved[self.moved_count] = v
            self.saved_arcs[self.moved_count] = arc
            self.moved_count += 1

    cdef void put_back(self) noexcept:
        """Undo `take_out`. The distances are restored by `detours`."""
        cdef int32_t position, v
        for position in range(self.moved_count):
            v = self.moved[position]
            self.away.stamps[v] = self.away.clock
            self.away.parent_arcs[v] = self.saved_arcs[position]
        self.moved_count = 0


cdef detours(DijkstraForest self, number[::1] distances, lost_nodes, number[::1] own_radii):
    """Search the moved nodes again. No other node's distance can change."""
    cdef Dijkstra away = self.away, back = self.back
    cdef number[::1] lengths = away.lengths, back_lengths = back.lengths
    cdef number[::1] keys = away.keys, saved = self.saved_distances
    cdef number radius = self.radius, distance
    cdef int32_t position, u, v
    cdef int64_t arc
    for position in range(self.moved_count):
        saved[position] = distances[self.moved[position]]
    try:
        # Each begins with its shortest way in from a node that has not moved.
        away.heap_size = away.settled = 0
        for position in range(self.moved_count):
            v = self.moved[position]
            distance = radius + 1
            for arc in range(back.first_arc[v], back.first_arc[v + 1]):
                u = back.heads[arc]
                if away.stamps[u] == away.clock and not back.is_closed[arc]:
                    distance = min(distance, distances[u] + back_lengths[arc])
            distances[v] = distance
        for position in range(self.moved_count):
            v = self.moved[position]
            away.stamps[v] = away.clock
            if distances[v] <= radius:
                push(away, keys, <number> distances[v], v)
        settle(away, lengths, distances, keys, radius)

        beyond = []
        for position in range(self.moved_count):
            v = self.moved[position]
            if distances[v] > own_radii[v] and v not in lost_nodes:
                beyond.append(v)
        if not beyond:
            return None
        nodes = np.array(beyond)
        return nodes, away.distances[nodes]
    finally:
        for position in range(self.moved_count):
            distances[self.moved[position]] = saved[position]


cdef balls(
    Dijkstra self,
    number[::1] lengths,
    const int32_t[::1] centers,
    number[::1] radii,
    number[::1] own_radii,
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
            if distances[v] <= own_radii[v]:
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
    cdef int64_t start
    cdef int32_t u
    self.clock += 1
    self.heap_size = self.settled = 0
    for start in range(starts.shape[0]):
        u = starts[start]
        if not 0 <= u < self.n:
            raise ValueError(f"no paths from node {u}")
        if self.stamps[u] != self.clock:
            self.stamps[u], self.origins[u] = self.clock, u
            self.parent_arcs[u] = ORIGIN
            distances[u] = 0
            push(self, keys, <number> distances[u], u)
    return settle(self, lengths, distances, keys, radius)


cdef int settle(
    Dijkstra self, number[::1] lengths, number[::1] distances, number[::1] keys, number radius
) except -1:
    """Go on from the nodes in the heap, up to the radius."""
    cdef int64_t arc
    cdef int32_t u, v
    cdef number distance, onward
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
                if self.is_closed[arc]:
                    continue
                self.parent_arcs[v] = arc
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

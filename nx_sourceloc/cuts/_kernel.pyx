# cython: language_level=3, boundscheck=False, wraparound=False, initializedcheck=False
"""Minimum cuts around one node, at a cost that depends on what the query touches.

A query searches breadth-first from its node, against the flow, and augments
whenever it meets a source. Afterwards the flow is undone, so queries are
independent. Both directions run the same code on their own adjacency lists.

The arcs of a network with m arcs are stored in three blocks of m places: grouped
by head for flow into a node, grouped by tail for flow out of it, and the reverse
arcs that the current query has opened. A balanced network has the same cuts in both
directions, so it goes without the second. Memory is touched only once it is needed.
"""

from cpython cimport array
from cpython.exc cimport PyErr_CheckSignals
from cpython.mem cimport PyMem_Calloc, PyMem_Free
from libc.stdint cimport int32_t, int64_t

import array

import numpy as np

ctypedef fused number:
    int64_t
    object

cdef enum:
    NONE = -1
    STEPS_BETWEEN_SIGNAL_CHECKS = 1 << 16

cdef struct Node:
    int64_t stamp  # the clock when its search path was last looked at
    int32_t parent  # the next node towards the root of the search; NONE at the root
    int32_t parent_arc  # the arc at the parent that led here; NONE once saturated
    int32_t first_reverse_arc  # the head of its list of reverse arcs, or NONE

cdef struct Arc:
    int32_t neighbor  # the end away from the node at which it is listed
    int32_t twin  # the opposite residual arc, once flow has opened it

cdef array.array NODE_LIST = array.array("i")


cdef void* allocate(size_t count, size_t size) except NULL:
    cdef void* block = PyMem_Calloc(count + 1, size)
    if block == NULL:
        raise MemoryError()
    return block


cdef class Kernel:
    """The compiled half of ``KernelOracle``; ``Oracle`` documents the interface."""

    cdef public int64_t patience

    # Shared with the Oracle, by node: the source flags and the load.
    cdef const unsigned char[::1] _is_source
    cdef int64_t[::1] _load
    cdef list _congested
    cdef object _network

    # The nodes and arcs, valves included, and the nodes without the valves.
    cdef int32_t n, m, real_nodes
    cdef bint is_balanced
    # Whether the current query must place all of its flow, for the caller to read.
    cdef bint keeps_flow
    # By node: its place in the current search tree.
    cdef Node* nodes
    # By place, in the three blocks described above.
    cdef Arc* arcs
    # By direction, then node: the arcs at v have the places from first_arc[v] up to
    # first_arc[v + 1]. NULL until the first query in that direction.
    cdef int32_t* first_arc[2]
    # By place less reverse_start: the next reverse arc at the same node, or NONE.
    cdef int32_t* next_reverse_arc
    # Where the block of reverse arcs begins, and how many the query has opened.
    cdef int32_t reverse_start, reverse_count

    # By place: the capacity that is left. Only one of the two arrays exists.
    cdef bint fits_int64
    cdef int64_t[::1] small_residual
    cdef object[::1] big_residual

    # The first `reached` entries are the nodes of the current search, in order.
    cdef int32_t* queue
    cdef int32_t reached
    # The clock ticks at each search and each push, so stamps never need clearing.
    # Steps count the work since the last look for Ctrl-C.
    cdef int64_t clock, steps

    def __init__(self, network, is_source, load, congested):
        cdef int32_t v
        self._network = network
        self._is_source = is_source
        self._load = load
        self._congested = congested
        self.real_nodes = network.n
        self.n = network.size
        self.m = len(network.tails) + network.size - network.n
        self.is_balanced = network.is_balanced
        self.reverse_start = self.m if self.is_balanced else 2 * self.m
        self.nodes = <Node*> allocate(self.n, sizeof(Node))
        self.queue = <int32_t*> allocate(self.n, sizeof(int32_t))
        self.arcs = <Arc*> allocate(self.reverse_start + self.m, sizeof(Arc))
        self.next_reverse_arc = <int32_t*> allocate(self.m, sizeof(int32_t))
        for v in range(self.n):
            self.nodes[v].first_reverse_arc = NONE
        residual = np.empty(self.reverse_start + self.m, network.capacities.dtype)
        self.fits_int64 = residual.dtype == np.int64
        if self.fits_int64:
            self.small_residual = residual
        else:
            self.big_residual = residual

    def __dealloc__(self):
        PyMem_Free(self.nodes)
        PyMem_Free(self.queue)
        PyMem_Free(self.arcs)
        PyMem_Free(self.next_reverse_arc)
        PyMem_Free(self.first_arc[0])
        PyMem_Free(self.first_arc[1])

    def min_cut(self, int32_t v, cutoff, int direction, /):
        return self.ask(v, cutoff, direction, None)

    def cut_and_flow(self, int32_t v, cutoff, int direction, dict amounts, /):
        return self.ask(v, cutoff, direction, amounts)

    cdef ask(self, int32_t v, cutoff, int direction, dict amounts):
        if not (0 <= v < self.real_nodes and 0 <= direction <= 1) or self._is_source[v]:
            raise ValueError(f"no cut around node {v} in direction {direction}")
        if self.is_balanced:
            direction = 0
        self.keeps_flow = amounts is not None
        if self.fits_int64:
            return query[int64_t](self, self.small_residual, v, cutoff, direction, amounts)
        return query[object](self, self.big_residual, v, cutoff, direction, amounts)


cdef query(
    Kernel self, number[::1] residual, int32_t v, number cutoff, int direction, dict amounts
):
    cdef number missing = cutoff, before
    cdef int64_t searches = 0
    if self.first_arc[direction] == NULL:
        group_arcs(self, residual, direction)
    cdef const int32_t* first_arc = self.first_arc[direction]
    try:
        # One wide path is found much sooner than several narrow ones.
        if cutoff > 1:
            missing = search(self, residual, first_arc, v, missing, cutoff, False)
        while missing > 0:
            before = missing
            # Later paths of a search need not be shortest ones. Giving them up
            # after n searches restores the Edmonds-Karp bound.
            missing = search(self, residual, first_arc, v, missing, 1, searches > self.n)
            searches += 1
            if missing == before:
                break
        if self.keeps_flow:
            read_flow(self, residual, amounts)
        return (cutoff - missing, reached_nodes(self)) if missing > 0 else None
    finally:
        undo_flow(self, residual)


cdef array.array reached_nodes(Kernel self):
    """Return the nodes of the last search. Valves come only with a flow."""
    cdef array.array side = array.clone(NODE_LIST, self.reached, False)
    cdef int32_t position, count = 0
    for position in range(self.reached):
        if self.keeps_flow or self.queue[position] < self.real_nodes:
            side.data.as_ints[count] = self.queue[position]
            count += 1
    if count < self.reached:
        array.resize(side, count)
    return side


cdef int read_flow(Kernel self, number[::1] residual, dict amounts) except -1:
    """An arc carries as much as its reverse arc could send back."""
    cdef int32_t twin
    for twin in range(self.reverse_start, self.reverse_start + self.reverse_count):
        if residual[twin] > 0:
            ends = self.arcs[self.arcs[twin].twin].neighbor, self.arcs[twin].neighbor
            amounts[ends] = amounts.get(ends, 0) + residual[twin]
    return 0


cdef int group_arcs(Kernel self, number[::1] residual, int direction) except -1:
    """Fill the block of one direction by counting sort."""
    cdef const int32_t[::1] near, far
    cdef number[::1] capacities
    cdef int32_t i, place
    near, far, capacities = self._network.arcs_with_valves(direction)
    cdef int32_t* first = <int32_t*> allocate(self.n + 1, sizeof(int32_t))
    self.first_arc[direction] = first
    first[0] = direction * self.m
    for i in range(self.m):
        first[near[i]] += 1
    for i in range(self.n):
        first[i + 1] += first[i]
    for i in reversed(range(self.m)):
        first[near[i]] -= 1
        place = first[near[i]]
        self.arcs[place] = Arc(far[i], NONE)
        residual[place] = capacities[i]
    return 0


cdef number search(
    Kernel self,
    number[::1] residual,
    const int32_t* first_arc,
    int32_t root,
    number missing,
    number width,
    bint shortest_only,
) except *:
    """Augment along the paths of one search tree; return the flow still missing.

    The tree grows only along arcs with room for ``width``. If that is 1 and there is
    no path, the queue holds the smallest minimum cut around the root.
    """
    cdef Node* nodes = self.nodes
    cdef int32_t position = 0, u, w, arc, paths
    cdef number room = 0, taken, amount
    self.clock += 1
    cdef int64_t start = self.clock
    nodes[root].stamp = start
    nodes[root].parent = NONE
    self.queue[0] = root
    self.reached = 1

    while position < self.reached:
        u = self.queue[position]
        position += 1
        if not is_open(self, residual, u):
            continue
        charge(self, u, 1)
        self.steps += first_arc[u + 1] - first_arc[u]

        # All sources next to u share one walk along the path to the root.
        paths = 0
        taken = 0
        arc = first_arc[u]
        if arc == first_arc[u + 1]:
            arc = nodes[u].first_reverse_arc
        while arc != NONE:
            if residual[arc] > 0:
                w = self.arcs[arc].neighbor
                if self._is_source[w]:
                    if paths == 0:
                        room = bottleneck(self, residual, u, missing)
                    paths += 1
                    amount = min(room - taken, residual[arc])
                    taken += amount
                    if taken == missing and not self.keeps_flow:
                        # The flow is about to be undone, so it need not be placed.
                        charge_path(self, u, paths)
                        return 0
                    push(self, residual, u, arc, amount)
                    if taken == room:
                        break
                elif nodes[w].stamp < start and residual[arc] >= width:
                    nodes[w].stamp = self.clock
                    nodes[w].parent = u
                    nodes[w].parent_arc = arc
                    self.queue[self.reached] = w
                    self.reached += 1
            arc = next_arc(self, u, arc, first_arc[u + 1])

        if paths:
            charge_path(self, u, paths)
            while u != root:
                push(self, residual, nodes[u].parent, nodes[u].parent_arc, taken)
                u = nodes[u].parent
            missing -= taken
            if shortest_only or missing == 0:
                break
            # Every search path may have been saturated: see is_open.
            self.clock += 1
            nodes[root].stamp = self.clock
    return missing


cdef inline int32_t next_arc(Kernel self, int32_t u, int32_t arc, int32_t stop) noexcept:
    """Step through the network's arcs at u, then through the reverse arcs there."""
    if arc >= self.reverse_start:
        return self.next_reverse_arc[arc - self.reverse_start]
    return arc + 1 if arc + 1 < stop else self.nodes[u].first_reverse_arc


cdef inline bint is_open(Kernel self, number[::1] residual, int32_t u) except -1:
    """Whether the search path to u has room. The answer is kept until the next push."""
    cdef Node* nodes = self.nodes
    cdef int32_t top = u
    while nodes[top].stamp != self.clock and nodes[top].parent_arc != NONE:
        if residual[nodes[top].parent_arc] == 0:
            nodes[top].parent_arc = NONE
        else:
            top = nodes[top].parent
    cdef bint has_room = nodes[top].parent == NONE or nodes[top].parent_arc != NONE
    while u != top:
        self.steps += 1
        nodes[u].stamp = self.clock
        if not has_room:
            nodes[u].parent_arc = NONE
        u = nodes[u].parent
    return has_room


cdef inline number bottleneck(
    Kernel self, number[::1] residual, int32_t u, number room
) except *:
    while self.nodes[u].parent != NONE:
        room = min(room, residual[self.nodes[u].parent_arc])
        u = self.nodes[u].parent
    return room


cdef inline int push(
    Kernel self, number[::1] residual, int32_t u, int32_t arc, number amount
) except -1:
    """Move residual capacity from an arc at u to its twin."""
    cdef int32_t twin = self.arcs[arc].twin
    cdef Node* neighbor
    if twin == NONE:
        twin = self.reverse_start + self.reverse_count
        neighbor = &self.nodes[self.arcs[arc].neighbor]
        self.next_reverse_arc[self.reverse_count] = neighbor.first_reverse_arc
        neighbor.first_reverse_arc = twin
        self.reverse_count += 1
        self.arcs[twin] = Arc(u, arc)
        self.arcs[arc].twin = twin
        residual[twin] = amount
    else:
        residual[twin] = residual[twin] + amount
    residual[arc] = residual[arc] - amount
    return 0


cdef int undo_flow(Kernel self, number[::1] residual) except -1:
    cdef int32_t twin, arc
    for twin in range(self.reverse_start, self.reverse_start + self.reverse_count):
        arc = self.arcs[twin].twin
        residual[arc] = residual[arc] + residual[twin]
        self.arcs[arc].twin = NONE
        self.nodes[self.arcs[arc].neighbor].first_reverse_arc = NONE
    self.reverse_count = 0
    return 0


cdef inline int charge_path(Kernel self, int32_t u, int32_t paths) except -1:
    while self.nodes[u].parent != NONE:
        charge(self, u, paths)
        u = self.nodes[u].parent
    return 0


cdef inline int charge(Kernel self, int32_t u, int32_t work) except -1:
    """Book work done at u on behalf of another node, and let Ctrl-C through."""
    if self.nodes[u].parent != NONE and u < self.real_nodes:
        self._load[u] += work
        # One query can pass the same nodes again and again; keep the list short.
        if self._load[u] > self.patience and len(self._congested) < self.n:
            self._congested.append(u)
    self.steps += 1
    if self.steps > STEPS_BETWEEN_SIGNAL_CHECKS:
        self.steps = 0
        PyErr_CheckSignals()
    return 0

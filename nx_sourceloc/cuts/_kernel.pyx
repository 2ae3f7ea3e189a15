# cython: language_level=3, boundscheck=False, wraparound=False, initializedcheck=False
# cython: freethreading_compatible=True
"""Minimum cuts around one node, at a cost that depends on what the query touches.

A query searches breadth-first from its node, against the flow, and augments
whenever it meets a source. Afterwards the flow is undone, so queries are
independent. Both directions run the same code on their own adjacency lists.

The arcs of a network with m arcs are stored in three blocks of m places: grouped
by head for flow into a node, grouped by tail for flow out of it, and the reverse
arcs that the current query has opened. A balanced network has the same cuts in both
directions, so it goes without the second. Memory is touched only once it is needed.

Each call of the package makes its own kernel, and kernels share nothing that changes.
So threads need no lock, with or without the GIL.
"""

from cpython cimport array
from cpython.exc cimport PyErr_CheckSignals
from cpython.mem cimport PyMem_Calloc, PyMem_Free
from libc.stdint cimport INT64_MAX, int32_t, int64_t

import array

import numpy as np

ctypedef fused number:
    int64_t
    object

cdef enum:
    NONE = -1
    FAR = 256  # nodes in one search
    WIDE_SEARCHES = 64
    MANY_SEARCHES = 32  # With more than these to go, a query fills whole layers.
    STEPS_BETWEEN_SIGNAL_CHECKS = 1 << 16

cdef struct Node:
    int64_t stamp  # the clock when its search path was last looked at
    int32_t parent  # the next node towards the root of the search; NONE at the root
    int32_t parent_arc  # the arc at the parent that led here; NONE once saturated
    int32_t first_reverse_arc  # the head of its list of reverse arcs, or NONE

cdef struct Arc:
    int32_t neighbor  # the end away from the node at which it is listed
    int32_t opposite  # the residual arc the other way, once flow has opened it

cdef array.array NODE_LIST = array.array("i")


cdef void* allocate(size_t count, size_t size) except NULL:
    cdef void* block = PyMem_Calloc(count + 1, size)
    if block == NULL:
        raise MemoryError()
    return block


cdef class Kernel:
    """The compiled half of ``KernelOracle``; ``Oracle`` documents the interface."""

    cdef public int64_t patience
    # The array behind the capacities that are left, and the blocks of it that are
    # filled. Between queries, the caller may change capacities there.
    cdef readonly object residual
    cdef readonly list directions_read

    # Shared with the Oracle, by node: the source flags and the traffic.
    cdef unsigned char[::1] _is_source
    cdef int64_t[::1] _traffic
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

    # By node, for `flood`: the flow that it can offer, then the flow that it must
    # find. None until it is needed.
    cdef object _shares

    # By node, for `fill_layers`: its steps from the root, and the next arc to try.
    # NULL until they are needed.
    cdef int32_t* layers
    cdef int32_t* next_try

    # By direction * n + node, for `rising_cut`: the flow at which it becomes a source.
    # They are views of _levels. Unless levels_start is NONE, the query uses them.
    cdef object _levels
    cdef int64_t[::1] small_levels
    cdef object[::1] big_levels
    cdef int32_t levels_start

    # The first `reached` entries are the nodes of the current search, in order.
    cdef int32_t* queue
    cdef int32_t reached
    # The clock ticks at each search and each push, so stamps never need clearing.
    # Steps count the work since the last look for Ctrl-C.
    cdef int64_t clock, steps
    # The arcs that the current search has walked back along its paths.
    cdef int64_t walked

    def __init__(self, network, is_source, traffic, congested):
        cdef int32_t v
        self._network = network
        self._is_source = is_source
        self._traffic = traffic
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
        self.residual, self.directions_read = residual, []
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
        PyMem_Free(self.layers)
        PyMem_Free(self.next_try)
        PyMem_Free(self.first_arc[0])
        PyMem_Free(self.first_arc[1])

    def min_cut(self, int32_t v, cutoff, int direction, /):
        self.levels_start = NONE
        return self.ask(v, cutoff, direction, None)

    def admit(self, int32_t v, demand, int direction, /):
        self.levels_start = NONE
        cut = self.ask(v, demand, direction, None)
        self._is_source[v] = cut is None
        return cut

    def release(self, int32_t v, demands, /):
        if not 0 <= v < self.real_nodes:
            raise ValueError(f"no cut around node {v}")
        self.levels_start = NONE
        self._is_source[v] = False
        for direction, demand in demands:
            cut = self.ask(v, demand, direction, None)
            if cut is not None:
                self._is_source[v] = True
                return cut
        return None

    def cut_and_flow(self, int32_t v, cutoff, int direction, dict amounts, /):
        self.levels_start = NONE
        return self.ask(v, cutoff, direction, amounts)

    def min_cut_without(self, int32_t v, cutoff, int direction, int32_t far, int32_t near, /):
        if not (0 <= far < self.n and far != v and NONE <= near < self.n and 0 <= direction <= 1):
            raise ValueError(f"no cut around node {v} without ({far}, {near})")
        self.levels_start = NONE
        if near == NONE:
            return without_node(self, v, cutoff, direction, far)
        if self.is_balanced:
            direction = 0
        if self.fits_int64:
            return without_arc[int64_t](self, self.small_residual, v, cutoff, direction, far, near)
        return without_arc[object](self, self.big_residual, v, cutoff, direction, far, near)

    def rising_cut(self, int32_t v, cutoff, int direction, levels, /):
        if levels is not self._levels:
            if levels.shape != (2, self.n) or not levels.flags.c_contiguous:
                raise ValueError("levels must have a row for each direction")
            self._levels = None
            if self.fits_int64:
                self.small_levels = levels.reshape(-1)
            else:
                self.big_levels = levels.reshape(-1)
            self._levels = levels
        self.levels_start = self.n if direction else 0
        return self.ask(v, cutoff, direction, None)

    cdef ask(self, int32_t v, cutoff, int direction, dict amounts):
        if not (0 <= v < self.real_nodes and 0 <= direction <= 1):
            raise ValueError(f"no cut around node {v} in direction {direction}")
        if self.is_balanced:
            direction = 0
        self.keeps_flow = amounts is not None
        if self.fits_int64:
            return query[int64_t](self, self.small_residual, v, cutoff, direction, amounts)
        return query[object](self, self.big_residual, v, cutoff, direction, amounts)


cdef without_node(Kernel self, int32_t v, cutoff, int direction, int32_t u):
    """No search enters a node whose stamp lies in the future."""
    cdef unsigned char was_source = self._is_source[u]
    self._is_source[u], self.nodes[u].stamp = False, INT64_MAX
    try:
        return self.ask(v, cutoff, direction, None)
    finally:
        self._is_source[u], self.nodes[u].stamp = was_source, 0


cdef without_arc(
    Kernel self, number[::1] residual, int32_t v, cutoff, int direction, int32_t far, int32_t near
):
    cdef int32_t arc, widest = NONE
    if self.first_arc[direction] == NULL:
        group_arcs(self, residual, direction)
    undo_flow(self, residual)
    for arc in range(self.first_arc[direction][near], self.first_arc[direction][near + 1]):
        if self.arcs[arc].neighbor == far and (widest == NONE or residual[arc] > residual[widest]):
            widest = arc
    if widest == NONE:
        raise ValueError(f"no cut around node {v} without ({far}, {near})")
    cdef number capacity = residual[widest]
    residual[widest] = 0
    try:
        return self.ask(v, cutoff, direction, None)
    finally:
        residual[widest] = capacity


cdef query(
    Kernel self, number[::1] residual, int32_t v, number cutoff, int direction, dict amounts
):
    cdef number missing = cutoff, before
    cdef int64_t searches = 0
    cdef bint has_tried_wide_paths = False, is_slow
    if cutoff > 0 and is_source[number](self, v, cutoff - 1):
        raise ValueError(f"no cut around node {v}, which is a source")
    if self.first_arc[direction] == NULL:
        group_arcs(self, residual, direction)
    cdef const int32_t* first_arc = self.first_arc[direction]
    undo_flow(self, residual)  # Anything is left only if memory ran out.
    try:
        # One wide path is found much sooner than several narrow ones.
        if cutoff > 1:
            missing = search(self, residual, first_arc, v, cutoff, missing, cutoff, False)
        while missing > 0:
            before = missing
            # Later paths of a search need not be shortest ones. Giving them up
            # after n searches restores the Edmonds-Karp bound.
            missing = search(
                self, residual, first_arc, v, cutoff, missing, 1, searches > self.n
            )
            searches += 1
            if missing == before:
                break
            is_slow = self.reached > FAR and missing // MANY_SEARCHES > before - missing
            if is_slow and not walks_too_much(self):
                missing = fill_layers(self, residual, first_arc, v, cutoff, missing)
            if missing > 0 and self.reached > FAR and not has_tried_wide_paths:
                has_tried_wide_paths = True
                missing = fill_wide_paths(self, residual, first_arc, v, cutoff, missing)
            if missing > 0 and walks_too_much(self):
                missing = flood(self, residual, first_arc, v, cutoff, missing)
        if self.keeps_flow:
            read_flow(self, residual, amounts)
        return (cutoff - missing, reached_nodes(self)) if missing > 0 else None
    finally:
        undo_flow(self, residual)


cdef number fill_wide_paths(
    Kernel self,
    number[::1] residual,
    const int32_t* first_arc,
    int32_t root,
    number cutoff,
    number missing,
) except *:
    """Augment along ever narrower paths; return the flow still missing.

    Far from the sources, the shortest paths are narrow and each costs a long search.
    """
    cdef number width = missing // 2, before
    cdef int turn
    for turn in range(WIDE_SEARCHES):
        if width < 2:
            break
        before = missing
        missing = search(self, residual, first_arc, root, cutoff, missing, width, False)
        width = width // 2 if missing == before else min(width, missing)
    return missing


cdef number fill_layers(
    Kernel self,
    number[::1] residual,
    const int32_t* first_arc,
    int32_t root,
    number cutoff,
    number missing,
) except *:
    """Fill all shortest paths, as in a phase of Dinic's method. Return what is missing.

    A search tree enters each node by one arc. Where many narrow arcs lead to a hub, it
    would fill only one of them, and the next search would read the whole hub again.
    """
    cdef Node* nodes = self.nodes
    cdef int32_t u = root, w, arc
    cdef number amount
    cdef int64_t start = find_layers[number](self, residual, first_arc, root, cutoff - missing)
    while missing > 0 and u != NONE and not walks_too_much(self):
        arc = self.next_try[u]
        if arc == NONE:  # Nothing more comes through u.
            self.layers[u] = NONE
            u = nodes[u].parent
            continue
        w = self.arcs[arc].neighbor
        if residual[arc] > 0 and is_source(self, w, cutoff - missing):
            amount = min(bottleneck(self, residual, u, missing), residual[arc])
            push(self, residual, u, arc, amount)
            while u != root:
                push(self, residual, nodes[u].parent, nodes[u].parent_arc, amount)
                u = nodes[u].parent
                self.walked += 1
            missing -= amount
        elif residual[arc] > 0 and nodes[w].stamp == start and self.layers[w] == self.layers[u] + 1:
            nodes[w].parent = u
            nodes[w].parent_arc = arc
            u = w
        else:
            self.next_try[u] = next_arc(self, u, arc, first_arc[u + 1])
    return missing


cdef int64_t find_layers(
    Kernel self, number[::1] residual, const int32_t* first_arc, int32_t root, number flow
) except -1:
    """Search up to the first layer that is next to a source. Return the clock."""
    cdef int32_t position = 0, last_layer = self.n, u, w, arc
    if self.layers == NULL:
        self.layers = <int32_t*> allocate(self.n, sizeof(int32_t))
    if self.next_try == NULL:
        self.next_try = <int32_t*> allocate(self.n, sizeof(int32_t))
    cdef int64_t start = begin_search(self, root)
    self.layers[root] = 0
    while position < self.reached:
        u = self.queue[position]
        position += 1
        charge(self, u, 1)
        arc = self.next_try[u] = first_arc_at(self, first_arc, u)
        while arc != NONE and self.layers[u] < last_layer:
            w = self.arcs[arc].neighbor
            if residual[arc] > 0 and is_source(self, w, flow):
                last_layer = self.layers[u]
            elif residual[arc] > 0 and self.nodes[w].stamp < start:
                reach(self, w, u, arc)
                self.layers[w] = self.layers[u] + 1
            arc = next_arc(self, u, arc, first_arc[u + 1])
    return start


cdef inline bint is_source(Kernel self, int32_t u, number flow) except -1:
    if self.levels_start == NONE:
        return self._is_source[u] != 0
    if number is object:
        return self.big_levels[self.levels_start + u] <= flow
    else:
        return self.small_levels[self.levels_start + u] <= flow


cdef inline bint walks_too_much(Kernel self) noexcept:
    """Whether many paths share a long way to the root, so that `flood` is quicker."""
    return self.walked > 8 * <int64_t> self.reached + 64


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
    cdef int32_t opposite
    for opposite in range(self.reverse_start, self.reverse_start + self.reverse_count):
        if residual[opposite] > 0:
            ends = self.arcs[self.arcs[opposite].opposite].neighbor, self.arcs[opposite].neighbor
            amounts[ends] = amounts.get(ends, 0) + residual[opposite]
    return 0


cdef int group_arcs(Kernel self, number[::1] residual, int direction) except -1:
    """Fill the block of one direction by counting sort."""
    cdef const int32_t[::1] near, far
    cdef number[::1] capacities
    cdef int32_t i, place
    near, far, capacities = self.arcs_now(direction)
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
    self.directions_read.append(direction)
    return 0


cdef number search(
    Kernel self,
    number[::1] residual,
    const int32_t* first_arc,
    int32_t root,
    number cutoff,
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
    cdef number room = 0, taken, amount, flow = cutoff - missing
    cdef int64_t start = begin_search(self, root)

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
        arc = first_arc_at(self, first_arc, u)
        while arc != NONE:
            if residual[arc] > 0:
                w = self.arcs[arc].neighbor
                if is_source(self, w, flow):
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
                    reach(self, w, u, arc)
            arc = next_arc(self, u, arc, first_arc[u + 1])

        if paths:
            charge_path(self, u, paths)
            while u != root:
                push(self, residual, nodes[u].parent, nodes[u].parent_arc, taken)
                u = nodes[u].parent
                self.walked += 1
            missing -= taken
            flow += taken
            if shortest_only or missing == 0 or walks_too_much(self):
                break
            # Every search path may have been saturated: see is_open.
            self.clock += 1
            nodes[root].stamp = self.clock
    return missing


cdef number flood(
    Kernel self,
    number[::1] residual,
    const int32_t* first_arc,
    int32_t root,
    number cutoff,
    number missing,
) except *:
    """Like `search`, but fill all paths of the tree at once, in three passes over it.

    The tree stops growing at as many nodes as the last search walked arcs.
    """
    cdef Node* nodes = self.nodes
    cdef int64_t most_nodes = self.walked
    cdef int32_t position = 0, u, w, arc
    cdef number amount, flow = cutoff - missing
    if self._shares is None:
        self._shares = np.zeros(self.n, self._network.capacities.dtype)
    cdef number[::1] share = self._shares
    cdef int64_t start = begin_search(self, root)
    share[root] = 0

    # What the sources next to each node offer it.
    while position < self.reached and position < most_nodes:
        u = self.queue[position]
        position += 1
        charge(self, u, 1)
        arc = first_arc_at(self, first_arc, u)
        while arc != NONE:
            if residual[arc] > 0:
                w = self.arcs[arc].neighbor
                if is_source(self, w, flow):
                    share[u] = share[u] + min(residual[arc], missing - share[u])
                elif nodes[w].stamp < start:
                    reach(self, w, u, arc)
                    share[w] = 0
            arc = next_arc(self, u, arc, first_arc[u + 1])

    # From the leaves up, what each subtree can offer its parent.
    for position in range(self.reached - 1, 0, -1):
        u = self.queue[position]
        w = nodes[u].parent
        share[u] = min(share[u], residual[nodes[u].parent_arc])
        share[w] = share[w] + min(share[u], missing - share[w])
    missing -= share[root]

    # From the root down, each node takes from its sources first, then its children.
    for position in range(self.reached):
        u = self.queue[position]
        if u != root:
            w = nodes[u].parent
            share[u] = min(share[u], share[w])
            if share[u] > 0:
                share[w] = share[w] - share[u]
                push(self, residual, w, nodes[u].parent_arc, <number> share[u])
        arc = first_arc_at(self, first_arc, u)
        while arc != NONE and share[u] > 0:
            if residual[arc] > 0 and is_source(self, self.arcs[arc].neighbor, flow):
                amount = min(share[u], residual[arc])
                share[u] = share[u] - amount
                push(self, residual, u, arc, amount)
            arc = next_arc(self, u, arc, first_arc[u + 1])
    return missing


cdef inline int64_t begin_search(Kernel self, int32_t root) noexcept:
    """Return the clock. Nodes with an earlier stamp are not in the tree."""
    self.clock += 1
    self.reached = 0
    self.walked = 0
    reach(self, root, NONE, NONE)
    return self.clock


cdef inline void reach(Kernel self, int32_t u, int32_t parent, int32_t arc) noexcept:
    self.nodes[u].stamp = self.clock
    self.nodes[u].parent = parent
    self.nodes[u].parent_arc = arc
    self.queue[self.reached] = u
    self.reached += 1


cdef inline int32_t first_arc_at(Kernel self, const int32_t* first_arc, int32_t u) noexcept:
    if first_arc[u] < first_arc[u + 1]:
        return first_arc[u]
    return self.nodes[u].first_reverse_arc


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
    """Move residual capacity from an arc at u to its opposite."""
    cdef int32_t opposite = self.arcs[arc].opposite
    cdef Node* neighbor
    # Python integers can fail to allocate, so compute before changing anything.
    cdef number left = residual[arc] - amount
    if opposite == NONE:
        opposite = self.reverse_start + self.reverse_count
        neighbor = &self.nodes[self.arcs[arc].neighbor]
        self.next_reverse_arc[self.reverse_count] = neighbor.first_reverse_arc
        neighbor.first_reverse_arc = opposite
        self.reverse_count += 1
        self.arcs[opposite] = Arc(u, arc)
        self.arcs[arc].opposite = opposite
        residual[opposite] = amount
    else:
        residual[opposite] = residual[opposite] + amount
    residual[arc] = left
    return 0


cdef int undo_flow(Kernel self, number[::1] residual) except -1:
    cdef int32_t opposite, arc
    while self.reverse_count:
        opposite = self.reverse_start + self.reverse_count - 1
        arc = self.arcs[opposite].opposite
        residual[arc] = residual[arc] + residual[opposite]
        self.arcs[arc].opposite = NONE
        self.nodes[self.arcs[arc].neighbor].first_reverse_arc = NONE
        self.reverse_count -= 1
    return 0


cdef inline int charge_path(Kernel self, int32_t u, int32_t paths) except -1:
    while self.nodes[u].parent != NONE:
        charge(self, u, paths)
        u = self.nodes[u].parent
    return 0


cdef inline int charge(Kernel self, int32_t u, int32_t work) except -1:
    """Book work done at u on behalf of another node, and let Ctrl-C through."""
    if self.nodes[u].parent != NONE and u < self.real_nodes:
        self._traffic[u] += work
        # One query can pass the same nodes again and again; keep the list short.
        if self._traffic[u] > self.patience and len(self._congested) < self.n:
            self._congested.append(u)
    self.steps += 1
    if self.steps > STEPS_BETWEEN_SIGNAL_CHECKS:
        self.steps = 0
        PyErr_CheckSignals()
    return 0

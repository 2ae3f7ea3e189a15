# cython: language_level=3, boundscheck=False, wraparound=False, initializedcheck=False
# cython: freethreading_compatible=True
"""A maximum flow from many nodes to many, by Dinic's method.

Each phase gives every node its *layer*, the distance from the nearest node with flow to
spare, and fills all paths that go up one layer at a time. Every node that lacks flow is
a sink, whatever its layer, so a few phases cross a whole network.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, int64_t

import numpy as np

ctypedef fused number:
    int64_t
    object

cdef enum:
    NONE = -1
    STEPS_BETWEEN_SIGNAL_CHECKS = 1 << 20


def route(first, heads, opposites, room, balance, is_source):
    """Change ``room`` and ``balance`` in place. ``Residual`` explains the arrays."""
    if not (len(first) - 1 == len(balance) == len(is_source) and len(heads) == len(opposites) == len(room)):
        raise ValueError("each node needs a balance, and each arc an opposite and its room")
    flags, offers = is_source.view(np.uint8), np.zeros((2, len(balance)), room.dtype)
    if room.dtype == np.int64:
        run[int64_t](first, heads, opposites, room, balance, flags, offers[0], offers[1])
    else:
        run[object](first, heads, opposites, room, balance, flags, offers[0], offers[1])


cdef int run(
    const int64_t[::1] first,
    const int32_t[::1] heads,
    const int64_t[::1] opposites,
    number[::1] room,
    number[::1] balance,
    const unsigned char[::1] is_source,
    number[::1] offered,  # by depth on the path: what came in, and what of it is left
    number[::1] left,
) except -1:
    cdef int32_t n = balance.shape[0], v, w, root, depth, position, roots, reached
    # By node: its layer, or NONE once it leads nowhere; and the next arc to try.
    cdef int32_t[::1] layer = np.empty(n, np.int32)
    cdef int64_t[::1] next_arc = np.empty(n, np.int64)
    cdef int32_t[::1] queue = np.empty(n, np.int32), path = np.empty(n, np.int32)
    cdef int64_t arc, steps = 0
    cdef number missing, amount
    while True:
        reached, missing = 0, 0
        for v in range(n):
            layer[v], next_arc[v] = NONE, first[v]
            if is_source[v] or balance[v] > 0:
                layer[v], queue[reached] = 0, v
                reached += 1
        roots, position = reached, 0
        while position < reached:
            v = queue[position]
            position += 1
            for arc in range(first[v], first[v + 1]):
                w = heads[arc]
                if layer[w] == NONE and room[arc] > 0:
                    layer[w], queue[reached] = layer[v] + 1, w
                    reached += 1
                    missing = missing - balance[w]
        if missing == 0:
            return 0
        PyErr_CheckSignals()

        for position in range(roots):
            root = queue[position]
            depth, path[0] = 0, root
            amount = missing if is_source[root] else balance[root]
            offered[0] = left[0] = amount
            while True:
                v, arc = path[depth], next_arc[path[depth]]
                while arc < first[v + 1] and (layer[heads[arc]] != depth + 1 or room[arc] == 0):
                    arc += 1
                next_arc[v] = arc
                steps += 1
                if steps % STEPS_BETWEEN_SIGNAL_CHECKS == 0:
                    PyErr_CheckSignals()
                if left[depth] > 0 and arc < first[v + 1]:  # Go down, and serve the head.
                    w, amount = heads[arc], min(left[depth], room[arc])
                    depth += 1
                    path[depth], offered[depth] = w, amount
                    left[depth] = amount - min(amount, -balance[w])
                    balance[w] = balance[w] + (amount - left[depth])
                    continue
                if left[depth] > 0:
                    layer[v] = NONE
                amount = offered[depth] - left[depth]
                if depth == 0:
                    balance[root] = balance[root] - amount
                    break
                depth -= 1
                arc = next_arc[path[depth]]
                room[arc] = room[arc] - amount
                room[opposites[arc]] = room[opposites[arc]] + amount
                left[depth] = left[depth] - amount

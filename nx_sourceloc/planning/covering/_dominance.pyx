# cython: language_level=3, boundscheck=False, wraparound=False, initializedcheck=False
# cython: cdivision=True, freethreading_compatible=True
"""Finding rows and columns that others make needless.

A row that contains a plain row is met whenever that is. A column can give way to
another that costs no more and weighs as much in each of its rows. If it meets a row
only in part, that takes as many such columns as would meet the row without it.

Both look for the supersets of a set. These all hold its rarest member, so only that
member's list is read, and a 64-bit signature turns most of them away.
"""

from libc.stdint cimport int32_t, int64_t, uint64_t

import numpy as np


cdef class Dominance:
    """The rows of ``sets``, and its transpose ``lists``. Both must be sorted."""

    # By set: whether it has not been struck yet.
    cdef readonly unsigned char[::1] is_alive
    cdef const int64_t[::1] starts, list_starts
    cdef const int32_t[::1] members, list_members
    cdef const int32_t[:] weights
    cdef uint64_t[::1] signatures
    cdef int64_t work

    def __init__(self, sets, lists):
        cdef int64_t a, entry
        self.starts, self.members, self.weights = sets.starts, sets.members, sets.weights
        self.list_starts, self.list_members = lists.starts, lists.members
        self.is_alive = np.ones(sets.height, np.uint8)
        self.signatures = np.zeros(sets.height, np.uint64)
        for a in range(self.signatures.shape[0]):
            for entry in range(self.starts[a], self.starts[a + 1]):
                self.signatures[a] |= <uint64_t> 1 << (self.members[entry] & 63)

    def strike_rows(self, const int64_t[::1] order, const int64_t[::1] least, int64_t work):
        """Strike the rows around the plain ones in ``order``. Return how many are done."""
        cdef int64_t place = 0, a, b, rarest, entry
        self.work = work
        while place < order.shape[0] and self.work > 0:
            a = order[place]
            place += 1
            rarest = rarest_member(self, a) if self.is_alive[a] and least[a] == 1 else -1
            if rarest < 0:
                continue
            for entry in range(self.list_starts[rarest], self.list_starts[rarest + 1]):
                b = self.list_members[entry]
                if may_contain(self, b, a) and contains(self, b, a, least[b]):
                    self.is_alive[b] = False
        return place

    def strike_columns(
        self,
        const int64_t[::1] order,
        const int64_t[::1] least,
        const int64_t[::1] ranks,
        int64_t work,
    ):
        """Strike the needless columns in ``order``. ``ranks`` rise with the costs."""
        cdef int64_t place = 0, a, b, rarest, entry, needed
        self.work = work
        while place < order.shape[0] and self.work > 0:
            a = order[place]
            place += 1
            rarest, needed = rarest_member(self, a), 0
            for entry in range(self.starts[a], self.starts[a + 1]):
                needed = max(needed, (least[self.members[entry]] - 1) // self.weights[entry] + 1)
            if rarest >= 0 and needed < self.list_starts[rarest + 1] - self.list_starts[rarest]:
                for entry in range(self.list_starts[rarest], self.list_starts[rarest + 1]):
                    b = self.list_members[entry]
                    if may_contain(self, b, a) and ranks[b] <= ranks[a] and contains(self, b, a, 0):
                        needed -= 1
                        if not needed:
                            break
            self.is_alive[a] = needed > 0
        return place


cdef inline int64_t rarest_member(Dominance self, int64_t a) noexcept:
    cdef int64_t entry, member, count, rarest = -1, fewest = 0
    for entry in range(self.starts[a], self.starts[a + 1]):
        member = self.members[entry]
        count = self.list_starts[member + 1] - self.list_starts[member]
        if rarest < 0 or count < fewest:
            rarest, fewest = member, count
    self.work -= self.starts[a + 1] - self.starts[a] + 1
    return rarest


cdef inline bint may_contain(Dominance self, int64_t b, int64_t a) noexcept:
    self.work -= 1
    return b != a and self.is_alive[b] and not self.signatures[a] & ~self.signatures[b]


cdef inline bint contains(Dominance self, int64_t b, int64_t a, int64_t weight) noexcept:
    """Whether each member of a has at least ``weight`` in b, and its weight in a."""
    cdef int64_t i = self.starts[a], j = self.starts[b], first = j
    cdef int64_t end = self.starts[a + 1], lead = self.starts[b + 1] - end
    # b has no members to spare once it has fewer left than a has.
    while i < end and j - i <= lead:
        if self.members[j] == self.members[i]:
            if self.weights[j] < weight or self.weights[j] < self.weights[i]:
                break
            i += 1
        elif self.members[j] > self.members[i]:
            break
        j += 1
    self.work -= j - first
    return i == end

# cython: language_level=3, boundscheck=False, wraparound=False, initializedcheck=False
# cython: freethreading_compatible=True
"""The loop of Wong's dual ascent. ``_ascent.py`` explains the method."""

from heapq import heappop, heappush

from libc.stdint cimport int32_t, int64_t

import numpy as np

cdef enum:
    # What a node waits for, unless that is another customer.
    NO_CUSTOMER = -2
    OPEN = -1


cdef class DualAscent:
    """Lowers ``costs`` and ``penalties`` in place. Arcs are sorted by their heads."""

    cdef const int64_t[::1] first
    cdef const int32_t[::1] tails
    cdef int64_t[::1] costs, penalties
    cdef int32_t[::1] waits_for
    cdef dict waiting
    cdef list queue
    # The set that is growing: its customer, its nodes, and the arcs into it.
    cdef int32_t customer
    cdef int32_t[::1] nodes
    cdef int64_t[::1] cut
    cdef int64_t size, scanned, cut_size
    # By node: the last turn in which it was in the set, or waited for its customer.
    cdef int64_t[::1] inside_at, follows_at
    cdef int64_t turn, work
    cdef int64_t room
    cdef readonly list cuts
    """Each raised set as its customer and the arcs into it, as far as there is room."""

    def __init__(self, first, tails, costs, customers, penalties, room):
        """The last node is the root. It counts as a customer that never gives up."""
        self.first, self.tails, self.costs, self.penalties = first, tails, costs, penalties
        waits_for = np.full(len(penalties), NO_CUSTOMER, np.int32)
        waits_for[customers] = OPEN
        waits_for[len(penalties) - 1] = OPEN
        self.waits_for = waits_for
        self.waiting = {}
        self.queue = [(1, v) for v in sorted(customers.tolist())]
        self.customer = NO_CUSTOMER
        self.nodes = np.zeros(len(penalties), np.int32)
        self.cut = np.zeros(len(tails), np.int64)
        self.inside_at, self.follows_at = np.zeros((2, len(penalties)), np.int64)
        self.room = room
        self.cuts = []

    def run(self, int64_t work):
        """Read about so many arcs. Return whether all customers are done."""
        self.work = work
        while self.work > 0:
            if self.customer == NO_CUSTOMER:
                if not self.queue:
                    return True
                self.begin(heappop(self.queue)[1])
            if not self.grow():
                self.customer = NO_CUSTOMER
            elif self.queue and 4 * self.size > 5 * self.queue[0][0]:
                # Without this margin of a quarter, the sets would be rebuilt too often.
                heappush(self.queue, (self.size, self.customer))
                self.customer = NO_CUSTOMER
            else:
                self.pay()
        return False

    cdef void begin(self, int32_t customer) noexcept:
        self.customer = customer
        self.turn += 1
        self.size = self.scanned = self.cut_size = 0
        self.follows_at[customer] = self.turn
        self.work -= 100
        self.join(customer)

    cdef void join(self, int32_t v) noexcept:
        if self.inside_at[v] != self.turn:
            self.inside_at[v] = self.turn
            self.nodes[self.size] = v
            self.size += 1

    cdef bint grow(self) except -1:
        """Follow the paid arcs. Return False if the customer now waits for another."""
        cdef int32_t v
        cdef int64_t arc
        while self.scanned < self.size:
            v = self.nodes[self.scanned]
            self.scanned += 1
            if self.waits_for[v] != NO_CUSTOMER and not self.follows(v):
                self.waits_for[self.customer] = v
                self.waiting.setdefault(v, []).append(self.customer)
                return False
            self.work -= 1 + self.first[v + 1] - self.first[v]
            for arc in range(self.first[v], self.first[v + 1]):
                if self.costs[arc]:
                    self.cut[self.cut_size] = arc
                    self.cut_size += 1
                else:
                    self.join(self.tails[arc])
        return True

    cdef bint follows(self, int32_t v) noexcept:
        """Whether a customer waits for that of this turn, directly or through others."""
        while self.follows_at[v] != self.turn:
            if self.waits_for[v] == OPEN:
                return False
            # If this mark turns out to be wrong, the turn ends at once.
            self.follows_at[v] = self.turn
            self.work -= 1
            v = self.waits_for[v]
        return True

    cdef int pay(self) except -1:
        """Raise the price of the set until an arc into it is paid, or the penalty."""
        cdef int64_t amount = self.penalties[self.customer]
        cdef int64_t place, arc, count = 0
        self.work -= 10 + self.cut_size
        for place in range(self.cut_size):
            arc = self.cut[place]
            if self.inside_at[self.tails[arc]] != self.turn:
                self.cut[count] = arc
                count += 1
                amount = min(amount, self.costs[arc])
        self.cut_size = count
        self.room -= count + 1
        if amount and self.room >= 0:
            self.cuts.append((self.customer, np.array(self.cut[:count])))

        for place in range(count):
            arc = self.cut[place]
            self.costs[arc] -= amount
            if not self.costs[arc]:
                self.join(self.tails[arc])
        self.penalties[self.customer] -= amount
        if not self.penalties[self.customer]:
            self.give_up()
        return 0

    cdef int give_up(self) except -1:
        """The customer does without, so those that have waited for it go on."""
        self.waits_for[self.customer] = NO_CUSTOMER
        for v in self.waiting.pop(self.customer, ()):
            self.waits_for[v] = OPEN
            heappush(self.queue, (self.size, v))
        self.customer = NO_CUSTOMER
        return 0

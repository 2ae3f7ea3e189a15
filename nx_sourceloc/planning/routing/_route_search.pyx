# cython: language_level=3, boundscheck=False, wraparound=False, initializedcheck=False
# cython: freethreading_compatible=True
"""Dijkstra's algorithm for the cheapest routes. ``_finder.py`` has it in Python too."""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t

import numpy as np

ctypedef fused number:
    int64_t
    object

cdef enum:
    NONE = -1

cdef struct Entry:
    double price
    int32_t node


cdef class RouteSearch:
    cdef const int64_t[::1] first, opposites, first_offer, offers
    cdef const int32_t[::1] heads
    cdef int32_t site_count
    cdef double step_price
    # By node: the search that last saw it, its price then, and how it was reached.
    cdef int64_t[::1] stamps, pair_to, offer_to
    cdef double[::1] price_to
    cdef int64_t stamp
    # A binary heap. A node can stand in it once for each of its pairs.
    cdef Entry[::1] heap
    cdef int64_t heap_size

    def __init__(self, first, heads, opposites, first_offer, offers, site_count, step_price):
        self.first, self.heads, self.opposites = first, heads, opposites
        self.first_offer, self.offers = first_offer, offers
        self.site_count, self.step_price = site_count, step_price
        self.stamps, self.pair_to, self.offer_to = np.zeros((3, len(first)), np.int64)
        self.price_to = np.zeros(len(first))
        entry = np.dtype([("price", np.float64), ("node", np.int32)], align=True)
        self.heap = np.zeros(len(heads) + 1, entry)

    def run(self, start, amount, room, spares, is_end, gains, prices, most_price, count):
        ends = is_end.view(np.uint8)
        if room.dtype == np.int64:
            return search[int64_t](self, start, amount, room, spares, ends, gains, prices, most_price, count)
        return search[object](self, start, amount, room, spares, ends, gains, prices, most_price, count)

    cdef void push(self, double price, int32_t node) noexcept:
        cdef Entry entry = Entry(price, node)
        cdef int64_t place = self.heap_size
        self.heap_size += 1
        while place and precedes(entry, self.heap[(place - 1) >> 1]):
            self.heap[place] = self.heap[(place - 1) >> 1]
            place = (place - 1) >> 1
        self.heap[place] = entry

    cdef Entry pop(self) noexcept:
        cdef Entry top = self.heap[0]
        self.heap_size -= 1
        cdef Entry last = self.heap[self.heap_size]
        cdef int64_t place = 0, child = 1
        while child < self.heap_size:
            if child + 1 < self.heap_size and precedes(self.heap[child + 1], self.heap[child]):
                child += 1
            if not precedes(self.heap[child], last):
                break
            self.heap[place] = self.heap[child]
            place = child
            child = 2 * place + 1
        self.heap[place] = last
        return top

    cdef tuple route_from(self, int32_t end, int64_t site):
        """Follow the flow from the end of a route to its start."""
        cdef list pairs = [], offers = [] if site == NONE else [site]
        cdef int32_t v = end
        while self.pair_to[v] != NONE:
            pairs.append(self.pair_to[v])
            if self.offer_to[v] != NONE:
                offers.append(self.offer_to[v])
            v = self.heads[self.pair_to[v]]
        return end, pairs, offers


cdef inline bint precedes(Entry one, Entry other) noexcept:
    return one.price < other.price or (one.price == other.price and one.node < other.node)


cdef list search(
    RouteSearch self,
    int32_t start,
    number amount,
    number[::1] room,
    number[::1] spares,
    const unsigned char[::1] is_end,
    number[::1] gains,
    const double[::1] prices,
    double most_price,
    int64_t count,
):
    cdef list routes = []
    cdef int32_t u, v, best_site = NONE
    cdef int64_t outward, pair, place, offer, best_offer
    cdef double price, cheapest, best_site_price = most_price
    cdef Entry entry
    self.stamp += 1
    self.stamps[start] = self.stamp
    self.price_to[start] = 0
    self.pair_to[start] = NONE
    self.heap_size = 0
    self.push(0, start)
    while self.heap_size and len(routes) < count:
        entry = self.pop()
        v = entry.node
        if entry.price > self.price_to[v]:
            continue
        if entry.price > best_site_price:
            break
        if is_end[v] or spares[v] >= amount:
            routes.append(self.route_from(v, NONE))
            continue
        if v < self.site_count and gains[v] >= amount and entry.price + prices[v] < best_site_price:
            best_site = v
            best_site_price = entry.price + prices[v]

        for outward in range(self.first[v], self.first[v + 1]):
            u = self.heads[outward]
            if self.stamps[u] == self.stamp and self.price_to[u] <= entry.price:
                continue
            pair = self.opposites[outward]
            cheapest = 0
            best_offer = NONE
            if room[pair] < amount:
                cheapest = INFINITY
                for place in range(self.first_offer[pair], self.first_offer[pair + 1]):
                    offer = self.offers[place]
                    if prices[offer] < cheapest and gains[offer] >= amount - room[pair]:
                        cheapest = prices[offer]
                        best_offer = offer
            price = entry.price + cheapest + self.step_price
            if price < best_site_price and (self.stamps[u] != self.stamp or price < self.price_to[u]):
                self.stamps[u] = self.stamp
                self.price_to[u] = price
                self.pair_to[u] = pair
                self.offer_to[u] = best_offer
                self.push(price, u)
    if best_site != NONE and len(routes) < count:
        routes.append(self.route_from(best_site, best_site))
    return routes

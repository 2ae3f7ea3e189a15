# cython: language_level=3, boundscheck=False, wraparound=False, initializedcheck=False
# cython: cdivision=True, freethreading_compatible=True
"""A local search for cheap columns that meet all rows, steered by penalties.

It keeps a choice that is just cheaper than the best, so some rows are *open*. Each step
takes a random open row, adds its column with the most gain for its cost, drops those
with the least loss, and raises the *penalty* of each row that is still open. Gains and
losses are sums of penalties, so rows that stay open soon outweigh the others.

This follows the row weighting local search of Gao, Yao, Weise and Li (2015), with costs
and weighted rows. Its settings affect only how cheap the choices get (distances).
"""

from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint64_t

import numpy as np

from nx_sourceloc.planning.covering._local_search import SLICE

from nx_sourceloc.planning.covering._chance cimport below

cdef enum:
    NONE = -1
    FULL = 64  # The share of a row's penalty that meeting all of it earns.
    TABU_STEPS = 2

cdef struct Column:
    int64_t score  # its loss if it is chosen, or else its gain
    int64_t changed  # the step at which it was last added or dropped
    double cheapness  # 1 / cost
    int32_t place  # in the heap, or NONE
    bint is_chosen

cdef struct Line:
    int64_t penalty
    int64_t supply  # the weight of its chosen columns
    int32_t least
    int32_t sole  # the XOR of its chosen columns, which names a single one
    int32_t place  # among the open rows


cdef class RowWeighting:
    """The costs must be positive, and all columns together must meet the rows."""

    cdef readonly int64_t best_cost
    cdef const int64_t[::1] row_starts, column_starts, costs
    cdef const int32_t[::1] row_members, column_members
    cdef const int32_t[:] row_weights, column_weights
    # The memory behind `columns` and `rows`.
    cdef unsigned char[::1] column_bytes, row_bytes
    cdef Column* columns
    cdef Line* rows
    # The chosen columns with the least loss for their cost first, the open rows, and
    # the best choice. Each is filled up to its count.
    cdef int32_t[::1] heap, open_rows, best
    cdef int32_t heap_count, open_count, best_count
    cdef int64_t cost, step, work
    cdef uint64_t chance

    def __init__(self, matrix, const int64_t[::1] costs, start, clock):
        """Begin with the columns ``start``, and add others greedily.

        If that takes long and ``clock`` is late, it raises ``OutOfTime``.
        """
        cdef int32_t i, j
        cdef const int64_t[::1] least = matrix.least
        by_column = matrix.transposed
        self.row_starts, self.column_starts = matrix.starts, by_column.starts
        self.row_members, self.column_members = matrix.members, by_column.members
        self.row_weights, self.column_weights = matrix.weights, by_column.weights
        self.column_bytes = np.zeros((matrix.width + 1) * sizeof(Column), np.uint8)
        self.row_bytes = np.zeros((matrix.height + 1) * sizeof(Line), np.uint8)
        self.columns, self.rows = <Column*> &self.column_bytes[0], <Line*> &self.row_bytes[0]
        self.heap, self.best = np.zeros((2, matrix.width), np.int32)
        self.open_rows = np.zeros(matrix.height, np.int32)
        self.costs, self.best_cost = costs, INT64_MAX
        self.chance, self.step = 88172645463325252, TABU_STEPS + 1
        if costs.shape[0] != matrix.width:
            raise ValueError("each column needs a cost")
        for j in range(costs.shape[0]):
            self.columns[j].cheapness, self.columns[j].place = 1.0 / costs[j], NONE
        for i in range(least.shape[0]):
            self.rows[i].least = least[i]
            open_row(self, i)
            raise_penalty(self, i)
        self.work = SLICE
        for j in np.flatnonzero(start[: matrix.width]):
            add_to_first_choice(self, j, clock)
        complete_greedily(self, clock)
        keep_best(self)

    def best_columns(self):
        return np.array(self.best[: self.best_count])

    def run(self, int64_t work):
        """Go on until about so many entries of the matrix have been read."""
        self.work = work
        with nogil:
            while self.work > 0 and self.open_count:
                take_step(self)
                keep_best(self)


cdef int add_to_first_choice(RowWeighting self, int32_t j, clock) except -1:
    """Add a column, and look at the clock after each slice of work.

    Adding a column reads its weighted rows in full, so a first choice can take seconds.
    """
    add(self, j)
    enter_heap(self, j)
    if self.work < 0:
        self.work = SLICE
        clock.stop_if_late()
    return 0


cdef int complete_greedily(RowWeighting self, clock) except -1:
    """Each pass adds the columns that are nearly as good as the best one."""
    cdef int32_t j
    cdef double best
    while self.open_count:
        best = 0
        for j in range(self.costs.shape[0]):
            if not self.columns[j].is_chosen:
                best = max(best, merit(self, j))
        if best == 0:
            raise ValueError("no columns meet these rows")
        for j in range(self.costs.shape[0]):
            if not self.columns[j].is_chosen and merit(self, j) >= 0.97 * best:
                add_to_first_choice(self, j, clock)
    return 0


cdef void keep_best(RowWeighting self) noexcept nogil:
    """If no row is open, drop what is spare, note the choice, and open one again."""
    cdef int32_t place
    while not self.open_count:
        if self.heap_count and self.columns[self.heap[0]].score == 0:
            drop_first(self)
            continue
        self.best_cost, self.best_count = self.cost, self.heap_count
        for place in range(self.heap_count):
            self.best[place] = self.heap[place]
        if not self.heap_count:
            return
        drop_first(self)


cdef void take_step(RowWeighting self) noexcept nogil:
    cdef int32_t i = self.open_rows[below(&self.chance, self.open_count)], j, pick = NONE
    cdef int64_t entry
    cdef double worth, best = -1
    self.step += 1
    for entry in range(self.row_starts[i], self.row_starts[i + 1]):
        j = self.row_members[entry]
        if self.columns[j].is_chosen or self.costs[j] >= self.best_cost:
            continue
        worth = merit(self, j) if self.step - self.columns[j].changed > TABU_STEPS else 0
        if worth > best or (worth == best and self.columns[j].changed < self.columns[pick].changed):
            pick, best = j, worth
    self.work -= self.row_starts[i + 1] - self.row_starts[i] + 8
    if pick != NONE:
        add(self, pick)
        while self.cost >= self.best_cost:  # The new column alone costs less.
            drop_first(self)
        enter_heap(self, pick)
    for i in range(self.open_count):
        raise_penalty(self, self.open_rows[i])


cdef inline double merit(RowWeighting self, int32_t j) noexcept nogil:
    return self.columns[j].score * self.columns[j].cheapness


cdef inline int64_t share(Line* row, int64_t weight, bint is_chosen) noexcept nogil:
    """Return the part of a row that hangs on one of its columns, in units of FULL."""
    cdef int64_t missing = row.least - row.supply + (weight if is_chosen else 0)
    return (FULL * min(weight, missing) - 1) // row.least + 1 if missing > 0 else 0


cdef inline void raise_penalty(RowWeighting self, int32_t i) noexcept nogil:
    """The row must be open."""
    self.rows[i].penalty += 1
    if self.rows[i].least == 1:
        reward_row(self, i, FULL, NONE)
    else:
        count_weighted_row(self, i, 1, NONE)


cdef inline void reward_row(RowWeighting self, int32_t i, int64_t amount, int32_t but) noexcept nogil:
    cdef int64_t entry
    cdef Column* columns = self.columns
    for entry in range(self.row_starts[i], self.row_starts[i + 1]):
        columns[self.row_members[entry]].score += amount
    if but != NONE:
        columns[but].score -= amount
    self.work -= self.row_starts[i + 1] - self.row_starts[i]


cdef void count_weighted_row(RowWeighting self, int32_t i, int64_t factor, int32_t but) noexcept nogil:
    cdef int64_t entry
    cdef int32_t j
    for entry in range(self.row_starts[i], self.row_starts[i + 1]):
        j = self.row_members[entry]
        if j != but:
            rescore(self, j, factor * share(&self.rows[i], self.row_weights[entry], self.columns[j].is_chosen))
    self.work -= 4 * (self.row_starts[i + 1] - self.row_starts[i])


cdef inline void add(RowWeighting self, int32_t j) noexcept nogil:
    flip(self, j, 1)


cdef inline void drop_first(RowWeighting self) noexcept nogil:
    cdef int32_t j = self.heap[0]
    self.heap_count -= 1
    if self.heap_count:
        sink(self, self.heap[self.heap_count], 0)
    self.columns[j].place = NONE
    flip(self, j, -1)


cdef void flip(RowWeighting self, int32_t j, int32_t sign) noexcept nogil:
    """Add or drop a column. Its own gain becomes its loss, and the other way round."""
    cdef int64_t entry, others
    cdef int32_t i
    cdef Line* row
    cdef bint was_open
    self.columns[j].is_chosen, self.columns[j].changed = sign > 0, self.step
    self.cost += sign * self.costs[j]
    for entry in range(self.column_starts[j], self.column_starts[j + 1]):
        i = self.column_members[entry]
        row = &self.rows[i]
        was_open = row.supply < row.least
        if row.least == 1:
            others = row.supply - (sign < 0)
            if others == 0:
                reward_row(self, i, -sign * FULL * row.penalty, j)
            elif others == 1:
                rescore(self, row.sole if sign > 0 else row.sole ^ j, -sign * FULL * row.penalty)
            row.supply += sign
            row.sole ^= j
        else:
            count_weighted_row(self, i, -row.penalty, j)
            row.supply += sign * self.column_weights[entry]
            count_weighted_row(self, i, row.penalty, j)
        if was_open and row.supply >= row.least:
            close_row(self, i)
        elif not was_open and row.supply < row.least:
            open_row(self, i)
    self.work -= 4 * (self.column_starts[j + 1] - self.column_starts[j])


cdef inline void open_row(RowWeighting self, int32_t i) noexcept nogil:
    self.rows[i].place, self.open_rows[self.open_count] = self.open_count, i
    self.open_count += 1


cdef inline void close_row(RowWeighting self, int32_t i) noexcept nogil:
    self.open_count -= 1
    cdef int32_t last = self.open_rows[self.open_count]
    self.open_rows[self.rows[i].place], self.rows[last].place = last, self.rows[i].place


cdef inline void rescore(RowWeighting self, int32_t j, int64_t change) noexcept nogil:
    self.columns[j].score += change
    if self.columns[j].place != NONE and change < 0:
        lift(self, j, self.columns[j].place)
    elif self.columns[j].place != NONE and change > 0:
        sink(self, j, self.columns[j].place)


cdef inline void enter_heap(RowWeighting self, int32_t j) noexcept nogil:
    self.heap_count += 1
    lift(self, j, self.heap_count - 1)


cdef inline bint goes_first(RowWeighting self, int32_t a, int32_t b) noexcept nogil:
    cdef double one = merit(self, a), other = merit(self, b)
    return one < other or (one == other and self.columns[a].changed < self.columns[b].changed)


cdef inline void lift(RowWeighting self, int32_t j, int32_t place) noexcept nogil:
    while place and goes_first(self, j, self.heap[(place - 1) >> 1]):
        put(self, self.heap[(place - 1) >> 1], place)
        place = (place - 1) >> 1
    put(self, j, place)


cdef inline void sink(RowWeighting self, int32_t j, int32_t place) noexcept nogil:
    cdef int32_t child = 2 * place + 1
    while child < self.heap_count:
        if child + 1 < self.heap_count and goes_first(self, self.heap[child + 1], self.heap[child]):
            child += 1
        if not goes_first(self, self.heap[child], j):
            break
        put(self, self.heap[child], place)
        place, child = child, 2 * child + 1
    put(self, j, place)


cdef inline void put(RowWeighting self, int32_t j, int32_t place) noexcept nogil:
    self.heap[place], self.columns[j].place = j, place

# cython: language_level=3, boundscheck=False, wraparound=False, initializedcheck=False
# cython: cdivision=True, freethreading_compatible=True
"""A local search for the columns that serve the most value within a budget.

A *group* is served if all rows that it needs are met. After a greedy start, each step
adds a random column of a row that an unserved group lacks, and drops those with the
least loss until the budget holds. A step that loses value is mostly undone, and ever
more surely as the temperature falls. Each *cycle* of cooling is twice as long as the
last, and starts from the best choice.

This is simulated annealing. Its settings affect only how good the choices get (coverage).
"""

from libc.math cimport log
from libc.stdint cimport int32_t, int64_t, uint64_t

import numpy as np

from nx_sourceloc.planning.covering._chance cimport below

cdef enum:
    NONE = -1
    WINDOW = 256  # The most chosen columns to compare for one drop.
    OWN_SOURCE = 1 << 30  # More rows than any group can lack.

cdef double GREEDY_SLACK = 0.99
cdef double FIRST_TEMPERATURE = 0.04  # As a share of what an average column serves.

cdef struct Line:
    int64_t supply  # the weight of its chosen columns
    int64_t served  # the value of the served groups that need it
    int32_t least
    int32_t sole  # the XOR of its chosen columns, which names a single one


cdef class Annealing:
    """``BudgetModel`` and ``Groups`` explain the arrays. Costs must be positive."""

    cdef readonly int64_t best_value
    cdef const int64_t[::1] row_starts, column_starts, group_starts, needer_starts
    cdef const int32_t[::1] row_members, column_members, group_rows, needers
    cdef const int32_t[:] column_weights
    cdef const int64_t[::1] values, costs, own_groups
    cdef unsigned char[::1] row_bytes  # The memory behind `rows`.
    cdef Line* rows
    # By group: the rows that it lacks, less OWN_SOURCE if it is a chosen column itself.
    cdef int32_t[::1] lacking
    # Two lists, filled up to their counts, and the place of each item there or NONE.
    cdef int32_t[::1] chosen, chosen_place, unserved, unserved_place
    # The best choice, and the columns that the current step has dropped.
    cdef int32_t[::1] best, dropped
    cdef int32_t chosen_count, unserved_count, best_count
    # By column: the value behind the rows that only it meets, and its last known gain
    # for its cost. A group with several such rows counts in the loss several times.
    cdef int64_t[::1] losses
    cdef double[::1] merits
    # The greedy start: its next column, what that must gain, and whether it has added
    # any since it last looked at all columns.
    cdef bint is_growing, has_grown
    cdef int32_t cursor
    cdef double threshold
    cdef int32_t last_relieved  # The column whose loss fell last.
    cdef int64_t budget, cost, value, work, step, cycle
    cdef uint64_t chance

    def __init__(self, model, values, costs, int64_t budget, start):
        """Begin with the columns ``start``, as far as the budget goes."""
        cdef int32_t i, j, group
        matrix, needs = model.matrix, model.groups.needs
        cdef const int64_t[::1] least = matrix.least
        self.row_starts, self.row_members = matrix.starts, matrix.members
        self.column_starts, self.column_members = matrix.transposed.starts, matrix.transposed.members
        self.column_weights = matrix.transposed.weights
        self.group_starts, self.group_rows = needs.starts, needs.members
        self.needer_starts, self.needers = needs.transposed.starts, needs.transposed.members
        self.values, self.costs, self.own_groups = values, costs, model.groups.of_column
        if not (len(values) == needs.height and len(costs) == len(model.groups.of_column) == matrix.width):
            raise ValueError("each group needs a value, and each column a cost")
        self.row_bytes = np.zeros((matrix.height + 1) * sizeof(Line), np.uint8)
        self.rows = <Line*> &self.row_bytes[0]
        self.lacking = needs.sizes.astype(np.int32)
        self.chosen, self.chosen_place, self.best, self.dropped = np.full((4, matrix.width), NONE, np.int32)
        self.unserved, self.unserved_place = np.tile(np.arange(needs.height, dtype=np.int32), (2, 1))
        self.losses, self.merits = np.zeros(matrix.width, np.int64), np.zeros(matrix.width)
        self.unserved_count, self.budget = needs.height, budget
        self.is_growing, self.last_relieved = True, NONE
        self.chance, self.cycle = 88172645463325252, 256
        for i in range(least.shape[0]):
            self.rows[i].least = least[i]
        for group in range(needs.height):
            if self.lacking[group] == 0:
                toggle(self, group, 1)
        for j in np.flatnonzero(start[: matrix.width]):
            if self.cost + self.costs[j] <= budget:
                flip(self, j, 1)
        keep_best(self)

    def best_columns(self):
        return np.array(self.best[: self.best_count])

    def run(self, int64_t work):
        """Go on until about so many entries have been read."""
        self.work = work
        with nogil:
            while self.work > 0 and self.unserved_count and self.costs.shape[0]:
                if self.is_growing:
                    grow(self)
                else:
                    take_step(self)
                if self.value > self.best_value:
                    keep_best(self)


cdef void keep_best(Annealing self) noexcept nogil:
    cdef int32_t place
    self.best_value, self.best_count = self.value, self.chosen_count
    for place in range(self.chosen_count):
        self.best[place] = self.chosen[place]


cdef void grow(Annealing self) noexcept nogil:
    """Look at one column. Each pass adds those that are nearly as good as the best.

    A threshold of 0 marks a pass that only brings all gains up to date.
    """
    cdef int32_t j = self.cursor
    self.work -= 1
    if self.chosen_place[j] != NONE or self.cost + self.costs[j] > self.budget:
        self.merits[j] = 0
    elif self.merits[j] >= self.threshold:
        self.merits[j] = gain(self, j) / <double> self.costs[j]
        if self.merits[j] >= self.threshold > 0:
            flip(self, j, 1)
            self.merits[j], self.has_grown = 0, True
    self.cursor += 1
    if self.cursor < self.costs.shape[0]:
        return
    self.cursor, self.threshold = 0, 0
    for j in range(self.costs.shape[0]):
        self.threshold = max(self.threshold, GREEDY_SLACK * self.merits[j])
    if self.threshold == 0:  # A gain can also rise, where groups need several rows.
        self.is_growing, self.has_grown = self.has_grown, False


cdef int64_t gain(Annealing self, int32_t j) noexcept nogil:
    cdef int64_t total = 0, entry, need
    cdef int32_t i, group, turn, own = self.own_groups[j]
    if own != NONE and self.lacking[own] > 0:
        total = self.values[own]
    for turn in range(2):  # The second turn undoes the first.
        for entry in range(self.column_starts[j], self.column_starts[j + 1]):
            i = self.column_members[entry]
            if 0 < self.rows[i].least - self.rows[i].supply <= self.column_weights[entry]:
                for need in range(self.needer_starts[i], self.needer_starts[i + 1]):
                    group = self.needers[need]
                    self.lacking[group] += 2 * turn - 1
                    if turn == 0 and self.lacking[group] == 0 and group != own:
                        total += self.values[group]
                self.work -= self.needer_starts[i + 1] - self.needer_starts[i]
    self.work -= 2 * (self.column_starts[j + 1] - self.column_starts[j])
    return total


cdef void take_step(Annealing self) noexcept nogil:
    cdef int64_t before = self.value
    cdef int32_t j = wanted_column(self), count = 0
    self.work -= 16
    self.step += 1
    if self.step == self.cycle:
        start_cycle(self)
        return
    if j == NONE or self.chosen_place[j] != NONE or self.costs[j] > self.budget:
        return
    cdef double temperature = (
        FIRST_TEMPERATURE * self.best_value / max(self.best_count, 1) * (self.cycle - self.step) / self.cycle
    )
    flip(self, j, 1)
    while self.cost > self.budget:
        self.dropped[count] = least_missed(self, j)
        flip(self, self.dropped[count], -1)
        count += 1
    if self.value < before and self.value - before < temperature * log((below(&self.chance, 1 << 30) + 1.0) / (1 << 30)):
        while count:
            count -= 1
            flip(self, self.dropped[count], 1)
        flip(self, j, -1)


cdef void start_cycle(Annealing self) noexcept nogil:
    cdef int32_t place
    self.step, self.cycle = 0, 2 * self.cycle
    while self.chosen_count:
        flip(self, self.chosen[0], -1)
    for place in range(self.best_count):
        flip(self, self.best[place], 1)


cdef int32_t wanted_column(Annealing self) noexcept nogil:
    """Return a random column of a row that a random unserved group lacks."""
    cdef int32_t group = self.unserved[below(&self.chance, self.unserved_count)], i = NONE
    cdef int64_t entry, skip = below(&self.chance, self.lacking[group]), size
    for entry in range(self.group_starts[group], self.group_starts[group + 1]):
        i = self.group_rows[entry]
        skip -= self.rows[i].supply < self.rows[i].least
        if skip < 0:
            break
    size = self.row_starts[i + 1] - self.row_starts[i]
    return self.row_members[self.row_starts[i] + below(&self.chance, size)] if size else NONE


cdef int32_t least_missed(Annealing self, int32_t new) noexcept nogil:
    """Return the chosen column with the least loss for its cost, other than the new."""
    cdef int32_t count = min(self.chosen_count, WINDOW), turn, j, pick = NONE
    cdef int32_t place = below(&self.chance, self.chosen_count)
    cdef double loss, least = 0
    for turn in range(count + 1):
        j = self.chosen[place] if turn < count else self.last_relieved
        place = place + 1 if place + 1 < self.chosen_count else 0
        if j == new or j == NONE or self.chosen_place[j] == NONE:
            continue
        loss = self.losses[j] + (self.values[self.own_groups[j]] if self.own_groups[j] != NONE else 0)
        if pick == NONE or loss < least * self.costs[j]:
            pick, least = j, loss / self.costs[j]
    self.work -= 2 * count
    return pick


cdef void flip(Annealing self, int32_t j, int32_t sign) noexcept nogil:
    """Add or drop a column."""
    cdef int64_t entry, need
    cdef int32_t i, weight
    cdef Line* row
    cdef bint was_met
    self.cost += sign * self.costs[j]
    if sign > 0:
        insert(self.chosen, self.chosen_place, &self.chosen_count, j)
    else:
        remove(self.chosen, self.chosen_place, &self.chosen_count, j)
    if self.own_groups[j] != NONE:
        relieve(self, self.own_groups[j], sign * OWN_SOURCE)
    for entry in range(self.column_starts[j], self.column_starts[j + 1]):
        i, weight = self.column_members[entry], self.column_weights[entry]
        row = &self.rows[i]
        was_met = row.supply >= row.least
        if has_sole(row):
            self.losses[row.sole] -= row.served
            self.last_relieved = row.sole
        row.supply += sign * weight
        row.sole ^= j
        if has_sole(row):
            self.losses[row.sole] += row.served
        if was_met != (row.supply >= row.least):
            for need in range(self.needer_starts[i], self.needer_starts[i + 1]):
                relieve(self, self.needers[need], sign)
    self.work -= 2 * (self.column_starts[j + 1] - self.column_starts[j])


cdef inline bint has_sole(Line* row) noexcept nogil:
    return row.supply == 1 and row.least == 1


cdef inline void relieve(Annealing self, int32_t group, int32_t rows) noexcept nogil:
    cdef bint was_served = self.lacking[group] <= 0
    self.lacking[group] -= rows
    self.work -= 1
    if was_served != (self.lacking[group] <= 0):
        toggle(self, group, -1 if was_served else 1)


cdef inline void toggle(Annealing self, int32_t group, int32_t sign) noexcept nogil:
    """Count a group as served, or no longer."""
    cdef int64_t entry, change = sign * self.values[group]
    cdef Line* row
    self.value += change
    if sign > 0:
        remove(self.unserved, self.unserved_place, &self.unserved_count, group)
    else:
        insert(self.unserved, self.unserved_place, &self.unserved_count, group)
    for entry in range(self.group_starts[group], self.group_starts[group + 1]):
        row = &self.rows[self.group_rows[entry]]
        row.served += change
        if has_sole(row):
            self.losses[row.sole] += change
    self.work -= 4 + self.group_starts[group + 1] - self.group_starts[group]


cdef inline void insert(int32_t[::1] items, int32_t[::1] places, int32_t* count, int32_t item) noexcept nogil:
    items[count[0]], places[item] = item, count[0]
    count[0] += 1


cdef inline void remove(int32_t[::1] items, int32_t[::1] places, int32_t* count, int32_t item) noexcept nogil:
    count[0] -= 1
    cdef int32_t last = items[count[0]]
    items[places[item]], places[last] = last, places[item]
    places[item] = NONE

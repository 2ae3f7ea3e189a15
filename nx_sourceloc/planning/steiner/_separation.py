"""The cuts that a fractional choice violates.

Such a choice is a network with capacities, and those cuts are its deficient sets. So
the oracle finds them, as the sources grow over the customers.
"""

import numpy as np

from nx_sourceloc.cuts._incidence import Grouping
from nx_sourceloc.cuts._integers import Floats, IntArray
from nx_sourceloc.cuts._network import IN, Network
from nx_sourceloc.cuts._oracle import OracleMaker
from nx_sourceloc.cuts._order import scattered
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning.steiner._columns import Columns
from nx_sourceloc.planning.steiner._cuts import Cut, CutRule
from nx_sourceloc.planning.steiner._graph import NONE

# These affect only how soon the program converges (trees, rings).
_WHOLE = 10**6
"""The capacity of a whole column. Each arc has 1 more, so that short cuts win."""
_NEARLY = 0.9999
"""A cut that has this share of its need counts as met."""
_NESTED = 12
"""Each cut is widened, and its customer is asked again up to so many times."""


class Separation:
    def __init__(
        self, rule: CutRule, columns: Columns, make_oracle: OracleMaker
    ) -> None:
        graph = rule.graph
        self._rule = rule
        self._arcs = np.flatnonzero(graph.costs != NONE)
        self._columns = columns.of_arc[self._arcs]
        self._customers = np.array(list(scattered(graph.customers.tolist())))
        self._own_columns = columns.of_own_site[self._customers]
        self._widest = rule.need * _WHOLE + 1
        self._network = Network(
            graph.root + 1,
            graph.tails[self._arcs],
            graph.heads[self._arcs],
            np.full(len(self._arcs), self._widest),
            infinity=self._widest * len(self._arcs) + 1,
            directions_differ=True,
        )
        self._oracle = make_oracle(self._network)
        self._by_head = Grouping(self._network.heads, self._network.n)

    def violated(self, fractions: Floats, clock: Clock) -> list[Cut]:
        """Return some violated cuts, if there are any and there is time."""
        rule = self._rule
        oracle = self._oracle
        shares = np.where(self._columns == NONE, 1, fractions[self._columns])
        capacities = _WHOLE * shares * rule.weights[self._arcs]
        oracle.set_capacities(np.arange(len(shares)), capacities.astype(np.int64) + 1)
        oracle.set_sources(self._network.mask([rule.graph.root]))
        own_shares = np.where(
            self._own_columns == NONE, 0, fractions[self._own_columns]
        )
        needs = _NEARLY * rule.need - own_shares * rule.own_weights[self._customers]
        demands = (_WHOLE * needs).astype(np.int64)

        cuts = []
        # A customer that has passed stands in for the root only up to its own demand.
        for place in np.argsort(-demands, kind="stable").tolist():
            customer = self._customers.item(place)
            demand = demands.item(place)
            if demand <= 0 or clock.is_late():
                break
            for _ in range(_NESTED):
                cut = oracle.min_cut(customer, demand, IN)
                if cut is None:
                    break
                arcs = self._arcs_into(np.asarray(cut[1]))
                cuts.append(Cut(customer, self._arcs[arcs]))
                oracle.set_capacities(arcs, np.full(len(arcs), self._widest))
            oracle.add_sources([customer])
        return cuts

    def _arcs_into(self, side: IntArray) -> IntArray:
        _, arcs = self._by_head.of_each(side)
        return arcs[~self._network.mask(side)[self._network.tails[arcs]]]

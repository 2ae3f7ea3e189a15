"""The compiled dual ascent by itself, against enumeration and its own cuts."""

import itertools
import random

import networkx as nx
import numpy as np
from nx_sourceloc.planning.steiner._wong import DualAscent

from tests.effort import scaled

ENDLESS = 2**62


def least_cost(root, arcs, penalties):
    """Let each node take one of its arcs in, or none."""
    ways_in = ([None, *(arc for arc in arcs if arc[1] == v)] for v in range(root))
    costs = []
    for choice in itertools.product(*ways_in):
        chosen = list(filter(None, choice))
        reached = {root}
        for _ in chosen:
            reached |= {head for tail, head, _ in chosen if tail in reached}
        left_out = sum(x for v, x in penalties.items() if v not in reached)
        costs.append(sum(cost for *_, cost in chosen) + left_out)
    return min(costs)


def test_the_bound_holds_and_the_paid_arcs_reach_all_who_do_not_give_up():
    exact = gave_up = 0
    count = scaled(450)
    for seed in range(count):
        rng, root = random.Random(seed), 4
        ends = [(root, 0), (0, 1), (1, 2), (2, 3)]
        ends += [
            (u, v) for u in range(5) for v in range(4) if u != v and rng.random() < 0.4
        ]
        arcs = sorted(((u, v, rng.randint(0, 9)) for u, v in ends), key=lambda x: x[1])
        customers = rng.sample(range(root), rng.randint(1, root))
        penalties = {v: rng.choice([ENDLESS, rng.randint(0, 12)]) for v in customers}
        tails, heads, costs = np.array(arcs).T.copy()
        first = np.searchsorted(heads, np.arange(root + 2))
        left = np.array([penalties.get(v, ENDLESS) for v in range(root + 1)])
        room = rng.choice([3, 999])
        ascent = DualAscent(
            first, tails.astype("i4"), costs, np.array(customers), left, room
        )
        while not ascent.run(1):
            pass

        bound = sum(x - int(left[v]) for v, x in penalties.items())
        least = least_cost(root, arcs, penalties)
        assert bound <= least
        assert costs.min() >= 0
        assert sum(len(cut) + 1 for _, cut in ascent.cuts) <= room
        paid = nx.empty_graph(root + 1, nx.DiGraph)
        paid.add_edges_from(
            arc[:2] for arc, x in zip(arcs, costs, strict=True) if not x
        )
        assert all(not left[v] or nx.has_path(paid, root, v) for v in customers)
        exact += bound == least
        gave_up += not left.all()
    assert exact > 0.9 * count
    assert gave_up > 0.2 * count

"""All requirements, from their definitions. Nothing here imports the package."""

import random
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from itertools import product
from math import floor, inf, lcm

import networkx as nx
import pytest
from networkx.algorithms.flow import edmonds_karp

from tests import graphs
from tests.brute_force import exact, subsets, total

IN, OUT = 0, 1

MAY_ASK_IN_VAIN = pytest.mark.filterwarnings(
    r"ignore:\w+_distance has no effect|Every (load|capacity) is 0|No upgrade is wider"
    "|.* is just short of the total load|survive lists nothing"
    "|No node has a distance|survive lists .* more than once|Every load has the value"
    "|Node .* has a load and may fail|The search measures distances without"
    "|The edges of the group"
)
"""For tests of mixed cases, whose random requirements can be without effect."""


def by_node(G, given, default):
    if isinstance(given, dict):
        return {v: exact(given[v]) if v in given else default for v in G}
    return dict.fromkeys(G, default if given is None else exact(given))


def slack_for(bounds, lengths):
    numbers = [*lengths, *(bounds.values() if isinstance(bounds, dict) else [bounds])]
    return 1 + Fraction(any(isinstance(x, float) and x != inf for x in numbers), 10**12)


def edge_numbers(G, edges):
    numbers = {edge: number for number, edge in enumerate(G.edges)}
    if not G.is_directed():
        numbers |= {(v, u, *key): x for (u, v, *key), x in numbers.items()}
    return frozenset(x if isinstance(x, int) else numbers[x] for x in edges)


def as_failure(G, kind, entry):
    """Return the kind, and the set of the edge numbers or nodes that an entry names."""
    members = entry if isinstance(entry, set | frozenset | list) else [entry]
    return kind, edge_numbers(G, members) if kind == "edge" else frozenset(members)


def listed_failures(G, survive):
    by_kind = {survive: True} if isinstance(survive, str) else survive or {}
    found = {}
    for kind, entries in by_kind.items():
        if entries is True:
            entries = range(G.size()) if kind == "edge" else G
        found |= dict.fromkeys(as_failure(G, kind, entry) for entry in entries)
    return list(found)


def lost(failure, kind):
    return failure[1] if failure and failure[0] == kind else frozenset()


class Judge:
    """Says by enumeration whom any sources serve. Lengths are under "weight"."""

    def __init__(
        self,
        G,
        k=None,
        l=0,
        node_capacity=None,
        max_distance=None,
        survive=None,
        load=None,
        supply=None,
        backup_distance=None,
    ):
        self.G, self.nodes, self.survive = G, frozenset(G), survive
        self.listed = listed_failures(G, survive)
        self.demands = by_node(G, k, 0), by_node(G, l, 0)
        self.limits = by_node(G, node_capacity, inf)
        self.bounds = by_node(G, max_distance, inf)
        self.backups = by_node(G, backup_distance, inf)
        self.loads = by_node(G, load, 0), by_node(G, 0, 0)
        self.supplies = by_node(G, supply, inf)
        self.is_distance_alone = k is None and load is None and not l
        if self.is_distance_alone:
            self._ask_for_paths([max_distance, backup_distance])
        edges = list(G.edges(data=True))
        # Sums of whole numbers are much quicker than those of fractions.
        capacities = [exact(data["capacity"]) for *_, data in edges]
        amounts = (x for x in [*capacities, *self.limits.values()] if x != inf)
        self._unit = unit = lcm(*(x.denominator for x in amounts))
        self._whole = [x if x == inf else int(x * unit) for x in capacities]
        self._whole_limits = {
            v: x if x == inf else int(x * unit) for v, x in self.limits.items()
        }
        arcs = [(u, v, number, data) for number, (u, v, data) in enumerate(edges)]
        if not G.is_directed():
            arcs += [(v, u, number, data) for u, v, number, data in arcs]
        # By direction, from the side of the sources to that of the node.
        self.arcs = arcs, [(v, u, number, data) for u, v, number, data in arcs]
        lengths = [data.get("weight") for *_, data in edges]
        self.slack = slack_for(max_distance, lengths)
        self.backup_slack = slack_for(backup_distance, lengths)
        lengths = [exact(1 if x is None else x) for x in lengths]
        self._step = lcm(*(x.denominator for x in lengths if x != inf))
        self._whole_lengths = [x if x == inf else int(x * self._step) for x in lengths]
        self.lengths, self._balls = cache(self._lengths), cache(self._balls)
        self.failures, self.asks = cache(self.failures), cache(self.asks)
        self._short, self._supply = cache(self._short), cache(self._supply)
        self._load_gaps = cache(self._load_gaps)
        self._least_cost = cache(self._least_cost)
        self.worst_cut, self.served = cache(self._worst_cut), cache(self._served)

    def _ask_for_paths(self, bounds):
        """No amount is asked, so the least that any open edge carries will do."""
        open_edges = filter(None, (exact(x) for *_, x in self.G.edges(data="capacity")))
        least = min([1, *open_edges])
        for bound in bounds:
            if bound is not None:
                nodes = bound if isinstance(bound, dict) else self.G
                self.demands[IN].update(dict.fromkeys(nodes, least))
        for amounts in self.limits, self.supplies:
            amounts.update({v: inf for v, x in amounts.items() if x})

    def _lengths(self, way, failure):
        """Return all distances after a failure, by networkx, in whole units."""
        H = nx.DiGraph()
        H.add_nodes_from(self.G)
        arcs = [
            (u, v, self._whole_lengths[x]) for u, v, x in self._open_arcs(way, failure)
        ]
        arcs.sort(key=lambda arc: arc[2], reverse=True)  # The last parallel arc stays.
        H.add_weighted_edges_from(arc for arc in arcs if arc[2] != inf)
        return dict(nx.all_pairs_dijkstra_path_length(H, backend="networkx"))

    def _crossing(self, X, way):
        return [(u, x) for u, v, x, _ in self.arcs[way] if v in X and u not in X]

    def _capacity(self, crossing):
        offers = {}
        for u, number in crossing:
            offers[u] = offers.get(u, 0) + self._whole[number]
        return sum(min(self._whole_limits[u], x) for u, x in offers.items())

    def _exact(self, whole):
        return inf if whole == inf else Fraction(whole, self._unit)

    def cut(self, X, way):
        return self._exact(self._capacity(self._crossing(X, way)))

    def _worst_cuts(self, X, way):
        """Map each set of sources that X may lose to its least capacity then."""
        crossing = self._crossing(X, way)
        intact = self._capacity(crossing)
        cuts = {frozenset(): intact}
        ends = {"edge": {x for _, x in crossing}, "node": {u for u, _ in crossing}}
        for kind, members in self.failures()[1:]:
            if kind == "source":
                cuts.setdefault(X & members, intact)
            elif members & ends[kind] and (kind == "edge" or not members & X):
                left = [arc for arc in crossing if arc[kind == "edge"] not in members]
                cuts[frozenset()] = min(cuts[frozenset()], self._capacity(left))
        return {sources: self._exact(cut) for sources, cut in cuts.items()}

    def _worst_cut(self, X, way):
        return min(self._worst_cuts(X, way).values())

    def flow(self, sources, v, way, cut=None):
        if v in sources:
            return inf
        others = subsets(self.nodes - set(sources) - {v})
        return min((cut or self.worst_cut)(X | {v}, way) for X in others)

    def distance(self, sources, v, way, failure=None):
        left = set(sources) - lost(failure, "source") - lost(failure, "node")
        far = self.lengths(way, failure)
        steps = min((far[s].get(v, inf) for s in left), default=inf)
        return inf if steps == inf else Fraction(steps, self._step)

    def detours(self, sources, v, way):
        """Map each failure that leaves a node to its distance then."""
        failures = (x for x in self.failures() if v not in lost(x, "node"))
        return {x: self.distance(sources, v, way, x) for x in failures}

    def _balls(self, v, way):
        """Return the sets of sites of which a node's bounds ask for one each."""
        asked = [(None, self.bounds[v], self.slack)]
        asked += [(x, self.backups[v], self.backup_slack) for x in self.failures()]
        balls = set()
        for failure, bound, slack in asked:
            if bound != inf and v not in lost(failure, "node"):
                far, most = (
                    self.lengths(way, failure),
                    floor(bound * slack * self._step),
                )
                near = frozenset(s for s in far if far[s].get(v, inf) <= most)
                balls.add(near - lost(failure, "source") - lost(failure, "node"))
        return balls

    def is_near(self, sources, v, way):
        return not any(ball.isdisjoint(sources) for ball in self._balls(v, way))

    def too_far_after(self, sources, failure):
        bounds = [(self.backups, self.backup_slack)]
        bounds += [(self.bounds, self.slack)] * (failure is None)
        return {
            v
            for v, way, (bound, slack) in product(self.G, (IN, OUT), bounds)
            if self.asks(v, way)
            and v not in lost(failure, "node")
            and bound[v] != inf
            and self.distance(sources, v, way, failure) > bound[v] * slack
        }

    def asks(self, v, way):
        return bool(self.demands[way][v] or self.loads[way][v])

    @cached_property
    def _tight_sets(self):
        """Each set that needs some supply: its sites, and how much for which nodes."""
        found = []
        for X, way in product(subsets(self.nodes, 1), (IN, OUT)):
            load = sum(self.loads[way][v] for v in X)
            for lost_sources, cut in self._worst_cuts(X, way).items():
                if cut < inf:
                    gap = load - cut
                    gaps = {v: total([gap, self.demands[way][v]]) for v in X}
                    if gaps := {v: x for v, x in gaps.items() if x > 0}:
                        found.append((X - lost_sources, gap, gaps))
        return found

    def _supply(self, sources):
        return total(self.supplies[v] for v in sources)

    def _short(self, sources):
        """Return the nodes that lack flow; None if even the loads do not fit."""
        short = set()
        for sites, load_gap, gaps in self._tight_sets:
            supply = self._supply(sites & sources)
            if supply != inf:
                if supply < load_gap:
                    return None
                short.update(v for v in gaps.keys() - short if supply < gaps[v])
        return short

    def _load_gaps(self, failure):
        """List the sets whose load exceeds their capacity after a failure."""
        gaps = []
        for X in subsets(self.nodes - lost(failure, "node"), 1):
            crossing = [
                (u, number)
                for u, number in self._crossing(X, IN)
                if u not in lost(failure, "node")
                and number not in lost(failure, "edge")
            ]
            load = sum(self.loads[IN][v] for v in X)
            cut = self._exact(self._capacity(crossing))
            if cut < load:
                gaps.append((X - lost(failure, "source"), load - cut))
        return gaps

    def lost_load(self, sources, failure):
        """Like `undelivered`, by cuts, and never less than in the intact network."""
        gaps = self._load_gaps(None) + self._load_gaps(failure)
        supplies = ((gap, self._supply(X & sources)) for X, gap in gaps)
        return max((gap - x for gap, x in supplies if x < gap), default=0)

    def lost_value(self, sources, failure, values):
        """Like `lost_load`, by flows of least cost that pay for what is not served."""
        values = tuple(exact(values[v]) for v in self.G)
        sources = frozenset(sources)
        return max(self._least_cost(sources, x, values) for x in (None, failure))

    def _least_cost(self, sources, failure, values):
        alive = self.nodes - lost(failure, "node")
        loads = {v: self.loads[IN][v] for v in alive}
        arcs = [
            (("out", u), v, exact(data["capacity"]), 0)
            for u, v, number, data in self.arcs[IN]
            if number not in lost(failure, "edge") and {u, v} <= alive
        ]
        for v, value in zip(self.G, values, strict=True):
            if v in alive:
                arcs += [
                    (v, ("out", v), self.limits[v], 0),
                    ("root", v, loads[v], value),
                ]
            if v in alive & sources - lost(failure, "source"):
                arcs.append(("root", v, self.supplies[v], 0))
        most = sum(loads.values())
        arcs = [(u, v, min(x, most), price) for u, v, x, price in arcs]
        unit = lcm(*(Fraction(x).denominator for _, _, x, _ in arcs))
        cent = lcm(*(Fraction(x).denominator for x in values))
        H = nx.MultiDiGraph()
        H.add_node("root", demand=-int(most * unit))
        H.add_nodes_from((v, {"demand": int(x * unit)}) for v, x in loads.items())
        for u, v, x, price in arcs:
            H.add_edge(u, v, capacity=int(x * unit), weight=int(price * cent))
        return Fraction(nx.network_simplex(H, backend="networkx")[0], unit * cent)

    def meets_loads(self, sources):
        return self._short(frozenset(sources)) is not None

    def near(self, sources):
        return frozenset(
            v
            for v in self.nodes
            if all(
                self.is_near(sources, v, way) for way in (IN, OUT) if self.asks(v, way)
            )
        )

    def reason(self, sources, v, lacks_flow):
        """Return what a report says of a node."""
        is_too_far = v not in self.near(sources)
        if self.is_distance_alone:
            return "too far" * (is_too_far or lacks_flow)
        causes = ["too little flow"] * lacks_flow + ["too far"] * is_too_far
        return " and ".join(causes)

    def _served(self, sources):
        if (short := self._short(sources)) is None:
            short = set().union(
                *(self.short_after(sources, x) for x in self.failures())
            )
        return self.near(sources) - short

    def serves_all(self, sources, nodes=None):
        sources, nodes = frozenset(sources), self.nodes if nodes is None else nodes
        return self.meets_loads(sources) and self.served(sources) >= nodes

    # The same by networkx's flows, one scenario at a time.

    def failures(self):
        """List None, and each kind with a set that fails. Any node covers the edges."""
        covered = listed_failures(self.G, "edge") if self.survive == "node" else []
        return [None, *self.listed, *covered]

    def delivered(self, sources, draws, way, failure):
        """Return the most that can be delivered to nodes that draw at once."""
        H = nx.empty_graph(["root", "drain"], nx.DiGraph)
        arcs = [
            (("out", u), v, exact(data["capacity"]))
            for u, v, number, data in self.arcs[way]
            if number not in lost(failure, "edge")
        ]
        sources = set(sources) - lost(failure, "source")
        for v in self.nodes - lost(failure, "node"):
            arcs += [(v, ("out", v), self.limits[v]), (v, "drain", draws.get(v, 0))]
            arcs += [("root", v, self.supplies[v])] * (v in sources)
        finite = [Fraction(x) for *_, x in arcs if x != inf]
        unit, most = lcm(*(x.denominator for x in finite)), sum(finite) + 1
        for u, v, x in arcs:
            before = H.get_edge_data(u, v, {"capacity": 0})["capacity"]
            H.add_edge(u, v, capacity=before + int(min(x, most) * unit))
        value = Fraction(
            nx.maximum_flow_value(H, "root", "drain", flow_func=edmonds_karp), unit
        )
        return inf if value >= most else value

    def last_in_line(self, sources, v, way, failure):
        loads = self.loads[way]
        need = total([loads[v], self.demands[way][v]])
        if not need or v in lost(failure, "node"):
            return need
        own = self.delivered(sources, loads | {v: need}, way, failure)
        rest = loads | {v: 0}
        others = any(rest.values()) and self.delivered(sources, rest, way, failure)
        return total([own, -others])

    def short_after(self, sources, failure):
        return {
            v
            for v, way in product(self.G, (IN, OUT))
            if self.last_in_line(sources, v, way, failure)
            < total([self.loads[way][v], self.demands[way][v]])
        }

    def without_a_path(self, sources, failure):
        """Return each node and direction that asks for something, and has no path."""
        gone, cut_off = lost(failure, "node"), set()
        for way in IN, OUT:
            H = nx.empty_graph([*self.G, "root"], nx.DiGraph)
            giving = filter(self.supplies.get, sources - lost(failure, "source"))
            H.add_edges_from(("root", v) for v in giving)
            H.add_edges_from((u, v) for u, v, _ in self._open_arcs(way, failure))
            joined = nx.descendants(H, "root") | gone
            cut_off |= {(v, way) for v in self.nodes - joined if self.asks(v, way)}
        return cut_off

    def _open_arcs(self, way, failure):
        return [
            (u, v, number)
            for u, v, number, _ in self.arcs[way]
            if self._whole[number]
            and self._whole_limits[u]
            and number not in lost(failure, "edge")
            and u not in lost(failure, "node")
        ]

    def undelivered(self, sources, failure):
        loads = {
            v: x for v, x in self.loads[IN].items() if v not in lost(failure, "node")
        }
        return sum(loads.values()) - self.delivered(sources, loads, IN, failure)


@dataclass
class Case:
    G: nx.Graph
    rng: random.Random
    number: object
    """Turns a small integer into a number of this case's kind."""
    requirements: dict
    judge: Judge

    def some_sites(self):
        """Return `cost`, `candidates` and `existing` as keywords."""
        G, rng = self.G, self.rng
        cost = rng.choice([None, *[{v: self.number(rng.randint(0, 9)) for v in G}] * 3])
        candidates = rng.choice([None, [v for v in G if rng.random() < 0.8]])
        existing = graphs.some_nodes(rng, G)
        return {"cost": cost, "candidates": candidates, "existing": existing}

    def some_budget(self):
        """Return a budget and a value for each node."""
        rng, number = self.rng, kind_of_number(self.rng, False)
        values = {v: number(rng.randint(0, 9)) for v in self.G if rng.random() < 0.9}
        finite = {v: x for v, x in values.items() if x != inf}
        budget = rng.choice([1, 2, *(self.number(x) for x in (0, 3, 6, 9, 14)), inf])
        return budget, rng.choice([None, finite, finite])

    def plans(self, cost, candidates, existing):
        """Map each set of sources that may be chosen to its exact cost."""
        costs = by_node(self.G, cost, 1)
        sites = set(self.G if candidates is None else candidates) - existing
        chosen = subsets(v for v in sites if costs[v] != inf)
        return {S | existing: sum(costs[v] for v in S) for S in chosen}


def kind_of_number(rng, fits_doubles):
    def wild(x):
        return rng.choice([x, x, x * rng.uniform(0.9, 1.1), x / 3, x / 7, 1e30, 0, inf])

    plain = [int, int, lambda x: x / 10, lambda x: Fraction(x, 3)]
    return rng.choice(
        plain if fits_doubles else [*plain, wild, wild, lambda x: x * 10**30]
    )


def some_failures(G, rng):
    """Return any form of `survive` that lists failures, with groups and repeats."""
    if rng.random() < 0.2:
        return "source"
    survive = {}
    for kind in rng.sample(["edge", "node", "source"], rng.choice([1, 1, 2, 3])):
        things = list(G.edges if kind == "edge" else G)
        survive[kind] = [
            rng.choice([set, list, frozenset, min])(
                rng.choices(things, k=rng.randint(1, 3))
            )
            for _ in range(rng.randint(1, 4) if things else 0)
        ]
        if rng.random() < 0.2:
            survive[kind] = True
    return survive


def mixed_cases(
    count, seed=0, largest=6, fits_doubles=False, is_loose=False, draws=(), lists=False
):
    """Yield small cases that mix all requirements and kinds of number.

    Loose ones are dense, with low demands and distance bounds, so they leave a choice.
    ``draws`` may name "load" and "supply", of which each case then has at least one.
    With ``lists``, sources may fail, or listed things.
    """
    for G, rng in graphs.small_cases(count, largest, f"mixed {seed}"):
        if is_loose:
            G.add_nodes_from(range(largest))
        number, length = kind_of_number(rng, fits_doubles), kind_of_number(rng, False)
        if is_loose or rng.random() < 0.4:  # Few sparse graphs survive anything.
            ends = [(u, v) for u in G for v in G if rng.random() < 0.4]
            G.add_edges_from((u, v, {"capacity": rng.randint(1, 9)}) for u, v in ends)
        graphs.rescale(G, number)
        for *_, data in G.edges(data=True):
            data["weight"] = length(rng.randint(0, 5))

        def values(kind, choices, G=G, rng=rng):
            if rng.random() < 0.5:
                return kind(rng.choice(choices))
            return {v: kind(rng.choice(choices)) for v in G if rng.random() < 0.8}

        requirements = {
            "k": values(number, [0, 1, 1, 2, 3, 4, 7]),
            "l": rng.choice([0, values(number, [0, 1, 2, 5])]),
            "node_capacity": rng.choice([None, None, values(number, [0, 1, 2, 3, 8])]),
            "max_distance": rng.choice([None, values(length, range(9))]),
            "survive": rng.choice([None, "edge", "node"]),
        }
        if is_loose:
            requirements |= {"k": number(rng.randint(1, 3)), "max_distance": length(3)}
        if draws:
            loads = values(number, [0, 0, 1, 1, 2, 3])
            if isinstance(loads, dict):
                loads = {v: x for v, x in loads.items() if x != inf}
            given = {
                "load": 1 if loads == inf else loads,
                "supply": values(number, [0, 2, 3, 5, 9]),
            }
            requirements |= {
                name: given[name] for name in rng.choice([draws, *zip(draws)])
            }
            if "load" in requirements and rng.random() < 0.4:
                requirements["k"] = 0
        if lists:
            requirements["survive"] = some_failures(G, rng)
        # It has its own generator, so that the cases are otherwise the same without it.
        own = random.Random(f"{seed} {G.edges}")
        if requirements["survive"] is not None and own.random() < 0.4:
            requirements["backup_distance"] = values(length, range(2, 12), rng=own)
        has_bound = requirements["max_distance"] or "backup_distance" in requirements
        if has_bound and "load" not in requirements and own.random() < 0.25:
            requirements |= {"k": None, "l": 0}
        yield Case(G, rng, number, requirements, Judge(G, **requirements))


def check_coverage(case, result, budget, value, sites, is_finished=True):
    """Assert all that `maximum_source_coverage` promises, by enumeration."""
    judge, values = case.judge, by_node(case.G, 1 if value is None else value, 0)
    has_demand = {v for v in case.G if any(needs[v] for needs in judge.demands)}

    def worth(sources):
        return sum(values[v] for v in judge.served(sources) & has_demand)

    plans = [S for S, cost in case.plans(**sites).items() if cost <= exact(budget)]
    sources, most = frozenset(result.sources), max(map(worth, plans))
    assert sources in plans
    assert result.served == judge.served(sources) & has_demand
    assert result.unserved == has_demand - result.served
    assert result.existing == sites["existing"]
    assert 0 <= worth(sources) - exact(result.value) <= worth(sources) / 10**15
    # Once time is up, a check that takes a pass over all failures is not made.
    if is_finished or "backup_distance" not in case.requirements:
        new = sources - sites["existing"]
        assert all(worth(sources - {r}) < worth(sources) for r in new)
    if result.value == result.upper_bound:
        assert worth(sources) == most
    else:
        assert exact(result.upper_bound) >= most
        assert not is_finished


DRAWS = "load", "supply"


def some_sources(case):
    G, rng = case.G, case.rng
    return frozenset(rng.sample(list(G), rng.randint(0, (len(G) + 1) // 2)))


def judged_failure(case, name):
    """Return a failure of a result as the judge names it."""
    survive = case.judge.survive
    if name is None:
        return None
    kinds = [survive] if isinstance(survive, str) else list(survive)
    return as_failure(case.G, *(name if len(kinds) > 1 else (kinds[0], name)))

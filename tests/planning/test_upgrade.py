import math
import pickle
from itertools import chain, combinations

import igraph
import networkx as nx
import pytest

import nx_sourceloc as nxs
from nx_sourceloc.planning import _schedule
from tests.brute_force import exact, is_rounded
from tests.clocks import stop_after
from tests.effort import scaled
from tests.graphs import town
from tests.judge import DRAWS, MAY_ASK_IN_VAIN, mixed_cases
from tests.offers import bought, make_offers, pose, with_attributes

upgrade = nxs.minimum_cost_upgrade


def posed(count, seed, fits_doubles, draws, largest=5):
    """Yield a case, its keywords, and the costs of each plan that serves all it can."""
    for case in chain(
        mixed_cases(count, seed, largest, fits_doubles, draws=draws),
        mixed_cases(count // 3, -seed, largest, fits_doubles, draws=draws, lists=True),
    ):
        if groups := make_offers(case):
            options, costs, _ = pose(case, groups)
            yield case, options, costs


@MAY_ASK_IN_VAIN
@pytest.mark.parametrize("draws", [(), DRAWS], ids=["one at a time", "at once"])
def test_equals_enumeration(monkeypatch, setup, draws):
    monkeypatch.setattr("tests.setups.to_igraph", with_attributes)
    upgraded = 0
    for case, options, costs in posed(
        setup.cases(150), 1, setup.oracle == "maxflow", draws
    ):
        if options["partial"] or not costs:
            with pytest.raises(nx.NetworkXUnfeasible, match=r"on offer|two sizes"):
                setup(upgrade, case.G, **options | {"partial": not costs})
        if costs:
            plan, least = (
                setup(upgrade, case.G, **options),
                min(map(min, costs.values())),
            )
            assert least in costs[bought(case, plan)]
            assert is_rounded(plan.cost, least)
            assert plan.lower_bound == plan.cost
            assert plan.to_frame()["cost"].sum() == pytest.approx(float(least))
            upgraded += bool(plan.edges)
    assert upgraded > setup.cases(150) / 30


@MAY_ASK_IN_VAIN
@pytest.mark.thorough
@pytest.mark.parametrize("draws", [(), DRAWS], ids=["one at a time", "at once"])
def test_plans_and_bounds_at_any_moment(monkeypatch, draws):
    monkeypatch.setattr(_schedule, "SHORT_AREAS_BEFORE_A_FLOW", 0)
    for name in "SMALL_HEIGHT", "MOST_ENTRIES", "SAMPLE_ENTRIES":
        monkeypatch.setattr(_schedule, name, 0)
    gaps = 0
    for case, options, costs in posed(scaled(180), 2, False, draws):
        for looks in [case.rng.randint(0, 25), 10**9] if costs else []:
            stop_after(monkeypatch, looks, evenly=looks % 2)
            plan = upgrade(case.G, **options, time_limit=1000)
            least = min(map(min, costs.values()))
            assert any(is_rounded(plan.cost, x) for x in costs[bought(case, plan)])
            if plan.lower_bound == plan.cost:
                assert is_rounded(plan.cost, least)
            else:
                assert exact(plan.lower_bound) <= least
                gaps += 1
    assert gaps > scaled(3)


@pytest.mark.parametrize("k", [2, 3])
def test_new_links_make_a_graph_k_edge_connected(k):
    for seed in range(5):
        G = nx.random_labeled_tree(14, seed=seed)
        prices = {
            e: 1 + (seed + 7 * i) % 23 for i, e in enumerate(sorted(nx.non_edges(G)))
        }
        H = G.copy()
        nx.set_edge_attributes(H, 1, "capacity")
        H.add_edges_from(
            (*e, {"capacity": 0, "upgrade_cost": x}) for e, x in prices.items()
        )
        plan = upgrade(H, [0], k, upgrade=1)
        assert nx.is_k_edge_connected(nx.Graph([*G.edges, *plan.edges]), k)
        theirs = nx.k_edge_augmentation(G, k, prices)
        assert (
            plan.lower_bound
            == plan.cost
            <= sum(H.edges[e]["upgrade_cost"] for e in theirs)
        )


def pipes(**data):
    G = nx.DiGraph()
    G.add_edge("well", "town", capacity=4, upgrade=9, upgrade_cost=30)
    G.add_edge(
        "town", "farm", **{"capacity": 3, "upgrade": 9, "upgrade_cost": 20} | data
    )
    return G


BOTH = {("well", "town"), ("town", "farm")}


@pytest.mark.parametrize(
    ("options", "cost"),
    [
        ({}, 50),
        ({"upgrade": 5}, 50),
        ({"upgrade": math.inf}, 50),
        ({"upgrade": "Upgrade", "upgrade_cost": None}, 2),
        (
            {"upgrade": lambda u, v, data: 2 * data["capacity"], "upgrade_cost": 0.1},
            0.2,
        ),
        ({"upgrade_cost": lambda u, v, data: len(u)}, 8),
        ({"group": lambda u, v, data: "all", "upgrade_cost": 30}, 30),
    ],
)
def test_the_forms_of_an_offer(options, cost):
    G = pipes()
    assert upgrade(G, ["well"], 5, **options) == (BOTH, {"well"}, cost, cost)
    assert nx.utils.graphs_equal(G, pipes())


def test_columns_in_igraph():
    graph = igraph.Graph([(0, 1), (1, 2), (0, 2)], edge_attrs={"capacity": [4, 3, 0]})
    options = {
        "upgrade": [9, 9, 5],
        "upgrade_cost": ["3", 2.5, 4],
        "group": [7, 7, None],
    }
    with pytest.warns(nxs.InputWarning, match="only the highest is paid"):
        assert upgrade(graph, [0], 5, **options) == ({0, 1}, {0}, 3, 3)


def test_only_edges_on_offer_need_a_cost():
    G = pipes()
    G.add_edge("well", "mill", capacity=9)
    G.add_edge("well", "inn", capacity=9, upgrade=9)
    assert upgrade(G, ["well"], 5).cost == 50
    assert (
        upgrade(G, ["well"], 5, upgrade_cost=lambda u, v, d: d["upgrade_cost"]).cost
        == 50
    )


def test_sources_alone_may_be_on_offer():
    plan = upgrade(
        nx.barbell_graph(3, 0),
        [0],
        2,
        candidates=None,
        cost=dict.fromkeys(range(6), 7) | {4: 1},
    )
    assert plan == (set(), {0, 4}, 1, 1)


@MAY_ASK_IN_VAIN
def test_distances_are_those_of_today():
    G = pipes()
    G.add_edge("well", "farm", capacity=0, upgrade=9, upgrade_cost=1)
    with pytest.raises(nx.NetworkXUnfeasible, match="max_distance: 'farm'"):
        upgrade(G, ["well"], 1, max_distance=1, weight=None)


def test_a_dead_end_cannot_survive_its_only_link():
    G = nx.cycle_graph(3)
    G.add_edge(2, "end")
    options = {"upgrade": 5, "upgrade_cost": None, "survive": "edge", "capacity": None}
    message = r"^1 node cannot .*'end'.*edge \(2, 'end'\).*dead end.*partial=True"
    with pytest.raises(nx.NetworkXUnfeasible, match=message):
        upgrade(G, [0], 5, **options)
    assert upgrade(G, [0], 5, partial=True, **options).edges == set(
        combinations(range(3), 2)
    )


def test_an_upgrade_without_a_capacity_is_doubtful():
    with pytest.warns(
        nxs.InputWarning, match=r"\('town', 'farm'\).*unlimited.*capacity 0"
    ):
        assert upgrade(pipes(capacity=None), ["well"], 5).cost == 30
    assert upgrade(pipes(capacity=math.inf), ["well"], 5).cost == 30
    with pytest.warns(nxs.InputWarning, match="unlimited"):
        assert upgrade(pipes(capacity=None), ["well"], 5, upgrade=9).cost == 30


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ({"upgrade_cost": None}, {}, r"Edge \('town', 'farm'\) has an upgrade but no"),
        ({"upgrade_cost": math.nan}, {}, "has an upgrade but no upgrade_cost, got nan"),
        (
            {"upgrade_cost": -1},
            {},
            r"upgrade_cost of edge \('town', 'farm'\) must not be neg",
        ),
        ({"upgrade": "wide"}, {}, r"upgrade of edge \('town', 'farm'\) must be a real"),
        ({}, {"upgrade": "size"}, "No edge has a value for the attribute 'size'"),
        ({}, {"upgrade": -1}, "upgrade must not be negative"),
        ({}, {"upgrade": [9, 9]}, "Only an igraph graph takes a column"),
        ({}, {"upgrade_cost": "price"}, "attribute 'price'.*upgrade_cost=None"),
        ({}, {"group": "lot"}, "attribute 'lot'"),
        ({"lot": []}, {"group": "lot"}, "group of edge .* must be hashable"),
        ({}, {"candidates": ["farm"]}, "Node 'farm' has no cost"),
    ],
)
def test_bad_input(data, options, message):
    with pytest.raises(nx.NetworkXError, match=message):
        upgrade(pipes(**data), ["well"], 5, **options)


def test_nothing_on_offer_is_an_error():
    with pytest.raises(nx.NetworkXError, match="attribute 'upgrade'"):
        upgrade(nx.path_graph(2), [0], 1)
    assert upgrade(nx.Graph(), [], 1) == (set(), set(), 0, 0)


def test_progress_and_pickles(capsys):
    plan = upgrade(pipes(), ["well"], 5, progress=True)
    assert "cost 50, bound 50" in capsys.readouterr().err
    assert pickle.loads(stored := pickle.dumps(plan)) == plan
    assert b"algorithms" not in stored


def test_a_hidden_edge_is_not_on_offer():
    G = pipes()
    G.add_edge("well", "farm", upgrade=9, upgrade_cost=1)
    assert (
        upgrade(G, ["well"], 5, capacity=lambda u, v, x: x.get("capacity")).cost == 50
    )
    assert (
        upgrade(
            G, ["well"], {"farm": 5}, capacity=lambda u, v, x: x.get("capacity", 0)
        ).cost
        == 1
    )


def test_a_group_under_two_spellings_is_doubtful():
    G = pipes(Lot="a")
    G["well"]["town"]["lot"] = "a"
    with pytest.warns(nxs.InputWarning, match="has 'Lot' instead"):
        assert upgrade(G, ["well"], 5, group="lot").cost == 50


def test_one_upgrade_can_do_the_work_of_two_sources():
    G = nx.Graph([("a", "b", {"capacity": 1})])
    for source, v in ("s", "a"), ("t", "b"):
        G.add_edge(source, v, capacity=0, upgrade=1, upgrade_cost=7, project="ring")
    options = {"survive": "node", "group": "project", "candidates": None, "cost": 4}
    assert upgrade(G, ["s", "t"], 1, **options)[1:] == ({"s", "t"}, 7, 7)


@pytest.mark.parametrize("seed", range(6))
def test_a_flow_in_highs_gives_the_optimum_of_cuts_alone(monkeypatch, seed):
    G, sources, options, rng = town(seed, 14)
    options |= {
        "survive": None,
        "load": 7,
        "supply": None,
        "candidates": None,
        "cost": 25,
        "upgrade": 30,
    }
    nx.set_edge_attributes(G, {e: rng.randint(1, 9) for e in G.edges}, "upgrade_cost")
    plans = []
    for stall in 0, 10**9:
        monkeypatch.setattr(_schedule, "SHORT_AREAS_BEFORE_A_FLOW", stall)
        plans.append(upgrade(G, sources[:1], **options))
    assert plans[0].edges
    assert plans[0][2:] == plans[1][2:]

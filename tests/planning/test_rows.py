"""Every row that a search learns, against all plans of small graphs."""

from collections import Counter

import networkx as nx
import numpy as np
import pytest

import nx_sourceloc as nxs
from nx_sourceloc.algorithms import _planning, _upgrade
from nx_sourceloc.planning.checking._cut_rows import CutRows
from tests.brute_force import subsets
from tests.effort import scaled
from tests.judge import MAY_ASK_IN_VAIN, mixed_cases
from tests.offers import choices_of, offered_cases, pose
from tests.spies import record

pytestmark = MAY_ASK_IN_VAIN


def of_other_sets(calls, G):
    """Any set must give valid rows, so try all around those that were short."""
    lessons = []
    for (cut_rows, shortfall), _ in calls:
        failed = shortfall.failure.nodes if shortfall.failure else ()
        for others in subsets(set(G) - {*shortfall.side.tolist(), *failed}, 1):
            side = np.append(shortfall.side, sorted(others))
            lessons.append(cut_rows.lesson(shortfall._replace(side=side)))
    return lessons


@pytest.mark.usefixtures("no_trees")
def test_every_plan_meets_every_row(monkeypatch):
    lessons = record(monkeypatch, CutRows, "lesson")
    readings = record(monkeypatch, _upgrade, "read_offers")
    monkeypatch.setattr(_planning, "is_one_way_enough", lambda _: False)
    kinds = Counter()
    for case, groups in offered_cases("rows", scaled(35)):
        options, plans, _ = pose(case, groups) if groups else (None, None, None)
        if not plans:
            continue
        lessons.clear()
        nxs.minimum_cost_upgrade(case.G, **options)
        problem, _ = readings[-1][1]
        choices = list(choices_of(problem, plans))
        for lesson in [x for _, x in lessons] + of_other_sets(lessons[:3], case.G):
            for row in lesson.against_the_choice, *lesson.others:
                assert all(map(row.is_met, choices))
                sites = row.weights[row.members < len(case.G)]
                is_weighted = ((sites > 0) & (sites < row.least)).any()
                kinds["weighted"] += is_weighted
                for name in "node_capacity", "load", "survive":
                    kinds[name] += is_weighted and bool(options.get(name))
    assert min(kinds.values()) > scaled(10)


def test_a_node_is_served_only_if_its_rows_are_met(monkeypatch):
    found = record(monkeypatch, CutRows, "needs")
    weighted = 0
    for draws, lists in ((), False), (["supply"], True):
        for case in mixed_cases(scaled(70), "needs", 5, False, True, draws, lists):
            found.clear()
            nxs.maximum_source_coverage(case.G, 2, **case.requirements)
            for need in (need for _, needs in found for need in needs):
                weighted += need.row.least > 1
                for number, v in enumerate(need.row.members[need.places]):
                    row = need.row_for(np.array([number]))
                    for S in subsets(case.G):
                        is_met = row.is_met(np.isin(list(case.G), list(S)))
                        assert is_met or v not in case.judge.served(S)
    assert weighted > scaled(30)


def test_a_double_cover_gets_the_rows_of_its_customers(monkeypatch):
    """Each site has arcs to spare, but only one to this customer."""
    G = nx.DiGraph((site, customer) for site in range(5) for customer in "abc")
    lessons = record(monkeypatch, CutRows, "lesson")
    cost = dict.fromkeys(range(5), 1)
    options = {"cost": cost, "candidates": cost, "capacity": None}
    nxs.minimum_cost_source_location(G, dict.fromkeys("abc", 2), **options)
    row = lessons[0][1].against_the_choice
    assert (row.weights.tolist(), row.least) == ([1] * 5, 2)


def test_one_source_is_enough_if_its_node_takes_the_gap_with_it():
    G = nx.DiGraph(
        [("grid", "town", {"capacity": 2}), ("town", "mill", {"capacity": 9})]
    )
    G.add_edge("mill", "town", capacity=9)
    options = {"cost": {"town": 3, "mill": 4}, "candidates": ["town", "mill"]}
    needs = {"load": {"mill": 5}, "survive": "node", "existing": ["grid"]}
    plan = nxs.minimum_cost_source_location(G, **needs, **options)
    assert plan == ({"grid", "mill"}, 4, 4)

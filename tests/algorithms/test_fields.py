"""The fields that results have beside their tuples."""

import copy
import pickle

import networkx as nx
import pytest

import nx_sourceloc as nxs


def results():
    """Yield each kind of result, with the fields that it must have."""
    G = nx.DiGraph([("a", "b", {"capacity": 4}), ("b", "c", {"capacity": 9})])
    G.add_edge("a", "d", capacity=1, upgrade=9, upgrade_cost=3)
    k = {"b": 5, "d": 5}
    options = {"cost": 2, "candidates": ["d"], "existing": ["a"]}
    fields = {"existing": {"a"}, "unserved": {"b"}}
    yield nxs.minimum_cost_source_location(G, k, **options, partial=True), fields
    yield nxs.minimum_cost_upgrade(G, ["a"], k, partial=True), fields
    yield nxs.maximum_source_coverage(G, 2, k, **options), fields
    report = nxs.source_report(G, ["a"], k)
    yield report["a"], {"reason": ""}
    yield report["b"], {"reason": "too little flow"}


@pytest.mark.parametrize(("result", "fields"), list(results()))
def test_fields_survive_and_do_not_count(result, fields):
    first = result._fields[0]
    twins = [result, copy.copy(result), copy.deepcopy(result)]
    twins += [pickle.loads(pickle.dumps(result, protocol)) for protocol in (0, 2, 5)]
    twins += [result._replace(**{first: result[0]}), result.__replace__()]
    for twin in twins:
        assert type(twin) is type(result)
        assert twin == result == tuple(result)
        assert {name: getattr(twin, name) for name in fields} == fields
    for name, value in fields.items():
        changed = result._replace(**{name: "other"})
        assert changed == result
        assert (getattr(changed, name), getattr(result, name)) == ("other", value)
        assert name not in result._asdict()


def test_a_plan_that_serves_all_leaves_nobody_out():
    plan = nxs.minimum_cost_source_location(nx.empty_graph(2), 1, cost=1)
    assert (plan.existing, plan.unserved) == (set(), set())

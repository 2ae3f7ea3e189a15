"""Errors that say who is not served, or which call to make instead."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from nx_sourceloc.adapters._messages import counted, show, show_all
from nx_sourceloc.adapters.arguments._asked import Asked
from nx_sourceloc.adapters.arguments._problem import Problem
from nx_sourceloc.cuts._failures import Failure
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, OUT, Direction, Mask
from nx_sourceloc.planning.checking._checker import Checker
from nx_sourceloc.planning.checking._explained_flows import ExplainedFlows
from nx_sourceloc.planning.checking._outages import all_harms
from nx_sourceloc.planning.checking._paths import reachable
from nx_sourceloc.planning.checking._reach import Reach

_MOST_NAMES = 5
_DEFAULTS = {"l": 0, "capacity": "capacity", "weight": "weight", "existing": ()}


def spell_call(function: str, *positional: str, **keywords: Any) -> str:
    """Write out a call: short values as they are, and others by their names."""
    words = ["G", *positional]
    for name, value in keywords.items():
        is_short = (
            value is None
            or type(value) in (str, int)
            or (type(value) is float and value < math.inf)
        )
        if name == "cost" or not (
            (is_short or isinstance(value, tuple)) and value == _DEFAULTS.get(name)
        ):
            words.append(f"{name}={value!r}" if is_short else f"{name}={name}")
    return f"nxs.{function}({', '.join(words)})"


def ask_for_a_report(sources: str, asked: Asked) -> str:
    return (
        f"Call {spell_call('source_report', sources, **vars(asked))} to see who falls "
        "short and why, then add sources or ask for less."
    )


def describe_unserved(
    problem: Problem, checker: Checker, chosen: Mask, words: str
) -> str:
    """Describe the nodes that a choice misses. There must be some."""
    nodes = np.flatnonzero(checker.missed(chosen))
    names = _first_few(problem, nodes)
    sentences = [f"{counted(len(nodes), 'node')} cannot be served {words}: {names}."]
    sources = chosen[: problem.network.n]
    for direction in (IN, OUT):
        explained = checker.explained_flows(chosen, direction)
        if sentence := _first_short(problem, sources, explained, direction):
            sentences.append(sentence)
            break
    sentences += filter(None, (_too_far(problem, x, sources) for x in problem.reaches))
    return " ".join(dict.fromkeys(sentences))


def _too_far(problem: Problem, reach: Reach, sources: Mask) -> str:
    """Describe nodes that miss a distance bound, if there are any."""
    failure = None
    nodes = np.flatnonzero(reach.missed_when_intact(sources))
    if not len(nodes):
        failure, nodes = next(reach.harms(sources), (None, nodes))
    if not len(nodes):
        return ""
    argument = "backup_distance" if reach.failures else "max_distance"
    return (
        f"No source is within {argument}{_once(problem, failure)}: "
        f"{_first_few(problem, np.sort(nodes))}.{_may_be_left_off(failure)}"
    )


def _first_short(
    problem: Problem, sources: Mask, explained: ExplainedFlows, direction: Direction
) -> str:
    flows, groups = explained
    if not (is_short := problem.demands.short_with(flows, direction)).any():
        return ""
    v = int(is_short.argmax())
    cut = next(cut for cut, nodes in reversed(groups) if v in nodes)
    no_path = _without_a_path(problem, sources, np.array([v]), direction, cut.failure)
    if problem.is_distance_alone:
        cause = (
            f"Node {problem.graph.describe(v)} has no path from a source"
            f"{_once(problem, cut.failure)}."
        )
        if problem.graph.is_directed():
            cause += no_path
        return cause + _may_be_left_off(cut.failure)
    has_load = bool(problem.demands.loads_of(direction)[v])
    sentence = (
        f"Node {problem.graph.describe(v)} itself can "
        f"{('receive', 'send')[direction]} at most "
        f"{problem.flow_value(int(flows[v]))}, less than its "
        f"{'load and ' * has_load}demand "
        f"{'kl'[direction]}{_once(problem, cut.failure)}."
    )
    return sentence + no_path + _may_be_left_off(cut.failure)


def _without_a_path(
    problem: Problem,
    sources: Mask,
    nodes: IntArray,
    way: Direction,
    failure: Failure | None,
) -> str:
    """Say if one of some nodes is cut off, since more capacity would not help it."""
    network = problem.network
    failure = failure or Failure()
    is_lost = network.mask(failure.nodes)
    is_open = ~is_lost[network.tails] & ~is_lost[network.heads]
    is_open[list(failure.arcs)] = False
    origins = np.flatnonzero(sources & ~is_lost & ~network.mask(failure.sources))
    near, far, _ = network.arcs(way)
    near, far = near[is_open], far[is_open]
    nodes = nodes[~reachable(network.n, far, near, origins)[nodes]]
    if not len(nodes):
        return ""
    either_way = reachable(
        network.n, np.append(far, near), np.append(near, far), origins
    )
    wrong_way = nodes[either_way[nodes] & problem.graph.is_directed()]
    name = problem.graph.describe(int(wrong_way[0] if len(wrong_way) else nodes[0]))
    ends = f"a source to node {name}" if way == IN else f"node {name} to a source"
    is_intact = failure == Failure()
    sentence = f" No path {'leads' if is_intact else 'is left'} from {ends}"
    if len(wrong_way):
        return (
            f"{sentence}, except against the direction of some edges. If flow may "
            "use them either way, pass an undirected graph."
        )
    if is_intact or failure.sources:
        return f"{sentence}, so more capacity cannot help."
    return (
        f"{sentence}. A dead end cannot survive the loss of its only way, however wide."
    )


def describe_unmet_load(
    problem: Problem, checker: Checker, chosen: Mask, words: str
) -> str:
    """Describe a load that even all upgrades cannot deliver, and the remedy."""
    if problem.demands.loads is None:
        return ""
    only_loads = problem.only_of(np.zeros(problem.network.n, bool))
    # The network has all upgrades already.
    only_loads = replace(only_loads, upgrades=None)
    sources = chosen[: problem.network.n]
    harms = all_harms(only_loads, checker.oracle.for_network, sources)
    harm = next((harm for harm in harms if harm.lost_load), None)
    if harm is None:
        return ""
    failure = harm.failure
    nodes = np.sort(harm.nodes)
    no_path = _without_a_path(problem, sources, nodes, IN, failure)
    remedy = "Offer more sites, supply or capacity there, or lower the loads."
    if no_path:
        remedy = "Offer an edge that joins it to the rest, or a site there."
    return (
        f"A load of {problem.scale.at_least(harm.lost_load)} cannot be delivered "
        f"{words}{_once(problem, failure)}. It is short among "
        f"{counted(len(harm.nodes), 'node')}: "
        f"{_first_few(problem, nodes)}.{no_path}{_may_be_left_off(failure)} {remedy}"
    )


def _once(problem: Problem, failure: Failure | None) -> str:
    """Return a clause that names a failure, if there is one."""
    if failure is None:
        return ""
    [entry] = problem.entries_of([failure])
    if entry.is_group:
        return f", once the {entry.kind}s {show_all(entry.name)} have failed"
    if entry.is_named or len(entry.members) > 1:
        return f", once {show(entry.name)} has failed"
    describe = problem.edges.table.describe if failure.arcs else problem.graph.describe
    name = describe(entry.members[0])
    if failure.arcs and (problem.edges.keys or problem.graph.has_edge_ids):
        [label] = problem.graph.edge_labels(problem.edges, np.array(entry.members))
        name = f"{label} {name}" if problem.graph.has_edge_ids else show(label)
    return f", once {entry.kind} {name} has failed"


def _may_be_left_off(failure: Failure | None) -> str:
    if failure is None:
        return ""
    return (
        " A failure that need not be survived can be left off the list in "
        f"survive={{{failure.kind!r}: [...]}}."
    )


def _first_few(problem: Problem, nodes: IntArray) -> str:
    names = ", ".join(map(problem.graph.describe, nodes[:_MOST_NAMES].tolist()))
    others = len(nodes) - _MOST_NAMES
    return f"{names} and {others:,} more" if others > 0 else names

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
    for direction in (IN, OUT):
        explained = checker.explained_flows(chosen, direction)
        if sentence := _first_short(problem, explained, direction):
            sentences.append(sentence)
            break
    sources = chosen[: problem.network.n]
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
    problem: Problem, explained: ExplainedFlows, direction: Direction
) -> str:
    flows, groups = explained
    if not (is_short := problem.demands.short_with(flows, direction)).any():
        return ""
    v = int(is_short.argmax())
    cut = next(cut for cut, nodes in reversed(groups) if v in nodes)
    if problem.is_distance_alone:
        return (
            f"Node {problem.graph.describe(v)} has no path from a source"
            f"{_once(problem, cut.failure)}.{_may_be_left_off(cut.failure)}"
        )
    has_load = bool(problem.demands.loads_of(direction)[v])
    sentence = (
        f"Node {problem.graph.describe(v)} itself can "
        f"{('receive', 'send')[direction]} at most "
        f"{problem.flow_value(int(flows[v]))}, less than its "
        f"{'load and ' * has_load}demand "
        f"{'kl'[direction]}{_once(problem, cut.failure)}."
    )
    if cut.failure and not (cut.arcs or cut.nodes or cut.failure.sources):
        sentence += " A dead end cannot survive the loss of its only way, however wide."
    return sentence + _may_be_left_off(cut.failure)


def describe_unmet_load(
    problem: Problem, checker: Checker, chosen: Mask, words: str
) -> str:
    """Describe a load that a choice with all upgrades cannot deliver, if any."""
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
    return (
        f"A load of {problem.scale.at_least(harm.lost_load)} cannot be delivered "
        f"{words}{_once(problem, failure)}. It is short among "
        f"{counted(len(harm.nodes), 'node')}: "
        f"{_first_few(problem, np.sort(harm.nodes))}."
        f"{_may_be_left_off(failure)}"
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

"""Reading ``likelihood``. A *state* is the intact network, or one failure."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import counted, show
from nx_sourceloc.adapters.arguments._columns import (
    Column,
    UnknownFailure,
    defaults_of,
    reading_an_index,
)
from nx_sourceloc.adapters.arguments._edge_values import are_the_same
from nx_sourceloc.adapters.arguments._entries import Entry, EntryReader
from nx_sourceloc.adapters.arguments._failures import as_failures
from nx_sourceloc.adapters.arguments._likelihood_forms import LIKELIHOOD, by_entry
from nx_sourceloc.adapters.arguments._node_values import is_single
from nx_sourceloc.adapters.arguments._problem import Problem
from nx_sourceloc.adapters.graphs._tables import BareTable, Table
from nx_sourceloc.adapters.values._cells import (
    is_blank,
    is_mapping,
    is_missing,
    is_series,
    split_mapping,
)
from nx_sourceloc.adapters.values._numbers import Scale, to_integers
from nx_sourceloc.cuts._failures import Failure, Kind
from nx_sourceloc.cuts._integers import IntArray, summable
from nx_sourceloc.cuts._network import IN, Mask

_ROUNDING = 10**9
"""Likelihoods that miss 1 by less than one part in so many are meant to reach it."""


class States(NamedTuple):
    """All go by state. The first is the intact network."""

    entries: list[Entry | None]
    failures: list[Failure | None]
    """None also for an edge that carries nothing, whatever is bought."""
    likelihoods: IntArray
    is_left_out: Mask
    scale: Scale
    """That of the likelihoods."""


def read_states(problem: Problem, likelihood: Any) -> States:
    """List each failure by itself, since each counts for the loss."""
    listed = [*_shorthand_entries(problem), *problem.contingencies.entries]
    entries = [None, *listed]
    failures: list[Failure | None] = [None] * len(entries)
    for failure in as_failures(listed, problem.edges, problem.is_arc):
        assert failure.entry is not None
        failures[1 + failure.entry] = failure

    _doubt_repeats(problem)

    def describe(state: int) -> str:
        return _describe(problem, entries[state])

    table = BareTable("failure", len(entries), describe, {}, problem.graph.doubts)
    given: list[Any] = [1] * len(entries)
    if is_mapping(likelihood):
        given = _by_state(problem, table, listed, likelihood)
    elif likelihood is not None:
        given[1:] = by_entry(problem, listed, likelihood)
        # Beside any other numbers, it is doubtful that the intact network counts 1.
        given[0] = 1 if is_single(likelihood) and likelihood == 1 else None
    is_left_out = np.array([value is None for value in given])
    if is_blank(given[0]):
        table.doubts.add(
            "blank likelihood of the intact network",
            "The likelihood of the intact network is blank and counts as 1. Fill it "
            "in, with 0 where only failures are to count.",
        )
        is_left_out[0] = True
        given[0] = None
    values = Column(table, LIKELIHOOD, given).tidy()
    if is_left_out[0]:
        values[0] = 1

    def subject(state: int) -> str:
        return f"The likelihood of {describe(state)}"

    integers, infinite, scale = to_integers(values, subject)
    for state in np.flatnonzero(infinite)[:1].tolist():
        raise nx.NetworkXError(
            f"{subject(state)} must be finite, got {show(values[state])}. Use a large "
            "number for a failure that matters most."
        )
    if likelihood is not None:
        _doubt_own_loads(problem, listed, integers[1:])
    return States(entries, failures, summable(integers), is_left_out, scale)


def doubt_left_out(problem: Problem, states: States, lost: IntArray) -> None:
    """Note the states that have no likelihood, though something is ``lost`` there."""
    doubts = problem.graph.doubts
    harmful = np.flatnonzero(states.is_left_out & (lost > lost[0]))
    if len(harmful):
        doubts.add(
            "likelihood of a failure",
            f"likelihood leaves out {counted(len(harmful), 'failure')} with lost load "
            f"today, such as {_describe(problem, states.entries[harmful[0]])}, and "
            "each counts 0. Give each a likelihood, with 0 where that is meant.",
        )
    if states.is_left_out[0] and lost[0] and (cause := _why_not_1(states)):
        doubts.add(
            "likelihood of the intact network",
            "The intact network is short, and counts 1 since likelihood has no key "
            f"None. But {cause}",
        )


def _why_not_1(states: States) -> str | None:
    """Say why the intact network is hardly meant to count 1, and what to do."""
    of_failures = int(states.likelihoods[1:].sum())
    one = states.scale.denominator
    leaves_nothing = "Pass a mapping that gives None the likelihood 0, or any other."
    if abs(of_failures - one) * _ROUNDING < one:
        return f"the other likelihoods add up to 1 already. {leaves_nothing}"
    if any(entry and not entry.members for entry in states.entries):
        return f"an empty scenario stands for it already. {leaves_nothing}"
    if of_failures < one:
        return None
    return (
        f"the other likelihoods add up to {show(states.scale.number(of_failures))}, so "
        "they are no probabilities. Give None a number in their unit, such as the "
        "other hours of a year, in a mapping."
    )


def _doubt_own_loads(
    problem: Problem, entries: list[Entry], likelihoods: IntArray
) -> None:
    loads = problem.demands.loads_of(IN)
    for entry, likelihood in zip(entries, likelihoods.tolist(), strict=True):
        failing = entry.members if entry.kind == "node" and likelihood else ()
        for v in filter(loads.item, failing):
            problem.graph.doubts.add(
                "load of a failing node",
                f"Node {problem.graph.describe(v)} has a load and may fail, but its "
                "own load is then left out of the loss. To count it, put that load on "
                'a node of its own, as in the recipe "Several customers at one bus".',
            )
            return


def _doubt_repeats(problem: Problem) -> None:
    for entry in problem.contingencies.repeats[:1]:
        problem.graph.doubts.add(
            "repeats",
            f"survive lists {_describe(problem, entry)} more than once, but it counts "
            "once in the loss. List each failure once, with how often it occurs as its "
            "likelihood, or give each entry a name.",
        )


def _shorthand_entries(problem: Problem) -> Iterator[Entry]:
    graph = problem.graph
    failures = problem.contingencies.failures
    if failures.any_edge:
        labels = graph.edge_labels(problem.edges, np.arange(len(problem.edges.tails)))
        yield from (Entry("edge", (row,), edge) for row, edge in enumerate(labels))
    if failures.any_node:
        yield from (Entry("node", (v,), x) for v, x in enumerate(graph.labels))
    if failures.any_source:
        yield from (Entry("source", (v,), x) for v, x in enumerate(graph.labels))


def _describe(problem: Problem, entry: Entry | None) -> str:
    if entry is None:
        return "the intact network"
    return show(problem.contingencies.full_name(entry))


def _by_state(
    problem: Problem, table: Table, entries: list[Entry], mapping: Any
) -> list[Any]:
    """List a mapping's values by state, with None for the states left out."""
    names, values = split_mapping(mapping, "likelihood")
    index = _StateIndex(problem, entries, names)
    # Beside a list without names, row numbers may well be places in that list.
    has_a_list = not all(entry.is_named for entry in problem.contingencies.entries)
    fits_all = len(names) >= len(entries) and not has_a_list
    # A table of outages has igraph's ids, even if they look like other names.
    is_from_outages = is_series(mapping) and "failure" in mapping.index.names
    with (
        reading_an_index(table, mapping, "likelihood", fits_all=fits_all),
        table.doubts.muted(is_from_outages),
    ):
        states = list(map(index.state_of, names))
    found: dict[int, Any] = {}
    for state, name, value in zip(states, names, values, strict=True):
        known = found.setdefault(state, value)
        if not are_the_same(known, value):
            raise nx.NetworkXError(
                f"likelihood has two values for {show(name)}: {show(known)} and "
                f"{show(value)}. Keep one."
            )
    full_names = enumerate(map(problem.contingencies.full_name, entries), 1)
    found.update(defaults_of(mapping, (x for x in full_names if x[0] not in found)))
    return list(map(found.get, range(table.size)))


def _is_intact(name: Any) -> bool:
    """Whether a key is None, or a row of an index that is blank throughout."""
    parts = name if isinstance(name, tuple) and name else [name]
    return all(is_missing(part) and not isinstance(part, str) for part in parts)


class _StateIndex:
    """Finds a failure by its name in results, in ``survive`` or in a table."""

    def __init__(
        self, problem: Problem, entries: list[Entry], names: list[Any]
    ) -> None:
        """All ``names`` together decide whether igraph's integers are ids."""
        self._problem = problem
        self._entries = entries
        self._readers = {
            kind: EntryReader(problem.graph, problem.edges, kind, "likelihood")
            for kind in problem.contingencies.kinds
        }
        self._vertices_by_name: dict[Any, int] = {}
        bare_names = [name[1] if self._has_kind(name) else name for name in names]
        own_keys, _ = problem.graph.key_reader(bare_names)
        if own_keys is problem.graph.names:
            self._vertices_by_name = {name: v for v, name in enumerate(own_keys)}

    def state_of(self, name: Any) -> int:
        if _is_intact(name):
            return 0
        states = self._states_of(*name) if self._has_kind(name) else []
        if not states:
            states = [x for kind in self._readers for x in self._states_of(kind, name)]
        if len(states) != 1:
            raise self._error(name, states)
        return states[0]

    def _has_kind(self, name: Any) -> bool:
        is_pair = isinstance(name, tuple) and len(name) == 2
        return is_pair and isinstance(name[0], str) and name[0] in self._readers

    def _states_of(self, kind: Kind, name: Any) -> list[int]:
        if (kind, name) in self._by_given_name:
            return [self._by_given_name[kind, name]]
        if kind != "edge" and name in self._vertices_by_name:
            return self._by_members.get((kind, (self._vertices_by_name[name],)), [])
        readings = self._readers[kind].readings(name)
        states = [x for y in readings for x in self._by_members.get(y[:2], [])]
        if states or not isinstance(name, str):
            return states
        return self._by_text.get((kind, name), [])

    def _error(self, name: Any, states: list[int]) -> UnknownFailure:
        cause = "fits several failures" if states else "is no failure"
        remedy = "Say what may fail with survive."
        if self._entries:
            entry = self._entries[min(states, default=1) - 1]
            example = _describe(self._problem, entry)
            remedy = f"Name those of survive as source_outages does, such as {example}."
            if any(entry.is_group for entry in self._entries):
                remedy += " To name groups by a Series' index, list its .to_dict()."
        return UnknownFailure(f"{show(name)} in likelihood {cause}. {remedy}")

    @cached_property
    def _by_given_name(self) -> dict[tuple[Kind, Any], int]:
        states = enumerate(self._entries, 1)
        return {(x.kind, x.name): state for state, x in states if x.is_named}

    @cached_property
    def _by_members(self) -> dict[tuple[Any, ...], list[int]]:
        return _grouped([(x.kind, x.members) for x in self._entries])

    @cached_property
    def _by_text(self) -> dict[tuple[Any, ...], list[int]]:
        return _grouped([(x.kind, x.text) for x in self._entries])


def _grouped(keys: list[tuple[Any, ...]]) -> dict[tuple[Any, ...], list[int]]:
    states: dict[tuple[Any, ...], list[int]] = {}
    for state, key in enumerate(keys, 1):
        states.setdefault(key, []).append(state)
    return states

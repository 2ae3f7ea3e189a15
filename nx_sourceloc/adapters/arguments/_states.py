"""Reading ``likelihood``. A *state* is the intact network, or one failure."""

import copy
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import counted, show
from nx_sourceloc.adapters.arguments._entries import Entry, EntryReader
from nx_sourceloc.adapters.arguments._failures import as_failures
from nx_sourceloc.adapters.arguments._problem import Problem
from nx_sourceloc.adapters.values._cells import (
    from_text,
    is_mapping,
    is_missing,
    split_mapping,
)
from nx_sourceloc.adapters.values._numbers import Scale, to_integers
from nx_sourceloc.cuts._failures import Failure, Kind
from nx_sourceloc.cuts._integers import IntArray, summable
from nx_sourceloc.cuts._network import Mask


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

    values = dict.fromkeys(range(len(entries)), 1)
    if likelihood is not None:
        values = {0: 1} | _by_state(problem, listed, likelihood)

    def subject(state: int) -> str:
        return f"The likelihood of {_describe(problem, entries[state])}"

    given = [from_text(values.get(state, 0)) for state in range(len(entries))]
    integers, infinite, scale = to_integers(given, subject)
    for state in np.flatnonzero(infinite)[:1].tolist():
        raise nx.NetworkXError(
            f"{subject(state)} must be finite, got {show(given[state])}. Use a large "
            "number for a failure that matters most."
        )
    is_left_out = np.ones(len(entries), bool)
    is_left_out[list(values)] = False
    return States(entries, failures, summable(integers), is_left_out, scale)


def doubt_left_out(problem: Problem, states: States, lost: IntArray) -> None:
    """Note the failures that have no likelihood, though more load is ``lost`` there."""
    harmful = np.flatnonzero(states.is_left_out & (lost > lost[0]))
    if len(harmful):
        problem.graph.doubts.add(
            "likelihood",
            f"likelihood leaves out {counted(len(harmful), 'failure')} with lost load "
            f"today, such as {_describe(problem, states.entries[harmful[0]])}, and "
            "each counts 0. Give each a likelihood, with 0 where that is meant.",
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


def _by_state(problem: Problem, entries: list[Entry], mapping: Any) -> dict[int, Any]:
    if not is_mapping(mapping):
        raise nx.NetworkXError(
            f"likelihood must be a mapping or a Series, got {show(mapping)}. Map each "
            "failure to its number, as with nx.get_edge_attributes(G, 'length')."
        )
    index = _StateIndex(problem, entries)
    values: dict[int, Any] = {}
    for name, value in zip(*split_mapping(mapping, "likelihood"), strict=True):
        known = values.setdefault(index.state_of(name), value)
        if known is not value and not np.array_equal(known, value):
            raise nx.NetworkXError(
                f"likelihood has two values for {show(name)}: {show(known)} and "
                f"{show(value)}. Keep one."
            )
    if hasattr(type(mapping), "__missing__"):
        spare = copy.copy(mapping)  # A defaultdict stores what it is asked for.
        for state, entry in enumerate(entries, 1):
            if state not in values:
                with suppress(KeyError):
                    values[state] = spare[problem.contingencies.full_name(entry)]
    return values


class _StateIndex:
    """Finds a failure by its name in results, in ``survive`` or in a table."""

    def __init__(self, problem: Problem, entries: list[Entry]) -> None:
        self._problem = problem
        self._entries = entries
        self._readers = {
            kind: EntryReader(problem.graph, problem.edges, kind, "likelihood")
            for kind in problem.contingencies.kinds
        }

    def state_of(self, name: Any) -> int:
        is_pair = isinstance(name, tuple) and len(name) == 2
        if name is None or (not isinstance(name, str) and is_missing(name)):
            return 0
        states = []
        if is_pair and isinstance(name[0], str) and name[0] in self._readers:
            states = self._states_of(name[0], name[1])
        if not states:
            states = [x for kind in self._readers for x in self._states_of(kind, name)]
        if len(states) == 1:
            return states[0]
        cause = "fits several failures" if states else "is no failure"
        remedy = "Say what may fail with survive."
        if self._entries:
            example = _describe(
                self._problem, self._entries[min(states, default=1) - 1]
            )
            remedy = f"Name those of survive as source_outages does, such as {example}."
        raise nx.NetworkXError(f"{show(name)} in likelihood {cause}. {remedy}")

    def _states_of(self, kind: Kind, name: Any) -> list[int]:
        if (kind, name) in self._by_name:
            return [self._by_name[kind, name]]
        readings = self._readers[kind].readings(name)
        states = [x for y in readings for x in self._by_members.get(y[:2], [])]
        if states or not isinstance(name, str):
            return states
        return self._by_text.get((kind, name), [])

    @cached_property
    def _by_name(self) -> dict[tuple[Kind, Any], int]:
        return {(x.kind, x.name): state for state, x in enumerate(self._entries, 1)}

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

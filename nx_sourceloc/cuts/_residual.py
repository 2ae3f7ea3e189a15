"""A flow that stays in place, on top of any oracle.

Each node has a *balance*: its supply less its load, plus what the flow brings and less
what it takes away. Each ordered pair of neighbors has *room* for more flow. For every
set X without an unlimited source, whatever the flow,

    room into X + balance of X = capacity into X + supply in X - load of X.

So a change of a capacity or a supply only moves a few numbers, and *settling* then
sends what it can from the nodes with flow to spare to those that lack some.

The oracle sees the room as its capacities. It has two more nodes: a source that offers
each positive balance, and a *drain* that takes each negative one.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain
from typing import Any

import numpy as np

from nx_sourceloc.cuts._integers import IntArray, holding, summable
from nx_sourceloc.cuts._network import IN, Arcs, Mask, Network
from nx_sourceloc.cuts._oracle import ArcFlows, OracleMaker

_FEW_SINKS = 16
"""So many are quicker to serve by a search around each than by passes over all arcs."""


class Residual:
    """Begin with ``reset``. Valves are nodes like any other here.

    Attributes
    ----------
    first, tails, heads, opposites
        The pairs from v have the numbers from ``first[v]`` up to ``first[v + 1]``. The
        opposite of a pair has the same ends the other way round.
    pairs
        The pair of each arc. Parallel arcs share one.
    room, spares, lacks
        The room of each pair, and what each node has to spare or lacks. All three are
        for reading only.
    is_unlimited
        The nodes that have unlimited supply. They are also the oracle's sources.
    missing
        What all nodes lack together.
    """

    def __init__(
        self, make_oracle: OracleMaker, size: int, arcs: Arcs, most: int
    ) -> None:
        """No arc gets wider than in ``arcs``. No load or query exceeds ``most``."""
        self.size = size
        self._drain = size + 1
        self._number_pairs(arcs)
        self.oracle = make_oracle(self._network(arcs, most))

        # The oracle's arcs are the pairs, the arcs from its source, and those to the
        # drain. Its capacities are the only place where these numbers are kept.
        capacities = np.zeros_like(self.oracle.network.capacities)
        self.oracle.set_capacities(np.arange(len(capacities)), capacities)
        self._first_offer = len(self.heads)
        self._first_lack = len(self.heads) + size
        self.room = self.oracle.capacities[: self._first_offer]
        self.spares = self.oracle.capacities[self._first_offer : self._first_lack]
        self.lacks = self.oracle.capacities[self._first_lack :]
        self._balance = np.zeros_like(self.lacks)
        self.is_unlimited = np.zeros(size, bool)
        self.missing = 0
        self._sinks: set[int] = set()
        """The nodes that lack something."""
        self._undo: list[tuple[Callable[[Any, Any], None], Any, Any]] | None = None
        """During a trial, a setter with its two arguments for each change."""

    def _number_pairs(self, arcs: Arcs) -> None:
        near = arcs.near.astype(np.int64)
        far = arcs.far.astype(np.int64)
        codes = np.append(far * self.size + near, near * self.size + far)
        self._codes, pairs = np.unique(codes, return_inverse=True)
        self.pairs = pairs[: len(near)]
        self.opposites = np.empty(len(self._codes), np.int64)
        self.opposites[pairs] = np.roll(pairs, len(near))
        tails, heads = np.divmod(self._codes, self.size or 1)
        self.tails = tails.astype(np.int32)
        self.heads = heads.astype(np.int32)
        self.first = np.append(0, np.bincount(tails, minlength=self.size).cumsum())

    def _network(self, arcs: Arcs, most: int) -> Network:
        """Return the oracle's network. Its capacities only decide on their dtype."""
        nodes = np.arange(self.size, dtype=np.int32)
        tails = np.concatenate([self.tails, np.full_like(nodes, self.size), nodes])
        heads = np.concatenate([self.heads, nodes, np.full_like(nodes, self._drain)])
        capacities = holding(np.array([most], object), most).repeat(len(tails))
        infinity = int(summable(arcs.capacities).sum()) + 2 * self.size * most + 1
        return Network(
            self.size + 2, tails, heads, capacities, infinity, directions_differ=True
        )

    def reset(
        self, capacities: IntArray, balance: IntArray, is_unlimited: Mask
    ) -> None:
        """Begin without flow, from each arc's capacity and each node's balance."""
        room = np.zeros_like(self.room)
        np.add.at(room, self.pairs, capacities.astype(room.dtype))
        self.is_unlimited[:] = is_unlimited
        self.restore_sources()
        self._set_all(room, balance)

    def restore_sources(self) -> None:
        """Take back the nodes that a check has made sources of the oracle."""
        self.oracle.set_sources(np.append(self.is_unlimited, [True, False]))

    @contextmanager
    def trial(self) -> Iterator[None]:
        """Undo all changes at the end of the block."""
        undo = self._undo = []
        try:
            yield
        finally:
            self._undo = None
            for setter, key, value in reversed(undo):
                setter(key, value)

    def set_unlimited(self, v: int, is_unlimited: bool) -> None:
        if self._undo is not None:
            self._undo.append((self.set_unlimited, v, self.is_unlimited.item(v)))
        self.is_unlimited[v] = is_unlimited
        if is_unlimited:
            self.oracle.add_sources([v])
        else:
            self.oracle.drop_sources([v])
        self._show_balance(v)

    def add_supply(self, v: int, amount: int) -> None:
        """A load is a negative supply."""
        self._set_balance(v, self._balance.item(v) + amount)

    def add_capacity(self, arc: int, amount: int) -> None:
        """Flow that no longer fits is left at the tail, and missed at the head."""
        pair = self.pairs.item(arc)
        room = self.room.item(pair) + amount
        self._set_room(pair, max(room, 0))
        if room < 0:
            opposite = self.opposites.item(pair)
            self._set_room(opposite, self.room.item(opposite) + room)
            self.add_supply(self.tails.item(pair), -room)
            self.add_supply(self.heads.item(pair), room)

    def settle(self) -> IntArray:
        """Serve all that can be. Return the nodes that can reach one that is not.

        Those may repeat.
        """
        is_on_trial = self._undo is not None
        if len(self._sinks) > _FEW_SINKS and self.oracle.route and not is_on_trial:
            room = self.room.copy()
            balance = self._balance.copy()
            self.oracle.route(
                self.first, self.heads, self.opposites, room, balance, self.is_unlimited
            )
            self._set_all(room, balance)
        if len(self._sinks) > _FEW_SINKS:
            return self._serve(self._drain, self.missing)[1:]

        # Nothing more gets into a cut, so its nodes need no search of their own.
        short = np.empty(0, np.int32)
        for v in sorted(self._sinks):
            if v in self._sinks and not (len(short) and v in short):
                short = np.concatenate([short, self._serve(v, self.lacks.item(v))])
        return short

    def room_within(self, nodes: IntArray) -> tuple[IntArray, IntArray, IntArray]:
        """Return the pairs with room between some nodes, by the places of the ends."""
        starts = self.first[nodes]
        counts = self.first[nodes + 1] - starts
        offsets = starts - (counts.cumsum() - counts)
        pairs = np.arange(counts.sum()) + offsets.repeat(counts)
        tails = np.arange(len(nodes), dtype=np.int32).repeat(counts)
        order = nodes.argsort()
        neighbors = self.heads[pairs]
        heads = order[np.searchsorted(nodes, neighbors, sorter=order) % len(nodes)]
        is_kept = (nodes[heads] == neighbors) & (self.room[pairs] > 0)
        return (
            tails[is_kept],
            heads[is_kept].astype(np.int32),
            self.room[pairs[is_kept]],
        )

    def is_spare(self, losses: dict[int, int], demand: int) -> bool:
        """Whether a quick look shows that some pairs can lose so much capacity.

        A set that loses any holds the head of such a pair, and not its tail. So it is
        enough that each head can still get ``demand`` from the sources and that tail,
        beyond all the flow that no longer fits.
        """
        before = {pair: self.room.item(pair) for pair in losses}
        for pair, loss in losses.items():
            demand += max(loss - before[pair], 0)
        if not demand:
            return True
        set_room = self.oracle.set_capacities
        try:
            for pair, loss in losses.items():
                set_room(pair, max(before[pair] - loss, 0))
            return all(self._has_detour(pair, demand) for pair in losses)
        finally:
            for pair, room in before.items():
                set_room(pair, room)

    def _has_detour(self, pair: int, demand: int) -> bool:
        """Whether a pair's head can get ``demand`` from its tail and the sources."""
        oracle = self.oracle
        tail = self.tails.item(pair)
        head = self.heads.item(pair)
        if oracle.is_source[head]:
            return True
        new_sources = [] if oracle.is_source[tail] else [tail]
        oracle.add_sources(new_sources)
        cut = oracle.min_cut(head, demand, IN)
        oracle.drop_sources(new_sources)
        return cut is None

    def _serve(self, sink: int, amount: int) -> IntArray:
        """Send up to ``amount`` to a node. Return its cut, if that is too narrow."""
        cut, flows = self.oracle.max_flow(sink, amount, IN)
        if flows:
            self._send(flows)
        return np.asarray(cut[1] if cut else (), np.int32)

    def _send(self, flows: ArcFlows) -> None:
        """Put a flow of the oracle in place. Its own two nodes keep no balance."""
        ends = np.fromiter(chain.from_iterable(flows), np.int64).reshape(-1, 2)
        is_pair = ends.max(axis=1) < self.size
        tails, heads = ends[is_pair].T
        amounts = np.array(list(flows.values()), self.room.dtype)[is_pair]
        pairs = np.searchsorted(self._codes, tails * self.size + heads)
        opposites = self.opposites[pairs]
        self._set_room(opposites, self.room[opposites] + amounts)
        self._set_room(pairs, self.room[pairs] - amounts)

        nodes, places = np.unique(np.append(heads, tails), return_inverse=True)
        gains = np.zeros(len(nodes), amounts.dtype)
        np.add.at(gains, places, np.append(amounts, -amounts))
        for place in np.flatnonzero(gains).tolist():
            self.add_supply(nodes.item(place), gains.item(place))

    def _set_room(self, pairs: int | IntArray, room: int | IntArray) -> None:
        if self._undo is not None:
            self._undo.append((self._set_room, pairs, self.room[pairs]))
        self.oracle.set_capacities(pairs, room)

    def _set_balance(self, v: int, balance: int) -> None:
        if self._undo is not None:
            self._undo.append((self._set_balance, v, self._balance.item(v)))
        self._balance[v] = balance
        self._show_balance(v)

    def _show_balance(self, v: int) -> None:
        """Tell the oracle what a node has to spare or lacks."""
        balance = self._balance.item(v)
        lack = 0 if self.is_unlimited.item(v) else max(-balance, 0)
        self.missing += lack - self.lacks.item(v)
        if lack:
            self._sinks.add(v)
        else:
            self._sinks.discard(v)
        self.oracle.set_capacities(self._first_offer + v, max(balance, 0))
        self.oracle.set_capacities(self._first_lack + v, lack)

    def _set_all(self, room: IntArray, balance: IntArray) -> None:
        """Set the room of all pairs and the balance of all nodes at once."""
        self._balance[:] = balance
        offers = np.maximum(self._balance, 0)
        lacks = np.where(self.is_unlimited, 0, offers - self._balance)
        self.missing = int(lacks.sum())
        self._sinks = set(np.flatnonzero(lacks).tolist())
        capacities = np.concatenate([room, offers, lacks])
        self.oracle.set_capacities(np.arange(len(capacities)), capacities)

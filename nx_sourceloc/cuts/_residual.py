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

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import chain, pairwise

import numpy as np

from nx_sourceloc.cuts._integers import IntArray, holding, summable
from nx_sourceloc.cuts._network import IN, Arcs, Network
from nx_sourceloc.cuts._oracle import Oracle

_FEW_SINKS = 16
"""So many are quicker to serve by a search around them than by passes over all arcs."""


class Residual:
    """It begins without flow, sources or loads. Valves are nodes like any other here.

    Attributes
    ----------
    first, tails, heads, twins
        The pairs from v have the numbers from ``first[v]`` up to ``first[v + 1]``. The
        twin of a pair is the opposite one.
    pairs
        The pair of each arc. Parallel arcs share one.
    is_source
        The nodes that have unlimited supply. They are also the oracle's sources.
    missing
        The sum of the negative balances at all other nodes.
    """

    def __init__(self, like: Oracle, size: int, arcs: Arcs, most: int) -> None:
        """The ``arcs`` can only narrow. No load, supply or query exceeds ``most``."""
        near, far = arcs.near.astype(np.int64), arcs.far.astype(np.int64)
        self._keys, pairs = np.unique(
            np.append(far * size + near, near * size + far), return_inverse=True
        )
        self.size, self.pairs, count = size, pairs[: len(near)], len(self._keys)
        self.tails, self.heads = (
            x.astype(np.int32) for x in np.divmod(self._keys, size or 1)
        )
        self.first = np.append(0, np.bincount(self.tails, minlength=size).cumsum())
        self.twins = np.empty(count, np.int64)
        self.twins[pairs] = np.roll(pairs, len(near))

        nodes = np.arange(size, dtype=np.int32)
        network = Network(
            size + 2,
            np.concatenate([self.tails, np.full_like(nodes, size), nodes]),
            np.concatenate([self.heads, nodes, np.full_like(nodes, size + 1)]),
            holding(np.array([most], object), most).repeat(count + 2 * size),
            infinity=int(summable(arcs.capacities).sum()) + 2 * size * most + 1,
            directions_differ=True,
        )
        self.oracle, self._drain = like.like(network), size + 1
        values = np.zeros_like(network.capacities)
        self.room, self.lacks = values[:count], values[count + size :]
        np.add.at(self.room, self.pairs, arcs.capacities.astype(values.dtype))
        self.oracle.set_capacities(np.arange(len(values)), values)
        self.oracle.add_sources([size])
        self._balance, self.is_source = np.zeros_like(self.lacks), np.zeros(size, bool)
        self.missing, self._undo = 0, list[Callable[[], None]]()
        self._is_on_trial = False

    @cached_property
    def neighbors(self) -> list[list[int]]:
        heads = self.heads.tolist()
        return [heads[a:b] for a, b in pairwise(self.first.tolist())]

    @contextmanager
    def trial(self) -> Iterator[None]:
        """Undo all changes at the end of the block."""
        self._is_on_trial = True
        try:
            yield
        finally:
            self._is_on_trial = False
            while self._undo:
                self._undo.pop()()

    def restore_sources(self) -> None:
        """Take back the nodes that a check has made sources of the oracle."""
        self.oracle.set_sources(np.append(self.is_source, [True, False]))

    def set_unlimited(self, nodes: IntArray, flag: bool | IntArray) -> None:
        if self._is_on_trial:
            before = self.is_source[nodes]
            self._undo.append(lambda: self.set_unlimited(nodes, before))
        self.is_source[nodes] = flag
        self.oracle.drop_sources(nodes)
        self.oracle.add_sources(nodes[self.is_source[nodes]])
        self._set_balance(nodes, self._balance[nodes])

    def add_supply(self, nodes: IntArray, amounts: IntArray) -> None:
        """A load is a negative supply. The nodes may repeat."""
        nodes, totals = self._summed(nodes, amounts)
        self._set_balance(nodes, self._balance[nodes] + totals)

    def add_capacity(self, arcs: IntArray, amounts: IntArray) -> None:
        """Flow that no longer fits is left at the tail, and missed at the head."""
        pairs, totals = self._summed(self.pairs[arcs], amounts)
        self._set_room(pairs, room := self.room[pairs] + totals)
        if (is_over := room < 0).any():
            self._send(self.twins[pairs[is_over]], -room[is_over])

    def settle(self) -> IntArray:
        """Serve all that can be. Return the nodes that can reach one that is not."""
        route = self.oracle.route
        if (
            route
            and not self._is_on_trial
            and np.count_nonzero(self.lacks) > _FEW_SINKS
        ):
            room, balance = self.room.copy(), self._balance.copy()
            route(self.first, self.heads, self.twins, room, balance, self.is_source)
            pairs = np.flatnonzero(room != self.room)
            nodes = np.flatnonzero(balance != self._balance)
            self._set_room(pairs, room[pairs])
            self._set_balance(nodes, balance[nodes])
        if not self.missing:
            return np.empty(0, np.int32)
        cut, amounts = self.oracle.max_flow(self._drain, self.missing, IN)
        if amounts:
            ends = np.fromiter(chain.from_iterable(amounts), np.int64).reshape(-1, 2)
            is_own = ends.max(axis=1) < self.size
            pairs = np.searchsorted(self._keys, ends[is_own] @ [self.size, 1])
            self._send(pairs, np.array(list(amounts.values()), self.room.dtype)[is_own])
        return np.asarray(cut[1][1:] if cut else (), np.int32)

    def is_spare(
        self, tails: Sequence[int], losses: dict[int, int], demand: int
    ) -> bool:
        """Whether a quick look shows that some pairs can lose so much capacity.

        It does if each head could then still get ``demand`` from the sources and the
        ``tails``, beyond all the flow that is lost.
        """
        oracle, pairs = self.oracle, list(losses)
        before = [self.room.item(pair) for pair in pairs]
        after = [
            room - loss for room, loss in zip(before, losses.values(), strict=True)
        ]
        if not (demand := demand - sum(x for x in after if x < 0)):
            return True
        tails = [t for t in tails if not oracle.is_source[t]]
        oracle.add_sources(tails)
        oracle.set_capacities(pairs, [max(x, 0) for x in after])
        is_spare = not any(
            not oracle.is_source[head] and oracle.min_cut(head, demand, IN)
            for head in map(self.heads.item, pairs)
        )
        oracle.set_capacities(pairs, before)
        oracle.drop_sources(tails)
        return is_spare

    def _send(self, pairs: IntArray, amounts: IntArray) -> None:
        ends = np.append(self.heads[pairs], self.tails[pairs])
        changes = np.append(amounts, -amounts)
        pairs, totals = self._summed(np.append(self.twins[pairs], pairs), changes)
        self._set_room(pairs, self.room[pairs] + totals)
        self.add_supply(ends, changes)

    def _summed(self, keys: IntArray, amounts: IntArray) -> tuple[IntArray, IntArray]:
        amounts = amounts.astype(self.room.dtype, copy=False)
        if len(keys) < 2:
            return keys, amounts
        keys = keys[order := keys.argsort()]
        starts = np.flatnonzero(np.append(True, keys[1:] != keys[:-1]))
        return keys[starts], np.add.reduceat(amounts[order], starts)

    def _set_room(self, pairs: IntArray, room: IntArray) -> None:
        if self._is_on_trial:
            before = self.room[pairs]
            self._undo.append(lambda: self._set_room(pairs, before))
        self.room[pairs] = room
        self.oracle.set_capacities(pairs, room)

    def _set_balance(self, nodes: IntArray, balance: IntArray) -> None:
        if self._is_on_trial:
            before = self._balance[nodes]
            self._undo.append(lambda: self._set_balance(nodes, before))
        spare = np.maximum(balance, 0)
        lacks = (spare - balance) * ~self.is_source[nodes]
        self.missing += int((lacks - self.lacks[nodes]).sum())
        self._balance[nodes], self.lacks[nodes] = balance, lacks
        arcs = nodes.astype(np.int64) + len(self.room)
        self.oracle.set_capacities(
            np.append(arcs, arcs + self.size), np.append(spare, lacks)
        )

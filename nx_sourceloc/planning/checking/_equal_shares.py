"""Who sheds what, where a piece of the network lacks load.

The cheapest load goes first, and nodes of one value lose equal shares as far as the
network allows. That is the lexicographically optimal base of a polymatroid, which is
unique. It is found by Fujishige's decomposition (1980):

Hand the shortage out as if there were no network. If a flow can move it there, that is
the answer. Otherwise the minimum cut is a set that must shed more. All arcs into it are
then full, so it and the rest are two smaller problems of the same kind.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._integers import IntArray, holding
from nx_sourceloc.cuts._network import IN, Mask, Network
from nx_sourceloc.cuts._oracle import OracleMaker
from nx_sourceloc.cuts._residual import Residual


class Shed(NamedTuple):
    """Some nodes, each of which loses this share of its load."""

    nodes: IntArray
    share: Fraction


class _Area(NamedTuple):
    """Nodes that get all that can reach them. Arcs go by the places of their ends."""

    nodes: IntArray
    lacks: IntArray
    """What each lacks under the present flow. A negative lack is to spare."""
    tails: IntArray
    heads: IntArray
    room: IntArray

    def only(self, is_kept: Mask, lacks: IntArray) -> "_Area":
        places = (is_kept.cumsum() - 1).astype(np.int32)
        inside = is_kept[self.tails] & is_kept[self.heads]
        ends = places[self.tails[inside]], places[self.heads[inside]]
        return _Area(self.nodes[is_kept], lacks[is_kept], *ends, self.room[inside])

    def split(self, is_behind: Mask) -> list["_Area"]:
        """Fill the arcs into a set, and return it and the rest."""
        enters = is_behind[self.heads] & ~is_behind[self.tails]
        lacks = self.lacks.copy()
        np.subtract.at(lacks, self.heads[enters], self.room[enters])
        np.add.at(lacks, self.tails[enters], self.room[enters])
        return [self.only(is_behind, lacks), self.only(~is_behind, lacks)]


def equal_shares(
    residual: Residual,
    piece: IntArray,
    loads: IntArray,
    ranks: IntArray,
    make_oracle: OracleMaker,
) -> Iterator[Shed]:
    """Share out what a piece of a settled flow lacks. ``ranks`` order the values."""
    lacks = residual.lacks[piece]
    loaded = piece[loads[piece] > 0]
    total = loads[loaded].sum()
    if len(loaded) == 1 or lacks.sum() == total:  # There is nothing to decide.
        yield Shed(loaded, Fraction(int(lacks.sum()), int(total)))
        return

    areas = [_Area(piece, lacks, *residual.room_within(piece))]
    while areas:
        area = areas.pop()
        if not (shortage := int(area.lacks.sum())):
            continue
        own_loads = loads[area.nodes]
        is_whole, is_partial, share = _handed_out(
            shortage, own_loads, ranks[area.nodes]
        )
        # All amounts are multiplied by the denominator, so that they stay whole.
        unit = share.denominator
        amounts = area.room, abs(area.lacks), own_loads
        largest = unit * sum(int(x.sum()) for x in amounts)
        room, lacks, own_loads = (
            holding(x, largest) for x in (area.room, area.lacks, own_loads)
        )
        needs = (lacks - own_loads * is_whole) * unit
        needs -= own_loads * is_partial * share.numerator
        is_behind = _too_narrow(area._replace(room=room * unit), needs, make_oracle)
        if is_behind is None:
            yield Shed(area.nodes[is_whole], Fraction(1))
            yield Shed(area.nodes[is_partial], share)
        else:
            areas += area.split(is_behind)


def _handed_out(
    shortage: int, loads: IntArray, ranks: IntArray
) -> tuple[Mask, Mask, Fraction]:
    """Return who loses all, who loses a share, and that share, which is above 0."""
    order = np.argsort(ranks, kind="stable")
    last_rank = ranks[order[np.searchsorted(loads[order].cumsum(), shortage)]]
    is_whole = (ranks < last_rank) & (loads > 0)
    is_partial = (ranks == last_rank) & (loads > 0)
    rest = shortage - int(loads[is_whole].sum())
    return is_whole, is_partial, Fraction(rest, int(loads[is_partial].sum()))


def _too_narrow(area: _Area, needs: IntArray, make_oracle: OracleMaker) -> Mask | None:
    """Mark a set whose needs exceed the room into it most, if there is any."""
    size = len(needs)
    givers = np.flatnonzero(needs < 0)
    takers = np.flatnonzero(needs > 0)
    if not len(takers):
        return None
    source, drain = size, size + 1
    tails = np.concatenate([area.tails, np.full_like(givers, source), takers])
    heads = np.concatenate([area.heads, givers, np.full_like(takers, drain)])
    capacities = np.concatenate([area.room, -needs[givers], needs[takers]])
    network = Network.from_arcs(
        size + 2,
        tails.astype(np.int32),
        heads.astype(np.int32),
        capacities,
        unlimited=np.zeros(len(tails), bool),
    )
    oracle = make_oracle(network)
    oracle.add_sources([source])
    cut = oracle.min_cut(drain, int(needs[takers].sum()), IN)
    return network.mask(cut[1])[:size] if cut else None

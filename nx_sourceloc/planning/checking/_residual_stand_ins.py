"""Stand-ins for even demands, without a flow for each.

Without the source r, every deficient set that has no source contains r. So a node u
is a *stand-in* exactly if the others and u together serve r. Let the others send r
all they can; this fills the arcs into r's *witness*, the smallest minimum cut around
it. The rest of the demand must come from u, along the room that is left inside the
witness. What each node can send to r there is a question of node flows, and the
witnesses of many sources, side by side, make one network to ask it of.
"""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._incidence import Incidence
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import OUT, Demands, Direction, Mask, Network
from nx_sourceloc.cuts._node_flows import node_flows
from nx_sourceloc.cuts._oracle import ArcFlows, Oracle


class _Witness(NamedTuple):
    """The smallest minimum cut around a source that has been given up."""

    nodes: IntArray
    """The source first; valves included."""
    shortfall: int
    """By how much its capacity misses the demand."""
    amounts: ArcFlows
    """The flow from the other sources that fills it."""


def residual_stand_ins(
    oracle: Oracle, sources: Mask, demands: Demands
) -> dict[int, set[int]]:
    """Map each source that is needed to its stand-ins. ``sources`` must serve all."""
    network = oracle.network
    alone = network.deficient_nodes(demands)
    found: dict[int, set[int]] = {
        r: set() for r in np.flatnonzero(sources & alone).data
    }
    oracle.set_sources(sources)
    for direction, demand in demands:
        incidence = Incidence(network.arcs_with_valves(direction), network.size)
        for batch in _witnesses(oracle, sources & ~alone, direction, demand):
            for r, nodes in _able_nodes(oracle, incidence, batch):
                found[r] = found[r] & nodes if r in found else nodes
    return dict(sorted(found.items()))


def _witnesses(
    oracle: Oracle, asked: Mask, direction: Direction, demand: int
) -> Iterator[list[_Witness]]:
    """Yield witnesses in batches of about as many nodes as the network has.

    The oracle's sources are the same before and after each step.
    """
    batch: list[_Witness] = []
    size = 0
    for r in np.flatnonzero(asked).data:
        oracle.drop_sources([r])
        cut, amounts = oracle.max_flow(r, demand, direction)
        oracle.add_sources([r])
        if cut:
            batch.append(_Witness(np.asarray(cut[1]), demand - cut[0], amounts))
            size += len(cut[1])
        if size >= oracle.network.size:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _able_nodes(
    oracle: Oracle, incidence: Incidence, batch: list[_Witness]
) -> Iterator[tuple[int, set[int]]]:
    """Yield each source with the nodes of its witness that can fill its shortfall."""
    sizes = [len(witness.nodes) for witness in batch]
    nodes = np.concatenate([witness.nodes for witness in batch])
    starts = np.cumsum([0, *sizes[:-1]])
    network = _residual_network(incidence, batch, nodes, oracle.network.size)
    shortfalls = np.array([witness.shortfall for witness in batch], object)
    cutoffs = np.repeat(np.minimum(shortfalls, network.infinity), sizes)
    cutoffs = cutoffs.astype(network.capacities.dtype)
    is_candidate = nodes < oracle.network.n
    is_candidate[starts] = False
    # A node whose own arcs are too narrow needs no query.
    is_candidate &= network.own_capacity[OUT] >= cutoffs
    cutoffs[~is_candidate] = 0
    flows = node_flows(oracle.for_network(network), network.mask(starts), OUT, cutoffs)
    is_able = is_candidate & (flows == cutoffs)
    for start, size in zip(starts.tolist(), sizes, strict=True):
        block = slice(start, start + size)
        yield int(nodes[start]), set(nodes[block][is_able[block]].tolist())


def _residual_network(
    incidence: Incidence, batch: list[_Witness], nodes: IntArray, size: int
) -> Network:
    """Return the room that is left inside the witnesses, on the places in ``nodes``."""
    offsets = np.arange(len(batch), dtype=np.int64) * size
    offset = np.repeat(offsets, [len(witness.nodes) for witness in batch])
    keys = offset + nodes
    by_key = np.argsort(keys)
    keys = keys[by_key]

    def place(wanted: IntArray) -> IntArray:
        """Find nodes by their witness's offset plus their number; -1 if outside."""
        found = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
        return np.where(keys[found] == wanted, by_key[found], -1)

    heads, far, capacities = incidence.at(nodes)
    tails = place(offset[heads] + far)
    flows = [witness.amounts for witness in batch]
    ends = np.array(list(chain.from_iterable(flows)), np.int64).reshape(-1, 2)
    ends += np.repeat(offsets, list(map(len, flows)))[:, None]
    flow_tails = place(ends[:, 0])
    flow_heads = place(ends[:, 1])
    used = np.array([x for flow in flows for x in flow.values()], capacities.dtype)

    # Flow takes room from its arc and gives room to the opposite one.
    tails = np.concatenate([tails, flow_tails, flow_heads])
    heads = np.concatenate([heads, flow_heads, flow_tails])
    changes = np.concatenate([capacities, -used, used])
    inside = (tails >= 0) & (heads >= 0)
    pairs, pair = np.unique((tails * len(nodes) + heads)[inside], return_inverse=True)
    room = np.zeros(len(pairs), changes.dtype)
    np.add.at(room, pair, changes[inside])
    tails, heads = (x.astype(np.int32) for x in np.divmod(pairs, len(nodes)))
    return Network.from_arcs(len(nodes), tails, heads, room, np.zeros(len(room), bool))

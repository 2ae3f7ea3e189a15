"""What each node loses, summed over the scenarios by their likelihoods."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._failures import Failure
from nx_sourceloc.cuts._integers import IntArray, holding
from nx_sourceloc.cuts._network import IN, Mask
from nx_sourceloc.cuts._oracle import OracleMaker
from nx_sourceloc.planning.checking._equal_shares import Shed, equal_shares
from nx_sourceloc.planning.checking._requirements import Requirements
from nx_sourceloc.planning.checking._shared_flows import SharedFlows


class NodeLosses(NamedTuple):
    shares: list[Fraction | int]
    """By node: the sum of likelihood times the share of its load that it loses."""
    likelihoods: IntArray
    """By node: the sum of the likelihoods with which it loses any."""
    lost: IntArray
    """By scenario: the value that it loses."""


class _Outcome(NamedTuple):
    """What one piece sheds in a scenario, and the value of that."""

    sheds: list[Shed]
    value: int


def node_losses(
    requirements: Requirements,
    make_oracle: OracleMaker,
    chosen: Mask,
    failures: Sequence[Failure | None],
    likelihoods: IntArray,
    values: IntArray,
) -> NodeLosses:
    """``failures`` and ``likelihoods`` go by scenario, and ``values`` by node."""
    shedding = _Shedding(requirements, make_oracle, chosen, values)
    totals = _Totals(requirements.network.n, int(likelihoods.sum()))
    lost = np.full(len(failures), shedding.intact_value, object)
    # Most pieces of the intact network recur in most scenarios, so they are added once.
    of_intact_pieces = dict.fromkeys(shedding.intact, int(likelihoods.sum()))
    for scenario, failure in enumerate(failures):
        if failure is None or shedding.changes_nothing(failure):
            continue
        outcomes, replaced = shedding.after(failure)
        value = sum(outcome.value for outcome in outcomes)
        value -= sum(shedding.intact[key].value for key in replaced)
        if value < 0:  # No scenario counts as better than the intact network.
            continue
        lost[scenario] += value
        likelihood = int(likelihoods.item(scenario))
        for outcome in outcomes:
            totals.add(outcome, likelihood)
        for key in replaced:
            of_intact_pieces[key] -= likelihood
    for key, likelihood in of_intact_pieces.items():
        totals.add(shedding.intact[key], likelihood)
    return NodeLosses(totals.shares(), totals.likelihoods, lost)


class _Shedding:
    """Tries the failures on one delivery.

    Attributes
    ----------
    intact, intact_value
        The outcome of each piece without a failure, by its nodes, and their value.
    """

    def __init__(
        self,
        requirements: Requirements,
        make_oracle: OracleMaker,
        chosen: Mask,
        values: IntArray,
    ) -> None:
        flows = SharedFlows(requirements, make_oracle)
        flows.choose(chosen)
        delivery = self._delivery = flows.deliveries[IN]
        delivery.settle()
        self._make_oracle = make_oracle
        self._ranks = np.zeros(len(delivery.loads), np.intp)
        self._ranks[: len(values)] = np.unique(values, return_inverse=True)[1]
        worths = requirements.demands.loads_of(IN).astype(object) * values
        self._worths = holding(worths, worths.sum())
        self._was_short = np.zeros(len(delivery.loads), bool)
        self._was_short[delivery.short] = True
        self.intact = {_key(x): self._outcome(x) for x in delivery.pieces()}
        self.intact_value = sum(outcome.value for outcome in self.intact.values())

    def changes_nothing(self, failure: Failure) -> bool:
        """Within a piece, even a failure that loses no load can change the shares."""
        residual = self._delivery.residual
        heads = residual.heads[residual.pairs[self._delivery.arcs_of(failure)]]
        if self._was_short[[*heads, *failure.nodes]].any():
            return False
        return self._delivery.is_harmless(failure, highest=0)

    def after(self, failure: Failure) -> tuple[list[_Outcome], set[bytes]]:
        """Return the outcomes of the new pieces, and the intact ones that are gone."""
        outcomes = []
        replaced = set(self.intact)
        with self._delivery.trying(failure, shows_all=bool(self.intact)) as harmed:
            for piece in self._delivery.pieces():
                key = _key(piece) if self.intact else None
                if key in self.intact and set(harmed).isdisjoint(piece.tolist()):
                    replaced.discard(key)
                else:
                    outcomes.append(self._outcome(piece))
        return outcomes, replaced

    def _outcome(self, piece: IntArray) -> _Outcome:
        residual = self._delivery.residual
        loads = self._delivery.loads
        sheds = list(
            equal_shares(residual, piece, loads, self._ranks, self._make_oracle)
        )
        value = sum(share * int(self._worths[nodes].sum()) for nodes, share in sheds)
        return _Outcome(sheds, int(value))


class _Totals:
    """Whole loads are added up in an array. Only the others need fractions."""

    def __init__(self, n: int, all_likelihood: int) -> None:
        self.likelihoods = holding(np.zeros(n, np.int64), all_likelihood)
        self._of_whole_loads = self.likelihoods.copy()
        self._of_parts: dict[int, Fraction] = {}

    def add(self, outcome: _Outcome, likelihood: int) -> None:
        for nodes, share in outcome.sheds:
            self.likelihoods[nodes] += likelihood
            if share == 1:
                self._of_whole_loads[nodes] += likelihood
                continue
            part = likelihood * share
            for v in nodes.tolist():
                self._of_parts[v] = self._of_parts.get(v, 0) + part

    def shares(self) -> list[Fraction | int]:
        whole = enumerate(self._of_whole_loads.tolist())
        return [amount + self._of_parts.get(v, 0) for v, amount in whole]


def _key(piece: IntArray) -> bytes:
    return np.sort(piece).tobytes()

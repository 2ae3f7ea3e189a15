"""Exact costs of any size, for a solver that tells only six digits apart.

Round the costs of the best choice up, and all others down. If it is still the cheapest,
it is so in truth. That settles all but near ties, which take *stages*:

Write each cost as ``unit * coarse + rest``, and minimize the coarse costs first. A
choice that beats the best one can exceed their minimum only by a few units. A row pins
that *excess* to some new variables, its bits. The next stage minimizes the rests plus
``unit`` for each unit of excess: the same problem in shorter numbers.
"""

import math

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.planning._rows import Row
from nx_sourceloc.planning.covering._highs import LARGEST_COST, Run
from nx_sourceloc.planning.covering._program import Outcome, Program


def cheapest(costs: IntArray, program: Program, run: Run) -> Outcome:
    """Return the cheapest choice found, and a bound that equals its cost if proven."""
    costs, best, bound = costs.astype(object), run.start, 0
    if not len(costs):
        return Outcome(np.zeros(0, bool), 0)
    unit = _unit(costs)
    while True:
        favored = np.zeros(len(costs), bool) if best is None else best
        coarse = np.where(favored, -(-costs // unit), costs // unit)
        choice, least = program.minimize(coarse, run._replace(start=best))
        bound = max(bound, unit * least - (unit * coarse - costs)[favored].sum())
        before, best = best, _cheaper(costs, best, choice)
        if (
            best is None
            or bound >= costs[best].sum()
            or not _is_optimal(coarse, choice, least)
        ):
            return Outcome(best, bound)
        if best is before:
            best, exact = _in_stages(costs, program, run._replace(start=best), best)
            return Outcome(best, max(bound, exact))


def _in_stages(whole: IntArray, program: Program, run: Run, best: Mask) -> Outcome:
    costs, bound = whole, 0
    while True:
        coarse = costs // (unit := _unit(costs))
        choice, least = program.minimize(coarse, run)
        bound += unit * least
        if choice is not None and whole[choice[: len(whole)]].sum() < whole[best].sum():
            best = choice[: len(whole)]
        gap = whole[best].sum() - bound
        if choice is None or gap <= 0 or not _is_optimal(coarse, choice, least):
            return Outcome(best, bound + min(gap, 0))

        bits = np.array(
            [1 << i for i in range(((gap - 1) // unit).bit_length())], object
        )
        members = np.append(np.arange(len(costs)), program.add_switches(len(bits)))
        program.add_exactly(Row(members, np.append(-coarse, bits), -least))
        costs = np.append(costs % unit, unit * bits)
        run = run._replace(start=np.append(choice, np.zeros(len(bits), bool)))


def _unit(costs: IntArray) -> int:
    common = math.gcd(*costs.tolist()) or 1
    return int(common * -(-max(costs.max(initial=0) // common, 1) // LARGEST_COST))


def _cheaper(costs: IntArray, one: Mask | None, other: Mask | None) -> Mask | None:
    found = [choice for choice in (one, other) if choice is not None]
    return min(found, key=lambda choice: costs[choice].sum(), default=None)


def _is_optimal(costs: IntArray, choice: Mask | None, bound: int) -> bool:
    return choice is not None and bool(costs[choice].sum() <= bound)

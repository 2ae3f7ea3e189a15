"""The part of the loss that each node bears."""

import sys
from fractions import Fraction
from typing import Any

from nx_sourceloc.adapters.arguments._problem import Problem
from nx_sourceloc.adapters.arguments._stakes import read_stakes
from nx_sourceloc.adapters.arguments._states import doubt_left_out
from nx_sourceloc.adapters.values._numbers import Scale
from nx_sourceloc.cuts._network import IN
from nx_sourceloc.cuts._oracle import OracleMaker
from nx_sourceloc.planning.checking._node_losses import node_losses


def losses_by_node(
    problem: Problem, make_oracle: OracleMaker, value: Any, likelihood: Any
) -> dict[str, list[Any]]:
    """Return three fields of a report. Call this while the graph is being read."""
    states, values, scale = read_stakes(problem, value, likelihood)
    shares, likelihoods, lost = node_losses(
        problem,
        make_oracle,
        problem.sources.mask,
        states.failures,
        states.likelihoods,
        values,
    )
    doubt_left_out(problem, states, lost)
    loads = problem.demands.loads_of(IN).tolist()
    lost_loads = [load * share for load, share in zip(loads, shares, strict=True)]
    losses = [x * worth for x, worth in zip(lost_loads, values.tolist(), strict=True)]
    load_scale = Scale(problem.scale.times(states.scale).denominator, scale.kind)
    return {
        "lost_load": [_number(amount, load_scale) for amount in lost_loads],
        "loss": [_number(amount, scale) for amount in losses],
        "likelihood": list(map(states.scale.closest, likelihoods.tolist())),
    }


def _number(amount: Fraction | int, scale: Scale) -> Fraction | float:
    """A share of a load is seldom whole, even if all the input is."""
    if scale.kind is Fraction:
        return Fraction(amount, scale.denominator)
    largest = int(sys.float_info.max) * scale.denominator
    return float(min(amount, largest) / scale.denominator)

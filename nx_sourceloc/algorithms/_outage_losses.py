"""The part of the loss that each failure stands for."""

from typing import Any, NamedTuple

import numpy as np

from nx_sourceloc.adapters.arguments._entries import Entry
from nx_sourceloc.adapters.arguments._problem import Problem
from nx_sourceloc.adapters.arguments._stakes import read_stakes
from nx_sourceloc.adapters.arguments._states import doubt_left_out
from nx_sourceloc.adapters.values._numbers import Scale
from nx_sourceloc.cuts._integers import holding
from nx_sourceloc.cuts._oracle import OracleMaker
from nx_sourceloc.planning.checking._losses import Losses


class OutageLosses(NamedTuple):
    by_entry: dict[Entry | None, int]
    """The losses above 0. None is the intact network."""
    most: int
    """No loss is larger, whatever the sources."""
    scale: Scale


def outage_losses(
    problem: Problem, make_oracle: OracleMaker, value: Any, likelihood: Any
) -> OutageLosses:
    """Split the loss of the given sources. Call this while the graph is being read."""
    states, values, scale = read_stakes(problem, value, likelihood)
    losses = Losses(problem, make_oracle, states.failures, values)
    all_likelihood = int(states.likelihoods.sum())
    most = losses.most * all_likelihood
    likelihoods = holding(states.likelihoods, most + losses.most + all_likelihood)
    nothing = np.zeros_like(likelihoods)
    lost = losses.by_scenario(problem.sources.mask, nothing, nothing + losses.most)
    doubt_left_out(problem, states, lost)

    # What the intact network lacks is lost in every state.
    parts = likelihoods * (lost - lost[0])
    parts[0] = all_likelihood * lost[0]
    by_entry = {states.entries[x]: int(parts[x]) for x in np.flatnonzero(parts)}
    return OutageLosses(by_entry, most, scale)

"""All that each failure does to given sources."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._failures import Failure
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import Mask
from nx_sourceloc.cuts._oracle import Oracle
from nx_sourceloc.planning.checking._harms import Harms
from nx_sourceloc.planning.checking._requirements import Requirements
from nx_sourceloc.planning.checking._shared_flows import SharedFlows


class Damage(NamedTuple):
    """What a failure does, or else what is wrong without one."""

    failure: Failure | None
    nodes: IntArray
    """Those that are not served, and were before."""
    lost_load: int


def damages(requirements: Requirements, like: Oracle, chosen: Mask) -> Iterator[Damage]:
    """Yield what is wrong in the intact network, then each harmful failure."""
    harms = _harms(requirements, like, chosen)
    intact = harms.when_intact()
    if len(intact.nodes) or intact.lost_load:
        yield Damage(None, *intact)
    for failure in harms.failures():
        harm = harms.after(failure)
        if len(harm.nodes) or harm.lost_load:
            yield Damage(failure, *harm)


def _harms(requirements: Requirements, like: Oracle, chosen: Mask) -> Harms:
    flows = SharedFlows(requirements, like)
    flows.choose(chosen)
    return Harms(flows.deliveries.values(), np.ones(requirements.network.n, bool))

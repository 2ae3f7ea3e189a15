"""Which purchases of a plan within a budget gain nothing.

No purchase does harm. So one is needed exactly if some scenario that counts loses more
without it, and it stays needed when others go.
"""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from nx_sourceloc.cuts._failures import Failure
from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.cuts._network import IN, Mask
from nx_sourceloc.planning._clock import Clock, OutOfTime
from nx_sourceloc.planning.checking._losses import Losses


def without_useless(
    losses: Losses,
    chosen: Mask,
    suspects: IntArray,
    counted: Sequence[tuple[Failure | None, int]],
    deadline: Clock,
) -> Mask:
    """Drop the ``suspects`` in turn, as far as that loses nothing and there is time.

    ``counted`` has each scenario with a likelihood, and what the plan loses in it.
    """
    kept = chosen.copy()
    flows = losses.flows
    flows.choose(chosen)
    scenarios = list(counted)
    least_lost = min((lost for _, lost in scenarios), default=np.inf)

    def loses_more() -> bool:
        flows.deliveries[IN].settle()
        # No scenario loses less than the intact network.
        if losses.lost(None, deadline) > least_lost:
            return True
        losses.serve_the_most_value(deadline)
        for place, (failure, lost) in enumerate(scenarios):
            deadline.stop_if_late()
            if failure and losses.lost(failure, deadline) > lost:
                # One failure often needs several purchases, so it goes first now.
                scenarios.insert(0, scenarios.pop(place))
                return True
        return False

    with suppress(OutOfTime):
        for option in suspects.tolist():
            deadline.stop_if_late()
            flows.give_up(option)
            if loses_more():
                flows.take(option)
            else:
                kept[option] = False
    return kept

"""What the stages of a search achieve."""

from enum import Flag, auto


class News(Flag):
    """What a stage has achieved. The news of a round is that of all its stages."""

    NONE = 0
    CHOICE = auto()
    """A choice was checked that had not been, so the next master may differ."""
    ROWS = auto()
    """A check has taught rows that an earlier one held back."""
    PLAN = auto()
    """Routes have given a better plan."""
    BOUND = auto()
    """The bound was raised or withdrawn."""
    RETRY = auto()
    """HiGHS is worth another run: on another kind of master, or for a proof."""
    REFUTED = auto()
    """A choice was worse than its master said, so that master is out of date."""
    TOLERANCE = auto()
    """The gap is too small for HiGHS to see."""
    DISTRUST = auto()
    """HiGHS has found no better plan, and its bounds no longer count."""
    FAILURE = auto()
    """HiGHS has failed, and there is no other kind of master."""

    PROGRESS = CHOICE | ROWS | PLAN | BOUND | RETRY
    """Without any of these, the next round would repeat the last."""

"""What a search still owes after its last round: a bound, a plan, and no spares."""

from contextlib import suppress

from nx_sourceloc.planning import _schedule as schedule
from nx_sourceloc.planning._clock import OutOfTime
from nx_sourceloc.planning.searching._proof import build_master, raise_bound
from nx_sourceloc.planning.searching._state import SearchState


def finish(state: SearchState) -> None:
    if state.standing.has_own_plan:
        _bound_last_rows(state)
    if not state.standing.has_own_plan or _still_needs_a_gain(state):
        _check_plain_choices(state)
        _bound_last_rows(state)
    _drop_spares(state)


def _bound_last_rows(state: SearchState) -> None:
    """A long check can use up the time before its rows have given a bound."""
    if state.times.is_bound_owed and not state.stop.is_satisfied():
        clock = state.times.whole.with_overtime().share(schedule.SETUP_SHARE)
        master = build_master(state, clock, for_a_bound=True)
        raise_bound(state, master, None, clock.share(schedule.SETUP_SHARE))
        state.times.is_bound_owed = False


def _still_needs_a_gain(state: SearchState) -> bool:
    has_gained = state.standing.objective < state.start.plan.objective
    return not (has_gained or state.stop.is_satisfied())


def _check_plain_choices(state: SearchState) -> None:
    """Check plain choices until one gains. The first may lack a second purchase."""
    overtime = state.times.whole.with_overtime()
    tried: set[bytes] = set()
    while not tried or (_still_needs_a_gain(state) and not overtime.is_late()):
        choice = state.question.plain_choice(state.times.for_setup())
        if choice.tobytes() in tried:
            return
        tried.add(choice.tobytes())
        state.referee.of_choice(choice)


def _drop_spares(state: SearchState) -> None:
    """Drop each purchase that gains nothing, as far as there is time."""
    deadline = state.times.whole.with_overtime(schedule.OVERTIME_FOR_SPARES)
    standing = state.standing
    with suppress(OutOfTime):
        standing.note_plan(state.question.without_spares(standing.incumbent, deadline))

"""How a search spends its time and memory. No bound's validity rests on any of this.

A *share* is a part of the time that is left when a step begins. Without a time limit,
steps end by the work that they have done, so that results repeat.

Here and throughout the planning, a name in brackets is the section of the benchmarks
that shows the effect of a setting. Run it with ``python -m benchmarks --only name``.
"""

from fractions import Fraction

# The division of a time limit (time_limits).

SETUP_SHARE = 0.4
"""For listing balls, shrinking a model, or its Lagrangian bound. Each gains less the
longer it runs, and all three must leave time for the local search."""

FIRST_ROWS_SHARE = 0.6
"""For the rows of today's loss. A first plan cures only the failures that have one."""

FIRST_SEARCH_SHARE = 0.1
"""For a local search before its choice is checked. New rows may make it worthless."""
FIRST_READS = 300
"""How often that search may read each entry. HiGHS needs about ten times as long to set
up, and cannot be stopped meanwhile. So if this much does not fit the share, HiGHS does
not start."""

BOUND_DUE_SHARE = 0.5
"""A bound waits until the checks bring no new rows, but no longer than this."""

CHECK_SHARE = 0.15
"""For completing a choice cut by cut, where routes are on offer (layouts)."""
CHECKS_IN_RESERVE = 2
"""The search stops in time for its last choice to be checked, and then tidied."""
MOST_RESERVE = 0.25
"""The largest share for that. It holds until the first check has been timed."""
CHECKS_APART = 10
"""Beside HiGHS, the local search runs so many times as long as a check takes, before
its choice is checked again."""

OVERTIME = 1.25
"""A check that is under way at the deadline may go on until so many times the limit.
If none has ended by then, the only valid plan is to buy everything."""
OVERTIME_FOR_SPARES = 1.08
"""Likewise for dropping the purchases that gain nothing, which can take many checks."""
LEAST_SECONDS = 1
"""No check is broken off before the call has taken so long."""

# When to change the method.

CUTS_SHARE = 0.6
"""For each step of the linear program: its cuts, its dive and its branches."""
CUT_ROUNDS = 20
LEAST_GAIN_OF_CUTS = Fraction(1, 1000)
LEAST_GAIN_OF_BRANCHES = Fraction(1, 20)
"""A step gives way once so many rounds have closed less than this part of the gap
(trees, rings)."""
LONG_SOLVE_SECONDS = 0.3
"""Routes run beside a linear program that takes longer than this. Their steps would
delay a shorter one (trees)."""

ROUTES_SHARE = 0.8
"""For the routes of a round, unless they converge. Where they are needed the bound is
weak anyway, so the plan gets most of the time (layouts)."""
ROUTE_SECONDS = 0.05
"""Beside HiGHS, routes look so often whether it has finished (grown_loads)."""
HEAD_START_WORK = 60_000
WORK_OF_A_ROUND = 2_000
"""Routes would only delay an easy proof, so the master has a *head start*. That ends
after so much work. A master counts its entries, the options, and the second number for
all else in its round (head_start)."""
HEAD_START_SHARE = 0.1
"""Under a time limit, it ends after this share at the latest (grown_loads, layouts)."""
WIDE_GAP = 0.1
"""After the head start, routes take turns of their own only while the gap is above this
share of the objective. Otherwise they just run beside HiGHS (grown_loads)."""
IDLE_SECONDS = 0.005
"""The pause between two looks at HiGHS while routes have nothing to do."""

SMALL_HEIGHT = 50
"""HiGHS proves a model of so few rows sooner than a Lagrangian bound (planning)."""

SHORT_AREAS_BEFORE_A_FLOW = 20
"""HiGHS gets flow variables once the sets that lacked load add up to so many times the
network. Rows alone prove local shortages up to ten times as fast (loads)."""

INTACT_ROWS_BEFORE_A_FLOW = 5
"""The search for the least loss gets them after so many rows for the intact network
(grown_loads)."""
SHARE_OF_THE_GAP = 0.3
"""While its choices bring new rows, HiGHS stops once its own gap is this share of the
search's (grown_loads)."""
SHARE_OF_THE_ALLOWED_GAP = 0.98
"""HiGHS stops a little inside the user's gap, since its bound is then rounded down."""
MINOR_FAILURES = 20
"""Where the intact network is short, the rows of the failures are long, and much like
its own. They are held back while they explain less than 1/20 of the gap (grown_loads).
"""

PASSES_FOR_SPARES = 16
"""With loads, supplies, listed failures or backups, each try to drop an option is a
whole check. After so many tries, the next round finds a cheaper plan sooner (loads)."""

TIDYING_ROUNDS = 10
"""Rounds for making a coverage cheaper. Small networks need up to five (coverage)."""

# Limits on memory, in entries of rows. An entry takes about 16 bytes in a model.

MOST_ENTRIES = 16 * 10**6
"""For all balls together (distances)."""
SAMPLE_ENTRIES = 6 * 10**6
"""A sample of them is smaller, since it is built several times (distances)."""
NEW_ENTRIES_PER_NODE = 16
"""For the cuts of one check, since nested sets can be quadratic (coverage)."""
NEW_BALL_ENTRIES = 10**6
"""For the balls after a failure that one check learns (backups)."""
NEW_LOSS_ENTRIES = 10**6
"""For the rows of lost load that one check learns (time_limits)."""
SHORT_ROW = 16
"""Beyond that, a scenario without a row gets one of so many entries (time_limits)."""
ASCENT_ENTRIES = 200_000
"""For the cuts of the dual ascent. The first and shortest are kept (trees)."""

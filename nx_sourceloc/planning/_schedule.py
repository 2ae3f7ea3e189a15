"""How a search spends its time and memory. None of this decides what is right.

A *share* is a part of the time that is left when a step begins. Without a time limit,
steps end by the work that they have done, so that results repeat.
"""

SETUP_SHARE = 0.4
"""For listing balls, shrinking a model, or its Lagrangian bound. Each pays less the
longer it runs, and all three must leave time for the local search."""

FIRST_ROWS_SHARE = 0.6
"""For the rows of today's loss. A first plan cures only the failures that have one."""

FIRST_SEARCH_SHARE = 0.1
"""For a local search before its choice is checked. New rows may make it worthless."""
FIRST_READS = 300
"""How often that search may read each entry. HiGHS needs about ten times as long to set
up, deaf to the clock. So if this much does not fit the share, HiGHS does not start."""

BOUND_DUE_SHARE = 0.5
"""New rows may turn up until the end, so a bound waits no longer for the last."""

CHECKS_IN_RESERVE = 2
"""The search stops in time for its last choice to be checked, and then tidied."""
MOST_RESERVE = 0.25
"""The largest share for that. It holds until the first check has been timed."""
CHECKS_APART = 10
"""Beside HiGHS, the local search runs for so many times a check between two checks."""

OVERTIME = 1.25
"""A check that is under way at the deadline may go on until so many times the limit.
If none has ended by then, the only valid plan is to buy everything."""
LEAST_SECONDS = 1
"""No check is broken off before the call has taken so long."""

SMALL_HEIGHT = 50
"""HiGHS proves a model of so few rows sooner than a Lagrangian bound is found."""

SHORT_AREAS_BEFORE_A_FLOW = 20
"""HiGHS gets flow variables once the sets that lacked load add up to so many times the
network. Cuts alone prove local shortages up to ten times as fast."""

INTACT_ROWS_BEFORE_A_FLOW = 5
"""The search for the least loss gets them after so many rows for the intact network."""
SHARE_OF_THE_GAP = 0.3
"""While its choices bring new rows, HiGHS stops at this share of the open gap."""
MINOR_FAILURES = 20
"""Where the intact network is short, the rows of the failures are long, and much like
its own. They wait until they would close one part in so many of the gap."""

PASSES_FOR_SPARES = 16
"""With loads, supplies, listed failures or backups, each try to drop an option is a
whole check. Beyond so many, the next round finds a cheaper plan sooner."""

TIDYING_ROUNDS = 10
"""Rounds for making a coverage cheaper. Small networks need up to about five."""

MOST_ENTRIES = 16 * 10**6
"""All balls together, at about 16 bytes an entry in a model."""
SAMPLE_ENTRIES = 6 * 10**6
"""A sample of them is smaller, since it is built several times."""
NEW_ENTRIES_PER_NODE = 16
"""One check learns so many entries at most, since nested sets can be quadratic."""
NEW_BALL_ENTRIES = 10**6
"""One check learns so many entries at most of the balls after a failure."""
NEW_LOSS_ENTRIES = 10**6
"""One check learns so many entries at most of the rows for lost load."""
SHORT_ROW = 16
"""Beyond that, a scenario that has no row yet gets one of just so many entries."""

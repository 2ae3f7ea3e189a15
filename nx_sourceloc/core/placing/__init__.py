"""The fewest sources, by greedy sweeps: polynomial, and without HiGHS."""

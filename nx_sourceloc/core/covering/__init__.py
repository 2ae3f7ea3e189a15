"""The cheapest sources where the problem is NP-hard. Needs HiGHS."""

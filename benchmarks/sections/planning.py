"""Budgets and costs."""

import random
from functools import partial

import nx_sourceloc as nxs
from benchmarks import checks, graphs, peers
from benchmarks.cases import Run, label, report_proof, solve
from benchmarks.files import Case
from benchmarks.measure import best_times, duration, heading, report, timed
from tests.graphs import knapsack_star


def planning(run: Run) -> None:
    heading("Budgets and costs: time as a multiple of one plain solve")
    for case in [*run.files, Case("grid", graphs.grid(run.n // 10), 100, 100)]:
        _, G, k, l = case
        rng = random.Random(0)
        cost = {v: graphs.uniform(rng) for v in G}
        jobs = (
            partial(nxs.maximum_source_connectivity, G, 50),
            partial(nxs.source_connectivity_profile, G, 100),
            partial(nxs.minimum_cost_source_location, G, k, l, cost=cost),
        )
        (best, _), profile, plan = (job() for job in jobs)
        for budget, value in [(50, best), *list(profile.items())[::11]]:
            checks.check_budget(G, budget, value)
        checks.check_feasible(G, plan.sources, k, l, peers.Flows(G))
        checks.require(
            sum(map(cost.get, plan.sources)) == plan.lower_bound, "not cheapest"
        )
        plain, *times = best_times(solve(G, k, l), *jobs)
        print(f"{label(case)}: {len(G):,} nodes, {duration(plain)}")
        report("  a budget of 50", times[0] / plain, f"k = {best:g}", at_most=30)
        steps = f"distinct values: {len(set(profile.values()))}"
        report("  a profile up to 100", times[1] / plain, steps, at_most=200)
        report("  random costs in 1..100", times[2] / plain, at_most=15)

    G, k, cost = knapsack_star(2000)
    options = {"cost": cost, "candidates": cost, "time_limit": 5}
    seconds, plan = timed(partial(nxs.minimum_cost_source_location, G, k, **options))
    checks.check_feasible(G, plan.sources, k, 0, peers.Flows(G))
    report_proof("star, 2,000 leaves, hub forbidden", seconds, plan, 5)

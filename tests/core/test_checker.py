import numpy as np

from nx_sourceloc.adapters.arguments._problem import read_problem, reading
from tests.brute_force import subsets
from tests.judge import mixed_cases


def test_every_row_holds_for_all_sources_that_serve_its_needy_nodes():
    weighted = 0
    for case in mixed_cases(300, "rows", is_loose=True):
        with reading(case.G) as graph:
            options = case.requirements | {"max_distance": None}
            checker = read_problem(graph, "capacity", **options).checker(None)
        sources = checker.network.mask(
            case.rng.sample(list(case.G), case.rng.randint(0, 1))
        )
        shortfalls = []
        checker.missed(sources, learn=shortfalls.append)
        needs = [
            x for found in shortfalls for x in checker.needs(found, sources, ~sources)
        ]
        for (members, weights, least), needy in needs:
            weighted += least > 1
            for chosen in subsets(case.G):
                if sum(weights[np.isin(members, list(chosen))].tolist()) < least:
                    assert (
                        case.judge.served(chosen).intersection(needy.tolist()) <= chosen
                    )
    assert weighted > 30

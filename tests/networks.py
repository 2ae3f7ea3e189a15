"""The way into the package for tests of its lower floors."""

from nx_sourceloc.adapters.arguments._asked import Asked
from nx_sourceloc.adapters.arguments._reader import read_problem
from nx_sourceloc.adapters.graphs._reading import reading


def problem_of(G, capacity="capacity", **requirements):
    with reading(G) as graph:
        return read_problem(graph, Asked(capacity=capacity, **requirements))


def network_of(G, capacity="capacity", node_capacity=None, **options):
    return problem_of(G, capacity, node_capacity=node_capacity, **options).network


def checker_of(G, capacity="capacity", **requirements):
    return problem_of(G, capacity, **requirements).checker(None)

"""The way into the package for tests of its lower floors."""

from nx_sourceloc.adapters.arguments._problem import read_problem, reading


def network_of(G, capacity="capacity", node_capacity=None, **options):
    with reading(G) as graph:
        return read_problem(
            graph, capacity, node_capacity=node_capacity, **options
        ).network


def checker_of(G, capacity="capacity", **requirements):
    with reading(G) as graph:
        return read_problem(graph, capacity, **requirements).checker(None)

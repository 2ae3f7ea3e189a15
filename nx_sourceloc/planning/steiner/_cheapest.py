"""A cheap tree, and a bound on the cost of all."""

from typing import NamedTuple

import numpy as np

from nx_sourceloc.cuts._integers import IntArray
from nx_sourceloc.planning import _schedule as schedule
from nx_sourceloc.planning._clock import Clock
from nx_sourceloc.planning._options import Options
from nx_sourceloc.planning.steiner._ascent import Ascent
from nx_sourceloc.planning.steiner._cuts import Cut
from nx_sourceloc.planning.steiner._graph import RootedGraph
from nx_sourceloc.planning.steiner._tree import Tree


class FirstTree(NamedTuple):
    graph: RootedGraph
    choice: IntArray
    bound: int
    cuts: list[Cut]


def first_tree(graph: RootedGraph, clock: Clock) -> FirstTree:
    """Return the cheapest of a few trees, on all arcs or on those that are paid."""
    trees = [Tree(graph, time_to_grow(clock))]
    for_the_ascent = clock.share(schedule.SETUP_SHARE)
    ascent = Ascent(graph, graph.costs)
    dual = ascent.run(graph.own_costs, for_the_ascent, room=schedule.ASCENT_ENTRIES)
    is_paid = dual.is_paid
    if not np.array_equal(graph.tree_costs, graph.costs):
        ascent = Ascent(graph, graph.tree_costs)
        is_paid = ascent.run(graph.own_costs, for_the_ascent).is_paid
    if is_paid is not None:
        trees.append(Tree(graph, time_to_grow(clock), is_paid))
    trees += [tree.respanned() for tree in trees]
    choices = [choice_of(graph, tree) for tree in trees]
    choice = min(choices, key=graph.options.cost)
    return FirstTree(graph, choice, graph.whole_cost(dual.bound), dual.cuts)


def time_to_grow(clock: Clock) -> Clock:
    return clock.with_overtime().share(schedule.SETUP_SHARE)


def choice_of(graph: RootedGraph, tree: Tree) -> IntArray:
    """Return the sizes of a tree, and the own sites of those that it leaves out."""
    sizes, left_out = tree.sized(graph.own_costs)
    return one_size_each(graph.options, np.append(sizes, graph.own_sites[left_out]))


def one_size_each(options: Options, choice: IntArray) -> IntArray:
    """The edges of a group may ask for several sizes. Keep the dearest of rivals."""
    choice = np.unique(choice)
    dearest_first = choice[np.argsort(-options.costs[choice], kind="stable")]
    return options.without_rivals(dearest_first)

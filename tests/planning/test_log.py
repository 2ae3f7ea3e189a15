"""A search says how it stands and why it has ended, but only to those who ask."""

import logging
import re

import networkx as nx
import pytest

import nx_sourceloc as nxs
from tests.processes import run_python

PROVEN = "The search has ended: the plan meets the bound, so it is optimal."
OFFER = {"capacity": lambda *_: 0, "upgrade": 9, "upgrade_cost": 2.5}
RING = nx.cycle_graph(6)
SEARCHES = {
    "cost 15.0, bound 15.0": lambda: nxs.minimum_cost_upgrade(
        RING, [0], 1, survive="edge", **OFFER
    ),
    "cost 12.5, bound 12.5": lambda: nxs.minimum_cost_upgrade(RING, [0], 1, **OFFER),
    "cost 5.0, bound 5.0": lambda: nxs.minimum_cost_upgrade(RING, [0], {2: 1}, **OFFER),
    "cost 7, bound 7": lambda: nxs.minimum_cost_source_location(RING, 1, cost=7),
    "value 3, bound 3": lambda: nxs.maximum_source_coverage(
        RING, 1, max_distance=1, weight=None
    ),
    "loss 1.5, bound 1.5": lambda: nxs.minimum_lost_load(
        RING, [0], 5, load=0.5, survive=None, **OFFER
    ),
}


@pytest.mark.parametrize("figures", SEARCHES)
def test_the_log_ends_with_the_result_and_the_reason(caplog, figures):
    with caplog.at_level(logging.INFO, "nx_sourceloc"):
        SEARCHES[figures]()
    *steps, reason = caplog.messages
    states = [re.fullmatch(r"After [\d.]+ s: (.*)", line)[1] for line in steps]
    assert (states[-1], reason) == (figures, PROVEN)
    assert len(set(states)) == len(states)


def test_a_search_that_is_stopped_says_so(caplog):
    with caplog.at_level(logging.INFO, "nx_sourceloc"):
        nxs.minimum_cost_source_location(
            nx.grid_2d_graph(9, 9), max_distance=1, cost=1, weight=None, time_limit=0
        )
    assert caplog.messages[-1].endswith("the time limit was reached.")


def test_each_stage_has_a_line_with_its_time_and_size(caplog):
    with caplog.at_level(logging.DEBUG, "nx_sourceloc"):
        nxs.minimum_cost_source_location(
            nx.grid_2d_graph(6, 6), max_distance=1, cost=1, weight=None
        )
    assert re.search(r"HiGHS took [\d.]+ s; 36 rows, 36 columns", caplog.text)
    assert re.search(r"A check took [\d.]+ s; the choice is as good as", caplog.text)
    assert re.search(r"The round took [\d.]+ s; news: choice, bound", caplog.text)


def test_nothing_is_printed_unasked():
    code = """
        import sys, networkx as nx, nx_sourceloc as nxs
        sys.stderr = sys.stdout
        nxs.minimum_cost_source_location(nx.path_graph(9), 1, cost=1, survive="edge")
    """
    assert run_python(code) == ""

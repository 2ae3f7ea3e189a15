import gc
import math
from unittest.mock import Mock

import pytest

from nx_sourceloc.planning import _schedule
from nx_sourceloc.planning.searching import _loss_question
from nx_sourceloc.planning.searching._cost_question import CostQuestion
from nx_sourceloc.planning.searching._loss_question import LossQuestion
from nx_sourceloc.planning.steiner._graph import RootedGraph
from tests.effort import variants_to_leave_out
from tests.setups import SETUPS


@pytest.hookimpl(trylast=True)  # So a variant that -k selects is run.
def pytest_collection_modifyitems(config, items):
    left_out = variants_to_leave_out(items)
    config.hook.pytest_deselected(items=list(left_out))
    items[:] = [test for test in items if test not in left_out]


def pytest_collection_finish():
    gc.freeze()  # Each full collection would walk all that has been imported.


@pytest.fixture(
    params=[pytest.param(x, id=str(x), marks=pytest.mark.sampled) for x in SETUPS]
)
def setup(request):
    """Run a test on each graph library, backend and oracle."""
    return request.param


@pytest.fixture
def no_routes(monkeypatch):
    """Leave the plans to the master, for the tests that are about that."""
    for question in CostQuestion, LossQuestion:
        monkeypatch.setattr(question, "has_routes", False)


@pytest.fixture
def no_trees(monkeypatch):
    """Likewise without the Steiner relaxation and its linear program."""
    monkeypatch.setattr(RootedGraph, "lacks_paths", lambda _: False)
    monkeypatch.setattr(CostQuestion, "cutting_planes", lambda *_: None)


@pytest.fixture(params=["rows", "flow"])
def flows(request, monkeypatch, no_routes, no_trees):
    """Run a test without and with flow variables."""
    made = Mock(wraps=_loss_question.lost_load_flow)
    monkeypatch.setattr(_loss_question, "lost_load_flow", made)
    rows = -1 if request.param == "flow" else math.inf
    monkeypatch.setattr(_schedule, "INTACT_ROWS_BEFORE_A_FLOW", rows)
    # A flow that gave a false bound would be dropped, and so go unnoticed.
    monkeypatch.setattr(LossQuestion, "do_without", Mock(side_effect=AssertionError))
    yield
    assert made.called == (request.param == "flow")

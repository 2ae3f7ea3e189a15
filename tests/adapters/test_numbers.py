import math
import sys
from decimal import Decimal, localcontext
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nx_sourceloc as nxs
from nx_sourceloc.adapters.values._floats import decimal_integers
from tests import graphs
from tests.brute_force import Cuts, check_certificate, exact
from tests.effort import scaled

pytestmark = pytest.mark.filterwarnings("ignore:Every capacity is 0")

KINDS = {
    "long int": lambda c: c * 10**40 + c % 3,
    "near int64": lambda c: c * 2**59 - c % 2,
    "float": lambda c: c / 10,
    "long float": lambda c: c / 7,
    "tiny float": lambda c: c * 1e-300,
    "Fraction": lambda c: Fraction(c, 7),
    "Decimal": lambda c: Decimal(c) / 10,
    "int8": np.int8,
    "uint64": lambda c: np.uint64(c * 2**57),
    "float16": lambda c: np.float16(c / 10),
    "float32": lambda c: np.float32(c / 10),
    "float64": lambda c: np.float64(c / 10),
    "longdouble": lambda c: np.longdouble(c) / 10,
    "mixed": lambda c: [c, c / 10, Fraction(c, 3), Decimal(c) / 4][c % 4],
    "int and float": lambda c: c * 10**17 + 1 if c % 2 else c / 10,
}


def parallel(*capacities):
    return graphs.from_arcs(2, [(0, 1, c) for c in capacities])


@pytest.mark.parametrize("kind", KINDS)
def test_every_number_type_equals_enumeration(kind):
    convert = KINDS[kind]
    for G, rng in graphs.small_cases(scaled(60), largest=6):
        graphs.rescale(G, convert)
        k, l = (d if d == math.inf else convert(d) for d in graphs.some_demands(rng))
        certificate = nxs.source_location_certificate(G, k, l)
        check_certificate(G, certificate, k, l)
        assert set(certificate) in Cuts(G).source_sets(k, l)
        assert nxs.is_source_set(G, [0], *nxs.source_connectivity(G, [0]))


@pytest.mark.parametrize(
    ("capacities", "expected"),
    [
        ([1, 2], 3),
        ([True, np.True_], 2),
        ([np.int8(100), np.int8(100)], 200),
        ([2**62, 2**62, 2**62], 3 * 2**62),
        ([2**63, 1], 2**63 + 1),
        ([0.7, 0.1], 0.8),
        ([np.float32(0.7), np.float32(0.1)], 0.8),
        ([1, 2.0], 3.0),
        ([1e23, 1e23], 2e23),
        ([1.0, 1e-30], 1.0),
        ([0.9999999999999999, 9e-17], 0.9999999999999999),
        ([1e308, 1e308], sys.float_info.max),
        ([Fraction(1, 3), 0.5], Fraction(5, 6)),
        ([Decimal("0.7"), 0.1], Decimal("0.8")),
        ([Decimal("1e40"), Decimal("0.5")], Decimal("1" + "0" * 40 + ".5")),
        ([1, Decimal("inf")], math.inf),
        ([1, None], math.inf),
    ],
)
def test_cut_values_keep_their_kind(capacities, expected):
    with localcontext(prec=3):
        k, _ = nxs.source_connectivity(parallel(*capacities), [0])
    assert (k, type(k)) == (expected, type(expected))


def test_infinity_does_not_turn_integers_into_floats():
    G = graphs.from_arcs(3, [(0, 1, math.inf), (1, 2, 4)])
    assert repr(nxs.source_connectivity(G, [0])) == "(4, 0)"


@given(st.lists(st.floats(0, 1e300), min_size=1, max_size=5))
def test_a_float_result_is_the_largest_that_passes(capacities):
    G = parallel(*capacities)
    k, _ = nxs.source_connectivity(G, [0])
    above = math.nextafter(k, math.inf)
    assert exact(k) <= sum(map(exact, capacities)) < exact(above)
    assert nxs.is_source_set(G, [0], k)
    assert not nxs.is_source_set(G, [0], above)


def assert_read_as_printed(values):
    integers, places = decimal_integers(np.array(values))
    expected = [Fraction(repr(float(x))) * 10**places for x in values]
    assert integers.tolist() == expected


@given(st.lists(st.floats(0, allow_infinity=False), min_size=1))
def test_any_floats_are_read_as_printed(values):
    assert_read_as_printed(values)


def test_floats_in_bulk_are_read_as_printed():
    rng = np.random.default_rng(0)
    assert_read_as_printed(10 ** rng.uniform(-7, 18, 20_000))
    assert_read_as_printed(
        rng.integers(2**52, 2**53, 5000) / 2 ** rng.integers(9, size=5000)
    )
    assert_read_as_printed(rng.random(5000).astype(np.float32).astype(float))
    assert_read_as_printed([*rng.random(5000).round(2), 0.125])
    edges = np.append(2.0 ** np.arange(-30, 60), 10.0 ** np.arange(-8, 18))
    assert_read_as_printed(
        [*edges, *np.nextafter(edges, 0), *np.nextafter(edges, 1e99)]
    )


BAD_NUMBERS = [
    (-1, "negative, got -1"),
    (-0.5, "negative, got -0.5"),
    (-math.inf, "negative, got -inf"),
    (Fraction(-1, 2), "negative"),
    (np.int64(-3), "negative"),
    (1j, "real number, not complex, got 1j"),
    (np.complex128(1), "real number"),
    (b"10", "real number"),
    ([1], "real number"),
    (np.timedelta64(1, "s"), "real number"),
    pytest.param(10**5000, "8,192 bits", id="long int"),
    pytest.param(Decimal("0." + "3" * 10**6), "8,192 bits", id="long Decimal"),
    (Decimal("1e999999999"), "8,192 bits"),
    (Decimal("1e-999999999"), "8,192 bits"),
]
# In an attribute, these are blanks and text.
BAD_ARGUMENTS = [
    (math.nan, "NaN, got nan"),
    (np.float32("nan"), "NaN"),
    (Decimal("sNaN"), "NaN"),
    ("10", "real number, not str, got '10'"),
    (None, "real number"),
]


@pytest.mark.parametrize(("value", "message"), BAD_NUMBERS)
@pytest.mark.parametrize("other", [1, 0.5, Fraction(1, 3)])
def test_bad_capacity_names_the_edge(value, message, other):
    G = nx.DiGraph([("a", "b", {"capacity": other}), ("b", "c", {"capacity": value})])
    with pytest.raises(nx.NetworkXError, match=rf"edge \('b', 'c'\) .*{message}"):
        nxs.minimum_source_location(G, 1)


@pytest.mark.parametrize(("value", "message"), BAD_NUMBERS + BAD_ARGUMENTS)
def test_bad_demand_names_the_argument(value, message):
    about_k = "missing the argument 'k'" if value is None else f"demand k .*{message}"
    with pytest.raises(nx.NetworkXError, match=about_k):
        nxs.minimum_source_location(nx.path_graph(2), value)
    with pytest.raises(nx.NetworkXError, match=f"demand l .*{message}"):
        nxs.is_source_set(nx.path_graph(2), [0], 1, value)


@pytest.mark.parametrize(
    "capacities",
    [[Fraction(1, d) for d in range(1, 10_000)], [2**5000, Fraction(1, 2**5000)]],
    ids=["many denominators", "wide range"],
)
def test_common_scale_is_limited(capacities):
    with pytest.raises(nx.NetworkXError, match="8,192 bits on a common scale"):
        nxs.minimum_source_location(parallel(*capacities), 1)


def test_float_costs_with_a_demand_per_node():
    costs = {0: 1 / 3, 1: 2.5, 2: 100.0}
    assert nxs.minimum_cost_source_location(
        nx.path_graph(3), {0: 1}, cost=costs
    ).sources == {0}


def test_a_demand_beyond_int64_on_the_common_scale():
    G = nx.DiGraph([(0, 1, {"capacity": 1 / 3})])
    flows = nxs.local_source_connectivity(G, [0], cutoff=1000, node_capacity=2000)
    assert flows == {0: 1000, 1: 1 / 3}

"""The manual's samples can be pasted, and its recipes are exact."""

import codeop
import doctest
import inspect
import random
import re
from itertools import islice
from pathlib import Path

import networkx as nx
import pytest

import nx_sourceloc as nxs
from tests import graphs
from tests.brute_force import subsets
from tests.effort import scaled
from tests.judge import Judge

ROOT = Path(__file__).parent.parent
PAGES = {
    path.name: path for path in [*ROOT.glob("docs/*.rst"), *ROOT.glob("README.md")]
}


def unfinished_statements(text):
    """List the statements after which Python's prompt would still wait for more."""
    statements = []
    is_open = False
    for line in map(str.lstrip, text.splitlines()):
        if line.startswith(">>> "):
            statements.append([line[4:]])
        elif is_open and (line == "..." or line.startswith("... ")):
            statements[-1].append(line[4:])
        is_open = line.startswith(">>> ") or (is_open and line.startswith("..."))
    sources = ("\n".join(lines) for lines in statements)
    return [source for source in sources if codeop.compile_command(source) is None]


def test_a_loop_needs_an_empty_line():
    loop = ">>> for v in G:\n...     print(v)\n"
    assert unfinished_statements(loop + "0\n")
    assert not unfinished_statements(loop + "...\n0\n")


@pytest.mark.parametrize("name", [*sorted(PAGES), *nxs.__all__])
def test_samples_can_be_pasted_at_the_prompt(name):
    if name in PAGES:
        text = PAGES[name].read_text(encoding="utf-8")
    else:
        text = inspect.getdoc(getattr(nxs, name))
    assert not unfinished_statements(text)


@pytest.fixture(scope="module")
def recipes():
    """The functions that the recipes and the guide to layouts define."""
    if "recipes.rst" not in PAGES:
        pytest.skip("needs the docs")
    names = {"nx": nx, "nxs": nxs}
    pages = PAGES["recipes.rst"], PAGES["layouts.rst"]
    text = "\n".join(page.read_text(encoding="utf-8") for page in pages)
    for example in doctest.DocTestParser().get_examples(text):
        if example.source.startswith(("def ", "from scipy", "from bisect")):
            exec(example.source, names)
    return names


@pytest.mark.parametrize("seed", range(12))
def test_the_cap_on_the_worst_outage_is_cheapest(recipes, seed):
    rng = random.Random(seed)
    G = nx.wheel_graph(4).to_directed() if seed % 2 else nx.wheel_graph(4)
    nx.set_edge_attributes(G, 1, "capacity")
    offers = [edge for edge in G.edges if edge[0] < edge[1]]
    for edge in offers:
        G.edges[edge].update(upgrade=12, upgrade_cost=rng.randint(1, 9))
    load, cap = {v: rng.randint(1, 4) for v in (1, 2, 3)}, rng.randint(3, 4)

    def worst_loss(edges):
        H = G.copy()
        nx.set_edge_attributes(H, dict.fromkeys(edges, 12), "capacity")
        judge = Judge(H, load=load, survive="edge")
        return max(judge.lost_load(frozenset([0]), x) for x in judge.listed)

    enough = (edges for edges in subsets(offers) if worst_loss(edges) <= cap)
    least = min(sum(G.edges[x]["upgrade_cost"] for x in edges) for edges in enough)
    plan = recipes["capped"](G, [0], load, cap)
    assert (plan.cost, plan.sources) == (least, {0})
    assert worst_loss(plan.edges) <= cap
    assert nxs.minimum_lost_load(G, plan, 0, load=load).lost_load <= cap * (
        G.size() + 1
    )


EXAMPLES = sorted(ROOT.glob("docs/examples/*.py"))


def paste(block):
    """Enter lines as at Python's prompt, where an empty one ends a statement."""
    statement = []
    for line in [*block.splitlines(), ""]:
        statement.append(line)
        if codeop.compile_command("\n".join(statement)):
            statement = []
    assert not statement


@pytest.mark.parametrize(
    "block", ["for v in G:\n    f(v)\ng()", "def f():\n    g()\n\n    h()"]
)
def test_a_prompt_is_stricter_than_a_script(block):
    with pytest.raises(SyntaxError):
        paste(block)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_examples_can_be_pasted_and_make_clean_notebooks(path):
    text = path.read_text(encoding="utf-8")
    for block in text.split("# %%"):
        paste(block)
    assert not re.search(r":\w+:`", text), "A notebook shows a role as it is."
    assert "needs the ``examples`` extra" in text


def test_the_flows_of_scipy_give_the_optimum(recipes):
    for G, k, l, optimum in islice(graphs.greedy_traps(), 10):
        sources = nxs.minimum_source_location(G, k, l, flow_func=recipes["scipy_flow"])
        assert len(sources) == optimum


def optima(G, k, l):
    judge = Judge(G, k=k, l=l)
    enough = [S for S in subsets(G) if judge.serves_all(S)]
    return [S for S in enough if len(S) == min(map(len, enough))]


@pytest.mark.filterwarnings("ignore:Every capacity is 0")
def test_the_recipes_of_the_paper_equal_enumeration(recipes):
    seen = set()
    for G, rng in graphs.small_cases(scaled(90), 6, "recipes"):
        if not len(G):
            continue
        k, l = rng.randint(1, 6), rng.randint(0, 3)
        best = optima(G, k, l)
        counts = {v: sum(v in S for S in best) for v in G}
        names = {len(best): "every", 0: "no"}
        roles = recipes["roles"](G, k, l)
        assert roles == {v: names.get(count, "some") for v, count in counts.items()}
        seen.update(roles.values())

        today = set(rng.sample(list(G), len(G) // 2))
        kept = recipes["keeping"](G, today, k, l)
        assert kept in best
        assert len(kept & today) == max(len(S & today) for S in best)
        assert recipes["sources_by_demand"](G, [k]) == {k: len(optima(G, k, 0)[0])}
    assert len(seen) == 3


def test_the_sweep_of_the_manual_step_by_step():
    if "theory.rst" not in PAGES:
        pytest.skip("needs the docs")
    text, names = PAGES["theory.rst"].read_text(encoding="utf-8"), {}
    for example in doctest.DocTestParser().get_examples(text):
        if not example.want:
            exec(example.source, names)
    steps = re.findall(r'^   (\w), "?([\w, ]+?)"?, (\d), "?(dropped|kept)', text, re.M)
    judge, sources = Judge(names["G"], k=names["k"]), set("abcde")
    for v, others, flow, outcome in steps:
        assert set(others.split(", ")) == sources - {v}
        assert judge.flow(sources - {v}, v, 0) == int(flow)
        assert (outcome == "kept") == (int(flow) < names["k"])
        if outcome == "dropped":
            sources.remove(v)
    assert sources == {"b", "e"}


def small_town(seed):
    """Return streets and loads, and for each layout its cost and its graph."""
    rng, G = random.Random(seed), nx.wheel_graph(5)
    for *_, data in G.edges(data=True):
        data.update(capacity=0, upgrade=99, upgrade_cost=rng.randint(1, 9))
    layouts = [G.edge_subgraph(edges).copy() for edges in subsets(G.edges)]
    layouts = [
        (H.size("upgrade_cost"), nx.compose(nx.empty_graph(G), H)) for H in layouts
    ]
    return G, {v: rng.randint(1, 5) for v in range(2, 5)}, layouts


@pytest.mark.parametrize("seed", range(scaled(9)))
def test_who_is_worth_connecting_equals_enumeration(recipes, seed):
    G, load, layouts = small_town(seed)
    revenue = {v: 2 * x for v, x in load.items()}
    least = min(
        cost + sum(x for v, x in revenue.items() if not nx.has_path(H, 1, v))
        for cost, H in layouts
    )
    assert recipes["worth_connecting"](G, 1, load, revenue).cost == least


@pytest.mark.parametrize("seed", range(scaled(9)))
def test_no_rings_that_cost_as_little_serve_more(recipes, seed):
    G, load, layouts = small_town(seed)
    plan, spent = recipes["rings_within"](G, 1, load, 22, range(40))

    def served(H):
        rings = next(X for X in nx.connectivity.bridge_components(H) if 1 in X)
        return sum(x for v, x in load.items() if v in rings)

    assert spent == G.edge_subgraph(plan.edges).size("upgrade_cost") <= 22
    most = max(served(H) for cost, H in layouts if cost <= spent)
    assert sum(load[v] for v in load.keys() - plan.sources) == most

"""Calling a user's function of ``(u, v, data)`` for a value of each edge."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from itertools import compress
from typing import Any, TypeAlias

import networkx as nx
import numpy as np

from nx_sourceloc.adapters._messages import show_all
from nx_sourceloc.adapters.graphs._adapter import Adapter, Edges
from nx_sourceloc.adapters.values._cells import is_boolean, is_number
from nx_sourceloc.cuts._integers import IntArray

Function: TypeAlias = Callable[[Any, Any, Any], Any]


def call_on_edges(
    graph: Adapter,
    edges: Edges,
    function: Function,
    argument: str,
    rows: IntArray | None = None,
) -> list[Any]:
    """Call it once for each edge, or for those in ``rows``."""
    _check_signature(function, argument)
    values: list[Any] = []
    triples: Iterable[Any] = enumerate(_triples(graph, edges))
    if rows is not None:
        triples = compress(triples, np.isin(np.arange(len(edges.tails)), rows).tolist())
    for row, (u, v, data) in triples:
        try:
            values.append(function(u, v, data))
        except Exception as error:
            if not (edges.keys and _takes_a_bundle(function, u, v, data)):
                raise
            raise nx.NetworkXError(
                f"The {argument} callable failed on edge {edges.table.describe(row)} "
                f"with {error!r}. It is called once for each edge, parallel ones too, "
                "with that edge's own attributes. Pass a callable such as "
                f"{argument}=lambda u, v, data: data['{argument}']."
            ) from error
    return values if rows is not None else _unless_all_hidden(edges, values, argument)


def call_weight(graph: Adapter, edges: Edges, function: Function) -> list[Any]:
    """Call it as networkx does. Two-way edges then follow again, from head to tail."""
    _check_signature(function, "weight")
    triples = list(_triples(graph, edges))
    ask = partial(_on_bundles, keys=edges.keys()) if edges.keys else _on_edges
    values = ask(function, triples, edges.two_way)
    return _unless_all_hidden(edges, values, "weight")


def _on_edges(function: Function, triples: list[Any], two_way: bool) -> list[Any]:
    values = [function(u, v, data) for u, v, data in triples]
    for row, (u, v, data) in enumerate(triples if two_way else ()):
        try:
            values.append(function(v, u, data))
        except LookupError:  # A table of lengths may list each edge one way only.
            values.append(values[row])
    return values


def _on_bundles(
    function: Function, triples: list[Any], two_way: bool, keys: Iterable[Any]
) -> list[Any]:
    """Pass the dict of parallel edges, unless the function is one for single edges."""
    bundles: dict[tuple[Any, Any], _Bundle] = {}
    for (u, v, data), key in zip(triples, keys, strict=True):
        bundles.setdefault((u, v), _Bundle())[key] = data

    def for_pairs() -> list[Any]:
        pairs = [(u, v, bundle) for (u, v), bundle in bundles.items()]
        values = _on_edges(function, pairs, two_way)
        if not all(x is None or is_number(x) or is_boolean(x) for x in values):
            raise TypeError("The weight callable must return a number or None.")
        sizes = [len(bundle) for bundle in bundles.values()] * (1 + two_way)
        return [x for x, size in zip(values, sizes, strict=True) for _ in range(size)]

    values, error = _attempt(for_pairs)
    texts = set[str]().union(*(bundle.texts for bundle in bundles.values()))
    wants_attributes = bool(texts.difference(keys))
    if not (error or wants_attributes):
        return values
    singly, failure = _attempt(partial(_on_edges, function, triples, two_way))
    if not failure:
        return singly
    if not error and (
        texts.intersection(keys) or any(b.is_listed for b in bundles.values())
    ):
        return values  # It only asked for a key that this graph happens not to have.
    # Release 0.2 also offered each edge in a bundle of its own, under the key 0.
    alone = [(u, v, {0: data}) for u, v, data in triples]
    singly, last_failure = _attempt(partial(_on_edges, function, alone, two_way))
    if last_failure or wants_attributes:
        raise failure if wants_attributes or not error else error
    return singly


class _Bundle(dict[Any, Any]):
    """Parallel edges by their keys. It notes how it is used."""

    texts: frozenset[str] = frozenset()
    is_listed = False

    def _noted(self, key: Any) -> Any:
        if isinstance(key, str):
            self.texts |= {key}
        return key

    def __getitem__(self, key: Any) -> Any:
        return super().__getitem__(self._noted(key))

    def __contains__(self, key: object) -> bool:
        return super().__contains__(self._noted(key))

    def get(self, key: Any, default: Any = None) -> Any:
        return super().get(self._noted(key), default)

    def values(self) -> Any:
        self.is_listed = True
        return super().values()


def _attempt(job: Callable[[], list[Any]]) -> tuple[list[Any], Exception | None]:
    try:
        return job(), None
    except Exception as error:
        return [], error


def _takes_a_bundle(function: Function, u: Any, v: Any, data: Any) -> bool:
    return _attempt(lambda: [function(u, v, {0: data})])[0] not in ([], [None])


def _triples(
    graph: Adapter, edges: Edges
) -> Iterable[tuple[Any, Any, Mapping[Any, Any]]]:
    tails, heads = graph.named(edges.tails.data), graph.named(edges.heads.data)
    return zip(tails, heads, edges.table.filled_rows(), strict=True)


def _check_signature(function: Function, argument: str) -> None:
    try:
        inspect.signature(function, follow_wrapped=False).bind("u", "v", "data")
    except TypeError:
        raise nx.NetworkXError(
            f"The {argument} callable must take three arguments: both ends of an edge, "
            f"and its attributes. Pass a callable such as {argument}=lambda u, v, "
            f"data: data['{argument}']."
        ) from None
    except ValueError:  # Some built-in functions have no signature.
        pass


def _unless_all_hidden(edges: Edges, values: list[Any], argument: str) -> list[Any]:
    if values and all(value is None for value in values):
        edges.table.doubts.add(
            argument,
            f"The {argument} callable returned None for every edge, which hides them "
            "all. Check the names that it looks up. The edge attributes present are: "
            f"{show_all(edges.table.names)}.",
        )
    return values

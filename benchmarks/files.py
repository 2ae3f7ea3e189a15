"""Networks from CSV files, whose first row names the columns.

A network has source, target and capacity, and may have length and time. A Steiner
instance has source, target and price, and a row without a target names a terminal.
A district has source, target, length and the load at the target.
"""

import codecs
import csv
import io
import re
import statistics
import sys
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import networkx as nx

_NUMBER = re.compile(r"\d*\.?\d+([eE][+-]?\d+)?")


class Case(NamedTuple):
    name: str
    G: "nx.Graph[Any]"
    k: float
    l: float


def read_case(argument: str) -> Case:
    """Read ``PATH[:K[:L]]``. L defaults to K, and K to the median capacity."""
    name, *demands = re.split(r":(?=[\d.]+(?::[\d.]+)?$)", argument)
    G = read_network(Path(name))
    capacities = (c for *_, c in G.edges(data="capacity"))
    k = float(demands[0]) if demands else statistics.median_low(capacities)
    return Case(Path(name).stem, G, k, float(demands[-1]) if demands else k)


def read_network(path: Path) -> "nx.MultiDiGraph[str]":
    G: nx.MultiDiGraph[str] = nx.MultiDiGraph()
    for source, target, numbers in _rows(path, ["capacity"], ["length", "time"]):
        G.add_edge(source, target, **numbers)
    return G


def read_steiner(path: Path) -> "nx.Graph[str]":
    """``G.graph`` lists the terminals. Of parallel edges, the cheapest stays."""
    G: nx.Graph[str] = nx.Graph(terminals=[])
    for source, target, numbers in _rows(path, ["price"], has_terminals=True):
        if not target:
            G.graph["terminals"].append(source)
        elif (
            not G.has_edge(source, target)
            or numbers["price"] < G[source][target]["price"]
        ):
            G.add_edge(source, target, **numbers)
    terminals = G.graph["terminals"]
    if len(terminals) < 2 or not all(v in G for v in terminals):
        raise ValueError(
            f"{path}: list two or more of its nodes in rows without a target"
        )
    return G


def read_district(path: Path) -> "nx.Graph[str]":
    """The first node whose name begins with "producer" is the plant."""
    G: nx.Graph[str] = nx.Graph()
    for source, target, numbers in _rows(path, ["length", "load"]):
        G.add_edge(source, target, length=numbers["length"])
        if numbers["load"]:
            G.nodes[target]["load"] = numbers["load"]
    G.graph["plant"] = next((v for v in G if v.startswith("producer")), None)
    if G.graph["plant"] is None:
        raise ValueError(f'{path}: the name of the plant must begin with "producer"')
    return G


def _rows(
    path: Path,
    needed: list[str],
    optional: Sequence[str] = (),
    has_terminals: bool = False,
) -> Iterator[tuple[str, str, dict[str, float]]]:
    """Yield the source, the target and the numbers of each row."""
    content = path.read_bytes()
    is_utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if is_utf16 else "utf-8-sig")
    except UnicodeDecodeError:
        raise ValueError(f"{path}: save the file as UTF-8") from None
    header = text.lstrip().partition("\n")[0]
    reader = csv.reader(
        io.StringIO(unicodedata.normalize("NFC", text), newline=""),
        delimiter=max(",;\t|", key=header.count),
        skipinitialspace=True,
    )
    rows = (cells for row in reader if any(cells := [cell.strip() for cell in row]))
    names = [name.lower() for name in next(rows, [])]
    columns = ["source", "target", *needed]
    if not set(columns) <= set(names):
        raise ValueError(f"{path}: the first row must name {columns}, got {names}")
    wanted = [name for name in (*needed, *optional) if name in names]
    is_empty = True
    for row in rows:
        is_empty = False
        cells = dict(zip(names, row, strict=False))
        source, target = (sys.intern(cells.get(end, "")) for end in columns[:2])
        texts = {name: cells.get(name, "") for name in wanted}
        if has_terminals and source and not (target or any(texts.values())):
            yield source, target, {}
        elif source and target and all(map(_NUMBER.fullmatch, texts.values())):
            yield source, target, {name: float(text) for name, text in texts.items()}
        else:
            raise ValueError(
                f"{path}, line {reader.line_num}: expected two nodes, and numbers such "
                f"as 12.5 for {', '.join(texts)}, got {row}"
            )
    if is_empty:
        raise ValueError(f"{path}: there are no arcs")

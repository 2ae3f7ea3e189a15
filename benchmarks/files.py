"""Networks from CSV files with the columns source, target and capacity.

The columns length and time are read too, if they are there.
"""

import codecs
import csv
import io
import re
import statistics
import sys
import unicodedata
from pathlib import Path
from typing import Any, NamedTuple

import networkx as nx

COLUMNS = ["source", "target", "capacity"]
LENGTHS = ["length", "time"]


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
    if not set(COLUMNS) <= set(names):
        raise ValueError(f"{path}: the first row must name {COLUMNS}, got {names}")
    G: nx.MultiDiGraph[str] = nx.MultiDiGraph()
    for row in rows:
        cells = dict(zip(names, row, strict=False))
        source, target = cells.get("source"), cells.get("target")
        wanted = (name for name in ("capacity", *LENGTHS) if name in names)
        texts = {name: cells.get(name, "") for name in wanted}
        number = re.compile(r"\d*\.?\d+([eE][+-]?\d+)?")
        if not (source and target and all(map(number.fullmatch, texts.values()))):
            raise ValueError(
                f"{path}, line {reader.line_num}: expected two nodes, and numbers such "
                f"as 12.5 for {', '.join(texts)}, got {row}"
            )
        numbers = {name: float(text) for name, text in texts.items()}
        G.add_edge(sys.intern(source), sys.intern(target), **numbers)
    if not G:
        raise ValueError(f"{path}: there are no arcs")
    return G

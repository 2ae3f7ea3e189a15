"""Nodes that a typed edge list has split in two, or left without a name."""

from collections.abc import Sequence
from typing import Any
from unicodedata import normalize

from nx_sourceloc.adapters._messages import Doubts, show
from nx_sourceloc.adapters.values._cells import is_blank


def doubt_look_alikes(names: Sequence[Any], doubts: Doubts) -> None:
    types = set(map(type, names))
    if types <= {int, tuple}:
        return
    if types != {str}:
        for name in (x for x in names if not isinstance(x, str) and is_blank(x)):
            doubts.add(
                "blank node",
                "Fill in or drop the rows that lack an end, as with table.dropna(). A "
                f"node is named {show(name)}, and is read as a node like any other.",
            )
        names = [name for name in names if isinstance(name, str)]
    if "".join(names).isascii() and list(map(str.strip, names)) == names:
        return
    first: dict[str, str] = {}
    for name in names:
        if (other := first.setdefault(normalize("NFC", name.strip()), name)) != name:
            doubts.add(
                "look-alikes",
                "If these nodes are one, clean the names with unicodedata.normalize("
                f"'NFC', name.strip()): {other!a} and {name!a} are read as two nodes.",
            )
            return

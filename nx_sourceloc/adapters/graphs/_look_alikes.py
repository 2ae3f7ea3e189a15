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
                f"A node is named {show(name)}, and is read as a node like any other. "
                "Fill in or drop the rows that lack an end, as with table.dropna().",
            )
        names = [name for name in names if isinstance(name, str)]
    if "".join(names).isascii():  # One quick look settles most graphs.
        folded = set(map(str.lower, map(str.strip, names)))
        if len(folded) == len(names):
            return
    first: dict[str, str] = {}
    for name in names:
        if (other := first.setdefault(_plain(name), name)) != name:
            doubts.add(
                "look-alikes",
                f"{other!a} and {name!a} are read as two nodes. If they are one, clean "
                "the names with unicodedata.normalize('NFKC', name).strip(), and with "
                ".casefold() if their case differs.",
            )
            return


def _plain(name: str) -> str:
    """Short names such as "a" and "A" often differ on purpose."""
    name = normalize("NFC", name.strip())
    return normalize("NFKC", name).casefold() if len(name) >= 3 else name

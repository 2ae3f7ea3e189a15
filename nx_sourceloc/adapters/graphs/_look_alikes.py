"""Names that typing has split in two, or left blank."""

from collections.abc import Sequence
from typing import Any
from unicodedata import normalize

from nx_sourceloc.adapters._messages import Doubts, show
from nx_sourceloc.adapters.values._cells import is_blank


def doubt_look_alikes(names: Sequence[Any], noun: str, doubts: Doubts) -> None:
    """``noun`` says what has the names, such as a node."""
    types = set(map(type, names))
    if types <= {int, tuple}:
        return
    if types != {str}:
        for name in (x for x in names if not isinstance(x, str) and is_blank(x)):
            doubts.add(
                f"blank {noun}",
                f"A {noun} is named {show(name)}, and is read as a {noun} like any "
                "other. Fill in or drop the rows that lack a name, as with "
                "table.dropna().",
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
                f"look-alike {noun}s",
                f"{str(other)!a} and {str(name)!a} are read as two {noun}s. If they "
                "are one, clean the names with unicodedata.normalize('NFKC', "
                "name).strip(), and with .casefold() if their case differs.",
            )
            return


def suggest_look_alike(name: Any, names: Sequence[Any]) -> str | None:
    """Advise on a name that the graph lacks, if it has one that reads the same."""

    def folded(label: Any) -> str:
        return normalize("NFKC", str(label)).strip().casefold()

    if not isinstance(name, str):
        return None
    for other in (x for x in names if x is not None and folded(x) == folded(name)):
        return f"The graph has {show(other)}, which looks alike. Use that name."
    return None


def _plain(name: str) -> str:
    """Short names such as "a" and "A" often differ on purpose."""
    name = normalize("NFC", name.strip())
    return normalize("NFKC", name).casefold() if len(name) >= 3 else name

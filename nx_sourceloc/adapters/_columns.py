"""The rules for every attribute that is read: names, defaults, blanks and text.

Ordinary input gives the result of its clean twin, doubtful input a result and a
warning, and meaningless input an error.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

import networkx as nx

from nx_sourceloc.adapters._cells import from_text, is_blank, is_missing, is_number
from nx_sourceloc.adapters._messages import Doubts, counted, show, show_all
from nx_sourceloc.adapters._numbers import Numbers, plain_numbers, to_integers
from nx_sourceloc.adapters._tables import Table

_IDENTIFIERS = {"id", "key", "_igraph_index", "_nx_multiedge_key"}
"""Edge attributes that loaders add by themselves."""
_SAMPLE_SIZE = 100


@dataclass(frozen=True)
class Quantity:
    """What a column holds, in the words of the messages."""

    name: str
    if_missing: str | None = None
    """What a missing value counts as. None if the caller deals with it."""


@dataclass(frozen=True)
class Column:
    """One value for each row of a table, as the user gave it."""

    table: Table
    quantity: Quantity
    values: Sequence[Any]
    default: Any = None
    """What stands for a blank. It has been filled in for None already."""
    attribute: Any = None
    """The name under which the table has the values, if it does."""

    def subject(self, row: int) -> str:
        table = self.table
        return f"The {self.quantity.name} of {table.kind} {table.describe(row)}"

    def tidy(self, doubts: Doubts) -> list[Any]:
        """Return the values with None for each blank, and numbers for text."""
        values, blanks = list(self.values), []
        default = None if is_blank(self.default) else from_text(self.default)
        for row, value in enumerate(values):
            if value is None or type(value) is int:
                continue
            if is_blank(value):
                values[row] = default
                blanks.append(row)
            elif isinstance(value, str):
                values[row] = from_text(value)
        if blanks and default is None and self.quantity.if_missing:
            self._report_blanks(blanks, values, doubts)
        self._doubt_spelling(doubts)
        return values

    def numbers(self, doubts: Doubts) -> Numbers:
        """Return the values as exact integers. Missing ones count as infinite."""
        if (numbers := plain_numbers(self.values)) is None:
            return to_integers(self.tidy(doubts), self.subject)
        if numbers.infinite.any():
            self._doubt_spelling(doubts)
        return numbers

    def _doubt_spelling(self, doubts: Doubts) -> None:
        """Merged graphs can have an attribute under two spellings."""
        table = self.table
        for other in _other_spellings(table, self.attribute):
            for row, theirs in enumerate(table.column(other)):
                if self.values[row] is None and not is_missing(theirs):
                    doubts.add(
                        other,
                        f"Only {show(self.attribute)} is read, but {table.kind} "
                        f"{table.describe(row)} has {show(other)} instead. Give all "
                        f"{table.kind}s the same spelling.",
                    )
                    return

    def _report_blanks(
        self, blanks: list[int], values: list[Any], doubts: Doubts
    ) -> None:
        kind, name = self.table.kind, self.quantity.name
        example = (
            f"{kind} {self.table.describe(blanks[0])} has "
            f"{show(self.values[blanks[0]])}"
        )
        if all(value is None for value in values):
            raise nx.NetworkXError(
                f"Every {name} is blank: {example}. Check that the values were "
                "loaded, or name another attribute."
            )
        doubts.add(
            name,
            f"The {name} of {counted(self.table.count(blanks), kind)} is blank and "
            f"counts as {self.quantity.if_missing}: {example}. Fill in the values, or "
            "set them to None if that is meant.",
        )


def find_column(table: Table, name: Any, quantity: Quantity) -> Column | None:
    """Read an attribute. The result is None if nothing has it, in any spelling."""

    def read(name: Any) -> Column | None:
        if not table.has(name):
            return None
        values = table.column(name)
        if (default := table.defaults.get(name)) is not None:
            values = [default if value is None else value for value in values]
        if all(value is None for value in values):
            return None
        return Column(table, quantity, values, default, name)

    if column := read(name):
        return column
    others = list(filter(None, map(read, _other_spellings(table, name))))
    if len(others) > 1:
        raise nx.NetworkXError(
            f"No {table.kind} has the attribute {show(name)}, and it could mean any of "
            f"{show_all(other.attribute for other in others)}. Name one exactly."
        )
    return others[0] if others else None


def _other_spellings(table: Table, name: Any) -> list[str]:
    def plain(text: str) -> str:
        return text.lstrip("\ufeff").strip().casefold()

    if not isinstance(name, str):
        return []
    others = (x for x in table.names if isinstance(x, str) and x != name)
    return sorted(x for x in others if plain(x) == plain(name))


def missing_attribute(table: Table, name: Any, remedy: str) -> nx.NetworkXError:
    return nx.NetworkXError(
        f"No {table.kind} has a value for the attribute {show(name)}. The "
        f"{table.kind} attributes present are: {show_all(table.names)}. {remedy}"
    )


def numeric_attributes(table: Table, besides: Iterable[Any]) -> list[Any]:
    """Return the attributes whose first values are mostly numbers."""

    def is_numeric(name: Any) -> bool:
        values = chain([table.defaults.get(name)], table.cells(name))
        present = (x for x in values if not is_missing(x))
        sample = list(islice(present, _SAMPLE_SIZE))
        return 2 * sum(is_number(from_text(x)) for x in sample) > len(sample)

    names = table.names - _IDENTIFIERS
    for name in besides:
        if isinstance(name, str):
            names -= {name, *_other_spellings(table, name)}
    return sorted(filter(is_numeric, names), key=repr)

"""The rules for every attribute that is read: names, defaults, blanks and text.

Ordinary input gives the result of its clean twin, doubtful input a result and a
warning, and meaningless input an error.
"""

import copy
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

import networkx as nx

from nx_sourceloc.adapters._messages import counted, show, show_all
from nx_sourceloc.adapters.graphs._tables import Table
from nx_sourceloc.adapters.values._cells import (
    from_text,
    is_blank,
    is_by_row_number,
    is_missing,
)
from nx_sourceloc.adapters.values._numbers import Numbers, plain_numbers, to_integers

_IDENTIFIERS = {"id", "key", "_igraph_index", "_nx_multiedge_key"}
"""Edge attributes that loaders add by themselves."""
_SAMPLE_SIZE = 100
_INDEXING = {
    "node": "table.groupby('bus')[name].sum()",
    "failure": "table.set_index('line')[name]",
}


class UnknownFailure(nx.NetworkXError):
    """A key of a mapping names nothing that may fail."""


@dataclass(frozen=True)
class Quantity:
    """What a column holds."""

    name: str
    if_missing: int | None = None
    """What a missing value counts as. None is unlimited."""
    doubts_blanks: bool = True
    doubts_none: bool = False
    fill_in: str | None = None
    """What to advise for a gap, if ``if_missing`` is not safe advice."""
    adds_up: bool = False
    """Whether two values for one node or edge most likely stand for their sum."""
    if_repeated: str | None = None
    """What to advise for two values otherwise, if keeping one is not safe advice."""


@dataclass(frozen=True)
class Column:
    """One value for each row of a table, as the user gave it."""

    table: Table
    quantity: Quantity
    values: Sequence[Any]
    attribute: Any = None
    """The name under which the table has the values, if it does."""

    def subject(self, row: int) -> str:
        table = self.table
        return f"The {self.quantity.name} of {table.kind} {table.describe(row)}"

    def tidy(self) -> list[Any]:
        """Return the values with numbers for text, and ``if_missing`` for gaps."""
        values, quantity, gaps = list(self.values), self.quantity, []
        for row, value in enumerate(values):
            if type(value) is int:
                continue
            if not is_missing(value):
                values[row] = from_text(value)
                continue
            values[row] = quantity.if_missing
            if quantity.doubts_none if value is None else quantity.doubts_blanks:
                gaps.append(row)
        if gaps:
            self._report_gaps(gaps)
        self.doubt_spelling()
        return values

    def numbers(self) -> Numbers:
        """Return the values as exact integers."""
        numbers, quantity = plain_numbers(self.values), self.quantity
        if numbers and not numbers.infinite.any():
            return numbers
        if numbers and quantity.if_missing is None and not quantity.doubts_none:
            self.doubt_spelling()
            return numbers
        return to_integers(self.tidy(), self.subject)

    def doubt_spelling(self) -> None:
        """Merged graphs can have an attribute under two spellings."""
        table = self.table
        for other in _other_spellings(table, self.attribute):
            for row, theirs in enumerate(table.column(other)):
                if self.values[row] is None and not is_missing(theirs):
                    table.doubts.add(
                        other,
                        f"Only {show(self.attribute)} is read, but {table.kind} "
                        f"{table.describe(row)} has {show(other)} instead. Give all "
                        f"{table.kind}s the same spelling.",
                    )
                    return

    def _report_gaps(self, gaps: list[int]) -> None:
        table, name, meant = self.table, self.quantity.name, self.quantity.if_missing
        first = self.values[gaps[0]]
        example = f"{table.kind} {table.describe(gaps[0])} has {show(first)}"
        if all(map(is_missing, self.values)) and any(map(is_blank, self.values)):
            raise nx.NetworkXError(
                f"Every {name} is blank: {example}. Check that the values were loaded, "
                "or name another attribute."
            )
        code, words = ("math.inf", "unlimited") if meant is None else (meant, meant)
        advice = self.quantity.fill_in or f"{code} where that is meant"
        table.doubts.add(
            name,
            f"The {name} of {counted(table.count(gaps), table.kind)} is blank and "
            f"counts as {words}: {example}. Fill in the missing values, with {advice}.",
        )


def defaults_of(
    mapping: Any, keys: Iterable[tuple[int, Any]]
) -> Iterator[tuple[int, Any]]:
    """Yield the rows and values that a ``defaultdict`` has for some rows' keys."""
    if hasattr(type(mapping), "__missing__"):
        spare = copy.copy(mapping)  # A defaultdict stores what it is asked for.
        for row, key in keys:
            with suppress(KeyError):
                yield row, spare[key]


@contextmanager
def reading_an_index(
    table: Table, given: Any, argument: str, *, fits_all: bool
) -> Iterator[None]:
    """Within this block, a Series is read by an index that may be row numbers.

    That is in doubt unless it ``fits_all``: it has a row for each node or edge.
    """
    if not is_by_row_number(given):
        yield
        return
    cause = f"The index of {argument} looks like row numbers"
    kind = table.kind
    remedy = f"Index the column by {kind}, as with {_INDEXING[kind]}."
    try:
        yield
    except (nx.NodeNotFound, UnknownFailure) as error:
        raise type(error)(
            f"{cause}, and not all of them are {kind}s of the graph. {remedy}"
        ) from error
    if len(given) and not fits_all:
        table.doubts.add(
            f"index of {argument}",
            f"{cause}, and is read as the {kind}s 0 to {len(given) - 1}. {remedy} If "
            f"those {kind}s are meant, name the index, as with .rename_axis({kind!r}).",
        )


def find_column(table: Table, name: Any, quantity: Quantity) -> Column | None:
    """Read an attribute. The result is None if nothing has it, in any spelling."""

    def read(name: Any) -> Column | None:
        values = table.filled_column(name) if table.has(name) else []
        if all(value is None for value in values):
            return None
        return Column(table, quantity, values, name)

    if column := read(name):
        return column
    others = list(filter(None, map(read, _other_spellings(table, name))))
    if len(others) > 1:
        raise nx.NetworkXError(
            f"No {table.kind} has {show(name)}, and it could mean any of "
            f"{show_all(other.attribute for other in others)}. Name one attribute "
            "exactly."
        )
    return others[0] if others else None


def spellings(table: Table, name: str) -> list[str]:
    """Return the attributes that ``name`` could mean."""
    return [name] if name in table.names else _other_spellings(table, name)


def _other_spellings(table: Table, name: Any) -> list[str]:
    def plain(text: str) -> str:
        return text.lstrip("\ufeff").strip().casefold()

    if not isinstance(name, str):
        return []
    others = (x for x in table.names if isinstance(x, str) and x != name)
    return sorted(x for x in others if plain(x) == plain(name))


def missing_attribute(table: Table, name: Any, remedy: str) -> nx.NetworkXError:
    return nx.NetworkXError(
        f"No {table.kind} has a value for the attribute {show(name)}. The {table.kind} "
        f"attributes present are: {show_all(table.names)}. {remedy}"
    )


def attributes_with(
    table: Table, is_wanted: Callable[[Any], bool], besides: Iterable[Any]
) -> list[Any]:
    """Return the attributes whose first values are mostly of the wanted kind."""

    def is_match(name: Any) -> bool:
        values = chain([table.defaults.get(name)], table.cells(name))
        sample = list(islice((x for x in values if not is_missing(x)), _SAMPLE_SIZE))
        return 2 * sum(is_wanted(from_text(x)) for x in sample) > len(sample)

    names = table.names - _IDENTIFIERS
    for name in besides:
        if isinstance(name, str):
            names -= {name, *_other_spellings(table, name)}
    return list(filter(is_match, names))

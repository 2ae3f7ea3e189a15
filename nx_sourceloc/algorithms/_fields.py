"""Fields of a result that are not part of its tuple, which must keep its length."""

from typing import Any, ClassVar, Self

_STORED_AS = {"_left_out": "unserved", "_reason": "reason"}
"""Pickles of release 0.4 have these fields under other names."""


class FieldsBesideTheTuple:
    """A base to put before a named tuple. It adds the fields in ``_extra_fields``.

    They do not count for equality, and they survive ``_replace``, copies and pickles.
    Each needs a default in the class, for results that were pickled without it.
    """

    __slots__ = ()
    _extra_fields: ClassVar[tuple[str, ...]] = ()

    def _replace(self, /, **changes: Any) -> Self:
        """Return a new result with other values for some fields, of either kind."""
        extras = {
            name: changes.pop(name) for name in self._extra_fields if name in changes
        }
        result: Self = super()._replace(**changes)  # type: ignore[misc]
        vars(result).update(vars(self), **extras)
        return result

    __replace__ = _replace

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            setattr(self, _STORED_AS.get(name, name), value)

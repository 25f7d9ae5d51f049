"""An immutable table of numpy columns.

An edit makes a new table that shares the untouched columns, so undo steps and runs keep their inputs cheaply.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Flags, Ints

Cells = NDArray[Any]

# Work on text holds the GIL; pieces of this size let the window's thread run in between.
CHUNK = 50_000


class Table:
    """Text columns are object arrays with "" for a blank; number columns are floats with NaN for a blank."""

    def __init__(self, columns: Mapping[str, Sequence[Any] | Cells]) -> None:
        self._columns = {name: _frozen(values) for name, values in columns.items()}
        lengths = {len(values) for values in self._columns.values()}
        if len(lengths) > 1:
            raise ValueError(f"The columns differ in length: {sorted(lengths)}.")
        self._length = lengths.pop() if lengths else 0

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, name: str) -> Cells:
        return self._columns[name]

    def __contains__(self, name: str) -> bool:
        return name in self._columns

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self._columns)

    @property
    def columns(self) -> Mapping[str, Cells]:
        return self._columns

    def rows(self) -> Iterator[dict[str, Any]]:
        for cells in zip(*(values.tolist() for values in self._columns.values()), strict=True):
            yield dict(zip(self._columns, cells, strict=True))

    def with_columns(self, columns: Mapping[str, Sequence[Any] | Cells]) -> Table:
        return Table({**self._columns, **columns})

    def with_cells(self, name: str, rows: Sequence[int] | Ints | Flags, values: Any) -> Table:
        column = self[name].copy()
        column[np.asarray(rows)] = values
        return self.with_columns({name: column})

    def take(self, rows: Ints | Flags) -> Table:
        return Table({name: values[rows] for name, values in self._columns.items()})

    def appended(self, other: Table) -> Table:
        """A column that only one of the two has is blank in the other's rows."""
        kinds = {name: values.dtype == object for name, values in {**other.columns, **self.columns}.items()}

        def part(table: Table, name: str) -> Cells:
            return table[name] if name in table else blank_column(len(table), text=kinds[name])

        names = dict.fromkeys((*self.names, *other.names))
        return Table({name: np.concatenate([part(self, name), part(other, name)]) for name in names})

    def equals(self, other: Table) -> bool:
        if self is other:
            return True
        same_shape = len(self) == len(other) and set(self.names) == set(other.names)
        return same_shape and all(_same(values, other[name]) for name, values in self._columns.items())


def blank_column(length: int, *, text: bool) -> Cells:
    """Takes no memory, however long."""
    return np.broadcast_to(np.array("", dtype=object) if text else np.array(np.nan), length)


def is_blank(values: Cells) -> Flags:
    if values.strides == (0,) and len(values) > 1:
        return np.full(len(values), is_blank(values[:1])[0])
    return np.asarray(values == "") if values.dtype == object else np.isnan(values)


def given_or(values: Cells, fallback: Any) -> Cells:
    return np.where(is_blank(values), fallback, values)


def positions(ids: Cells, wanted: Cells) -> Ints:
    """For each wanted id, the first row that has it, or -1."""
    rows = dict(zip(ids[::-1].tolist(), range(len(ids) - 1, -1, -1), strict=True))
    rows.pop("", None)
    found = np.empty(len(wanted), dtype=np.int32)
    for first in range(0, len(wanted), CHUNK):
        found[first : first + CHUNK] = [rows.get(name, -1) for name in wanted[first : first + CHUNK].tolist()]
    return found


def _frozen(values: Sequence[Any] | Cells) -> Cells:
    if not isinstance(values, np.ndarray):
        values = np.array(values, dtype=object if len(values) and isinstance(values[0], str) else None)
    elif values.dtype.kind in "UT":
        values = values.astype(object)
    if values.flags.writeable:
        values = values.view()
        values.flags.writeable = False
    return values


def _same(first: Cells, second: Cells) -> bool:
    if first is second:
        return True
    numbers = first.dtype.kind == second.dtype.kind == "f"
    return all(
        np.array_equal(first[start : start + CHUNK], second[start : start + CHUNK], equal_nan=numbers)
        for start in range(0, len(first), CHUNK)
    )


def numbered_ids(prefix: str, count: int) -> Cells:
    return np.array([f"{prefix}{number}" for number in range(1, count + 1)], dtype=object)

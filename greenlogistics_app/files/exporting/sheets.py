"""What a workbook and a folder of CSV files are both made from."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from greenlogistics_app.files.atomic import check_stop
from greenlogistics_app.network.table import Table
from solver.stopping import Stop

_ROWS_AT_ONCE = 2000


@dataclass(frozen=True)
class Sheet:
    """`blocks` have the same columns and follow one another. They may be made as they are written, to save memory.

    `chart` names the columns to plot, across and up.
    """

    name: str
    blocks: Iterable[Table]
    chart: tuple[str, str] | None = None


def sheets_of(tables: Mapping[str, Table]) -> list[Sheet]:
    return [Sheet(name, [table]) for name, table in tables.items()]


def mixed_table(names: Sequence[str], rows: Sequence[Sequence[Any]]) -> Table:
    """A column may hold both text and numbers."""
    return Table({name: np.array([row[at] for row in rows], dtype=object) for at, name in enumerate(names)})


def cell_rows(table: Table, stop: Stop | None) -> Iterator[tuple[Any, ...]]:
    for first in range(0, len(table), _ROWS_AT_ONCE):
        check_stop(stop)
        yield from zip(
            *(cells[first : first + _ROWS_AT_ONCE].tolist() for cells in table.columns.values()), strict=True
        )


def plain(cell: Any) -> str | float:
    """Text or a finite number. No value and no limit are both blank, as they are in the input."""
    if isinstance(cell, str):
        return cell
    if type(cell) is float:
        return cell if math.isfinite(cell) else ""
    if isinstance(cell, bool | np.bool_):
        return "yes" if cell else "no"
    return "" if cell is None or not math.isfinite(cell) else float(cell)

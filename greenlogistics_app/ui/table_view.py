"""A read-only view of a table, sortable and searchable at any size."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from PySide6.QtCore import QModelIndex, Qt, QTimer, Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QAbstractItemView, QHBoxLayout, QVBoxLayout, QWidget

from greenlogistics_app.analysis.units import MISSING, number
from greenlogistics_app.network.table import Table
from greenlogistics_app.ui.grid import ALIGNMENT, DECORATION, DISPLAY, LEFT, RIGHT, TOOLTIP, Grid, GridModel, Index
from greenlogistics_app.ui.theme import site_colour
from greenlogistics_app.ui.widgets import Label, action, search_box, swatch, tooltip
from solver.arrays import Ints

_LONG_TEXT = 24


@dataclass(frozen=True)
class Field:
    """A column to show. `sites` names a column of site rows, whose colours mark this one's cells."""

    name: str
    title: str = ""
    format: Callable[[Any], str] | None = None
    help: str = ""
    sites: str = ""


def cell_text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bool | np.bool_):
        return "yes" if cell else "no"
    return MISSING if cell is None else number(float(cell))


class TableModel(GridModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.table = Table({})
        self.fields: tuple[Field, ...] = ()

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role == DISPLAY:
            column = index.column()
            return (self.fields[column].format or cell_text)(self.cells[column][self.order[index.row()]])
        if role == ALIGNMENT:
            return self._alignment(index.column())
        if role == DECORATION and (sites := self.fields[index.column()].sites):
            return swatch(site_colour(self.table[sites][self.order[index.row()]]))
        if role == TOOLTIP and len(text := self.data(index)) > _LONG_TEXT:
            return tooltip(text)
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.fields):
            return None
        field = self.fields[section]
        if role == DISPLAY:
            return field.title or field.name[:1].upper() + field.name[1:].replace("_", " ")
        if role == ALIGNMENT:
            return self._alignment(section)
        return tooltip(field.help) if role == TOOLTIP else None

    def _alignment(self, column: int) -> int:
        return LEFT if self.cells[column].dtype.kind in "Ob" else RIGHT


class TableView(QWidget):
    """Rows are always those of the table, whatever the order on screen. `tools` takes widgets beside the search box.

    `rows_selected` tells only of the user's own selections, so `select_rows` cannot start a loop.
    """

    rows_selected = Signal(object)
    row_activated = Signal(int)

    def __init__(self, *, searchable: bool = True, multiple: bool = True) -> None:
        super().__init__()
        self.model = TableModel(self)
        self.grid = Grid(self.model)
        self.search, self._count = search_box(), Label(tone="muted")
        self.tools = QHBoxLayout()
        self._chosen: Ints = np.arange(0)
        self._selecting = False
        self._set_up_grid(multiple)
        self._typing = QTimer(self, singleShot=True, interval=150)
        self._typing.timeout.connect(self._search)
        self.search.textChanged.connect(self._typed)
        self.model.arranged.connect(self._arranged)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addLayout(self.tools)
        layout.addWidget(self.grid)
        if searchable:
            self.tools.addWidget(self.search, 1)
            self.tools.addWidget(self._count)

    @property
    def table(self) -> Table:
        return self.model.table

    def set_table(self, table: Table, fields: Sequence[Field] | None = None) -> None:
        """Without `fields`, every column is shown. With the same columns as before, sorting and widths are kept."""
        fields = tuple(Field(name) for name in table.names) if fields is None else tuple(fields)
        same = [(field.name, field.title) for field in fields] == [(old.name, old.title) for old in self.model.fields]
        fitted = same and len(self.model.order) > 0
        if not same:
            self.grid.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self._chosen = np.arange(0)
        self.model.table, self.model.fields = table, fields
        self.model.set_cells([table[field.name] for field in fields])
        if not fitted:
            self.grid.fit_columns()

    def selected_rows(self) -> Ints:
        return self.grid.selected_rows()

    def select_rows(self, rows: Sequence[int] | Ints) -> None:
        self._chosen, self._selecting = np.asarray(rows, dtype=int), True
        self.grid.select_rows(self._chosen)
        self._selecting = False

    def _set_up_grid(self, multiple: bool) -> None:
        grid, modes = self.grid, QAbstractItemView.SelectionMode
        grid.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        grid.setSelectionMode(modes.ExtendedSelection if multiple else modes.SingleSelection)
        grid.setShowGrid(False)
        grid.setAlternatingRowColors(True)
        grid.setTabKeyNavigation(False)
        grid.verticalHeader().hide()
        header = grid.horizontalHeader()
        header.setStretchLastSection(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        grid.setSortingEnabled(True)
        grid.selectionModel().selectionChanged.connect(self._selected)
        grid.activated.connect(self._activated)
        copy = action(grid, "Copy", lambda: grid.copy(headers=True), "copy", QKeySequence.StandardKey.Copy)
        copy.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        grid.addAction(copy)
        grid.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    def _typed(self) -> None:
        self._typing.start()

    def _search(self) -> None:
        self.model.set_search(self.search.text())

    def _arranged(self) -> None:
        self._count.setText(self.model.count_text())
        if len(self._chosen):
            self.select_rows(self._chosen)

    def _selected(self) -> None:
        if not self._selecting:
            self._chosen = self.selected_rows()
            self.rows_selected.emit(self._chosen)

    def _activated(self, index: QModelIndex) -> None:
        self.row_activated.emit(int(self.model.order[index.row()]))

"""What read-only and editable tables share: a model that sorts and filters, and a view that stays quick."""

from __future__ import annotations

import csv
import io
from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QLocale,
    QModelIndex,
    QObject,
    QPersistentModelIndex,
    QSize,
    Qt,
    Signal,
)
from PySide6.QtGui import QGuiApplication, QPaintEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView

from greenlogistics_app.files.cell_text import guard_text
from greenlogistics_app.network.table import Cells
from greenlogistics_app.ui.jobs import Job
from greenlogistics_app.ui.row_order import filtered, searched, sorted_rows
from solver.arrays import Ints
from solver.stopping import Stop

Index = QModelIndex | QPersistentModelIndex

# Plain numbers, since `data` compares its role thousands of times for each repaint.
DISPLAY, EDIT = int(Qt.ItemDataRole.DisplayRole), int(Qt.ItemDataRole.EditRole)
DECORATION, TOOLTIP = int(Qt.ItemDataRole.DecorationRole), int(Qt.ItemDataRole.ToolTipRole)
FOREGROUND, BACKGROUND = int(Qt.ItemDataRole.ForegroundRole), int(Qt.ItemDataRole.BackgroundRole)
ALIGNMENT = int(Qt.ItemDataRole.TextAlignmentRole)
LEFT = int(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
RIGHT = int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
ROOT = QModelIndex()

_MOST_ROWS_WITHOUT_A_THREAD = 5_000
_MOST_SELECTED_RANGES = 300
_WIDEST_COLUMN = 260


class GridModel(QAbstractTableModel):
    """`cells` holds an array for each column, and `order` the row of the arrays that each line of the view shows."""

    arranged = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.cells: list[Cells] = []
        self.order: Ints = np.arange(0)
        self.search = ""
        self.filters: dict[int, str] = {}
        self.sort_column, self.descending = -1, False
        self._job: Job | None = None

    @property
    def length(self) -> int:
        return len(self.cells[0]) if self.cells else 0

    @property
    def busy(self) -> bool:
        return self._job is not None

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.cells)

    def set_cells(self, cells: Sequence[Cells]) -> None:
        self.beginResetModel()
        self.cells, self._job = list(cells), None
        self.order = np.arange(self.length)
        self.endResetModel()
        if self.search or self.filters or self.sort_column >= 0:
            self.arrange()
        else:
            self.arranged.emit()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.sort_column, self.descending = column, order == Qt.SortOrder.DescendingOrder
        self.arrange()

    def set_search(self, text: str) -> None:
        self.search = text.strip()
        self.arrange()

    def arrange(self) -> None:
        cells, length, search, filters = list(self.cells), self.length, self.search, dict(self.filters)
        column, descending = self.sort_column, self.descending

        def rows(stop: Stop, _: object = None) -> Ints:
            kept = searched(cells, search, length)
            for index, condition in filters.items():
                kept &= filtered(cells[index], condition)
            found = np.flatnonzero(kept)
            if stop() or not 0 <= column < len(cells):
                return found
            return sorted_rows(cells[column], found, descending=descending)

        if self._job is not None:
            self._job.stop.request()
        if length <= _MOST_ROWS_WITHOUT_A_THREAD or not (search or filters or column >= 0):
            self._set_order(rows(Stop()))
            return
        self._job = Job(rows)
        self._job.succeeded.connect(self._take_order)
        self._job.begin()

    def count_text(self) -> str:
        rows = f"{self.length:,} row{'s' * (self.length != 1)}"
        return rows if len(self.order) == self.length else f"{len(self.order):,} of {rows}"

    def lines_of(self, rows: Sequence[int] | Ints) -> Ints:
        """Where the rows are in the view, from the top. Rows that are filtered out are left out."""
        wanted = np.zeros(self.length, dtype=bool)
        wanted[np.asarray(rows, dtype=int)] = True
        return np.flatnonzero(wanted[self.order])

    def copied(self, column: int, rows: Ints) -> list[str]:
        """Numbers go whole and bare, so that a spreadsheet reads them; text must not run as a formula."""
        values, decimal = self.cells[column], QLocale().decimalPoint()
        texts = [bare_text(cell) for cell in values[rows].tolist()]
        return [guard_text(text) if values.dtype == object else text.replace(".", decimal) for text in texts]

    def _take_order(self, order: Ints) -> None:
        if self.sender() is self._job:
            self._set_order(order)

    def _set_order(self, order: Ints) -> None:
        self.beginResetModel()
        self.order, self._job = order, None
        self.endResetModel()
        self.arranged.emit()


def bare_text(cell: Any) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        text = repr(cell)
        return (
            ""
            if cell != cell
            else np.format_float_positional(cell, trim="-")
            if "e" in text
            else text.removesuffix(".0")
        )
    return str(cell)


class _Header(QHeaderView):
    def paintEvent(self, event: QPaintEvent) -> None:
        # As in Grid.paintEvent.
        super().paintEvent(event)


class _RowNumbers(_Header):
    def sizeHint(self) -> QSize:
        """Qt's own asks the model about two hundred rows, again and again."""
        model = self.model()
        widest = f"{model.length if isinstance(model, GridModel) else 0:,}"
        return QSize(self.fontMetrics().horizontalAdvance(widest) + 20, self.defaultSectionSize())


class Grid(QTableView):
    """Reads its selection as ranges and never cell by cell, which would take seconds for a whole column."""

    def __init__(self, model: GridModel) -> None:
        super().__init__()
        self.rows = model
        self.setHorizontalHeader(_Header(Qt.Orientation.Horizontal, self))
        self.setVerticalHeader(_RowNumbers(Qt.Orientation.Vertical, self))
        self.setModel(model)
        self.setWordWrap(False)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.setSectionsClickable(True)
            # A header asks every cell of a selected column for its flags, unless it sees no selection.
            header.setSelectionModel(QItemSelectionModel(model, header))
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        self.horizontalHeader().setResizeContentsPrecision(30)

    def paintEvent(self, event: QPaintEvent) -> None:
        # Entering Python here takes the GIL once for the repaint. Otherwise each call of `data` would queue for it
        # behind a busy thread.
        super().paintEvent(event)

    def selected_lines(self) -> Ints:
        chosen = np.zeros(len(self.rows.order), dtype=bool)
        for block in self._blocks():
            chosen[block.top() : block.bottom() + 1] = True
        return np.flatnonzero(chosen)

    def selected_rows(self) -> Ints:
        return self.rows.order[self.selected_lines()]

    def selected_cells(self) -> dict[int, Ints]:
        """For each column with a selection, from the left: the selected rows, from the top of the view."""
        chosen: dict[int, Any] = {}
        for block in self._blocks():
            for column in range(block.left(), block.right() + 1):
                if column not in chosen:
                    chosen[column] = np.zeros(len(self.rows.order), dtype=bool)
                chosen[column][block.top() : block.bottom() + 1] = True
        shown = (column for column in sorted(chosen) if not self.isColumnHidden(column))
        return {column: self.rows.order[chosen[column]] for column in shown}

    def select_rows(self, rows: Sequence[int] | Ints) -> None:
        lines, selection = self.rows.lines_of(rows), QItemSelection()
        starts, ends = lines[np.diff(lines, prepend=-2) > 1], lines[np.diff(lines, append=-2) != 1]
        for top, bottom in zip(starts[:_MOST_SELECTED_RANGES].tolist(), ends.tolist(), strict=False):
            selection.select(self.rows.index(top, 0), self.rows.index(bottom, len(self.rows.cells) - 1))
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        if len(lines):
            first = self.rows.index(int(lines[0]), max(0, self.columnAt(0)))
            self.selectionModel().setCurrentIndex(first, QItemSelectionModel.SelectionFlag.NoUpdate)
            self.scrollTo(first)

    def copy(self, *, headers: bool = False) -> None:
        columns, rows = list(self.selected_cells()), self.selected_rows()
        if not columns:
            return
        text = io.StringIO()
        writer = csv.writer(text, dialect="excel-tab", lineterminator="\n")
        if headers:
            titles = (self._title(column).partition("\n") for column in columns)
            writer.writerow(f"{label} ({unit})" if unit else label for label, _, unit in titles)
        writer.writerows(zip(*(self.rows.copied(column, rows) for column in columns), strict=True))
        QGuiApplication.clipboard().setText(text.getvalue())

    def fit_columns(self) -> None:
        """By a sample of rows, the last included, where ids are longest."""
        metrics, count = self.fontMetrics(), len(self.rows.order)
        lines = np.unique(np.linspace(0, count - 1, count if count <= 60 else 24).astype(int)).tolist()
        for column in range(len(self.rows.cells)):
            cells = [self.rows.index(line, column) for line in lines]
            widest = max((metrics.horizontalAdvance(self.rows.data(cell, DISPLAY) or "") for cell in cells), default=0)
            widest += 24 if cells and self.rows.data(cells[0], DECORATION) is not None else 0
            title = max(metrics.horizontalAdvance(line) for line in self._title(column).split("\n"))
            self.setColumnWidth(column, max(min(widest + 18, _WIDEST_COLUMN), title + 26, 52))

    def _title(self, column: int) -> str:
        return str(self.rows.headerData(column, Qt.Orientation.Horizontal, DISPLAY))

    def _blocks(self) -> list[Any]:
        selection = self.selectionModel().selection()
        return [selection.at(index) for index in range(selection.count())]

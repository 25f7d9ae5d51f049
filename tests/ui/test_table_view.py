import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from greenlogistics_app.network.table import Table
from greenlogistics_app.ui.row_order import filtered
from greenlogistics_app.ui.table_view import Field, TableView

TABLE = Table({"id": ["D10", "d2", "", "D1"], "load": [1200.5, np.nan, 3.0, 54_476_673.0], "site": [0, 1, 2, 3]})


@pytest.fixture
def view(qtbot):
    view = TableView()
    qtbot.addWidget(view)
    view.set_table(TABLE, [Field("id", sites="site"), Field("load", "Load (cases)")])
    view.show()
    return view


def column(view, index):
    return [view.model.index(line, index).data() for line in range(view.model.rowCount())]


def test_numbers_have_separators_and_no_exponent(view):
    assert column(view, 1) == ["1,200", "–", "3", "54,476,673"]


def test_text_sorts_naturally_with_blanks_last(view):
    view.grid.sortByColumn(0, Qt.SortOrder.AscendingOrder)
    assert column(view, 0) == ["D1", "d2", "D10", ""]
    view.grid.sortByColumn(0, Qt.SortOrder.DescendingOrder)
    assert column(view, 0) == ["D10", "d2", "D1", ""]


def test_selection_is_in_table_rows_and_outlives_sorting(view, qtbot):
    with qtbot.assertNotEmitted(view.rows_selected):
        view.select_rows([3])
        view.grid.sortByColumn(1, Qt.SortOrder.DescendingOrder)
    assert view.grid.selected_lines().tolist() == [0]
    with qtbot.waitSignal(view.rows_selected) as signal:
        view.grid.selectRow(2)
    assert signal.args[0].tolist() == [2]


def test_copy_gives_a_spreadsheet_bare_numbers(view):
    view.select_rows([0, 1])
    view.grid.actions()[0].trigger()
    assert QGuiApplication.clipboard().text() == "Id\tLoad (cases)\nD10\t1200.5\nd2\t\n"


def test_a_large_table_is_searched_in_the_background(view, qtbot):
    view.set_table(Table({"id": [f"C{n}" for n in range(30_000)]}))
    view.search.setText("c2999")
    qtbot.waitUntil(lambda: view.model.rowCount() == 11)
    assert column(view, 0)[:2] == ["C2999", "C29990"]


@pytest.mark.parametrize(
    ("name", "condition", "rows"),
    [
        ("load", "> 1,000", [0, 3]),
        ("load", "3", [2]),
        ("load", "=", [1]),
        ("load", "many", []),
        ("id", "d1", [0, 3]),
        ("id", "= d1", [3]),
        ("id", "<> d1", [0, 1, 2]),
    ],
)
def test_column_conditions(name, condition, rows):
    assert np.flatnonzero(filtered(TABLE[name], condition)).tolist() == rows

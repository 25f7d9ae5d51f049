"""Reading and working the panels as a user does."""

from PySide6.QtGui import QTextDocument
from PySide6.QtWidgets import QMenu

from greenlogistics_app.analysis.project import Project
from greenlogistics_app.ui.results.showing import show_plan_of


def put_on_show(document, selection, run, index=0):
    document.load(Project(run.network, (run,)), "Toy")
    selection.show_run(run)
    show_plan_of(selection, run, index)
    return run


def figure(text):
    return float("".join(letter for letter in text.replace("−", "-") if letter in "0123456789.-"))


def cells(view):
    model = view.model
    return [
        [model.data(model.index(row, column)) for column in range(model.columnCount())]
        for row in range(model.rowCount())
    ]


def bars(view):
    return [(bar.label, bar.text, bar.note) for bar in view.bars.rows]


def plain(markup):
    text = QTextDocument()
    text.setHtml(markup)
    return text.toPlainText()


def choose(fill, *path):
    """Opens the menu that `fill` makes, and picks the entries whose texts start as given."""
    top = menu = QMenu()
    fill(top)
    for text in path[:-1]:
        menu = next(child for child in menu.findChildren(QMenu) if child.title().startswith(text))
        menu.aboutToShow.emit()
    entry = next(action for action in menu.actions() if action.text().startswith(path[-1]))
    assert entry.isEnabled()
    entry.trigger()

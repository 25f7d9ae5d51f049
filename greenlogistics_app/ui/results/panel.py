"""What the panels of results share: an empty state, and redrawing only while on screen."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QPoint, QRect, Qt, Signal, SignalInstance
from PySide6.QtGui import QPalette, QShowEvent
from PySide6.QtWidgets import (
    QDockWidget,
    QHBoxLayout,
    QMenu,
    QScrollArea,
    QSizePolicy,
    QStackedLayout,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from greenlogistics_app.ui.document import Document
from greenlogistics_app.ui.results.latest import Latest
from greenlogistics_app.ui.results.state import ResultState
from greenlogistics_app.ui.selection import Selection
from greenlogistics_app.ui.theme import theme
from greenlogistics_app.ui.widgets import EmptyState, tool_button


class ResultPanel(QWidget):
    """A subclass fills `column`, names what it shows with `watch`, and draws it in `refresh`."""

    solve_requested = Signal(object, object, str)
    raise_requested = Signal()

    def __init__(self, document: Document, selection: Selection, icon_name: str) -> None:
        super().__init__()
        self.document, self.selection = document, selection
        self.state = ResultState.of(document, selection)
        self.empty, self.body = EmptyState(icon_name=icon_name), QWidget()
        self.column = QVBoxLayout(self.body)
        self.column.setContentsMargins(6, 4, 6, 4)
        self.column.setSpacing(4)
        self._pages = QStackedLayout(self)
        for page in (self.empty, self.body):
            # Otherwise wrapped text would ask its dock for more height than a small screen has.
            page.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            self._pages.addWidget(page)
        self.setMinimumSize(300, 170)
        self._stale = True
        self._dock: QDockWidget | None = None
        self.watch(theme().changed)

    def watch(self, *signals: SignalInstance) -> None:
        for signal in signals:
            signal.connect(self.invalidate)

    def latest(self, function: Callable[..., Any]) -> Latest:
        value = Latest(self, function)
        self.watch(value.ready)
        self.document.replaced.connect(value.clear)
        return value

    def refresh(self) -> None:
        raise NotImplementedError

    def invalidate(self) -> None:
        self._stale = True
        self._catch_up()

    def show_empty(self, title: str, text: str = "") -> None:
        self.empty.set_text(title, text)
        self._pages.setCurrentWidget(self.empty)

    def show_waiting(self, value: Latest) -> None:
        self.show_empty("This cannot be shown" if value.error else "One moment…", value.error)

    def show_body(self) -> None:
        self._pages.setCurrentWidget(self.body)

    def hasHeightForWidth(self) -> bool:
        return False

    def showEvent(self, event: QShowEvent) -> None:
        dock = self.parentWidget()
        while dock is not None and not isinstance(dock, QDockWidget):
            dock = dock.parentWidget()
        if dock is not None and dock is not self._dock:
            self._dock = dock
            dock.visibilityChanged.connect(self._catch_up)
        self._catch_up()

    def _catch_up(self) -> None:
        # A dock behind another tab counts as visible: Qt only moves it out of the window.
        place = QRect(self.mapTo(self.window(), QPoint()), self.size())
        if self._stale and self.isVisible() and place.right() >= 0 and place.bottom() >= 0:
            self._stale = False
            self.refresh()


def row_of(*widgets: QWidget | None, stretch: QWidget | None = None) -> QHBoxLayout:
    """None stands for free space."""
    row = QHBoxLayout()
    row.setSpacing(3)
    for widget in widgets:
        if widget is None:
            row.addStretch()
        else:
            row.addWidget(widget, int(widget is stretch))
    return row


def scrolling(*widgets: QWidget, spacing: int = 10) -> QScrollArea:
    page, area = QWidget(), QScrollArea()
    column = QVBoxLayout(page)
    column.setContentsMargins(8, 6, 8, 6)
    column.setSpacing(spacing)
    for widget in widgets:
        column.addWidget(widget)
    column.addStretch(1)
    area.setWidget(page)
    area.setWidgetResizable(True)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setBackgroundRole(QPalette.ColorRole.Base)
    page.setBackgroundRole(QPalette.ColorRole.Base)
    return area


def filled_menu(parent: QWidget, fill: Callable[[QMenu], None], title: str = "") -> QMenu:
    """Filled each time that it opens, so that it is never out of step."""
    menu = QMenu(title, parent)

    def refill() -> None:
        for child in menu.findChildren(QMenu, options=Qt.FindChildOption.FindDirectChildrenOnly):
            child.deleteLater()
        menu.clear()
        fill(menu)

    menu.aboutToShow.connect(refill)
    return menu


def menu_button(icon_name: str, text: str, fill: Callable[[QMenu], None], *, labelled: bool = False) -> QToolButton:
    button = tool_button(icon_name, text, labelled=labelled)
    button.setMenu(filled_menu(button, fill))
    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return button


def add_check(menu: QMenu, text: str, checked: bool, run: Callable[[], object], *, enabled: bool = True) -> None:
    entry = menu.addAction(text, run)
    entry.setCheckable(True)
    entry.setChecked(checked)
    entry.setEnabled(enabled)


def pop_up(parent: QWidget, fill: Callable[[QMenu], None], at: QPoint) -> None:
    menu = QMenu(parent)
    menu.aboutToHide.connect(menu.deleteLater)
    fill(menu)
    menu.popup(at)

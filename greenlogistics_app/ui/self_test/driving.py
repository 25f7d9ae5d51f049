"""A user's hands: clicks, keys and waiting, as events of Qt's own."""

from __future__ import annotations

import time
from collections.abc import Callable

from PySide6.QtCore import QEvent, QEventLoop, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication, QWidget

from greenlogistics_app.ui.jobs import Job
from greenlogistics_app.ui.main_window import MainWindow

_NO_MODIFIER = Qt.KeyboardModifier.NoModifier


class CheckError(Exception):
    """The window did not do what it should."""


def require(holds: object, complaint: str) -> None:
    if not holds:
        raise CheckError(complaint)


def pause(milliseconds: int) -> None:
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop, loop.quit)
    loop.exec()


def wait_until(done: Callable[[], object], what: str, seconds: float = 120) -> None:
    deadline = time.monotonic() + seconds
    while not done():
        require(time.monotonic() < deadline, f"Waited {seconds:g} s for {what}.")
        pause(5)


def settle() -> None:
    """Until no work is left in the background, and its results are drawn."""
    windows = [widget for widget in QApplication.topLevelWidgets() if isinstance(widget, MainWindow)]
    wait_until(lambda: all(window.inspection.current for window in windows), "the tables to be checked")
    pause(0)
    while Job.running:
        wait_until(lambda: not Job.running, "work in the background to end")
        pause(0)


def click(widget: QWidget, at: QPoint | None = None) -> None:
    require(widget.isVisible() and widget.isEnabled(), f"A {type(widget).__name__} cannot be clicked.")
    point, left = QPointF(widget.rect().center() if at is None else at), Qt.MouseButton.LeftButton
    for kind, held in ((QEvent.Type.MouseButtonPress, left), (QEvent.Type.MouseButtonRelease, Qt.MouseButton.NoButton)):
        QApplication.sendEvent(widget, QMouseEvent(kind, point, widget.mapToGlobal(point), left, held, _NO_MODIFIER))


def press(widget: QWidget, key: Qt.Key, text: str = "") -> None:
    for kind in (QEvent.Type.KeyPress, QEvent.Type.KeyRelease):
        QApplication.sendEvent(widget, QKeyEvent(kind, key, _NO_MODIFIER, text))

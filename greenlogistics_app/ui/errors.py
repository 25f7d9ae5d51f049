"""Telling the user what went wrong, without ever taking the project down."""

from __future__ import annotations

import platform
import sys
import threading
import traceback
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal, qVersion
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QDialogButtonBox,
    QLabel,
    QMessageBox,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from greenlogistics_app import __version__
from greenlogistics_app.ui.user_folders import user_folder
from solver.errors import InputError

_LOG_BYTES = 1_000_000
_LINES_IN_A_BOX = 12
_CHARACTERS_IN_A_BOX = 1500
_MOST_ERRORS = 50

_log_lock = threading.Lock()


def show_error(parent: QWidget | None, title: str, error: BaseException | str) -> QMessageBox:
    """For a failure that is the input's or the disk's fault. It returns at once, with the box open."""
    text = str(error)
    shown = "\n".join(text.splitlines()[:_LINES_IN_A_BOX])[:_CHARACTERS_IN_A_BOX]
    box = QMessageBox(QMessageBox.Icon.Warning, title, "", QMessageBox.StandardButton.Ok, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    cut = shown != text.rstrip("\n")
    box.setText(f"{shown}\n…" if cut else shown)
    if cut:
        box.setDetailedText(text)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    if parent is None:
        # Nothing else would keep it alive.
        _parentless.add(box)
        box.finished.connect(lambda: _parentless.discard(box))
    box.open()
    return box


_parentless: set[QMessageBox] = set()


def log_path() -> Path | None:
    folder = user_folder("logs")
    return folder and folder / "greenlogistics.log"


def install_error_handler() -> ErrorHandler:
    """From here on, an error that nothing caught, on any thread, is logged and shown. Needs the QApplication."""
    handler = ErrorHandler()
    sys.excepthook = handler.handle
    threading.excepthook = lambda failure: handler.handle(failure.exc_type, failure.exc_value, failure.exc_traceback)
    return handler


class ErrorHandler(QObject):
    _caught = Signal(str)
    _refused = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.dialog: ErrorDialog | None = None
        self._unread: set[str] = set()
        # Queued even on the window's thread: the error may have come from the middle of painting.
        self._caught.connect(self._show, Qt.ConnectionType.QueuedConnection)
        self._refused.connect(self._show_refusal, Qt.ConnectionType.QueuedConnection)

    def handle(self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None) -> None:
        if issubclass(kind, KeyboardInterrupt | SystemExit):
            return
        details = "".join(traceback.format_exception(kind, error, trace))
        # An error in a paint or timer event comes many times a second.
        if details in self._unread or len(self._unread) >= _MOST_ERRORS:
            return
        self._unread.add(details)
        _log(details)
        if issubclass(kind, InputError):
            self._refused.emit(str(error))
        else:
            self._caught.emit(details)

    def _show(self, details: str) -> None:
        if self.dialog is None:
            self.dialog = ErrorDialog()
            self.dialog.finished.connect(self._dismissed)
        self.dialog.add(details)
        # It must not stand in the way of Save, but another modal dialog would keep clicks from it.
        if not self.dialog.isVisible():
            self.dialog.setModal(QApplication.activeModalWidget() is not None)
            self.dialog.show()
        self.dialog.raise_()

    def _show_refusal(self, message: str) -> None:
        show_error(QApplication.activeWindow(), "GreenLogistics", message).finished.connect(self._unread.clear)

    def _dismissed(self) -> None:
        self._unread.clear()
        if self.dialog is not None:
            self.dialog.details.setPlainText(_about())


class ErrorDialog(QDialog):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("Unexpected error")
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        path = log_path()
        message = QLabel(
            "Something went wrong inside GreenLogistics, and the last action may not have finished. "
            "Your project is still open: you can save it and carry on.\n\n"
            "If you report the error, include these details." + (f" They are also in {path}." if path else "")
        )
        message.setTextFormat(Qt.TextFormat.PlainText)
        message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        message.setWordWrap(True)
        self.details = QPlainTextEdit(_about(), readOnly=True)
        self.details.setAccessibleName("Details of the error")
        self.details.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.copy_button = buttons.addButton("&Copy details", QDialogButtonBox.ButtonRole.ActionRole)
        self.copy_button.clicked.connect(lambda: QApplication.clipboard().setText(self.details.toPlainText()))
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.setSpacing(12)
        for widget in (message, self.details, buttons):
            layout.addWidget(widget)
        self.resize(680, 420)

    def add(self, details: str) -> None:
        self.details.appendPlainText(f"\n{details.rstrip()}")


def _about() -> str:
    return f"GreenLogistics {__version__}, Python {platform.python_version()}, Qt {qVersion()}, {platform.platform()}"


def _log(details: str) -> None:
    entry = f"{datetime.now().astimezone().isoformat(timespec='seconds')}  {_about()}\n{details}\n"
    if sys.stderr is not None:  # A Windows app without a console has none.
        with suppress(OSError, ValueError):
            sys.stderr.write(entry)
    with _log_lock, suppress(OSError):
        path = log_path()
        if path is None:
            return
        if path.exists() and path.stat().st_size > _LOG_BYTES:
            path.replace(path.with_suffix(".old.log"))
        with path.open("a", encoding="utf-8", errors="backslashreplace") as log:
            log.write(entry)

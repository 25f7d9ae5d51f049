"""Running the checks in a window that knows nothing of the user's settings and files."""

from __future__ import annotations

import sys
import tempfile
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths, Qt, QTimer
from PySide6.QtWidgets import QApplication, QMessageBox

from greenlogistics_app.ui.application import finish, open_window, prepare_application
from greenlogistics_app.ui.main_window import MainWindow
from greenlogistics_app.ui.self_test.checks import STEPS
from greenlogistics_app.ui.self_test.driving import CheckError, pause, require
from greenlogistics_app.ui.self_test.pictures import SIZE, take_pictures


def self_test(screenshots: Path | None = None) -> int:
    prepare_application()
    with private_folder() as folder:
        window = open_window()
        passed = run_steps(window, folder, screenshots)
        dismiss(window)
    print("The self-test passed." if passed else "The self-test failed.")
    return finish(0 if passed else 1)


def run_steps(window: MainWindow, folder: Path, screenshots: Path | None = None) -> bool:
    steps = list(STEPS)
    if screenshots is not None:
        steps.append(("Take the screenshots", partial(take_pictures, target=screenshots)))
    window.setWindowState(Qt.WindowState.WindowNoState)
    window.resize(SIZE)
    with _surprises(window) as surprises:
        for title, step in steps:
            try:
                step(window, folder)
                pause(0)
                require(not surprises, "")
            except Exception as error:
                reason = str(error) if isinstance(error, CheckError) else traceback.format_exc()
                print(f"FAILED  {title}: " + "\n".join([*surprises, reason]).strip(), file=sys.stderr)
                return False
            print(f"ok      {title}", flush=True)
    return True


@contextmanager
def private_folder() -> Iterator[Path]:
    """Settings, logs and autosaved copies go here meanwhile. Qt's test mode would still write in the home folder."""
    usual = QStandardPaths.writableLocation
    with tempfile.TemporaryDirectory(prefix="greenlogistics-", ignore_cleanup_errors=True) as name:
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, name)
        QStandardPaths.writableLocation = lambda _: name  # type: ignore[method-assign]
        try:
            yield Path(name)
        finally:
            QStandardPaths.writableLocation = usual  # type: ignore[method-assign]
            QSettings().sync()


def dismiss(window: MainWindow) -> None:
    """Closes it without the question about unsaved changes."""
    window.solving.stop_and_wait()
    window.document.load(window.document.project, "")
    window.close()


@contextmanager
def _surprises(window: MainWindow) -> Iterator[list[str]]:
    """Qt swallows an error in a slot, and a message box would wait for ever. Both are faults here."""
    found: list[str] = []

    def note_boxes() -> None:
        box = QApplication.activeModalWidget()
        if isinstance(box, QMessageBox):
            found.append(f"An unexpected message: {box.text()}")
            box.close()

    hooks, timer = (sys.excepthook, threading.excepthook), QTimer(window, interval=100)
    sys.excepthook = lambda *error: found.append("".join(traceback.format_exception(*error)))
    threading.excepthook = lambda failure: found.append("".join(traceback.format_exception(failure.exc_value)))
    timer.timeout.connect(note_boxes)
    timer.start()
    try:
        yield found
    finally:
        timer.stop()
        sys.excepthook, threading.excepthook = hooks

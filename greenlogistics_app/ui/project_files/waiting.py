"""Waiting for a job while the window goes on painting."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QLabel, QProgressDialog, QWidget

from greenlogistics_app.files.atomic import StoppedError
from greenlogistics_app.ui.errors import show_error
from greenlogistics_app.ui.jobs import Job
from solver.errors import InputError
from solver.stopping import Stop

_QUIET_MS = 400


def wait_for(job: Job, *, user_input: bool = True, most_ms: int | None = None) -> None:
    loop = QEventLoop()
    job.succeeded.connect(loop.quit)
    job.failed.connect(loop.quit)
    limit = QTimer(singleShot=True)
    limit.timeout.connect(loop.quit)
    if most_ms is not None:
        limit.start(most_ms)
    flags = QEventLoop.ProcessEventsFlag
    if job in Job.running:
        loop.exec(flags.AllEvents if user_input else flags.ExcludeUserInputEvents)


def run_modally(window: QWidget, title: str, doing: str, work: Callable[[Stop], Any]) -> Any:
    """What `work` returns, or None after telling the user why it failed. Long work gets a dialog with Cancel."""
    results: list[Any] = []
    errors: list[Exception] = []
    job = Job(lambda stop, _: work(stop))
    job.succeeded.connect(lambda result: results.append(result))
    job.failed.connect(lambda error: errors.append(error))
    job.begin()
    wait_for(job, user_input=False, most_ms=_QUIET_MS)
    if job in Job.running:
        dialog = QProgressDialog("", "Cancel", 0, 0, window)
        dialog.setWindowTitle(title)
        dialog.setWindowModality(Qt.WindowModality.WindowModal)
        dialog.setLabel(QLabel(doing, textFormat=Qt.TextFormat.PlainText))
        dialog.setMinimumWidth(360)
        dialog.canceled.connect(lambda: job.stop.request())
        dialog.show()
        wait_for(job)
        dialog.reset()
        dialog.deleteLater()
    # Any other error has its own dialog already.
    if errors and isinstance(errors[0], InputError) and not isinstance(errors[0], StoppedError):
        show_error(window, title, errors[0])
    return results[0] if results else None

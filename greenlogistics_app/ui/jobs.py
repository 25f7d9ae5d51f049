"""Work that must not hold up the window."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable
from typing import Any, ClassVar

from PySide6.QtCore import QThread, QTimer, Signal

from solver.errors import InputError
from solver.stopping import Stop

Work = Callable[[Stop, Callable[[Any], None]], Any]

_DRAWING_MILLISECONDS = 5
_MOST_SECONDS_FOR_DRAWING = 0.2


class Job(QThread):
    """Runs `work(stop, report)` on a thread of its own. Its public signals arrive on the window's thread.

    Exactly one of `succeeded` and `failed` follows. An error that is not the input's fault also goes to
    `sys.excepthook`, which shows and logs it.
    """

    progressed = Signal(object)
    succeeded = Signal(object)
    failed = Signal(object)
    _reported = Signal()

    # Qt aborts if a running thread is collected, so jobs have no parent and are held here until they end.
    running: ClassVar[set[Job]] = set()

    def __init__(self, work: Work) -> None:
        super().__init__()
        self.stop = Stop()
        self._work = work
        self._may_work = threading.Event()
        self._result: Any = None
        self._error: Exception | None = None
        self._latest: Any = None
        self._shown: Any = None
        self._reported.connect(self._show_latest)
        self.finished.connect(self._finish)

    def begin(self, *, after_drawing: bool = False) -> None:
        """Sharing the GIL makes a redraw take twice as long, so work that comes with one can let it go first."""
        if after_drawing:
            QTimer.singleShot(_DRAWING_MILLISECONDS, self, lambda: self._may_work.set())
        else:
            self._may_work.set()
        Job.running.add(self)
        self.start()

    def run(self) -> None:
        self._may_work.wait(_MOST_SECONDS_FOR_DRAWING)
        try:
            self._result = self._work(self.stop, self._report)
        except Exception as error:
            self._error = error

    def _report(self, progress: Any) -> None:
        self._latest = progress
        self._reported.emit()

    def _show_latest(self) -> None:
        """Updates that came faster than the window could draw them are skipped."""
        latest = self._latest
        if latest is not self._shown:
            self._shown = latest
            self.progressed.emit(latest)

    def _finish(self) -> None:
        self.wait()
        Job.running.discard(self)
        if self._error is None:
            self.succeeded.emit(self._result)
            return
        self.failed.emit(self._error)
        if not isinstance(self._error, InputError):
            sys.excepthook(type(self._error), self._error, self._error.__traceback__)

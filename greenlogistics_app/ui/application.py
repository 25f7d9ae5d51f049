"""Starting the window."""

from __future__ import annotations

import os
import signal
import sys
import time
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QSettings, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

from greenlogistics_app import __version__
from greenlogistics_app.locations import resource_path
from greenlogistics_app.ui.errors import install_error_handler
from greenlogistics_app.ui.frame.appearance import apply_appearance
from greenlogistics_app.ui.frame.workbench import START
from greenlogistics_app.ui.garbage import collect_on_this_thread, set_aside_survivors
from greenlogistics_app.ui.jobs import Job

if TYPE_CHECKING:
    from greenlogistics_app.ui.main_window import MainWindow

FIRST_EXAMPLE = "uk-grocery"

# Each call from Qt into Python waits this long for a busy worker to hand over the GIL. The default is 5 ms.
_SWITCH_SECONDS = 0.0002
_SECONDS_FOR_JOBS_TO_END = 0.15


class Application(QApplication):
    """macOS names the file to open by an event, not by an argument."""

    file_opened = Signal(list)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and event.file():
            self.file_opened.emit([Path(event.file())])
            return True
        return super().event(event)


def prepare_application() -> QApplication:
    app = QApplication.instance() or Application(["greenlogistics"])
    assert isinstance(app, QApplication)
    app.setOrganizationName("GreenLogistics")
    app.setApplicationName("GreenLogistics")
    app.setApplicationVersion(__version__)
    app.setDesktopFileName("greenlogistics")
    app.setWindowIcon(QIcon(str(resource_path("icon.svg"))))
    sys.setswitchinterval(_SWITCH_SECONDS)
    collect_on_this_thread(app)
    return app


def open_window(path: Path | None = None) -> MainWindow:
    """It always holds a working network. Someone who has projects of their own sees the start page first."""
    # Imported only now that the collector is off, and styled only once built: each takes a tenth off the launch.
    from greenlogistics_app.ui.main_window import MainWindow

    window = MainWindow()
    apply_appearance()
    if path is None:
        window.open_example(FIRST_EXAMPLE)
        if window.files.recent():
            window.go_to(START)
    else:
        window.go_to(START)
    window.show()
    set_aside_survivors()
    return window


def run_window(path: Path | None) -> int:
    app = prepare_application()
    handler = install_error_handler()
    handler.setParent(app)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window = open_window(path)
    if isinstance(app, Application):
        app.file_opened.connect(window.open_paths)

    def carry_on() -> None:
        window.warm_up.start()
        if not window.files.offer_recovery() and path is not None:
            window.open_paths([path])

    # After the first paint, which loading the solver would otherwise hold up.
    QTimer.singleShot(100, window, carry_on)
    return finish(app.exec())


def finish(code: int) -> int:
    """Qt aborts if it is torn down under a running thread, so one that does not end soon ends with the process."""
    QSettings().sync()
    deadline = time.monotonic() + _SECONDS_FOR_JOBS_TO_END
    for job in Job.running:
        job.stop.request()
    if not all(job.wait(max(0, round(1000 * (deadline - time.monotonic())))) for job in Job.running):
        for stream in (sys.stdout, sys.stderr):
            if stream is not None:
                stream.flush()
        os._exit(code)
    return code

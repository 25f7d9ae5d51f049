"""Getting the solver's kernels ready from launch, so that the first Solve need not wait for them."""

from __future__ import annotations

import importlib
import threading

from PySide6.QtCore import QObject, QProcess, Signal

from greenlogistics_app import kernel_cache
from greenlogistics_app.ui.garbage import set_aside_survivors
from greenlogistics_app.ui.jobs import Job
from solver.stopping import Stop

_POLL_SECONDS = 0.05

_compiled = threading.Event()
_compiled.set()
_compiled_packages: set[str] = set()


def wait_for_kernels(stop: Stop, kind: str | None = None) -> bool:
    """For a worker thread, before it solves. False if it was stopped while the kernels were being compiled.

    Given a kind of network, it waits only for the kernels of that kind.
    """
    while f"solver.{kind}" not in _compiled_packages and not _compiled.wait(_POLL_SECONDS):
        if stop():
            return False
    return True


class WarmUp(QObject):
    """Compiling holds the GIL for seconds at a time, so it is done by a child process, and only loading by a thread.

    If the child fails, loading compiles what is missing: slower, but the solver still works.
    """

    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.compiling = False
        self.ready = False
        self.fraction: float | None = None
        self._process: QProcess | None = None
        self._job: Job | None = None
        self._cancelled = False

    def start(self) -> None:
        _compiled.clear()
        _compiled_packages.clear()
        self._job = Job(lambda *_: kernel_cache.is_warm())
        self._job.succeeded.connect(self._checked)
        self._job.failed.connect(self._load)
        self._job.begin()

    def cancel(self) -> None:
        """What the child has compiled so far stays in the cache for the next launch."""
        self._cancelled = True
        if self._job is not None:
            self._job.stop.request()
        if self._process is not None:
            self._process.kill()
            self._process.waitForFinished(200)
        _compiled.set()

    def _checked(self, warm: bool) -> None:
        if warm or self._cancelled:
            self._load()
            return
        self.compiling = True
        self.changed.emit()
        program, *arguments = kernel_cache.compile_command()
        self._process = QProcess(self)
        self._process.readyReadStandardOutput.connect(self._read_progress)
        self._process.finished.connect(self._load)
        self._process.errorOccurred.connect(self._not_started)
        self._process.start(program, arguments)

    def _read_progress(self) -> None:
        while self._process is not None and self._process.canReadLine():
            words = bytes(self._process.readLine().data()).split()
            if len(words) == 2 and all(word.isdigit() for word in words):
                self.fraction = int(words[0]) / max(1, int(words[1]))
                self.changed.emit()
            elif len(words) == 1:
                _compiled_packages.add(words[0].decode(errors="replace"))

    def _not_started(self, error: QProcess.ProcessError) -> None:
        if error == QProcess.ProcessError.FailedToStart:
            self._load()

    def _load(self) -> None:
        self.compiling, self._process = False, None
        if self._cancelled:
            return
        _compiled.set()
        self._job = Job(_load_solver)
        self._job.succeeded.connect(self._loaded)
        self._job.begin()
        self.changed.emit()

    def _loaded(self) -> None:
        self.ready = True
        set_aside_survivors()
        self.changed.emit()


def _load_solver(stop: Stop, _: object) -> None:
    """One package at a time, so that a depot network need not wait for the supply chain's kernels."""
    from solver.kernels import PACKAGES, load_kernels

    for package in PACKAGES:
        if not stop():
            load_kernels((package,))
    importlib.import_module("solver.indicators")

"""A copy of unsaved work, kept up to date in the background, and found again after a crash."""

from __future__ import annotations

import json
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from greenlogistics_app.analysis.project import Project
from greenlogistics_app.analysis.runs import new_id
from greenlogistics_app.files.atomic import StoppedError, replacing
from greenlogistics_app.files.project_file import SUFFIX, save_project
from greenlogistics_app.ui.document import Document
from greenlogistics_app.ui.jobs import Job
from greenlogistics_app.ui.project_files.claim import Stamp, lock_at, stamp_of
from greenlogistics_app.ui.user_folders import user_folder
from solver.stopping import Stop

DELAY_SECONDS = 3.0
# A large project is copied less often, so that copying takes at most a tenth of one core.
_REST_FACTOR = 10
_FOLDER = "recovery"


@dataclass(frozen=True)
class Origin:
    """What the copy is a copy of, and that file's stamp when it was last read or written."""

    title: str
    path: Path | None
    stamp: Stamp | None


class Copy:
    """A project file, a note of its origin, and a lock that shows its window to be alive."""

    def __init__(self, file: Path) -> None:
        self.file = file
        self._note = file.with_suffix(".json")
        self._lock = lock_at(file.with_suffix(".lock"))

    def take(self) -> bool:
        return self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    @property
    def saved_at(self) -> datetime:
        return datetime.fromtimestamp(self.file.stat().st_mtime).astimezone()

    @property
    def origin(self) -> Origin:
        try:
            note = json.loads(self._note.read_text("ascii"))
            stamp = note["stamp"] and (int(note["stamp"][0]), int(note["stamp"][1]))
            return Origin(str(note["title"]), note["path"] and Path(note["path"]), stamp)
        except (OSError, ValueError, LookupError, TypeError):
            return Origin("Recovered project", None, None)

    def write(self, project: Project, origin: Origin, stop: Stop) -> None:
        note = {"title": origin.title, "path": origin.path and str(origin.path), "stamp": origin.stamp}
        with replacing(self._note) as draft:
            draft.write_text(json.dumps(note), "ascii")
        save_project(project, self.file, stop)

    def delete(self) -> None:
        for path in (self.file, self._note, *self.file.parent.glob(f".{self.file.stem}.*")):
            with suppress(OSError):
                path.unlink()
        self.release()


def abandoned_copies() -> Iterator[Copy]:
    """Newest first, each locked as it is given, so that two windows do not both recover it."""
    folder = user_folder(_FOLDER)
    files = {path.with_suffix(SUFFIX) for path in folder.glob("[!.]*")} if folder else set()
    for file in sorted(files, key=lambda path: (stamp_of(path) or (0, 0))[1], reverse=True):
        copy = Copy(file)
        if not copy.take():
            continue
        if file.is_file():
            yield copy
        else:
            copy.delete()


class Autosave(QObject):
    """The copy exists for as long as the document has changes that are not saved."""

    written = Signal()
    failed = Signal(str)

    def __init__(self, document: Document, origin: Callable[[], Origin], parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._origin = origin
        self._copy: Copy | None = None
        self._job: Job | None = None
        self._closed = False
        self._rest = self._began = 0.0
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._write)
        document.replaced.connect(self._discard)
        document.changed.connect(self._follow)
        document.saved.connect(self._follow)

    def adopt(self, copy: Copy) -> None:
        """A recovered copy goes on protecting its work until that is saved."""
        self._discard()
        self._copy = copy

    def close(self) -> None:
        self._closed = True
        self._discard()

    def _follow(self) -> None:
        if not self._document.modified:
            self._discard()
        elif not self._closed and not self._timer.isActive():
            self._timer.start(round(1000 * max(DELAY_SECONDS, self._rest)))

    def _write(self) -> None:
        if self._job is not None:
            self._follow()
            return
        copy = self._copy = self._copy or _new_copy()
        if copy is None:
            self.failed.emit("no folder for it can be written.")
            return
        project, origin = self._document.project, self._origin()
        self._began = time.perf_counter()
        self._job = Job(lambda stop, _: copy.write(project, origin, stop))
        self._job.succeeded.connect(self._ended)
        self._job.failed.connect(self._ended)
        self._job.begin()

    def _ended(self, error: Exception | None) -> None:
        self._job = None
        self._rest = _REST_FACTOR * (time.perf_counter() - self._began)
        if error is None:
            self.written.emit()
        elif not isinstance(error, StoppedError):
            self.failed.emit(str(error))

    def _discard(self) -> None:
        self._timer.stop()
        if self._job is not None:
            # It stops within one piece. Left to run, it would put the copy back.
            self._job.stop.request()
            self._job.wait()
        if self._copy is not None:
            self._copy.delete()
            self._copy = None


def _new_copy() -> Copy | None:
    folder = user_folder(_FOLDER)
    copy = Copy(folder / f"{new_id()}{SUFFIX}") if folder else None
    return copy if copy and copy.take() else None

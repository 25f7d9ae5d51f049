"""Noticing that a project is open elsewhere, or has changed on disk."""

from __future__ import annotations

import os
from pathlib import Path

from PySide6.QtCore import QLockFile, QSysInfo

Stamp = tuple[int, int]


def stamp_of(path: Path) -> Stamp | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


def lock_at(path: Path) -> QLockFile:
    lock = QLockFile(str(path))
    # Stale only once its process has gone: a project stays open for days.
    lock.setStaleLockTime(0)
    return lock


class Claim:
    """One window's hold on a file. The lock lies beside the file, so that it also works on a shared drive.

    `holder` describes who else has it, if anyone. In a folder that cannot be written there is no lock, and no need.
    `stamp` is the file's as this window last read or wrote it.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.stamp = stamp_of(path)
        target = Path(os.path.realpath(path))
        self._lock_path = target.with_name(f".{target.name}.lock")
        self._lock = lock_at(self._lock_path)
        taken = not self._lock.tryLock(0) and self._lock.error() == QLockFile.LockError.LockFailedError
        self.holder = self._describe_holder() if taken else None

    def changed_on_disk(self) -> bool:
        return stamp_of(self.path) != self.stamp

    def release(self) -> None:
        self._lock.unlock()

    def _describe_holder(self) -> str:
        try:
            host = self._lock_path.read_text("utf-8", "replace").splitlines()[2]
        except (OSError, IndexError):
            host = ""
        return "in another window" if host in ("", QSysInfo.machineHostName()) else f"on the computer {host}"

"""The projects last opened or saved."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QSettings

_KEY = "files/recent"
_MOST = 10


def recent_projects() -> list[Path]:
    """Newest first. Files are not looked for, as a drive that is away could hold up the window."""
    stored = QSettings().value(_KEY, [])
    # QSettings gives back a list of one as its only item.
    names = [stored] if isinstance(stored, str) else stored if isinstance(stored, list) else []
    return [Path(name) for name in names if isinstance(name, str) and name]


def set_recent_projects(paths: list[Path]) -> None:
    QSettings().setValue(_KEY, [str(path) for path in dict.fromkeys(paths)][:_MOST])

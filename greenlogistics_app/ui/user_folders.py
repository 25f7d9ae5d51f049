"""Where the log and the autosaved projects go."""

from __future__ import annotations

import tempfile
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QStandardPaths

from greenlogistics_app.locations import private_temporary_folder


def user_folder(name: str) -> Path | None:
    """A folder of this user's that can be written: with a read-only home, a private one among the temporary files."""
    data = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    with suppress(OSError):
        if data:
            return _writable(Path(data, "GreenLogistics", name))
    with suppress(OSError):
        return _writable(private_temporary_folder() / name)
    return None


def _writable(folder: Path) -> Path:
    folder.mkdir(0o700, parents=True, exist_ok=True)
    with tempfile.TemporaryFile(dir=folder):
        return folder

"""Where the application's own files are."""

import os
import stat
import sys
import tempfile
from pathlib import Path

FROZEN: bool = getattr(sys, "frozen", False)
PACKAGE = Path(__file__).parent


def resource_path(*parts: str) -> Path:
    return _shipped("resources").joinpath(*parts)


def docs_path(*parts: str) -> Path:
    return _shipped("docs").joinpath(*parts)


def private_temporary_folder() -> Path:
    """For a read-only home. Raises OSError if someone else could write to it: anyone can make that name first."""
    if sys.platform == "win32":
        return Path(tempfile.gettempdir(), "greenlogistics")
    folder = Path(tempfile.gettempdir(), f"greenlogistics-{os.getuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    if not stat.S_ISDIR(found.st_mode) or found.st_uid != os.getuid() or found.st_mode & 0o022:
        raise PermissionError(folder)
    return folder


def _shipped(folder: str) -> Path:
    """A wheel or a frozen app has the folder inside the package; a checkout has it beside it."""
    inside = PACKAGE / folder
    return inside if inside.is_dir() else PACKAGE.parent / folder

"""Where the build puts things, and what it calls them."""

import platform
import sys
from pathlib import Path

from greenlogistics_app import __version__

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
WORK = ROOT / "build"
DIST = ROOT / "dist"

NAME = "GreenLogistics"
COMMAND = "greenlogistics"
# Windows decides by the executable whether a console appears, and its file names ignore case.
WINDOWED_COMMAND = "greenlogistics-window"
MOST_MEGABYTES = 450

FOLDER = DIST / NAME
BUNDLE = DIST / f"{NAME}.app"
APP = BUNDLE if sys.platform == "darwin" else FOLDER
EXECUTABLE = {
    "darwin": BUNDLE / "Contents" / "MacOS" / COMMAND,
    "win32": FOLDER / f"{COMMAND}.exe",
}.get(sys.platform, FOLDER / COMMAND)


def artefact(system: str, ending: str) -> Path:
    return DIST / f"{NAME}-{__version__}-{system}-{platform.machine().lower()}{ending}"


def megabytes(folder: Path) -> float:
    """In millions of bytes. A link counts as itself, not as what it points to."""
    return sum(path.lstat().st_size for path in folder.rglob("*") if path.is_symlink() or path.is_file()) / 1e6

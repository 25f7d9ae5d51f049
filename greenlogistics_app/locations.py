"""Where the application's own files are."""

import sys
from pathlib import Path

FROZEN: bool = getattr(sys, "frozen", False)
PACKAGE = Path(__file__).parent


def resource_path(*parts: str) -> Path:
    return _shipped("resources").joinpath(*parts)


def docs_path(*parts: str) -> Path:
    return _shipped("docs").joinpath(*parts)


def _shipped(folder: str) -> Path:
    """A wheel or a frozen app has the folder inside the package; a checkout has it beside it."""
    inside = PACKAGE / folder
    return inside if inside.is_dir() else PACKAGE.parent / folder

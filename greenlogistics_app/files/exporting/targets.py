"""Where an export may not go."""

from __future__ import annotations

from pathlib import Path

from greenlogistics_app.files.atomic import WriteError
from greenlogistics_app.files.project_file import is_project_file


def require_no_project(path: Path) -> None:
    if is_project_file(path):
        raise WriteError(f"{path} is a project, and an export would overwrite it. Give the export another name.")

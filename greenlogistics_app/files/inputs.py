"""Opening whatever the user names: a project, a workbook, a folder of tables, a benchmark file or an example."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from greenlogistics_app.analysis.project import Project
from greenlogistics_app.files.examples import load_example
from greenlogistics_app.files.importing.benchmarks import read_benchmark
from greenlogistics_app.files.importing.folder import read_folder
from greenlogistics_app.files.importing.questions import Answers


def open_input(
    source: str | Path,
    *,
    format: str | None = None,
    capacity: float | None = None,
    answers: Answers | None = None,
    tell: Callable[[str], None] | None = None,
) -> Project:
    if str(source).startswith("example:"):
        return load_example(str(source).removeprefix("example:"))
    path = Path(source)
    if path.suffix.lower() == ".glproj":
        from greenlogistics_app.files.project_file import load_project

        return load_project(path)
    return Project(read_folder(path) if path.is_dir() else read_benchmark(path, format, capacity))

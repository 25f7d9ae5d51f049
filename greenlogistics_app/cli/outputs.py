"""Finding out that a result could not be written before the work of making it."""

from __future__ import annotations

from contextlib import suppress
from itertools import combinations
from pathlib import Path

from greenlogistics_app.files.atomic import replacing, same_file
from solver.errors import InputError


class _OnlyATrialError(Exception):
    """Ends a write before it replaces anything."""


def require_writable(*outputs: str | Path | None, source: str | Path | None = None) -> None:
    """None stands for an output that was not asked for. No output may be `source`, the file being read."""
    paths = [path for path in outputs if path is not None]
    for first, second in combinations(paths, 2):
        if same_file(first, second):
            raise InputError(f"{first} is named for two outputs. Give each a name of its own.")
    for path in paths:
        if source is not None and same_file(path, source):
            raise InputError(f"{path} is the input, and would be overwritten. Give the output another name.")
        with suppress(_OnlyATrialError), replacing(path):
            raise _OnlyATrialError

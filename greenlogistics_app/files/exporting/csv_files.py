"""Tables as CSV files that Excel opens rightly and runs nothing from."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

from greenlogistics_app.files.atomic import replacing, write_error
from greenlogistics_app.files.cell_text import guard_text
from greenlogistics_app.files.exporting.sheets import Sheet, cell_rows, plain, sheets_of
from greenlogistics_app.files.exporting.targets import require_no_project
from greenlogistics_app.network.table import Table
from solver.stopping import Stop


def write_csv(table: Table, path: str | Path, stop: Stop | None = None) -> None:
    with replacing(path) as draft:
        _fill(draft, [table], stop)


def write_csv_folder(
    sheets: Iterable[Sheet] | Mapping[str, Table], folder: str | Path, stop: Stop | None = None
) -> None:
    """A file for each sheet. None takes an old one's place until all are written."""
    listed = sheets_of(sheets) if isinstance(sheets, Mapping) else list(sheets)
    try:
        Path(folder).mkdir(exist_ok=True)
    except OSError as error:
        raise write_error(folder, error) from error
    with ExitStack() as drafts:
        for sheet, path in zip(listed, csv_paths(listed, Path(folder)), strict=True):
            require_no_project(path)
            _fill(drafts.enter_context(replacing(path)), sheet.blocks, stop)


def csv_paths(sheets: Iterable[Sheet], folder: Path) -> list[Path]:
    stems: list[str] = []
    for sheet in sheets:
        stem = re.sub(r"\W+", "-", sheet.name.replace("₂", "2")).strip("-").lower()[:60] or "table"
        stems.append(f"{stem}--{len(stems) + 1}" if stem in stems else stem)
    return [folder / f"{stem}.csv" for stem in stems]


def _fill(draft: Path, blocks: Iterable[Table], stop: Stop | None) -> None:
    # Without the byte-order mark, Excel takes the file for the system's old code page.
    with draft.open("w", encoding="utf-8-sig", errors="replace", newline="") as stream:
        writer = csv.writer(stream)
        for index, block in enumerate(blocks):
            if index == 0:
                writer.writerow(map(guard_text, block.names))
            writer.writerows(map(_text, row) for row in cell_rows(block, stop))


def _text(cell: Any) -> str:
    value = plain(cell)
    if isinstance(value, str):
        return value and guard_text(value)
    text = repr(value)
    # The fewest digits that read back as the same number.
    return np.format_float_positional(value, trim="-") if "e" in text else text.removesuffix(".0")

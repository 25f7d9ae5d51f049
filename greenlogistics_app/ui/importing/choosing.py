"""The file dialogs of an import."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from greenlogistics_app.files.importing.sources import TEXT_SUFFIXES, WORKBOOK_SUFFIXES
from greenlogistics_app.ui.project_files.prompts import last_folder, remember_folder


def choose_files(parent: QWidget) -> list[Path]:
    tables = " ".join(f"*{suffix}" for suffix in (*WORKBOOK_SUFFIXES, *TEXT_SUFFIXES))
    kinds = f"Workbooks and tables ({tables});;Benchmark files (*.txt *.plc *.dat);;All files (*)"
    paths = [Path(name) for name in QFileDialog.getOpenFileNames(parent, "Import", str(last_folder()), kinds)[0]]
    if paths:
        remember_folder(paths[0].parent)
    return paths


def choose_folder(parent: QWidget) -> list[Path]:
    chosen = QFileDialog.getExistingDirectory(parent, "Import a folder of tables", str(last_folder()))
    if chosen:
        remember_folder(Path(chosen).parent)
    return [Path(chosen)] if chosen else []

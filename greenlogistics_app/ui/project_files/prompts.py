"""Questions about files. Names in them stay plain text."""

from __future__ import annotations

import re
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths, Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

CANCEL = "Cancel"
_FOLDER_KEY = "files/folder"


def ask(parent: QWidget, title: str, text: str, safe: str | None, risky: str | None, escape: str = CANCEL) -> str:
    """The answer's label. Enter gives `safe` and Esc gives `escape`; only a click gives `risky`."""
    box = QMessageBox(QMessageBox.Icon.Warning, title, "", QMessageBox.StandardButton.NoButton, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    role = QMessageBox.ButtonRole
    roles = ((safe, role.AcceptRole), (risky, role.DestructiveRole), (escape, role.RejectRole))
    buttons = {label: box.addButton(label, kind) for label, kind in roles if label}
    box.setDefaultButton(buttons[safe or escape])
    box.setEscapeButton(buttons[escape])
    box.exec()
    answer = next((label for label, button in buttons.items() if button is box.clickedButton()), escape)
    box.deleteLater()
    return answer


def last_folder() -> Path:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    folders = (str(QSettings().value(_FOLDER_KEY, "")), documents)
    return next((Path(folder) for folder in folders if folder and Path(folder).is_dir()), Path.home())


def remember_folder(folder: Path) -> None:
    QSettings().setValue(_FOLDER_KEY, str(folder))


def file_name(title: str) -> str:
    """Without the characters that some system forbids in a name."""
    return re.sub(r'[\x00-\x1f<>:"/\\|?*]+', " ", title)[:100].strip(" .") or "Untitled"


def choose_save_path(parent: QWidget, title: str, suggested: Path, kind: str) -> Path | None:
    """The path always ends as `suggested` does."""
    suffix = suggested.suffix
    chosen, _ = QFileDialog.getSaveFileName(parent, title, str(suggested), f"{kind} (*{suffix})")
    if not chosen:
        return None
    path = Path(chosen)
    if path.suffix.lower() != suffix:
        # The file dialog has asked only about the name as it was typed.
        path = path.with_name(path.name + suffix)
        if path.exists() and ask(parent, title, f"{path.name} already exists. Replace it?", None, "Replace") == CANCEL:
            return None
    remember_folder(path.parent)
    return path

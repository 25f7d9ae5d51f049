"""Dialogs whose fields are declared as columns, and checked as cells are."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLayout,
    QLineEdit,
    QVBoxLayout,
    QWidget,
)

from greenlogistics_app.files.cell_text import parse_value
from greenlogistics_app.network.cell_checks import value_faults
from greenlogistics_app.network.columns import Column
from greenlogistics_app.ui.grid import bare_text
from greenlogistics_app.ui.widgets import Banner, Label, primary_button, tooltip
from solver.errors import InputError


class Form(QWidget):
    """A blank field gives None, and shows `blank` in grey, or its own entry of `blanks`."""

    def __init__(self, columns: Iterable[Column], blank: str = "", blanks: Mapping[str, str] | None = None) -> None:
        super().__init__()
        self.columns = {column.name: column for column in columns}
        self.editors: dict[str, QLineEdit | QComboBox] = {}
        self._layout = QFormLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        for name, column in self.columns.items():
            editor = self.editors[name] = _editor(column, (blanks or {}).get(name, blank))
            label = Label(f"{column.label} ({column.unit})" if column.unit else column.label)
            label.setMinimumWidth(label.fontMetrics().averageCharWidth() * 24)
            label.setBuddy(editor)
            for widget in (label, editor):
                widget.setToolTip(tooltip(column.help))
            self._layout.addRow(label, editor)
        self.set_values({name: column.default for name, column in self.columns.items()})

    def show_only(self, names: Iterable[str]) -> None:
        shown = set(names)
        for name, editor in self.editors.items():
            self._layout.setRowVisible(editor, name in shown)

    def set_values(self, values: Mapping[str, Any]) -> None:
        for name, editor in self.editors.items():
            value = values.get(name)
            if isinstance(editor, QComboBox):
                editor.setCurrentIndex(max(0, editor.findData(value or "")))
            else:
                editor.setText("" if value is None else bare_text(value))

    def values(self) -> dict[str, Any]:
        """Of the fields on show. Raises InputError, and moves to the field at fault."""
        values = {}
        for name, editor in self.editors.items():
            if self._layout.isRowVisible(editor):
                try:
                    text = editor.currentData() if isinstance(editor, QComboBox) else editor.text()
                    values[name] = _read(self.columns[name], text)
                except InputError as error:
                    editor.setFocus()
                    raise InputError(f"{self.columns[name].label}: {error}") from error
        return values


def _editor(column: Column, blank: str) -> QLineEdit | QComboBox:
    if column.type != "choice":
        return QLineEdit(placeholderText="" if column.required else blank)
    box = QComboBox()
    if not column.required:
        box.addItem(blank, "")
    for choice in column.choices:
        box.addItem(choice, choice)
    return box


def _read(column: Column, text: str) -> Any:
    value = parse_value(column, text)
    for fault in value_faults("", column, np.array([value], dtype=object if column.is_text else float)):
        raise InputError(fault.message)
    if isinstance(value, str):
        return value or None
    return None if math.isnan(value) else int(value) if column.type == "integer" else value


class FormDialog(QDialog):
    """Subclasses fill `body` and define `apply`. An InputError from it is shown in the dialog, which stays open."""

    def __init__(self, parent: QWidget, title: str, text: str, button: str = "OK", width: int = 440) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.intro, self.body, self.banner = Label(text, tone="muted", wrap=True), QVBoxLayout(), Banner()
        self.intro.setFixedWidth(width)
        self.buttons, self.ok = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel), primary_button(button)
        self.buttons.addButton(self.ok, QDialogButtonBox.ButtonRole.AcceptRole)
        self.buttons.accepted.connect(self._try)
        self.buttons.rejected.connect(self.reject)
        self.banner.setFixedWidth(width)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(16, 14, 16, 14)
        layout.setSpacing(10)
        layout.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        layout.addWidget(self.intro)
        layout.addLayout(self.body)
        layout.addWidget(self.banner)
        layout.addWidget(self.buttons)
        self.ok.setDefault(True)

    def apply(self) -> None:
        self.accept()

    def _try(self) -> None:
        try:
            self.apply()
        except InputError as error:
            self.banner.say(str(error), "error")

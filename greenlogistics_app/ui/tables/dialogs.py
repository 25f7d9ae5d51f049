"""The two questions that editing a table asks."""

from __future__ import annotations

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from greenlogistics_app.network.columns import Column
from greenlogistics_app.ui.forms import Form, FormDialog

_SCALING = (
    Column("how", "How", "choice", "", choices=("change by percent", "multiply by"), required=True),
    Column("amount", "Amount", "number", "", low=-1e9, high=1e9, default=10, required=True),
)


class ScaleDialog(FormDialog):
    chosen = Signal(float)

    def __init__(self, parent: QWidget, count: int) -> None:
        text = f"Scale the {count:,} selected number{'s' * (count != 1)}. A change of −10 percent takes a tenth off."
        super().__init__(parent, "Scale", text, "Scale", 360)
        self.form = Form(_SCALING)
        self.body.addWidget(self.form)
        self.form.editors["amount"].setFocus()

    def apply(self) -> None:
        values = self.form.values()
        self.chosen.emit(values["amount"] if values["how"] == "multiply by" else 1 + values["amount"] / 100)
        self.accept()


class FilterDialog(FormDialog):
    chosen = Signal(str)

    def __init__(self, parent: QWidget, column: Column, condition: str) -> None:
        kinds = "part of the text, or = and all of it" if column.is_text else "a comparison, such as > 500 or <= 20"
        text = f"Type {kinds}. <> means “not”, and = alone finds blanks. Leave it empty to show every row."
        super().__init__(parent, "Filter", text, "Filter", 360)
        self.form = Form([Column("condition", column.label, "text", "", default=condition)])
        self.body.addWidget(self.form)
        self.form.editors["condition"].setFocus()

    def apply(self) -> None:
        self.chosen.emit(self.form.values()["condition"] or "")
        self.accept()

"""The drop-down list that every answer is given in."""

from __future__ import annotations

from collections.abc import Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox


class ChoiceBox(QComboBox):
    """`chosen` gives the value, and only when the user changes it."""

    chosen = Signal(str)

    def __init__(self, name: str, options: Mapping[str, str] | None = None, current: str | None = None) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setPlaceholderText("Choose…")
        self.setMaxVisibleItems(20)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(18)
        self.offer(options or {}, current)
        self.currentIndexChanged.connect(self._changed)

    def offer(self, options: Mapping[str, str], current: str | None) -> None:
        self.blockSignals(True)
        self.clear()
        for value, label in options.items():
            self.addItem(" ".join(label.split()), value)
        self.setCurrentIndex(self.findData(current))
        self.blockSignals(False)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling past a list must not change what a column means."""
        event.ignore()

    def _changed(self, index: int) -> None:
        if index >= 0:
            self.chosen.emit(self.itemData(index))

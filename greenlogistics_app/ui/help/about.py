"""The version, and the licences of what GreenLogistics is built on."""

from __future__ import annotations

import platform
from collections.abc import Sequence

from PySide6.QtCore import Qt, qVersion
from PySide6.QtGui import QFontDatabase, QIcon
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLabel,
    QListWidget,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from greenlogistics_app import __version__
from greenlogistics_app.credits import Credit, data_credits, software_credits
from greenlogistics_app.locations import resource_path
from greenlogistics_app.ui.help.page import Page
from greenlogistics_app.ui.widgets import Label


class AboutDialog(QDialog):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("About GreenLogistics")
        self.resize(900, 580)
        self.software = CreditList(software_credits(), markdown=False)
        self.data = CreditList(data_credits(), markdown=True)
        tabs = QTabWidget()
        tabs.addTab(self.software, "Third-party software")
        tabs.addTab(self.data, "Data")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.setSpacing(12)
        layout.addLayout(_heading())
        layout.addWidget(tabs, 1)
        layout.addWidget(buttons)


def _heading() -> QHBoxLayout:
    picture = QLabel()
    picture.setPixmap(QIcon(str(resource_path("icon.svg"))).pixmap(80, 80))
    system = f"Python {platform.python_version()}, Qt {qVersion()}, {platform.system()} {platform.machine()}"
    lines = QVBoxLayout()
    lines.setSpacing(2)
    for label in (
        Label(f"GreenLogistics {__version__}", bold=True, scale=1.5),
        Label("Designs logistics networks that trade cost against CO₂. It makes no network request.", wrap=True),
        Label(system, tone="muted"),
    ):
        label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        lines.addWidget(label)
    row = QHBoxLayout()
    row.addWidget(picture)
    row.addLayout(lines, 1)
    return row


class CreditList(QWidget):
    def __init__(self, credits: Sequence[Credit], *, markdown: bool) -> None:
        super().__init__()
        self._credits = credits
        self._markdown = markdown
        self.names = QListWidget()
        self.names.addItems([f"{credit.name} {credit.version}".strip() for credit in credits])
        self.names.setFixedWidth(240)
        self.names.setWordWrap(True)
        self.names.setSpacing(2)
        self.names.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.page = Page()
        if not markdown:
            fixed = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
            fixed.setPointSizeF(self.font().pointSizeF() * 0.85)
            self.page.setFont(fixed)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 8, 0, 0)
        layout.addWidget(self.names)
        layout.addWidget(self.page, 1)
        self.names.currentRowChanged.connect(self._show)
        self.names.setCurrentRow(0)

    def _show(self, row: int) -> None:
        credit = self._credits[row]
        if self._markdown:
            self.page.show_markdown(credit.text, resource_path())
        else:
            self.page.setPlainText(f"{credit.name} {credit.version}\n{credit.licence}\n\n{credit.text}")

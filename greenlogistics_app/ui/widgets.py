"""Small widgets that every panel uses. None of them reads the user's text as markup."""

from __future__ import annotations

import html
from collections.abc import Callable
from functools import lru_cache

from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QAction, QColor, QFont, QIcon, QKeySequence, QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QMessageBox,
    QPushButton,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from greenlogistics_app.ui.theme import icon

Keys = str | QKeySequence.StandardKey | None


def tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is markup, so it is always given markup, with the text escaped."""
    spacing = "pre-wrap" if max(map(len, text.split("\n"))) > 60 else "pre"
    return f"<p style='white-space:{spacing}'>{html.escape(text)}</p>" if text else ""


def menu_text(text: str) -> str:
    """For menus, tabs and buttons, where & would mark a shortcut."""
    return text.replace("&", "&&")


def set_tone(widget: QWidget, tone: str, name: str = "tone") -> None:
    """Sets a property that resources/window.qss selects on."""
    if widget.property(name) != tone:
        widget.setProperty(name, tone)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


class Label(QLabel):
    """`tone` is "", "muted", "accent", "good", "warning" or "error". `scale` multiplies the font's size."""

    def __init__(
        self, text: str = "", *, tone: str = "", bold: bool = False, scale: float = 1.0, wrap: bool = False
    ) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setText(text)
        self.setWordWrap(wrap)
        self.setProperty("tone", tone)
        if bold or scale != 1:
            font = self.font()
            font.setPointSizeF(font.pointSizeF() * scale)
            font.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
            self.setFont(font)

    def set_tone(self, tone: str) -> None:
        set_tone(self, tone)


class ElidedLabel(Label):
    """One line that ends in … rather than widen its panel. Its tooltip has the whole text."""

    def setText(self, text: str) -> None:
        super().setText(text)
        self.setToolTip(tooltip(text))

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        shown = self.fontMetrics().elidedText(
            " ".join(self.text().split("\n")), Qt.TextElideMode.ElideRight, area.width()
        )
        painter = QPainter(self)
        painter.setPen(self.palette().color(self.foregroundRole()))
        painter.drawText(area, int(self.alignment()), shown)
        painter.end()


class IconLabel(QWidget):
    def __init__(self, name: str, side: int = 16, colour: str = "text") -> None:
        super().__init__()
        self.setFixedSize(side, side)
        self.set_icon(name, colour)

    def set_icon(self, name: str, colour: str = "text") -> None:
        self._icon = icon(name, colour)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self)
        self._icon.paint(painter, self.rect())
        painter.end()


class EmptyState(QWidget):
    """Stands in for a panel that has nothing to show, and says what to do next. Its button emits `clicked`."""

    clicked = Signal()

    def __init__(self, title: str = "", text: str = "", icon_name: str = "info", button: str = "") -> None:
        super().__init__()
        self.title, self.text = Label(bold=True, scale=1.1, wrap=True), Label(tone="muted", wrap=True)
        self.button = primary_button("")
        self.button.setAutoDefault(False)
        self.button.clicked.connect(self.clicked)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(24, 8, 24, 8)
        layout.addStretch()
        layout.addWidget(IconLabel(icon_name, 36, "faint"), alignment=Qt.AlignmentFlag.AlignHCenter)
        for label in (self.title, self.text):
            label.setAlignment(Qt.AlignmentFlag.AlignHCenter)
            layout.addWidget(label)
        layout.addWidget(self.button, alignment=Qt.AlignmentFlag.AlignHCenter)
        layout.addStretch()
        self.set_text(title, text, button)

    def set_text(self, title: str, text: str = "", button: str = "") -> None:
        self.title.setText(title)
        self.text.setText(text)
        self.button.setText(menu_text(button))
        self.button.setVisible(bool(button))


class Banner(QFrame):
    """A strip for a notice, hidden while it has none. Its button emits `clicked`."""

    clicked = Signal()

    def __init__(self, *, closable: bool = False) -> None:
        super().__init__()
        self.label, self.button, self._icon = Label(wrap=True), QPushButton(), IconLabel("info")
        # In a dialog, even a hidden button would otherwise take the Return key from OK.
        self.button.setAutoDefault(False)
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.button.clicked.connect(self.clicked)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 4, 6, 4)
        layout.addWidget(self._icon)
        layout.addWidget(self.label, 1)
        layout.addWidget(self.button)
        if closable:
            layout.addWidget(tool_button("close", "Dismiss", self.hide))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.hide()

    def say(self, text: str, tone: str = "info", button: str = "") -> None:
        """`tone` is "info", "warning" or "error". No text hides the banner."""
        self.label.setText(text)
        self._icon.set_icon(tone, "accent" if tone == "info" else tone)
        set_tone(self, tone, "banner")
        self.button.setText(menu_text(button))
        self.button.setVisible(bool(button))
        self.setVisible(bool(text))


def primary_button(text: str, icon_name: str = "") -> QPushButton:
    button = QPushButton(text)
    button.setProperty("primary", True)
    if icon_name:
        button.setIcon(icon(icon_name, "on_accent"))
    return button


def tool_button(
    icon_name: str, text: str, clicked: Callable[[], object] | None = None, *, labelled: bool = False
) -> QToolButton:
    """`text` is its tooltip, or stands beside the icon if `labelled`."""
    button = QToolButton()
    button.setIcon(icon(icon_name))
    button.setText(text)
    if labelled:
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    else:
        button.setToolTip(tooltip(text))
    if clicked is not None:
        button.clicked.connect(clicked)
    return button


def action(parent: QWidget, text: str, run: Callable[[], object], icon_name: str = "", keys: Keys = None) -> QAction:
    made = QAction(text, parent)
    if icon_name:
        made.setIcon(icon(icon_name))
    if isinstance(keys, str):
        made.setShortcut(QKeySequence(keys))
    elif keys is not None:
        made.setShortcuts(keys)
    made.triggered.connect(lambda: run())
    return made


def search_box(hint: str = "Search") -> QLineEdit:
    box = QLineEdit()
    box.setPlaceholderText(hint)
    box.setAccessibleName(hint)
    box.setClearButtonEnabled(True)
    box.addAction(icon("search", "muted"), QLineEdit.ActionPosition.LeadingPosition)
    return box


def swatch(colour: QColor) -> QIcon:
    """A dot of a site's colour, for a cell or a menu."""
    return _dot(colour.name())


@lru_cache(maxsize=128)
def _dot(colour: str) -> QIcon:
    pixmap = QPixmap(48, 48)
    pixmap.fill(Qt.GlobalColor.transparent)
    painter = QPainter(pixmap)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(colour))
    painter.drawEllipse(QRectF(8, 8, 32, 32))
    painter.end()
    dot = QIcon(pixmap)
    dot.addPixmap(pixmap, QIcon.Mode.Selected)
    return dot


def tell(parent: QWidget | None, title: str, text: str) -> QMessageBox:
    """A message that does not block its caller."""
    box = QMessageBox(QMessageBox.Icon.Information, title, "", QMessageBox.StandardButton.Ok, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()
    return box

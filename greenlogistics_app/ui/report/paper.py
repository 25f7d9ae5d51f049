"""Setting text and drawings on A4 pages, in pixels at 96 to the inch. All text is plain: nothing is read as markup."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QGuiApplication, QPainter, QTextLayout, QTextOption

from greenlogistics_app.ui.plots.marks import LEFT, paper_ink

PAGE_WIDTH, PAGE_HEIGHT = 793.7, 1122.5
MARGIN, TOP, BOTTOM = 58.0, 62.0, PAGE_HEIGHT - 70
WIDTH = PAGE_WIDTH - 2 * MARGIN

BODY, SMALL = 12, 10
LEADING = 1.5

Drawing = Callable[[QPainter], None]


def font(size: int, *, bold: bool = False) -> QFont:
    made = QFont(QGuiApplication.font())
    made.setPixelSize(size)
    made.setBold(bold)
    # Widths fitted to a screen's pixels would space the letters unevenly in print.
    made.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return made


def width_of(text: str, face: QFont) -> float:
    return QFontMetricsF(face).horizontalAdvance(text)


def wrapped(text: str, face: QFont, width: float, most: int | None = None) -> list[str]:
    """With `most`, the last line ends in … if there is more."""
    option = QTextOption()
    option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    text = "".join(c if c.isprintable() or c == "\xa0" else " " for c in text).strip()
    # Qt counts positions in UTF-16 units.
    units = text.encode("utf-16-le")
    lines: list[str] = []
    layout = QTextLayout(text, face)
    layout.setTextOption(option)
    layout.beginLayout()
    while (line := layout.createLine()).isValid():
        line.setLineWidth(width)
        rest = units[2 * line.textStart() :]
        if len(lines) + 1 == most:
            lines.append(
                QFontMetricsF(face).elidedText(rest.decode("utf-16-le"), Qt.TextElideMode.ElideRight, width + 1)
            )
            break
        lines.append(rest[: 2 * line.textLength()].decode("utf-16-le").rstrip())
    layout.endLayout()
    return lines or [""]


class Paper:
    """Content flows down from `y`. Drawing is put off until the number of pages is known."""

    def __init__(self) -> None:
        self.ink = paper_ink()
        self.pages: list[list[Drawing]] = [[]]
        self.y = TOP
        self._chapters = 0

    @property
    def room(self) -> float:
        return BOTTOM - self.y

    def new_page(self) -> None:
        self.pages.append([])
        self.y = TOP

    def need(self, height: float) -> None:
        if height > self.room and self.y > TOP:
            self.new_page()

    def skip(self, height: float) -> None:
        self.y += height if self.y > TOP else 0

    def take(self, height: float) -> QRectF:
        self.need(height)
        self.y += height
        return QRectF(MARGIN, self.y - height, WIDTH, height)

    def draw(self, drawing: Drawing) -> None:
        self.pages[-1].append(drawing)

    def fill(self, box: QRectF, colour: QColor) -> None:
        self.draw(lambda painter: painter.fillRect(box, colour))

    def rule(self, y: float, colour: QColor, weight: float = 0.7) -> None:
        self.fill(QRectF(MARGIN, y - weight / 2, WIDTH, weight), colour)

    def put(self, box: QRectF, line: str, face: QFont, colour: QColor, align: int = LEFT) -> None:
        def drawing(painter: QPainter) -> None:
            painter.setFont(face)
            painter.setPen(colour)
            painter.drawText(box, align | Qt.TextFlag.TextDontClip, line)

        self.draw(drawing)

    def figure(self, height: float, paint: Callable[[QPainter, QRectF], None]) -> None:
        box = self.take(height)
        self.draw(lambda painter: paint(painter, box))

    def text(
        self, text: str, size: int = BODY, colour: QColor | None = None, *, bold: bool = False, most: int | None = None
    ) -> None:
        face = font(size, bold=bold)
        for line in wrapped(text, face, WIDTH, most):
            self.put(self.take(size * (1.3 if bold else LEADING)), line, face, colour or self.ink.text)
        self.skip(7)

    def bullet(self, text: str) -> None:
        for at, line in enumerate(wrapped(text, font(BODY), WIDTH - 16)):
            box = self.take(BODY * LEADING)
            self.put(box, "" if at else "•", font(BODY, bold=True), self.ink.accent)
            self.put(box.adjusted(16, 0, 0, 0), line, font(BODY), self.ink.text)
        self.skip(4)

    def note(self, text: str) -> None:
        self.text(text, SMALL, self.ink.muted)

    def chapter(self, title: str, keep: float) -> None:
        """`keep` is the height of what must stay on the page with the heading."""
        self._chapters += 1
        self.skip(20)
        self.need(40 + keep)
        box = self.take(28)
        self.put(box, str(self._chapters), font(17, bold=True), self.ink.accent)
        self.put(box.adjusted(24, 0, 0, 0), title, font(17, bold=True), self.ink.text)
        self.rule(self.y + 1, self.ink.accent, 1)
        self.skip(12)

    def heading(self, title: str, keep: float = 70) -> None:
        self.skip(10)
        self.need(24 + keep)
        self.text(title, BODY, bold=True)

    def warning(self, text: str) -> None:
        lines = wrapped(text, font(BODY - 1), WIDTH - 28, 5)
        box = self.take(len(lines) * 16 + 16)
        self.fill(box, self.ink.warning_fill)
        self.fill(QRectF(box.left(), box.top(), 3, box.height()), self.ink.warning)
        for at, line in enumerate(lines):
            self.put(QRectF(MARGIN + 14, box.top() + 8 + 16 * at, WIDTH - 28, 16), line, font(BODY - 1), self.ink.text)
        self.skip(10)

"""Symbols, legends and labels, painted as plain text and in pixels on any device."""

from __future__ import annotations

import html
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontInfo,
    QFontMetricsF,
    QGuiApplication,
    QPainter,
    QPainterPath,
    QPen,
    QPolygonF,
    QTransform,
)

from greenlogistics_app.ui.theme import Theme, part_colour

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine

_SWATCH, _BETWEEN_KEYS, _WIDEST_LABEL = 14.0, 8.0, 170.0
_CORNERS = {"triangle": (3, 1.35), "diamond": (4, 1.3), "hexagon": (6, 1.12)}


def chart_font(step: int = 0, *, bold: bool = False) -> QFont:
    """Sized in pixels, so that text keeps its proportions on a printer."""
    font = QFont(QGuiApplication.font())
    font.setPixelSize(max(11, QFontInfo(font).pixelSize() - 1) + step)
    font.setBold(bold)
    return font


def elided(text: str, metrics: QFontMetricsF, width: float) -> str:
    return metrics.elidedText(" ".join(text.split()), Qt.TextElideMode.ElideRight, width + 1)


def mode_colour(index: int) -> QColor:
    """Modes leave the first three colours of parts to a chain's supply, processing and fixed cost."""
    return part_colour((5, 3, 6, 4, 7, 0, 1, 2)[index % 8])


def faded(colour: QColor, opacity: float) -> QColor:
    colour = QColor(colour)
    colour.setAlphaF(opacity)
    return colour


def pen(colour: QColor, width: float = 1.0, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    return QPen(colour, width, style, Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.RoundJoin)


def titled_tip(title: str, lines: Iterable[str] = ()) -> str:
    body = "".join(f"<br>{html.escape(line)}" for line in lines)
    return f"<p style='white-space:pre'><b>{html.escape(title)}</b>{body}</p>"


@cache
def _outline(shape: str) -> QPainterPath:
    path = QPainterPath()
    if shape == "circle":
        path.addEllipse(QPointF(), 1, 1)
    elif shape == "square":
        path.addRoundedRect(-0.95, -0.95, 1.9, 1.9, 0.3, 0.3)
    else:
        count, reach = _CORNERS.get(shape, (10, 1.4))
        reaches = [reach / 2.2 if shape == "star" and corner % 2 else reach for corner in range(count)]
        turns = [(r, 2 * math.pi * corner / count) for corner, r in enumerate(reaches)]
        path.addPolygon(QPolygonF([QPointF(r * math.sin(turn), -r * math.cos(turn)) for r, turn in turns]))
        path.closeSubpath()
    return path


def paint_symbol(painter: QPainter, shape: str, at: QPointF, radius: float, fill: QColor | None, edge: QPen) -> None:
    """`shape` is circle, square, triangle, diamond, hexagon or star."""
    painter.setPen(edge)
    painter.setBrush(Qt.BrushStyle.NoBrush if fill is None else fill)
    if shape == "circle":
        painter.drawEllipse(at, radius, radius)
    else:
        painter.drawPath(QTransform(radius, 0, 0, radius, at.x(), at.y()).map(_outline(shape)))


@dataclass(frozen=True)
class Key:
    """An entry of a legend. `shape` is that of a symbol, "line", or "" for text alone."""

    text: str
    colour: QColor
    shape: str = "circle"
    hollow: bool = False
    style: Qt.PenStyle = Qt.PenStyle.SolidLine


def _arranged(keys: Sequence[Key], width: float, most_lines: int) -> list[tuple[Key, QRectF]]:
    metrics = QFontMetricsF(chart_font())
    line_height = metrics.height() + 3
    placed: list[tuple[Key, QRectF]] = []
    left, line = 0.0, 0
    for index, key in enumerate(keys):
        text = metrics.horizontalAdvance(" ".join(key.text.split()))
        size = min(width, min(text, _WIDEST_LABEL) + _SWATCH if key.shape else text)
        more = Key(f"+{len(keys) - index:,} more", key.colour, "")
        reserve = metrics.horizontalAdvance(more.text) + _BETWEEN_KEYS if index < len(keys) - 1 else 0
        if left and left + size > width and line < most_lines - 1:
            left, line = 0.0, line + 1
        if left and line == most_lines - 1 and left + size + reserve > width:
            placed.append((more, QRectF(left, line * line_height, width - left, line_height)))
            break
        placed.append((key, QRectF(left, line * line_height, size + 1, line_height)))
        left += size + _BETWEEN_KEYS
    return placed


def legend_height(keys: Sequence[Key], width: float, most_lines: int = 3) -> float:
    return max((box.bottom() for _, box in _arranged(keys, width, most_lines)), default=0.0)


def paint_legend(painter: QPainter, rect: QRectF, keys: Sequence[Key], ink: Theme, most_lines: int = 3) -> None:
    painter.setFont(chart_font())
    metrics = QFontMetricsF(chart_font())
    for key, box in _arranged(keys, rect.width(), most_lines):
        box = box.translated(rect.topLeft())
        middle = QPointF(box.left() + 5.5, box.center().y())
        if key.shape == "line":
            painter.setPen(pen(key.colour, 2, key.style))
            painter.drawLine(middle - QPointF(6, 0), middle + QPointF(6, 0))
        elif key.shape:
            edge = pen(key.colour, 1.3 if key.hollow else 0.5)
            paint_symbol(painter, key.shape, middle, 4.2, None if key.hollow else key.colour, edge)
        box.setLeft(box.left() + (_SWATCH if key.shape else 0))
        painter.setPen(ink.text if key.shape else ink.muted)
        painter.drawText(box, LEFT, elided(key.text, metrics, box.width()))


class Labels:
    """Puts each label beside its point, where it covers no earlier label and nothing that was reserved."""

    def __init__(self, painter: QPainter, bounds: QRectF, ink: Theme) -> None:
        self._painter, self._bounds, self._ink = painter, bounds, ink
        self._taken: list[QRectF] = []

    def reserve(self, at: QPointF, radius: float) -> None:
        self._taken.append(QRectF(at.x() - radius, at.y() - radius, 2 * radius, 2 * radius))

    def _overlap(self, box: QRectF) -> float:
        return sum(shared.width() * shared.height() for shared in map(box.intersected, self._taken))

    def place(
        self, text: str, at: QPointF, gap: float, colour: QColor, *, bold: bool = False, must: bool = False
    ) -> None:
        """A label that fits nowhere is left out, unless it `must` be shown."""
        font = chart_font(bold=bold)
        metrics = QFontMetricsF(font)
        text = elided(text, metrics, _WIDEST_LABEL)
        width, height = metrics.horizontalAdvance(text) + 6, metrics.height()
        slant = gap * 0.75
        offsets = (
            (gap, -height / 2),
            (slant, -height - slant),
            (-gap - width, -height / 2),
            (-width / 2, -gap - height),
            (-slant - width, slant),
            (-width / 2, gap),
            (slant, slant),
            (-slant - width, -height - slant),
        )
        boxes = [QRectF(at.x() + dx, at.y() + dy, width, height) for dx, dy in offsets]
        inside = [box for box in boxes if self._bounds.contains(box)]
        box = next((box for box in inside if not any(map(box.intersects, self._taken))), None)
        if box is None and must:
            box = min(inside, key=self._overlap, default=None)
        if box is None:
            return
        self._taken.append(box)
        self._painter.setPen(Qt.PenStyle.NoPen)
        self._painter.setBrush(faded(self._ink.surface, 0.78))
        self._painter.drawRoundedRect(box, 3, 3)
        self._painter.setFont(font)
        self._painter.setPen(colour)
        self._painter.drawText(box.adjusted(3, 0, 3, 0), LEFT, text)


@cache
def paper_ink() -> Theme:
    """Light colours, whatever the window's."""
    return Theme(dark=False)

"""The plot that every view starts from: themed, with readable axes, a plain-text legend and export."""

from __future__ import annotations

import html
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QFontMetricsF, QMouseEvent, QPainter
from PySide6.QtWidgets import QMenu, QWidget

from greenlogistics_app.analysis.units import Units, fixed
from greenlogistics_app.ui.plots.marks import Key, chart_font, legend_height, paint_legend, pen
from greenlogistics_app.ui.plots.picture import Picture, add_picture_actions
from greenlogistics_app.ui.theme import Theme, theme

_LARGE = ((1e12, "tn"), (1e9, "bn"), (1e6, "M"))


def tick_texts(values: Sequence[float], step: float) -> list[str]:
    """In millions where that is shorter, and always with the decimals that the step needs."""
    largest = max(map(abs, values), default=0.0)
    size, suffix = next((large for large in _LARGE if largest >= large[0] and step >= large[0] / 1e3), (1.0, ""))
    decimals = min(12, max(0, -math.floor(math.log10(step / size) + 1e-9))) if step > 0 else 0
    return [fixed(value / size, decimals) + suffix if abs(value) > step * 1e-6 else "0" for value in values]


class _Axis(pg.AxisItem):
    def __init__(self, side: str) -> None:
        super().__init__(side)
        self.whole = False
        self.enableAutoSIPrefix(False)
        self.setStyle(tickFont=chart_font(), tickLength=0, tickAlpha=255, hideOverlappingLabels=side == "bottom")
        self.setStyle(tickTextOffset=5)
        self.label.setFont(chart_font())
        self.label.document().setDocumentMargin(1)

    def tickSpacing(self, low: float, high: float, size: float) -> list[tuple[float, float]]:
        if high == low:
            return []
        room = 30.0
        if self.orientation == "bottom":
            widest = max(tick_texts([low, high], abs(high - low) / 5), key=len)
            room = max(56.0, QFontMetricsF(chart_font()).horizontalAdvance(widest) + 18)
        least = abs(high - low) / max(2.0, size / room)
        power = 10.0 ** math.floor(math.log10(least))
        step = next(power * times for times in (1, 2, 5, 10) if power * times >= least * 0.999)
        return [(max(1.0, step) if self.whole else step, 0.0)]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        return tick_texts([value * scale for value in values], abs(spacing * scale))

    def paint(self, painter: QPainter, *_: Any) -> None:
        # pyqtgraph replays a recording, which comes out at the wrong size on a printer.
        painter.setFont(chart_font())
        specs = self.generateDrawSpecs(painter)
        if specs is not None:
            self.drawPicture(painter, *specs)


class _Legend(pg.GraphicsWidget):
    def __init__(self, ink: Theme) -> None:
        super().__init__()
        self.keys: Sequence[Key] = ()
        self.ink = ink
        self.lines = 3

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        paint_legend(painter, self.rect(), self.keys, self.ink, self.lines)


class Plot(pg.PlotWidget):
    """Plot raw values; the axes scale their ticks. Redraw on `restyled`, with the colours of `ink`.

    Given an `ink`, it keeps those colours whatever the theme.
    """

    restyled = Signal()

    def __init__(self, parent: QWidget | None = None, *, ink: Theme | None = None) -> None:
        axes = {side: _Axis(side) for side in ("bottom", "left")}
        self._legend: _Legend | None = None
        super().__init__(parent, axisItems=axes, enableMenu=False)
        self.ink = ink or theme()
        self.picture_name = "Plot"
        self._titles = dict.fromkeys(axes, "")
        self._legend = _Legend(self.ink)
        self._legend.setParentItem(self.plotItem)
        self.plotItem.hideButtons()
        self.plotItem.showGrid(x=True, y=True, alpha=1.0)
        for axis in axes.values():
            axis.setZValue(-1000)
        self.setAntialiasing(True)
        self.setMinimumSize(180, 120)
        self._restyle()
        self._place_legend()
        if ink is None:
            theme().changed.connect(self._follow_theme)

    def set_axis(self, side: str, title: str, scale: float = 1.0, *, whole: bool = False) -> None:
        """`whole` keeps the ticks on whole numbers."""
        axis = self.plotItem.getAxis(side)
        axis.whole = whole
        axis.setScale(scale)
        if title != self._titles.get(side):
            self._titles[side] = title
            self._label(side)

    def set_objective(self, side: str, objective: str, units: Units) -> None:
        self.set_axis(side, units.title(objective), units.scale(objective))

    def set_legend(self, entries: Sequence[Key | tuple[str, QColor]]) -> None:
        assert self._legend is not None
        self._legend.keys = [entry if isinstance(entry, Key) else Key(entry[0], QColor(entry[1])) for entry in entries]
        self._place_legend()
        self._legend.update()

    def fit(self) -> None:
        self.plotItem.enableAutoRange()

    def picture(self) -> Picture:
        return Picture(self.picture_name, self.size(), self.ink.surface, self.paint_on)

    def save(self, path: Path) -> None:
        self.picture().save(path)

    def paint_on(self, painter: QPainter, rect: QRectF) -> None:
        options = {"antialias": True, "resolutionScale": painter.transform().m11()}
        with self._exporting(options):
            self.scene().render(painter, rect, self.plotItem.sceneBoundingRect())

    def lay_out(self, size: QSize) -> None:
        """For a plot that is never on screen. The axes learn their sizes by being painted."""
        self.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        self.resize(size)
        for _ in range(2):
            self.grab()
            self.plotItem.layout.activate()

    def fill_menu(self, menu: QMenu) -> None:
        menu.addAction("Show all", self.fit)
        add_picture_actions(menu, self, self.picture)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.fill_menu(menu)
        menu.popup(event.globalPos())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        # The menu takes the right button's release, which would leave pyqtgraph in the middle of a drag.
        if event.button() != Qt.MouseButton.RightButton:
            super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.fit()

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._place_legend()

    def _place_legend(self) -> None:
        if self._legend is None:
            return
        width = max(40, self.width() - 20)
        self._legend.lines = 2 if self.height() < 380 else 3
        height = legend_height(self._legend.keys, width, self._legend.lines)
        self._legend.setGeometry(10, 4, width, height)
        self.plotItem.layout.setContentsMargins(4, height + 8, 14, 4)

    def _follow_theme(self) -> None:
        self._restyle()
        self.restyled.emit()

    def _restyle(self) -> None:
        self.setBackground(self.ink.surface)
        for side in self._titles:
            axis = self.plotItem.getAxis(side)
            axis.setPen(pen(self.ink.grid))
            axis.setTickPen(pen(self.ink.grid))
            axis.setTextPen(pen(self.ink.muted))
            self._label(side)

    def _label(self, side: str) -> None:
        self.plotItem.getAxis(side).setLabel(html.escape(self._titles[side]), color=self.ink.muted.name())

    @contextmanager
    def _exporting(self, options: dict[str, Any]) -> Iterator[None]:
        """SVG keeps six digits, too few for £54,476,674, so curves are drawn from their own first point."""
        box = self.plotItem.getViewBox()
        ranging = box.autoRangeEnabled()
        box.disableAutoRange()
        items = [item for item in self.scene().items() if hasattr(item, "setExportMode")]
        lines = [item for item in items if isinstance(item, pg.PlotCurveItem) and item.opts["fillLevel"] is None]
        curves = [(line, *line.getData(), line.pos()) for line in lines if len(line.getData()[0])]
        for curve, x, y, position in curves:
            first = np.nan_to_num([x[0], y[0]])
            curve.setData(x - first[0], y - first[1])
            curve.setPos(position.x() + first[0], position.y() + first[1])
        for item in items:
            item.setExportMode(True, options)
        try:
            yield
        finally:
            for item in items:
                item.setExportMode(False)
            for curve, x, y, position in curves:
                curve.setData(x, y)
                curve.setPos(position)
            box.enableAutoRange(x=ranging[0], y=ranging[1])

"""The front: one point for each plan, to hover over, click and step through."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent, QPainter, QPolygonF
from PySide6.QtWidgets import QApplication, QToolTip

from greenlogistics_app.analysis.decisions import LIMITS, RULES, applied_rule, decide
from greenlogistics_app.analysis.shown_plan import ShownPlan
from greenlogistics_app.analysis.units import site_word
from greenlogistics_app.ui.plots.marks import Labels, faded, paint_symbol, pen
from greenlogistics_app.ui.plots.plot import Plot
from greenlogistics_app.ui.results.front_scene import COUNT, FrontScene
from greenlogistics_app.ui.results.showing import index_in, shown_plan
from greenlogistics_app.ui.theme import Theme
from solver.arrays import Floats, Ints
from solver.result import Plan

_REACH = 12.0
_MOST_CORNERS = 300
# For each key: the axis that it moves along, and by how many plans.
_STEPS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (0, -1),
    Qt.Key.Key_Right: (0, 1),
    Qt.Key.Key_Down: (1, -1),
    Qt.Key.Key_Up: (1, 1),
    Qt.Key.Key_PageUp: (0, -10),
    Qt.Key.Key_PageDown: (0, 10),
    Qt.Key.Key_Home: (0, -(10**9)),
    Qt.Key.Key_End: (0, 10**9),
}


class _Marks(pg.GraphicsWidget):
    """Paints in pixels, which keeps labels apart and exports exact however large the values."""

    def __init__(self, box: pg.ViewBox, ink: Theme) -> None:
        super().__init__(box)
        self.box, self.ink = box, ink
        self.front: FrontScene | None = None
        self.chosen: Plan | None = None
        self.hovered: QPointF | None = None
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        box.sigResized.connect(self._follow)
        box.sigRangeChanged.connect(self._follow)

    def _follow(self) -> None:
        self.setGeometry(self.box.rect())
        self.update()

    def pixels(self, points: Floats) -> Floats:
        (left, right), (bottom, top) = self.box.viewRange()
        area = self.box.rect()
        return (points - [left, top]) / [right - left, bottom - top] * [area.width(), area.height()]

    def _spots(self, points: Floats) -> list[QPointF]:
        return [QPointF(x, y) for x, y in self.pixels(points).tolist()]

    def _inside(self, points: Floats) -> Ints:
        pixels, area = self.pixels(points), self.box.rect()
        return np.flatnonzero(((pixels > -8) & (pixels < [area.width() + 8, area.height() + 8])).all(axis=1))

    def _distinct(self, points: Floats) -> list[int]:
        """Of points that fall on the same few pixels, one is enough to paint."""
        rows = self._inside(points)
        cells = (self.pixels(points[rows]) // 2) @ [1, 100_000]
        return sorted(rows[np.unique(cells, return_index=True)[1]].tolist())

    def paint(self, painter: QPainter, *_: Any) -> None:
        front, ink = self.front, self.ink
        if front is None:
            return
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        labels = Labels(painter, self.box.rect(), ink)
        for index, run in enumerate(front.overlays):
            key, points = front.overlay_key(index, ink), front.points_of(run.result.plans)
            for spot in self._spots(points[self._distinct(points)]):
                paint_symbol(painter, key.shape, spot, 3, None, pen(key.colour, 1))
        if front.bands:
            self._paint_bands(painter, front)
        self._paint_plans(painter, front, labels)
        self._paint_rule(painter, front, labels)
        named = self._paint_landmarks(painter, front)
        for spot in self._spots(front.points_of([self.chosen] if self.chosen is not None else [])):
            paint_symbol(painter, "circle", spot, 10, faded(ink.accent, 0.15), pen(ink.accent, 2.2))
        if self.hovered is not None:
            paint_symbol(painter, "circle", self.hovered, 8, None, pen(ink.muted, 1.2))
        for _text, spot in named:
            labels.reserve(spot, 6)
        for text, spot in named:
            labels.place(text, spot, 11, ink.text, bold=True, must=True)

    def _paint_plans(self, painter: QPainter, front: FrontScene, labels: Labels) -> None:
        rows = self._distinct(front.points)
        spots = self._spots(front.points[rows])
        if set(front.axes) == set(front.run.result.objectives) and len(spots) > 1:
            painter.setPen(pen(faded(self.ink.faint, 0.6), 1))
            painter.drawPolyline(spots)
        edge, radius = pen(faded(self.ink.surface, 0.7), 0.6), 4.5 if len(rows) < 150 else 3.2
        for row, spot in zip(rows, spots, strict=True):
            colour, shape = front.styles[0][row]
            paint_symbol(painter, shape, spot, radius, colour, edge)
        for spot in spots[:: len(spots) // 80 + 1]:
            labels.reserve(spot, 3)

    def _paint_landmarks(self, painter: QPainter, front: FrontScene) -> list[tuple[str, QPointF]]:
        ink, named = self.ink, []
        for row, spot in zip(front.marks, self._spots(front.points[list(front.marks)]), strict=True):
            colour, shape = front.styles[0][row]
            paint_symbol(painter, shape, spot, 5.2, colour, pen(ink.text, 1.4))
            named.append((front.marks[row], spot))
        for label, shape, shown in front.others:
            spot = self._spots(front.points_of([shown.plan]))[0]
            paint_symbol(
                painter, shape, spot, 5.5, ink.text if shape == "diamond" else ink.warning, pen(ink.surface, 0.8)
            )
            named.append((label, spot))
        return [(text, spot) for text, spot in named if self.box.rect().contains(spot)]

    def _paint_bands(self, painter: QPainter, front: FrontScene) -> None:
        outside = front.points_of(front.outside_corners)
        for spot in self._spots(outside[self._distinct(outside)[:_MOST_CORNERS]]):
            paint_symbol(painter, "diamond", spot, 3, None, pen(self.ink.faint, 1))
        for rows, corner in zip(front.sets[:_MOST_CORNERS], self._spots(front.corners), strict=False):
            colour, points = front.styles[0][rows[0]][0], front.points[rows]
            edge = self._spots(points[np.argsort(points[:, 0])])
            ends = QPointF(corner.x(), edge[0].y()), QPointF(edge[-1].x(), corner.y())
            painter.setPen(pen(faded(colour, 0.7), 0.8))
            painter.setBrush(faded(colour, 0.18))
            painter.drawPolygon(QPolygonF([corner, ends[0], *edge, ends[1]]))
            paint_symbol(painter, "diamond", corner, 4, self.ink.surface, pen(colour, 1.4))

    def _paint_rule(self, painter: QPainter, front: FrontScene, labels: Labels) -> None:
        """A cap or a budget is a limit on one axis; a price is the line of equal total cost through its plan."""
        rule = applied_rule(front.run.result, front.choices)
        if rule is None:
            return
        objective, amount, units = RULES[rule[0]], rule[1], front.units
        ranges = dict(zip(front.axes, np.array(self.box.viewRange()), strict=True))
        if rule[0] in LIMITS and objective in ranges:
            ranges[objective], text = np.array([amount, amount]), "Budget" if objective == "cost" else "Cap"
        elif set(ranges) == {"cost", objective}:
            values = front.run.result.plans[decide(front.run.result, front.choices, units).index].values
            ranges["cost"] = values["cost"] - amount * units.scale(objective) * (ranges[objective] - values[objective])
            text = f"{units.money(amount, short=False)} {units.each(objective)}"
        else:
            return
        start, end = self.pixels(np.column_stack([ranges[axis] for axis in front.axes]))
        visible = _clipped(start, end, self.box.rect())
        if visible is not None:
            painter.setPen(pen(self.ink.accent, 1.2, Qt.PenStyle.DashLine))
            painter.drawLine(*visible)
            near, far = sorted(visible, key=QPointF.manhattanLength)
            labels.place(
                text,
                far * 0.88 + near * 0.12,
                4,
                self.ink.accent,
                must=True,
            )


def _clipped(start: Floats, end: Floats, area: QRectF) -> tuple[QPointF, QPointF] | None:
    """Qt dashes a line along its whole length, which for a steep price would be millions of pixels."""
    with np.errstate(all="ignore"):
        crossings = (np.array([[0, 0], [area.width(), area.height()]]) - start) / (end - start)
    first, last = max(0.0, *crossings.min(axis=0)), min(1.0, *crossings.max(axis=0))
    if not first < last:
        return None
    return QPointF(*(start + first * (end - start)).tolist()), QPointF(*(start + last * (end - start)).tolist())


class FrontPlot(Plot):
    """`chosen` gives the run that a plan belongs to (None for today's or a pinned one) and the plan."""

    chosen = Signal(object, object)
    menu_requested = Signal(object, QPoint)  # the plan under the pointer, or None

    def __init__(self, ink: Theme | None = None) -> None:
        super().__init__(ink=ink)
        self.picture_name = "Front"
        self._marks = _Marks(self.plotItem.getViewBox(), self.ink)
        self._zoomed = self._close_up = False
        self._pressed = QPointF()
        self.plotItem.getViewBox().sigRangeChangedManually.connect(self._note_zoom)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Front of plans")

    @property
    def front(self) -> FrontScene | None:
        return self._marks.front

    def show_front(self, front: FrontScene, chosen: Plan | None) -> None:
        """The user's zoom lasts through live updates, until the run or the axes change."""
        old = self.front
        if old is None or (old.run.id, old.axes) != (front.run.id, front.axes):
            self._zoomed, self._close_up = False, front.close_up
        self._marks.front, self._marks.chosen, self._marks.hovered = front, chosen, None
        for side, axis in zip(("bottom", "left"), front.axes, strict=True):
            if axis == COUNT:
                self.set_axis(side, f"Open {site_word(front.run.network)}s", whole=True)
            else:
                self.set_objective(side, axis, front.units)
        self.set_legend(front.legend(self.ink))
        if not self._zoomed:
            self._show_range(front.points if self._close_up else front.everything())
        self._marks.update()

    def fit(self) -> None:
        self._zoomed = self._close_up = False
        if self.front is not None:
            self._show_range(self.front.everything())

    def zoom_to_set(self, plan: Plan) -> None:
        """A set's allocations lie close together beside the differences between sets."""
        assert self.front is not None
        rows = [row for row, other in enumerate(self.front.run.result.plans) if (other.open == plan.open).all()]
        corner = self.front.corners[self.front.sets.index(rows)]
        self._zoomed = True
        self._show_range(np.vstack([self.front.points[rows], corner]))

    def _show_range(self, points: Floats) -> None:
        assert self.front is not None
        low, high = self.front.around(points)
        self.plotItem.setRange(xRange=(low[0], high[0]), yRange=(low[1], high[1]), padding=0)

    def position_of(self, plan: Plan) -> QPoint:
        assert self.front is not None
        x, y = self._marks.pixels(self.front.points_of([plan]))[0]
        return self.mapFromScene(self._marks.mapToScene(QPointF(x, y)))

    def tip_at(self, at: QPoint) -> tuple[str, QPointF | None]:
        front, found = self.front, self._nearest(at, corners=True)
        if front is None or found is None:
            return "", None
        group, row, spot = found
        if group == "corners":
            return front.corner_tip(row), spot
        run, shown = self._plan(group, row)
        title = front.others[row][0] if run is None else shown.name if run is front.run else f"{run.name}: {shown.name}"
        return front.tip(title, shown), spot

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = event.position()
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        still = (event.position() - self._pressed).manhattanLength() < QApplication.startDragDistance()
        if (
            event.button() == Qt.MouseButton.LeftButton
            and still
            and (found := self._nearest(event.position().toPoint()))
        ):
            self.chosen.emit(*self._plan(*found[:2]))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        text, spot = ("", None) if event.buttons() else self.tip_at(event.position().toPoint())
        if spot != self._marks.hovered:
            self._marks.hovered = spot
            self._marks.update()
            QToolTip.showText(event.globalPosition().toPoint(), text, self)

    def viewportEvent(self, event: QEvent) -> bool:
        # The scene has no tooltip of its own, and would answer by hiding the one shown on hover.
        return event.type() == QEvent.Type.ToolTip or bool(super().viewportEvent(event))

    def leaveEvent(self, event: QEvent) -> None:
        self._marks.hovered = None
        self._marks.update()
        super().leaveEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        front = self.front
        if front is None or event.key() not in _STEPS:
            event.ignore()
            return
        axis, step = _STEPS[event.key()]
        order = np.argsort(front.points[:, axis], kind="stable").tolist()
        now = index_in(front.run, self._marks.chosen)
        place = (-1 if step > 0 else len(order)) if now is None else order.index(now)
        self.chosen.emit(front.run, shown_plan(front.run, order[max(0, min(len(order) - 1, place + step))]))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        found = self._nearest(event.pos())
        self.menu_requested.emit(None if found is None else self._plan(*found[:2])[1], event.globalPos())

    def _note_zoom(self) -> None:
        self._zoomed = True

    def _groups(self, front: FrontScene, corners: bool) -> Iterator[tuple[Any, Floats]]:
        """Where points coincide, the earlier group wins."""
        yield None, front.points_of(shown.plan for _, _, shown in front.others)
        yield front.run, front.points
        yield from ((run, front.points_of(run.result.plans)) for run in front.overlays)
        if corners and front.bands:
            yield "corners", np.vstack([front.corners, front.points_of(front.outside_corners)])

    def _nearest(self, at: QPoint, *, corners: bool = False) -> tuple[Any, int, QPointF] | None:
        pointer = self._marks.mapFromScene(self.mapToScene(at))
        best, least = None, _REACH
        for group, points in self._groups(self.front, corners) if self.front is not None else ():
            pixels = self._marks.pixels(points)
            distance = np.nan_to_num(np.hypot(*(pixels - [pointer.x(), pointer.y()]).T), nan=np.inf)
            if self.front is not None and group is self.front.run:
                # A labelled plan lies on top of its close neighbours.
                distance[list(self.front.marks)] -= 2
            if distance.min(initial=np.inf) < least:
                row = int(distance.argmin())
                best, least = (group, row, QPointF(*pixels[row].tolist())), distance[row] - 1.5
        return best

    def _plan(self, run: Any, row: int) -> tuple[Any, ShownPlan]:
        assert self.front is not None
        return run, self.front.others[row][2] if run is None else shown_plan(run, row)

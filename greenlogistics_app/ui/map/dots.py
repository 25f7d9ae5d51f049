"""Painting many dots and lines quickly."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from greenlogistics_app.ui.map.viewport import Viewport
from greenlogistics_app.ui.plots.marks import pen
from solver.arrays import Floats, Ints

Palette = Callable[[int], QColor]

# More dots than this are set pixel by pixel, where Qt would take too long to smooth each.
MOST_SMOOTH_DOTS = 2000
_SIZE_STEP = 0.25


def _groups(colours: Ints, sizes: Floats) -> Iterator[tuple[int, float, Ints]]:
    """Rows that share a pen, largest first so that small marks stay visible."""
    steps = np.maximum(1, np.rint(sizes / _SIZE_STEP)).astype(np.int64)
    keys = -steps * (int(colours.max()) + 2) + colours
    order = np.argsort(keys, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
        yield int(colours[rows[0]]), float(steps[rows[0]] * _SIZE_STEP), rows


def paint_dots(
    painter: QPainter, view: Viewport, x: Floats, y: Floats, radii: Floats, colours: Ints, palette: Palette
) -> None:
    if len(x) > MOST_SMOOTH_DOTS:
        _stamp(painter, view, x, y, radii, colours, palette)
    elif len(x):
        for colour, radius, rows in _groups(colours, radii):
            painter.setPen(QPen(palette(colour), 2 * radius, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap))
            painter.drawPointsNp(x[rows], y[rows])  # type: ignore[arg-type]


def _stamp(
    painter: QPainter, view: Viewport, x: Floats, y: Floats, radii: Floats, colours: Ints, palette: Palette
) -> None:
    detail = float(np.clip(abs(painter.deviceTransform().m11()), 1, 3))
    steps = np.rint(radii * detail * 2).astype(int)
    border = int(steps.max()) // 2 + 2
    width, height = (int(side * detail) + 2 * border for side in (view.width, view.height))
    across = (x * detail).astype(np.intp).clip(0, width - 2 * border) + border
    down = (y * detail).astype(np.intp).clip(0, height - 2 * border) + border
    inks = np.array([palette(colour).rgba() for colour in range(-1, int(colours.max()) + 1)], dtype=np.uint32)
    pixels = np.zeros(width * height, dtype=np.uint32)
    dy, dx = np.mgrid[1 - border : border, 1 - border : border]
    for step in np.flatnonzero(np.bincount(steps))[::-1].tolist():
        rows = np.flatnonzero(steps == step)
        offsets = (dy * width + dx)[dx**2 + dy**2 <= (step / 2) ** 2]
        pixels[(down[rows] * width + across[rows])[:, None] + offsets] = inks[colours[rows] + 1][:, None]
    image = QImage(pixels.data, width, height, QImage.Format.Format_ARGB32).copy()
    painter.drawImage(QRectF(-border / detail, -border / detail, width / detail, height / detail), image)


def paint_lines(painter: QPainter, ends: Floats, widths: Floats, colours: Ints, palette: Palette) -> None:
    """`ends` has a row of x1, y1, x2, y2 for each line."""
    if len(ends):
        for colour, width, rows in _groups(colours, widths):
            painter.setPen(pen(palette(colour), width))
            painter.drawLines([QLineF(*line) for line in ends[rows].tolist()])


def evenly(rows: Ints, most: int) -> Ints:
    return rows if len(rows) <= most else rows[np.linspace(0, len(rows) - 1, most).astype(int)]

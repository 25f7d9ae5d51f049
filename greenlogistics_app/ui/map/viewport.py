"""The part of the map that is in view."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solver.arrays import Floats

_MARGIN = 28.0
_NOTICE_ROOM = 14.0


@dataclass(frozen=True)
class Viewport:
    """`x` and `y` are the middle of the view in map units; `scale` is in pixels a unit."""

    x: float
    y: float
    scale: float
    width: float
    height: float

    @staticmethod
    def around(x: Floats, y: Floats, width: float, height: float, least_span: float) -> Viewport:
        """Shows all the points. `least_span` is the extent to show around a single one."""
        left, right, bottom, top = (float(edge) for edge in (np.nanmin(x), np.nanmax(x), np.nanmin(y), np.nanmax(y)))
        span = max(right - left, top - bottom) or least_span
        room = max(20.0, width - 2 * _MARGIN), max(20.0, height - 2 * _MARGIN - _NOTICE_ROOM)
        scale = min(room[0] / max(right - left, span / 4), room[1] / max(top - bottom, span / 4))
        return Viewport((left + right) / 2, (bottom + top + _NOTICE_ROOM / scale) / 2, scale, width, height)

    def to_pixels(self, x: Any, y: Any) -> tuple[Any, Any]:
        return (x - self.x) * self.scale + self.width / 2, (self.y - y) * self.scale + self.height / 2

    def to_map(self, across: Any, down: Any) -> tuple[Any, Any]:
        return self.x + (across - self.width / 2) / self.scale, self.y - (down - self.height / 2) / self.scale

    def holds(self, across: Any, down: Any, margin: float = 0.0) -> Any:
        return (across >= -margin) & (across < self.width + margin) & (down >= -margin) & (down < self.height + margin)

    def panned(self, across: float, down: float) -> Viewport:
        return replace(self, x=self.x - across / self.scale, y=self.y + down / self.scale)

    def zoomed(self, factor: float, across: float, down: float) -> Viewport:
        """The point under the given pixel stays where it is."""
        x, y = self.to_map(across, down)
        return replace(self, x=x + (self.x - x) / factor, y=y + (self.y - y) / factor, scale=self.scale * factor)

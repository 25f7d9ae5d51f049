"""How quickly a run came near its final front."""

from __future__ import annotations

import numpy as np

from greenlogistics_app.analysis.runs import Run
from greenlogistics_app.analysis.units import Units
from greenlogistics_app.ui.plots.marks import Key, pen
from greenlogistics_app.ui.plots.plot import Plot
from greenlogistics_app.ui.theme import part_colour
from solver.arrays import Floats
from solver.front import points_of

_MOST_MOMENTS = 60


def convergence_of(run: Run) -> tuple[Floats, dict[str, Floats]]:
    """The moments in seconds, and at each the share by which the front and each best value exceeded the last ones."""
    from solver.indicators import epsilon

    final, units = points_of(run.result.plans, run.result.objectives), Units.of(run.network)
    kept = np.unique(np.linspace(0, len(run.history) - 1, min(len(run.history), _MOST_MOMENTS)).round().astype(int))
    moments = [run.history[index] for index in kept]
    series = {
        f"Lowest {units.noun(name)}": [
            epsilon(moment.points[:, [column]], final[[final[:, column].argmin()]][:, [column]]) for moment in moments
        ]
        for column, name in enumerate(run.result.objectives)
    }
    if len(series) > 1:
        series["Whole front"] = [epsilon(moment.points, final) for moment in moments]
    return np.array([moment.seconds for moment in moments]), {
        name: np.maximum(0, gaps) for name, gaps in series.items()
    }


class ConvergencePlot(Plot):
    def __init__(self) -> None:
        super().__init__()
        self.picture_name = "Convergence"
        self.set_axis("bottom", "Time (s)")

    def show_convergence(self, seconds: Floats, series: dict[str, Floats], *, live: bool) -> None:
        self.plotItem.clear()
        self.set_axis("left", f"Above the {'latest' if live else 'final'} result (%)", 100)
        keys = [Key(name, part_colour(index), "line") for index, name in enumerate(series)]
        for key in keys:
            gaps = series[key.text]
            line = pen(key.colour, 2)
            line.setCosmetic(True)
            # A result stands until the next one is found.
            self.plotItem.plot(np.repeat(seconds, 2)[1:], np.repeat(gaps, 2)[:-1], pen=line)
            self.plotItem.plot(
                seconds, gaps, pen=None, symbol="o", symbolSize=5, symbolBrush=key.colour, symbolPen=None
            )
        self.set_legend(keys)
        worst = max((gaps.max(initial=0.0) for gaps in series.values()), default=0.0)
        self.plotItem.setRange(xRange=(0, seconds.max(initial=0.001)), yRange=(0, worst or 0.01), padding=0.04)

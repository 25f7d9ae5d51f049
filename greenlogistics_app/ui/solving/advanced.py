"""The method and its parameters, which most users never need to see."""

from __future__ import annotations

from dataclasses import asdict

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QDialogButtonBox, QWidget

from greenlogistics_app.network.columns import Column
from greenlogistics_app.ui.forms import Form, FormDialog
from greenlogistics_app.ui.widgets import Label
from solver.methods import METHODS, methods_for
from solver.options import CROSSOVERS, ORDERINGS, Options

_COMMON = (
    Column("time_limit", "Time limit", "number", "Stop after this long, and keep what was found.", "s", above_low=True),
    Column(
        "max_plans",
        "Most plans on the front",
        "integer",
        "Raise it to see the trade-off in finer steps.",
        low=3,
        high=10_000,
        required=True,
    ),
    Column("seed", "Random seed", "integer", "The same seed repeats a search.", high=2**31 - 1, required=True),
    Column("threads", "Threads", "integer", "How many processor cores to use.", high=1024),
)
_OF_SOME_METHODS = (
    Column("iterations", "Iterations", "integer", "Generations, or rounds of search.", high=1e9),
    Column("population", "Population", "integer", "How many solutions the search holds at a time."),
    Column("crossover", "Crossover", "choice", "How two sets of depots are mixed.", choices=CROSSOVERS),
    Column("mutation", "Mutation rate", "number", "The chance of a random change, from 0 to 1."),
    Column("ordering", "Repair order", "choice", "Which customers leave a full depot first.", choices=ORDERINGS),
    Column("gap", "Accepted gap", "number", "Accept a plan proven to be this close to the best.", "%", high=99),
)


class AdvancedDialog(FormDialog):
    chosen = Signal(str, object)

    def __init__(self, parent: QWidget, kind: str, method: str, options: Options) -> None:
        text = "The automatic method needs none of this. Change it to limit the time, or to try another method."
        super().__init__(parent, "Advanced solver settings", text)
        self.method, self._summary = QComboBox(), Label(tone="muted", wrap=True)
        self.method.setAccessibleName("Method")
        for entry in methods_for(kind):
            self.method.addItem(entry.label, entry.name)
        self._summary.setFixedSize(self.intro.width(), 2 * self.fontMetrics().lineSpacing() + 6)
        self.form = Form((*_COMMON, *_OF_SOME_METHODS), "automatic", {"time_limit": "none", "threads": "every core"})
        for widget in (Label("Method", bold=True), self.method, self._summary, self.form):
            self.body.addWidget(widget)
        defaults = self.buttons.addButton(QDialogButtonBox.StandardButton.RestoreDefaults)
        defaults.clicked.connect(self._restore_defaults)
        self.method.currentIndexChanged.connect(self._show_parameters)
        self._fill(method, options)

    def apply(self) -> None:
        values = self.form.values()
        values["threads"] = values["threads"] or 0
        if values.get("gap") is not None:
            values["gap"] /= 100
        self.chosen.emit(self.method.currentData(), Options(**values))
        self.accept()

    def _fill(self, method: str, options: Options) -> None:
        self.method.setCurrentIndex(max(0, self.method.findData(method)))
        gap = None if options.gap is None else round(100 * options.gap, 12)
        self.form.set_values(asdict(options) | {"threads": options.threads or None, "gap": gap})
        self._show_parameters()

    def _restore_defaults(self) -> None:
        self._fill("auto", Options())

    def _show_parameters(self) -> None:
        method = METHODS[self.method.currentData()]
        self._summary.setText(method.summary)
        self.form.show_only((*(column.name for column in _COMMON), *method.parameters))

"""What the user is looking at, shared by the front, the map, the tables and the detail pane."""

from __future__ import annotations

from collections.abc import Iterable

from PySide6.QtCore import QObject, Signal

from greenlogistics_app.analysis.runs import Run
from greenlogistics_app.analysis.shown_plan import ShownPlan


class Selection(QObject):
    """Sites and customers are picked by id, since a run's rows may no longer be those of the tables.

    While `live`, `run` is the solve in progress: each update replaces it with a new Run of the same id.
    """

    run_changed = Signal()
    plan_changed = Signal()
    picked_changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.run: Run | None = None
        self.live = False
        self.shown: ShownPlan | None = None
        self.sites: frozenset[str] = frozenset()
        self.customers: frozenset[str] = frozenset()

    def show_run(self, run: Run | None, *, live: bool = False) -> None:
        self.run, self.live = run, live
        self.run_changed.emit()

    def show_plan(self, shown: ShownPlan | None) -> None:
        self.shown = shown
        self.plan_changed.emit()

    def pick(self, sites: Iterable[str] = (), customers: Iterable[str] = ()) -> None:
        picked = frozenset(sites), frozenset(customers)
        if picked != (self.sites, self.customers):
            self.sites, self.customers = picked
            self.picked_changed.emit()

"""What the panels of results agree on, beyond the selection."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from functools import lru_cache
from weakref import WeakKeyDictionary, WeakSet, ref

import numpy as np
from PySide6.QtCore import QObject, Signal

from greenlogistics_app.analysis.depot_detail import todays_plan
from greenlogistics_app.analysis.project import Project
from greenlogistics_app.analysis.shown_plan import ShownPlan
from greenlogistics_app.network.edits import site_table
from greenlogistics_app.network.network import Network
from greenlogistics_app.ui.document import Document
from greenlogistics_app.ui.selection import Selection

TODAY = "Today"

_FORCED = ("open", "closed")
_SITE_COUNTS = ("min_depots", "max_depots", "min_plants", "max_plants")


@dataclass(frozen=True, eq=False)
class HandPlan(ShownPlan):
    """A plan with customers reassigned by hand. `previous` is the plan before the last change."""

    previous: ShownPlan

    @property
    def origin(self) -> ShownPlan:
        plan = self.previous
        while isinstance(plan, HandPlan):
            plan = plan.previous
        return plan


class ResultState(QObject):
    """`baseline` is the plan compared against. `by_hand` outlives a click on another plan, so that it is not lost."""

    changed = Signal()
    comparison_requested = Signal()

    def __init__(self, document: Document, selection: Selection) -> None:
        super().__init__(selection)
        self.baseline: ShownPlan | None = None
        self.on_map = False
        self.by_hand: HandPlan | None = None
        self.overlaid: frozenset[str] = frozenset()
        document.replaced.connect(self._forget)

    @staticmethod
    def of(document: Document, selection: Selection) -> ResultState:
        return selection.findChild(ResultState) or ResultState(document, selection)

    def compare_with(self, baseline: ShownPlan | None, *, on_map: bool) -> None:
        self.baseline, self.on_map = baseline, on_map
        self.changed.emit()

    def keep(self, plan: HandPlan | None) -> None:
        self.by_hand = plan
        self.changed.emit()

    def overlay(self, run_ids: frozenset[str]) -> None:
        self.overlaid = run_ids
        self.changed.emit()

    def _forget(self) -> None:
        self.baseline, self.on_map, self.by_hand, self.overlaid = None, False, None, frozenset()
        self.changed.emit()


class Standing(Enum):
    """How a result's inputs relate to the tables."""

    CURRENT = "Current"
    SITES_FIXED = "Sites fixed"
    WHAT_IF = "What if"
    OUT_OF_DATE = "Out of date"


# Comparing a million lanes takes tens of milliseconds, and every panel asks at every refresh.
_standings: WeakKeyDictionary[Network, tuple[ref[Network], Standing]] = WeakKeyDictionary()


_what_ifs: WeakSet[Network] = WeakSet()


def mark_what_if(network: Network, project: Project) -> None:
    """A study changes its inputs on purpose, so they are not out of date, unless they are also a run's."""
    if network is not project.network and all(network is not run.network for run in project.runs):
        _what_ifs.add(network)


def standing(solved: Network, tables: Network) -> Standing:
    known = _standings.get(solved)
    if known is None or known[0]() is not tables:
        known = _standings[solved] = ref(tables), _standing(solved, tables)
    return Standing.WHAT_IF if known[1] is Standing.OUT_OF_DATE and solved in _what_ifs else known[1]


def _standing(solved: Network, tables: Network) -> Standing:
    name = site_table(solved)
    if solved.kind != tables.kind or len(solved[name]) != len(tables[name]):
        return Standing.OUT_OF_DATE
    then, now = solved[name]["status"], tables[name]["status"]
    forced = np.isin(then, _FORCED).all() and ((then == now) | ~np.isin(now, _FORCED)).all()
    if solved.equals(tables):
        return Standing.CURRENT
    # With every site decided, limits on their number mean nothing.
    limits = {setting: tables.settings.get(setting, "") for setting in _SITE_COUNTS}
    freed = solved.with_table(name, solved[name].with_columns({"status": now})).with_settings(limits)
    return Standing.SITES_FIXED if forced and freed.equals(tables) else Standing.OUT_OF_DATE


@lru_cache(maxsize=4)
def today_of(network: Network) -> ShownPlan | None:
    plan = todays_plan(network)
    return None if plan is None else ShownPlan(TODAY, network, plan)


def checked_today(network: Network) -> tuple[ShownPlan, tuple[str, ...]] | None:
    """With the limits that it breaks."""
    today = today_of(network)
    return None if today is None else (today, today.detail.violations)


def unfixed(solved: Network, tables: Network) -> Network:
    """The inputs to judge today's plan or a changed one by: it may use depots that one run had to leave closed."""
    return tables if standing(solved, tables) is Standing.SITES_FIXED else solved

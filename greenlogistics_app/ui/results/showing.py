"""Putting a run's plan on show."""

from __future__ import annotations

from greenlogistics_app.analysis.decisions import decide, plan_name
from greenlogistics_app.analysis.runs import Run
from greenlogistics_app.analysis.shown_plan import ShownPlan
from greenlogistics_app.analysis.units import Units
from greenlogistics_app.ui.document import Document
from greenlogistics_app.ui.selection import Selection
from solver.result import Plan


def shown_plan(run: Run, index: int) -> ShownPlan:
    return ShownPlan(plan_name(run.result, index), run.network, run.result.plans[index])


def show_plan_of(selection: Selection, run: Run, index: int) -> None:
    selection.show_plan(shown_plan(run, index))


def show_recommended(document: Document, selection: Selection) -> None:
    """The plan of the shown run that the user's rule picks, or else its knee."""
    run = selection.run
    if run is None or not run.result.plans:
        selection.show_plan(None)
    else:
        show_plan_of(selection, run, decide(run.result, document.project.choices, Units.of(run.network)).index)


def index_in(run: Run | None, plan: Plan | None) -> int | None:
    plans = () if run is None else run.result.plans
    return next((index for index, other in enumerate(plans) if other is plan), None)

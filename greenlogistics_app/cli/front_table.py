"""A front, laid out for a terminal."""

from __future__ import annotations

import math
from collections.abc import Sequence

from greenlogistics_app.analysis.decisions import best_index, landmarks, quality, trade_off
from greenlogistics_app.analysis.runs import Run
from greenlogistics_app.analysis.units import MISSING, Units, counted, number
from greenlogistics_app.cli.terminal import one_line, print_table
from solver.methods import DEPOTS, METHODS

_MOST_DECIMALS = 6
_ROOM_FOR_IDS = 36


def print_front(run: Run) -> None:
    result, units = run.result, Units.of(run.network)
    marks = landmarks(result)
    rows = range(len(result.plans))
    columns = {"Plan": [str(row + 1) for row in rows]}
    for name in result.objectives:
        columns[units.title(name)] = _figures([plan.values[name] * units.scale(name) for plan in result.plans])
    prices = _prices(run, units)
    columns |= prices
    columns[""] = [", ".join(mark.lower() for mark, marked in marks.items() if marked == row) for row in rows]
    ids = run.network["depots" if run.network.kind == DEPOTS else "sites"]["id"]
    columns["Open"] = [_listed(ids[plan.open].tolist()) for plan in result.plans]
    print_table(list(columns), list(zip(*columns.values(), strict=True)), left=(len(columns) - 2, len(columns) - 1))
    print()
    ending = ", stopped early" if result.stopped else ""
    print(f"{counted(len(rows), 'plan')} in {number(result.seconds, 2)} s ({METHODS[run.method].label}{ending}).")
    explained = [f"{title}: the extra cost for each unit saved, against the cheapest plan." for title in prices]
    for sentence in (*quality(result, units), *explained, *result.notes):
        print(one_line(sentence))


def _prices(run: Run, units: Units) -> dict[str, list[str]]:
    plans = run.result.plans
    if len(plans) < 2 or not {"cost", "co2"} <= set(run.result.objectives):
        return {}
    cheapest = plans[best_index(plans, "cost")].values
    prices = [trade_off(plan.values, cheapest, units).cost_per_tonne for plan in plans]
    title = f"{units.currency} a {'point' if units.impact else 'tonne'} saved"
    return {title: [number(price) for price in prices]}


def _figures(values: Sequence[float]) -> list[str]:
    """The same decimals down the column: enough for four digits, and to tell neighbouring plans apart."""
    largest = max(map(abs, values))
    least = max(0, 3 - math.floor(math.log10(largest))) if largest else 0
    enough = (d for d in range(least, least + 3) if len({round(v, d) for v in values}) == len(set(values)))
    decimals = (
        0 if all(value % 1 == 0 for value in values) else min(next(enough, least + 2), max(least, _MOST_DECIMALS))
    )
    return [f"{value:,.{decimals}f}" if math.isfinite(value) else MISSING for value in values]


def _listed(ids: Sequence[str]) -> str:
    text = ", ".join(ids)
    if len(text) > _ROOM_FOR_IDS:
        text = text[:_ROOM_FOR_IDS].rpartition(", ")[0] + ", …" if ", " in text[:_ROOM_FOR_IDS] else "…"
    return f"{len(ids)}: {text}"

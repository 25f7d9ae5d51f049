"""What a result rests on: how it was found, the settings, and whose data it uses."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from greenlogistics_app import __version__
from greenlogistics_app.analysis.decisions import quality
from greenlogistics_app.analysis.shown_plan import ShownPlan
from greenlogistics_app.analysis.units import counted, duration, listed
from greenlogistics_app.files.exporting.sheets import mixed_table
from greenlogistics_app.files.exporting.subject import Subject
from greenlogistics_app.network.emissions import factor_sources
from greenlogistics_app.network.emissions.factor_sets import factor_sets
from greenlogistics_app.network.network import Network
from greenlogistics_app.network.table import Table
from solver.methods import KIND_NAMES, METHODS

PROGRAM = f"GreenLogistics {__version__}"


def run_facts(subject: Subject) -> Iterator[tuple[str, str]]:
    run, units = subject.run, subject.units
    result = run.result
    nouns = {"depots": "candidate depot", "sites": "candidate site", "customers": "customer", "products": "product"}
    tables = run.network.tables
    sizes = [counted(len(tables[name]), noun) for name, noun in nouns.items() if len(tables.get(name, ()))]
    yield "Network", f"A {KIND_NAMES[run.network.kind]} with {listed(sizes)}"
    yield "Run", f"{run.name}, started {run.started.astimezone():%d %B %Y at %H:%M}"
    method = METHODS[run.method].label if run.method in METHODS else run.method
    yield (
        "Method",
        f"{method}, seed {run.options.seed}, minimising {listed([units.noun(name) for name in result.objectives])}",
    )
    ending = " The search was stopped before its end." if result.stopped else ""
    yield "Found", f"{counted(len(result.plans), 'plan')} in {duration(result.seconds)}.{ending}"
    if proofs := quality(result, units):
        yield "Quality", " ".join(proofs)
    if result.notes:
        yield "Notes", " ".join(result.notes)
    if not run.is_current(subject.project.network):
        yield "Inputs", "The project's tables now differ from those of this run. Every figure here rests on the run's."


def settings_table(network: Network) -> Table:
    """Defaults too, since the result depends on them as much."""
    rows = [
        (
            column.group,
            column.label,
            network.settings.get(column.name, column.default),
            network.unit_of(column),
            "set" if column.name in network.settings else "default",
            column.name,
        )
        for column in network.schema.settings
        if column.name in network.settings or column.default is not None
    ]
    return mixed_table(("Group", "Setting", "Value", "Unit", "Origin", "Key"), rows)


def factors_in_use(named: ShownPlan) -> Table:
    """None, where the tables give no way to measure CO₂."""
    factors = factor_sources(named.network)
    return factors.take(np.full(len(factors), "co2" in named.plan.values))


def credits(subject: Subject) -> list[str]:
    """The project's own note on its data, and each published set of factors that is in use, with its licence."""
    cited = set(factors_in_use(subject.plans[0])["source"].tolist())
    lines = [subject.project.notes.strip()]
    for each in factor_sets():
        figures = (*each.factors.values(), *each.grids.values())
        if cited & {*(figure.source for figure in figures), *(vehicle.source for vehicle in each.vehicles.values())}:
            lines.append(f"Emission factors: {each.source.rstrip('.')}. {each.licence}".strip())
    return [line for line in lines if line]

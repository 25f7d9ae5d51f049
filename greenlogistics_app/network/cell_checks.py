"""Checks that follow from the schema alone: required cells, ranges, choices, keys and references."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from greenlogistics_app.network.columns import Column, TableSpec
from greenlogistics_app.network.faults import SETTINGS, Fault, faults_where
from greenlogistics_app.network.network import Network
from greenlogistics_app.network.table import CHUNK, Cells, Table, is_blank, positions
from solver.arrays import Flags, Ints
from solver.wording import amount


def cell_faults(network: Network) -> Iterator[Fault]:
    for spec in network.schema.tables:
        targets = dict.fromkeys(name for column in spec.columns for name in column.refers_to)
        yield from _table_faults(spec, network[spec.name], tuple((name, network[name]) for name in targets))
    yield from _setting_faults(network)


@lru_cache(maxsize=12)
def _table_faults(spec: TableSpec, table: Table, targets: tuple[tuple[str, Table], ...]) -> tuple[Fault, ...]:
    """Kept by identity, so that changing a setting does not mean checking a million lanes again."""
    faults: list[Fault] = []
    if spec.required and not len(table):
        faults.append(Fault(spec.name, None, None, "The table is empty. Add a row or import a file."))
    for column in spec.columns:
        faults += value_faults(spec.name, column, table[column.name])
        if column.refers_to:
            faults += _reference_faults(spec.name, column, table[column.name], dict(targets))
    return (*faults, *_key_faults(spec, table))


def value_faults(table: str, column: Column, values: Cells) -> Iterator[Fault]:
    def where(wrong: Flags, complaint: str) -> Iterator[Fault]:
        def describe(row: int) -> str:
            return f"“{values[row]}” {complaint}" if column.is_text else f"{amount(values[row])} {complaint}"

        return faults_where(table, column.name, wrong, describe)

    blank = is_blank(values)
    if column.required:
        yield from faults_where(table, column.name, blank, lambda _: "A value is needed here.")
    if blank.all():
        return
    if column.type == "choice":
        unknown = positions(np.array(column.choices, dtype=object), values) < 0
        yield from where(unknown & ~blank, f"is not one of {', '.join(column.choices)}.")
    elif not column.is_text:
        low = amount(column.low)
        if column.above_low:
            yield from where(values <= column.low, f"is too small: it must be more than {low}.")
        else:
            yield from where(values < column.low, f"is below {low}." if column.low else "is negative.")
        yield from where(values > column.high, f"is above {amount(column.high)}.")
        if column.type == "integer":
            yield from where(~blank & (values != np.floor(values)), "is not a whole number.")


def _reference_faults(table: str, column: Column, values: Cells, tables: dict[str, Table]) -> Iterator[Fault]:
    ids = np.concatenate([tables[target]["id"] for target in column.refers_to])
    unknown = (positions(ids, values) < 0) & ~is_blank(values)
    targets = " or ".join(column.refers_to)
    return faults_where(
        table, column.name, unknown, lambda row: f"“{values[row]}” is not an id in the {targets} table."
    )


def _key_faults(spec: TableSpec, table: Table) -> Iterator[Fault]:
    key: Ints = np.zeros(len(table), dtype=np.int64)
    for name in spec.key:
        codes = _codes(table[name])
        key = np.unique(key * (len(table) + 1) + codes, return_inverse=True)[1] if key.any() else codes
    _, first, group = np.unique(key, return_index=True, return_inverse=True)
    repeated = (first[group] != np.arange(len(table))) & ~is_blank(table[spec.key[0]])

    def describe(row: int) -> str:
        shown = ", ".join(table[name][row] for name in spec.key if table[name][row])
        return f"“{shown}” is in row {first[group[row]] + 1:,} already."

    return faults_where(spec.name, spec.key[0], repeated, describe)


def _codes(values: Cells) -> Ints:
    seen: dict[str, int] = {}
    codes = np.empty(len(values), dtype=np.int64)
    for first in range(0, len(values), CHUNK):
        codes[first : first + CHUNK] = [seen.setdefault(v, len(seen)) for v in values[first : first + CHUNK].tolist()]
    return codes


def _setting_faults(network: Network) -> Iterator[Fault]:
    for name, value in network.settings.items():
        declared = network.schema.setting(name)
        if declared is None:
            yield Fault(SETTINGS, None, name, "There is no such setting.")
        elif isinstance(value, str) != declared.is_text:
            yield Fault(SETTINGS, None, name, f"“{value}” is not {'text' if declared.is_text else 'a number'}.")
        else:
            cells = np.array([value], dtype=object if declared.is_text else float)
            yield from (replace(fault, row=None) for fault in value_faults(SETTINGS, declared, cells))
    for name in (setting.name for setting in network.schema.settings if setting.name.startswith("min_")):
        least, most = network.settings.get(name), network.settings.get(name.replace("min_", "max_"))
        if isinstance(least, float) and isinstance(most, float) and least > most:
            yield Fault(SETTINGS, None, name, f"{amount(least)} is more than the most allowed, {amount(most)}.")

"""A folder of CSV files that use the schema's own names."""

from __future__ import annotations

import csv
from pathlib import Path

from greenlogistics_app.files.cell_text import parse_cells, parse_value
from greenlogistics_app.network.network import SCHEMAS, Network
from greenlogistics_app.network.table import Table
from solver.methods import CHAIN, DEPOTS


def read_folder(folder: Path) -> Network:
    schema = SCHEMAS[CHAIN if (folder / "sites.csv").exists() else DEPOTS]
    tables = {}
    for spec in schema.tables:
        columns = _columns(folder / f"{spec.name}.csv")
        tables[spec.name] = Table({n: parse_cells(c, v)[0] if (c := spec.column(n)) else v for n, v in columns.items()})
    given = _columns(folder / "settings.csv")
    pairs = zip(given.get("setting", ()), given.get("value", ()), strict=True)
    return Network(schema.kind, tables, {n: parse_value(c, v) if (c := schema.setting(n)) else v for n, v in pairs})


def _columns(path: Path) -> dict[str, tuple[str, ...]]:
    if not path.exists():
        return {}
    with path.open(newline="", encoding="utf-8-sig") as file:
        return {cells[0]: cells[1:] for cells in zip(*csv.reader(file), strict=True)}

"""A network's tables and settings, in the form that imports again unchanged."""

from __future__ import annotations

from pathlib import Path

from greenlogistics_app.files.atomic import WriteError
from greenlogistics_app.files.exporting.csv_files import write_csv_folder
from greenlogistics_app.files.exporting.sheets import Sheet, mixed_table, sheets_of
from greenlogistics_app.files.exporting.workbook import write_workbook
from greenlogistics_app.network.faults import SETTINGS
from greenlogistics_app.network.network import SCHEMAS, Network
from solver.stopping import Stop


def input_sheets(network: Network) -> list[Sheet]:
    """Blank columns and empty tables too: they show what can be filled in, and leave no old file standing."""
    settings = mixed_table(("setting", "value"), list(network.settings.items()))
    return sheets_of({**network.tables, SETTINGS: settings})


def write_inputs(network: Network, path: str | Path, stop: Stop | None = None) -> None:
    """A workbook if `path` ends in .xlsx; otherwise a folder of CSV files."""
    path = Path(path)
    if path.suffix.lower() == ".xlsx":
        write_workbook(input_sheets(network), path, stop, exact=True)
        return
    foreign = {spec.name for schema in SCHEMAS.values() for spec in schema.tables} - set(network.tables)
    for name in sorted(foreign):
        if (path / f"{name}.csv").exists():
            raise WriteError(f"{path} holds {name}.csv, a table of the other kind of network. Choose another folder.")
    write_csv_folder(input_sheets(network), path, stop)

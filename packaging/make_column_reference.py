"""Rewrite the column reference in docs/file-formats.md from the schemas: python packaging/make_column_reference.py"""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

ROOT = Path(__file__).parent.parent
sys.path.insert(0, str(ROOT))

from greenlogistics_app.files.template import default_of, takes  # noqa: E402
from greenlogistics_app.network.columns import Column  # noqa: E402
from greenlogistics_app.network.network import SCHEMAS, Network  # noqa: E402
from solver.methods import KIND_NAMES  # noqa: E402

PAGE = ROOT / "docs" / "file-formats.md"
START, END = "<!-- From here, packaging/make_column_reference.py writes the page. -->", "<!-- Up to here. -->"


def updated(page: str) -> str:
    sections = "\n\n".join(block for kind in SCHEMAS for block in _blocks(Network(kind)))
    return f"{page.partition(START)[0]}{START}\n\n{sections}\n\n{END}{page.partition(END)[2]}"


def _blocks(network: Network) -> Iterator[str]:
    yield f"## Tables of a {KIND_NAMES[network.kind]}"
    for spec in network.schema.tables:
        yield f"### {spec.name}"
        yield spec.help + (f" Also called {', '.join(spec.aliases)}." if spec.aliases else "")
        rows = ((*_cells(network, column), ", ".join(column.aliases)) for column in spec.columns)
        yield _table(("Column", "Takes", "Unit", "Meaning", "Also called"), rows)
    yield "### settings"
    yield "The columns are `setting` and `value`, and optionally `unit`."
    yield _table(("Setting", "Takes", "Unit", "Meaning"), (_cells(network, each) for each in network.schema.settings))


def _cells(network: Network, column: Column) -> tuple[str, ...]:
    name = f"**`{column.name}`**" if column.required else f"`{column.name}`"
    meaning = f"{column.label}. {column.help}" if column.group else column.help
    default = f" Default: {default_of(column)}." if default_of(column) else ""
    return name, takes(column), network.unit_of(column), meaning + default


def _table(header: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ("---",) * len(header), *rows))


if __name__ == "__main__":
    PAGE.write_text(updated(PAGE.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")

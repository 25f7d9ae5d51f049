"""The networks that come with the application: folders of CSV tables, each with an about.json."""

from __future__ import annotations

import json
from dataclasses import dataclass
from functools import cache

from greenlogistics_app.analysis.project import Project
from greenlogistics_app.files.importing.importer import Importer
from greenlogistics_app.locations import resource_path
from solver.errors import InputError


@dataclass(frozen=True)
class Example:
    """`notes` gives the source and licence of its data."""

    name: str
    title: str
    summary: str
    notes: str
    order: float


@cache
def examples() -> tuple[Example, ...]:
    found = []
    for path in resource_path("examples").glob("*/about.json"):
        about = json.loads(path.read_text(encoding="utf-8"))
        found.append(Example(path.parent.name, about["title"], about["summary"], about["notes"], about["order"]))
    return tuple(sorted(found, key=lambda example: (example.order, example.name)))


def load_example(name: str) -> Project:
    known = {example.name: example for example in examples()}
    if name not in known:
        raise InputError(f"There is no example “{name}”. Choose from {', '.join(known)}.")
    preview = Importer([resource_path("examples", name)]).preview({"swapped": "keep"})
    preview.require_ready()
    return Project(preview.network, notes=known[name].notes)

"""greenlogistics export: a project's results and tables as files."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any

from greenlogistics_app.analysis.project import Project
from greenlogistics_app.cli.outputs import require_writable
from greenlogistics_app.files.atomic import is_stream
from greenlogistics_app.files.exporting.csv_files import write_csv, write_csv_folder
from greenlogistics_app.files.exporting.front_json import front_document, write_json
from greenlogistics_app.files.exporting.geojson import write_geojson
from greenlogistics_app.files.exporting.input_tables import write_inputs
from greenlogistics_app.files.exporting.result_sheets import result_sheets
from greenlogistics_app.files.exporting.sheets import Sheet
from greenlogistics_app.files.exporting.study_files import study_document, study_sheets
from greenlogistics_app.files.exporting.subject import Subject, find_named, find_plans, find_run, notable_plans
from greenlogistics_app.files.exporting.targets import require_no_project
from greenlogistics_app.files.exporting.workbook import write_workbook
from greenlogistics_app.files.project_file import load_project
from solver.errors import InputError

Writers = dict[str, Callable[[Path], None]]

_OUTPUTS = {
    "json": "every plan of the run in full, as solve writes it",
    "xlsx": "a workbook: the front, the chosen plans' allocations, loads and breakdowns, and the assumptions",
    "csv": "the workbook's sheets as a folder of CSV files; the front alone if OUT ends in .csv",
    "pdf": "a report that recommends the first chosen plan",
    "geojson": "the chosen plans' sites, customers and flows, for a GIS",
    "tables": "the input tables, which import again unchanged: a workbook if OUT ends in .xlsx, else a folder",
}


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "export",
        help="write a project's results as JSON, a workbook, a report or a map",
        description="Write a saved project's results, or its input tables. The project itself is never changed.",
    )
    parser.add_argument("project", type=Path, metavar="PROJECT.glproj")
    outputs = parser.add_argument_group("outputs, one or more")
    for name, help_text in _OUTPUTS.items():
        outputs.add_argument(f"--{name}", type=Path, metavar="OUT", help=help_text)
    choice = parser.add_argument_group("what to export")
    choice.add_argument("--run", dest="run_name", metavar="NAME", help="a run's name or number (default: the latest)")
    choice.add_argument(
        "--plan",
        action="append",
        metavar="PLAN",
        help="a number on the front, a pinned plan's name, recommended, cheapest, greenest, knee, today or all; "
        "may be repeated (default: the recommended plan, and in a workbook also the ends and the knee of the front)",
    )
    choice.add_argument("--study", metavar="NAME", help="a study's name or number, in place of a run")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    paths = {name: path for name in _OUTPUTS if (path := getattr(args, name)) is not None}
    if not paths:
        raise InputError(f"Say what to write, with one or more of {', '.join(f'--{name}' for name in _OUTPUTS)}.")
    project = load_project(args.project)
    require_writable(*(path for name, path in paths.items() if not _is_folder(name, path)), source=args.project)
    for path in paths.values():
        require_no_project(path)
    writers = _study_writers(args, project) if args.study is not None else _run_writers(args, project, set(paths))
    quiet = any(map(is_stream, paths.values()))
    # One output that cannot be made does not cost the others.
    failures = []
    for name, path in paths.items():
        try:
            writers[name](path)
        except InputError as error:
            failures.append(str(error))
        else:
            if not quiet:
                print(f"Wrote {path}")
    if failures:
        raise InputError("\n".join(failures))
    return 0


def _is_folder(name: str, path: Path) -> bool:
    return name in ("csv", "tables") and path.suffix.lower() != {"csv": ".csv", "tables": ".xlsx"}[name]


def _run_writers(args: argparse.Namespace, project: Project, wanted: set[str]) -> Writers:
    if wanted == {"tables"} and args.run_name is None:
        return {"tables": lambda path: write_inputs(project.network, path)}
    solved = find_run(project, args.run_name)
    plans = find_plans(project, solved, args.plan) if args.plan else notable_plans(project, solved)
    subject = Subject(args.project.stem, project, solved, plans)
    return {
        "json": lambda path: write_json(front_document(solved), path),
        "xlsx": lambda path: write_workbook(result_sheets(subject), path),
        "csv": lambda path: _write_csv(result_sheets(subject), path, alone="Front"),
        "pdf": lambda path: args.window.write_report(project, path, run=solved, plans=plans, title=subject.title),
        "geojson": lambda path: write_geojson(plans if args.plan else plans[:1], path, project.notes),
        "tables": lambda path: write_inputs(project.network if args.run_name is None else solved.network, path),
    }


def _study_writers(args: argparse.Namespace, project: Project) -> Writers:
    if args.pdf or args.geojson or args.plan or args.run_name:
        raise InputError("--study goes with --json, --xlsx, --csv and --tables only.")
    study = find_named(project.studies, args.study, "study")
    sheets = study_sheets(study)
    return {
        "json": lambda path: write_json(study_document(study), path),
        "xlsx": lambda path: write_workbook(sheets, path),
        "csv": lambda path: _write_csv(sheets, path, alone=sheets[0].name),
        "tables": lambda path: write_inputs(study.network, path),
    }


def _write_csv(sheets: list[Sheet], path: Path, alone: str) -> None:
    if _is_folder("csv", path):
        write_csv_folder(sheets, path)
    else:
        (table,) = next(sheet for sheet in sheets if sheet.name == alone).blocks
        write_csv(table, path)

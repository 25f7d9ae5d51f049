import dataclasses
import json
import re

import pytest

from greenlogistics_app.cli import solve
from greenlogistics_app.files.project_file import load_project
from solver.options import Options
from tests.cli.running import command, two_depots


@pytest.fixture
def tables(tmp_path):
    return two_depots(tmp_path / "tables")


@pytest.fixture
def no_solving(monkeypatch):
    monkeypatch.setattr(solve, "solve_network", lambda *_, **__: pytest.fail("It should not have got to solving."))


def test_the_front_is_a_table_with_units_and_bounds(capsys, tables):
    status, out, _ = command(capsys, "solve", tables)
    header, _, *rows = [re.split(r"\s{2,}", line.strip()) for line in out.split("\n\n")[0].splitlines()]
    assert status == 0
    assert header == ["Plan", "Cost (£ a week)", "CO₂ (t a week)", "£ a tonne saved", "Open"]
    assert [row[:4] for row in rows] == [["1", "130", "9", "–"], ["2", "150", "8", "20"], ["3", "240", "3", "18.3"]]
    assert (rows[0][-2:], rows[2][-2:]) == (["cheapest", "1: N"], ["greenest", "2: N, S"])
    assert "The lowest cost is proven the best possible." in out


def test_json_holds_every_plan_in_full(capsys, tables, tmp_path):
    command(capsys, "solve", tables, "--json", tmp_path / "front.json")
    front = json.loads((tmp_path / "front.json").read_text())
    assert front["objectives"] == ["cost", "co2"]
    assert [(plan["values"], plan["open"], plan["assignment"]) for plan in front["plans"]] == [
        ({"cost": 130, "co2": 9000}, ["N"], ["N", "N"]),
        ({"cost": 150, "co2": 8000}, ["S"], ["S", "S"]),
        ({"cost": 240, "co2": 3000}, ["N", "S"], ["N", "S"]),
    ]


def test_every_option_has_a_flag_that_reaches_the_run(capsys, tables, tmp_path):
    wanted = Options(("co2", "cost"), 50.0, 3, 1, 7, 4, 6, "one-point", 0.25, "demand", 0.01)
    flags = []
    for name, value in dataclasses.asdict(wanted).items():
        assert value != getattr(Options, name)
        flags += [f"--{name.replace('_', '-')}", ",".join(value) if name == "objectives" else value]
    status, _, err = command(capsys, "solve", tables, "--method", "seamo2", *flags, "--save", tmp_path / "a.glproj")
    (run,) = load_project(tmp_path / "a.glproj").runs
    assert (status, run.method, run.options) == (0, "seamo2", wanted)
    assert "--gap is for exact, not seamo2" in err


def test_open_fixes_the_depots_and_leaves_the_saved_tables_alone(capsys, tables, tmp_path):
    command(
        capsys, "solve", tables, "--open", "Northampton é, S", "--set", "max_depots=1", "--save", tmp_path / "a.glproj"
    )
    project = load_project(tmp_path / "a.glproj")
    assert [dict(plan.values) for plan in project.runs[0].result.plans] == [
        {"cost": 230, "co2": 9000},
        {"cost": 240, "co2": 3000},
    ]
    assert "open" not in project.network["depots"]["status"]


def test_a_project_saved_over_itself_gains_a_run(capsys, tables, tmp_path):
    project = tmp_path / "a.glproj"
    command(capsys, "solve", tables, "--save", project)
    command(capsys, "solve", project, "--objectives", "co2", "--save", project)
    runs = load_project(project).runs
    assert [(run.name, len(run.result.plans)) for run in runs] == [("Run 1", 3), ("Run 2", 1)]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--json", "nowhere/a.json"], "its folder does not exist"),
        (["--save", "tables"], "a folder has that name"),
        (["--json", "a", "--save", "a"], "named for two outputs"),
        (["--open", "N,West"], "no depot is called 'West'"),
        (["--open", ""], "at least one depot"),
        (["--method", "mdls"], "cannot solve a depot network"),
        (["--objectives", "cost,speed"], "The objectives are"),
        (["--objectives", "lead_time"], "has no objective lead_time"),
        (["--time-limit", "nan"], "'nan' is not a number"),
        (["--time-limit", "0"], "more than 0 seconds"),
        (["--seed", "1.5"], "not a whole number"),
        (["--seed", "9" * 30], "too large"),
        (["--time", "5"], "unrecognized arguments"),
    ],
)
def test_a_bad_request_is_refused_before_solving(capsys, tables, monkeypatch, no_solving, flags, message):
    monkeypatch.chdir(tables.parent)
    status, out, err = command(capsys, "solve", "tables", *flags)
    assert (status, out) == (2, "")
    assert message in err
    assert [path.name for path in tables.parent.iterdir()] == ["tables"]


@pytest.mark.parametrize(("name", "flag"), [("a.glproj", "--json"), ("a.xlsx", "--json"), ("a.xlsx", "--save")])
def test_the_input_is_never_overwritten(capsys, tmp_path, no_solving, name, flag):
    path = tmp_path / name
    command(capsys, "generate", path, "--customers", 5)
    before = path.read_bytes()
    status, _, err = command(capsys, "solve", path, flag, path)
    assert (status, path.read_bytes()) == (2, before)
    assert "is the input" in err


def test_an_infeasible_network_says_why_and_writes_nothing(capsys, tables, tmp_path):
    (tables / "depots.csv").write_text("id,capacity\nN,0.5\nS,0.5\n")
    status, out, err = command(capsys, "solve", tables, "--json", tmp_path / "a.json")
    assert (status, out) == (2, "")
    assert "0.5" in err
    assert not (tmp_path / "a.json").exists()


def test_an_id_cannot_send_codes_to_the_terminal(capsys, tmp_path):
    (tmp_path / "depots.csv").write_text("id,x,y\nA\x1b[2JB,0,0\n")
    (tmp_path / "customers.csv").write_text("id,x,y,demand\na,1,1,5\n")
    status, out, _ = command(capsys, "solve", tmp_path)
    assert status == 0
    assert "[2JB" in out
    assert "\x1b" not in out

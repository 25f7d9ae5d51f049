import json

import pytest
from python_calamine import CalamineWorkbook

from greenlogistics_app.analysis.project import Project
from greenlogistics_app.files.project_file import load_project, save_project
from tests.analysis.studies.networks import small_chain, two_towns
from tests.cli.running import command, two_depots


def saved(folder, network):
    save_project(Project(network), folder / "in.glproj")
    return folder / "in.glproj"


def swept(capsys, folder, source, *arguments):
    ended = command(capsys, "sweep", source, *arguments, "--json", folder / "out.json")
    assert ended.status == 0, ended.err
    return json.loads((folder / "out.json").read_text())


def costs(document):
    return [[plan["values"]["cost"] for plan in step["plans"]] for step in document["steps"]]


def test_a_sweep_writes_a_front_for_each_value(capsys, tmp_path):
    document = swept(capsys, tmp_path, saved(tmp_path, two_towns()), "--vary", "fuel_cost_per_km=0.1:0.3:0.1")
    assert [step["value"] for step in document["steps"]] == [0.1, 0.2, 0.3]
    assert costs(document) == [[200, 250], [250], [250]]
    assert [document["steps"][0]["plans"][0][key] for key in ("open", "assignment")] == [["A"], ["A", "A"]]
    assert document["baseline"]["value"] == 1


def test_one_depot_in_percent_with_the_depots_fixed(capsys, tmp_path):
    arguments = "--vary", "fixed_cost=0%:100%:100%", "--only", "Northampton é", "--objectives", "cost"
    source = two_depots(tmp_path / "in")
    assert costs(swept(capsys, tmp_path, source, *arguments)) == [[130], [150]]
    assert costs(swept(capsys, tmp_path, source, *arguments, "--depots", "fixed")) == [[130], [230]]


def test_todays_depots(capsys, tmp_path):
    network = two_towns()
    network = network.with_table("customers", network["customers"].with_columns({"current_depot": ["B", "B"]}))
    document = swept(
        capsys, tmp_path, saved(tmp_path, network), "--vary", "fuel_cost_per_km=1:2:1", "--depots", "today"
    )
    assert costs(document) == [[2150], [4150]]


def test_a_supply_chain_with_an_infeasible_step(capsys, tmp_path):
    arguments = "--vary", "sites.capacity=5:10:5", "--only", "P"
    document = swept(capsys, tmp_path, saved(tmp_path, small_chain()), *arguments)
    assert costs(document) == [[], [80, 90]]
    assert document["steps"][0]["note"]
    assert document["steps"][1]["plans"][0]["flows"]


def test_the_table_the_workbook_and_the_project(capsys, tmp_path):
    source, book = saved(tmp_path, two_towns()), tmp_path / "out.xlsx"
    ended = command(capsys, "sweep", source, "--vary", "demand", "--xlsx", book, "--save", source)
    assert "Demand (% change)" in ended.out
    assert [len(study.steps) for study in load_project(source).studies] == [10]
    assert CalamineWorkbook.from_path(book).get_sheet_by_name("Steps").to_python()[2][1] == -20


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("sweep", "--vary", "fuel=1:2:1"), "Did you mean fuel_cost_per_km"),
        (("sweep", "--vary", "speed=1:2"), "FROM:TO:STEP"),
        (("sweep", "--vary", "speed=1:2:0"), "more than 0"),
        (("sweep", "--vary", "fuel_cost_per_km=-1:1:1"), "negative"),
        (("sweep", "--vary", "currency=1:2:1"), "not a numeric setting"),
        (("sweep", "--vary", "capacity=1:2:1"), "No step has a plan"),
        (("sweep", "--vary", "demand", "--vary", "speed"), "one input"),
        (("sweep", "--vary", "demand", "--depots", "today"), "current_depot"),
        (("sweep", "--vary", "demand", "--method", "mdls"), "cannot solve"),
        (("compare", "--methods", "auto,magic"), "magic"),
        (("compare", "--seeds", "0"), "seeds"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(capsys, tmp_path, arguments, message):
    name, *flags = arguments
    ended = command(capsys, name, saved(tmp_path, two_towns()), *flags, "--json", tmp_path / "out.json")
    assert (ended.status, ended.out) == (2, "")
    assert message in ended.err
    assert not (tmp_path / "out.json").exists()


def test_compare(capsys, tmp_path):
    arguments = "--methods", "auto,exact", "--seeds", "2", "--time-limit", "5", "--json", tmp_path / "out.json"
    ended = command(capsys, "compare", two_depots(tmp_path / "in"), *arguments)
    assert ended.status == 0
    assert all(word in ended.out for word in ("Hypervolume", "Epsilon", "Non-dominated", "Exact"))
    document = json.loads((tmp_path / "out.json").read_text())
    assert [(step["method"], step["seed"]) for step in document["steps"]] == [
        ("auto", 0),
        ("exact", 0),
        ("auto", 1),
        ("exact", 1),
    ]
    assert [(row["Hypervolume (%)"], row["Epsilon (%)"]) for row in document["tables"]["Methods"]] == [(100, 0)] * 2

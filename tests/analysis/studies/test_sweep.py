import json

import numpy as np
import pytest

from greenlogistics_app.analysis.project import Project
from greenlogistics_app.analysis.studies import runner
from greenlogistics_app.analysis.studies.findings import findings_of
from greenlogistics_app.analysis.studies.ranges import Range
from greenlogistics_app.analysis.studies.sweep import BEST, Sweep, run_sweep
from greenlogistics_app.analysis.studies.tornado import Tornado, run_tornado
from greenlogistics_app.files.project_file import load_project, save_project
from greenlogistics_app.network.table import Table
from solver.errors import InputError
from solver.options import Options
from solver.stopping import Stop
from tests.analysis.studies.networks import NAN, on_a_line, small_chain, stop_after, two_towns

COST, CO2 = "Cost (£ a week)", "CO₂ (t a week)"
FUEL = Sweep("fuel_cost_per_km", Range(0.05, 0.25, 0.1))


def test_the_second_depot_opens_where_fuel_pays_for_it():
    study = run_sweep(two_towns(), Sweep("fuel_cost_per_km", Range(0.04, 0.24, 0.1)))
    table = study.tables["Steps"]
    assert [step.value for step in study.steps] == [1, 0.04, 0.14, 0.24]
    assert table[COST] == pytest.approx([250, 140, 240, 250])
    assert table[CO2] == pytest.approx([0, 1, 1, 0])
    assert table["Distance (km a week)"] == pytest.approx([0, 1000, 1000, 0])
    assert table["Transport share (%)"] == pytest.approx([0, 100 * 40 / 140, 100 * 140 / 240, 0])
    assert table["Depot share (%)"] == pytest.approx(100 - table["Transport share (%)"])
    assert table["Depots open"].tolist() == [2, 1, 1, 2]
    assert table["Customers moved"].tolist() == [0, 1, 1, 0]


@pytest.mark.parametrize(("sites", "costs"), [(BEST, [250, 250, 250, 250]), (("B",), [2150, 250, 450, 650])])
def test_fixed_depots_stay(sites, costs):
    network = two_towns().with_settings({"min_depots": 2})
    assert run_sweep(network, Sweep(FUEL.variable, FUEL.range, sites=sites)).tables["Steps"][COST] == pytest.approx(
        costs
    )


def test_one_depot_gains_and_loses_customers_with_its_rate():
    # A unit costs a depot its hourly rate to handle, so the border lies at 50 + (B's rate − A's) / 2 km.
    settings = {"work_rate": 1, "warehouse_hourly_rate": 50}
    network = on_a_line([0, 100], [15, 35, 45, 55, 85], [1] * 5, settings, status=["open", "open"])
    study = run_sweep(network, Sweep("warehouse_hourly_rate", Range(-80, 80, 80, percent=True), only="A"))
    table = study.tables["Steps"]
    assert table["Customers gained"].tolist() == [0, 1, 0, 0]
    assert table["Customers lost"].tolist() == [0, 0, 0, 2]
    assert study.tables["By depot"]["Customers"].tolist() == [4, 1, 3, 2, 1, 4]


def test_a_setting_that_every_depot_overrides_still_has_its_effect():
    network = on_a_line([0], [60], [1], {"fuel_cost_per_km": 0}, transport_hourly_rate=[10])
    study = run_sweep(network, Sweep("transport_hourly_rate", Range(20, 30, 10)))
    assert study.tables["Steps"][COST] == pytest.approx([10, 20, 30])
    assert "replaces" in findings_of(study).notes[0]


def test_an_infeasible_step_is_kept_with_its_reason():
    study = run_sweep(two_towns(capacity=[30, 30]), Sweep("usable_capacity", Range(0.4, 1, 0.3)))
    assert [step.run is not None for step in study.steps] == [True, False, True, True]
    assert "cases" in study.steps[1].note == study.tables["Steps"]["Note"][1]


def test_a_sweep_can_find_the_capacity_that_an_infeasible_network_lacks():
    study = run_sweep(two_towns(capacity=[10, 10]), Sweep("capacity", Range(50, 100, 50, percent=True)))
    assert study.tables["Steps"][COST] == pytest.approx([NAN, NAN, 250], nan_ok=True)
    assert "baseline has no plan" in findings_of(study).notes[0]


def test_the_transport_weight_opens_up_the_front():
    # Harris, Mumford and Naim (2009): at W_T = 1 the objectives are the same, so there is one plan.
    network = two_towns().with_settings({"fuel_cost_per_km": 0.1})
    study = run_sweep(network, Sweep("transport_weight", Range(1, 3, 2), options=Options(("cost", "co2"))))
    fronts = [[(plan.values["cost"], plan.values["co2"]) for plan in step.run.result.plans] for step in study.steps[1:]]
    assert fronts == [[(200, 200)], [(200, 400), (250, 250)]]


def test_each_step_starts_from_the_last(monkeypatch):
    starts, solve = [], runner.solve_network
    monkeypatch.setattr(runner, "solve_network", lambda *a, **k: starts.append(k["start"]) or solve(*a, **k))
    steps = run_sweep(two_towns(), FUEL).steps
    assert starts == [(), *(step.run.result.plans for step in steps[:-1])]


@pytest.mark.parametrize("finished", [0, 1, 3])
def test_stop_keeps_the_finished_steps(finished):
    stop = Stop()
    study = run_sweep(two_towns(), FUEL, stop, stop_after(finished, stop))
    assert study.stopped
    assert len(study.steps) == len(study.tables["Steps"]) == finished


@pytest.mark.parametrize(
    ("sweep", "reason"),
    [
        (Sweep("warehouse_hourly_rate", Range(10, 20, 5)), "no work rate"),
        (Sweep("fuel_full", Range(0.3, 0.5, 0.1)), "fuel_model is vehicle"),
        (Sweep("capacity", Range(-10, 10, 10, percent=True)), "blank or 0"),
        (Sweep("max_depots", Range(1, 2, 1), sites=BEST), "depots are fixed"),
        (Sweep("fixed_cost", Range(1, 2, 1), only="B", sites=("A",)), "B is closed"),
        (Sweep("speed", Range(0, 10, 5)), "more than 0"),
        (Sweep("demand", Range(-150, 0, 50, percent=True)), "cannot fall by 150%"),
        (Sweep("vehicle_utilisation", Range(0.5, 0.9, 0.1)), "vehicle_capacity"),
        (Sweep("speed", Range(50, 60, 5), sites=("Z",)), "“Z” is no longer"),
        (Sweep("speed", Range(50, 60, 5), options=Options(("lead_time",))), "no objective lead_time"),
    ],
)
def test_a_pointless_sweep_says_why(sweep, reason):
    with pytest.raises(InputError, match=reason):
        run_sweep(two_towns(), sweep)


def test_rates_do_nothing_where_lanes_give_every_cost():
    lanes = Table({"depot": list("AABB"), "customer": ["c1", "c2"] * 2, "cost": [1.0, 2.0, 3.0, 4.0]})
    with pytest.raises(InputError, match="gives every cost"):
        run_sweep(two_towns().with_table("lanes", lanes), FUEL)


def test_a_supply_chain():
    study = run_sweep(small_chain(), Sweep("transport_cost", Range(-50, 100, 150, percent=True)))
    table = study.tables["Steps"]
    assert table[COST] == pytest.approx([80, 65, 110])
    assert table["Transport share (%)"] == pytest.approx([100 * 30 / 80, 100 * 15 / 65, 100 * 60 / 110])
    fixed = run_sweep(small_chain(), Sweep("demand", Range(20, 20, 1), sites=("P", "E")))
    assert fixed.tables["Steps"][COST] == pytest.approx([70 + 180, 70 + 360])


def test_one_mode_of_a_supply_chain():
    study = run_sweep(small_chain(), Sweep("transport_cost", Range(-50, -50, 1, percent=True), only="rail"))
    assert study.steps[1].run.result.plans[0].values == pytest.approx({"cost": 75, "co2": 10})


def test_a_study_survives_the_project_file(tmp_path):
    study = run_sweep(two_towns(capacity=[30, 30]), Sweep("usable_capacity", Range(0.4, 1, 0.3)))
    json.dumps(study.parameters, allow_nan=False)
    save_project(Project(study.network, studies=(study,)), tmp_path / "p.glproj")
    (again,) = load_project(tmp_path / "p.glproj").studies
    assert findings_of(again).charts == findings_of(study).charts
    assert again.tables["Steps"].equals(study.tables["Steps"])
    assert np.array_equal(again.steps[2].run.result.plans[0].assignment, study.steps[2].run.result.plans[0].assignment)


def test_the_tornado_ranks_inputs_by_their_swing():
    # Fuel 600, drivers 50 and fixed cost 200; demand and utilisation move the first two.
    network = on_a_line([0], [60], [10], {"transport_hourly_rate": 5}, fixed_cost=[200])
    table = run_tornado(network, Tornado()).tables["Inputs"]
    swings = dict(
        zip(
            table["Input"],
            zip(table["Cost, change at −10% (£ a week)"], table["Cost, change at +10% (£ a week)"], strict=True),
            strict=True,
        )
    )
    expected = {
        "Vehicle utilisation": (650 / 0.9 - 650, 650 / 1.1 - 650),
        "Demand": (-65, 65),
        "Fuel cost": (-60, 60),
        "Fixed cost": (-20, 20),
        "Speed": (50 / 0.9 - 50, 50 / 1.1 - 50),
        "Transport rate": (-5, 5),
        "Fuel factor": (0, 0),
    }
    assert list(swings) == list(expected)
    assert np.array([*swings.values()]) == pytest.approx(np.array([*expected.values()]))
    assert table["CO₂, change at +10% (t a week)"][-1] == pytest.approx(0.06)


def test_the_tornado_names_an_infeasible_side_and_an_idle_input():
    network = on_a_line([0], [60], [10], capacity=[10])
    found = findings_of(run_tornado(network, Tornado(variables=("demand", "gas_factor"))))
    assert "no plan at: Demand +10%" in found.summary
    assert "Gas factor has no effect" in found.notes[0]


def test_the_tornado_of_a_supply_chain():
    table = run_tornado(small_chain(), Tornado()).tables["Inputs"]
    assert table["Input"][0] == "Fixed cost"
    assert table["Cost, change at +10% (£ a week)"][:3] == pytest.approx([5, 3, 3])

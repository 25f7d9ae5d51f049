import numpy as np
import pytest

from greenlogistics_app.analysis.project import Step
from greenlogistics_app.analysis.runs import Run
from greenlogistics_app.analysis.studies.method_comparison import (
    MethodComparison,
    compare_fronts,
    run_method_comparison,
)
from greenlogistics_app.analysis.units import Units
from solver.errors import InputError
from solver.options import Options
from solver.result import Plan, Result
from tests.analysis.studies.networks import small_chain, two_towns

OBJECTIVES = ("cost", "co2")


def step_with(*points):
    plans = tuple(Plan(np.ones(1, dtype=bool), dict(zip(OBJECTIVES, point, strict=True))) for point in points)
    return Step("", 0, Run("", "auto", Options(), two_towns(), Result(OBJECTIVES, plans, 1.0)))


def test_indicators_of_fronts_worked_out_by_hand():
    # The box runs from (10, 10) to (21, 21). The first front covers 11 + 5 × 5 + 10 of it, the second 11 + 3 × 4.
    steps = [step_with((10, 20), (15, 15), (20, 10)), step_with((10, 20), (18, 16)), Step("", 0, None, "It cannot.")]
    found = compare_fronts(Units(), steps, ["Good", "Poor", "Unfit"], OBJECTIVES)
    table = found.tables["Methods"]
    assert table["Hypervolume (%)"] == pytest.approx([100, 100 * 23 / 46, 0])
    assert table["Epsilon (%)"][:2] == pytest.approx([0, 60])
    assert table["Non-dominated (%)"][:2] == pytest.approx([100, 50])
    assert table["Note"][2] == "No plan in 1 of 1 runs. It cannot."
    assert found.summary.startswith("Good has")


@pytest.mark.parametrize(
    ("network", "methods", "front"),
    [
        (two_towns().with_settings({"fuel_cost_per_km": 0.1}), ("auto", "seamo2", "exact"), [(200, 1000), (250, 0)]),
        (small_chain(), ("auto", "exact"), [(80, 30), (90, 10)]),
    ],
)
def test_every_method_runs_on_every_seed_with_the_same_time(network, methods, front):
    study = run_method_comparison(network, MethodComparison(methods, 2, Options(time_limit=5, seed=7, iterations=5)))
    runs = [step.run for step in study.steps]
    assert [(run.options.seed, run.method) for run in runs] == [(seed, name) for seed in (7, 8) for name in methods]
    assert {run.options.time_limit for run in runs} == {5}
    for run in runs:
        assert np.array([[plan.values[name] for name in OBJECTIVES] for plan in run.result.plans]) == pytest.approx(
            np.array(front)
        )
    assert study.tables["Methods"]["Hypervolume (%)"] == pytest.approx(100)


@pytest.mark.parametrize(
    ("comparison", "reason"),
    [
        (MethodComparison(()), "at least one"),
        (MethodComparison(("mdls",)), "cannot solve a depot network"),
        (MethodComparison(("auto",), 0), "seeds"),
        (MethodComparison(("auto",), 1, Options()), "time limit"),
    ],
)
def test_faulty_requests(comparison, reason):
    with pytest.raises(InputError, match=reason):
        run_method_comparison(two_towns(), comparison)

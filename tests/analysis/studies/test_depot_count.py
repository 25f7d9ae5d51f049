import numpy as np
import pytest

from greenlogistics_app.analysis.studies.depot_count import DepotCount, run_depot_count
from greenlogistics_app.analysis.studies.findings import findings_of
from solver.errors import InputError
from tests.analysis.studies.networks import NAN, best_by_count, on_a_line, small_chain, two_towns

CHEAPEST, GREENEST = "Cost, cheapest plan (£ a week)", "CO₂, greenest plan (t a week)"


@pytest.mark.parametrize("seed", range(3))
def test_each_count_matches_brute_force(seed):
    random = np.random.default_rng(seed)
    depots, customers, demand = random.uniform(0, 100, 4), random.uniform(0, 100, 5), random.integers(1, 9, 5) * 1.0
    cost, co2, capacity = random.uniform(0, 300, 4), random.uniform(0, 300, 4), np.full(4, 0.7 * demand.sum())
    network = on_a_line(depots, customers, demand, fixed_cost=cost, fixed_co2=co2, capacity=capacity)
    table = run_depot_count(network, DepotCount(1, 4)).tables["Number of depots"]
    serve = np.abs(depots[:, None] - customers) * demand
    for column, fixed, scale in ((CHEAPEST, cost, 1), (GREENEST, co2, 1e-3)):
        best = best_by_count(serve, fixed, demand, capacity)
        assert table[column] == pytest.approx([best.get(count, NAN) * scale for count in range(1, 5)], nan_ok=True)
    assert [bool(note) for note in table["Note"]] == [True, False, False, False]


def test_inventory_grows_with_the_square_root_and_moves_the_best_count():
    study = run_depot_count(two_towns(), DepotCount(1, 2, inventory=3000))
    assert study.tables["Number of depots"]["Cost, with inventory (£ a week)"] == pytest.approx(
        [4100, 250 + 3000 * 2**0.5]
    )
    summary = findings_of(study).summary
    assert "Cost is lowest with 2 depots" in summary
    assert "With inventory, cost is lowest with 1 depot," in summary


def test_forced_depots_bound_the_counts():
    with pytest.raises(InputError, match="within 1 to 1"):
        run_depot_count(two_towns(status=["candidate", "closed"]), DepotCount(1, 2))


def test_a_supply_chain_counts_its_depots_only():
    table = run_depot_count(small_chain(), DepotCount(1, 2)).tables["Number of depots"]
    assert table[CHEAPEST] == pytest.approx([80, 150])

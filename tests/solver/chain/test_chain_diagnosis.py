import pytest

from greenlogistics_app.analysis.runs import solve_network
from solver.errors import InfeasibleError
from solver.options import Options
from tests.solver.chain.networks import lane, small


def edited(table, column, rows, value, settings=None):
    network = small(settings)
    return network.with_table(table, network[table].with_cells(column, rows, value))


def one_product_barred():
    demand = [{"customer": "A", "product": "ice", "quantity": 5}, {"customer": "B", "product": "tea", "quantity": 5}]
    return small(demand=demand, technologies=[{"site": "P", "technology": "dry", "product": "tea"}])


CASES = [
    (edited("sites", "capacity", [0], 35), "The plants can ship at most 35, but 40 must pass them"),
    (
        edited("sites", "capacity", [1, 2], 30, {"max_depots": 1}),
        "With max_depots at 1, the depots can ship at most 30",
    ),
    (edited("sites", "status", [1, 2], "closed"), "The depots can ship at most 0"),
    (edited("sites", "status", [1, 2], "open", {"max_depots": 1}), "forced open number 2, but max_depots is 1"),
    (small({"min_plants": 2}), "may open number 1, but min_plants is 2"),
    (edited("sites", "capacity", [1, 2], 25, {"single_source": "yes"}), "York orders 30, but no one site .* 25"),
    (edited("lanes", "max_volume", [3, 5], 12), "York orders 30, but its lanes can bring at most 24"),
    (edited("lanes", "min_volume", [2, 4], 12), "Leeds orders 10, but every lane to it has a least volume of 12"),
    (edited("lanes", "allowed", [2, 4], "no"), "No route .* to Leeds"),
    (one_product_barred(), "The plants can ship at most 0 of ice, but 5 must pass them"),
]


@pytest.mark.parametrize(("network", "message"), CASES)
@pytest.mark.parametrize("method", ["auto", "exact", "scatter", "mdls"])
def test_plain_infeasibility_names_the_echelon_or_customer(network, message, method):
    with pytest.raises(InfeasibleError, match=message):
        solve_network(network, method, Options(("cost",)))


@pytest.mark.parametrize("method", ["auto", "exact", "scatter", "mdls"])
def test_hidden_infeasibility_names_who_is_left_short(method):
    network = edited("lanes", "max_volume", [0, 1], 19)
    with pytest.raises(InfeasibleError, match=r"fails (Leeds|York) \(2 short\)"):
        solve_network(network, method, Options(("cost",), iterations=1))


def test_a_direct_lane_relieves_the_depots():
    network = edited("sites", "capacity", [1, 2], 5)
    lanes = [*network["lanes"].rows(), lane("P", "B", unit_cost=50, unit_co2=1, time=1)]
    network = network.with_table("lanes", small(lanes=lanes)["lanes"])
    plan = solve_network(network, "auto", Options(("cost",))).result.plans[0]
    assert plan.values["cost"] == pytest.approx(400 + 10 * 4 + 30 * 51)

import numpy as np

from greenlogistics_app.analysis.breakdown import detail_of
from greenlogistics_app.analysis.comparison import compare_plans
from greenlogistics_app.network.edits import delete_rows
from tests.ui.results import toy


def detail(network, assignment):
    return detail_of(network, toy.plan_of(network, assignment))


def test_rows_are_matched_by_id_not_by_position():
    network = toy.network()
    turned = network.with_table("depots", network["depots"].take(np.array([2, 1, 0])))
    turned = turned.with_table("customers", network["customers"].take(np.array([3, 2, 1, 0])))
    same = compare_plans(detail(network, (0, 0, 1, 2)), detail(turned, (0, 1, 2, 2)))
    assert (len(same.moved), same.opened, same.closed, same.changes) == (0, (), (), {"cost": 0, "co2": 0})


def test_a_deleted_depot_closes_and_a_deleted_customer_does_not_move():
    network = toy.network()
    smaller = delete_rows(delete_rows(network, "depots", [0]), "customers", [1])
    found = compare_plans(detail(network, (0, 0, 1, 1)), detail(smaller, (0, 0, 1)))
    assert (found.opened, found.closed, found.customers_removed) == (("Luton",), (toy.NAMES[0],), 1)
    assert [(row["id"], row["to"]) for row in found.moved.rows()] == [("c1", "Derby"), ("c4", "Luton")]
    sites = {row["id"]: (row["change"], row["gained"], row["lost"]) for row in found.sites.rows()}
    assert sites == {"A": (-70, 0, 1), "B": (15, 1, 1), "C": (25, 1, 0)}
    assert found.parts["change"][found.parts["objective"] == "cost"].sum() == found.changes["cost"] == 4790 - 3530

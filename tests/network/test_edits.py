import numpy as np

from greenlogistics_app.network import edits
from greenlogistics_app.network.network import Network
from greenlogistics_app.network.table import Table

NETWORK = Network(
    "depots",
    {
        "depots": Table({"id": ["A", "D4", "B"], "capacity": [100, np.nan, 0], "max_customers": [5, 7, 9]}),
        "customers": Table({"id": ["1", "2"], "current_depot": ["A", "B"], "locked_depot": ["", "A"]}),
        "lanes": Table({"depot": ["A", "B", "A"], "customer": ["1", "1", "2"], "cost": [1, 2, 3]}),
    },
)


def test_renaming_an_id_follows_through_the_other_tables():
    renamed = edits.set_by_id(NETWORK, "depots", ["A"], {"id": "Leeds"})
    assert renamed["lanes"]["depot"].tolist() == ["Leeds", "B", "Leeds"]
    assert renamed["customers"]["current_depot"].tolist() == ["Leeds", "B"]
    assert renamed["customers"]["locked_depot"].tolist() == ["", "Leeds"]
    assert NETWORK["lanes"]["depot"][0] == "A"


def test_ids_that_trade_rows_or_collide_keep_their_lanes():
    for rows, ids in (([0, 2], ["B", "A"]), ([0], ["B"]), ([0], [""])):
        assert edits.set_cells(NETWORK, "depots", {"id": (rows, ids)})["lanes"] is NETWORK["lanes"]


def test_mending_a_repeated_id_leaves_references_with_the_row_that_keeps_it():
    repeated = edits.set_cells(NETWORK, "depots", {"id": ([1], "A")})
    assert edits.set_cells(repeated, "depots", {"id": ([1], "C")})["lanes"] is NETWORK["lanes"]


def test_a_chain_lane_follows_a_site_or_a_customer():
    tables = {"sites": Table({"id": ["P", "D"]}), "customers": Table({"id": ["C"]})}
    chain = Network("chain", {**tables, "lanes": Table({"from": ["P", "D"], "to": ["D", "C"]})})
    chain = edits.set_by_id(edits.set_by_id(chain, "sites", ["D"], {"id": "Hub"}), "customers", ["C"], {"id": "Shop"})
    assert (chain["lanes"]["from"].tolist(), chain["lanes"]["to"].tolist()) == (["P", "Hub"], ["Hub", "Shop"])


def test_a_lane_follows_its_mode_but_outlives_it():
    chain = Network("chain", {"modes": Table({"id": ["rail"]}), "lanes": Table({"mode": ["rail", "own"]})})
    assert edits.set_by_id(chain, "modes", ["rail"], {"id": "train"})["lanes"]["mode"].tolist() == ["train", "own"]
    assert edits.delete_rows(chain, "modes", [0])["lanes"] is chain["lanes"]


def test_deleting_a_depot_takes_its_lanes_and_clears_its_locks():
    fewer = edits.delete_rows(NETWORK, "depots", [0])
    assert fewer["lanes"]["cost"].tolist() == [2]
    assert fewer["customers"]["current_depot"].tolist() == ["", "B"]
    assert fewer["customers"]["locked_depot"].tolist() == ["", ""]


def test_new_rows_get_unused_ids():
    more = edits.add_rows(NETWORK, "depots", 2, {"x": 4.0})["depots"]
    assert more["id"].tolist()[3:] == ["D5", "D6"]
    assert more["x"].tolist()[3:] == [4, 4]
    assert edits.add_rows(Network(), "lanes")["lanes"]["depot"].tolist() == [""]


def test_scaling_keeps_blanks_text_and_whole_counts():
    rows = np.arange(3)
    scaled = edits.scale_cells(NETWORK, "depots", {"id": rows, "capacity": rows, "max_customers": rows}, 1.1)["depots"]
    np.testing.assert_array_equal(scaled["capacity"], [110, np.nan, 0])
    assert scaled["max_customers"].tolist() == [6, 8, 10]
    assert scaled["id"].tolist() == ["A", "D4", "B"]


def test_fill_down_starts_from_the_first_row_given():
    assert edits.fill_down(NETWORK, "lanes", {"cost": np.array([2, 0])})["lanes"]["cost"].tolist() == [3, 2, 3]

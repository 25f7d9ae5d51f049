"""Analysts prepare and read our files with pandas, whose habits differ from a spreadsheet's."""

import pandas as pd
import pytest

from greenlogistics_app.files.examples import load_example
from greenlogistics_app.files.exporting.input_tables import write_inputs
from greenlogistics_app.files.inputs import open_input


@pytest.mark.parametrize("index", [False, True])
@pytest.mark.parametrize("example", ["uk-grocery", "uk-three-products"])
def test_tables_edited_in_pandas_come_back_with_only_that_edit(tmp_path, example, index):
    network = load_example(example).network
    write_inputs(network, tmp_path)
    for path in tmp_path.glob("*.csv"):
        frame = pd.read_csv(path)
        if path.stem == "depots":
            frame["fixed_cost"] *= 2
        frame.to_csv(path, index=index)
    back = open_input(tmp_path).network
    expected = network.with_table(
        "depots", network["depots"].with_columns({"fixed_cost": network["depots"]["fixed_cost"] * 2})
    )
    assert back.settings == expected.settings
    for name, table in expected.tables.items():
        assert type(table)({column: back[name][column] for column in table.names}).equals(table), name

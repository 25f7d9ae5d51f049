import tempfile
from contextlib import suppress
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

from greenlogistics_app.files.cell_text import text_of
from greenlogistics_app.files.examples import examples, load_example
from greenlogistics_app.files.exporting.input_tables import write_inputs
from greenlogistics_app.files.importing.importer import Importer
from greenlogistics_app.network.network import Network
from greenlogistics_app.network.table import Table
from greenlogistics_app.network.validation import require_valid
from solver.errors import InputError
from tests.files.importing.builders import (
    CLEAN,
    CUSTOMER_ROWS,
    CUSTOMERS,
    DEPOT_ROWS,
    DEPOTS,
    folder,
    ods,
    ods_rows,
    read,
    rewritten,
    write,
    xlsx,
)
from tests.files.importing.test_benchmarks import Instance

TEXTS = {
    "depots": DEPOTS,
    "customers": CUSTOMERS + "Total,,,,158926.5\n",
    "lanes": "depot,customer,time\nD1,007,1.5\nD2,NA,2\n",
    "distances": "Store,D1,D2\n007,1,2\nNA,3,4\n",
    "settings": "setting,value\nspeed,50\nperiod,week\n",
}
SHEETS = {"Depots": DEPOT_ROWS, "Stores": CUSTOMER_ROWS}
AWKWARD = [*',;\t"\n\r\0.-=%£#', "", "1e999", "1,234", "Total", "id", "9" * 400, "\ufeff", "٣", "<", "/>", "miles"]
splices = st.lists(
    st.tuples(st.floats(0, 1), st.integers(0, 30), st.sampled_from(AWKWARD).map(str.encode) | st.binary(max_size=4)),
    min_size=1,
    max_size=4,
)


def spliced(data, changes, *, in_place=False):
    for place, length, new in changes:
        first = int(place * len(data))
        data = data[:first] + new + data[first + (len(new) if in_place else length) :]
    return data


def gives_a_result_or_a_clear_error(path):
    with suppress(InputError):
        require_valid_but_for_settings(read(path))
    preview = Importer([path]).preview({}, CLEAN)
    assert preview.ready or all(map(str, [*preview.findings.errors, *preview.findings.unanswered]))


def require_valid_but_for_settings(network):
    try:
        require_valid(network)
    except InputError as error:
        assert all(fault.table == "settings" for fault in error.faults)


@settings(max_examples=60)
@given(st.sampled_from(list(TEXTS)), splices)
def test_mutated_text(table, changes):
    with tempfile.TemporaryDirectory() as name:
        path = folder(Path(name), **(TEXTS | {table: spliced(TEXTS[table].encode(), changes)}))
        gives_a_result_or_a_clear_error(path)
        gives_a_result_or_a_clear_error(path / f"{table}.csv")


@given(st.sampled_from(["orlib", "holmberg", "avella", "voptlib"]), splices)
def test_mutated_benchmark(format, changes):
    with tempfile.TemporaryDirectory() as name:
        data = spliced(getattr(Instance(3, 4), format)().encode(), changes)
        gives_a_result_or_a_clear_error(write(Path(name, "instance.txt"), data))


@settings(max_examples=80)
@given(
    st.sampled_from(["xl/worksheets/sheet2.xml", "xl/workbook.xml", "xl/sharedStrings.xml", "ods", "zip", "xls"]),
    splices,
)
def test_mutated_workbook(part, changes):
    with tempfile.TemporaryDirectory() as name:
        path = xlsx(Path(name, "book"), SHEETS)
        if part == "ods":
            ods(path, {title: ods_rows(rows) for title, rows in SHEETS.items()})
        if part in ("zip", "xls"):
            source = path if part == "zip" else Path(__file__).parent / "samples" / "network.xls"
            write(path, spliced(source.read_bytes(), changes, in_place=True))
        else:
            rewritten(path, "content.xml" if part == "ods" else part, lambda xml: spliced(xml, changes) + b"\n")
        gives_a_result_or_a_clear_error(path)


TRICKY = ["007", "7", "1E5", "NA", "Total", "id", "=1+1", "'=x", "-", "1,234", "a;b", '"', "a\nb", '="1"', "d1", "D1"]
texts = (st.sampled_from(TRICKY) | st.text(st.characters(exclude_categories=["C"]), max_size=6)).map(text_of)
amounts = st.sampled_from([0, 1.234, 9.576, 1e-7, 1e15]) | st.floats(0, 1e9)


@st.composite
def networks(draw):
    depots, customers = (draw(st.lists(texts.filter(bool), min_size=1, max_size=4, unique=True)) for _ in range(2))

    def column(values, rows):
        return draw(st.lists(values, min_size=len(rows), max_size=len(rows)))

    pairs = [(depot, customer) for depot in depots for customer in customers]
    tables = {
        "depots": {"id": depots, "name": column(texts, depots), "fixed_cost": column(amounts, depots)},
        "customers": {"id": customers, "demand": column(amounts, customers), "Town": column(texts, customers)},
        "lanes": dict(zip(("depot", "customer"), map(list, zip(*pairs, strict=True)), strict=True)),
    }
    tables["lanes"]["cost"] = column(amounts, pairs)
    given_settings = {"fuel_cost_per_km": draw(amounts), "currency": draw(texts)}
    return Network("depots", {name: Table(columns) for name, columns in tables.items()}, given_settings)


@settings(max_examples=50)
@given(networks(), st.sampled_from(["tables", "tables.xlsx"]))
def test_export_then_import_is_the_identity(network, target):
    with tempfile.TemporaryDirectory() as name:
        write_inputs(network, Path(name, target))
        assert read(Path(name, target)).equals(network)


def test_every_example_survives_export_and_import(tmp_path):
    for example in examples():
        network = load_example(example.name).network
        for target in (example.name, f"{example.name}.xlsx"):
            write_inputs(network, tmp_path / target)
            assert read(tmp_path / target).equals(network), target

"""Each `load` stands for a new process: it declares the kernel afresh, from source text."""

import numba
import pytest

from solver import kernel_folders, kernels

SOURCE = """
from solver.kernels import helper, kernel

@helper
def scaled(x):
    return x * RATE

@kernel("(float64,)")
def price(x):
    return scaled(x) + 1.0
"""


@pytest.fixture(autouse=True)
def store(tmp_path, monkeypatch):
    before = kernel_folders.folders[:]
    kernel_folders.folders[:] = [tmp_path / "store"]
    monkeypatch.setattr(kernels, "_declared", [])
    yield tmp_path / "store"
    kernel_folders.folders[:] = before


def load(source=SOURCE, rate=2.0):
    """The price of 10, and whether it had to be compiled."""
    module = {"__name__": "pricing", "RATE": rate}
    exec(source, module)
    module["price"].compile((numba.float64,))
    return module["price"](10.0), bool(module["price"].stats.cache_misses)


def test_a_kernel_is_compiled_once_whatever_else_changes_in_its_file():
    assert load() == (21, True)
    assert load(f"# A comment.\nOTHER = 5\n{SOURCE}\ndef unrelated(): pass") == (21, False)


def test_a_changed_constant_or_helper_is_noticed_and_the_old_kernel_is_kept():
    assert load() == (21, True)
    assert load(rate=3.0) == (31, True)
    assert load(SOURCE.replace("x * RATE", "x - RATE")) == (9, True)
    assert load() == (21, False)


def test_a_shipped_kernel_serves_where_a_computed_constant_rounds_differently(store, monkeypatch):
    load()
    monkeypatch.setattr(kernel_folders, "shipped", store)
    assert load(rate=2.0000000000000004) == (21, False)


def test_a_damaged_file_is_replaced(store):
    load()
    (file,) = store.iterdir()
    file.write_bytes(file.read_bytes()[:-100])
    assert load() == (21, True)
    assert load() == (21, False)


def test_a_moved_store_serves_and_an_unwritable_one_only_costs_time(store, tmp_path):
    load()
    shipped = store.rename(tmp_path / "moved é")
    (tmp_path / "file").touch()
    kernel_folders.folders[:] = [shipped, tmp_path / "file" / "store"]
    assert load() == (21, False)
    assert load(rate=3.0) == (31, True)
    assert len(list(shipped.iterdir())) == 1

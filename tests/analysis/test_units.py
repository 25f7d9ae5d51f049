import pytest
from hypothesis import given
from hypothesis import strategies as st

from greenlogistics_app.analysis.units import Units, adding_up, digits_apart, duration, fixed, listed, number


def test_numbers_read_as_an_analyst_writes_them():
    units = Units()
    assert (units.value("cost", 54_476_673.5), units.value("co2", 9_535_000)) == ("£54.5M", "9,535 t CO₂")
    assert (units.money(999_960), units.money(-12.5), units.money(0.0)) == ("£1M", "−£12.50", "£0")
    assert (fixed(-0.001, 2), duration(0.214), duration(119.7)) == ("0.00", "0.21 s", "2 min 0 s")
    assert [listed("abcde"[:count], 3) for count in (0, 1, 3, 5)] == ["", "a", "a, b and c", "a, b and 3 more"]


@given(st.lists(st.integers(1, 10**8), min_size=1, max_size=8, unique=True), st.sampled_from([1e-6, 1e-3, 1, 1e4]))
def test_neighbours_read_differently(values, scale):
    values = [value * scale for value in values]
    digits = digits_apart(values)
    assert len({number(value, digits) for value in values}) == len(values)
    assert len({Units().money(value, digits) for value in values}) == len(values)


@given(st.lists(st.floats(-1e6, 1e6), max_size=12), st.integers(0, 2))
def test_rounded_parts_add_up_to_the_rounded_total(values, decimals):
    rounded, step = adding_up(values, decimals), 10.0**-decimals
    assert rounded == pytest.approx(values, abs=step)
    assert sum(rounded) == pytest.approx(sum(values), abs=step * 0.501)

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from greenlogistics_app.analysis.decisions import decide, gap_text, landmarks, quality, trade_off
from greenlogistics_app.analysis.units import Units
from solver.result import Plan, Result


def front(*points, **more):
    return Result(("cost", "co2"), tuple(Plan(np.ones(1, bool), {"cost": c, "co2": e}) for c, e in points), 1, **more)


FRONT = front((100, 9000), (110, 5000), (150, 4000), (300, 3000))


def test_landmarks():
    assert landmarks(FRONT) == {"Cheapest": 0, "Greenest": 3, "Knee": 1}
    assert "Knee" not in landmarks(front((0, 10), (9, 9), (10, 0)))


@pytest.mark.parametrize(
    ("rule", "amount", "index", "met"),
    [
        ("carbon_price", 2, 0, True),
        ("carbon_price", 2.5, 1, True),
        ("carbon_price", 41, 2, True),
        ("carbon_price", 151, 3, True),
        ("co2_cap", 4000, 2, True),
        ("co2_cap", 2999, 3, False),
        ("budget", 149.99, 1, True),
        ("budget", 99, 0, False),
        ("budget", "not a number", 1, True),
        ("unknown", 5, 1, True),
    ],
)
def test_rules(rule, amount, index, met):
    decision = decide(FRONT, {"rule": rule, rule: amount}, Units())
    assert (decision.index, decision.met) == (index, met)


def test_a_cost_a_tonne_needs_a_saving():
    base = {"cost": 100, "co2": 9000}
    assert trade_off({"cost": 150, "co2": 4000}, base, Units()).cost_per_tonne == 10
    assert trade_off({"cost": 150, "co2": 4000}, base, Units(impact=True)).cost_per_tonne == 0.01
    for co2 in (9000, 9000 - 1e-10, 9500):
        assert math.isnan(trade_off({"cost": 150, "co2": co2}, base, Units()).cost_per_tonne)


def test_quality_reads_as_a_distance_from_the_best():
    assert quality(front((10_002, 5), bounds={"cost": 10_000, "co2": 5}), Units()) == [
        "The lowest cost is within 0.02% of the best possible.",
        "The lowest CO₂ is proven the best possible.",
    ]
    assert quality(front((10, 5), bounds={"cost": 0, "co2": -math.inf}), Units()) == []


@given(st.floats(1e-8, 5))
def test_a_gap_is_never_understated(gap):
    assert gap * (1 - 1e-8) <= float(gap_text(gap)[:-1]) / 100 <= gap * 1.1 + 1e-6

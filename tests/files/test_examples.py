import numpy as np
import pytest

from greenlogistics_app.analysis.runs import solve_network
from greenlogistics_app.files.examples import examples, load_example
from greenlogistics_app.network.models import model_of
from greenlogistics_app.network.validation import find_faults


@pytest.mark.parametrize("example", examples(), ids=lambda example: example.name)
def test_an_example_is_faultless_and_says_where_it_is_from(example):
    project = load_example(example.name)
    assert find_faults(project.network) == ()
    assert project.notes
    if not np.isnan(project.network["customers"]["latitude"]).all():
        assert "GeoNames" in project.notes


@pytest.mark.parametrize("name", ["uk-grocery", "uk-three-products"])
def test_the_front_trades_off_across_depot_sets_and_beats_today(name):
    network = load_example(name).network
    plans = solve_network(network).result.plans
    cost, co2 = np.array([(plan.values["cost"], plan.values["co2"]) for plan in plans]).T
    assert len({tuple(plan.open) for plan in plans}) >= 5
    assert cost.max() > 1.05 * cost.min()
    assert co2.max() > 1.15 * co2.min()
    model = model_of(network)
    lanes, running = model.lanes(model.current, np.arange(len(model.current))), np.unique(model.current)
    today = [lanes.total(o).sum() + sum(model.fixed_parts[o].values())[running].sum() for o in ("cost", "co2")]
    assert ((cost < today[0]) & (co2 < today[1])).any()
    loads = np.array([np.bincount(model.current, usage, len(model.capacity)) for usage in model.usage]).T
    assert (loads <= model.capacity).all()


def test_the_coverage_example_has_three_objectives_and_no_limits():
    model = model_of(load_example("northern-coverage").network)
    assert (model.objectives, model.weighted) == (("cost", "co2", "uncovered"), True)
    assert np.isinf(model.capacity).all()


def test_the_grocery_example_comes_first():
    assert examples()[0].name == "uk-grocery"

"""Small depot problems and their true fronts, by plain enumeration that shares no code with the solver."""

import itertools
import math

import numpy as np
from hypothesis import strategies as st

from solver.depots.problem import DepotProblem


def make_problem(serve, fixed, usage, capacity, *, allowed=None, status=None, min_open=1, max_open=None):
    serve = {name: np.array(values, dtype=float) for name, values in serve.items()}
    depots, customers = next(iter(serve.values())).shape
    status = np.array(list(status or "c" * depots))
    return DepotProblem(
        serve=serve,
        fixed={name: np.array(fixed[name], dtype=float) for name in serve},
        allowed=np.ones((depots, customers), bool) if allowed is None else np.array(allowed, dtype=bool),
        usage=np.array(usage, dtype=float),
        capacity=np.array(capacity, dtype=float),
        must_open=status == "o",
        may_open=status != "x",
        min_open=min_open,
        max_open=depots if max_open is None else max_open,
        depot_names=[f"D{i + 1}" for i in range(depots)],
        customer_names=[f"C{j + 1}" for j in range(customers)],
        capacity_names=["cases", "customers", "cases of Chilled"][: len(usage)],
    )


def random_problem(seed, depots, customers, *, load=0.4, kinds=2, objectives=("cost", "co2"), **rules):
    """Places in a square, with each depot dearer or dirtier by its own factor so that the objectives conflict."""
    random = np.random.default_rng(seed)
    distance = np.linalg.norm(random.random((depots, 1, 2)) - random.random((1, customers, 2)), axis=2)
    demand = random.integers(5, 60, customers)
    usage = np.array([demand, np.ones(customers), random.integers(0, 20, customers)][:kinds])
    capacity = np.ceil(random.uniform(0.8, 1.2, (depots, kinds)) * usage.sum(axis=1) / depots / load)
    serve = {name: demand * (distance + 0.1) * random.uniform(0.5, 1.5, (depots, 1)) for name in objectives}
    fixed = {name: random.uniform(0.5, 2, depots) * customers for name in objectives}
    return make_problem(serve, fixed, usage, capacity, **rules)


@st.composite
def small_problems(draw):
    """Zero demands, ties, one depot, forbidden lanes, forced depots, and values from 1e-3 to 1e12."""
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    depots, customers, kinds = int(random.integers(1, 5)), int(random.integers(1, 7)), int(random.integers(1, 4))
    objectives = ("cost", "co2", "uncovered")[: random.choice([1, 2, 2, 3])]
    levels = random.choice([2, 4, 100])

    def values(shape, scale):
        return random.integers(0, levels, shape) * scale

    scales = {name: random.choice([1e-3, 1.0, 1e6, 1e10]) for name in objectives}
    usage = random.integers(0, 6, (kinds, customers)) * random.choice([1e-3, 0.1, 1.0, 1e11], (kinds, 1))
    capacity = usage.sum(axis=1) * random.choice([0.3, 0.5, 0.7, 1.0, np.inf], (depots, kinds)).clip(max=1e30)
    least = int(random.choice([1, 1, 1, 2]))
    return make_problem(
        {name: values((depots, customers), scale) for name, scale in scales.items()},
        {name: values(depots, scale * random.choice([0, 1, 100])) for name, scale in scales.items()},
        usage,
        np.where(random.random((depots, kinds)) < 0.15, np.inf, capacity),
        allowed=random.random((depots, customers)) < random.choice([0.75, 1, 1]),
        status=random.choice(list("ccccccox"), depots).tolist(),
        min_open=min(least, depots),
        max_open=min(depots, least + int(random.integers(0, 5))),
    )


def values_of(problem, opened, assignment):
    """The plan's values, or None if it breaks a rule."""
    chosen = [i for i in range(problem.depots) if opened[i]]
    obeys = (
        problem.min_open <= len(chosen) <= problem.max_open
        and all(problem.may_open[i] for i in chosen)
        and all(opened[i] for i in range(problem.depots) if problem.must_open[i])
        and all(opened[i] and problem.allowed[i, j] for j, i in enumerate(assignment))
    )
    if not obeys:
        return None
    for i, (kind, usage) in itertools.product(chosen, enumerate(problem.usage)):
        if math.fsum(u for u, at in zip(usage, assignment, strict=True) if at == i) > problem.capacity[i, kind] * (
            1 + 1e-11
        ):
            return None
    return {
        name: math.fsum([*(serve[i, j] for j, i in enumerate(assignment)), *problem.fixed[name][chosen]])
        for name, serve in problem.serve.items()
    }


def all_plans(problem):
    for opened in itertools.product([False, True], repeat=problem.depots):
        for assignment in itertools.product(np.flatnonzero(opened).tolist(), repeat=problem.customers):
            if (values := values_of(problem, opened, assignment)) is not None:
                yield opened, tuple(values.values())


def nondominated_points(points):
    front = []
    for point in sorted(set(points)):
        if not any(all(a <= b * (1 + 1e-10) for a, b in zip(kept, point, strict=True)) for kept in front):
            front = [k for k in front if not all(b <= a * (1 + 1e-10) for a, b in zip(k, point, strict=True))] + [point]
    return np.array(front)


def points(result):
    return np.array([[plan.values[name] for name in result.objectives] for plan in result.plans])


def unmatched(found, truth, slack=1e-9):
    return [tuple(target) for target in truth if not (found <= target * (1 + slack)).all(axis=1).any()]


def check_plans(problem, result):
    assert result.plans
    for plan in result.plans:
        actual = values_of(problem, plan.open, plan.assignment.tolist())
        assert actual is not None, "infeasible"
        assert all(math.isclose(plan.values[name], actual[name], rel_tol=1e-12) for name in actual)
        assert 0 <= plan.gap <= 1
    assert len(nondominated_points(map(tuple, points(result)))) == len(result.plans)

"""Which lanes are worth considering, and how soon goods can arrive by them."""

from __future__ import annotations

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.chain.problem import CUSTOMER, ChainProblem


def useful_lanes(problem: ChainProblem, timed: bool) -> Flags:
    """Leaves out a lane if another on its link is as good for every product, at every volume, in every objective."""
    link, useful = problem.lanes.link, problem.lane_capacity > 0
    for step in range(1, len(link)):
        first = np.flatnonzero(link[step:] == link[:-step])
        if not len(first):
            break
        forward = _matches(problem, first, first + step, timed)
        useful[first + step] &= ~forward
        useful[first] &= forward | ~_matches(problem, first + step, first, timed)
    return useful


def _matches(problem: ChainProblem, a: Ints, b: Ints, timed: bool) -> Flags:
    lanes, most = problem.lanes, problem.lane_capacity
    saving = lanes.fixed_cost[b] - lanes.fixed_cost[a]
    good = (saving >= 0) & (lanes.min_volume[a] <= lanes.min_volume[b]) & (most[a] >= most[b])
    good &= lanes.time[a] <= lanes.time[b] if timed else True
    for product in np.unique(problem.families, return_index=True)[1]:
        cost, co2, allowed = lanes.unit["cost"][product], lanes.unit["co2"][product], lanes.allowed[product]
        good &= ~allowed[b] | (allowed[a] & ((cost[a] - cost[b]) * most[b] <= saving) & (co2[a] <= co2[b]))
    return good


def earliest_arrivals(problem: ChainProblem) -> Floats:
    """When each node could first have each product (products × nodes), ignoring capacities. Infinite for never."""
    lanes = problem.lanes
    handles = np.maximum.reduceat(problem.technologies.product_capacity, problem.first_technology[:-1], axis=1) > 0
    handles &= problem.site_capacity > 0
    earliest = np.full((problem.products, problem.nodes), np.inf)
    earliest[:, np.flatnonzero(problem.produces)] = 0.0
    for level in range(1, CUSTOMER + 1):
        rows = np.flatnonzero((problem.echelon[lanes.target] == level) & (problem.lane_capacity > 0))
        for product, times in enumerate(earliest):
            usable = rows[lanes.allowed[product, rows] & handles[product, lanes.source[rows]]]
            np.minimum.at(times, lanes.target[usable], times[lanes.source[usable]] + lanes.time[usable])
    return earliest


def least_lead_time(problem: ChainProblem) -> float:
    """A lower bound."""
    return float(earliest_arrivals(problem)[:, problem.sites :][problem.demand > 0].max(initial=0.0))


def time_step(problem: ChainProblem) -> float:
    """The most that every lane's time is a multiple of, or 0 if there is no such round step."""
    thousandths = problem.lanes.time * 1000
    whole = thousandths.round()
    if whole.max(initial=0.0) > 1e15 or not np.allclose(thousandths, whole, rtol=0, atol=1e-6):
        return 0.0
    return float(np.gcd.reduce(whole.astype(np.int64))) / 1000

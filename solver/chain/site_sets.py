"""What a set of open sites must have before its flows are worth working out."""

from __future__ import annotations

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.chain.problem import CUSTOMER, ROLES, ChainProblem


def must_pass(problem: ChainProblem, role: int) -> Floats:
    """For each product, the demand of the customers that no route reaches without passing this echelon."""
    lanes, reached = problem.lanes, np.zeros(problem.nodes, dtype=bool)
    reached[: problem.sites] = problem.produces
    for level in range(CUSTOMER):
        if level != role:
            reached[lanes.target[(problem.role[lanes.source] == level) & reached[lanes.source]]] = True
    return problem.demand[:, ~reached[problem.sites :]].sum(axis=1)


class SiteSets:
    """`optional` marks the sites that a search may open or close."""

    def __init__(self, problem: ChainProblem) -> None:
        self._problem = problem
        self.optional = problem.may_open & ~problem.must_open
        self.needed = np.array([must_pass(problem, role).sum() for role in range(len(ROLES))]) * (1 - 1e-12)

    def counts(self, opened: Flags) -> Ints:
        return np.bincount(self._problem.role[opened], minlength=len(ROLES))

    def lacking(self, opened: Flags) -> Flags:
        """The roles with too little capacity or too few sites."""
        problem = self._problem
        capacity = np.bincount(problem.role, problem.site_capacity * opened, len(ROLES))
        return (capacity < self.needed) | (self.counts(opened) < problem.min_open)

    def suffices(self, opened: Flags) -> bool:
        return not (self.lacking(opened) | (self.counts(opened) > self._problem.max_open)).any()

    def filled(self, opened: Flags, order: Ints, wanted: Ints) -> Flags:
        """Open sites in this order until each role has the `wanted` count and enough capacity.

        At the most sites allowed, a larger site takes the place of the smallest.
        """
        problem, opened = self._problem, opened.copy()
        capacity, counts = problem.site_capacity, self.counts(opened)
        short = self.needed - np.bincount(problem.role, capacity * opened, len(ROLES))
        for site in order[self.optional[order] & ~opened[order]].tolist():
            role = problem.role[site]
            if counts[role] >= problem.max_open[role]:
                own = np.flatnonzero(opened & self.optional & (problem.role == role)) if short[role] > 0 else order[:0]
                if not len(own) or capacity[own].min() >= capacity[site]:
                    continue
                opened[own[capacity[own].argmin()]] = False
                short[role] += capacity[own].min()
                counts[role] -= 1
            if short[role] > 0 or counts[role] < max(wanted[role], problem.min_open[role]):
                opened[site] = True
                short[role] -= capacity[site]
                counts[role] += 1
        return opened

"""Splitting a limit on lead time between the echelons, which decides the lanes that each link may use."""

from __future__ import annotations

import numpy as np
from numpy.random import Generator

from solver.arrays import Floats, Ints
from solver.chain.lane_choice import earliest_arrivals, least_lead_time, time_step
from solver.chain.problem import CUSTOMER, ChainProblem


class Deadlines:
    """`least` is a lower bound on the lead time; `step` is the least by which two lead times can differ, or 0."""

    def __init__(self, problem: ChainProblem) -> None:
        self._problem = problem
        self.least, self.step = least_lead_time(problem), time_step(problem)
        self._earliest = np.nan_to_num(earliest_arrivals(problem).min(axis=0)[: problem.sites], posinf=0.0)
        relays = np.unique(problem.role[~problem.produces])
        self._share = (relays.searchsorted(problem.role) + 1) / (len(relays) + 1)

    def just_below(self, time: float) -> float:
        return self.rounded(time - self.step) if self.step else time * (1 - 1e-9)

    def rounded(self, time: float) -> float:
        return float(self._floor(np.array(time)))

    def _floor(self, times: Floats) -> Floats:
        return np.floor(times / self.step + 1e-6) * self.step if self.step else times

    def afresh(self, limit: float, random: Generator) -> Floats:
        """When goods must have reached each site: its earliest time, and its echelon's part of the time to spare."""
        share = self._share ** (random.lognormal(0, 0.2) * random.lognormal(0, 0.5 * random.random(), len(self._share)))
        ready = self._floor(self._earliest + share * max(0.0, limit - self.least))
        return np.where(self._problem.produces, 0.0, ready)

    def around(self, used: Ints, limit: float, random: Generator) -> Floats:
        """Times that keep the lanes in `used` where the limit allows. Each site's slack goes inbound or outbound."""
        problem, lanes = self._problem, self._problem.lanes
        source, target, time = lanes.source[used], lanes.target[used], lanes.time[used]
        latest = np.full(problem.nodes, limit)
        for level in range(CUSTOMER, 0, -1):
            inbound = problem.echelon[target] == level
            np.minimum.at(latest, source[inbound], latest[target[inbound]] - time[inbound])
        ready = self.afresh(limit, random)
        for level in range(1, CUSTOMER):
            inbound = problem.echelon[target] == level
            sites = np.unique(target[inbound])
            ready[sites] = 0.0
            np.maximum.at(ready, target[inbound], ready[source[inbound]] + time[inbound])
            late = sites[random.random(len(sites)) < 0.5]
            ready[late] = np.maximum(latest[late], self._earliest[late])
        return ready

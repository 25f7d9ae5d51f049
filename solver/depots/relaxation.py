"""The Lagrangian relaxation of location: a proven bound on every plan, and sets of depots worth trying."""

from __future__ import annotations

import numpy as np

from solver.arrays import Flags, Floats
from solver.depots.meter import Meter
from solver.depots.search_space import SearchSpace
from solver.depots.siting import BOUND, CLOSED, FREE, MEMORY, OPEN, relax_location

_LANES_A_CALL = 60_000_000


class Relaxation:
    """Each customer offers a payment to be served, and each depot opens if its best customers pay for it."""

    def __init__(self, space: SearchSpace, weights: Floats, payments: Floats | None = None) -> None:
        self.space = space
        self.weights = weights
        self.costs = space.costs(weights, np.arange(space.depots, dtype=np.int32))
        self.fixed = weights @ space.fixed
        self.status = np.where(space.problem.must_open, OPEN, np.where(space.free, FREE, CLOSED)).astype(np.int32)
        self._least = self.costs.min(axis=0)
        self._sizes = np.array([np.ones(space.depots), *space.capacity.T])
        self._needs = np.append(space.min_open, space.needed)
        scale = space.size / space.size.mean() + 0.1
        self._unit = self._typical_margin()
        if payments is None:
            payments = self._least + self._unit * scale
        self._by_customer = np.array([payments, np.zeros(space.customers), scale, payments])
        self._by_depot = np.zeros((2, space.depots))
        self._state = np.array([-np.inf, 0.5 * self._unit * space.customers, 0.2])

    @property
    def bound(self) -> float:
        # The sums cancel, so a little is taken off for rounding.
        return float(self._state[BOUND]) - 1e-12 * float(np.abs(self.payments).sum())

    @property
    def payments(self) -> Floats:
        return self._by_customer[0]

    @property
    def preference(self) -> Floats:
        """Mostly how often a depot is chosen; among equals, the one nearest to paying for itself."""
        rank = self._by_depot[1].argsort(kind="stable").argsort()
        return self._by_depot[0] - 0.05 * rank / len(rank)

    def tighten(self, steps: int, meter: Meter) -> None:
        while steps > 0:
            self._advance(min(steps, 50), meter)
            self._state[MEMORY] = max(0.02, 0.85 * self._state[MEMORY])
            steps -= 50
            if meter.stop():
                return

    def rounded(self) -> Flags | None:
        return self.space.repaired(self._by_depot[0] > 0.5, self.preference)

    def _margins(self) -> Floats:
        margins = np.maximum(self.payments - self._least, 0)
        return margins + max(float(margins.mean()), 0.05 * self._unit)

    def _advance(self, steps: int, meter: Meter) -> None:
        space = self.space
        calls = 1 + steps * self.costs.size // (4 * _LANES_A_CALL)
        for _ in range(calls):
            self._by_customer[3] = self.payments + 0.3 * self._margins()
            made = -(-steps // calls)
            rules = self._sizes, self._needs, self.status, space.max_open
            state = self._by_customer, self._by_depot, self._state
            lanes = relax_location(self.costs, self.fixed, space.usage, space.capacity, *rules, *state, made)
            meter.charge(
                calls=3, lanes=3 * self.costs.size + made * (8 * lanes + 100 * space.depots + 10 * space.customers)
            )
            if meter.stop():
                return

    def _typical_margin(self) -> float:
        """A first guess at what a customer pays over its cheapest lane."""
        space = self.space
        count = min(space.max_open, max(space.min_open, space.depots**0.5))
        columns = slice(None, None, max(1, space.customers // 200))
        extra = np.sort(self.costs[:, columns], axis=0)[min(space.depots - 1, 1)] - self._least[columns]
        extra = extra[extra < np.inf]
        margin = float(np.median(self.fixed[space.problem.may_open])) * count / space.customers
        margin += float(np.median(extra)) if len(extra) else 0.0
        return margin or 1e-3 * float(self._least.mean()) or 1e-3

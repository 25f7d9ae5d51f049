"""Counting work. Budgets count work rather than time, so that a search is repeatable on any machine."""

from solver.stopping import Stop


class Meter:
    """`work` is in nominal seconds: about what one core of a current laptop takes."""

    def __init__(self, stop: Stop) -> None:
        self.stop = stop
        self.work = 0.0
        self.calls = 0.0

    def charge(self, *, calls: float = 1, lanes: float = 0, moves: float = 0) -> None:
        self.calls += calls
        self.work += calls * 15e-6 + lanes * 0.6e-9 + moves * 15e-9

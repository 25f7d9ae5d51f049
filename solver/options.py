"""What the user can ask of a method."""

from __future__ import annotations

import os
from dataclasses import dataclass

from solver.errors import InputError

OBJECTIVES = ("cost", "co2", "uncovered", "lead_time")
CROSSOVERS = ("uniform", "one-point", "two-point", "none")
ORDERINGS = ("regret", "demand", "demand-load", "share", "share-load")


@dataclass(frozen=True)
class Options:
    """None leaves the choice to the method; 0 threads means every core."""

    objectives: tuple[str, ...] = ("cost", "co2")
    time_limit: float | None = None
    seed: int = 0
    threads: int = 0
    max_plans: int = 150
    iterations: int | None = None
    population: int | None = None
    crossover: str | None = None
    mutation: float | None = None
    ordering: str | None = None
    gap: float | None = None

    def __post_init__(self) -> None:
        names = self.objectives
        rules = (
            (set(names) <= set(OBJECTIVES), f"The objectives are {', '.join(OBJECTIVES)}, not {', '.join(names)}."),
            (1 <= len(set(names)) == len(names) <= 3, "Choose one, two or three different objectives."),
            (self.time_limit is None or self.time_limit > 0, "The time limit must be more than 0 seconds."),
            (self.seed >= 0, "The seed must be 0 or more."),
            (0 <= self.threads <= 1024, "The number of threads must be from 1 to 1,024, or 0 for every core."),
            (self.max_plans >= len(names), "The front needs room for at least one plan an objective."),
            (self.iterations is None or self.iterations >= 1, "The number of iterations must be 1 or more."),
            (self.population is None or 2 <= self.population <= 10_000, "The population must be from 2 to 10,000."),
            (self.crossover in (None, *CROSSOVERS), f"The crossover must be one of {', '.join(CROSSOVERS)}."),
            (self.mutation is None or 0 <= self.mutation <= 1, "The mutation rate must be from 0 to 1."),
            (self.ordering in (None, *ORDERINGS), f"The repair ordering must be one of {', '.join(ORDERINGS)}."),
            (self.gap is None or 0 <= self.gap < 1, "The gap must be at least 0 and below 1."),
        )
        for holds, message in rules:
            if not holds:
                raise InputError(message)

    @property
    def workers(self) -> int:
        if self.threads:
            return self.threads
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

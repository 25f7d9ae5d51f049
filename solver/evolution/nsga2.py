"""NSGA-II (Deb and others 2002), as given in Harris, Mumford and Naim (2009), algorithms 1 to 3."""

from __future__ import annotations

from collections.abc import Iterator
from random import Random

import moocore
import numpy as np

from solver.evolution.operators import Evaluate, Member, cross, mutate
from solver.indicators import crowding


def generations(
    population: list[Member], length: int, evaluate: Evaluate, random: Random, crossover: str, mutation: float | None
) -> Iterator[list[Member]]:
    """Yields the population after each generation, without end."""
    size = len(population)
    population = fittest_first(population)

    def tournament() -> int:
        return population[min(random.randrange(size), random.randrange(size))][0]

    while True:
        children = [
            mutate(cross(crossover, tournament(), tournament(), length, random), length, mutation, random)
            for _ in range(size)
        ]
        population = fittest_first(population + [child for child in evaluate(children) if child is not None])[:size]
        yield population


def fittest_first(members: list[Member]) -> list[Member]:
    """By rank, then by crowding distance. Copies of a string come last, or they would soon fill the population."""
    distinct = dict(members)
    points = np.array(list(distinct.values()))
    ranks = points[:, 0].argsort().argsort() if points.shape[1] == 1 else moocore.pareto_rank(points)
    room = np.empty(len(points))
    for rank in np.unique(ranks):
        room[ranks == rank] = crowding(points[ranks == rank])
    unique = list(distinct.items())
    ordered = [unique[index] for index in np.lexsort((-room, ranks))]
    return [ordered[index % len(ordered)] for index in range(len(members))]

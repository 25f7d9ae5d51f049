"""SEAMO2 (Mumford 2004), as given in Harris, Mumford and Naim (2014), figure 2."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from random import Random

from solver.evolution.operators import Evaluate, Member, Point, cross, dominates, mutate


def generations(
    population: list[Member], length: int, evaluate: Evaluate, random: Random, crossover: str, mutation: float | None
) -> Iterator[list[Member]]:
    """Yields the population after each generation, without end.

    A generation's children are all bred before any is admitted, so that they can be valued side by side.
    """
    herd = _Herd(population, random)
    while True:
        mates = [random.randrange(len(population)) for _ in population]
        children = [
            mutate(cross(crossover, member[0], population[mate][0], length, random), length, mutation, random)
            for member, mate in zip(population, mates, strict=True)
        ]
        for parents, child in zip(enumerate(mates), evaluate(children), strict=True):
            if child is not None:
                herd.consider(child, parents)
        yield population


class _Herd:
    def __init__(self, members: list[Member], random: Random) -> None:
        self.members = members
        self._random = random
        self._best = [min(values) for values in zip(*(point for _, point in members), strict=True)]
        self._points = Counter(point for _, point in members)
        # Points that dominate no member. Once the search settles, the same children come again and again.
        self._harmless: set[Point] = set()

    def consider(self, child: Member, parents: tuple[int, int]) -> None:
        point = child[1]
        if any(map(float.__lt__, point, self._best)):
            self._best = list(map(min, point, self._best))
            self._admit_record(child, parents)
        elif not self._points[point] and point not in self._harmless:
            beaten = [parent for parent in parents if dominates(point, self.members[parent][1])]
            if beaten:
                self._replace(beaten[0], child)
            elif not any(dominates(self.members[parent][1], point) for parent in parents):
                self._replace_dominated(child)

    def _admit_record(self, child: Member, parents: tuple[int, int]) -> None:
        """A new best value enters, but never at the price of the best value of another objective."""

        def dispensable(index: int) -> bool:
            values = zip(self.members[index][1], child[1], self._best, strict=True)
            return all(own > best or new <= best for own, new, best in values)

        parent = next(filter(dispensable, parents), None)
        if parent is None and not self._replace_dominated(child):
            parent = next(filter(dispensable, range(len(self.members))), None)
        if parent is not None:
            self._replace(parent, child)

    def _replace_dominated(self, child: Member) -> bool:
        beaten = [index for index, (_, point) in enumerate(self.members) if dominates(child[1], point)]
        if beaten:
            self._replace(self._random.choice(beaten), child)
        else:
            self._harmless.add(child[1])
        return bool(beaten)

    def _replace(self, index: int, child: Member) -> None:
        self._points[self.members[index][1]] -= 1
        self._points[child[1]] += 1
        self.members[index] = child
        self._harmless.clear()

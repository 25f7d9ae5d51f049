"""Bit strings, held as Python integers, and the ways of varying them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from random import Random

Point = tuple[float, ...]
# An evaluator may mend a string, so it returns the string that it valued; None stands for a hopeless one.
Member = tuple[int, Point]
Evaluate = Callable[[Sequence[int]], list[Member | None]]


def dominates(first: Point, second: Point) -> bool:
    return first != second and all(map(float.__le__, first, second))


def cross(kind: str, first: int, second: int, length: int, random: Random) -> int:
    """One child, whose bits under a mask come from the second parent."""
    if kind == "none" or length < 2:
        return first
    if kind == "uniform":
        mask = random.getrandbits(length)
    elif kind == "one-point":
        mask = (1 << random.randrange(1, length)) - 1
    else:
        mask = ((1 << random.randrange(1, length + 1)) - 1) ^ ((1 << random.randrange(1, length + 1)) - 1)
    return first & ~mask | second & mask


def mutate(string: int, length: int, rate: float | None, random: Random) -> int:
    """Flips each bit with probability `rate`, or exactly one bit if there is no rate."""
    if rate is None:
        return string ^ 1 << random.randrange(length) if length else string
    for bit in range(length):
        if random.random() < rate:
            string ^= 1 << bit
    return string


def first_population(seeds: Sequence[int], size: int, length: int, evaluate: Evaluate, random: Random) -> list[Member]:
    """The seeds, then random strings. Hopeless ones give their places to copies of the others."""
    strings = [*seeds[:size], *(random.getrandbits(length) for _ in range(size - len(seeds)))]
    members = [member for member in evaluate(strings) if member is not None]
    return [members[index % len(members)] for index in range(size)] if members else []

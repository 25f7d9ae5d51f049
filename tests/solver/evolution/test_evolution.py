from itertools import islice
from random import Random

import numpy as np
import pytest

from solver.evolution import nsga2, seamo2
from solver.evolution.operators import cross, first_population, mutate

LENGTH = 12
ONES = 2**LENGTH - 1


def leading_ones_trailing_zeros(strings):
    """Its front is known: the 13 strings of ones followed by zeros."""
    texts = [f"{string:0{LENGTH}b}" for string in strings]
    return [(int(t, 2), (float(len(t.lstrip("1"))), float(len(t.rstrip("0"))))) for t in texts]


@pytest.mark.parametrize("search", [seamo2, nsga2])
def test_the_whole_known_front_is_found(search):
    random = Random(0)
    population = first_population([], 60, LENGTH, leading_ones_trailing_zeros, random)
    steps = search.generations(population, LENGTH, leading_ones_trailing_zeros, random, "two-point", None)
    *_, last = islice(steps, 300)
    assert {ONES ^ (2**zeros - 1) for zeros in range(LENGTH + 1)} <= {string for string, _ in last}


def test_seamo2_never_loses_an_objectives_best_value():
    random, table = Random(1), np.random.default_rng(1).random((2**LENGTH, 3))
    seen = []

    def evaluate(strings):
        seen.extend(strings)
        return [(string, tuple(table[string].tolist())) for string in strings]

    population = first_population([], 6, LENGTH, evaluate, random)
    for members in islice(seamo2.generations(population, LENGTH, evaluate, random, "uniform", None), 100):
        assert np.array_equal(np.min([point for _, point in members], axis=0), table[seen].min(axis=0))


@pytest.mark.parametrize(("kind", "most_cuts"), [("none", 0), ("one-point", 1), ("two-point", 2)])
def test_a_crossover_cuts_as_often_as_its_name_says(kind, most_cuts):
    random = Random(2)
    children = [f"{cross(kind, 0, ONES, LENGTH, random):0{LENGTH}b}" for _ in range(200)]
    assert max(child.count("01") + child.count("10") for child in children) == most_cuts


def test_uniform_crossover_mixes_evenly_and_keeps_what_the_parents_share():
    random = Random(3)
    children = [cross("uniform", 0b110000, 0b101111, 6, random) for _ in range(2000)]
    assert len(set(children)) == 32
    assert all(child & 0b100000 for child in children)


def test_mutation_flips_one_bit_or_each_at_the_rate():
    random = Random(4)
    assert {mutate(0, LENGTH, None, random).bit_count() for _ in range(50)} == {1}
    assert np.mean([mutate(0, LENGTH, 0.25, random).bit_count() for _ in range(2000)]) == pytest.approx(3, abs=0.1)


def test_rank_comes_before_crowding():
    members = list(enumerate([(5.0, 5.0), (1.0, 8.0), (0.0, 10.0), (4.0, 4.0), (10.0, 0.0)]))
    assert [string for string, _ in nsga2.fittest_first(members)] == [2, 4, 3, 1, 0]

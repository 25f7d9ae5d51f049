"""Kernels that tell which sets of depots and which moves of customers could improve a front."""

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.depots.signatures import FLAG_MATRIX, INDEX_MATRIX, INDICES, INT, MATRIX, VECTOR
from solver.kernels import helper, kernel

_LANES = 16


@helper
def _least_of(levels: Floats, depth: int, costs: Floats, depot: int, partial: Floats) -> float:
    """Adds a depot to the running least costs. The partial sums let the total vectorise without fast math."""
    customers = costs.shape[1]
    for j in range(customers):
        before, offered = levels[depth, j], costs[depot, j]
        levels[depth + 1, j] = offered if offered < before else before
    for lane in range(len(partial)):
        partial[lane] = 0.0
    for start in range(0, levels.shape[1], len(partial)):
        for lane in range(len(partial)):
            partial[lane] += levels[depth + 1, np.uint64(start) + np.uint64(lane)]
    total = 0.0
    for lane in range(len(partial)):
        total += partial[lane]
    return total


@kernel((MATRIX, VECTOR, INT, INT, FLAG_MATRIX, VECTOR))
def bound_every_set(costs: Floats, floor: Floats, fewest: int, most: int, sets: Flags, bounds: Floats) -> None:
    """Lists every set of `fewest` to `most` of the depots, with the cost of its allocation if capacity were free.

    `floor` is each customer's least cost from the depots that are open anyway.
    """
    depots, customers = costs.shape
    partial = np.empty(8 * _LANES)
    levels = np.zeros((most + 1, (customers + len(partial) - 1) // len(partial) * len(partial)))
    picks = np.empty(most + 1, np.int64)
    found, total = 0, 0.0
    for j in range(customers):
        levels[0, j] = floor[j]
        total += floor[j]
    if fewest == 0:
        bounds[0], found = total, 1
    depth, picks[0] = 0 if most else -1, -1
    while depth >= 0:
        picks[depth] += 1
        if picks[depth] >= depots or depth + depots - picks[depth] < fewest:
            depth -= 1
            continue
        total = _least_of(levels, depth, costs, picks[depth], partial)
        if depth + 1 >= fewest:
            for level in range(depth + 1):
                sets[found, picks[level]] = True
            bounds[found] = total
            found += 1
        if depth + 1 < most:
            depth += 1
            picks[depth] = picks[depth - 1]


@kernel((MATRIX, VECTOR, MATRIX, MATRIX, VECTOR))
def promise(knees: Floats, offsets: Floats, weights: Floats, levels: Floats, depths: Floats) -> None:
    """For each row of bounds `weights · point ≥ levels`, the largest share by which a point could beat the front."""
    count = len(weights)
    heights, units = np.zeros((len(knees), count)), np.zeros((len(knees), count))
    for knee in range(len(knees)):
        for w in range(count):
            for objective in range(knees.shape[1]):
                heights[knee, w] += weights[w, objective] * knees[knee, objective]
                units[knee, w] += weights[w, objective] * (knees[knee, objective] + offsets[objective])
            units[knee, w] = 1 / max(units[knee, w], 1e-300)
    for row in range(len(levels)):
        deepest = 0.0
        for knee in range(len(knees)):
            depth = np.inf
            for w in range(count):
                depth = min(depth, (heights[knee, w] - levels[row, w]) * units[knee, w])
            deepest = max(deepest, depth)
        depths[row] = deepest


@helper
def _offer(
    point: Floats, knees: Floats, offsets: Floats, depths: Floats, moves: Ints, j: int, target: int, other: int
) -> None:
    """Records the move at each knee that its point is further below than any so far."""
    low, high = 0, len(knees)
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if knees[middle, 0] > point[0] else (middle + 1, high)
    for knee in range(low, len(knees)):
        depth = np.inf
        for objective in range(len(point)):
            height = knees[knee, objective]
            depth = min(depth, (height - point[objective]) / max(height + offsets[objective], 1e-300))
        if depth > depths[knee]:
            depths[knee], moves[knee, 0], moves[knee, 1], moves[knee, 2] = depth, j, target, other
        # With two objectives the knees fall in the second, so no later one is above the point.
        if len(point) == 2 and knees[knee, 1] <= point[1]:
            return


@kernel((MATRIX, MATRIX, MATRIX, INDICES, VECTOR, MATRIX, VECTOR, VECTOR, INDEX_MATRIX))
def best_neighbours(
    values: Floats,
    usage: Floats,
    room: Floats,
    places: Ints,
    point: Floats,
    knees: Floats,
    offsets: Floats,
    depths: Floats,
    moves: Ints,
) -> None:
    """For each knee, the feasible shift or swap that goes furthest below it, as (customer, to, partner or -1).

    `values` has a row for each customer, holding each depot's objectives in turn.
    """
    customers, objectives = len(places), len(point)
    moved = np.empty(objectives)
    for j in range(customers):
        a = places[j]
        # The first candidates are the depots to shift to; the rest are later customers to swap with.
        for candidate in range(len(room) + customers - j - 1):
            other = -1 if candidate < len(room) else j + 1 + candidate - len(room)
            b = candidate if other < 0 else places[other]
            fits = b != a
            for kind in range(room.shape[1]):
                load = usage[j, kind] - (usage[other, kind] if other >= 0 else 0.0)
                fits &= load <= room[b, kind] and -load <= room[a, kind]
            if not fits:
                continue
            gains = False
            for o in range(objectives):
                change = values[j, b * objectives + o] - values[j, a * objectives + o]
                if other >= 0:
                    change += values[other, a * objectives + o] - values[other, b * objectives + o]
                moved[o] = point[o] + change
                gains |= change < 0
            if gains:
                _offer(moved, knees, offsets, depths, moves, j, b, other)

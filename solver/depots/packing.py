"""Kernels that turn priced choices into an allocation within the capacities, and improve it."""

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.depots.signatures import FLAGS, FLOAT, INDEX_MATRIX, INDICES, INT, MATRIX, VECTOR
from solver.kernels import helper, kernel

# Evenly spaced quantiles of the exponential distribution, which save a logarithm for each move tried.
_ALLOWANCES = -np.log((np.arange(256) + 0.5) / 256)
# One for each value of a float32's exponent and the first four bits of its fraction.
_REGRET_CLASSES = 4096


@kernel((VECTOR, VECTOR, INDICES))
def order_by_regret(regret: Floats, scale: Floats, order: Ints) -> None:
    """Falling scaled regret, to within a sixteenth: a counting sort on the leading bits of each number."""
    scaled = np.empty(len(order), np.float32)
    for j in range(len(order)):
        scaled[j] = regret[j] * scale[j]
    bits, ends = scaled.view(np.uint32), np.zeros(_REGRET_CLASSES, np.uint32)
    for j in range(len(order)):
        bits[j] = (~bits[j] >> np.uint32(19)) & np.uint32(_REGRET_CLASSES - 1)
        ends[bits[j]] += 1
    for rank in range(1, _REGRET_CLASSES):
        ends[rank] += ends[rank - 1]
    for j in range(len(order)):
        ends[bits[j]] -= 1
        order[ends[bits[j]]] = j


@kernel((MATRIX, MATRIX, MATRIX, INDICES, INDICES, MATRIX, FLAGS))
def place_in_order(
    costs: Floats, usage: Floats, prices: Floats, order: Ints, chosen: Ints, room: Floats, displaced: Flags
) -> None:
    """Each customer keeps its choice if there is room, else takes the cheapest depot that has some.

    One that fits nowhere stays where it was, and `room` goes negative there.
    """
    depots, kinds = room.shape
    for customer in order:
        j = np.uint64(customer)
        depot, fits = int(chosen[j]), True
        for kind in range(kinds):
            fits &= usage[kind, j] <= room[depot, kind]
        if not fits:
            displaced[j], cheapest = True, np.inf
            for r in range(depots):
                value = costs[r, j]
                for kind in range(kinds):
                    value += prices[r, kind] * usage[kind, j] if usage[kind, j] <= room[r, kind] else np.inf
                if value < cheapest:
                    depot, cheapest = r, value
            chosen[j] = depot
        for kind in range(kinds):
            room[depot, kind] -= usage[kind, j]


@kernel((MATRIX, MATRIX, MATRIX, INDICES, INT, FLAGS))
def mark_movable(costs: Floats, usage: Floats, prices: Floats, order: Ints, quota: int, movable: Flags) -> None:
    """Marks, from the end of `order`, a quota of customers that could leave each depot and one that could join it."""
    depots = len(prices)
    leaving, joining = np.zeros(depots, np.int64), np.zeros(depots, np.int64)
    for position in range(len(order) - 1, max(-1, len(order) - 1 - 10 * quota * depots), -1):
        j = order[position]
        first, second, best, runner_up = 0, 0, np.inf, np.inf
        for r in range(depots):
            value = costs[r, j]
            for kind in range(len(usage)):
                value += prices[r, kind] * usage[kind, j]
            if value < best:
                first, second, best, runner_up = r, first, value, best
            elif value < runner_up:
                second, runner_up = r, value
        if runner_up < np.inf and min(leaving[first], joining[second]) < quota:
            movable[j] = True
            leaving[first] += 1
            joining[second] += 1


@kernel((MATRIX, FLOAT, INDEX_MATRIX, INDICES, INDICES, INDICES))
def shortlist(extra: Floats, reach: float, options: Ints, counts: Ints, starts: Ints, traders: Ints) -> None:
    """Each customer's few cheapest depots, and for each pair of depots the customers that list both.

    `extra` is customers × depots: what a depot costs over the customer's cheapest, at the prices.
    """
    customers, depots = extra.shape
    most = options.shape[1]
    for j in range(customers):
        count = 0
        for step in range(depots):
            # Customers start at different depots, so that ties do not all fall the same way.
            r = (j + step) % depots
            if extra[j, r] < (extra[j, options[j, most - 1]] if count == most else np.inf):
                count = min(count + 1, most)
                slot = count - 1
                while slot > 0 and extra[j, options[j, slot - 1]] > extra[j, r]:
                    options[j, slot] = options[j, slot - 1]
                    slot -= 1
                options[j, slot] = r
        while count > 3 and extra[j, options[j, count - 1]] > reach:
            count -= 1
        counts[j] = count
        for first in range(count):
            for second in range(first):
                starts[pair_index(options[j, first], options[j, second]) + 2] += 1
    for pair in range(2, len(starts)):
        starts[pair] += starts[pair - 1]
    for j in range(customers):
        for first in range(counts[j]):
            for second in range(first):
                pair = pair_index(options[j, first], options[j, second]) + 1
                traders[starts[pair]] = j
                starts[pair] += 1


@helper
def pair_index(a: int, b: int) -> int:
    return max(a, b) * (max(a, b) - 1) // 2 + min(a, b)


@helper
def _below(bits: np.uint64, shift: int, count: int) -> np.uint64:
    """A number below `count`, from twenty of the random bits."""
    return (((bits >> np.uint64(shift)) & np.uint64(0xFFFFF)) * np.uint64(count)) >> np.uint64(20)


@helper
def _added_overload(room: float, load: float) -> float:
    return max(load - room, 0.0) - max(-room, 0.0)


@helper
def _remember(places: Ints, totals: Floats, total: float) -> None:
    """Keeps the current allocation if it is the best of all, or of those that hash to the same spare row."""
    code = np.uint64(0)
    for j in range(places.shape[1] if len(totals) > 2 else 0):
        code = (code + np.uint64(places[0, j] + 1)) * np.uint64(0x9E3779B97F4A7C15)
    for row in (1, 2 + np.int64(_below(code, 44, len(totals) - 2))):
        if row < len(totals) and total < totals[row]:
            totals[row] = total
            for j in range(places.shape[1]):
                places[row, j] = places[0, j]


@helper
def _adapt(room: Floats, fines: Floats, pace: float, leniency: float, floor: float, overloads: int) -> None:
    """An overload raises its own fine, so that in time it is pushed on to a depot that has room."""
    for r in range(room.shape[0]):
        for kind in range(room.shape[1]):
            change = 1.0 if room[r, kind] < 0 else -leniency if overloads else -0.5
            fines[r, kind] = min(max(fines[r, kind] * (1 + pace * change), floor), floor * 1e18)


@kernel(
    (MATRIX, MATRIX, MATRIX, INDEX_MATRIX, INDICES, INDICES, INDICES, MATRIX, MATRIX, INDEX_MATRIX, VECTOR, VECTOR, INT)
)
def anneal(
    costs: Floats,
    usage: Floats,
    prices: Floats,
    options: Ints,
    counts: Ints,
    starts: Ints,
    traders: Ints,
    room: Floats,
    fines: Floats,
    places: Ints,
    totals: Floats,
    schedule: Floats,
    seed: int,
) -> None:
    """Shifts, swaps and ejections, where an overload is allowed at its price plus a fine.

    Row 0 of `places` and `totals` is the current allocation; the others are feasible ones. `schedule` is the number
    of rounds, the first and last heat, the first and last leniency, the pace of the fines, and the least fine.
    """
    customers, kinds = usage.shape
    rounds = int(schedule[0])
    state = np.uint64(seed) * np.uint64(0x9E3779B97F4A7C15) | np.uint64(1)
    total, overloads = totals[0], 0
    for r in range(len(room)):
        for kind in range(kinds):
            overloads += room[r, kind] < 0
    for turn in range(rounds):
        progress = turn / rounds
        heat = schedule[1] * (schedule[2] / schedule[1]) ** progress
        for attempt in range(4 * customers):
            state ^= state << np.uint64(13)
            state ^= state >> np.uint64(7)
            state ^= state << np.uint64(17)
            # Customer j leaves a for c. Except in a shift, another leaves b for the room that j made.
            j = np.uint64(attempt >> 2)
            target = options[j, _below(state, 20, counts[j])]
            target = options[j, counts[j] - 1] if target == places[0, j] else target
            target = options[j, 0] if target == places[0, j] else target
            a, c = np.uint64(places[0, j]), np.uint64(target)
            if c == a:
                continue
            other, b, paired = j, a, 0.0
            if attempt & 3:
                pair = pair_index(places[0, j], target)
                if starts[pair + 1] == starts[pair]:
                    continue
                other = np.uint64(traders[np.uint64(starts[pair]) + _below(state, 0, starts[pair + 1] - starts[pair])])
                b, paired = np.uint64(places[0, other]), 1.0
                if b == a:
                    continue
            change = costs[j, c] - costs[j, a] + costs[other, a] - costs[other, b]
            felt = change
            for kind in range(kinds):
                leaving, coming = usage[j, kind], usage[other, kind] * paired
                arriving, going = (leaving - coming, 0.0) if b == c else (leaving, coming)
                felt += (prices[a, kind] + fines[a, kind]) * _added_overload(room[a, kind], coming - leaving)
                felt += (prices[b, kind] + fines[b, kind]) * _added_overload(room[b, kind], -going)
                felt += (prices[c, kind] + fines[c, kind]) * _added_overload(room[c, kind], arriving)
            if not felt < heat * _ALLOWANCES[state >> np.uint64(56)]:
                continue
            for kind in range(kinds):
                leaving, coming = usage[j, kind], usage[other, kind] * paired
                for depot, freed in ((a, leaving - coming), (b, coming), (c, -leaving)):
                    overloads -= room[depot, kind] < 0
                    room[depot, kind] += freed
                    overloads += room[depot, kind] < 0
            places[0, other] = a
            places[0, j] = c
            total += change
            if overloads == 0 and (total < totals[1] or len(totals) > 2):
                _remember(places, totals, total)
        leniency = schedule[3] + (schedule[4] - schedule[3]) * progress
        _adapt(room, fines, schedule[5], leniency, schedule[6], overloads)
    totals[0] = total

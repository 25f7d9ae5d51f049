"""Choosing the few points of a front that stand best for all of it."""

from __future__ import annotations

import numpy as np

from solver.arrays import Floats, Ints

# The rest of the places go to the widest gaps, so that the front also looks even.
_COVER_SHARE = 0.9
# Divided by the size asked for: plans closer than this ratio, or than this share of the front's span, read as one.
_FINEST_RATIO, _FINEST_SHARE = 3e-3, 0.3


def representatives(points: Floats, size: int) -> Ints:
    """Sorted indices of at most `size` non-dominated points, with each objective's best among them.

    They are chosen so that every point left out is matched within the smallest ratio by one that is kept.
    """
    if len(points) <= size:
        return np.arange(len(points))
    levels = np.log(points + offsets(points))
    chosen = {int(index) for index in points.argmin(axis=0)}
    budget = int(size * _COVER_SHARE)
    if points.shape[1] == 2 and budget > len(chosen):
        chosen |= set(_tightest_cover(levels, budget - len(chosen), _FINEST_RATIO / size)[0])
    else:
        _add_farthest(chosen, levels, budget, _FINEST_RATIO / size, one_sided=True)
    span = np.ptp(points, axis=0)
    _add_farthest(chosen, points / np.where(span > 0, span, 1), size, _FINEST_SHARE / size, one_sided=False)
    return np.array(sorted(chosen))


def offsets(points: Floats) -> Floats:
    """What to add before taking ratios: nothing, unless an objective reaches zero, and then its range."""
    low, span = points.min(axis=0), np.ptp(points, axis=0)
    return np.where(low > 0, 0, np.where(span > 0, span, 1) - low)


def resolution(points: Floats, size: int) -> float:
    """About the ratio, less one, within which `size` representatives match every point."""
    if len(points) <= size:
        return 0.0
    levels = np.log(points + offsets(points))
    if points.shape[1] == 2:
        return _tightest_cover(levels, size, _FINEST_RATIO / size)[1]
    return _add_farthest({0}, levels, size, _FINEST_RATIO / size, one_sided=True)


def _tightest_cover(levels: Floats, size: int, finest: float) -> tuple[list[int], float]:
    order = np.argsort(levels[:, 0])
    rising, falling = levels[order, 0], -levels[order, 1]
    best = _cover(rising, falling, finest, size)
    low, high = finest, finest if len(best) <= size else 1.01 * float(np.ptp(levels, axis=0).max())
    best = best if len(best) <= size else [0]
    while high > 1.02 * low:
        slack = (low * high) ** 0.5
        cover = _cover(rising, falling, slack, size)
        if len(cover) <= size:
            best, high = cover, slack
        else:
            low = slack
    return [int(order[index]) for index in best], high


def _cover(rising: Floats, falling: Floats, slack: float, limit: int) -> list[int]:
    """Sweep along the front, always taking the farthest point that still matches the first unmatched one."""
    farthest = (np.searchsorted(rising, rising + slack, "right") - 1).tolist()
    unmatched = np.searchsorted(falling, falling + slack, "right").tolist()
    cover: list[int] = []
    first = 0
    while first < len(rising) and len(cover) <= limit:
        cover.append(farthest[first])
        first = max(unmatched[cover[-1]], cover[-1] + 1)
    return cover


def _add_farthest(chosen: set[int], points: Floats, size: int, finest: float, *, one_sided: bool) -> float:
    """Returns the largest distance that is left."""

    def distance_to(index: int) -> Floats:
        difference = points[index] - points
        return (difference if one_sided else np.abs(difference)).max(axis=1)

    distance = np.min([distance_to(index) for index in chosen], axis=0)
    while len(chosen) < size and distance.max() > finest:
        index = int(distance.argmax())
        chosen.add(index)
        distance = np.minimum(distance, distance_to(index))
    return float(distance.max())

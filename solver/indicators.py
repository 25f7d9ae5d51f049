"""Measures of how good one front is beside others. Fronts are arrays of points, to be minimised."""

from __future__ import annotations

from collections.abc import Sequence

import moocore
import numpy as np

from solver.arrays import Flags, Floats
from solver.front import TIE


def nondominated(points: Floats) -> Flags:
    """Of equal points, only the first counts."""
    if points.shape[1] == 1 or len(points) < 2:
        return np.arange(len(points)) == (points[:, 0].argmin() if len(points) else 0)
    return np.asarray(moocore.is_nondominated(points), dtype=bool)


def union(fronts: Sequence[Floats]) -> Floats:
    points = np.vstack(fronts)
    return points[nondominated(points)]


def hypervolume(points: Floats, reference: Floats) -> float:
    """The share that `points` dominate of the box around the reference front, widened by a tenth."""
    if not len(points):
        return 0.0
    low, span = reference.min(axis=0), np.ptp(reference, axis=0)
    scaled = (points - low) / (1.1 * np.where(span > 0, span, np.where(low != 0, np.abs(low), 1)))
    if points.shape[1] == 1:
        return max(0.0, 1 - float(scaled.min()))
    return float(moocore.hypervolume(scaled, ref=np.ones(points.shape[1])))


def epsilon(points: Floats, reference: Floats) -> float:
    """The least share by which the reference must be worsened before `points` match all of it."""
    if not len(points):
        return np.inf
    # A reference value of zero has no ratio, so it is measured against that objective's largest value.
    largest = np.abs(np.vstack([points, reference])).max(axis=0)
    scale = np.where(reference != 0, np.abs(reference), np.where(largest > 0, largest, 1))
    return float(
        max(((points - target) / unit).max(axis=1).min() for target, unit in zip(reference, scale, strict=True))
    )


def share_nondominated(points: Floats, reference: Floats) -> float:
    """The share of `points` that no point of the reference dominates."""
    if not len(points):
        return 0.0
    slack = TIE * np.abs(points)[:, None]
    no_worse = (reference <= points[:, None] + slack).all(axis=2)
    better = (reference < points[:, None] - slack).any(axis=2)
    return float(1 - np.mean(np.any(no_worse & better, axis=1)))


def crowding(points: Floats) -> Floats:
    """The distance between each point's neighbours, summed over the objectives. Infinite at the ends."""
    distance = np.zeros(len(points))
    for values in points.T:
        order = np.argsort(values, kind="stable")
        distance[order[1:-1]] += (values[order[2:]] - values[order[:-2]]) / (np.ptp(values) or 1.0)
        distance[order[[0, -1]]] = np.inf
    return distance

"""The penalties that are norms, and their polars, for the judges. No solver shares this code."""

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]
GROUP_SIZE = 2


def group_norms(x: Vector, size: int = GROUP_SIZE) -> Vector:
    """The last group may be short."""
    norms: Vector = np.sqrt(np.add.reduceat(x.ravel() ** 2, np.arange(0, x.size, size)))
    return norms


def sorted_l1(x: Vector, weights: Vector) -> float:
    return float(np.sort(np.abs(x))[::-1] @ weights)


def sorted_l1_polar(z: Vector, weights: Vector) -> float:
    return float((np.cumsum(np.sort(np.abs(z))[::-1]) / np.cumsum(weights)).max())


def fused(x: Vector, l1_ratio: float) -> float:
    return float(l1_ratio * np.abs(x).sum() + (1 - l1_ratio) * np.abs(np.diff(x)).sum())


def fused_polar(z: Vector, l1_ratio: float) -> float:
    """The largest |sum of z| over a run of columns, over that run's penalty (Dinkelbach)."""
    # Both are indexed by the boundaries between columns; the chain's own ends cost nothing.
    lengths = l1_ratio * np.arange(len(z) + 1)
    jumps = (1 - l1_ratio) * np.r_[0, np.ones(len(z) - 1), 0]
    best = 0.0
    for sums in (np.r_[0, np.cumsum(z)], np.r_[0, np.cumsum(-z)]):
        while True:
            opening = (sums - best * (lengths - jumps))[:-1]
            closing = (sums - best * (lengths + jumps))[1:]
            end = int(np.argmax(closing - np.minimum.accumulate(opening))) + 1
            start = int(np.argmin(opening[:end]))
            cost = lengths[end] - lengths[start] + jumps[start] + jumps[end]
            ratio = float((sums[end] - sums[start]) / cost)
            if ratio <= best:
                break
            best = ratio
    return best

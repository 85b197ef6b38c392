"""Harrell's C."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def concordance(
    events: NDArray[np.bool_],
    times: NDArray[Any],
    scores: NDArray[Any],
    weights: NDArray[Any],
    strata: NDArray[Any],
) -> float:
    """The share of the comparable pairs in a stratum whose earlier event has the higher score."""
    by_stratum = (strata == name for name in np.unique(strata))
    ordered, pairs = np.sum(
        [_pairs(events[own], times[own], scores[own], weights[own]) for own in by_stratum], axis=0
    )
    if not pairs:
        raise ValueError("no row outlives an event, so there is no pair to compare")
    return float(ordered / pairs)


def _pairs(
    events: NDArray[np.bool_], times: NDArray[Any], scores: NDArray[Any], weights: NDArray[Any]
) -> tuple[float, float]:
    """The weight of the pairs that the scores put in order, a tie counting half, and of all."""
    # With the latest first, and the censored before the events of their time, the rows that an
    # event is compared with are those before its time's first event.
    order = np.lexsort((events, -times))
    events, times, weights = events[order], times[order], weights[order]
    ranks = np.unique(scores[order], return_inverse=True)[1]
    count = len(order)
    ends = np.flatnonzero(events)[np.searchsorted(-times[events], -times[events])]
    # Those rows are at most one aligned block of each power of two, which is sorted by rank.
    below = np.zeros(len(ends))
    for power in range(count.bit_length()):
        keys = (np.arange(count) >> power) * count + ranks
        by_key = np.argsort(keys)
        sums = np.concatenate([[0], np.cumsum(weights[by_key])])
        first = ((ends >> power) - 1) * count
        start, tied, higher = sums[
            np.searchsorted(keys[by_key], [first, first + ranks[events], first + ranks[events] + 1])
        ]
        below += (ends >> power & 1) * ((tied + higher) / 2 - start)
    before = np.concatenate([[0], np.cumsum(weights)])[ends]
    return float(weights[events] @ below), float(weights[events] @ before)

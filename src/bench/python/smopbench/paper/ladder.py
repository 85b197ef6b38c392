"""Finds the loosest tolerance at which a solver passes the certificate, and times it there."""

import math
import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..store import Record

# A run shorter than this is made three times, and the median counts.
REPEAT_BELOW = 0.3


@dataclass(frozen=True)
class Run:
    seconds: float
    gap: float


def climb(
    attempt: Callable[[float], Run | None], levels: Sequence[float], first: int, goal: float
) -> Record:
    """The outcome, timed if the gap met the goal. `attempt` starts cold; None means stopped."""
    rung, failed = first, -1
    while (run := attempt(levels[rung])) and not run.gap <= goal:
        failed = rung
        if rung == len(levels) - 1:
            return {"outcome": "missed", "gap": run.gap}
        # Skip the rungs that would still miss by a factor of 3, were the gap to follow the level.
        hopeless = levels[rung] * 3 * goal / run.gap if math.isfinite(run.gap) else 0
        rung += 1
        while rung < len(levels) - 1 and levels[rung] > hopeless:
            rung += 1
    if run is None:
        return {"outcome": "stopped"}
    while rung - 1 > failed and (looser := attempt(levels[rung - 1])) and looser.gap <= goal:
        rung, run = rung - 1, looser
    repeats = [attempt(levels[rung]) for _ in range(2 if run.seconds < REPEAT_BELOW else 0)]
    seconds = statistics.median(again.seconds for again in [run, *repeats] if again)
    return {"outcome": "certified", "seconds": seconds, "gap": run.gap, "level": levels[rung]}

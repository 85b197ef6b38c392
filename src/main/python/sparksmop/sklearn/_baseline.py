"""A survival model's baseline hazard."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Baseline:
    """The cumulative hazard of a row whose linear predictor is 0.

    :param steps: for each stratum, rows of a time and the hazard's logarithm from then on
    """

    steps: dict[str, NDArray[np.float64]]

    @classmethod
    def of(cls, steps: Mapping[str, Sequence[Sequence[float]]]) -> Baseline:
        return cls({name: np.array([(0, -np.inf), *own]) for name, own in steps.items()})

    def survival(
        self, scores: NDArray[np.float64], strata: NDArray[Any], times: NDArray[np.float64]
    ) -> NDArray[np.float64]:
        """For each row and time, the chance of no event up to then."""
        log_hazards = np.empty((len(scores), len(times)))
        for name in np.unique(strata).tolist():
            if name not in self.steps:
                raise ValueError(f"the stratum {name!r} was not fitted, so it has no baseline")
            starts, logs = self.steps[name].T
            log_hazards[strata == name] = logs[np.searchsorted(starts, times, side="right") - 1]
        with np.errstate(over="ignore"):
            return np.asarray(np.exp(-np.exp(log_hazards + scores[:, None])))

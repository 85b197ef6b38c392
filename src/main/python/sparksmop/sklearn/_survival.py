"""The estimators for times to an event."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sparksmop._concordance import concordance
from sparksmop.sklearn._base import SmopEstimator, given_or_column
from sparksmop.sklearn._fitting import OneTarget, ValidatedPath
from sparksmop.sklearn._options import ModelOptions, PathOptions, TargetOptions
from sparksmop.sklearn._rows import Rows, checked_weights, numbers_by_row, stratum_names


class Survival(SmopEstimator):
    def predict(self, X: Any, *, offset: ArrayLike | None = None) -> NDArray[np.float64]:
        """The relative risk."""
        return self._from_scores(self._scores(X, offset))

    def _from_scores(self, scores: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.exp(scores)

    def predict_log_risk(self, X: Any, *, offset: ArrayLike | None = None) -> NDArray[np.float64]:
        """The linear predictor, which cannot overflow."""
        return self._scores(X, offset)

    def predict_survival(
        self,
        X: Any,
        times: ArrayLike,
        *,
        offset: ArrayLike | None = None,
        strata: ArrayLike | None = None,
    ) -> NDArray[np.float64]:
        """For each row, the chance of no event up to each of the times."""
        baseline = self._fitted()[0].baseline
        if baseline is None:
            raise ValueError("only the chosen point keeps its baseline hazard; load with no point")
        scores = self._scores(X, offset)
        times = numbers_by_row("times", times, np.size(times), ensure_non_negative=True)
        return baseline.survival(scores, self._strata(X, strata, len(scores)), times)

    def score(
        self,
        X: Any,
        y: Any,
        sample_weight: ArrayLike | None = None,
        *,
        offset: ArrayLike | None = None,
        strata: ArrayLike | None = None,
    ) -> float:
        """Harrell's C: the share of comparable pairs whose earlier event has the higher risk."""
        scores = self._scores(X, offset)
        events, times = _outcomes(y)
        times = numbers_by_row("y", times, len(scores))
        weights = checked_weights(1 if sample_weight is None else sample_weight, len(scores))
        names = self._strata(X, strata, len(scores))
        return concordance(events, times, scores, np.asarray(weights), names)

    def _strata(self, X: Any, strata: Any, rows: int) -> NDArray[Any]:
        strata = given_or_column("strata", strata, X, self._fits[0].strata)
        return np.full(rows, "") if strata is None else stratum_names(strata, rows)

    def _data(self, X: Any, y: Any, sample_weight: ArrayLike | None) -> tuple[Any, Rows]:
        events, times = _outcomes(y)
        matrix, labels = self._checked(X, times, numeric=True)
        rows = Rows.of(times, labels, sample_weight)
        return matrix, replace(rows, label_names=[y.dtype.names[1]], events=events)

    def _options(self) -> dict[str, Any]:
        return super()._options() | {"loss": "cox"}

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        tags.target_tags.multi_output = False
        return tags


def _outcomes(y: Any) -> tuple[NDArray[np.bool_], NDArray[Any]]:
    fields: tuple[str, ...] = getattr(getattr(y, "dtype", None), "names", None) or ()
    if len(fields) != 2 or y.dtype[0] != np.dtype(bool):
        raise ValueError(
            "y must be a structured array, as in scikit-survival: a boolean field for the event, "
            "and then the time. np.rec.fromarrays([event == 1, time]) makes one"
        )
    return np.asarray(y[fields[0]]), np.asarray(y[fields[1]])


@dataclass(eq=False, repr=False, kw_only=True)
class SmopSurvival(ModelOptions, TargetOptions, Survival, OneTarget):
    """Sparse Cox regression: the least penalty whose deviance is at most rho², with proof.

    `y` is a structured array of the event and the time, as in scikit-survival. `ties` is "efron" or
    "breslow". The targets are `SmopClassifier`'s. To predict well, let `SmopSurvivalCV` choose.
    """

    ties: str = "efron"


@dataclass(eq=False, repr=False, kw_only=True)
class SmopSurvivalCV(ModelOptions, PathOptions, Survival, ValidatedPath):
    """`SmopSurvival` with rho chosen by the deviance on folds that share the events evenly.

    `cv` and `point` are as for `SmopRegressorCV`.
    """

    ties: str = "efron"

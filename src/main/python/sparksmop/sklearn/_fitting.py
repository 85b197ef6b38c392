"""The two ways to fit: for one target, and along a cross-validated path."""

from __future__ import annotations

import time
from base64 import b64decode
from collections.abc import Sequence
from dataclasses import replace
from numbers import Integral
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from sparksmop.sklearn._base import LabelFit, SmopEstimator
from sparksmop.sklearn._folds import Folds, whole_seed

One = TypeVar("One", bound="OneTarget")
Path = TypeVar("Path", bound="ValidatedPath")


class OneTarget(SmopEstimator):
    def fit(
        self: One,
        X: Any,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        *,
        offset: ArrayLike | None = None,
        strata: ArrayLike | None = None,
        feature_names: Sequence[str] | None = None,
    ) -> One:
        """Fits the model. A rho that no model reaches is a ValueError.

        :param offset: a known term of each row's linear predictor
        :param strata: for survival: rows with one value share a baseline hazard
        :param feature_names: a name for each column, such as a vectoriser's
        """
        started = time.monotonic()
        last = getattr(self, "_fits", [])
        matrix, rows = self._data(X, y, sample_weight)
        options = self._options()
        earlier = last if options.pop("warm_start", False) else []
        self._solve(
            options,
            matrix,
            rows.beside(offset, strata),
            started=started,
            feature_names=feature_names,
            command="solve",
            starts=_starts(earlier, matrix.shape[1], self.poly_degree, rows.models()),
        )
        return self


class ValidatedPath(SmopEstimator):
    def fit(
        self: Path,
        X: Any,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        *,
        groups: ArrayLike | None = None,
        offset: ArrayLike | None = None,
        strata: ArrayLike | None = None,
        feature_names: Sequence[str] | None = None,
    ) -> Path:
        """Fits a path from the empty model down, and keeps the point that validates best.

        :param groups: a value for each row; rows with one value share a fold
        :param offset: a known term of each row's linear predictor
        :param strata: for survival: rows with one value share a baseline hazard
        :param feature_names: a name for each column, such as a vectoriser's
        """
        started = time.monotonic()
        matrix, rows = self._data(X, y, sample_weight)
        options = self._options()
        if (point := options.get("point")) not in ("min", "1se"):
            raise ValueError(f"point must be 'min' or '1se', but is {point!r}")
        if np.iterable(options.get("l1_ratio")):
            options["l1_ratios"] = options.pop("l1_ratio")
        cv, seed = options.pop("cv", 5), options.pop("random_state", None)
        if not isinstance(cv, Integral) and options.pop("repeats", 1) != 1:
            raise ValueError("repeats needs a number as cv; a splitter has its own, if any")
        folds = Folds.of(cv, matrix, rows.labels, groups)
        if folds.count is not None:
            options |= {"cv": folds.count, "random_state": whole_seed(seed)}
        replies = self._solve(
            options,
            matrix,
            replace(rows.beside(offset, strata), fold_groups=folds.groups, splits=folds.splits),
            started=started,
            feature_names=feature_names,
            command="path",
        )
        self._path_models = [
            list(models) for reply in replies for models in zip(*reply["pathModels"], strict=True)
        ]
        self.path_ = self._each([_table(reply["points"]) for reply in replies])
        self.best_index_ = self._each([reply["chosenPoint"] for reply in replies])
        self.rho_ratio_ = self._each([reply["summary"]["rho_ratio"] for reply in replies])
        given = options.get("l1_ratio")
        self.l1_ratio_ = self._each([reply["summary"].get("l1_ratio", given) for reply in replies])
        self.stop_reason_ = self._each([reply["stopReason"] for reply in replies])
        scores = np.column_stack([_out_of_fold(reply, len(rows.labels)) for reply in replies])
        alone = scores.shape[1] == 1 and not self._several
        self.out_of_fold_ = self._from_scores(scores[:, 0] if alone else scores)
        return self

    @property
    def coef_path_(self) -> Any:
        """A sparse matrix with a row of coefficients for each point of the path."""
        count = self._fitted()[0].terms.count
        return self._by_model([_stacked(models, count) for models in self._path_models])


def _out_of_fold(reply: dict[str, Any], rows: int) -> NDArray[np.float64]:
    """The linear predictors, with a column for each of the label's models."""
    if "outOfFold" not in reply:
        return np.full((rows, len(reply["models"])), np.nan)
    return np.frombuffer(b64decode(reply["outOfFold"]), "<f8").reshape(-1, rows).T


def _starts(fits: list[LabelFit], width: int, degree: int, models: int) -> list[dict[str, Any]]:
    """The last fit's models, unless they were of other terms, or not as many."""
    if [(fit.terms.width, fit.terms.degree) for fit in fits] != [(width, degree)] * models:
        return []
    return [
        {
            "indices": fit.terms.indices.tolist(),
            "values": fit.terms.values.tolist(),
            "lambda": fit.summary.get("lambda"),
        }
        for fit in fits
    ]


def _table(points: list[dict[str, Any]]) -> dict[str, NDArray[Any]]:
    return {
        field: np.array([np.nan if point[field] is None else point[field] for point in points])
        for field in points[0]
    }


def _stacked(models: list[dict[str, Any]], columns: int) -> Any:
    values = np.concatenate([model["values"] for model in models])
    indices = np.concatenate([np.array(model["indices"], dtype=np.int64) for model in models])
    starts = np.cumsum([0, *(len(model["indices"]) for model in models)])
    return sparse.csr_array((values, indices, starts), shape=(len(models), columns))

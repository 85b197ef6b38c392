"""What every estimator does: checks its data, calls the solver, and keeps the answer."""

from __future__ import annotations

import time
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse
from sklearn.base import BaseEstimator
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils import check_array, check_consistent_length
from sklearn.utils.validation import check_is_fitted, validate_data

from sparksmop._report import Report
from sparksmop.sklearn._request import solve
from sparksmop.sklearn._stored_columns import StoredColumns
from sparksmop.sklearn._terms import Terms
from sparksmop.sklearn._warnings import gathered


@dataclass(frozen=True)
class LabelFit:
    """All that is kept for one label.

    :param named: each chosen term's coefficient by its name
    :param stored: for a model from a result folder, how to find its columns in a frame
    :param swapped: whether the folder's positive class is the first of the sorted classes
    """

    terms: Terms
    named: dict[str, float]
    summary: dict[str, Any]
    report: Report | None
    stored: StoredColumns | None = None
    swapped: bool = False

    def for_other_class(self) -> LabelFit:
        """The same logistic model, as the log-odds of its other class."""
        summary = _opposite_intercept(self.summary)
        if "classes" in summary:
            summary["classes"] = summary["classes"][::-1]
        if "points" in summary:
            summary["points"] = [_opposite_intercept(point) for point in summary["points"]]
        return replace(
            self,
            terms=replace(self.terms, values=-self.terms.values, intercept=-self.terms.intercept),
            named={name: -value for name, value in self.named.items()},
            summary=summary,
            swapped=not self.swapped,
        )


class SmopEstimator(BaseEstimator):  # type: ignore[misc]
    """With a two-dimensional y, each fitted attribute has an entry for each label."""

    poly_degree: int
    _fits: list[LabelFit]
    _several: bool

    @property
    def coef_(self) -> NDArray[np.float64]:
        """A coefficient for each column, or with `poly_degree` each monomial, in X's units."""
        return np.asarray(self._each([fit.terms.dense() for fit in self._fitted()]))

    @property
    def intercept_(self) -> Any:
        return self._each(np.array([fit.terms.intercept for fit in self._fitted()]))

    @property
    def terms_(self) -> Any:
        """The coefficients that are not 0, by name. The largest effect comes first."""
        return self._each([fit.named for fit in self._fitted()])

    @property
    def summary_(self) -> Any:
        """The quality of the fit and its proof, as a dict."""
        return self._each([fit.summary for fit in self._fitted()])

    @property
    def report_(self) -> Any:
        """The report, which a notebook shows. `report_.html` is the page."""
        return self._each([fit.report for fit in self._fitted()])

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.target_tags.multi_output = True
        return tags

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_fits")

    def _fitted(self) -> list[LabelFit]:
        check_is_fitted(self)
        return self._fits

    def _each(self, values: Any) -> Any:
        return values if self._several else values[0]

    def _options(self) -> dict[str, Any]:
        return {name: value for name, value in self.get_params(False).items() if value is not None}

    def _labels(self, X: Any, y: Any) -> tuple[Any, NDArray[Any]]:
        """X and y, checked, with y as numbers."""
        raise NotImplementedError

    def _checked(self, X: Any, y: Any, *, numeric: bool) -> tuple[Any, NDArray[Any]]:
        """X and y as arrays. Only one label among several may have gaps."""
        # A failed fit must not leave the last model to predict on the new columns.
        self.__dict__.pop("_fits", None)
        if hasattr(X, "sparkSession"):
            raise TypeError("X is a Spark DataFrame, which the estimators of sparksmop.ml fit")
        y = y.toarray() if sparse.issparse(y) else y
        shape = np.asarray(y).shape
        if len(shape) == 2 and shape[1] > 1:
            for_y = {"dtype": np.float64 if numeric else None, "ensure_all_finite": "allow-nan"}
            rules: dict[str, Any] = {"validate_separately": ({"accept_sparse": "csr"}, for_y)}
        else:
            rules = {"accept_sparse": "csr", "y_numeric": numeric, "multi_output": numeric}
        matrix, labels = validate_data(self, X, y, **rules)
        check_consistent_length(matrix, labels)
        return matrix, labels

    def _solve(
        self,
        options: dict[str, Any],
        matrix: Any,
        labels: NDArray[Any],
        *,
        started: float,
        label_names: list[str],
        sample_weight: ArrayLike | None,
        feature_names: Sequence[str] | None,
        fold_groups: NDArray[Any] | None = None,
        **facts: Any,
    ) -> list[dict[str, Any]]:
        """Fits, keeps the models, and returns the solver's reply for each label.

        :param started: when the fit began, by `time.monotonic`; the time limit counts from then
        """
        width = matrix.shape[1]
        known = getattr(self, "feature_names_in_", None) if feature_names is None else feature_names
        if known is not None and len(known) != width:
            raise ValueError(f"X has {width} columns, but there are {len(known)} feature_names")
        by_place: Any = getattr(known, "iloc", known)  # A Series would look up by its index.
        replies: list[dict[str, Any]] = solve(
            options,
            matrix,
            labels.reshape(len(labels), -1),
            {"weights": _weights(sample_weight, len(labels)), "foldGroups": fold_groups},
            {"labels": label_names, "secondsSpent": time.monotonic() - started, **facts},
            lambda columns: [f"x{c}" if by_place is None else str(by_place[c]) for c in columns],
        )["fits"]
        self._several = labels.ndim == 2
        self._fits = [
            LabelFit(
                Terms.of(reply["model"], width, self.poly_degree),
                dict(reply["terms"]),
                reply["summary"] | {"warnings": reply["warnings"]},
                Report(reply["report"]),
            )
            for reply in replies
        ]
        self.n_iter_ = max(1, *(reply["summary"]["passes"] for reply in replies))
        by_label = zip(label_names, (reply["warnings"] for reply in replies), strict=True)
        for warning in gathered(by_label):
            warnings.warn(warning, ConvergenceWarning, stacklevel=3)
        return replies

    def _scores(self, X: Any) -> NDArray[np.float64]:
        fits = self._fitted()
        if fits[0].stored and hasattr(X, "columns"):
            scores = [fit.terms.apply(fit.stored.read(X)) for fit in fits if fit.stored]
        else:
            X = validate_data(self, X, accept_sparse=("csr", "csc"), reset=False)
            scores = [fit.terms.apply(X[:, fit.terms.inputs()]) for fit in fits]
        return np.column_stack(scores) if self._several else scores[0]


def is_missing(value: Any) -> bool:
    # NaN differs from itself, and pandas' NA is neither equal to itself nor different.
    return value is None or (value == value) is not True


def label_names(y: Any, labels: NDArray[Any]) -> list[str]:
    if labels.ndim == 1:
        name = getattr(y, "name", None)
        return ["y" if name is None else str(name)]
    return [str(name) for name in getattr(y, "columns", [f"y{k}" for k in range(labels.shape[1])])]


def _opposite_intercept(figures: dict[str, Any]) -> dict[str, Any]:
    return figures | {"intercept": -figures["intercept"]}


def _weights(sample_weight: Any, rows: int) -> NDArray[np.float64] | None:
    if sample_weight is None:
        return None
    if np.isscalar(sample_weight):
        sample_weight = np.full(rows, sample_weight)
    weights: NDArray[np.float64] = check_array(
        sample_weight,
        ensure_2d=False,
        dtype=np.float64,
        ensure_non_negative=True,
        input_name="sample_weight",
    )
    if weights.shape != (rows,):
        raise ValueError(f"sample_weight has shape {weights.shape}, but X has {rows} rows")
    if not weights.any():
        raise ValueError("every sample weight is zero")
    return weights

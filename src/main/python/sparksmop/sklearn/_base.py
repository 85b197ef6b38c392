"""What every estimator does: checks its data, calls the solver, and keeps the answer."""

from __future__ import annotations

import os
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
from sklearn.utils import check_consistent_length
from sklearn.utils.validation import check_is_fitted, validate_data

from sparksmop._report import Report
from sparksmop._worker import absolute
from sparksmop.sklearn._baseline import Baseline
from sparksmop.sklearn._request import solve
from sparksmop.sklearn._rows import Rows, numbers_by_row
from sparksmop.sklearn._stored_columns import StoredColumns
from sparksmop.sklearn._terms import Terms
from sparksmop.sklearn._warnings import gathered


@dataclass(frozen=True)
class LabelFit:
    """All that is kept for one label, or for one class if each has its own coefficients.

    :param named: each chosen term's coefficient by its name
    :param stored: for a model from a result folder, how to find its columns in a frame
    :param swapped: whether the folder's positive class is the first of the sorted classes
    :param offset: the name of the offset's column, which is empty for an array; None without one
    :param strata: the same for a survival model's strata
    """

    terms: Terms
    named: dict[str, float]
    summary: dict[str, Any]
    report: Report | None
    stored: StoredColumns | None = None
    swapped: bool = False
    offset: str | None = None
    strata: str | None = None
    baseline: Baseline | None = None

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
        return np.asarray(self._by_model([fit.terms.dense() for fit in self._fitted()]))

    @property
    def intercept_(self) -> Any:
        return self._by_model(np.array([fit.terms.intercept for fit in self._fitted()]))

    @property
    def terms_(self) -> Any:
        """The coefficients that are not 0, by name. The largest effect comes first."""
        return self._by_model([fit.named for fit in self._fitted()])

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
        """A value for each label, or that of the only one."""
        return values if self._several else values[0]

    def _by_model(self, values: Any) -> Any:
        """The same for what differs from class to class too."""
        return values if len(values) > 1 else self._each(values)

    def _options(self) -> dict[str, Any]:
        given = {name: value for name, value in self.get_params(False).items() if value is not None}
        if isinstance(folder := given.get("result_folder"), str | os.PathLike):
            given["result_folder"] = absolute(folder)
        return given

    def _data(self, X: Any, y: Any, sample_weight: ArrayLike | None) -> tuple[Any, Rows]:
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

    def _ask(
        self,
        options: dict[str, Any],
        matrix: Any,
        rows: Rows,
        *,
        started: float,
        feature_names: Sequence[str] | None,
        **facts: Any,
    ) -> list[dict[str, Any]]:
        """The solver's replies.

        :param started: when the fit began, by `time.monotonic`; the time limit counts from then
        """
        width = matrix.shape[1]
        # A pipeline passes what gives the names.
        given = feature_names() if callable(feature_names) else feature_names
        known = getattr(self, "feature_names_in_", None) if given is None else given
        if known is not None and len(known) != width:
            raise ValueError(f"X has {width} columns, but there are {len(known)} feature_names")
        by_place: Any = getattr(known, "iloc", known)  # A Series would look up by its index.
        replies: list[dict[str, Any]] = solve(
            options,
            matrix,
            rows,
            {"named": known is not None, "secondsSpent": time.monotonic() - started, **facts},
            lambda columns: [f"x{c}" if by_place is None else str(by_place[c]) for c in columns],
        )["fits"]
        return replies

    def _solve(
        self, options: dict[str, Any], matrix: Any, rows: Rows, **request: Any
    ) -> list[dict[str, Any]]:
        """Fits as `_ask` does, keeps the models, and returns the reply for each label."""
        replies = self._ask(options, matrix, rows, **request)
        self._several = rows.labels.ndim == 2
        self._fits = []
        for reply in replies:
            summary = reply["summary"] | {"warnings": reply["warnings"]}
            self._fits += [
                LabelFit(
                    Terms.of(model, matrix.shape[1], self.poly_degree),
                    dict(named),
                    summary,
                    Report(reply["report"]),
                    offset=None if rows.offsets is None else "",
                    strata=None if rows.strata is None else "",
                    baseline=Baseline.of(reply["baseline"]) if "baseline" in reply else None,
                )
                for model, named in zip(reply["models"], reply["terms"], strict=True)
            ]
        self.n_iter_ = max(1, *(reply["summary"]["passes"] for reply in replies))
        by_label = zip(rows.label_names, (reply["warnings"] for reply in replies), strict=True)
        for warning in gathered(by_label):
            warnings.warn(warning, ConvergenceWarning, stacklevel=3)
        return replies

    def _from_scores(self, scores: NDArray[np.float64]) -> NDArray[np.float64]:
        """What `predict`, or a classifier's `decision_function`, makes of linear predictors."""
        return scores

    def _scores(self, X: Any, offset: ArrayLike | None) -> NDArray[np.float64]:
        fits = self._fitted()
        offset = given_or_column("offset", offset, X, fits[0].offset)
        stored = [fit.stored for fit in fits if fit.stored]
        if stored and (hasattr(X, "columns") or stored[0].text):
            by_model = zip(fits, StoredColumns.read_each(stored, X), strict=True)
            scores = [fit.terms.apply(used) for fit, used in by_model]
        else:
            X = validate_data(self, X, accept_sparse=("csr", "csc"), reset=False)
            scores = [fit.terms.apply(X[:, fit.terms.inputs()]) for fit in fits]
        if offset is not None:
            added = numbers_by_row("offset", offset, len(scores[0]))
            scores = [own + added for own in scores]
        return np.column_stack(scores) if self._several or len(fits) > 1 else scores[0]


def given_or_column(name: str, given: Any, X: Any, column: str | None) -> Any:
    """What a fit had beside X, for new rows. A model from a folder finds it in a frame."""
    if column is None and given is not None:
        raise ValueError(f"the model was fitted without {name}, so leave it out")
    if column is None or given is not None:
        return given
    if column and column in getattr(X, "columns", ()):
        return X[column]
    raise ValueError(f"the model was fitted with {name}, so pass {name}= for these rows too")


def _opposite_intercept(figures: dict[str, Any]) -> dict[str, Any]:
    return figures | {"intercept": np.negative(figures["intercept"]).tolist()}

"""Stability selection as a feature selector."""

from __future__ import annotations

import time
import warnings
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, fields, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, MetaEstimatorMixin, clone
from sklearn.exceptions import ConvergenceWarning
from sklearn.feature_selection import SelectorMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from sparksmop._report import Report
from sparksmop.sklearn._base import SmopEstimator
from sparksmop.sklearn._estimators import SmopRegressor
from sparksmop.sklearn._folds import group_keys, whole_seed
from sparksmop.sklearn._options import PathOptions, TargetOptions


@dataclass(eq=False, repr=False)
class SmopSelector(SelectorMixin, MetaEstimatorMixin, BaseEstimator):  # type: ignore[misc]
    """Keeps the columns that fits to random halves of the rows choose again and again.

    `estimator` gives the loss and the penalty; by default it is `SmopRegressor()`. Its target or
    path plays no part. Each of the `subsamples` halves chooses at most `columns_per_fit` columns,
    and `threshold_` is set so that `false_columns` of those kept are false on average.
    `frequencies_` has the share of the halves that chose each column. With `p_values`,
    `pvalues_` has p-values that are already corrected for testing all columns.
    """

    estimator: Any = None
    _: KW_ONLY
    subsamples: int = 100
    columns_per_fit: int | None = None
    false_columns: float = 1.0
    p_values: bool = False
    random_state: Any = 0

    def fit(
        self,
        X: Any,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        *,
        groups: ArrayLike | None = None,
        offset: ArrayLike | None = None,
        strata: ArrayLike | None = None,
        feature_names: Sequence[str] | None = None,
    ) -> SmopSelector:
        """Rows with one value in `groups` share a half. The rest is as for the estimator."""
        started = time.monotonic()
        self.__dict__.pop("_stable", None)
        estimator = self._fresh_estimator()
        matrix, rows = estimator._data(X, y, sample_weight)
        validate_data(self, X, skip_check_array=True)
        count, width = matrix.shape
        if count < 2:
            raise ValueError(f"two halves need two rows, but n_samples={count}")
        (reply,) = estimator._ask(
            self._options(estimator),
            matrix,
            replace(rows.beside(offset, strata), fold_groups=group_keys(groups, count)),
            started=started,
            feature_names=feature_names,
            command="select",
        )
        self.frequencies_ = np.zeros(width)
        self.frequencies_[reply["indices"]] = reply["frequencies"]
        self.pvalues_ = np.ones(width) if self.p_values else None
        if self.pvalues_ is not None:
            self.pvalues_[reply["indices"]] = reply["pValues"]
        self.summary_ = reply["summary"]
        self.threshold_ = self.summary_["threshold"]
        self.report_ = Report(reply["report"])
        self._stable = reply["stable"]
        category = UserWarning if self.summary_["status"] == "optimal" else ConvergenceWarning
        for warning in self.summary_["warnings"]:
            warnings.warn(warning, category, stacklevel=2)
        return self

    def _fresh_estimator(self) -> SmopEstimator:
        estimator = SmopRegressor() if self.estimator is None else clone(self.estimator)
        if not isinstance(estimator, SmopEstimator):
            raise TypeError(f"estimator must be one of sparksmop.sklearn, but is {estimator!r}")
        if estimator.poly_degree:
            raise ValueError("a selector keeps columns of X, so poly_degree must be 0")
        return estimator

    def _options(self, estimator: SmopEstimator) -> dict[str, Any]:
        idle = {field.name for field in (*fields(TargetOptions), *fields(PathOptions))}
        model = {name: value for name, value in estimator._options().items() if name not in idle}
        own = {name: value for name, value in self.get_params(False).items() if value is not None}
        own.pop("estimator", None)
        own["subsample_seed"] = whole_seed(own.pop("random_state", None))
        return model | own

    def _get_support_mask(self) -> NDArray[np.bool_]:
        check_is_fitted(self)
        return np.isin(np.arange(len(self.frequencies_)), self._stable)

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_stable")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.target_tags.required = True
        return tags

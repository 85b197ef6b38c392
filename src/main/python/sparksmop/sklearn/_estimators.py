"""The four estimators: a loss, and a way to fit."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.special import expit, log_expit
from sklearn.base import ClassifierMixin, RegressorMixin
from sklearn.utils.multiclass import check_classification_targets

from sparksmop.sklearn._base import SmopEstimator
from sparksmop.sklearn._fitting import OneTarget, ValidatedPath
from sparksmop.sklearn._options import ModelOptions, PathOptions, TargetOptions


class Regressor(RegressorMixin, SmopEstimator):  # type: ignore[misc]
    def predict(self, X: Any) -> NDArray[np.float64]:
        return self._scores(X)

    def _labels(self, X: Any, y: Any) -> tuple[Any, NDArray[Any]]:
        matrix, labels = self._checked(X, y, y_numeric=True, multi_output=True)
        return matrix, labels.toarray() if sparse.issparse(labels) else labels  # type: ignore[attr-defined]

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.multi_output = True
        return tags


class Classifier(ClassifierMixin, SmopEstimator):  # type: ignore[misc]
    classes_: NDArray[Any]

    @property
    def coef_(self) -> NDArray[np.float64]:
        """One row of coefficients, which give the log-odds of `classes_[1]`."""
        return super().coef_[np.newaxis]

    @property
    def intercept_(self) -> NDArray[np.float64]:
        return np.array([super().intercept_])

    def decision_function(self, X: Any) -> NDArray[np.float64]:
        """The log-odds of `classes_[1]`."""
        return self._scores(X)

    def predict(self, X: Any) -> NDArray[Any]:
        positive = self._scores(X) > 0
        return np.asarray(self.classes_[positive.astype(int)])

    def predict_proba(self, X: Any) -> NDArray[np.float64]:
        return np.asarray(expit(np.outer(self._scores(X), [-1, 1])))

    def predict_log_proba(self, X: Any) -> NDArray[np.float64]:
        return np.asarray(log_expit(np.outer(self._scores(X), [-1, 1])))

    def _labels(self, X: Any, y: Any) -> tuple[Any, NDArray[Any]]:
        matrix, labels = self._checked(X, y)
        check_classification_targets(labels)
        self.classes_, numbers = np.unique(labels, return_inverse=True)
        if len(self.classes_) == 1:
            raise ValueError("two classes are needed, but y has one class")
        if len(self.classes_) > 2:
            raise ValueError(
                f"Only binary classification is supported. y has {len(self.classes_)} classes: "
                "wrap this estimator in OneVsRestClassifier."
            )
        return matrix, numbers

    def _options(self) -> dict[str, Any]:
        return super()._options() | {"loss": "logistic"}

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_class = False
        return tags


@dataclass(eq=False, repr=False, kw_only=True)
class SmopRegressor(ModelOptions, TargetOptions, Regressor, OneTarget):
    """Sparse linear regression: the least penalty whose residual norm is at most rho, with proof.

    At most one target says how closely to fit: `rho_ratio` (rho as a share of the centred label's
    norm, so that R² is 1 − rho_ratio²), `rho`, `noise_sd`, `lambda_value`, `sqrt_lasso` or
    `sqrt_lasso_mu`. With none, lambda is a tenth of the least that chooses no column. To predict
    well, let `SmopRegressorCV` choose.
    """

    noise_sd: float | None = None
    sqrt_lasso: bool = False
    sqrt_lasso_mu: float | None = None
    refit: bool = False


@dataclass(eq=False, repr=False, kw_only=True)
class SmopRegressorCV(ModelOptions, PathOptions, Regressor, ValidatedPath):
    """`SmopRegressor` with rho chosen by cross-validation, on a path that adapts to the data.

    `cv` is a number of folds or a splitter. `point` is "min" for the least validation error, or
    "1se" for the smallest model within one standard error of it. `path_` holds every point.
    """

    refit: bool = False


@dataclass(eq=False, repr=False, kw_only=True)
class SmopClassifier(ModelOptions, TargetOptions, Classifier, OneTarget):
    """Sparse logistic regression for two classes: the least penalty whose deviance is at most rho².

    At most one target says how closely to fit: `rho_ratio` (the deviance is rho_ratio² times the
    empty model's), `rho` or `lambda_value`. With none, lambda is a tenth of the least that chooses
    no column. To predict well, let `SmopClassifierCV` choose.
    """


@dataclass(eq=False, repr=False, kw_only=True)
class SmopClassifierCV(ModelOptions, PathOptions, Classifier, ValidatedPath):
    """`SmopClassifier` with rho chosen by the deviance on stratified folds.

    `cv` and `point` are as for `SmopRegressorCV`.
    """

"""The four estimators: a loss, and a way to fit."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, log_expit
from sklearn.base import ClassifierMixin, RegressorMixin
from sklearn.utils.multiclass import check_classification_targets

from sparksmop.sklearn._base import SmopEstimator, is_missing, label_names
from sparksmop.sklearn._fitting import OneTarget, ValidatedPath
from sparksmop.sklearn._options import ModelOptions, PathOptions, TargetOptions


class Regressor(RegressorMixin, SmopEstimator):  # type: ignore[misc]
    def predict(self, X: Any) -> NDArray[np.float64]:
        return self._scores(X)

    def _labels(self, X: Any, y: Any) -> tuple[Any, NDArray[Any]]:
        return self._checked(X, y, numeric=True)


class Classifier(ClassifierMixin, SmopEstimator):  # type: ignore[misc]
    """`label_classes_` holds each label's two classes, sorted.

    With several labels, as in scikit-learn's multilabel classifiers, `classes_` numbers the labels,
    and `predict_proba` has a column for each, with the probability of its second class.
    """

    label_classes_: list[NDArray[Any]]

    @property
    def classes_(self) -> NDArray[Any]:
        pairs = self.label_classes_
        return pairs[0] if len(pairs) == 1 else np.arange(len(pairs))

    @property
    def coef_(self) -> NDArray[np.float64]:
        """A row of coefficients for each label, which give the log-odds of its second class."""
        return np.atleast_2d(super().coef_)

    @property
    def intercept_(self) -> NDArray[np.float64]:
        return np.atleast_1d(super().intercept_)

    def decision_function(self, X: Any) -> NDArray[np.float64]:
        """The log-odds of each label's second class."""
        return self._scores(X)

    def predict(self, X: Any) -> NDArray[Any]:
        scores = np.atleast_2d(self._scores(X).T)
        # At even odds, the class is the one that the command line predicts.
        chosen = [
            pair[(own >= 0 if fit.swapped else own > 0).astype(int)]
            for pair, own, fit in zip(self.label_classes_, scores, self._fits, strict=True)
        ]
        # Beside a label of words, NumPy would turn numbers into words too.
        mixed = len({own.dtype.kind for own in chosen}) > 1
        return np.array(self._each(chosen), dtype=object if mixed else None).T

    def predict_proba(self, X: Any) -> NDArray[np.float64]:
        return np.asarray(expit(self._log_odds_by_column(X)))

    def predict_log_proba(self, X: Any) -> NDArray[np.float64]:
        return np.asarray(log_expit(self._log_odds_by_column(X)))

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        # Earlier releases pickled a loaded model with its classes in the folder's order.
        if self.__sklearn_is_fitted__():
            self._sort_classes()

    def _sort_classes(self) -> None:
        """scikit-learn's scorers take the larger class for the second, whatever `classes_` says."""
        self._fits = [
            fit.for_other_class() if pair[0] > pair[1] else fit
            for fit, pair in zip(self._fits, self.label_classes_, strict=True)
        ]
        self.label_classes_ = [np.sort(pair) for pair in self.label_classes_]

    def _log_odds_by_column(self, X: Any) -> NDArray[np.float64]:
        scores = self._scores(X)
        return scores if self._several else np.outer(scores, [-1, 1])

    def _labels(self, X: Any, y: Any) -> tuple[Any, NDArray[Any]]:
        matrix, labels = self._checked(X, y, numeric=False)
        if labels.ndim == 1:
            classes, numbers = _two_classes(labels, "y")
            self.label_classes_ = [classes]
            return matrix, numbers
        self.label_classes_, numbers = [], np.full(labels.shape, np.nan)
        for k, name in enumerate(label_names(y, labels)):
            values = labels[:, k].tolist()
            present = [row for row, value in enumerate(values) if not is_missing(value)]
            known = np.array([values[row] for row in present])
            classes, numbers[present, k] = _two_classes(known, name)
            self.label_classes_.append(classes)
        return matrix, numbers

    def _options(self) -> dict[str, Any]:
        return super()._options() | {"loss": "logistic"}

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_class = False
        tags.classifier_tags.multi_label = True
        return tags


def _two_classes(label: NDArray[Any], name: str) -> tuple[NDArray[Any], NDArray[Any]]:
    """The classes, and 0 or 1 for each row."""
    check_classification_targets(label)
    classes, numbers = np.unique(label, return_inverse=True)
    if len(classes) < 2:
        found = "one class" if len(classes) else "no value"
        raise ValueError(f"two classes are needed, but {name} has {found}")
    if len(classes) > 2:
        raise ValueError(
            f"Only binary classification is supported. {name} has {len(classes)} classes: "
            "wrap this estimator in OneVsRestClassifier."
        )
    return classes, numbers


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

"""The regressors and the classifiers: a loss, and a way to fit."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import expit, log_expit, log_softmax, softmax
from sklearn.base import ClassifierMixin, RegressorMixin
from sklearn.metrics import accuracy_score, d2_tweedie_score, r2_score
from sklearn.utils.class_weight import compute_class_weight
from sklearn.utils.multiclass import check_classification_targets

from sparksmop.sklearn._base import SmopEstimator
from sparksmop.sklearn._fitting import OneTarget, ValidatedPath
from sparksmop.sklearn._options import ModelOptions, PathOptions, TargetOptions
from sparksmop.sklearn._rows import Rows, is_missing


class Regressor(RegressorMixin, SmopEstimator):  # type: ignore[misc]
    loss: str

    def predict(self, X: Any, *, offset: ArrayLike | None = None) -> NDArray[np.float64]:
        """The label's expected value."""
        return self._from_scores(self._scores(X, offset))

    def _from_scores(self, scores: NDArray[np.float64]) -> NDArray[np.float64]:
        return np.exp(scores) if self.loss == "poisson" else scores

    def score(
        self, X: Any, y: Any, sample_weight: Any = None, *, offset: ArrayLike | None = None
    ) -> float:
        """R². Under the Poisson loss it is D², the share of the deviance that is explained."""
        predicted = self.predict(X, offset=offset)
        if self.loss != "poisson":
            return float(r2_score(y, predicted, sample_weight=sample_weight))
        by_label = zip(np.atleast_2d(np.transpose(y)), np.atleast_2d(predicted.T), strict=True)
        shares = [
            d2_tweedie_score(*pair, sample_weight=sample_weight, power=1) for pair in by_label
        ]
        return float(np.mean(shares))

    def _data(self, X: Any, y: Any, sample_weight: ArrayLike | None) -> tuple[Any, Rows]:
        matrix, labels = self._checked(X, y, numeric=True)
        if self.loss not in ("squared", "poisson"):
            raise ValueError(f"loss must be 'squared' or 'poisson', but is {self.loss!r}")
        return matrix, Rows.of(y, labels, sample_weight)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.positive_only = self.loss == "poisson"
        return tags


class Classifier(ClassifierMixin, SmopEstimator):  # type: ignore[misc]
    """`label_classes_` holds each label's classes, sorted.

    Of more than two classes, each has its own coefficients. Several labels must have two classes
    each. Then, as in scikit-learn's multilabel classifiers, `classes_` numbers the labels, and
    `predict_proba` has a column for each, with the probability of its second class.
    """

    class_weight: Any
    label_classes_: list[NDArray[Any]]

    @property
    def classes_(self) -> NDArray[Any]:
        by_label = self.label_classes_
        return by_label[0] if len(by_label) == 1 else np.arange(len(by_label))

    @property
    def coef_(self) -> NDArray[np.float64]:
        """A row of coefficients for each column of `decision_function`."""
        return np.atleast_2d(super().coef_)

    @property
    def intercept_(self) -> NDArray[np.float64]:
        return np.atleast_1d(super().intercept_)

    def decision_function(self, X: Any, *, offset: ArrayLike | None = None) -> NDArray[np.float64]:
        """The log-odds of each label's second class. Of more classes, each one's score."""
        return self._scores(X, offset)

    def predict(self, X: Any, *, offset: ArrayLike | None = None) -> NDArray[Any]:
        scores = np.atleast_2d(self._scores(X, offset).T)
        if self._is_multinomial():
            return np.asarray(self.classes_[scores.argmax(axis=0)])
        # At even odds, the class is the one that the command line predicts.
        chosen = [
            pair[(own >= 0 if fit.swapped else own > 0).astype(int)]
            for pair, own, fit in zip(self.label_classes_, scores, self._fits, strict=True)
        ]
        # Beside a label of words, NumPy would turn numbers into words too.
        mixed = len({own.dtype.kind for own in chosen}) > 1
        return np.array(self._each(chosen), dtype=object if mixed else None).T

    def predict_proba(self, X: Any, *, offset: ArrayLike | None = None) -> NDArray[np.float64]:
        scores = self._scores_by_column(X, offset)
        return np.asarray(softmax(scores, axis=1) if self._is_multinomial() else expit(scores))

    def predict_log_proba(self, X: Any, *, offset: ArrayLike | None = None) -> NDArray[np.float64]:
        scores = self._scores_by_column(X, offset)
        return np.asarray(log_softmax(scores, 1) if self._is_multinomial() else log_expit(scores))

    def score(
        self, X: Any, y: Any, sample_weight: Any = None, *, offset: ArrayLike | None = None
    ) -> float:
        """The accuracy."""
        predicted = self.predict(X, offset=offset)
        return float(accuracy_score(y, predicted, sample_weight=sample_weight))

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        # Earlier releases pickled a loaded model with its classes in the folder's order.
        if self.__sklearn_is_fitted__():
            self._sort_classes()

    def _is_multinomial(self) -> bool:
        return len(self.label_classes_[0]) > 2

    def _sort_classes(self) -> None:
        """scikit-learn's scorers take the larger class for the second, whatever `classes_` says."""
        if self._is_multinomial():
            self._fits = [self._fits[k] for k in np.argsort(self.classes_)]
        else:
            self._fits = [
                fit.for_other_class() if pair[0] > pair[1] else fit
                for fit, pair in zip(self._fits, self.label_classes_, strict=True)
            ]
        self.label_classes_ = [np.sort(classes) for classes in self.label_classes_]

    def _scores_by_column(self, X: Any, offset: ArrayLike | None) -> NDArray[np.float64]:
        scores = self._scores(X, offset)
        return scores if scores.ndim == 2 else np.outer(scores, [-1, 1])

    def _data(self, X: Any, y: Any, sample_weight: ArrayLike | None) -> tuple[Any, Rows]:
        matrix, labels = self._checked(X, y, numeric=False)
        rows = Rows.of(y, labels, sample_weight)
        if labels.ndim == 1:
            # A class whose rows all have the weight 0 is not fitted.
            classes = _classes(labels if rows.weights is None else labels[rows.weights > 0], "y")
            self.label_classes_ = [classes]
            numbers = np.minimum(np.searchsorted(classes, labels), len(classes) - 1)
            return matrix, replace(rows, labels=numbers, classes=[classes])
        self.label_classes_, coded = [], np.full(labels.shape, np.nan)
        for k, name in enumerate(rows.label_names):
            values = labels[:, k].tolist()
            present = [row for row, value in enumerate(values) if not is_missing(value)]
            known = np.array([values[row] for row in present])
            if len(classes := _classes(known, name)) > 2:
                raise ValueError(
                    f"Each of several labels needs two classes, but {name} has "
                    f"{len(classes)} classes: fit it alone, or use MultiOutputClassifier."
                )
            coded[present, k] = np.searchsorted(classes, known)
            self.label_classes_.append(classes)
        return matrix, replace(rows, labels=coded, classes=self.label_classes_)

    def _options(self) -> dict[str, Any]:
        loss = "multinomial" if self._is_multinomial() else "logistic"
        options = super()._options() | {"loss": loss}
        if isinstance(weights := options.get("class_weight"), Mapping):
            # The solver knows the classes by their places.
            by_place = compute_class_weight(dict(weights), classes=self.classes_, y=self.classes_)
            options["class_weight"] = ",".join(f"{k}={w}" for k, w in enumerate(by_place))
        return options

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_label = True
        return tags


def _classes(label: NDArray[Any], name: str) -> NDArray[Any]:
    check_classification_targets(label)
    classes = np.unique(label)
    if len(classes) < 2:
        found = "one class" if len(classes) else "no value"
        raise ValueError(f"two classes are needed, but {name} has {found}")
    return classes


@dataclass(eq=False, repr=False, kw_only=True)
class SmopRegressor(ModelOptions, TargetOptions, Regressor, OneTarget):
    """Sparse linear regression: the least penalty whose residual norm is at most rho, with proof.

    At most one target says how closely to fit: `rho_ratio` (rho as a share of the centred label's
    norm, so that R² is 1 − rho_ratio²), `rho`, `noise_sd`, `lambda_value`, `sqrt_lasso` or
    `sqrt_lasso_mu`. With none, lambda is a tenth of the least that chooses no column. To predict
    well, let `SmopRegressorCV` choose. With `loss="poisson"` it fits counts, and the deviance takes
    the place of the squared residual norm.
    """

    loss: str = "squared"
    noise_sd: float | None = None
    sqrt_lasso: bool = False
    sqrt_lasso_mu: float | None = None
    refit: bool = False


@dataclass(eq=False, repr=False, kw_only=True)
class SmopRegressorCV(ModelOptions, PathOptions, Regressor, ValidatedPath):
    """`SmopRegressor` with rho chosen by cross-validation, on a path that adapts to the data.

    `cv` is a number of folds or a splitter. `point` is "min" for the least validation error, or
    "1se" for the smallest model within one standard error of it. `path_` holds every point.
    `l1_ratio` may be a list, of which `l1_ratio_` is then the best.
    """

    loss: str = "squared"
    refit: bool = False


@dataclass(eq=False, repr=False, kw_only=True)
class SmopClassifier(ModelOptions, TargetOptions, Classifier, OneTarget):
    """Sparse logistic or multinomial regression: the least penalty whose deviance is at most rho².

    At most one target says how closely to fit: `rho_ratio` (the deviance is rho_ratio² times the
    empty model's), `rho` or `lambda_value`. With none, lambda is a tenth of the least that chooses
    no column. To predict well, let `SmopClassifierCV` choose.
    """

    class_weight: Any = None


@dataclass(eq=False, repr=False, kw_only=True)
class SmopClassifierCV(ModelOptions, PathOptions, Classifier, ValidatedPath):
    """`SmopClassifier` with rho chosen by the deviance on stratified folds.

    `cv` and `point` are as for `SmopRegressorCV`.
    """

    class_weight: Any = None

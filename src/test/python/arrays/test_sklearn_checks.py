"""scikit-learn's own checks of its conventions."""

from sklearn.utils.estimator_checks import parametrize_with_checks

from sparksmop.sklearn import (
    SmopClassifier,
    SmopClassifierCV,
    SmopRegressor,
    SmopRegressorCV,
    SmopSelector,
)


@parametrize_with_checks(
    [
        SmopRegressor(),
        SmopRegressor(loss="poisson"),
        SmopRegressorCV(cv=3),
        SmopClassifier(),
        SmopClassifierCV(cv=3),
        SmopSelector(subsamples=4),
    ],
    expected_failed_checks=lambda estimator: (
        {"check_regressor_multioutput": "negative labels"}
        if estimator.get_params().get("loss") == "poisson"
        else {}
    ),
)
def test_conventions(estimator, check):
    check(estimator)

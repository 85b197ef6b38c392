"""scikit-learn's own checks of its conventions."""

from sklearn.utils.estimator_checks import parametrize_with_checks

from sparksmop.sklearn import (
    SmopClassifier,
    SmopClassifierCV,
    SmopRegressor,
    SmopRegressorCV,
    SmopSelector,
)


def expected_failures(estimator):
    if isinstance(estimator, SmopSelector):
        check = "check_sample_weight_equivalence_on_{}_data"
        return {check.format(kind): "a row's copies can part" for kind in ("dense", "sparse")}
    if estimator.get_params().get("loss") == "poisson":
        return {"check_regressor_multioutput": "negative labels"}
    return {}


@parametrize_with_checks(
    [
        SmopRegressor(),
        SmopRegressor(loss="poisson"),
        SmopRegressorCV(cv=3),
        SmopClassifier(),
        SmopClassifierCV(cv=3),
        SmopSelector(subsamples=4),
    ],
    expected_failed_checks=expected_failures,
)
def test_conventions(estimator, check):
    check(estimator)

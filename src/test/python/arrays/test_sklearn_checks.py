"""scikit-learn's own checks of its conventions."""

from sklearn.utils.estimator_checks import parametrize_with_checks

from sparksmop.sklearn import SmopClassifier, SmopClassifierCV, SmopRegressor, SmopRegressorCV


@parametrize_with_checks(
    [SmopRegressor(), SmopRegressorCV(cv=3), SmopClassifier(), SmopClassifierCV(cv=3)]
)
def test_conventions(estimator, check):
    check(estimator)

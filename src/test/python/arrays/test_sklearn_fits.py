import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn import config_context
from sklearn.base import clone
from sklearn.exceptions import ConvergenceWarning, NotFittedError
from sklearn.linear_model import ElasticNet, Lasso, LogisticRegression, MultiTaskLasso
from sklearn.model_selection import (
    KFold,
    PredefinedSplit,
    RepeatedKFold,
    ShuffleSplit,
    TimeSeriesSplit,
)
from sklearn.preprocessing import PolynomialFeatures
from sklearn.utils.class_weight import compute_sample_weight

from sparksmop import _worker
from sparksmop.sklearn import (
    SmopClassifier,
    SmopClassifierCV,
    SmopRegressor,
    SmopRegressorCV,
    SmopSelector,
    SmopSurvival,
    _request,
)

RANDOM = np.random.default_rng(3)
X = RANDOM.normal(size=(80, 120)) * (RANDOM.random((80, 120)) < 0.5)
Y = 2 + 3 * X[:, 4] - 2 * X[:, 17] + RANDOM.normal(scale=0.3, size=80)
EXACT = {"tol": 1e-13, "max_iter": 100_000}


def test_every_declared_option_is_a_parameter_with_its_default():
    declared = _worker.ask({"command": "options"})
    parameters = SmopRegressor().get_params() | SmopRegressorCV().get_params()
    parameters |= SmopSurvival().get_params() | SmopClassifier().get_params()
    parameters |= SmopSelector().get_params()
    # rho_ratios, l1_ratio and random_state say these.
    implied = {"points", "min_rho_ratio", "l1_ratios", "subsample_seed"}
    assert declared.keys() - parameters.keys() == implied
    assert parameters.keys() - declared.keys() == {"warm_start", "estimator"}
    for name in (parameters.keys() & declared.keys()) - {"cv"}:
        assert parameters[name] in (None, declared[name]), name


def test_a_rho_ratio_gives_the_lasso_at_the_lambda_reported():
    model = SmopRegressor(rho_ratio=0.2, standardize=False).fit(X, Y)
    lasso = Lasso(alpha=model.summary_["lambda"] / len(Y), **EXACT).fit(X, Y)
    assert model.coef_ == pytest.approx(lasso.coef_, abs=1e-5)
    assert model.intercept_ == pytest.approx(lasso.intercept_, abs=1e-5)
    assert model.score(X, Y) == pytest.approx(1 - 0.2**2, abs=1e-6)
    assert model.summary_["r_squared"] == pytest.approx(model.score(X, Y))
    assert model.summary_["status"] == "optimal"


def test_with_no_target_lambda_is_a_tenth_of_the_largest():
    largest = np.abs(X.T @ (Y - Y.mean())).max()
    model = SmopRegressor(standardize=False).fit(X, Y)
    assert model.summary_["lambda"] == pytest.approx(largest / 10)


def test_the_elastic_net_agrees_with_scikit_learn():
    ours = SmopRegressor(lambda_value=8, penalty="elastic-net", l1_ratio=0.7, standardize=False)
    theirs = ElasticNet(alpha=8 / len(Y), l1_ratio=0.7, **EXACT)
    assert ours.fit(X, Y).coef_ == pytest.approx(theirs.fit(X, Y).coef_, abs=1e-3)


def test_several_labels_are_fitted_apart_or_together():
    both = np.column_stack([Y, X[:, 4] + X[:, 9]])
    apart = SmopRegressor(rho_ratio=0.3).fit(X, both)
    second = SmopRegressor(rho_ratio=0.3).fit(X, both[:, 1])
    assert apart.coef_[1] == pytest.approx(second.coef_, abs=1e-5)
    assert apart.summary_[1]["r_squared"] == pytest.approx(1 - 0.3**2, abs=1e-5)

    together = SmopRegressor(lambda_value=8, penalty="multi-task", standardize=False).fit(X, both)
    theirs = MultiTaskLasso(alpha=8 / len(Y), **EXACT).fit(X, both)
    assert together.predict(X) == pytest.approx(theirs.predict(X), abs=1e-3)


def test_the_classifier_agrees_with_scikit_learn():
    words = np.where(Y > 2, "yes", "no")
    ours = SmopClassifier(lambda_value=3, standardize=False).fit(X, words)
    theirs = LogisticRegression(C=1 / 3, l1_ratio=1, solver="saga", tol=1e-9, max_iter=10_000)
    assert ours.predict_proba(X) == pytest.approx(theirs.fit(X, words).predict_proba(X), abs=1e-3)
    assert list(ours.predict(X)) == list(theirs.predict(X))
    assert set(list(SmopClassifierCV().fit(X, words).terms_)[:2]) == {"x4", "x17"}


def test_every_layout_of_a_matrix_gives_one_answer(monkeypatch):
    expected = SmopRegressor(rho_ratio=0.2).fit(X, Y).coef_
    monkeypatch.setattr(_request, "_SLICE_ENTRIES", 500)
    # Each entry in two halves, with each row's columns out of order.
    tidy = sparse.csr_array(X[:, ::-1] / 2)
    untidy = sparse.csr_array(
        (tidy.data.repeat(2), 119 - tidy.indices.repeat(2), 2 * tidy.indptr), shape=X.shape
    )
    order = untidy.indices.copy()
    layouts = [np.asfortranarray(X), X.astype(">f8"), sparse.csc_matrix(X), untidy]
    for matrix in layouts:
        assert SmopRegressor(rho_ratio=0.2).fit(matrix, Y).coef_ == pytest.approx(expected)
    assert (untidy.indices == order).all()


def test_a_matrix_too_wide_to_be_dense_stays_sparse():
    rows = np.arange(3000)
    wide = sparse.csr_array((np.ones(3000), (rows, 9_999_999 * (rows % 2))), shape=(3000, 10**7))
    model = SmopRegressor(rho_ratio=0.5, fit_intercept=False).fit(wide, rows % 2)
    assert model.terms_ == pytest.approx({"x9999999": 0.5}, rel=1e-5)
    assert model.predict(wide)[:2] == pytest.approx([0, 0.5], rel=1e-5)
    assert len(pickle.dumps(model)) < 2_000_000


def test_monomials_are_in_the_order_of_polynomial_features():
    x = X[:, :6] + 1
    label = x[:, 1] * x[:, 5] ** 2 - 3 * x[:, 0] * x[:, 2] + Y / 10
    model = SmopRegressor(rho_ratio=0.02, poly_degree=3).fit(x, label)
    expected = PolynomialFeatures(3).fit_transform(x) @ model.coef_ + model.intercept_
    assert model.predict(x) == pytest.approx(expected)
    assert model.predict(sparse.csr_array(x)) == pytest.approx(expected)
    assert model.score(x, label) == pytest.approx(1 - 0.02**2)
    assert {"x1*x5^2", "x0*x2"} <= model.terms_.keys()


def test_terms_are_named_and_ranked_by_effect():
    frame = pd.DataFrame(X * np.where(np.arange(120) == 4, 1000, 1)).add_prefix("gene ")
    model = SmopRegressor(rho_ratio=0.3, refit=True).fit(frame, pd.Series(Y, name="height"))
    assert list(model.terms_) == ["gene 4", "gene 17"]
    assert model.terms_ == pytest.approx({"gene 4": 0.003, "gene 17": -2}, rel=0.05)
    assert "height, from 2 of 120 columns" in model.report_.html

    named = SmopRegressor(rho_ratio=0.3).fit(X, Y, feature_names=[f"é{j}" for j in range(120)])
    assert list(named.terms_) == ["é4", "é17"]


def test_validation_chooses_a_point_of_the_path():
    model = SmopRegressorCV().fit(X, Y)
    best = model.best_index_
    assert best == np.nanargmin(model.path_["validation_error"])
    assert model.rho_ratio_ == model.path_["rho_ratio"][best]
    assert model.coef_path_.toarray()[best] == pytest.approx(model.coef_)
    assert model.summary_["validation_error"] < 2 * 0.3**2
    assert SmopRegressorCV(point="1se").fit(X, Y).best_index_ < best


def test_rows_of_one_group_share_a_fold():
    random = np.random.default_rng(0)
    subjects = np.arange(20).repeat(5)
    features, noise = random.normal(size=(20, 60))[subjects], random.normal(size=20)[subjects]
    model = SmopRegressorCV(rho_ratios=[0.5, 0.1])
    assert model.fit(features, noise).path_["validation_error"][1] < 0.1 * noise.var()
    for options in ({"cv": 5}, {"cv": KFold(5)}):
        groups = [f"subject {s}" for s in subjects] if options["cv"] == 5 else None
        model.set_params(**options).fit(features, noise, groups=groups)
        assert model.path_["validation_error"][1] > 0.5 * noise.var()


@pytest.mark.parametrize(
    ("model", "arguments", "message"),
    [
        (SmopRegressor(rho=1, rho_ratio=0.5), {}, "rho and rho_ratio exclude each other"),
        (SmopRegressor(group_size=2), {}, "group_size has a meaning only with penalty"),
        (SmopRegressor(penalty="ridge"), {}, "penalty must be l1"),
        (SmopRegressor(fit_intercept="no"), {}, "fit_intercept must be True or False"),
        (SmopRegressor(max_iter=2.5), {}, "max_iter must be an integer"),
        (SmopRegressor(rho=np.nan), {}, "rho must be finite"),
        (SmopRegressor(penalty="group", feature_groups=[0.5] * 120), {}, "array of integers"),
        (SmopRegressor(penalty_weights=[1, 2]), {}, "120"),
        (SmopRegressor(), {"feature_names": ["a"]}, "120 columns, but there are 1 feature_names"),
        (SmopRegressorCV(cv=[([0, 1], [1, 2])]), {}, "both trains on row 1"),
        (SmopRegressorCV(cv=[([0, 1], [80])]), {}, "indices of rows of X"),
        (SmopRegressorCV(cv=KFold(), repeats=2), {}, "repeats needs a number"),
        (SmopRegressorCV(choose_by="r2"), {}, "choose_by must be"),
        (SmopRegressorCV(), {"groups": [1, np.nan] * 40}, "no value for the row at index 1"),
        (SmopRegressorCV(point="best"), {}, "point must be"),
    ],
)
def test_a_mistake_is_named_as_the_user_spelled_it(model, arguments, message):
    with pytest.raises(ValueError, match=message):
        model.fit(X, Y, **arguments)


@pytest.mark.parametrize(
    "cv",
    [
        TimeSeriesSplit(3, gap=5),
        ShuffleSplit(4, train_size=0.5, test_size=0.2, random_state=0),
        PredefinedSplit(np.where(np.arange(80) % 4, -1, 0)),
        RepeatedKFold(n_splits=4, n_repeats=2, random_state=0),
    ],
    ids=lambda cv: type(cv).__name__,
)
def test_any_splitter_gives_the_errors_of_a_loop_over_its_splits(cv):
    alphas = [0.5, 0.1]
    grid = np.multiply(alphas, len(Y))
    model = SmopRegressorCV(cv=cv, lambdas=grid, standardize=False, tol=1e-10).fit(X, Y)
    for alpha, error in zip(alphas, model.path_["validation_error"], strict=True):
        residuals = [
            Y[test] - Lasso(alpha, **EXACT).fit(X[train], Y[train]).predict(X[test])
            for train, test in cv.split(X)
        ]
        assert error == pytest.approx(np.mean(np.concatenate(residuals) ** 2), rel=1e-4)
    held_out = np.unique(np.concatenate([test for _, test in cv.split(X)]))
    assert np.array_equal(np.flatnonzero(~np.isnan(model.out_of_fold_)), held_out)


def test_class_weights_are_those_of_scikit_learn():
    words = np.where(Y > 3, "high", "low")
    for weights in ("balanced", {"high": 4}):
        ours = SmopClassifier(lambda_value=4, class_weight=weights, standardize=False, tol=1e-9)
        by_row = compute_sample_weight(weights, words)
        expected = clone(ours).set_params(class_weight=None).fit(X, words, by_row).coef_
        assert ours.fit(X, words).coef_ == pytest.approx(expected, abs=1e-5)


def test_a_summary_compares_the_model_with_its_covariates_and_its_refit():
    penalised = np.arange(120) != 4
    model = SmopRegressorCV(penalty_weights=penalised, refit=True).fit(X, Y)
    alone, refit = model.summary_["covariates_alone"], model.summary_["validated_refit"]
    assert alone["gain_in"] == "r_squared"
    assert alone["gain"] > 2 * alone["gain_standard_error"] > 0
    error = np.sqrt(np.mean((Y - model.out_of_fold_) ** 2))
    assert refit["root_mean_squared_error"] == pytest.approx(error)


def test_the_out_of_fold_predictions_give_the_validation_error():
    weights = np.arange(80) % 7
    model = SmopRegressorCV(point="1se").fit(X, Y, weights)
    used = weights > 0
    assert np.array_equal(np.isnan(model.out_of_fold_), ~used)
    error = np.average((Y - model.out_of_fold_)[used] ** 2, weights=weights[used])
    assert error == pytest.approx(model.summary_["validation_error"], rel=1e-9)

    classes = np.digitize(Y, [1, 3])
    model = SmopClassifierCV().fit(X, classes)
    wrong = np.mean(model.out_of_fold_.argmax(axis=1) != classes)
    assert wrong == pytest.approx(model.summary_["validation_error_rate"])


def test_a_rho_out_of_reach_is_refused_and_leaves_no_model():
    model = SmopRegressor(rho_ratio=0.2).fit(X, Y)
    with pytest.raises(ValueError, match=r"Ask for a rho_ratio above 0\.9"):
        model.fit(X[:, :2], Y)
    with pytest.raises(NotFittedError):
        model.predict(X[:, :2])


def test_a_limit_warns_and_keeps_the_best_model():
    with pytest.warns(ConvergenceWarning, match="Raise time_limit; warm_start=True"):
        model = SmopRegressor(rho_ratio=0.01, time_limit=0).fit(X, Y)
    assert model.summary_["status"] == "not_converged"


def test_stored_zeros_are_dropped_and_an_unchecked_nan_is_refused():
    stored = sparse.csr_array(X)
    stored.data[::3] = 0
    model = SmopRegressor(rho_ratio=0.9)
    assert model.fit(stored, Y).coef_ == pytest.approx(model.fit(stored.toarray(), Y).coef_)

    stored.data[stored.indptr[2]] = np.nan
    with config_context(assume_finite=True), pytest.raises(ValueError, match="row at index 2"):
        model.fit(stored, Y)

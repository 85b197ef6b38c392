"""Counts, survival and many classes in scikit-learn."""

import pickle

import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import log_loss, mean_poisson_deviance
from sklearn.model_selection import cross_val_score

from sparksmop.sklearn import (
    SmopClassifier,
    SmopClassifierCV,
    SmopRegressorCV,
    SmopSurvival,
    SmopSurvivalCV,
)

RANDOM = np.random.default_rng(5)
X = RANDOM.normal(size=(150, 20))
KINDS = np.array(["oak", "ash", "elm"])[(2 * X[:, :3] + RANDOM.gumbel(size=(150, 3))).argmax(1)]
OFFSET = RANDOM.normal(size=150)
TIMES = np.ceil(8 * RANDOM.exponential(np.exp(-X[:, 0] - X[:, 1])))
OUTCOMES = np.rec.fromarrays([RANDOM.random(150) < 0.7, TIMES], names="dead,years")
SITES = np.array(["north", "south", "east"] * 50)


def test_three_classes_give_scikit_learns_own_lasso():
    model = SmopClassifier(lambda_value=4, standardize=False).fit(X, KINDS)
    peer = LogisticRegression(C=1 / 4, l1_ratio=1, solver="saga", tol=1e-10, max_iter=100_000)
    peer.fit(X, KINDS)
    assert model.classes_.tolist() == ["ash", "elm", "oak"]
    assert model.coef_ == pytest.approx(peer.coef_, abs=1e-4)
    assert model.intercept_ == pytest.approx(peer.intercept_, abs=1e-4)
    assert [next(iter(terms)) for terms in model.terms_] == ["x1", "x2", "x0"]
    assert 2 * log_loss(KINDS, model.predict_proba(X)) == pytest.approx(model.summary_["deviance"])


def test_a_path_of_three_classes_is_validated_and_pickles():
    model = pickle.loads(pickle.dumps(SmopClassifierCV(cv=3).fit(X, KINDS)))
    assert model.path_["validation_error_rate"][model.best_index_] < 0.4
    assert model.coef_path_[2].toarray()[model.best_index_] == pytest.approx(model.coef_[2])
    assert model.score(X, KINDS) == pytest.approx(1 - model.summary_["error_rate"])
    assert "Largest effects for elm" in model.report_.html
    with pytest.raises(ValueError, match="class 'yew' is too rare"):
        SmopClassifierCV(cv=3).fit(X, ["yew", *KINDS[1:]])


def test_counts_are_predicted_at_their_exposure():
    counts = RANDOM.poisson(np.exp(X[:, 0] + OFFSET))
    model = SmopRegressorCV(loss="poisson", cv=3).fit(X, counts, offset=OFFSET)
    deviance = mean_poisson_deviance(counts, model.predict(X, offset=OFFSET))
    assert deviance == pytest.approx(model.summary_["deviance"])
    assert model.score(X, counts, offset=OFFSET) > 0.8
    with pytest.raises(ValueError, match="fitted with offset"):
        model.predict(X)


def test_survival_has_the_solvers_concordance_and_a_baseline_for_each_stratum():
    weights = RANDOM.integers(0, 3, 150)
    model = SmopSurvival(ties="breslow", lambda_value=25)
    model.fit(X.round(), OUTCOMES, weights, strata=SITES)
    assert model.score(X.round(), OUTCOMES, weights, strata=SITES) == pytest.approx(
        model.summary_["concordance"]
    )
    # Breslow's cumulative hazards at the rows' own times add up to the events.
    chances = model.predict_survival(X.round(), TIMES, strata=SITES).diagonal()
    for site in set(SITES):
        own = (weights > 0) & (site == SITES)
        assert -weights[own] @ np.log(chances[own]) == pytest.approx(
            weights[own] @ OUTCOMES.dead[own]
        )
    with pytest.raises(ValueError, match="'west' was not fitted"):
        model.predict_survival(X[:1], [1], strata=["west"])


def test_survival_works_in_scikit_learns_own_validation():
    assert cross_val_score(SmopSurvivalCV(cv=3), X, OUTCOMES, cv=2).min() > 0.7
    with pytest.raises(ValueError, match="structured array"):
        SmopSurvival().fit(X, TIMES)

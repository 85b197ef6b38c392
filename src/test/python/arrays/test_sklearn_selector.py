"""SmopSelector, and the choice among l1 ratios."""

import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import Lasso, LinearRegression
from sklearn.pipeline import make_pipeline

from sparksmop.sklearn import (
    SmopClassifier,
    SmopRegressor,
    SmopRegressorCV,
    SmopSelector,
    SmopSurvival,
)

RANDOM = np.random.default_rng(5)
X = pd.DataFrame(RANDOM.normal(size=(300, 200))).add_prefix("gene")
SIGNAL = (X.gene3 - X.gene40).to_numpy()
Y = SIGNAL + RANDOM.normal(size=300)


def test_it_keeps_the_real_columns_in_a_pipeline():
    pipeline = make_pipeline(SmopSelector(p_values=True), LinearRegression()).fit(X, Y)
    selector = pickle.loads(pickle.dumps(pipeline))[0]
    assert list(selector.get_feature_names_out()) == ["gene3", "gene40"]
    assert list(np.flatnonzero(selector.pvalues_ < 0.05)) == [3, 40]
    assert selector.threshold_ == pytest.approx(0.75)
    assert selector.frequencies_.sum() <= selector.summary_["columns_per_fit"] == 10
    assert "gene40" in selector.report_.html
    assert pipeline.score(X, Y) > 0.6


@pytest.mark.parametrize(
    ("estimator", "y"),
    [
        (SmopClassifier(), np.where(Y > 0, "ill", "well")),
        (SmopClassifier(), np.digitize(Y, [-1, 1])),
        (SmopRegressor(loss="poisson"), RANDOM.poisson(np.exp(SIGNAL / 2))),
        (SmopRegressorCV(penalty="multi-task"), np.column_stack([Y, -Y + RANDOM.normal(size=300)])),
        (SmopSurvival(), np.rec.fromarrays([np.arange(300) % 4 > 0, np.exp(-Y)])),
    ],
)
def test_the_estimator_gives_the_loss(estimator, y):
    selector = SmopSelector(estimator, false_columns=0.3, p_values=True).fit(X, y)
    assert list(selector.get_support(indices=True)) == [3, 40]
    assert list(np.flatnonzero(selector.pvalues_ < 0.05)) == [3, 40]


def test_a_group_stays_in_one_half():
    """With two groups there is only one split."""
    with pytest.warns(UserWarning, match="fewer than 10 groups"):
        selector = SmopSelector().fit(X, Y, groups=np.arange(300) % 2)
    assert set(selector.frequencies_) == {0, 0.5, 1}


def test_what_it_cannot_do_is_refused():
    with pytest.raises(TypeError, match="must be one of"):
        SmopSelector(Lasso()).fit(X, Y)
    with pytest.raises(ValueError, match="poly_degree must be 0"):
        SmopSelector(SmopRegressor(poly_degree=2)).fit(X, Y)
    with pytest.raises(ValueError, match="columns_per_fit must be 1 or more"):
        SmopSelector(columns_per_fit=0).fit(X, Y)


def test_a_sparse_signal_chooses_the_lasso_among_l1_ratios():
    model = SmopRegressorCV(penalty="elastic-net", l1_ratio=[0.02, 1]).fit(X, Y)
    assert model.l1_ratio_ == 1
    assert [trial["l1_ratio"] for trial in model.summary_["l1_ratio_trials"]] == [1, 0.02]
    assert model.coef_ == pytest.approx(SmopRegressorCV().fit(X, Y).coef_, abs=1e-4)
    with pytest.raises(ValueError, match="no l1 ratio"):
        SmopRegressorCV(l1_ratio=[0.02, 1]).fit(X, Y)

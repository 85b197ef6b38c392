"""Several labels, their limits, and warm starts."""

from itertools import count
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from sklearn.exceptions import ConvergenceWarning

from sparksmop.sklearn import SmopClassifier, SmopClassifierCV, SmopRegressor, SmopRegressorCV
from sparksmop.sklearn._warnings import gathered

RANDOM = np.random.default_rng(5)
X = RANDOM.normal(size=(70, 30))
Y = X[:, [0, 1]] - X[:, [2, 3]] + RANDOM.normal(scale=0.3, size=(70, 2))
PRESENT = np.arange(70) % 6 > 0


def test_a_label_with_gaps_is_fitted_on_its_own_rows():
    holed = Y.copy()
    holed[~PRESENT, 1] = np.nan
    both = SmopRegressor(rho_ratio=0.4).fit(X, holed)
    alone = SmopRegressor(rho_ratio=0.4).fit(X[PRESENT], Y[PRESENT, 1])
    assert both.coef_[1] == pytest.approx(alone.coef_, abs=1e-5)
    with pytest.raises(ValueError, match="multi-task penalty needs every label"):
        SmopRegressor(penalty="multi-task").fit(X, holed)
    with pytest.raises(ValueError, match="y contains infinity"):
        SmopRegressor().fit(X, np.nan_to_num(holed, nan=np.inf))


def test_each_label_of_a_classifier_keeps_its_own_classes_and_rows():
    words = np.where(Y[:, 1] > 0, "yes", "no")
    labels = pd.DataFrame({"sick": 1 + (Y[:, 0] > 0), "fat": pd.Series(words).where(PRESENT)})
    both = SmopClassifier(rho_ratio=0.7).fit(X, labels)
    alone = SmopClassifier(rho_ratio=0.7).fit(X[PRESENT], words[PRESENT])
    assert [list(classes) for classes in both.label_classes_] == [[1, 2], ["no", "yes"]]
    assert both.predict_proba(X)[:, 1] == pytest.approx(alone.predict_proba(X)[:, 1], abs=1e-4)
    assert set(both.predict(X)[:, 0]) == {1, 2}
    assert list(both.predict(X)[:, 1]) == list(alone.predict(X))
    with pytest.raises(ValueError, match="sick has 3 classes"):
        SmopClassifier().fit(X, labels.assign(sick=np.arange(70) % 3))


def test_a_multi_task_classifier_is_validated_and_chooses_columns_together():
    model = SmopClassifierCV(penalty="multi-task", cv=3).fit(X, Y > 0)
    assert list(np.flatnonzero(model.coef_[0])) == list(np.flatnonzero(model.coef_[1]))
    assert model.summary_[0]["validation_area_under_roc"] > 0.9


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize("penalty", ["l1", "multi-task"])
def test_a_warm_start_begins_at_each_labels_last_model(penalty):
    model = SmopRegressor(rho_ratio=0.4, penalty=penalty, warm_start=True)
    first = model.fit(X, Y).coef_
    # With no time to improve on it, the answer is the start.
    assert model.set_params(time_limit=0).fit(X, Y).coef_ == pytest.approx(first, abs=1e-5)
    assert not model.set_params(warm_start=False).fit(X, Y).coef_.any()
    model.set_params(warm_start=True, time_limit=None).fit(X, Y)
    assert model.fit(X[:, :4], Y[:, 0]).summary_["status"] == "optimal"


@pytest.mark.parametrize(
    "model",
    [
        SmopClassifier(rho_ratio=0.3, time_limit=0),
        SmopClassifierCV(cv=2, time_limit=0),
        SmopClassifierCV(cv=2, rho_ratios=[0.4, 0.3], time_limit=0),
    ],
    ids=["solve", "path", "grid"],
)
def test_labels_that_run_out_of_time_share_warnings_that_name_them(model):
    labels = pd.DataFrame(X[:, :12] > 0).add_prefix("topic ")
    with pytest.warns(ConvergenceWarning) as caught:
        model.fit(X, labels)
    assert len(caught) <= 4
    assert all(", ".join(labels) in str(warning.message) for warning in caught)
    assert all("time" in " ".join(summary["warnings"]) for summary in model.summary_)
    assert model.predict(X).shape == labels.shape


def test_warnings_are_alike_if_only_their_figures_differ():
    messages = gathered(
        [
            ("a", ["no proof for point 3: time", "it stalled at 1.5e-07"]),
            ("b", []),
            ("c", ["no proof for points 1, 4 to 12: time", "no proof for point 3: memory"]),
        ]
    )
    assert list(messages) == [
        "For 2 labels (a, c), no proof for point 3: time. "
        "The figures are those of a; summary_ has each label's own warnings.",
        "For a, it stalled at 1.5e-07",
        "For c, no proof for point 3: memory",
    ]


def test_a_label_whose_rho_is_out_of_reach_is_named():
    labels = pd.DataFrame({"near": Y[:, 0], "far": RANDOM.normal(size=70)})
    with pytest.raises(ValueError, match="out of reach for far"):
        SmopRegressorCV(cv=2, rho_ratios=[0.5]).fit(X[:, :4], labels)


@pytest.mark.parametrize("estimator", [SmopRegressor, SmopRegressorCV])
def test_the_time_limit_counts_from_the_call_of_fit(estimator, monkeypatch):
    clock = SimpleNamespace(monotonic=count(step=1000).__next__)
    for module in ("_base", "_fitting"):
        monkeypatch.setattr(f"sparksmop.sklearn.{module}.time", clock)
    with pytest.warns(ConvergenceWarning, match="time"):
        estimator(time_limit=999).fit(X, Y)
    assert not any(each["warnings"] for each in estimator(time_limit=2000).fit(X, Y).summary_)

"""Result folders as scikit-learn models."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit
from sklearn.metrics import get_scorer

from sparksmop.sklearn import load

STORED = Path(__file__).parents[2] / "resources/results-v1"
DATA = pd.read_csv(STORED / "data.csv")
FEATURES = DATA.drop(columns="label")
RELEASE = STORED.with_name("release-b45a59f")
TABLE = pd.read_csv(RELEASE / "table.csv")


@pytest.mark.parametrize(
    ("kind", "point"), [("solve", None), ("path", None), ("path", "1se"), ("path", 0)]
)
def test_a_loaded_model_leaves_the_residual_that_was_stored(kind, point):
    model = load(STORED / kind, point=point)
    summary = json.loads((STORED / kind / "summary.json").read_text())
    stored = summary["points"][0] if point == 0 else summary
    for rows in (FEATURES.to_numpy(), DATA[DATA.columns[::-1]]):
        residual = np.linalg.norm(model.predict(rows) - DATA.label)
        assert residual == pytest.approx(stored["residualNorm"])
    assert model.summary_["non_zeros"] == len(model.terms_) == np.count_nonzero(model.coef_)


def test_a_classifier_of_two_labels_reads_categories_as_the_command_line_did():
    stored = STORED.with_name("results-v2")
    summary = json.loads((stored / "labels/summary.json").read_text())
    rows = pd.read_csv(stored / "data.csv")
    predicted = load(stored / "labels").predict_proba(rows)
    for label, chances in zip(summary["labels"], predicted.T, strict=True):
        right = np.where(rows[label["label"]] == "yes", chances, 1 - chances)
        assert -2 * np.log(right).mean() == pytest.approx(label["deviance"])


def with_classes(folder, classes):
    """A copy of a logistic solve of `health`, whose [negative, positive] are renamed."""
    shutil.copytree(RELEASE / "results/logistic", folder)
    summary = json.loads((folder / "summary.json").read_text())
    (folder / "summary.json").write_text(json.dumps(summary | {"classes": classes}))
    return summary


@pytest.mark.parametrize(
    ("negative", "positive"),
    [("normal", "cancer"), ("no", "yes"), (1, 0), (9, 10), (10, 9), (2.0, -1.0), (True, False)],
)
def test_classes_are_sorted_so_that_scorers_give_the_stored_figures(negative, positive, tmp_path):
    stored = with_classes(tmp_path / "out", [str(negative), str(positive)])
    model = load(tmp_path / "out")
    y = TABLE.health.map({"normal": negative, "cancer": positive})

    assert list(model.classes_) == sorted([negative, positive])
    assert model.summary_["classes"] == [str(each) for each in model.classes_]
    assert get_scorer("roc_auc")(model, TABLE, y) == pytest.approx(stored["areaUnderRoc"])
    assert get_scorer("neg_log_loss")(model, TABLE, y) == pytest.approx(-stored["deviance"] / 2)
    assert model.score(TABLE, y) == pytest.approx(1 - stored["errorRate"])

    columns = pd.get_dummies(TABLE[["a", "b", "c", "d", "soil"]], prefix_sep="=", dtype=float)
    log_odds = pytest.approx(model.decision_function(TABLE))
    assert columns.to_numpy() @ model.coef_[0] + model.intercept_[0] == log_odds
    by_name = sum(value * columns[name] for name, value in model.terms_.items())
    assert by_name.to_numpy() + model.summary_["intercept"] == log_odds


@pytest.mark.parametrize(("point", "file"), [(None, "labels-path"), (1, "labels-path.point=1")])
def test_each_of_several_labels_has_its_classes_sorted(point, file):
    model = load(RELEASE / "results/labels-path", point=point)
    stored = pd.read_csv(RELEASE / f"predictions/{file}.csv")
    assert [list(pair) for pair in model.label_classes_] == [["cancer", "normal"], [1, 2]]
    assert model.predict_proba(TABLE) == pytest.approx(np.c_[1 - stored.health, stored.grade])
    assert expit(model.decision_function(TABLE)) == pytest.approx(model.predict_proba(TABLE))
    assert model.predict(TABLE).tolist() == stored[["health class", "grade class"]].values.tolist()


@pytest.mark.parametrize("classes", [["normal", "cancer"], ["no", "yes"]])
def test_at_even_odds_the_class_is_the_folders_negative_one(classes, tmp_path):
    summary = with_classes(tmp_path / "out", classes) | {"classes": classes, "intercept": 0}
    (tmp_path / "out/summary.json").write_text(json.dumps(summary))
    assert load(tmp_path / "out").predict(np.zeros((1, 7))) == classes[0]


def test_a_refit_fits_more_closely():
    plain, refitted = (load(STORED / "path", refit=refit) for refit in (False, True))
    assert refitted.score(FEATURES, DATA.label) > plain.score(FEATURES, DATA.label)


def test_what_cannot_be_used_is_named(tmp_path):
    with pytest.raises(ValueError, match="such as 'heat'"):
        load(STORED / "solve").predict(FEATURES.drop(columns="heat"))
    with pytest.raises(ValueError, match="expecting 5 features"):
        load(STORED / "solve").predict(np.ones((2, 4)))
    with pytest.raises(ValueError, match="a number below 3"):
        load(STORED / "path", point=3)
    with pytest.raises(FileNotFoundError, match="no result of solve or path"):
        load(tmp_path)

    copy = Path(shutil.copytree(STORED / "solve", tmp_path / "copy"))
    table = copy / "coefficients.csv"
    table.write_text("".join(table.read_text().splitlines(keepends=True)[:-1]))
    with pytest.raises(ValueError, match=r"coefficients\.csv is damaged"):
        load(copy)
    (copy / "summary.json").write_text('{"formatVersion": 99}')
    with pytest.raises(ValueError, match="later release"):
        load(copy)

"""Result folders as scikit-learn models."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from sparksmop.sklearn import load

STORED = Path(__file__).parents[2] / "resources/results-v1"
DATA = pd.read_csv(STORED / "data.csv")
FEATURES = DATA.drop(columns="label")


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

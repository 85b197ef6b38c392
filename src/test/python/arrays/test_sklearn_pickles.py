"""Estimators that release b45a59f pickled."""

import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone

STORED = Path(__file__).parents[2] / "resources/release-b45a59f"
TABLE = pd.read_csv(STORED / "table.csv")
X = TABLE[["a", "b", "c", "d"]]


def unpickled(name):
    return pickle.loads((STORED / f"pickles/{name}.pickle").read_bytes())


@pytest.mark.parametrize("name", sorted(file.stem for file in STORED.glob("pickles/*.pickle")))
def test_a_pickle_predicts_what_it_did_and_keeps_its_attributes(name):
    model = unpickled(name)
    stored = json.loads((STORED / f"pickles/{name}.json").read_text())
    rows = TABLE if name.startswith("loaded") else X
    assert [key for key in stored["attributes"] if not hasattr(model, key)] == []
    assert repr(clone(model)) == repr(model)
    if "chances" not in stored:
        assert model.predict(rows) == pytest.approx(np.array(stored["predict"]))
        return
    assert model.predict(rows).tolist() == stored["predict"]
    assert all(first < second for first, second in model.label_classes_)
    seconds = model.predict_proba(rows).T[-len(model.label_classes_) :]
    for (chosen, chances), classes, second in zip(
        stored["chances"].items(), model.label_classes_, seconds, strict=True
    ):
        assert (second if str(classes[1]) == chosen else 1 - second) == pytest.approx(chances)


@pytest.mark.parametrize(
    ("name", "labels"),
    [
        ("regressor", "crop"),
        ("classifier", "health"),
        ("regressor-cv", ["crop", "height"]),
        ("classifier-cv", ["health", "grade"]),
    ],
)
def test_a_pickle_fits_again_to_the_same_model(name, labels):
    """Those for one target have warm_start=True."""
    model = unpickled(name)
    before = model.coef_
    assert model.fit(X, TABLE[labels]).coef_ == pytest.approx(before, abs=1e-3)

"""Folders that the command line writes, as scikit-learn's estimators."""

import json

import pandas as pd
import pytest
from sklearn.metrics import get_scorer

import sparksmop
from sparksmop.sklearn import load


def test_a_positive_class_that_is_the_smaller_number(spark_home, run, tmp_path):
    table = pd.DataFrame({"a": range(7), "label": [2, 2, 1, 2, 1, 1, 1]})
    table.to_csv(tmp_path / "rows.csv", index=False)
    solve = "solve --input rows.csv --loss logistic --intercept --lambda 0.5 --positive-class 1"
    run(spark_home / "bin/spark-submit", sparksmop.jar_path(), *solve.split(), "--output", "out")
    summary = json.loads((tmp_path / "out/summary.json").read_text())
    assert summary["classes"] == ["2", "1"]

    model = load(tmp_path / "out")
    assert list(model.classes_) == [1, 2]
    assert list(model.predict(table)[[0, -1]]) == [2, 1]
    # Of the 12 pairs of a 1 and a 2, only one is out of order.
    assert get_scorer("roc_auc")(model, table, table.label) == pytest.approx(11 / 12)
    log_loss = -get_scorer("neg_log_loss")(model, table, table.label)
    assert log_loss == pytest.approx(summary["deviance"] / 2)

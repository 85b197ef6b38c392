"""Folders that the command line writes, as scikit-learn's estimators."""

import json

import numpy as np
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


def fit_and_predict(spark, tmp_path, table, flags, more=""):
    """The folder as a model, and what the command line predicts."""
    rows, out, predicted = (str(tmp_path / name) for name in ("rows.csv", "out", "predicted"))
    table.to_csv(rows, index=False)
    for words in (
        ["solve", "--input", rows, "--output", out, "--intercept", "--lambda", "2", *flags.split()],
        ["predict", "--model", out, "--input", rows, "--output", predicted, *more.split()],
    ):
        arguments = spark.sparkContext._gateway.new_array(spark._jvm.String, len(words))
        arguments[:] = words
        spark._jvm.sparksmop.Main.main(arguments)
    return load(out), pd.read_csv(f"{predicted}/predictions.csv")


@pytest.fixture
def table():
    random = np.random.default_rng(0)
    a, b, known = random.normal(size=(3, 60))
    label = np.floor(np.exp(a + known / 2) * random.exponential(size=60) + 1)
    return pd.DataFrame({"a": a, "b": b, "known": known, "label": label})


@pytest.mark.parametrize("classes", [["10", "9", "2"], ["=x", "y"]])
def test_a_folder_of_many_classes(classes, spark, tmp_path, table):
    table["label"] = np.array(classes)[np.digitize(table.a, [-0.3, 0.5]) % len(classes)]
    model, written = fit_and_predict(spark, tmp_path, table, "--loss multinomial")
    chances = written[[f"probability of {name}" for name in model.classes_]]
    assert model.predict_proba(table) == pytest.approx(chances.to_numpy())


def test_a_folder_of_counts_reads_its_offset(spark, tmp_path, table):
    model, written = fit_and_predict(spark, tmp_path, table, "--loss poisson --offset known")
    assert model.predict(table) == pytest.approx(written.prediction.to_numpy())


def test_a_folder_of_survival_has_each_stratums_baseline(spark, tmp_path, table):
    table = table.assign(dead=np.arange(60) % 4 > 0, site=["=north", "south"] * 30)
    flags = "--loss cox --event dead --strata site"
    model, written = fit_and_predict(spark, tmp_path, table, flags, "--times 0.5,2,99")
    assert model.predict(table) == pytest.approx(written.prediction.to_numpy())
    chances = written.filter(like="survival at").to_numpy()
    assert model.predict_survival(table, [0.5, 2, 99]) == pytest.approx(chances)

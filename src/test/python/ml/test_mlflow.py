"""Models logged to a local MLflow store, and used by processes that have no sparksmop."""

import json
import sys
from pathlib import Path

import pandas as pd
import pytest
from pyspark.ml import Pipeline
from pyspark.ml.feature import VectorAssembler
from pyspark.sql.functions import struct

from sparksmop.ml import SmopRegression
from sparksmop.sklearn import SmopRegressor

PREDICT = """
import importlib.util, json, sys
import mlflow, pandas
assert importlib.util.find_spec("sparksmop") is None
model = mlflow.pyfunc.load_model(sys.argv[1])
print(json.dumps(list(model.predict(pandas.read_csv("rows.csv")))))
"""


@pytest.fixture
def table(problem):
    return pd.DataFrame(problem[0]).add_prefix("x"), problem[1]


@pytest.fixture
def round_trip(table, run, spark, tmp_path, monkeypatch):
    monkeypatch.setenv("MLFLOW_DISABLE_TELEMETRY", "true")
    monkeypatch.setenv("MLFLOW_ALLOW_FILE_STORE", "true")
    monkeypatch.setenv("MLFLOW_TRACKING_URI", (tmp_path / "store").as_uri())
    monkeypatch.setenv("MLFLOW_DFS_TMP", str(tmp_path / "scratch"))
    monkeypatch.delenv("PYTHONPATH", raising=False)
    import mlflow

    from sparksmop.mlflow import log_model

    # MLflow remembers the store of an earlier test.
    mlflow.set_tracking_uri((tmp_path / "store").as_uri())

    def round_trip(model, **variables):
        with mlflow.start_run():
            uri = log_model(model, extra_pip_requirements=["joblib"]).model_uri
        table[0].to_csv(tmp_path / "rows.csv", index=False)
        printed = run(sys.executable, "-c", PREDICT, uri, **variables).stdout
        # Spark's Python workers have no sparksmop either.
        rows = spark.createDataFrame(table[0]).coalesce(1)
        scored = rows.select(mlflow.pyfunc.spark_udf(spark, uri)(struct(*rows.columns)))
        assert [row[0] for row in scored.collect()] == pytest.approx(json.loads(printed))
        lines = Path(mlflow.pyfunc.get_model_dependencies(uri)).read_text().splitlines()
        return json.loads(printed), {line.partition("==")[0] for line in lines}

    return round_trip


def test_a_scikit_learn_model_needs_neither_java_nor_spark(round_trip, table, tmp_path):
    model = SmopRegressor(rho_ratio=0.4).fit(*table)
    predictions, requirements = round_trip(model, JAVA_HOME=str(tmp_path))
    assert predictions == pytest.approx(model.predict(table[0]))
    assert {"scikit-learn", "numpy", "scipy", "joblib"} <= requirements
    assert not {"pyspark", "sparksmop"} & requirements


def test_a_spark_pipeline_brings_its_jar(round_trip, table, spark):
    rows = spark.createDataFrame(table[0].assign(label=table[1]))
    assembler = VectorAssembler(inputCols=list(table[0]), outputCol="features")
    model = Pipeline(stages=[assembler, SmopRegression(rhoRatio=0.4)]).fit(rows)
    predictions, requirements = round_trip(model)
    assert predictions == pytest.approx([row.prediction for row in model.transform(rows).collect()])
    assert "pyspark" in requirements
    assert "sparksmop" not in requirements

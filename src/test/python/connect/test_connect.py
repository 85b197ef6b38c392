"""The estimators on Spark Connect. scikit-learn's, which need no session, give the right values."""

import pickle
import subprocess
import sys

import numpy as np
import pytest
from pyspark.errors import IllegalArgumentException, PySparkException
from pyspark.ml import Pipeline, PipelineModel
from pyspark.ml.evaluation import RegressionEvaluator
from pyspark.ml.feature import VectorAssembler
from pyspark.ml.tuning import CrossValidator, ParamGridBuilder
from pyspark.sql import functions as F
from sklearn.metrics import log_loss, roc_auc_score

import sparksmop.sklearn as arrays
from sparksmop.ml import (
    ConvergenceWarning,
    SmopClassifier,
    SmopClassifierCV,
    SmopClassifierModel,
    SmopRegression,
    SmopRegressionCV,
    SmopRegressionModel,
    SmopRegressionPath,
)

NAMES = list("abcdef")

IN_CLASSIC = """
import pickle, sparksmop, sys
from pyspark.ml import PipelineModel
from sparksmop.ml import SmopRegressionCV, SmopRegressionPath

spark = sparksmop.session("local[1]", {"spark.driver.memory": "1g", "spark.ui.enabled": False})
rows, pipeline = spark.read.parquet("rows"), PipelineModel.load("pipeline")
predicted = [row.prediction for row in pipeline.transform(rows).collect()]
own = SmopRegressionCV.load("estimator").fit(pipeline.stages[0].transform(rows))
own.save("classic")
best = SmopRegressionPath.load("path").bestModel.coefficients
pickle.dump((predicted, best), open("found", "wb"))
"""


@pytest.fixture(scope="session")
def raw(spark, table):
    return spark.createDataFrame(table).coalesce(1)


@pytest.fixture(scope="session")
def assembler(spark):
    return VectorAssembler(inputCols=NAMES, outputCol="features")


@pytest.fixture(scope="session")
def rows(raw, assembler):
    """Some of its vectors are sparse."""
    return assembler.transform(raw)


def column(frame, name):
    return np.array([np.asarray(row[0]) for row in frame.select(name).collect()])


def close(expected):
    return pytest.approx(expected, abs=1e-4)


def test_a_fit_runs_where_the_jar_is(server, rows, table):
    before = server.our_jobs()
    model = SmopRegression(rhoRatio=0.6, weightCol="weight").fit(rows)
    expected = arrays.SmopRegressor(rho_ratio=0.6).fit(table[NAMES], table.label, table.weight)
    scans = server.our_jobs() - before
    assert scans >= model.summary.passes if server.has_jar else scans == 0

    assert isinstance(model, SmopRegressionModel)
    assert model.coefficients.toArray() == close(expected.coef_)
    assert {row.name: row.value for row in model.coefficientTable.collect()} == close(
        expected.terms_
    )
    predicted = expected.predict(table[NAMES])
    assert column(model.transform(rows), "prediction") == close(predicted)
    assert model.predict(table[NAMES].iloc[0]) == close(predicted[0])
    assert model.evaluate(rows).r2 == close(model.summary.r2) == 0.64
    assert (model.summary.status, len(model.summary.dual)) == ("optimal", len(table))
    assert model.summary.history.count() == model.summary.passes
    assert "<html" in model.summary.report.html


@pytest.mark.parametrize("as_arrays", [False, True])
def test_monomials_and_offsets(rows, table, as_arrays):
    rows = rows.withColumn("features", F.array(*NAMES)) if as_arrays else rows
    options = {"loss": "poisson", "rho_ratio": 0.75, "poly_degree": 2}
    expected = arrays.SmopRegressor(**options).fit(table[NAMES], table["count"], offset=table.known)
    model = SmopRegression(
        loss="poisson", rhoRatio=0.75, polyDegree=2, labelCol="count", offsetCol="known"
    ).fit(rows)
    predicted = expected.predict(table[NAMES], offset=table.known)
    assert column(model.transform(rows), "prediction") == pytest.approx(predicted, rel=1e-3)


@pytest.mark.parametrize("label", ["sick", "kind"])
def test_classes(rows, table, label):
    model = SmopClassifier(lambdaValue=3, labelCol=label).fit(rows)
    expected = arrays.SmopClassifier(lambda_value=3).fit(table[NAMES], table[label])
    chances, scored = expected.predict_proba(table[NAMES]), model.transform(rows)
    assert column(scored, "probability") == close(chances)
    assert list(column(scored, "prediction")) == list(expected.predict(table[NAMES]))
    assert model.predictProbability(table[NAMES].iloc[1]).toArray() == close(chances[1])
    assert model.predictRaw(table[NAMES].iloc[1]).toArray() == close(
        column(scored, "rawPrediction")[1]
    )
    assert model.coefficientMatrix.toArray() == close(expected.coef_)
    figures = model.evaluate(rows)
    assert figures.deviance == close(2 * log_loss(table[label], chances))
    assert figures.accuracy == close(expected.score(table[NAMES], table[label]))
    if label == "sick":
        assert figures.areaUnderROC == close(roc_auc_score(table.sick, chances[:, 1]))


def test_survival(rows, table):
    model = SmopRegression(loss="cox", lambdaValue=3, labelCol="time", strataCol="site").fit(rows)
    X, y = table[NAMES], np.rec.fromarrays([table.censor, table.time])
    expected = arrays.SmopSurvival(lambda_value=3).fit(X, y, strata=table.site)
    chances = expected.predict_survival(X, [0, 4, 12], strata=table.site)
    assert column(model.withSurvival(rows, "alive", [0, 4, 12]), "alive") == close(chances)
    assert model.concordance(rows) == close(expected.score(X, y, strata=table.site))
    with pytest.raises(IllegalArgumentException, match="must hold 0 or 1, but has 2"):
        model.concordance(rows.withColumn("censor", F.col("censor").cast("int") + 1))


def test_validation_does_not_depend_on_the_partitions(rows):
    stage = SmopClassifierCV(labelCol="sick", point="1se")
    one, three = (stage.fit(own) for own in (rows, rows.repartition(3)))
    errors = [column(model.path.points, "validationDeviance") for model in (one, three)]
    assert errors[0] == close(errors[1])
    assert one.coefficients == one.path.oneStandardErrorModel.coefficients
    assert one.summary.rho > one.path.bestModel.summary.rho
    with pytest.raises(IllegalArgumentException, match="validation chooses the point"):
        stage.copy().setRho(1).fit(rows)


def test_paths_labels_columns_and_selections(spark, rows, table):
    stage = SmopRegression(lambdaValue=20, foldByCol="site")
    path = stage.fitPath(rows, numFolds=3, rhoRatios=[0.9, 0.6])
    assert list(column(path.points, "rhoRatio")) == close([0.9, 0.6])
    assert path.model(0).getRho() == path.points.first().rho
    stage.clear(stage.foldByCol)
    first, second = stage.fitLabels(rows, ["label", "known"])
    assert "prediction_known" in second.transform(rows).columns
    across = spark.createDataFrame(
        [(name, table[name].tolist()) for name in NAMES], ["id", "cells"]
    )
    by_column = stage.fitColumns(across, "id", "cells", table.label)
    assert by_column.coefficients.toArray() == close(first.coefficients.toArray())
    assert by_column.coefficientTable.first().name == "a"
    assert 0 in stage.select(rows, subsamples=20, columnsPerFit=3, falseColumns=2).stable


def test_a_grid_of_targets_and_a_warm_start(rows):
    stage = SmopRegression(lambdaValue=5)
    grid = ParamGridBuilder().addGrid(stage.rhoRatio, [0.99, 0.6]).build()
    search = CrossValidator(
        estimator=stage, estimatorParamMaps=grid, evaluator=RegressionEvaluator(), numFolds=2
    )
    best = search.setSeed(1).fit(rows).bestModel
    assert (best.getRhoRatio(), best.isSet("lambdaValue")) == (0.6, False)
    again = stage.setRhoRatio(0.6).setWarmStart(best).setFeatureNames("uvwxyz").fit(rows)
    assert again.summary.passes <= best.summary.passes
    assert again.coefficientTable.first().name == "u"


def test_what_is_saved_loads_here_and_in_a_classic_session(raw, rows, assembler, classic, tmp_path):
    stage = SmopRegressionCV(numFolds=3, penaltyWeights=[1, 1, np.inf, 1, 1, 1])
    pipeline = Pipeline(stages=[assembler, stage]).fit(raw)
    model = pipeline.stages[1]
    pipeline.save(str(tmp_path / "pipeline"))
    model.path.save(str(tmp_path / "path"))
    for _ in range(2):
        stage.write().overwrite().save(str(tmp_path / "estimator"))
    raw.write.parquet(str(tmp_path / "rows"))
    expected = column(pipeline.transform(raw), "prediction")

    loaded = PipelineModel.load(str(tmp_path / "pipeline"))
    assert list(column(loaded.transform(raw), "prediction")) == list(expected)
    assert loaded.stages[1].coefficientTable.collect() == model.coefficientTable.collect()
    assert (
        SmopRegressionPath.load(str(tmp_path / "path")).bestModel.coefficients == model.coefficients
    )
    assert SmopRegressionCV.load(str(tmp_path / "estimator")).getPenaltyWeights()[2] == np.inf

    subprocess.run([sys.executable, "-c", IN_CLASSIC], cwd=tmp_path, env=classic, check=True)
    predicted, best = pickle.loads((tmp_path / "found").read_bytes())
    assert predicted == pytest.approx(expected, abs=1e-12)
    assert best == model.coefficients
    theirs = SmopRegressionModel.load(str(tmp_path / "classic"))
    assert column(theirs.transform(rows), "prediction") == close(expected)


def test_result_folders(server, raw, rows, table, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folder = str(tmp_path / "fit") if server.has_jar else "fit"
    stage = SmopClassifierCV(labelCol="kind", resultFolder=folder)
    expected = column(stage.fit(rows).transform(rows), "probability")
    assert arrays.load(folder).predict_proba(table) == close(expected)
    assert arrays.verify(folder, table[NAMES], table.kind)
    assert stage.verify(rows, folder)
    assert not stage.verify(rows.withColumn("kind", 4 - F.col("kind")), folder)
    assert column(SmopClassifierModel.open(folder).transform(raw), "probability") == close(expected)
    with pytest.raises(IllegalArgumentException, match=r"exists. Add setOverwrite\(true\)"):
        stage.fit(rows.withColumn("kind", F.raise_error("it was read").cast("double")))
    words = raw.withColumn("a", F.lit("many"))
    with pytest.raises(PySparkException, match="'a' must hold numbers, but has many"):
        SmopClassifierModel.open(folder).transform(words).collect()


@pytest.mark.parametrize("tokens", ["words", "blanks", "characters"])
def test_text_beside_levels_and_numbers(spark, project, classic, tmp_path, tokens):
    random = np.random.default_rng(2)
    pieces = ["Good ", "not ", "it's ", "ΟΔΟΣ ", "İz", "\xa0", "😀", "a\\b ", '"', "٣ ", "\n"]
    texts = ["".join(random.choice(pieces, random.integers(9))) for _ in range(120)]
    cells = [
        (
            text,
            ["2.0", "b", None][k % 3],
            None if k % 9 == 0 else k / 50,
            text.count("Good") + (k + 2) % 3 + k / 30,
        )
        for k, text in enumerate(texts)
    ]
    frame = spark.createDataFrame(cells, ["text", "shop", "size", "label"]).coalesce(1)
    folder = str(tmp_path / "own")
    model = SmopRegression(textCol="text", tokens=tokens, lambdaValue=0.5, resultFolder=folder).fit(
        frame
    )
    assert model.evaluate(frame).r2 == pytest.approx(model.summary.r2, abs=1e-12)
    assert arrays.load(folder).predict(texts) == close(column(model.transform(frame), "prediction"))

    if tokens == "words":
        frame.write.parquet(str(tmp_path / "rows"))
        solve = "solve --input rows --text text --categorical shop --missing mean"
        solve += " --lambda 0.01 --output table"
        subprocess.run(
            [project / "submit.sh", *solve.split()], cwd=tmp_path, env=classic, check=True
        )
        expected = arrays.load(tmp_path / "table")
        assert {"size", "shop=2"} <= expected.terms_.keys()
        scored = SmopRegressionModel.open(str(tmp_path / "table")).transform(frame)
        assert column(scored, "prediction") == close(expected.predict(frame.toPandas()))


def test_bad_input_is_named(rows):
    stage = SmopRegression(rhoRatio=0.6)
    model = stage.fit(rows)
    for data, message in [
        (rows.drop("label"), "labelCol is 'label', but the data has only"),
        (rows.withColumn("label", F.when(F.col("a") > 0, 1.0)), "label"),
        (rows.withColumn("features", F.lit("x")), "must hold vectors or arrays"),
        (rows.withColumn("features", F.array(F.lit(float("nan")))), "NaN"),
        (rows.where("false"), "no rows"),
    ]:
        with pytest.raises(IllegalArgumentException, match=message):
            stage.fit(data)
    with pytest.raises(IllegalArgumentException, match="out of reach"):
        SmopRegression(rhoRatio=0.01).fit(rows)
    with pytest.warns(ConvergenceWarning):
        SmopRegression(rhoRatio=0.6, timeLimit=0).fit(rows)
    with pytest.raises(PySparkException, match="has 6 features, but a row has 2"):
        model.transform(rows.withColumn("features", F.array("a", "b"))).collect()
    gaps = rows.withColumn("features", F.array(F.lit(None).cast("double"), *NAMES[1:]))
    assert model.transform(gaps).first().prediction is None
    moved = VectorAssembler(inputCols=NAMES[::-1], outputCol="features")
    with pytest.raises(IllegalArgumentException, match="expects 'a' at index 0"):
        model.transform(moved.transform(rows.drop("features")))


def test_only_a_client_that_fits_by_itself_limits_the_size(server, rows, monkeypatch):
    stage = SmopRegression(rhoRatio=0.6)
    if server.has_jar:
        monkeypatch.setenv("SMOP_STREAMED_BYTES", "1")
        assert stage.fit(rows).summary.status == "optimal"
        return
    huge = server.spark.range(10**11).selectExpr("array_repeat(id, 999) features", "id label")
    with pytest.raises(IllegalArgumentException, match="Put the jar on the server"):
        stage.fit(huge)


def test_the_notebooks(spark, project):
    def execute(name):
        scope = {"spark": spark, "display": lambda table: table.show(), "displayHTML": len}
        exec((project / "notebooks" / name).read_text(encoding="utf-8"), scope)
        return scope

    terms = execute("quick_start.py")["strict"].coefficientTable.collect()
    assert {term.name for term in terms} == {"heat", "acid", "pressure*flow"}
    assert execute("wide_text.py")["rmse"] < 0.6


def test_the_command_line_says_that_it_has_met_connect(spark, project, classic, tmp_path):
    address = f"sc://{spark.client._builder.endpoint}"
    fit = ["fit", "--input", project / "examples/kiln.csv", "--output", tmp_path / "out"]
    done = subprocess.run(
        [project / "submit.sh", *fit],
        env=classic | {"SPARK_REMOTE": address},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 2, done.stderr
    assert "this is a Spark Connect session" in done.stderr

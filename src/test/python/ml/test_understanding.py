"""Names, figures of fit, saved paths and plain errors."""

import inspect

import numpy as np
import pytest
from pyspark.errors import IllegalArgumentException
from pyspark.ml import Pipeline, PipelineModel
from pyspark.ml.evaluation import BinaryClassificationEvaluator
from pyspark.ml.feature import CountVectorizer

from sparksmop.ml import (
    ConvergenceWarning,
    SmopClassifier,
    SmopClassifierModel,
    SmopRegression,
    SmopRegressionPath,
)

pytestmark = pytest.mark.usefixtures("spark")


def test_fit_path_has_every_option_of_a_path(spark):
    options = spark._jvm.sparksmop.internal.options.Options.ALL
    declared = {option.name() for option in options if option.scope().name() == "PATH"}
    declared.remove("point")  # A path has every point.
    assert set(inspect.signature(SmopRegression().fitPath).parameters) == declared | {"dataset"}


def test_names_come_from_a_vocabulary_and_are_saved(spark, tmp_path):
    rows = [(["the", "worst"], -1.0), (["the", "best"], 1.0), (["the"], 0.0)] * 2
    reviews = spark.createDataFrame(rows, ["words", "label"])
    counts = CountVectorizer(inputCol="words", outputCol="features")
    pipeline = Pipeline(stages=[counts, SmopRegression(rhoRatio=0.1)]).fit(reviews)
    pipeline.stages[1].setFeatureNames(pipeline.stages[0])
    assert "worst" in pipeline.stages[1].summary.report.html

    pipeline.save(str(tmp_path / "model"))
    table = PipelineModel.load(str(tmp_path / "model")).stages[1].coefficientTable.collect()
    assert {row.name: np.sign(row.value) for row in table} == {"worst": -1, "best": 1}


def test_names_come_from_a_list(data):
    names = np.array([f'"é{j}\n' for j in range(8)])
    model = SmopRegression(rhoRatio=0.3).setFeatureNames(names).fit(data)
    table = model.coefficientTable.collect()
    assert [row.name for row in table] == list(names[model.coefficients.indices]) != []
    with pytest.raises(IllegalArgumentException, match="7 feature names for 8 features"):
        model.setFeatureNames(names[1:])


def test_the_summary_and_evaluate_measure_the_fit(data, problem):
    a, b, w = problem
    model = SmopRegression(rhoRatio=0.3, weightCol="weight").fit(data)
    errors = a @ model.coefficients.toArray() + model.intercept - b
    evaluation = model.evaluate(data)
    for figures in model.summary, evaluation:
        assert figures.numInstances == len(b)
        assert figures.r2 == pytest.approx(1 - 0.3**2, abs=1e-5)
        assert figures.rootMeanSquaredError**2 == pytest.approx(np.average(errors**2, weights=w))
    assert evaluation.meanAbsoluteError == pytest.approx(np.average(abs(errors), weights=w))
    assert "prediction" in evaluation.predictions.columns


def test_a_saved_path_keeps_its_points_and_choice(data, tmp_path):
    path = SmopRegression().fitPath(data, numFolds=3)
    path.save(str(tmp_path / "path"))
    loaded = SmopRegressionPath.load(str(tmp_path / "path"))
    assert loaded.points.collect() == path.points.collect()
    assert loaded.bestModel.coefficients == path.bestModel.coefficients
    assert (loaded.stop, loaded.stopReason) == (path.stop, path.stopReason)
    with pytest.raises(RuntimeError, match="already exists") as raised:
        path.save(str(tmp_path / "path"))
    assert "\tat " not in str(raised.value)


def test_a_path_that_runs_out_of_time_warns(data):
    with pytest.warns(ConvergenceWarning, match="time"):
        path = SmopRegression(timeLimit=0).fitPath(data, numFolds=3)
    assert path.stop == "limit"


def test_an_array_is_sent_to_the_scikit_learn_estimator(problem):
    with pytest.raises(TypeError, match=r"numpy\.ndarray.*sparksmop\.sklearn\.SmopRegressor"):
        SmopRegression(rhoRatio=0.3).fit(*problem[:2])


def test_a_saved_classifier_works_with_the_evaluators_of_mllib(data, problem, tmp_path):
    classes = data.selectExpr("features", "int(label > 9) AS label")
    fitted = SmopClassifier(rhoRatio=0.8).fit(classes)
    fitted.save(str(tmp_path / "model"))
    model = SmopClassifierModel.load(str(tmp_path / "model"))
    area = BinaryClassificationEvaluator().evaluate(model.transform(classes))
    assert area == pytest.approx(fitted.summary.areaUnderROC)
    assert area == pytest.approx(model.evaluate(classes).areaUnderROC)
    row = problem[0][0]
    odds = np.exp(model.coefficients.dot(row) + model.intercept)
    assert model.predictProbability(row)[1] == pytest.approx(odds / (1 + odds))
    assert [model.setThreshold(cut).predict(row) for cut in (1, 0)] == model.classes == [0, 1]


def test_multi_task_models_choose_the_same_columns(data):
    two = data.selectExpr("features", "label AS a", "label * weight AS b")
    estimator = SmopRegression(rhoRatio=0.7, penalty="multi-task")
    first, second = estimator.fitLabels(two, ["a", "b"])
    assert list(first.coefficients.indices) == list(second.coefficients.indices) != []
    estimator.setWarmStart([first, second])
    assert estimator.fitLabels(two, ["a", "b"])[1].intercept == pytest.approx(
        second.intercept, 1e-4
    )
    with pytest.raises(IllegalArgumentException, match="the warm start has 2 labels"):
        estimator.fitLabels(two, ["a"])
    paths = estimator.fitPaths(two, ["a", "b"], rhoRatios=[0.7])
    assert paths[1].model(0).getPredictionCol() == "prediction_b"


def test_a_row_for_each_feature_gives_the_same_model(spark, data, problem):
    a, b, _ = problem
    rows = [(f"features[{j}]", column.tolist()) for j, column in enumerate(a.T)]
    columns = spark.createDataFrame(rows[::-1], ["id", "values"])
    estimator = SmopRegression(rhoRatio=0.3)
    path = estimator.fitColumnsPath(columns, "id", "values", b, rhoRatios=[0.3])
    expected, *found = [
        {row.name: row.value for row in model.coefficientTable.collect()}
        for model in (estimator.fit(data), estimator.fitColumns(columns, "id", "values", b), path)
    ]
    assert found == [pytest.approx(expected, rel=1e-4)] * 2


def test_folds_by_subject_do_not_flatter_a_noise_label(spark):
    labels = np.random.default_rng(0).normal(size=12).tolist()
    rows = [(np.eye(12)[s].tolist(), labels[s], f"s{s}") for s in range(12)] * 4
    data = spark.createDataFrame(rows, ["features", "label", "subject"])
    errors = [
        min(row.validationMse for row in estimator.fitPath(data, numFolds=4).points.collect())
        for estimator in (SmopRegression(), SmopRegression(foldByCol="subject"))
    ]
    assert errors[0] < 0.5 * np.var(labels) < errors[1]

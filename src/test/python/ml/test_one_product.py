"""A result folder of each front end opens, predicts and verifies in all of them."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pyspark.errors import IllegalArgumentException
from pyspark.ml import Pipeline, PipelineModel
from pyspark.ml.feature import VectorAssembler
from scipy.special import expit, softmax

import sparksmop
import sparksmop.sklearn as arrays
from sparksmop import ml

NAMES = list("abcde")
FRONT_ENDS = ["command_line", "java", "spark_ml", "scikit_learn"]
RANDOM = np.random.default_rng(6)
TABLE = pd.DataFrame(RANDOM.normal(size=(80, 5)), columns=NAMES)
SCORE = 2 * TABLE.a - TABLE.c + RANDOM.normal(size=80)
TABLE["censor"] = RANDOM.random(80) < 0.8
LABELS = {
    "squared": SCORE,
    "logistic": (SCORE > 0) * 1.0,
    "multinomial": np.digitize(SCORE, [-1, 1]) * 1.0,
    "poisson": RANDOM.poisson(np.exp(SCORE / 3)),
    "cox": np.ceil(9 * RANDOM.exponential(np.exp(-SCORE / 2))),
}
GRID = [0.99, 0.95]

LONG_PATH = """
import sparksmop
from sparksmop.ml import SmopRegressionCV

spark = sparksmop.session("local[1]", {"spark.driver.memory": "1g", "spark.ui.enabled": False})
rows = spark.read.parquet("rows")
SmopRegressionCV(resultFolder="fit", checkpointSeconds=0).fit(rows)
"""


class Product:
    """Each front end's way to write a folder, to predict from one, and to verify one."""

    def __init__(self, spark, folder, loss):
        self.spark, self.api, self.loss, self.scratch = spark, spark._jvm.sparksmop, loss, folder
        self.classifies = loss in ("logistic", "multinomial")
        self.event = ["--event=censor"] if loss == "cox" else []
        self.use(TABLE.assign(y=LABELS[loss]))

    def use(self, table):
        self.table, self.file = table, self.scratch / "table.csv"
        table.to_csv(self.file, index=False)
        self.raw = self.spark.createDataFrame(table).coalesce(1)
        self.rows = VectorAssembler(inputCols=NAMES, outputCol="features").transform(self.raw)

    def command(self, *words):
        jvm = self.spark._jvm
        said, arguments = jvm.java.io.StringWriter(), self.array(jvm.String, [*map(str, words)])
        console = jvm.java.io.PrintWriter(said)
        return self.api.internal.cli.Cli.run(console, console, arguments), str(said)

    def array(self, kind, values):
        array = self.spark.sparkContext._gateway.new_array(kind, len(values))
        array[:] = values
        return array

    def reading(self):
        return [f"--input={self.file}", "--label=y", "--features=" + ",".join(NAMES), *self.event]

    def data(self):
        data = self.api.Data.of(self.rows._jdf, "features", "y")
        return data.withEvent("censor") if self.event else data

    def stage(self, **params):
        if self.classifies:
            return ml.SmopClassifier(labelCol="y", **params)
        return ml.SmopRegression(labelCol="y", loss=self.loss, **params)

    def y(self):
        return np.rec.fromarrays([self.table.censor, self.table.y]) if self.event else self.table.y

    def write_command_line(self, folder):
        grid = "--rho-ratios=" + ",".join(map(str, GRID))
        words = ["fit", *self.reading(), grid, f"--loss={self.loss}", f"--output={folder}"]
        code, said = self.command(*words)
        assert code == 0, said

    def write_java(self, folder):
        api, loss = self.api, self.api.Loss.valueOf(self.loss.upper())
        settings = api.Settings.defaults().withIntercept(True).withStandardize(True).withLoss(loss)
        path = api.PathSettings.ofRhoRatios(self.array(self.spark._jvm.double, GRID))
        output = api.folder.Output.to(folder)
        api.Smop.pathAll(self.data(), path.withFolds(5, 0), settings.withOutput(output))

    def write_spark_ml(self, folder):
        self.stage(resultFolder=folder).fitPath(self.rows, rhoRatios=GRID, numFolds=5)

    def write_scikit_learn(self, folder):
        options = {"rho_ratios": GRID, "result_folder": Path(folder)}
        if self.loss in ("squared", "poisson"):
            model = arrays.SmopRegressorCV(loss=self.loss, **options)
        else:
            model = (arrays.SmopSurvivalCV if self.event else arrays.SmopClassifierCV)(**options)
        model.fit(self.table[NAMES], self.y())

    def predict_command_line(self, folder):
        out = self.scratch / "predicted"
        words = [f"--model={folder}", f"--input={self.file}", f"--output={out}", "--overwrite"]
        code, said = self.command("predict", *words)
        assert code == 0, said
        cells = pd.read_csv(out / "predictions.csv")
        return cells.iloc[:, -1] if self.loss == "multinomial" else cells.prediction

    def predict_java(self, folder):
        scores = []
        for model in self.api.folder.ResultFolder.open(folder).models():
            own = model.coefficients()
            scores.append(self.table[list(model.names())] @ list(own.values()) + own.intercept())
        if self.classifies:
            return softmax(scores, axis=0)[-1] if scores[1:] else expit(scores[0])
        return scores[0] if self.loss == "squared" else np.exp(scores[0])

    def predict_spark_ml(self, folder):
        model = (ml.SmopClassifierModel if self.classifies else ml.SmopRegressionModel).open(folder)
        by_name, by_place = (
            [row.probability[-1] if self.classifies else row.prediction for row in scored.collect()]
            for scored in (model.transform(self.raw), model.transform(self.rows))
        )
        assert by_name == by_place
        return by_name

    def predict_scikit_learn(self, folder):
        model = arrays.load(folder)
        return (
            model.predict_proba(self.table)[:, -1] if self.classifies else model.predict(self.table)
        )

    def verdicts(self, folder):
        code, said = self.command("verify", f"--model={folder}", *self.reading())
        assert code in (0, 5), said
        return [
            code == 0,
            self.api.Smop.verify(folder, self.data()).isVerified(),
            bool(self.stage().verify(self.rows, folder)),
            bool(arrays.verify(folder, self.table[NAMES], self.y())),
        ]


@pytest.mark.parametrize("loss", LABELS)
def test_each_result_opens_predicts_and_verifies_in_every_front_end(spark, tmp_path, loss):
    product, first = Product(spark, tmp_path, loss), None
    for writer in FRONT_ENDS:
        folder = str(tmp_path / writer)
        getattr(product, f"write_{writer}")(folder)
        predictions = [list(getattr(product, f"predict_{one}")(folder)) for one in FRONT_ENDS]
        first = first or predictions[0]
        assert predictions[0] == pytest.approx(first, abs=1e-4), writer
        for other in predictions[1:]:
            assert other == pytest.approx(predictions[0], abs=1e-12), writer
        assert product.verdicts(folder) == [True] * 4, writer

    product.use(product.table.assign(a=product.table.a + 0.01 * product.table.b))
    for writer in FRONT_ENDS:
        assert product.verdicts(str(tmp_path / writer)) == [False] * 4, writer


def test_words_levels_and_gaps_reach_the_other_front_ends(spark, tmp_path):
    product, folder = Product(spark, tmp_path, "logistic"), str(tmp_path / "fit")
    table = TABLE.assign(y=np.where(SCORE > 1, "alert", "calm"))
    product.use(table)
    own = ["--positive-class=alert", "--class-weights=alert=3", "--loss=logistic"]
    assert product.command("fit", *product.reading(), *own, f"--output={folder}")[0] == 0
    assert arrays.verify(folder, table[NAMES], table.y)

    shop = np.where(SCORE > 0, "2.0", "far")
    product.use(table.assign(shop=shop, a=table.a.where(table.b < 1), y=SCORE))
    words = [f"--input={product.file}", "--label=y", "--missing=mean", "--overwrite"]
    assert product.command("fit", *words, f"--output={folder}")[0] == 0
    ml.SmopRegressionModel.open(folder).save(str(tmp_path / "saved"))
    scored = ml.SmopRegressionModel.load(str(tmp_path / "saved")).transform(product.raw)
    expected = arrays.load(folder)
    assert {"a", "shop"} <= {name.partition("=")[0] for name in expected.terms_}
    assert list(scored.toPandas().prediction) == pytest.approx(expected.predict(product.table))
    with pytest.raises(IllegalArgumentException, match="reads the column 'a'"):
        ml.SmopRegressionModel.open(folder).transform(product.raw.drop("a"))


def test_scikit_learn_keeps_its_classes_and_names_its_own_remedies(spark, tmp_path):
    words = np.where(SCORE > 1, "a,=b", "c")
    model = arrays.SmopClassifier(class_weight={"a,=b": 3}, result_folder=tmp_path / "fit")
    expected = model.fit(TABLE[NAMES].to_numpy(), words).predict(TABLE[NAMES].to_numpy())
    assert list(arrays.load(tmp_path / "fit").predict(TABLE[NAMES].to_numpy())) == list(expected)
    assert arrays.verify(tmp_path / "fit", TABLE[NAMES], words)
    with pytest.raises(ValueError, match="Add overwrite=True to replace it"):
        model.fit(TABLE[NAMES], words)
    with pytest.raises(ValueError, match="must be a local folder"):
        model.set_params(result_folder="s3://bucket/fit").fit(TABLE[NAMES], words)


@pytest.mark.parametrize("text", [False, True])
def test_a_pipeline_chooses_one_point_whatever_the_partitions(spark, tmp_path, text):
    notes = [f"{'high' if score > 0 else 'low'} w{k % 7}" for k, score in enumerate(SCORE)]
    raw = spark.createDataFrame(TABLE.assign(label=SCORE, note=notes))
    stage = ml.SmopRegressionCV(seed=3, textCol="note" if text else None)
    pipeline = Pipeline(stages=[VectorAssembler(inputCols=NAMES, outputCol="features"), stage])
    pipeline.save(str(tmp_path / "pipeline"))
    pipeline = Pipeline.load(str(tmp_path / "pipeline"))
    one, three = (pipeline.fit(rows) for rows in (raw.coalesce(1), raw.repartition(3)))
    errors = [list(own.stages[1].path.points.toPandas().validationMse) for own in (one, three)]
    assert errors[0] == pytest.approx(errors[1], rel=1e-4)
    other = pipeline.getStages()[1].setSeed(4).fit(one.stages[0].transform(raw))
    assert other.path.points.first().validationMse != pytest.approx(errors[0][0], rel=1e-4)
    one.save(str(tmp_path / "fitted"))
    assert PipelineModel.load(str(tmp_path / "fitted")).stages[1].path is None


def saved_points(checkpoints):
    try:
        saved = [json.loads(file.read_bytes()) for file in checkpoints.glob("checkpoint-*")]
    except FileNotFoundError:  # A newer one has replaced it.
        return 0
    return max((len(one["points"]) for one in saved), default=0)


def test_a_path_whose_driver_is_killed_resumes(spark, spark_home, tmp_path):
    random = np.random.default_rng(0)
    a = random.normal(size=(400, 1500))
    table = pd.DataFrame({"features": a.tolist(), "label": a[:, :60].sum(axis=1)})
    spark.createDataFrame(table).coalesce(1).write.parquet(str(tmp_path / "rows"))
    variables = {
        "SPARK_HOME": str(spark_home),
        "PYTHONPATH": str(Path(sparksmop.__file__).parents[1]),
    }
    driver = subprocess.Popen(
        [sys.executable, "-c", LONG_PATH],
        cwd=tmp_path,
        env=os.environ | variables,
        start_new_session=True,
    )
    while saved_points(tmp_path / ".fit.smop") < 60:
        assert driver.poll() is None
        time.sleep(0.02)
    os.killpg(driver.pid, signal.SIGKILL)
    driver.wait()
    assert not (tmp_path / "fit").exists()

    rows, folder = spark.read.parquet(str(tmp_path / "rows")), str(tmp_path / "fit")
    with pytest.raises(IllegalArgumentException, match=r"differed in its seed.*setRestart"):
        ml.SmopRegressionCV(resultFolder=folder, seed=1).fit(rows)
    resumed = ml.SmopRegressionCV(resultFolder=folder).fit(rows)
    assert json.loads((tmp_path / "fit/summary.json").read_text())["resumed"]
    whole = ml.SmopRegressionCV().fit(rows)
    assert resumed.coefficients.toArray() == pytest.approx(whole.coefficients.toArray(), abs=1e-3)
    assert resumed.path.passes < whole.path.passes


def test_a_refit_odd_classes_and_marks_of_gaps_reach_spark_ml(spark, tmp_path):
    product, folder = Product(spark, tmp_path, "squared"), str(tmp_path / "fit")
    fitted = product.stage(rhoRatio=0.7, refit=True, resultFolder=folder).fit(product.rows)
    opened = ml.SmopRegressionModel.open(folder, refit=True)
    assert opened.coefficients == fitted.coefficients
    assert ml.SmopRegressionModel.open(folder).coefficients != fitted.coefficients
    written = spark.createDataFrame([("$1000", 0.0), ("?", 0.0)], ["a", "c"])
    expected = [opened.predict([1000, 0, 0, 0, 0]), None]
    assert [row.prediction for row in opened.transform(written).collect()] == expected
    with pytest.raises(IllegalArgumentException, match="so it keeps them"):
        opened.setFeatureNames("vwxyz")

    words = np.array(["1L", "2L", "3L"])[LABELS["multinomial"].astype(int)]
    arrays.SmopClassifier(result_folder=tmp_path / "words").fit(TABLE[NAMES], words)
    assert ml.SmopClassifierModel.open(tmp_path / "words").classes == [0, 1, 2]


def test_the_path_of_a_validating_stage_saves_as_any_other(data, tmp_path):
    path = ml.SmopRegressionCV(numFolds=3).fitPath(data, rhoRatios=GRID)
    path.save(str(tmp_path / "path"))
    loaded = ml.SmopRegressionPath.load(str(tmp_path / "path"))
    assert loaded.points.collect() == path.points.collect()

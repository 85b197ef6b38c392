"""Raw text gives the same model in every front end that takes it, for any Unicode."""

import numpy as np
import pandas as pd
import pytest
import sklearn
from pyspark.errors import IllegalArgumentException
from pyspark.ml import Pipeline, PipelineModel
from pyspark.ml.feature import VectorAssembler
from sklearn.compose import make_column_transformer
from sklearn.feature_extraction.text import CountVectorizer, HashingVectorizer
from sklearn.model_selection import GridSearchCV
from sklearn.preprocessing import FunctionTransformer

from sparksmop.ml import SmopClassifier, SmopRegression, SmopRegressionPath
from sparksmop.sklearn import SmopRegressor, SmopSelector, load, make_pipeline

RANDOM = np.random.default_rng(1)
# Cases that change length, marks, digits of other kinds, blanks, and letters newer than a JDK.
ODD = ["ΟΔΟΣ", "Σ", "İz", "ẞ", "e\u0301", "²", "٣", "\U00010400", "😀", "\u2c2f", "\U00010570", "_"]
PIECES = [*ODD, " ", "\xa0", "\x1f", "\n", "\u3000", "\u200b", '"', ",", "Good ", "not ", "bad "]
TEXTS = ["".join(RANDOM.choice(PIECES, RANDOM.integers(12))) for _ in range(150)]
TABLE = pd.DataFrame({"text": TEXTS, "price": RANDOM.normal(size=150) * 50})
TABLE["label"] = (
    TABLE.text.str.count("Good") - TABLE.text.str.count("bad") + TABLE.price / 50
) + RANDOM.normal(size=150)


@pytest.fixture(scope="module")
def rows(spark):
    frame = spark.createDataFrame(TABLE).selectExpr("*", "array(price) AS features")
    return frame.coalesce(2).localCheckpoint()


@pytest.fixture
def command_line(spark, tmp_path):
    TABLE.to_csv(tmp_path / "table.csv", index=False)

    def run(*words):
        words = [*words, f"--input={tmp_path}/table.csv", f"--output={tmp_path / words[0]}"]
        jvm, said = spark._jvm, spark._jvm.java.io.StringWriter()
        arguments = spark.sparkContext._gateway.new_array(jvm.String, len(words))
        arguments[:] = words
        console = jvm.java.io.PrintWriter(said)
        assert jvm.sparksmop.internal.cli.Cli.run(console, console, arguments) == 0, str(said)
        return tmp_path / words[0]

    return run


def predictions(model, rows):
    return [row.prediction for row in model.transform(rows).collect()]


@pytest.mark.parametrize(
    ("flags", "params"),
    [
        ("", {}),
        ("--tokens=blanks --phrase-value=count", {"tokens": "blanks", "phraseValue": "count"}),
        ("--tokens=characters --ngrams=4", {"tokens": "characters", "ngrams": 4}),
        (
            "--phrase-value=presence --min-documents=2 --standardize-text",
            {"phraseValue": "presence", "minDocuments": 2, "standardizeText": True},
        ),
    ],
)
def test_every_front_end_gives_the_same_numbers(flags, params, rows, command_line):
    # So small a lambda chooses phrases of every odd piece.
    model = ["--text=text", "--intercept", "--standardize", "--lambda=0.05", "--tol=1e-10"]
    folder = command_line("solve", *model, *flags.split())
    written = pd.read_csv(command_line("predict", f"--model={folder}") / "predictions.csv")
    loaded = load(folder)
    assert len(loaded.terms_) > 30
    assert loaded.predict(TABLE) == pytest.approx(written.prediction, abs=1e-12)
    residual = np.linalg.norm(written.prediction - TABLE.label)
    assert residual == pytest.approx(loaded.summary_["residual_norm"])

    stage = SmopRegression(
        textCol="text", featuresCol="features", lambdaValue=0.05, tol=1e-10, **params
    )
    assert predictions(stage.fit(rows), rows) == pytest.approx(written.prediction, abs=1e-3)


def test_a_loaded_model_of_one_text_takes_a_list(command_line):
    model = load(command_line("solve", "--text=text", "--features=text", "--lambda=5"))
    expected = model.terms_["text:good"] * np.log(2)
    assert model.predict(["GOOD!", "", None]) == pytest.approx([expected, 0, 0])


def test_text_alone_is_saved_in_pipelines_and_paths(rows, spark, tmp_path):
    texts = rows.selectExpr("nullif(text, '') AS text", "label", "double(label > 0) AS liked")
    stage = SmopClassifier(textCol="text", labelCol="liked", rhoRatio=0.9)
    fitted = Pipeline(stages=[stage]).fit(texts)
    fitted.save(str(tmp_path / "pipeline"))
    again = PipelineModel.load(str(tmp_path / "pipeline"))
    assert again.transform(texts).collect() == fitted.transform(texts).collect()

    path = SmopRegression(textCol="text").fitPath(texts.repartition(3), numFolds=3)
    assert "text:bad (in " in path.report.html
    path.save(str(tmp_path / "path"))
    best = SmopRegressionPath.load(str(tmp_path / "path")).bestModel
    assert predictions(best, texts) == predictions(path.bestModel, texts)
    assert "text:bad" in SmopRegression(textCol="text").select(texts).table.toPandas().name.values
    assert not [rdd for rdd in spark._jsc.getPersistentRDDs().values() if "SMOP" in str(rdd.name())]


def test_text_in_the_wrong_param_is_explained(rows):
    with pytest.raises(IllegalArgumentException, match="free text goes in textCol"):
        SmopRegression(featuresCol="text", rhoRatio=0.9).fit(rows)
    with pytest.raises(IllegalArgumentException, match="ngrams has a meaning only with textCol"):
        SmopRegression(ngrams=3, rhoRatio=0.9).fit(rows)


@pytest.mark.parametrize("routing", [False, True])
def test_a_pipeline_names_its_phrases(routing):
    steps = CountVectorizer(ngram_range=(1, 2)), FunctionTransformer(np.log1p), SmopRegressor()
    grid = {"smopregressor__lambda_value": [10, 20]}
    with sklearn.config_context(enable_metadata_routing=routing):
        search = GridSearchCV(make_pipeline(*steps), grid, cv=2).fit(TABLE.text, TABLE.label)
    model = search.best_estimator_[-1]
    assert model.terms_["bad"] < 0
    assert ">bad<" in model.report_.html


def test_a_pipeline_names_phrases_beside_other_columns():
    columns = make_column_transformer((CountVectorizer(), "text"), ("passthrough", ["price"]))
    model = make_pipeline(columns, SmopRegressor()).fit(TABLE, TABLE.label)[-1]
    assert {"countvectorizer__bad", "passthrough__price"} <= model.terms_.keys()


def test_a_pipeline_names_what_it_can_in_every_way_to_fit():
    selecting = make_pipeline(CountVectorizer(), SmopSelector(subsamples=10, columns_per_fit=2))
    selecting.fit_transform(TABLE.text, TABLE.label)
    assert ">bad<" in selecting[-1].report_.html
    nested = sklearn.pipeline.make_pipeline(CountVectorizer(), FunctionTransformer(np.log1p))
    with pytest.warns(UserWarning, match="keep their numbers"):
        unnamed = make_pipeline(nested, SmopRegressor()).fit(TABLE.text, TABLE.label)
    hashed = make_pipeline(HashingVectorizer(n_features=64), SmopRegressor())
    for model in (unnamed, hashed.fit(TABLE.text, TABLE.label)):
        assert {name[0] for name in model[-1].terms_} == {"x"}


def test_a_features_column_beside_text_is_read_unless_it_is_turned_off(rows):
    both = VectorAssembler(inputCols=["price"], outputCol="features").transform(
        rows.select("text", "price", "label")
    )
    stage = SmopRegression(textCol="text", lambdaValue=5)
    assert stage.fit(both).coefficientTable.first().name == "price"
    assert stage.setFeaturesCol("").fit(both).coefficientTable.first().name.startswith("text:")

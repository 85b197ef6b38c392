import html
import inspect
import re
import signal
import threading
import time

import numpy as np
import pytest
from py4j.protocol import Py4JError
from pyspark.errors import IllegalArgumentException
from pyspark.ml.evaluation import RegressionEvaluator
from pyspark.ml.linalg import Vectors
from pyspark.ml.tuning import CrossValidator, CrossValidatorModel, ParamGridBuilder
from sklearn.linear_model import Lasso

from sparksmop.ml import ConvergenceWarning, SmopClassifier, SmopRegression

pytestmark = pytest.mark.usefixtures("spark")


@pytest.mark.parametrize("kind", [SmopRegression, SmopClassifier])
def test_the_wrapper_has_every_param_of_the_jvm_with_its_default(kind):
    estimator = kind()
    arguments = inspect.signature(kind).parameters
    assert set(arguments) == {param.name() for param in estimator._java_obj.params()}
    for name, argument in arguments.items():
        suffix = name[0].upper() + name[1:]
        getter = getattr(estimator, "get" + suffix)
        assert (getter() if estimator.hasDefault(name) else None) == argument.default
        assert estimator.getParam(name).doc
        examples = {"groups": [1], "groupSize": 1, "classWeights": "balanced", "resultFolder": "f"}
        value = examples.get(name, argument.default)
        if value is None:
            value = [0.5] if name.endswith("Weights") else "c" if name.endswith("Col") else 0.5
        assert not estimator.isSet(name)
        assert getattr(estimator, "set" + suffix)(value) is estimator
        assert estimator.isSet(name)
        assert getter() == value


def test_the_summary_holds_a_certificate_that_checks_out(data, problem):
    a, b, _ = problem
    model = SmopRegression(rhoRatio=0.2, fitIntercept=False, standardization=False).fit(data)
    summary, x = model.summary, model.coefficients.toArray()
    y = summary.dual
    bound = (b @ y - summary.rho * np.linalg.norm(y)) / np.abs(a.T @ y).max()

    assert summary.status == "optimal"
    assert summary.dualTail.size == 0
    assert summary.rho == pytest.approx(0.2 * np.linalg.norm(b))
    assert summary.residualNorm == pytest.approx(np.linalg.norm(a @ x - b))
    assert summary.objective == pytest.approx(np.abs(x).sum())
    assert summary.lowerBound == pytest.approx(bound)
    assert summary.lambdaMax == pytest.approx(np.abs(a.T @ b).max())
    assert abs(summary.relativeGap) <= 2e-6
    assert summary.history.count() == summary.passes
    assert [row.prediction for row in model.transform(data).collect()] == pytest.approx(a @ x)
    assert model.predict(Vectors.dense(a[0])) == model.predict(a[0]) == pytest.approx(a[0] @ x)


@pytest.mark.parametrize("standardization", [False, True])
def test_lambda_converts_to_the_alpha_of_scikit_learn(data, problem, standardization):
    a, b, w = problem
    model = SmopRegression(
        rhoRatio=0.3, weightCol="weight", standardization=standardization, tol=1e-9
    ).fit(data)
    # StandardScaler divides by the population standard deviation.
    scale = np.sqrt(np.diag(np.cov(a.T, aweights=w, ddof=0))) if standardization else 1
    c = np.sqrt(1 - (w @ w) / w.sum() ** 2) if standardization else 1
    lasso = Lasso(alpha=model.summary.lambdaValue / (c * w.sum()), tol=1e-12)
    lasso.fit(a / scale, b, sample_weight=w)

    assert 0 < model.coefficients.numNonzeros() < 8
    assert model.coefficients.toArray() == pytest.approx(lasso.coef_ / scale, abs=1e-6)
    assert model.intercept == pytest.approx(lasso.intercept_, abs=1e-6)


def test_a_new_target_replaces_the_old_one(data):
    estimator = SmopRegression(rho=1e-3).setNoiseSd(1)
    assert not estimator.isSet("rho")
    model = estimator.fit(data, {estimator.rho: 30})
    assert model.summary.rho == 30
    assert not model.isSet("noiseSd")
    assert estimator.getNoiseSd() == 1
    with pytest.raises(IllegalArgumentException, match="rho and rhoRatio exclude each other"):
        SmopRegression(rho=1, rhoRatio=0.5).fit(data)


def test_cross_validator_compares_penalties_and_saves_its_grid(data, tmp_path):
    estimator = SmopRegression(sqrtLasso=True, groupSize=2)
    grid = (
        ParamGridBuilder()
        .addGrid(estimator.penalty, ["l1", "group"])
        .addGrid(estimator.rhoRatio, [0.9, 0.4])
        .build()
    )
    validator = CrossValidator(
        estimator=estimator, estimatorParamMaps=grid, evaluator=RegressionEvaluator(), numFolds=2
    )
    validator.setSeed(1).fit(data).save(str(tmp_path / "validated"))
    loaded = CrossValidatorModel.load(str(tmp_path / "validated"))

    assert loaded.bestModel.getRhoRatio() == 0.4
    assert len(set(loaded.avgMetrics)) == len(loaded.getEstimatorParamMaps()) == 4


def test_an_unreachable_rho_names_the_smallest_residual(data, problem):
    a, b, _ = problem
    squares = np.linalg.lstsq(np.c_[a, np.ones(len(b))], b, rcond=None)[1][0]
    with pytest.raises(IllegalArgumentException, match="out of reach") as raised:
        SmopRegression(rho=0.1).fit(data)
    reported = re.search(r"any model is ([\d.]+)", str(raised.value))[1]
    assert float(reported) == pytest.approx(np.sqrt(squares), rel=1e-5)


def test_a_fit_that_runs_out_of_time_warns(data):
    with pytest.warns(ConvergenceWarning, match="did not converge"):
        model = SmopRegression(rhoRatio=0.2, timeLimit=0).fit(data)
    assert model.summary.status == "not_converged"


def test_a_path_gives_tables_and_validated_models(data):
    path = SmopRegression().fitPath(data, rhoRatios=[0.5, 0.9, 0.3, 1e-3], numFolds=3)
    points = path.points.collect()
    best = min(points, key=lambda point: point.validationMse)
    model = path.bestModel

    assert [point.rhoRatio for point in points] == pytest.approx([0.9, 0.5, 0.3])
    assert 0 < path.smallestResidualNorm < points[-1].rho
    assert model.getRho() == best.rho <= path.oneStandardErrorModel.getRho()
    terms = path.coefficientTable.where(f"point = {best.point}").drop("point", "rho")
    assert terms.collect() == model.coefficientTable.collect()
    alone = SmopRegression(rhoRatio=0.5).setWarmStart(model).fit(data)
    assert path.model(1).summary.objective == pytest.approx(alone.summary.objective, rel=1e-5)
    with pytest.raises(IllegalArgumentException, match="not cross-validated"):
        _ = SmopRegression().fitPath(data, rhos=[50]).bestModel


def test_a_notebook_gets_the_whole_report_in_a_frame(data):
    report = SmopRegression(rhoRatio=0.3).fit(data).summary.report
    framed = re.fullmatch(r'<iframe [^<>]*srcdoc="([^"<>]*)"></iframe>', report._repr_html_())
    assert html.unescape(framed[1]) == report.html
    assert "features[2]" in report.html
    assert len(repr(report)) < 100


def test_ctrl_c_stops_the_solver_between_jobs(spark):
    # The JVM reads this table's one row on the solver's thread, outside any job, and waits there.
    waiting = "CAST(java_method('java.lang.Thread', 'sleep', 90000L) = '' AS int)"
    data = spark.sql(f"SELECT array(a) AS features, {waiting} AS label FROM VALUES (1) AS t(a)")
    solver = spark._jvm.Thread.currentThread()

    def press_ctrl_c():
        for _ in range(600):
            if solver.getState().name() == "TIMED_WAITING":
                signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
                return
            time.sleep(0.1)

    threading.Thread(target=press_ctrl_c).start()
    with pytest.raises((KeyboardInterrupt, Py4JError)):
        SmopRegression(rho=1).fit(data)
    solver.join(30_000)
    assert not solver.isAlive()

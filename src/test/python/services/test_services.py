"""The jar under spark-submit, on real HDFS, YARN, S3A and Delta."""

import csv
import json
import math
import os
import socket
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

import pyspark
import pytest
from pyspark.sql import SparkSession
from stores import LOOPBACK, QUICK_JVM, class_path

ROOT = Path(__file__).parents[4]
JAR = ROOT / "target/spark-smop.jar"
SPARK_HOME = Path(pyspark.__file__).parent
KILN = ROOT / "examples/kiln.csv"
# It takes several passes, and the side file changes its answer.
MODEL = ["--label=strength", "--poly-degree=6", "--intercept", "--noise-sd=0.2"]
MONOMIALS = math.comb(12 + 6, 6)
SIDE_FILE = "--penalty-weights=weights.csv"
# Only a hang takes this long.
PATIENCE_SECONDS = 900

SMALL_YARN = {
    "spark.yarn.jars": f"local:{SPARK_HOME}/jars/*",
    "spark.driver.cores": "1",
    "spark.driver.memory": "700m",
    "spark.executor.instances": "1",
    "spark.executor.cores": "2",
    "spark.executor.memory": "700m",
    "spark.ui.enabled": "false",
    "spark.network.timeout": f"{PATIENCE_SECONDS}s",
    "spark.yarn.am.waitTime": f"{PATIENCE_SECONDS}s",
    "spark.yarn.report.interval": "200ms",
    "spark.driver.extraJavaOptions": QUICK_JVM,
    "spark.yarn.am.extraJavaOptions": QUICK_JVM,
    "spark.executor.extraJavaOptions": QUICK_JVM,
    "spark.yarn.appMasterEnv.SPARK_LOCAL_IP": LOOPBACK,
    "spark.executorEnv.SPARK_LOCAL_IP": LOOPBACK,
}


@dataclass
class Submitter:
    """spark-submit with fixed options, in a working directory that holds the side file."""

    folder: Path
    options: list = field(default_factory=list)
    settings: dict = field(default_factory=dict)
    environment: dict = field(default_factory=dict)

    def run(self, *arguments, **settings):
        settings = self.settings | settings
        options = [word for key, value in settings.items() for word in ("--conf", f"{key}={value}")]
        return subprocess.run(
            [SPARK_HOME / "bin/spark-submit", *self.options, *options, JAR, *arguments],
            env=os.environ
            | {"SPARK_HOME": str(SPARK_HOME), "SPARK_SUBMIT_OPTS": QUICK_JVM}
            | self.environment,
            cwd=self.folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=PATIENCE_SECONDS,
            check=False,
        )


def summary(folder):
    return json.loads((folder / "summary.json").read_text())


def names(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.fixture(scope="session")
def local(tmp_path_factory):
    """Holds the side file, and in job/ the example in parts with its result on the local disk."""
    folder = tmp_path_factory.mktemp("local")
    (folder / "weights.csv").write_text("1\n3\n" + "1\n" * (MONOMIALS - 2))
    train = folder / "job/train"
    train.mkdir(parents=True)
    header, *rows = KILN.read_text().splitlines(keepends=True)
    for part in range(3):
        (train / f"part-{part}.csv").write_text(header + "".join(rows[40 * part : 40 * part + 40]))
    (train / "part-3.csv._COPYING_").write_text(header + rows[0])
    (train / "_SUCCESS").touch()
    run = Submitter(folder).run("solve", f"--input={KILN}", *MODEL, SIDE_FILE, "--output=job/fit")
    assert run.returncode == 0, run.stdout
    return folder


@pytest.fixture(scope="session")
def killer(tmp_path_factory):
    """The class path of a file system that kills the driver after its first checkpoint."""
    classes = tmp_path_factory.mktemp("killer")
    [source] = ROOT.glob("src/test/java/**/KillingFileSystem.java")
    [api] = SPARK_HOME.glob("jars/hadoop-client-api-*.jar")
    subprocess.run(["javac", "-proc:none", "-cp", api, "-d", classes, source], check=True)
    return str(classes)


@pytest.mark.parametrize(
    ("service", "deploy_mode"), [("hadoop", "client"), ("hadoop", "cluster"), ("bucket", None)]
)
def test_a_killed_overwrite_keeps_the_old_result_then_resumes_and_predicts(
    service, deploy_mode, request, local, killer, tmp_path
):
    store = request.getfixturevalue(service)
    jars = {"SPARK_DIST_CLASSPATH": ":".join([killer, *store.jars])}
    submit = Submitter(local, [], dict(store.settings), store.environment | jars)
    if deploy_mode:
        submit.options += ["--properties-file", ROOT / "conf/yarn.conf"]
        submit.options += ["--deploy-mode", deploy_mode, "--files", "weights.csv"]
        submit.settings |= SMALL_YARN
    name = deploy_mode or "job"
    store.upload(local / "job", name)
    train, fit, predicted = (f"{store.root}/{name}/{end}" for end in ("train", "fit", "predicted"))
    solve = ["solve", f"--input={train}", *MODEL, SIDE_FILE, f"--output={fit}", "--overwrite"]
    old = summary(local / "job/fit")

    killing = {
        f"spark.hadoop.fs.{store.scheme}.impl": "sparksmop.internal.store.folder.KillingFileSystem",
        "spark.hadoop.killing.impl": store.implementation,
    }
    run = submit.run(*solve, "--checkpoint-interval=0", **killing)
    assert run.returncode == -9 or "exitCode: 137" in run.stdout, run.stdout + store.logs()
    store.download(name, tmp_path / "killed")
    assert summary(tmp_path / "killed/fit") == old

    for command in (
        solve,
        ["predict", f"--model={fit}", f"--input={train}", MODEL[0], f"--output={predicted}"],
    ):
        run = submit.run(*command)
        assert run.returncode == 0, run.stdout + store.logs()
    done = tmp_path / "done"
    store.download(name, done)
    new = summary(done / "fit")
    assert (new["status"], new["resumed"], new["rows"]) == ("optimal", True, 120)
    assert new["objective"] == pytest.approx(old["objective"], rel=1e-5)
    assert names(done / "fit") == sorted(new["files"])
    assert names(done) == ["fit", "predicted", "train"], "no hidden folder is left"

    with KILN.open() as rows, (done / "predicted/predictions.csv").open() as predictions:
        pairs = zip(csv.DictReader(rows), csv.DictReader(predictions), strict=True)
        errors = [float(row["strength"]) - float(fitted["prediction"]) for row, fitted in pairs]
    assert sum(error**2 for error in errors) ** 0.5 == pytest.approx(new["residualNorm"], rel=1e-6)


def test_an_unreachable_master_ends_in_one_message(tmp_path):
    with socket.socket() as closed:
        closed.bind((LOOPBACK, 0))  # Held, so that no other program can listen there.
        master = f"spark://{LOOPBACK}:{closed.getsockname()[1]}"
        run = Submitter(tmp_path, ["--master", master]).run(
            "solve", f"--input={KILN}", *MODEL, "--output=fit"
        )
    assert run.returncode == 1
    assert f"error: cannot reach the master {master}" in run.stdout
    assert "\tat " not in run.stdout


@pytest.fixture
def delta_session(tmp_path, monkeypatch):
    """A running session with Delta, in which the main class is called as on Databricks."""
    monkeypatch.setenv("SPARK_HOME", str(SPARK_HOME))
    settings = {
        "spark.master": "local[2]",
        "spark.driver.extraClassPath": f"{JAR}:{class_path('delta')}",
        "spark.driver.extraJavaOptions": QUICK_JVM,
        "spark.ui.enabled": "false",
        "spark.sql.extensions": "io.delta.sql.DeltaSparkSessionExtension",
        "spark.sql.catalog.spark_catalog": "org.apache.spark.sql.delta.catalog.DeltaCatalog",
        "spark.sql.sources.default": "delta",
        "spark.sql.warehouse.dir": str(tmp_path),
        "spark.sql.shuffle.partitions": "2",
        "spark.databricks.delta.snapshotPartitions": "1",
    }
    with SparkSession.builder.config(map=settings).getOrCreate() as spark:
        yield spark


def test_delta_is_read_without_its_deleted_rows_and_takes_the_result(
    delta_session, local, tmp_path
):
    spark = delta_session
    kiln = spark.read.csv(str(KILN), header=True, inferSchema=True)
    kiln.union(kiln.withColumn("strength", -kiln.strength)).write.saveAsTable("train")
    spark.sql("DELETE FROM train WHERE strength < 0")
    fit = tmp_path / "fit"
    options = [*MODEL, f"--penalty-weights={local}/weights.csv", f"--output={fit}", "--overwrite"]

    for source in (tmp_path / "train", "spark_catalog.default.train"):
        words = ["solve", f"--input={source}", *options, "--output-table=default.coefficients"]
        arguments = spark.sparkContext._gateway.new_array(spark._jvm.String, len(words))
        arguments[:] = words
        spark._jvm.sparksmop.Main.main(arguments)
        assert summary(fit)["rows"] == 120
        expected = summary(local / "job/fit")["objective"]
        assert summary(fit)["objective"] == pytest.approx(expected, rel=1e-5)
    assert len(spark.table("coefficients").collect()) == summary(fit)["nonZeros"] + 1
    assert (tmp_path / "coefficients/_delta_log").is_dir()

"""One local session with the jar that `mvn package` built for the PySpark in use."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pyspark
import pytest
from pyspark.ml.linalg import Vectors
from pyspark.sql import SparkSession

import sparksmop

# These JVMs live for seconds, so the optimising compiler would only take a core from them.
QUICK_JVM = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"


@pytest.fixture(scope="session")
def project():
    return Path(__file__).resolve().parents[4]


@pytest.fixture(scope="session")
def spark_home():
    return Path(pyspark.__file__).parent


@pytest.fixture(scope="session")
def spark(tmp_path_factory, spark_home):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
        patch.setenv("SPARK_HOME", str(spark_home))
        patch.setenv("PYSPARK_PYTHON", sys.executable)
        session = (
            SparkSession.builder.master("local[2]")
            .config("spark.jars", sparksmop.jar_path())
            .config("spark.ui.enabled", "false")
            .config("spark.ui.showConsoleProgress", "false")
            .config("spark.sql.shuffle.partitions", "2")
            .config("spark.sql.warehouse.dir", tmp_path_factory.mktemp("warehouse"))
            .getOrCreate()
        )
    assert session.version == pyspark.__version__
    yield session
    session.stop()


@pytest.fixture(scope="session")
def problem():
    """Well-conditioned columns of unequal scales and means, with labels and row weights."""
    random = np.random.default_rng(5)
    a = random.normal(size=(60, 8)) * np.arange(1, 9) + 2
    b = 4 + 3 * a[:, 0] - a[:, 2] + 0.25 * a[:, 5] + random.normal(size=60)
    return a, b, random.uniform(0.5, 3, size=60)


@pytest.fixture(scope="session")
def data(spark, problem):
    rows = [(Vectors.dense(x), float(y), float(w)) for x, y, w in zip(*problem, strict=True)]
    return spark.createDataFrame(rows, ["features", "label", "weight"]).localCheckpoint()


@pytest.fixture
def run(tmp_path, spark_home):
    """Runs a command outside the checkout and requires it to succeed. None unsets a variable."""

    def run(*command, stdin="", **variables):
        environment = os.environ | {
            "SPARK_HOME": str(spark_home),
            "SPARK_LOCAL_IP": "127.0.0.1",
            "SPARK_SUBMIT_OPTS": QUICK_JVM,
            "MAVEN_OPTS": QUICK_JVM,
            "PYSPARK_PYTHON": sys.executable,
        }
        done = subprocess.run(
            [str(word) for word in command],
            cwd=tmp_path,
            env={
                name: value
                for name, value in (environment | variables).items()
                if value is not None
            },
            input=stdin,
            capture_output=True,
            text=True,
            timeout=900,
        )
        assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-6000:]
        return done

    return run

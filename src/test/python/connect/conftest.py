"""Two real Spark Connect servers on loopback, one of which has our jar.

PySpark is a client of Connect for a whole process, so these tests run in one of their own.
"""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pyspark
import pytest
from pyspark.sql import SparkSession

import sparksmop

SPARK_HOME = Path(pyspark.__file__).parent
SERVER = "org.apache.spark.sql.connect.service.SparkConnectServer"


@dataclass(frozen=True)
class Server:
    has_jar: bool
    spark: SparkSession
    events: Path

    def our_jobs(self):
        """How many jobs so far have read the cached columns of a matrix."""
        self.spark.range(9).repartition(2).count()  # The end of a job flushes the log.
        (log,) = self.events.iterdir()
        starts = (json.loads(line) for line in log.open() if "SparkListenerJobStart" in line[:40])
        return sum("SMOP columns" in json.dumps(event) for event in starts)


@contextmanager
def running(folder, *options):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    settings = {
        "connect.grpc.binding.address": "127.0.0.1",
        "connect.grpc.binding.port": port,
        "ui.enabled": "false",
        "sql.shuffle.partitions": 2,
        "eventLog.enabled": "true",
        "eventLog.compress": "false",
        "eventLog.rolling.enabled": "false",
        "eventLog.dir": folder / "events",
        "smop.maxCollectedBytes": 0,
    }
    (folder / "events").mkdir()
    command = [SPARK_HOME / "bin/spark-submit", "--master=local[2]", "--driver-memory=2g", *options]
    command += [f"--conf=spark.{key}={value}" for key, value in settings.items()]
    with (folder / "log").open("w") as log:
        server = subprocess.Popen(
            [*command, "--class", SERVER, "spark-internal"],
            cwd=folder,
            env=classic_environment(),
            stdout=log,
            stderr=log,
        )
    try:
        deadline = time.monotonic() + 120
        while "Spark Connect server started" not in (said := (folder / "log").read_text()):
            assert server.poll() is None, said
            assert time.monotonic() < deadline, said
            time.sleep(0.2)
        yield f"sc://127.0.0.1:{port}"
    finally:
        server.kill()
        server.wait()


def classic_environment():
    own = {name: value for name, value in os.environ.items() if not name.startswith("SPARK_")}
    return own | {
        "SPARK_HOME": str(SPARK_HOME),
        "SPARK_LOCAL_IP": "127.0.0.1",
        "SPARK_SUBMIT_OPTS": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
        "PYSPARK_PYTHON": sys.executable,
        "PYTHONPATH": str(Path(sparksmop.__file__).parents[1]),
    }


@pytest.fixture(scope="session")
def classic():
    """The environment of a process that is no client."""
    return classic_environment()


@pytest.fixture(scope="session", params=["without the jar", "with the jar"])
def server(request, tmp_path_factory):
    folder, has_jar = tmp_path_factory.mktemp("server"), request.param == "with the jar"
    with running(folder, *(["--jars", sparksmop.jar_path()] if has_jar else [])) as address:
        spark = SparkSession.builder.remote(address).getOrCreate()
        yield Server(has_jar, spark, folder / "events")
        spark.stop()


@pytest.fixture(scope="session")
def spark(server):
    return server.spark


@pytest.fixture(scope="session")
def project():
    return Path(__file__).resolve().parents[4]


@pytest.fixture(scope="session")
def table():
    random = np.random.default_rng(4)
    a = random.normal(size=(90, 6)) * (random.random((90, 6)) < 0.7)
    score = a @ [2, -1, 0, 0.5, 0, 0]
    return pd.DataFrame(a, columns=list("abcdef")).assign(
        label=1 + score + random.normal(size=90),
        sick=(score + random.normal(size=90) > 0).astype(float),
        kind=np.digitize(score + random.normal(size=90), [-1, 1]) * 2.0,
        count=random.poisson(np.exp(score / 3)),
        time=np.ceil(10 * random.exponential(np.exp(-score / 2))),
        censor=random.random(90) < 0.8,
        weight=random.uniform(0.5, 2, 90),
        known=random.normal(size=90) / 5,
        site=np.array(["north ", "it's 2.0", "=south"])[np.arange(90) % 3],
    )

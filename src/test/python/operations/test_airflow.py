"""The DAGs under a real Airflow on SQLite. $SMOP_AIRFLOW names its executable."""

import json
import os
import random
import sqlite3
import subprocess
import threading
from contextlib import closing
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pyspark
import pytest
import yaml
from databricks.bundles.jobs import Task

ROOT = Path(__file__).parents[4]
PROVEN = {"solve": ("success", 1), "check_summary": ("success", 1)}
REFUSED = {"solve": ("failed", 1), "check_summary": ("upstream_failed", 0)}


class Airflow:
    def __init__(self, executable, home):
        self.executable, self.home = executable, home
        spark_home = Path(pyspark.__file__).parent
        self.environment = os.environ | {
            "PATH": f"{spark_home / 'bin'}:{os.environ['PATH']}",
            "SPARK_HOME": str(spark_home),
            "SPARK_LOCAL_IP": "127.0.0.1",
            "DO_NOT_TRACK": "1",
            "SCARF_ANALYTICS": "false",
            "OTEL_SDK_DISABLED": "true",
            "AIRFLOW_HOME": str(home),
            "AIRFLOW__CORE__DAGS_FOLDER": str(ROOT / "conf/airflow"),
            "AIRFLOW__CORE__LOAD_EXAMPLES": "false",
            "AIRFLOW__CORE__DEFAULT_TASK_RETRY_DELAY": "0",
            "AIRFLOW_CONN_SPARK_DEFAULT": json.dumps({"conn_type": "spark", "host": "local[2]"}),
        }
        migration = self.call("db", "migrate")
        assert migration.returncode == 0, migration.stdout

    def call(self, *arguments, **environment):
        return subprocess.run(
            [self.executable, *arguments],
            env=self.environment | environment,
            cwd=self.home,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=300,
            check=False,
        )

    def run(self, dag, day, settings, **environment):
        """Each task's final state with its number of tries, and the log."""
        environment[f"AIRFLOW_VAR_{dag.upper()}"] = json.dumps(settings)
        log = self.call("dags", "test", dag, day, **environment).stdout
        print(log)
        with closing(sqlite3.connect(self.home / "airflow.db")) as database:
            rows = database.execute(
                "SELECT task_id, state, try_number FROM task_instance"
                " WHERE run_id = (SELECT run_id FROM dag_run ORDER BY id DESC LIMIT 1)"
            )
            return {task: (state, tries) for task, state, tries in rows}, log


@pytest.fixture(scope="module")
def airflow(tmp_path_factory):
    if "SMOP_AIRFLOW" not in os.environ:
        pytest.skip("run `.ci/run airflow`, which installs Airflow")
    return Airflow(os.environ["SMOP_AIRFLOW"], tmp_path_factory.mktemp("airflow"))


@pytest.fixture
def settings(tmp_path):
    return {
        "jar": str(ROOT / "target/spark-smop.jar"),
        "input": str(tmp_path / "{date}.svm"),
        "results": str(tmp_path / "results"),
        "options": ["--rho-ratio", "0.05"],
        "spark_conf": {"spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1"},
    }


def write_problem(path, columns, rows=40):
    generator = random.Random(1)
    with path.open("w") as file:
        for _ in range(rows):
            row = [generator.gauss(0, 1) for _ in range(columns)]
            label = row[0] - 2 * row[1] + generator.gauss(0, 0.5)
            print(label, *(f"{j}:{value:.4f}" for j, value in enumerate(row, 1)), file=file)


def summary(settings, day):
    return json.loads(Path(settings["results"], day, "summary.json").read_text())


def test_a_rerun_replaces_its_day_and_later_days_start_from_the_last_good_one(
    airflow, settings, tmp_path
):
    # Were this a template or a shell word, the folder would get another name.
    settings["results"] += " {{ 6 + 1 }} $(echo x) 'y';"
    write_problem(tmp_path / "2025-03-01.svm", columns=2000)
    write_problem(tmp_path / "2025-03-02.svm", columns=2)
    write_problem(tmp_path / "2025-03-03.svm", columns=2000, rows=41)

    assert airflow.run("smop_spark", "2025-03-01", settings)[0] == PROVEN
    first = summary(settings, "2025-03-01")
    tasks, log = airflow.run("smop_spark", "2025-03-01", settings)
    second = summary(settings, "2025-03-01")
    assert tasks == PROVEN
    assert "--warm-start" not in log
    assert second["solveSeconds"] != first["solveSeconds"]
    assert second["objective"] == pytest.approx(first["objective"], rel=1e-5)

    tasks, log = airflow.run("smop_spark", "2025-03-02", settings)
    assert tasks == {"solve": ("success", 1), "check_summary": ("failed", 1)}
    assert "is out of reach: the smallest residual norm is" in log

    tasks, log = airflow.run("smop_spark", "2025-03-03", settings)
    assert tasks == PROVEN
    assert f"--warm-start={settings['results']}/2025-03-01" in log
    assert summary(settings, "2025-03-03")["passes"] < first["passes"]
    days = sorted(path.name for path in Path(settings["results"]).iterdir())
    assert days == ["2025-03-01", "2025-03-02", "2025-03-03"]


def test_without_a_target_a_validated_path_is_fitted(airflow, settings, tmp_path):
    del settings["options"]
    write_problem(tmp_path / "2025-03-10.svm", columns=50)
    assert airflow.run("smop_spark", "2025-03-10", settings)[0] == PROVEN
    assert summary(settings, "2025-03-10")["validation"]["folds"] == 5


NEXT_RUNS = """
import pendulum, smop_databricks, smop_spark
from airflow.serialization.serialized_objects import DagSerialization
from airflow.timetables.base import TimeRestriction

for module in (smop_spark, smop_databricks):
    timetable = DagSerialization.from_dict(DagSerialization.to_dict(module.dag)).timetable
    march = TimeRestriction(pendulum.datetime(2025, 3, 1), None, catchup=True)
    run = timetable.next_dagrun_info(last_automated_data_interval=None, restriction=march)
    print(run.logical_date.date(), "is fitted at", run.run_after.isoformat())
"""


def test_a_scheduled_run_fits_the_day_that_has_just_ended(airflow):
    done = subprocess.run(
        [Path(airflow.executable).with_name("python"), "-c", NEXT_RUNS],
        env=airflow.environment
        | {
            "PYTHONPATH": str(ROOT / "conf/airflow"),
            "AIRFLOW__SCHEDULER__CREATE_CRON_DATA_INTERVALS": "false",
            "AIRFLOW__CORE__DEFAULT_TIMEZONE": "Asia/Tokyo",
        },
        capture_output=True,
        text=True,
    )
    assert done.stdout.count("2025-03-01 is fitted at 2025-03-02T00:00:00+00:00") == 2, done


def test_results_on_object_stores(airflow):
    """In Airflow's own Python, which has no pytest."""
    python = Path(airflow.executable).with_name("python")
    checks = Path(__file__).with_name("airflow_results_checks.py")
    subprocess.run(
        [python, checks],
        env=airflow.environment | {"PYTHONPATH": str(ROOT / "conf/airflow")},
        check=True,
    )


def test_bad_input_is_not_retried(airflow, settings, tmp_path):
    (tmp_path / "2025-04-01.svm").write_text("1 1:1\n2 1:NaN\n")
    tasks, log = airflow.run("smop_spark", "2025-04-01", settings)
    assert tasks == REFUSED
    assert "Bad input, which a retry would not mend" in log


def test_exit_code_0_with_only_an_old_result_is_retried(airflow, settings, tmp_path):
    old = Path(settings["results"], "2025-05-01")
    old.mkdir(parents=True)
    (old / "summary.json").write_text('{"status": "optimal"}')
    (tmp_path / "spark-submit").write_text('#!/bin/sh\necho "$@" >> "$0.calls"\n')
    (tmp_path / "spark-submit").chmod(0o755)
    path = f"{tmp_path}:{os.environ['PATH']}"
    tasks, log = airflow.run("smop_spark", "2025-05-01", settings, PATH=path)
    assert tasks["solve"] == ("failed", 3)
    assert "The job wrote no result" in log
    calls = (tmp_path / "spark-submit.calls").read_text().splitlines()
    assert ["--restart" in call for call in calls] == [True, False, False]


class RefusingWorkspace(BaseHTTPRequestHandler):
    """Stands in for the Jobs API, with a run that fails as the jar does on bad input."""

    def do_POST(self):
        self.server.submitted.append(
            json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        )
        self.do_GET()

    def do_GET(self):
        state = {"life_cycle_state": "TERMINATED", "result_state": "FAILED", "state_message": ""}
        run = {"run_id": 1, "task_key": "solve", "state": state}
        answer = run | {"run_page_url": "", "tasks": [run], "error": "No such file (exit code 2)"}
        self.send_response(200)
        self.end_headers()
        self.wfile.write(json.dumps(answer).encode())


def submitted_to_databricks(airflow, settings):
    """The one request of a run, which is refused as bad input and so not retried."""
    with HTTPServer(("127.0.0.1", 0), RefusingWorkspace) as server:
        server.submitted = []
        threading.Thread(target=server.serve_forever, daemon=True).start()
        connection = f"databricks://token:none@127.0.0.1:{server.server_port}/http"
        tasks, _ = airflow.run(
            "smop_databricks", "2025-06-01", settings, AIRFLOW_CONN_DATABRICKS_DEFAULT=connection
        )
        server.shutdown()
    assert tasks == REFUSED
    [request] = server.submitted
    return request


def test_the_databricks_dag_submits_a_jar_task_and_does_not_retry_bad_input(airflow, settings):
    settings["new_cluster"] = {"spark_version": "17.3.x-scala2.13", "num_workers": 2}
    settings["new_cluster"]["spark_conf"] = {"spark.speculation": "true"}
    settings["spark_conf"] = {"spark.driver.maxResultSize": "8g"}
    request = submitted_to_databricks(airflow, settings)
    task = Task.from_dict(request["tasks"][0])
    assert f"--output={settings['results']}/2025-06-01" in task.spark_jar_task.parameters
    assert task.libraries[0].jar == settings["jar"]

    bundle = yaml.safe_load((ROOT / "conf/databricks/databricks.yml").read_text())
    expected = bundle["resources"]["jobs"]["fit"]["tasks"][0]["new_cluster"]
    cluster = request["tasks"][0]["new_cluster"]
    users = settings["spark_conf"] | settings["new_cluster"]["spark_conf"]
    assert cluster["spark_conf"] == expected["spark_conf"] | users
    for key in ("data_security_mode", "runtime_engine"):
        assert cluster[key] == expected[key]


def test_a_runtime_that_names_its_engine_gets_no_other(airflow, settings):
    settings["new_cluster"] = {"spark_version": "17.3.x-photon-scala2.13", "num_workers": 2}
    [task] = submitted_to_databricks(airflow, settings)["tasks"]
    assert "runtime_engine" not in task["new_cluster"]

"""The bundle's jobs against Databricks' own classes, which are generated from its schema."""

import json
import re
import subprocess
from pathlib import Path

import pytest
import yaml
from databricks.bundles.jobs import DataSecurityMode, Job

ROOT = Path(__file__).parents[4]
TEXT = (ROOT / "conf/databricks/databricks.yml").read_text()
BUNDLE = yaml.safe_load(TEXT)
JOBS = BUNDLE["resources"]["jobs"]
every_job = pytest.mark.parametrize("job", JOBS.values(), ids=JOBS)
PARAMETER = re.compile(r"\{\{job\.parameters\.(\w+)}}")


def defaults_of(job):
    return {parameter["name"]: parameter["default"] for parameter in job["parameters"]}


def summary_of_run(job, **parameters):
    """Runs the job's arguments on local Spark."""
    values = defaults_of(job) | parameters
    arguments = [
        PARAMETER.sub(lambda name: str(values[name[1]]), argument)
        for argument in job["tasks"][0]["spark_jar_task"]["parameters"]
    ]
    subprocess.run([ROOT / "submit.sh", *arguments], check=True, timeout=600)
    return json.loads((values["output"] / "summary.json").read_text())


@every_job
def test_the_job_is_a_jar_task_on_a_dedicated_cluster(job):
    # from_dict refuses unknown fields, wrong types and unknown values of an enumeration.
    [task] = Job.from_dict(job).tasks
    assert task.spark_jar_task.main_class_name == "sparksmop.Main"
    assert task.new_cluster.data_security_mode == DataSecurityMode.SINGLE_USER
    assert [library.jar for library in task.libraries] == [
        file["source"] for file in BUNDLE["artifacts"]["spark_smop"]["files"]
    ]


@every_job
def test_every_reference_is_declared_and_every_declaration_used(job):
    assert set(re.findall(r"\$\{var\.(\w+)}", TEXT)) == set(BUNDLE["variables"])
    assert set(PARAMETER.findall(json.dumps(job))) == set(defaults_of(job))


def test_the_first_releases_job_keeps_its_names_and_defaults():
    job = JOBS["solve"]
    assert (job["name"], job["tasks"][0]["task_key"]) == ("spark-smop solve", "solve")
    assert defaults_of(job) == {
        "input": "${var.volume}/train.svm",
        "output": "${var.volume}/result",
        "rho_ratio": "0.1",
    }
    assert {"volume", "node_type", "workers", "runtime"} <= set(BUNDLE["variables"])


def test_a_development_target_keeps_every_workspace_path_under_the_users_name():
    """The rule of the Databricks CLI's findNonUserPath."""
    assert BUNDLE["targets"]["dev"]["mode"] == "development"
    paths = [path for key, path in BUNDLE["workspace"].items() if key.endswith("_path")]
    assert paths
    assert all("${workspace.current_user." in path for path in paths)


@every_job
def test_the_cluster_has_the_command_lines_defaults(job):
    lines = (ROOT / "conf/defaults.conf").read_text().splitlines()
    defaults = dict(line.split(maxsplit=1) for line in lines if line.startswith("spark."))
    ours = job["tasks"][0]["new_cluster"]["spark_conf"]
    ours = {key: value for key, value in ours.items() if not key.endswith("JavaOptions")}
    left_to_databricks = ("spark.master", "spark.app.name", "showConsoleProgress", "JavaOptions")
    assert ours == {k: v for k, v in defaults.items() if not k.endswith(left_to_databricks)}


def test_fit_gives_a_validated_path(tmp_path):
    data = ROOT / "examples/kiln.csv"
    summary = summary_of_run(JOBS["fit"], input=data, label="strength", output=tmp_path)
    assert summary["validation"]["folds"] == 5


def test_solve_meets_its_rho_ratio(tmp_path):
    data = tmp_path / "train.svm"
    data.write_text("3 1:1\n4 2:1\n")
    summary = summary_of_run(JOBS["solve"], input=data, output=tmp_path / "out", rho_ratio=0.05)
    assert (summary["status"], summary["rho"]) == ("optimal", pytest.approx(0.25))

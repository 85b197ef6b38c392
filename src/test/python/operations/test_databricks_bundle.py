"""The bundle's job against Databricks' own classes, which are generated from its schema."""

import json
import re
import subprocess
from pathlib import Path

import yaml
from databricks.bundles.jobs import DataSecurityMode, Job

ROOT = Path(__file__).parents[4]
TEXT = (ROOT / "conf/databricks/databricks.yml").read_text()
BUNDLE = yaml.safe_load(TEXT)
JOB = BUNDLE["resources"]["jobs"]["fit"]


def test_the_job_is_a_jar_task_on_a_dedicated_cluster():
    # from_dict refuses unknown fields, wrong types and unknown values of an enumeration.
    [task] = Job.from_dict(JOB).tasks
    assert task.spark_jar_task.main_class_name == "sparksmop.Main"
    assert task.new_cluster.data_security_mode == DataSecurityMode.SINGLE_USER
    assert [library.jar for library in task.libraries] == [
        file["source"] for file in BUNDLE["artifacts"]["spark_smop"]["files"]
    ]


def test_every_reference_is_declared_and_every_declaration_used():
    parameters = JOB["parameters"]
    assert set(re.findall(r"\$\{var\.(\w+)}", TEXT)) == set(BUNDLE["variables"])
    assert set(re.findall(r"\{\{job\.parameters\.(\w+)}}", TEXT)) == {p["name"] for p in parameters}


def test_a_development_target_keeps_every_workspace_path_under_the_users_name():
    """The rule of the Databricks CLI's findNonUserPath."""
    assert BUNDLE["targets"]["dev"]["mode"] == "development"
    paths = [path for key, path in BUNDLE["workspace"].items() if key.endswith("_path")]
    assert paths
    assert all("${workspace.current_user." in path for path in paths)


def test_the_cluster_has_the_command_lines_defaults():
    lines = (ROOT / "conf/defaults.conf").read_text().splitlines()
    defaults = dict(line.split(maxsplit=1) for line in lines if line.startswith("spark."))
    ours = JOB["tasks"][0]["new_cluster"]["spark_conf"]
    ours = {key: value for key, value in ours.items() if not key.endswith("JavaOptions")}
    left_to_databricks = ("spark.master", "spark.app.name", "showConsoleProgress", "JavaOptions")
    assert ours == {k: v for k, v in defaults.items() if not k.endswith(left_to_databricks)}


def test_the_jobs_arguments_fit_a_validated_path(tmp_path):
    values = {parameter["name"]: parameter["default"] for parameter in JOB["parameters"]}
    values |= {"input": ROOT / "examples/kiln.csv", "label": "strength", "output": tmp_path}
    arguments = [
        re.sub(r"\{\{job\.parameters\.(\w+)}}", lambda name: str(values[name[1]]), argument)
        for argument in JOB["tasks"][0]["spark_jar_task"]["parameters"]
    ]
    subprocess.run([ROOT / "submit.sh", *arguments], check=True, timeout=600)
    assert json.loads((tmp_path / "summary.json").read_text())["validation"]["folds"] == 5

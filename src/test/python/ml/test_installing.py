"""The package and the jar as users get them, outside the checkout."""

import json
import re
import sys
import sysconfig
from pathlib import Path

import pytest

import sparksmop

FIT_IN_SPARK = """
import sparksmop
from sparksmop.ml import SmopRegression

spark = sparksmop.session("local[1]", {"spark.driver.memory": "700m"})
data = spark.sql("SELECT array(id, id % 2) AS features, 3 * id + 1 AS label FROM range(9)")
print(SmopRegression(rhoRatio=0.5).fit(data).coefficients[0])
assert spark.conf.get("spark.ui.showConsoleProgress") == "false"
print(spark.sparkContext._jvm.java.lang.Runtime.getRuntime().maxMemory() >> 20)
"""

FIT_ARRAYS = """
import pandas
from sparksmop.sklearn import SmopRegressor, load, verify

rows = pandas.read_csv("rows.csv")
model = SmopRegressor(rho_ratio=0.5, result_folder="own", overwrite=True)
print(model.fit(rows[["a", "b"]], rows.label).terms_["a"])
assert verify("own", rows[["a", "b"]], rows.label)
print(load("out").predict(rows)[4])
"""

WITHOUT_JAR = """
from pyspark.sql import SparkSession
from sparksmop.ml import SmopRegression, SmopRegressionModel

def attempt(action):
    try:
        action()
    except RuntimeError as error:
        print(repr(error))

attempt(SmopRegression)
SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false").getOrCreate()
attempt(SmopRegression)
attempt(lambda: SmopRegressionModel.load("model"))
"""


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_an_installed_package_fits_a_model(origin, project, run, tmp_path):
    if origin == "wheel":
        run(sys.executable, "-m", "build", "--no-isolation", "--outdir", "dist", project)
        (requirement,) = tmp_path.glob("dist/*.whl")
    else:
        requirement = f"git+{project.as_uri()}"
    site = tmp_path / "site"
    run(sys.executable, "-m", "pip", "install", "--no-deps", "--target", site, requirement)

    def installed(*command):
        done = run(*command, PYTHONPATH=str(site), SPARK_HOME=None)
        assert not re.search(r" WARN | INFO |incubator|log\w* level|\[Stage", done.stderr), (
            done.stderr
        )
        return done.stdout.split()

    jar = site / "sparksmop/jars/spark-smop_2.13.jar"
    assert installed(sys.executable, "-m", "sparksmop") == [str(jar)]
    assert (site / "sparksmop/py.typed").is_file()

    rows = "".join(f"{3 * a + 1},{a},{a % 2}\n" for a in range(9))
    (tmp_path / "rows.csv").write_text("label,a,b\n" + rows)
    solve = "solve --input rows.csv --intercept --rho-ratio 0.5 --output out"
    installed(site / "bin/sparksmop", *solve.split())
    slope, middle = map(float, installed(sys.executable, "-c", FIT_ARRAYS))
    assert (slope, middle) == pytest.approx((1.5, 13), rel=1e-5)

    if origin == "wheel":
        slope, middle = map(float, without_pyspark(run, tmp_path, site, FIT_ARRAYS))
        assert (slope, middle) == pytest.approx((1.5, 13), rel=1e-5)
        slope, heap = map(float, installed(sys.executable, "-c", FIT_IN_SPARK))
        assert slope == pytest.approx(1.5, rel=1e-5)
        assert 600 < heap <= 700


def without_pyspark(run, folder, site, program):
    """Runs in an environment that has all our packages but PySpark, and no SPARK_HOME."""
    run(sys.executable, "-m", "venv", "--without-pip", "bare")
    (packages,) = folder.glob("bare/lib/*/site-packages")
    for package in Path(sysconfig.get_path("purelib")).iterdir():
        if not package.name.startswith(("pyspark", "py4j")):
            (packages / package.name).symlink_to(package)
    check = "import importlib.util; assert not importlib.util.find_spec('pyspark')"
    variables = {"PYTHONPATH": str(site), "SPARK_HOME": None}
    return run("bare/bin/python", "-c", check + program, **variables).stdout.split()


def test_the_jar_alone_solves_under_the_spark_submit_of_pypi(spark_home, run, tmp_path):
    (tmp_path / "rows.csv").write_text("label,a,b\n3,1,0\n4,0,1\n")
    submit = [spark_home / "bin/spark-submit", "--master", "local[2]", sparksmop.jar_path()]
    done = run(
        *submit, "solve", "--input", "rows.csv", "--label", "label", "--rho", "1", "--output", "out"
    )

    summary = json.loads((tmp_path / "out/summary.json").read_text())
    assert " INFO " not in done.stderr
    assert summary["status"] == "optimal"
    assert summary["objective"] == pytest.approx(7 - 2**0.5, rel=1e-5)


def test_a_missing_session_or_jar_is_explained(project, run):
    source = str(project / "src/main/python")
    no_session, *no_jar = run(
        sys.executable, "-c", WITHOUT_JAR, PYTHONPATH=source
    ).stdout.splitlines()
    assert "needs a running Spark session" in no_session
    assert len(no_jar) == 2
    for message in no_jar:
        assert "jar is not on this Spark session" in message
        assert "sparksmop.jar_path()" in message


def test_a_wheel_for_another_spark_is_explained(monkeypatch, tmp_path):
    monkeypatch.setattr("sparksmop._jar._PACKAGE", tmp_path)
    monkeypatch.setenv("SPARK_HOME", str(tmp_path))
    (tmp_path / "jars").mkdir()
    (tmp_path / "jars/spark-core_2.12-3.5.2.jar").touch()
    (tmp_path / "jars/spark-smop_2.13.jar").touch()
    with pytest.raises(FileNotFoundError, match=r"SMOP_SPARK=3\.5 pip install"):
        sparksmop.jar_path()

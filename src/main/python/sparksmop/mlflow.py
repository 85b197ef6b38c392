"""Logs models to MLflow so that they load where sparksmop is not installed.

MLflow would record `sparksmop` as a requirement, but it is not on PyPI. So the package and its jar
travel inside the model, and the requirements name only what PyPI has.
"""

from __future__ import annotations

import shutil
import tempfile
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

import mlflow
from pandas import DataFrame

from sparksmop._jar import jar_path, place_in_package
from sparksmop._runtime import under_spark_executor
from sparksmop._session import session

__all__ = ["log_model"]

_NAME_KEYWORD = "artifact_path" if mlflow.__version__.startswith("2.") else "name"
# Under `spark_udf`, each task's Python worker gets a Spark of its own, as for any model of MLlib.
_WITHIN_A_TASK = {
    "spark.master": "local[1]",
    "spark.executor.allowSparkContext": True,
    "spark.driver.host": "127.0.0.1",
    "spark.driver.memory": "1g",
}


def log_model(model: Any, name: str = "model", **options: Any) -> Any:
    """Logs a fitted model or pipeline, of scikit-learn or Spark ML, and returns its `ModelInfo`.

    `mlflow.pyfunc.load_model` and `spark_udf` take either. A Spark model starts a session that has
    the jar.

    :param options: for MLflow's own `log_model`, such as `input_example`. What a pipeline's other
        steps need goes in `extra_pip_requirements`
    """
    extra = list(options.pop("extra_pip_requirements", None) or [])
    options[_NAME_KEYWORD] = name
    with tempfile.TemporaryDirectory(prefix="sparksmop-") as scratch:
        options["code_paths"] = [_package_copy(Path(scratch)), *(options.get("code_paths") or [])]
        if hasattr(model, "get_params"):
            needed = _pinned("cloudpickle", "numpy", "pandas", "scikit-learn", "scipy")
            options = {"pip_requirements": needed + extra} | options
            options.setdefault("serialization_format", "cloudpickle")
            return mlflow.sklearn.log_model(model, **options)

        from pyspark.version import __version__

        needed = [*_pinned("cloudpickle", "numpy", "pandas"), f"pyspark=={__version__}"]
        options = {"pip_requirements": needed + extra} | options
        saved = str(Path(scratch, "pipeline"))
        mlflow.spark.save_model(model, saved, pip_requirements=needed)
        return mlflow.pyfunc.log_model(
            python_model=_SparkModel(), artifacts={"pipeline": saved}, **options
        )


class _SparkModel(mlflow.pyfunc.PythonModel):  # type: ignore[misc]
    """MLflow's Spark flavour, which by itself would start a session that lacks the jar."""

    def load_context(self, context: Any) -> None:
        session(config=_WITHIN_A_TASK if under_spark_executor() else None)
        self._pipeline = mlflow.pyfunc.load_model(context.artifacts["pipeline"])

    def predict(self, context: Any, model_input: DataFrame, params: Any = None) -> Any:
        return self._pipeline.predict(model_input, params)

    def __getstate__(self) -> dict[str, Any]:
        # MLflow loads the pipeline to try an input example, and a session cannot be pickled.
        return {}


def _package_copy(folder: Path) -> str:
    copy = folder / "sparksmop"
    shutil.copytree(Path(__file__).parent, copy, ignore=shutil.ignore_patterns("__pycache__"))
    (copy / "jars").mkdir(exist_ok=True)
    shutil.copyfile(jar_path(), copy / place_in_package())
    return str(copy)


def _pinned(*packages: str) -> list[str]:
    pins = []
    for package in packages:
        with suppress(PackageNotFoundError):
            pins.append(f"{package}=={version(package)}")
    return pins

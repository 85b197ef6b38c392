"""Finds the jar that suits the installed Spark."""

from pathlib import Path

from sparksmop._runtime import spark_home

_PACKAGE = Path(__file__).resolve().parent


def jar_path() -> str:
    """The jar, for a session that you start yourself: `.config("spark.jars", jar_path())`."""
    spark_3 = _is_spark_3()
    candidates = _candidates(spark_3)
    for jar in candidates:
        if jar.is_file():
            return str(jar)
    setting = "SMOP_SPARK=3.5 " if spark_3 else ""
    raise FileNotFoundError(
        f"sparksmop has no jar for Spark {'3.5' if spark_3 else '4'} at {candidates[-1]}. "
        f"In a checkout of spark-smop, run: {setting}pip install --force-reinstall --no-deps ."
    )


def any_jar() -> str:
    """For fitting arrays, which needs no Spark and so runs on the jar for either."""
    built = (jar for jar in [*_candidates(False), *_candidates(True)] if jar.is_file())
    return str(next(built, None) or jar_path())


def place_in_package() -> Path:
    return _candidates(_is_spark_3())[0].relative_to(_PACKAGE)


def checkout() -> Path | None:
    """The project's root, where the package is imported from its source."""
    in_source = _PACKAGE.parent.parts[-3:] == ("src", "main", "python")
    return _PACKAGE.parents[3] if in_source else None


def _candidates(spark_3: bool) -> list[Path]:
    jars = [_PACKAGE / f"jars/spark-smop_{'2.12' if spark_3 else '2.13'}.jar"]
    if root := checkout():
        jars.append(root / ("target-spark-3.5" if spark_3 else "target") / "spark-smop.jar")
    return jars


def _is_spark_3() -> bool:
    # Told from the files where possible, since importing PySpark takes longer than a small fit.
    home = spark_home()
    if home is not None and any(home.glob("jars/spark-core_*")):
        return any(home.glob("jars/spark-core_*-3.*"))
    try:
        from pyspark.version import __version__
    except ModuleNotFoundError:
        return False
    return __version__.startswith("3.")

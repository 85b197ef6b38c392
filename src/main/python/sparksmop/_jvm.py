"""Reaches the Java classes, or says why they are out of reach."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pyspark.sql import SparkSession

_HOW = (
    "spark = sparksmop.session()\n"
    'or add .config("spark.jars", sparksmop.jar_path()) to your own builder.'
)
_NO_SESSION = f"sparksmop needs a running Spark session. Start one with\n    {_HOW}"
_NO_JAR = (
    f"The spark-smop jar is not on this Spark session. Restart Python and start it with\n    {_HOW}"
    '\nWith spark-submit, pass --jars "$(python -m sparksmop)". '
    "On Databricks, install the jar as a library of the cluster."
)
_NO_MEMORY = (
    "The JVM ran out of memory. Restart Python and raise spark.driver.memory, and on a cluster "
    "spark.executor.memory. A larger rho needs less on the driver."
)


def java_class(name: str) -> Any:
    """A class of the jar, by its name below the package `sparksmop`."""
    # A Connect-only installation has neither of these.
    from py4j.java_gateway import JavaClass
    from pyspark import SparkContext

    if SparkContext._active_spark_context is None:
        raise RuntimeError(_NO_SESSION)
    found = getattr(SparkContext._jvm, f"sparksmop.{name}")
    if not isinstance(found, JavaClass):
        raise RuntimeError(_NO_JAR)
    return found


def to_java(value: object) -> Any:
    """Sends an `array.array` in one piece; Py4J makes a round trip for each entry of a list."""
    from pyspark.ml.common import _py2java

    return _py2java(SparkSession.active().sparkContext, value)


@contextmanager
def plain_errors() -> Iterator[None]:
    """Raises a failure in the JVM as its root cause in one line, in place of Py4J's stack trace.

    The whole trace stays in the new exception's `__context__`.
    """
    from py4j.protocol import Py4JJavaError
    from pyspark.errors import IllegalArgumentException

    try:
        yield
    except Py4JJavaError as error:
        chain = [error.java_exception]
        while (cause := chain[-1].getCause()) is not None:
            chain.append(cause)
        messages = {link.getClass().getSimpleName(): link.getMessage() for link in chain}
        if "InvalidInputException" in messages:
            raise IllegalArgumentException(messages["InvalidInputException"]) from None
        if "OutOfMemoryError" in messages:
            raise MemoryError(_NO_MEMORY) from None
        raise RuntimeError(chain[-1].toString().partition("\n\tat ")[0]) from None


@contextmanager
def interruptible() -> Iterator[None]:
    """Passes Ctrl-C on to the solver's thread. PySpark cancels jobs, but none may be running."""
    from py4j.protocol import Py4JError

    jvm: Any = SparkSession.active().sparkContext._jvm
    solver = jvm.java.lang.Thread.currentThread()
    try:
        with plain_errors():
            yield
    # PySpark's signal handler calls the JVM on the busy connection, which then fails as Py4JError.
    except (KeyboardInterrupt, Py4JError):
        if not solver.equals(jvm.java.lang.Thread.currentThread()):
            solver.interrupt()
        raise

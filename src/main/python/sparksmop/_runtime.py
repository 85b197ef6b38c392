"""Finds the Java and the Spark that the jar runs on."""

import os
import shutil
from importlib.util import find_spec
from pathlib import Path

# As in submit.sh. The rest of the memory is for Python, the JVM's own needs and the file cache.
_HEAP_PERCENT = 60
# The JVM prints this as it starts, and has no switch to stop it.
INCUBATOR_WARNING = b"WARNING: Using incubator modules"


def heap_option(sharers: int = 1) -> str:
    """For each of so many JVMs on this machine."""
    return f"-XX:MaxRAMPercentage={_HEAP_PERCENT / sharers:.3f}"


def under_spark_executor() -> bool:
    """Whether this is a Python worker of Spark, or a process that one started."""
    return any(name.startswith("PYTHON_WORKER_FACTORY_") for name in os.environ)


def java() -> str:
    home = os.environ.get("JAVA_HOME")
    found = shutil.which("java", path=os.path.join(home, "bin") if home else None)
    if found is None:
        where = f"JAVA_HOME is {home}, which has no bin/java" if home else "java is not on the PATH"
        raise RuntimeError(f"sparksmop needs Java 17 or later, but {where}")
    return found


def spark_home() -> Path | None:
    """The Spark that PySpark would start: that of SPARK_HOME, or else its own."""
    if home := os.environ.get("SPARK_HOME"):
        return Path(home)
    pyspark = find_spec("pyspark")
    if pyspark is None or pyspark.origin is None:
        return None
    package = Path(pyspark.origin).parent
    # Installed by pip, the package holds Spark. In a distribution it is python/pyspark.
    return next((home for home in (package, package.parents[1]) if (home / "jars").is_dir()), None)

"""Starts a Spark session that has the jar."""

from __future__ import annotations

import os
import re
import subprocess
import sys
import threading
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from io import BufferedReader
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sparksmop._jar import jar_path
from sparksmop._runtime import INCUBATOR_WARNING, heap_option, java, spark_home

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

_GREETINGS = (INCUBATOR_WARNING, b"Setting default log level to", b"To adjust logging level use")


def session(master: str | None = None, config: Mapping[str, object] | None = None) -> SparkSession:
    """A Spark session with the jar on it, or the one that is running if that has the jar.

    Unless Spark is configured otherwise, it uses every core of this machine and lets the driver
    grow to 60% of its memory. With SPARK_REMOTE set, it is a session of that Connect server.

    :param master: as for `SparkSession.builder.master`
    :param config: further Spark settings, such as `{"spark.executor.memory": "8g"}`
    """
    from pyspark.sql import SparkSession
    from pyspark.sql.utils import is_remote

    from sparksmop._jvm import java_class

    settings = {key: _text(value) for key, value in (config or {}).items()}
    if master is None and (is_remote() or "SPARK_REMOTE" in os.environ):
        return SparkSession.builder.config(map=dict(settings)).getOrCreate()
    from pyspark import SparkContext  # A client of Spark Connect alone has none.

    if master is not None:
        settings["spark.master"] = master
    if SparkContext._gateway is None:
        _start_context(settings)
    spark = SparkSession.builder.config(map=dict(settings)).getOrCreate()
    java_class("Smop")
    return spark


def _start_context(settings: dict[str, str]) -> None:
    from pyspark import SparkConf, SparkContext
    from pyspark.java_gateway import launch_gateway

    jar = jar_path()
    settings["spark.jars"] = ",".join(filter(None, [settings.get("spark.jars"), jar]))
    launch = SparkConf(loadDefaults=False).setAll(list(settings.items()))
    reader, writer = os.pipe()
    relay = threading.Thread(target=_relay, args=[os.fdopen(reader, "rb")], daemon=True)
    relay.start()
    try:
        with _launch_environment(jar):
            gateway: Any = launch_gateway(launch, {"stderr": writer})  # type: ignore[no-untyped-call]
    finally:
        os.close(writer)

    # Only now is it known what spark-defaults.conf sets, which outranks our defaults.
    conf = SparkConf(_jvm=gateway.jvm)
    defaults = _packaged(jar, "defaults.conf")
    local = re.fullmatch(r"local(\[.*])?", conf.get("spark.master", "local"))
    for key, value in (defaults | (_packaged(jar, "local.conf") if local else {})).items():
        conf.setIfMissing(key, value)
    SparkContext(conf=conf, gateway=gateway)


@contextmanager
def _launch_environment(jar: str) -> Iterator[None]:
    """Spark ranks these below its own settings. PySpark takes no environment but this process's."""
    options = [
        "--add-modules=jdk.incubator.vector",
        # Spark takes PySpark for a shell, and would turn this on before our defaults apply.
        "-Dspark.ui.showConsoleProgress=false",
        os.environ.get("SPARK_SUBMIT_OPTS", ""),
    ]
    if not _logging_is_configured():
        quiet = f"jar:{Path(jar).as_uri()}!/sparksmop/conf/log4j2.properties"
        options.insert(0, f"-Dlog4j2.configurationFile={quiet}")
    added = {
        "SPARK_DRIVER_MEMORY": os.environ.get("SPARK_DRIVER_MEMORY") or _default_heap(),
        "SPARK_SUBMIT_OPTS": " ".join(options),
    }
    before = {name: os.environ[name] for name in added if name in os.environ}
    os.environ.update(added)
    try:
        yield
    finally:
        for name in added:
            del os.environ[name]
        os.environ.update(before)


def _logging_is_configured() -> bool:
    folder = Path(os.environ.get("SPARK_CONF_DIR") or f"{spark_home()}/conf")
    return any(file.suffix != ".template" for file in folder.glob("log4j*"))


def _default_heap() -> str:
    # The JVM knows the memory of the machine or the container, on every system.
    probe = [java(), heap_option(), "-XX:+PrintFlagsFinal", "-version"]
    flags = subprocess.run(probe, capture_output=True, text=True)
    heap = re.search(r"\sMaxHeapSize\s+:?=\s+(\d+)", flags.stdout)
    if heap is None:
        raise RuntimeError(f"{probe[0]} does not start: {flags.stderr.strip()}")
    return f"{int(heap[1]) >> 20}m"


def _relay(errors: BufferedReader) -> None:
    """Copies the JVM's standard error to ours, less what it says at every start."""
    rest = b""
    while chunk := errors.read1():
        *lines, rest = (rest + chunk).split(b"\n")
        _show(b"".join(line + b"\n" for line in lines if not line.startswith(_GREETINGS)))
        # A progress bar never ends its line, so only what may become a greeting waits.
        if not any(greeting.startswith(rest[: len(greeting)]) for greeting in _GREETINGS):
            _show(rest)
            rest = b""
    _show(rest)


def _show(output: bytes) -> None:
    # Reading must go on whatever became of our own stream, or the JVM would block.
    with suppress(OSError, ValueError):
        print(output.decode(errors="replace"), end="", file=sys.stderr, flush=True)


def _packaged(jar: str, name: str) -> dict[str, str]:
    """A file of conf/, as the command line applies it."""
    text = zipfile.Path(jar, f"sparksmop/conf/{name}").read_text(encoding="utf-8")
    return dict(re.findall(r"^(spark\.\S+)\s+(.*\S)", text, re.MULTILINE))


def _text(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)

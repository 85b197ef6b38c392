"""The warm JVM that runs our solver and Spark's own, and the means to watch a process's memory."""

import contextlib
import json
import os
import re
import subprocess
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import psutil

from . import TOLERANCE, TOP
from .store import Record

# The seconds that a request gets unless it says otherwise.
LIMIT = 300.0
# Beyond a request's own limit, after which the JVM counts as hung.
GRACE = 180.0
SAMPLE_EVERY = 0.05
HUGE_PAGES = Path("/sys/kernel/mm/transparent_hugepage/enabled")


class Worker:
    """Starts at the first request, and again after a crash, when it also reloads its matrix."""

    def __init__(self, log: Path, heap: str, checkout: Path = TOP) -> None:
        self._log = log
        self._heap = heap
        self._checkout = checkout
        self._process: subprocess.Popen[str] | None = None
        self._held: Record = {}
        self._loading: Record = {}
        self.warmed: set[str] = set()

    def hold(self, fields: Record, operation: str = "load", again: bool = False) -> Record:
        """Loads a matrix unless it is held, and gives the figures of loading it."""
        wanted = {"operation": operation} | fields
        if again or wanted != self._held:
            self._loading = self.ask(operation, fields)
            self._held = wanted
        return self._loading

    def ask(self, operation: str, fields: Record | None = None, **more: Any) -> Record:
        """The fields are those of Request.java."""
        if operation in ("load", "loadRows", "sparkReader", "loadText", "mllibText"):
            self._held = {}
        defaults = {"operation": operation, "penalty": "l1", "limit": LIMIT, "tolerance": TOLERANCE}
        return self._exchange(defaults | (fields or {}) | more)

    def another(self, heap: str | None = None, checkout: Path = TOP) -> "Worker":
        """A fresh JVM. This one is closed, to leave it the memory."""
        self.close()
        return Worker(self._log, heap or self._heap, checkout)

    @property
    def pid(self) -> int:
        return self._started().pid

    @property
    def is_running(self) -> bool:
        return self._process is not None

    def close(self) -> None:
        if self._process:
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.communicate(timeout=20)
            self._process.kill()
            self._process.wait()
        self._process, self._held, self.warmed = None, {}, set()

    def _exchange(self, request: Record) -> Record:
        process = self._started()
        assert process.stdin
        assert process.stdout
        watchdog = threading.Timer(request["limit"] + GRACE, process.kill)
        watchdog.start()
        try:
            with contextlib.suppress(BrokenPipeError):
                print(json.dumps(request), file=process.stdin, flush=True)
            for line in process.stdout:
                if line.startswith("reply "):
                    return dict(json.loads(line.removeprefix("reply ")))
        finally:
            watchdog.cancel()
        self.close()
        raise RuntimeError(f"the JVM failed or hung in {request['operation']}; see {self._log}")

    def _started(self) -> subprocess.Popen[str]:
        if self._process is None:
            with self._log.open("a") as log:
                self._process = subprocess.Popen(
                    _command(self._checkout, self._heap),
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=log,
                    text=True,
                    cwd=self._log.parent,
                    env=os.environ | {"SPARK_LOCAL_IP": "127.0.0.1"},
                )
        return self._process


def _command(top: Path, heap: str) -> list[str]:
    """With the collector, the pages and the Spark settings that submit.sh uses."""
    target = top / "target"
    modules = re.findall(r"^ +(--add-(?:opens|modules)=\S+)$", (top / "pom.xml").read_text(), re.M)
    text = "\n".join((top / "conf" / name).read_text() for name in ("defaults.conf", "local.conf"))
    settings = [f"-D{key}={value}" for key, value in re.findall(r"^(spark\S+) +(\S+)", text, re.M)]
    libraries = (target / "spark.classpath").read_text().strip()
    on_request = HUGE_PAGES.exists() and "[madvise]" in HUGE_PAGES.read_text()
    return [
        "java",
        f"-Xms{heap}",
        f"-Xmx{heap}",
        "-XX:+UseParallelGC",
        *(["-XX:+UseTransparentHugePages"] if on_request else []),
        *modules,
        *settings,
        # The in-process matrix is collected whole.
        "-Dspark.driver.maxResultSize=0",
        f"-Dlog4j2.configurationFile={top / 'conf' / 'log4j2.properties'}",
        "-cp",
        os.pathsep.join([str(target / "spark-smop.jar"), str(target / "test-classes"), libraries]),
        "sparksmop.bench.Worker",
    ]


@contextlib.contextmanager
def resident_bytes(pid: int) -> Iterator[list[int]]:
    """Samples of a process's resident memory, taken while the block runs."""
    samples, done = [0], threading.Event()

    def sample() -> None:
        with contextlib.suppress(psutil.Error):
            process = psutil.Process(pid)
            while not done.wait(SAMPLE_EVERY):
                samples.append(process.memory_info().rss)

    thread = threading.Thread(target=sample)
    thread.start()
    try:
        yield samples
    finally:
        done.set()
        thread.join()

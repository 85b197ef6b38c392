"""Our solver as a user starts it: one cold process, from its start to its exit."""

import json
import subprocess
import tempfile
import time
from functools import cache
from pathlib import Path

from . import TOP
from .jvm import LIMIT, resident_bytes
from .store import Record


def run(arguments: list[str], spark_options: list[str]) -> tuple[Record, Record]:
    """Seconds and peak memory, and the result's summary."""
    _rehearse()
    with tempfile.TemporaryDirectory() as scratch:
        output, log = Path(scratch) / "result", Path(scratch) / "log"
        command = [str(TOP / "submit.sh"), *spark_options, *(["--"] if spark_options else [])]
        command += [*arguments, "--output", str(output), "--time-limit", f"{LIMIT:g}"]
        start = time.perf_counter()
        with (
            log.open("w") as sink,
            subprocess.Popen(command, stdout=sink, stderr=sink) as process,
            resident_bytes(process.pid) as samples,
        ):
            process.wait()
            seconds = time.perf_counter() - start
        if process.returncode != 0:
            raise RuntimeError(f"submit.sh gave {process.returncode}: {log.read_text()[-400:]}")
        summary = json.loads((output / "summary.json").read_text())
    return {"seconds": seconds, "peakBytes": max(samples), "passes": summary["passes"]}, summary


@cache
def _rehearse() -> None:
    """The first start after a build prepares a class archive."""
    subprocess.run([TOP / "submit.sh", "--version"], capture_output=True)

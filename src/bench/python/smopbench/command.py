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


def run(
    arguments: list[str], spark_options: list[str], output: Path | None = None, limit: float = LIMIT
) -> tuple[Record, Record]:
    """A fit's seconds and peak memory, and its summary. The result is kept only in an `output`."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = output or Path(scratch) / "result"
        before = [*spark_options, "--"] if spark_options else []
        record = submit(
            [*before, *arguments, "--output", str(folder), "--time-limit", f"{limit:g}"]
        )
        summary = summary_of(folder)
    return record | {"passes": summary["passes"]}, summary


def summary_of(folder: Path) -> Record:
    return dict(json.loads((folder / "summary.json").read_text()))


def submit(arguments: list[str]) -> Record:
    """Any command's seconds and peak memory."""
    _rehearse()
    with tempfile.TemporaryFile("w+") as log:
        start = time.perf_counter()
        with (
            subprocess.Popen([TOP / "submit.sh", *arguments], stdout=log, stderr=log) as process,
            resident_bytes(process.pid) as samples,
        ):
            process.wait()
            seconds = time.perf_counter() - start
        if process.returncode != 0:
            log.seek(0)
            raise RuntimeError(f"submit.sh gave {process.returncode}: {log.read()[-400:]}")
    return {"seconds": seconds, "peakBytes": max(samples)}


def kill_after(seconds: float, arguments: list[str]) -> None:
    """Starts a command and ends it with SIGKILL, as a scheduler would."""
    try:
        done = subprocess.run([TOP / "submit.sh", *arguments], capture_output=True, timeout=seconds)
    except subprocess.TimeoutExpired:
        return
    raise RuntimeError(f"submit.sh gave {done.returncode} before it could be killed")


@cache
def _rehearse() -> None:
    """The first start after a build prepares a class archive."""
    subprocess.run([TOP / "submit.sh", "--version"], capture_output=True)

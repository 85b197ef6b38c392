"""The benchmark of spark-smop; docs/benchmark.md gives the method."""

import os
from pathlib import Path

# adelie would turn this on, and OpenMP would pin this process and its children to one core.
os.environ["OMP_PROC_BIND"] = "FALSE"

TOP = Path(__file__).resolve().parents[4]
TOLERANCE = 1e-6
# A timed run is made up to five times, until those have taken so many seconds.
REPEATS = 5
REPEAT_SECONDS = 1.0


def usable_cores() -> int:
    """Of this process, where the system tells."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


CORES = usable_cores()

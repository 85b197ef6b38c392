"""Shares the machine among the JVMs of a pool of Python processes, such as `n_jobs` starts."""

from __future__ import annotations

import multiprocessing
import os
from contextlib import suppress
from pathlib import Path

from sparksmop._runtime import heap_option, under_spark_executor

try:
    from joblib import cpu_count  # It knows a container's quota.
except ModuleNotFoundError:  # The client of a Spark Connect session need not have scikit-learn.

    def cpu_count() -> int:
        return os.cpu_count() or 1


def jvm_options() -> list[str]:
    """This process's part of the memory and the cores."""
    workers, cores = _pool_size(), cpu_count()
    if workers == 1:
        return [heap_option()]
    # With one core the JVM would choose a collector that never gives memory back.
    return [heap_option(workers), f"-XX:ActiveProcessorCount={max(2, cores // workers)}"]


def _pool_size() -> int:
    """No pool tells its workers how many they are."""
    in_pool = multiprocessing.parent_process() is not None
    if in_pool and (siblings := _siblings()):
        return siblings
    if in_pool or under_spark_executor():
        # joblib and Spark set this to a worker's part of the cores.
        threads = os.environ.get("OMP_NUM_THREADS", "")
        return max(1, int(cpu_count()) // max(1, int(threads) if threads.isdigit() else 1))
    return 1


def _siblings() -> int:
    """The Python workers that this one's parent has, itself included. Only Linux lists them."""
    found = 0
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):  # It has ended, or is another user's.
            parent = int((process / "stat").read_bytes().rpartition(b")")[2].split()[1])
            if parent == os.getppid() and (process / "exe").samefile("/proc/self/exe"):
                found += b"resource_tracker" not in (process / "cmdline").read_bytes()
    return found

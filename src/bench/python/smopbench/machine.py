"""The hardware and the versions that the figures belong to."""

import platform
import re
from importlib import metadata
from pathlib import Path

import psutil
import threadpoolctl

from . import CORES, usable_cores
from .bench import Bench
from .real import glmnet
from .store import Record

PACKAGES = ("adelie", "celer", "skglm", "sortedl1", "spgl1", "numpy", "scipy")


def describe(bench: Bench) -> Record:
    cpu_info = Path("/proc/cpuinfo")
    text = cpu_info.read_text() if cpu_info.exists() else ""
    model = re.search(r"model name\s*: (.*)", text)
    pools = [pool for pool in threadpoolctl.threadpool_info() if pool["user_api"] == "blas"]
    jvm = bench.worker.ask("describe")
    if {jvm["cores"], usable_cores()} != {CORES}:
        raise SystemExit(
            f"of {CORES} cores the JVM may use {jvm['cores']} and the peers {usable_cores()};"
            " something has pinned the benchmark to fewer"
        )
    return jvm | {
        "processor": (model[1] if model else platform.machine())
        + (" with AVX-512" if "avx512f" in text else ""),
        "memoryBytes": psutil.virtual_memory().total,
        "packages": ", ".join(
            [f"glmnet {glmnet.version()}", *(f"{one} {metadata.version(one)}" for one in PACKAGES)]
        ),
        "blas": ", ".join(
            sorted(
                f"{pool['internal_api']} {pool['version']} ({pool.get('architecture')} kernels)"
                for pool in pools
            )
        ),
    }


def text(machine: Record) -> str:
    return (
        f"- {machine['processor']}, {machine['cores']} cores,"
        f" {machine['memoryBytes'] / 2**30:.0f} GiB.\n"
        f"- Ours and MLlib: Java {machine['java']}, Spark {machine['spark']}. We use our own"
        f" {machine['kernels']} and no system BLAS.\n"
        f"- Peers: {machine['packages']}; {machine['blas']}."
    )

"""Our solver: in a warm JVM, and as a whole process."""

from functools import partial

from .. import command
from ..bench import Bench
from ..store import Record
from . import arrays, solves
from .instances import COMPARED, Instance
from .prepare import aim

# The one penalty whose implicit solves and cold processes are measured and shown.
DETAILED_PENALTY = "l1"
PROCESS_HEAP = "4g"


def prepare(bench: Bench) -> None:
    for instance in solves.instances(bench) + solves.catalogue(bench).scaling_pair():
        if bench.selects(instance.name):
            print(f"{instance.name:28}{aim(bench, instance)}", flush=True)
            if not instance.matrix.degree:
                arrays.load(instance.matrix, bench.cache)


def warm(bench: Bench) -> None:
    for instance in solves.instances(bench, *COMPARED):
        bench.measure(instance.name, "spark", partial(solves.solve, bench, instance, "SPARK"))
    for instance in _detailed(bench):
        if instance.matrix.degree:
            work = partial(solves.solve, bench, instance, "SPARK_IMPLICIT")
            bench.measure(instance.name, "implicit", work)


def cold(bench: Bench) -> None:
    for instance in _detailed(bench):
        bench.measure(instance.name, "process", partial(_process, bench, instance))


def _detailed(bench: Bench) -> list[Instance]:
    return [one for one in solves.instances(bench, *COMPARED) if one.penalty == DETAILED_PENALTY]


def _process(bench: Bench, instance: Instance) -> Record:
    matrix, ratio = instance.matrix, aim(bench, instance)["rhoRatio"]
    arguments = ["solve", "--input", str(matrix.file), "--rho-ratio", str(ratio)]
    arguments += ["--penalty", instance.penalty]
    arguments += ["--poly-degree", str(matrix.degree)] if matrix.degree else []
    return command.run(arguments, ["--driver-memory", PROCESS_HEAP])[0]

"""Our solver: in a warm JVM, and as a whole process."""

from functools import partial

from .. import command
from ..bench import Bench
from ..store import Record
from . import arrays, solves
from .instances import COMPARED, Instance
from .prepare import aim

ENGINES = {"spark": "SPARK", "implicit": "SPARK_IMPLICIT"}
PROCESS_HEAP = "4g"
PENALTY_FLAGS = {"l1": [], "slope": ["--slope-weights", "linear"], "group": ["--group-size", "2"]}


def prepare(bench: Bench) -> None:
    for instance in solves.instances(bench) + solves.catalogue(bench).scaling_pair():
        if bench.selects(instance.name):
            print(f"{instance.name:28}{aim(bench, instance)}", flush=True)
            if not instance.matrix.degree:
                arrays.load(instance.matrix, bench.cache)


def warm(bench: Bench) -> None:
    for what, engine in ENGINES.items():
        for instance in solves.instances(bench, *COMPARED):
            if instance.matrix.degree or what != "implicit":
                bench.measure(instance.name, what, partial(solves.solve, bench, instance, engine))


def cold(bench: Bench) -> None:
    for instance in solves.instances(bench, *COMPARED):
        bench.measure(instance.name, "process", partial(_process, bench, instance))


def _process(bench: Bench, instance: Instance) -> Record:
    matrix, ratio = instance.matrix, aim(bench, instance)["rhoRatio"]
    arguments = ["solve", "--input", str(matrix.file), "--rho-ratio", str(ratio)]
    arguments += ["--penalty", instance.penalty, *PENALTY_FLAGS[instance.penalty]]
    arguments += ["--poly-degree", str(matrix.degree)] if matrix.degree else []
    return command.run(arguments, ["--driver-memory", PROCESS_HEAP])[0]

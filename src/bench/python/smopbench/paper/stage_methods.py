"""The paper's other methods, all in one process, as the paper ran them."""

from functools import partial

from ..bench import LONG_SECONDS, Bench
from ..store import Record
from . import solves
from .instances import Instance
from .prepare import aim

ENGINE = "IN_PROCESS"
# The instances on which the level-set method and ADMM end within a few minutes.
BASELINES = (
    "mpg7/l1/0.1",
    "mpg7/slope/0.1",
    "mpg7/group/0.1",
    "bodyfat7/l1/0.001",
    "bodyfat7/slope/0.001",
)
SUBPROBLEMS = (
    "pyrim5/l1/0.05",
    "housing7/l1/0.1",
    "housing7/l1/0.04",
    "abalone7/l1/nnz300",
    "space_ga9/l1/nnz300",
    "text-20M/l1/nnz100",
    "text-20M/l1/nnz1400",
)


def methods(bench: Bench) -> None:
    for instance in solves.instances(bench):
        if instance.name in BASELINES:
            _secant(bench, instance)
            for what, operation in (("level-set", "levelSet"), ("admm", "admm")):
                bench.measure(instance.name, what, partial(_baseline, bench, instance, operation))


def roots(bench: Bench) -> None:
    for instance in solves.instances(bench, "reference", "small"):
        _secant(bench, instance)
        finders = {"bmop": "BISECTION"} | ({"nmop": "NEWTON"} if instance.penalty == "l1" else {})
        for what, finder in finders.items():
            work = partial(solves.solve, bench, instance, ENGINE, rootFinder=finder)
            bench.measure(instance.name, what, work)


def subproblems(bench: Bench) -> None:
    for instance in solves.instances(bench):
        if instance.name in SUBPROBLEMS:
            bench.measure(instance.name, "subproblem", partial(_ask, bench, instance, "subproblem"))


def _secant(bench: Bench, instance: Instance) -> None:
    bench.measure(instance.name, "in-process", partial(solves.solve, bench, instance, ENGINE))


def _baseline(bench: Bench, instance: Instance, operation: str) -> Record:
    reply = _ask(bench, instance, operation)
    if not reply["finished"]:
        return bench.stopped() if reply["seconds"] >= bench.cap else {"outcome": "missed"}
    if reply["seconds"] < LONG_SECONDS:
        reply = _ask(bench, instance, operation)
    return solves.judged(bench, instance, reply)


def _ask(bench: Bench, instance: Instance, operation: str) -> Record:
    solves.load(bench, instance, ENGINE)
    ratio = aim(bench, instance)["rhoRatio"]
    return bench.worker.ask(operation, instance.fields, rhoRatio=ratio, limit=bench.cap)

"""One timed solve of an instance in the warm JVM, judged from outside."""

from functools import partial
from typing import Any

import numpy as np

from .. import TOLERANCE
from ..bench import Bench, outcome, scalars
from ..store import Record
from . import arrays
from .certificate import Answer, Problem, polar
from .instances import PENALTIES, Catalogue, Instance
from .prepare import aim


def catalogue(bench: Bench) -> Catalogue:
    return Catalogue(bench.shared, bench.cache, bench.e2006)


def instances(bench: Bench, *families: str) -> list[Instance]:
    return [
        instance
        for instance in catalogue(bench).instances()
        if bench.selects(instance.name) and (not families or instance.family in families)
    ]


def problem_of(bench: Bench, instance: Instance) -> Problem:
    ratios = aim(bench, instance)
    a, b = arrays.load(instance.matrix, bench.cache)
    rho = ratios["rhoRatio"] * float(np.linalg.norm(b))
    lam = ratios["lambdaRatio"] * polar(instance.penalty, a.T @ b)
    return Problem(a, b, instance.penalty, rho, lam)


def width(bench: Bench, instance: Instance) -> int:
    """The number of columns in the file."""
    matrix = instance.matrix
    a, _ = arrays.parse(matrix.file) if matrix.degree else arrays.load(matrix, bench.cache)
    return int(a.shape[1])


def load(bench: Bench, instance: Instance, engine: str) -> Record:
    """Gives the figures of loading, in a JVM that has been warmed up."""
    aim(bench, instance)
    if engine not in bench.worker.warmed:
        matrix = catalogue(bench).polynomial("housing", 4)
        for penalty in PENALTIES:
            small = Instance("warm-up", matrix, penalty)
            bench.worker.hold(small.stored(engine))
            bench.settle(partial(bench.worker.ask, "solve", small.fields, rhoRatio=0.12))
        bench.worker.warmed.add(engine)
    return bench.worker.hold(instance.stored(engine))


def solve(bench: Bench, instance: Instance, engine: str, **more: Any) -> Record:
    loading = load(bench, instance, engine)
    fields = instance.fields | {"rhoRatio": aim(bench, instance)["rhoRatio"]} | more
    # Our own gap is of the constrained form; at 1e-6 it can be up to twice the judged one.
    for tolerance in (TOLERANCE, TOLERANCE / 2):
        reply = bench.repeat(partial(bench.worker.ask, "solve", fields, tolerance=tolerance))
        record = judged(bench, instance, reply)
        if record["outcome"] != "missed":
            break
    return record | {"loadSeconds": loading["seconds"], "heapBytes": loading["heapBytes"]}


def judged(bench: Bench, instance: Instance, reply: Record) -> Record:
    """The reply with the certificate's verdict in place of its vectors."""
    problem = problem_of(bench, instance)
    answer = answer_of(reply, problem)
    gap = problem.gap(answer)
    passed = gap <= TOLERANCE and problem.meets_rho(answer.x)
    return scalars(reply) | outcome(reply, passed) | {"gap": gap}


def answer_of(reply: Record, problem: Problem) -> Answer:
    x = np.zeros(problem.a.shape[1])
    x[reply["indices"]] = reply["values"]
    return Answer(x, np.array(reply["dual"]) if "dual" in reply else None)

"""Generates the instances' files and finds their rho. Both are kept for later runs."""

import math
from dataclasses import asdict

from ..bench import Bench
from ..jvm import Worker
from ..store import Record
from .instances import Instance, Matrix

# The search ends within this share of the number of non-zeros asked for.
NEAR_ENOUGH = 0.05
MOST_TRIALS = 25
# Overshooting is dear, since a solve slows with its non-zeros.
MOST_STEP = 4.0
LEAST_SLOPE = 0.3


def aim(bench: Bench, instance: Instance) -> Record:
    """The rho ratio, with the optimal lambda over the largest and the optimal penalty."""
    if instance.lambda_ratio is not None:
        return {
            "rhoRatio": instance.rho_ratio,
            "lambdaRatio": instance.lambda_ratio,
            "objective": instance.objective,
        }
    _generate(bench.worker, instance.matrix)
    return bench.prepared(instance.name, "aim", lambda: _find_aim(bench.worker, instance))


def _ratio_for(worker: Worker, fields: Record, non_zeros: int) -> float:
    """A rho ratio that chooses about so many columns of the loaded matrix.

    It is found by the secant method on the logarithms of lambda and of the number of non-zeros.
    """
    lam, count = worker.ask("solve", fields, rhoRatio=1)["lambdaMax"], 1
    slope = 1.0
    for _ in range(MOST_TRIALS):
        step = min(MOST_STEP, max(1 / MOST_STEP, (count / non_zeros) ** (1 / slope)))
        lam *= step
        reply = worker.ask("solve", fields | {"lambda": lam}, tolerance=1e-3)
        previous, count = count, max(1, reply["nonZeros"])
        if abs(count / non_zeros - 1) <= NEAR_ENOUGH:
            return float(f"{reply['residualRatio']:.4g}")
        slope = max(LEAST_SLOPE, math.log(previous / count) / math.log(step))
    raise RuntimeError(f"no lambda gives about {non_zeros} non-zeros")


def _find_aim(worker: Worker, instance: Instance) -> Record:
    worker.hold(instance.stored("SPARK"))
    ratio = instance.rho_ratio or _ratio_for(worker, instance.fields, instance.non_zeros or 1)
    reply = worker.ask("solve", instance.fields, rhoRatio=ratio)
    if not reply["finished"]:
        raise RuntimeError(f"no optimal lambda was found at the rho ratio {ratio}")
    lambda_ratio = reply["lambda"] / reply["lambdaMax"]
    return {"rhoRatio": ratio, "lambdaRatio": lambda_ratio, "objective": reply["objective"]}


def _generate(worker: Worker, matrix: Matrix) -> None:
    if matrix.recipe and not matrix.file.exists():
        partial = matrix.file.with_suffix(".partial")
        worker.ask("generate", file=str(partial), recipe=asdict(matrix.recipe))
        partial.replace(matrix.file)

"""Our solver on a real set, through Spark in the warm JVM."""

import math
from functools import partial

import numpy as np

from .. import TOLERANCE
from ..bench import Bench, outcome, scalars
from ..norms import Vector
from ..store import Record
from .cases import L1_RATIO, Case, Point
from .datasets import GENOTYPES, Datasets
from .design import Design

PENALTIES = {
    "slope": "slope-bh",
    "group": "group",
    "triples": "triples",
    "elastic-net": "elastic-net",
    "multi-task": "multi-task",
    "fused": "fused",
}
# The models that fit a set's labels as they are.
OWN_LABELS = ("lasso", "slope", "group", "triples")
# The judge's own rounding, as a share of the tolerance.
ROUNDING = 1e-3


def design_of(bench: Bench, case: Case) -> Design:
    return Design(case, *Datasets(bench.shared, bench.cache).arrays(case.data))


def settings(case: Case) -> Record:
    return {
        "penalty": PENALTIES.get(case.model, "l1"),
        "l1Ratio": _l1_ratio(case),
        "logistic": case.model == "logistic",
        "intercept": True,
        "standardize": case.standardize,
    }


def lambda_factor(case: Case) -> float:
    """The peers' lambda over ours, for the same problem."""
    return _deviation_factor(case) * _l1_ratio(case) / L1_RATIO


def _deviation_factor(case: Case) -> float:
    """We and MLlib standardise by the sample's deviation, and the others by the population's."""
    return math.sqrt(1 + 1 / (len(case.rows()) - 1)) if case.standardize else 1.0


def _l1_ratio(case: Case) -> float:
    """The one that poses the peers' problem. The net's two terms scale differently."""
    factor = _deviation_factor(case) if case.model == "elastic-net" else 1.0
    return L1_RATIO * factor / (L1_RATIO * factor + 1 - L1_RATIO)


def stored(bench: Bench, design: Design) -> Record:
    """For a request to load. Genotypes come from their own files where the case allows."""
    case, files = design.case, Datasets(bench.shared, bench.cache)
    if case.data in GENOTYPES and case.split is None and case.model in OWN_LABELS:
        return settings(case) | {"file": str(files.bed(case.data))}
    return as_rows(bench, design, design.labels)


def as_rows(bench: Bench, design: Design, labels: Vector) -> Record:
    """For a request to load the case's rows from its prepared file, with these labels."""
    case, files = design.case, Datasets(bench.shared, bench.cache)
    return settings(case) | {
        "file": str(files.file(case.data)),
        "rows": case.rows().tolist(),
        "labels": labels.T.tolist(),
    }


def warm_up(bench: Bench) -> None:
    """On dense and on sparse columns, with folds and without."""
    if "paths" not in bench.worker.warmed:
        for data, least_ratio in (("sentences", 0.88), ("riboflavin", 0.05)):
            bench.worker.hold(stored(bench, design_of(bench, Case(data))))
            fields = settings(Case(data)) | {"rhoRatios": np.geomspace(1, least_ratio, 60).tolist()}
            for folds in (3, 0):
                bench.settle(partial(bench.worker.ask, "path", fields, folds=folds))
        bench.worker.warmed.add("paths")


def timed(bench: Bench, matrix: Record, operation: str, case: Case, fields: Record) -> Record:
    """The reply of median time to an operation on this matrix, with the figures of loading it."""
    warm_up(bench)
    loading = bench.worker.hold(matrix)
    reply = bench.repeat(partial(bench.worker.ask, operation, settings(case) | fields))
    return reply | {"loadSeconds": loading["seconds"], "heapBytes": loading["heapBytes"]}


def path(
    bench: Bench, design: Design, ratios: list[float] | None, folds: int = 0, **more: object
) -> Record:
    """Timed and judged: down the given rho ratios, or else our default path."""
    fields = {"rhoRatios": ratios, "folds": folds} | more
    return judged(design, timed(bench, stored(bench, design), "path", design.case, fields), ratios)


def judged(design: Design, reply: Record, ratios: list[float] | None = None) -> Record:
    """The reply with the judge's verdict in place of its sample of points."""
    gaps = [
        design.constrained_gap(
            point_of(design, one["models"]),
            ratios[one["index"]] if ratios else one["models"][0]["rhoRatio"],
        )
        for one in reply["sample"]
    ]
    return verdict(reply, max(gaps, default=1.0))


def verdict(reply: Record, gap: float) -> Record:
    return scalars(reply) | outcome(reply, gap <= TOLERANCE * (1 + ROUNDING)) | {"gap": gap}


def point_of(design: Design, models: list[Record]) -> Point:
    x = np.zeros((design.a.shape[1], len(models)))
    for task, model in enumerate(models):
        x[model["indices"], task] = model["values"]
    intercepts = np.array([model["intercept"] for model in models])
    duals = np.array([model["dual"] for model in models]).T if "dual" in models[0] else None
    return Point(models[0]["lambda"] * lambda_factor(design.case), x, intercepts, duals)

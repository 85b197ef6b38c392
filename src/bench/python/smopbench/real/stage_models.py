"""Single solves of the further models: logistic beside MLlib, many labels, and the fused lasso."""

from functools import partial

from ..bench import Bench
from ..store import Record
from . import ours
from .cases import Case, of_model
from .datasets import CHAIN
from .design import Design
from .stage_paths import grid

MANY_LABELS = Case("mice")
LABEL_COUNTS = (1, 20)
LABELS_RATIO = 0.7
FUSED = Case(CHAIN, "fused")
FUSED_RATIO = 0.2
MLLIB_WARM_UP_SECONDS = 5.0


def prepare(bench: Bench) -> None:
    if bench.selects(FUSED.name):
        ours.design_of(bench, FUSED)


def run(bench: Bench) -> None:
    for case in of_model("logistic"):
        bench.measure(case.name, "ours-solve", partial(_logistic, bench, case))
        bench.measure_peer(case.name, "mllib", partial(_mllib, bench, case))
    for count in LABEL_COUNTS:
        bench.measure(MANY_LABELS.name, f"labels-{count}", partial(_labels, bench, count))
    bench.measure(FUSED.name, "ours-solve", partial(_fused, bench))


def _lambda(bench: Bench, design: Design) -> Record:
    """The middle one of glmnet's default path, on our scale."""
    lambdas = grid(bench, design)["lambdas"]
    return {"lambda": lambdas[len(lambdas) // 2] * len(design.b) / ours.lambda_factor(design.case)}


def _logistic(bench: Bench, case: Case) -> Record:
    design = ours.design_of(bench, case)
    reply = ours.timed(bench, ours.stored(bench, design), "fit", case, _lambda(bench, design))
    return ours.verdict(reply, design.gap(ours.point_of(design, reply["sample"][0]["models"])))


def _mllib(bench: Bench, case: Case) -> Record:
    design = ours.design_of(bench, case)
    fields = ours.settings(case) | _lambda(bench, design)
    bench.worker.hold(ours.stored(bench, design) | {"width": design.a.shape[1]}, "loadRows")
    bench.worker.ask("mllibLogistic", fields, limit=MLLIB_WARM_UP_SECONDS)
    if not (reply := bench.worker.ask("mllibLogistic", fields, limit=bench.cap)):
        return bench.stopped()
    gap = design.gap(ours.point_of(design, [fields | reply]))
    return {"outcome": "finished", "seconds": reply["seconds"], "gap": gap}


def _labels(bench: Bench, count: int) -> Record:
    design = ours.design_of(bench, MANY_LABELS)
    labels = design.generated_labels(max(LABEL_COUNTS)).T[:count]
    stored = ours.as_rows(bench, design, labels.T)
    reply = ours.timed(bench, stored, "fit", MANY_LABELS, {"rhoRatio": LABELS_RATIO})
    gaps = [
        Design(MANY_LABELS, design.a, b).constrained_gap(
            ours.point_of(design, [model]), LABELS_RATIO
        )
        for b, model in zip(labels, reply["sample"][0]["models"], strict=True)
    ]
    return ours.verdict(reply, max(gaps))


def _fused(bench: Bench) -> Record:
    design = ours.design_of(bench, FUSED)
    reply = ours.timed(bench, ours.stored(bench, design), "fit", FUSED, {"rhoRatio": FUSED_RATIO})
    return ours.judged(design, reply, [FUSED_RATIO])

"""Paths, folds and predictions on the real sets, ours beside the peers'."""

from functools import partial

import numpy as np

from .. import REPEATS, command
from ..bench import Bench
from ..norms import Vector
from ..store import Record
from . import glmnet, ours, peers
from .cases import MODELS, Case, FittedPath, Point, of_model, splits
from .datasets import REAL, Datasets
from .design import Design

TIMED_FOLDS = 10
USUAL_FOLDS = 5
# The judge sees the last point of a path and every tenth before it, as in Proofs.java.
SAMPLE_EVERY = 10
COMMAND_CASE = Case("reviews")
VALIDATED = [Case("mice", model) for model in ("lasso", "group", "triples", "slope", "multi-task")]


def prepare(bench: Bench) -> None:
    for case in of_model(*MODELS):
        if bench.selects(case.name):
            ratios = grid(bench, ours.design_of(bench, case))["rhoRatios"]
            print(f"{case.name:28}{len(ratios)} points, down to {ratios[-1]:.3g}", flush=True)
    if bench.selects(COMMAND_CASE.name):
        Datasets(bench.shared, bench.cache).libsvm(COMMAND_CASE.data)


def paths(bench: Bench) -> None:
    for case in of_model(*MODELS):
        for name in case.peers:
            bench.measure_peer(case.name, name, partial(_peer, bench, case, name, 0))
        bench.measure(case.name, "ours", partial(_ours, bench, case, 0))
        bench.measure(case.name, "ours-smop", partial(_smop, bench, case))


def folds(bench: Bench) -> None:
    for case in of_model("lasso"):
        bench.measure(case.name, "ours-folds", partial(_ours, bench, case, TIMED_FOLDS))
        bench.measure(case.name, "ours-adaptive", partial(_adaptive, bench, case))
        bench.measure_peer(
            case.name, "cv.glmnet", partial(_peer, bench, case, "glmnet", TIMED_FOLDS)
        )


def penalties(bench: Bench) -> None:
    for case in VALIDATED:
        bench.measure(case.name, "ours-adaptive", partial(_adaptive, bench, case))


def unseen(bench: Bench) -> None:
    """Nothing is timed here, so the machine need not be quiet."""
    for case in (case for data in REAL for case in splits(data)):
        bench.measure(case.name, "ours", partial(_our_error, bench, case))
        bench.measure_peer(case.name, "cv.glmnet", partial(_glmnets_error, bench, case))


def whole_command(bench: Bench) -> None:
    def work() -> Record:
        file = Datasets(bench.shared, bench.cache).libsvm(COMMAND_CASE.data)
        bench.worker.close()
        arguments = ["path", "--input", str(file), "--intercept", "--folds", str(USUAL_FOLDS)]
        record, summary = command.run(arguments, [])
        return record | {"solveSeconds": summary["solveSeconds"]}

    bench.measure(COMMAND_CASE.name, "command", work)


def grid(bench: Bench, design: Design, known: FittedPath | None = None) -> Record:
    """The default path of the model's first peer: its lambdas, and the rho ratios that it gave."""
    case = design.case

    def find() -> Record:
        path = known
        if not path and bench.store.get(case.name, case.peers[0]).get("limit", 0) < bench.cap:
            path = _fit(bench, design, case.peers[0], None)
        if not path:
            raise RuntimeError(f"there is no grid until {case.peers[0]} ends; raise --cap")
        points = (path.point(index, len(design.b)) for index in range(len(path.lambdas)))
        ratios = np.array([design.rho_ratio(point) for point in points])
        return {
            "lambdas": path.lambdas.tolist(),
            # The first point is the empty model but for rounding.
            "rhoRatios": sorted(np.where(ratios > 1 - 1e-9, 1.0, ratios).tolist(), reverse=True),
        }

    return bench.prepared(case.name, "grid", find)


def _ours(bench: Bench, case: Case, folds: int) -> Record:
    design = ours.design_of(bench, case)
    return ours.path(bench, design, grid(bench, design)["rhoRatios"], folds)


def _smop(bench: Bench, case: Case) -> Record:
    """The paper's method alone, which is stopped at the cap as a peer is."""
    design = ours.design_of(bench, case)
    ratios = grid(bench, design)["rhoRatios"]
    record = ours.path(bench, design, ratios, solver="SMOP", limit=bench.cap)
    was_stopped = record["outcome"] == "unproved" and record["seconds"] >= bench.cap
    return bench.stopped() if was_stopped else record


def _adaptive(bench: Bench, case: Case) -> Record:
    return ours.path(bench, ours.design_of(bench, case), None, TIMED_FOLDS)


def _peer(bench: Bench, case: Case, name: str, folds: int) -> Record:
    design = ours.design_of(bench, case)
    given = None if name == case.peers[0] else np.array(grid(bench, design)["lambdas"])
    path = _fit(bench, design, name, given, folds, REPEATS)
    if path is None:
        return bench.stopped()
    lambdas = grid(bench, design, path)["lambdas"]
    if len(path.lambdas) < len(lambdas):
        return {"outcome": "missed", "points": len(path.lambdas)}
    sample = range(len(lambdas) - 1, -1, -SAMPLE_EVERY)
    gap = max(design.gap(path.point(index, len(design.b))) for index in sample)
    return {"outcome": "finished", "seconds": path.seconds, "gap": gap}


def _fit(
    bench: Bench,
    design: Design,
    name: str,
    lambdas: Vector | None,
    folds: int = 0,
    repeats: int = 1,
) -> FittedPath | None:
    files, data = Datasets(bench.shared, bench.cache), design.case.data
    if name == "glmnet":
        return glmnet.fit(design, files.file(data), bench.cap, folds, repeats)
    bed = files.bed(data) if name == "adelie-snp" else None
    return peers.fit(name, design, lambdas, bench.cap, repeats, bed)


def _our_error(bench: Bench, case: Case) -> Record:
    design = ours.design_of(bench, case)
    bench.worker.hold(ours.stored(bench, design))
    reply = bench.worker.ask("path", ours.settings(case), folds=USUAL_FOLDS)
    if not reply["finished"]:
        raise RuntimeError(f"the path is not all proved: {reply['stop']}")
    return _error(design, ours.point_of(design, reply["best"]["models"]))


def _glmnets_error(bench: Bench, case: Case) -> Record:
    design = ours.design_of(bench, case)
    path = _fit(bench, design, "glmnet", None, USUAL_FOLDS)
    return _error(design, path.point(path.best, len(design.labels))) if path else bench.stopped()


def _error(design: Design, point: Point) -> Record:
    return {"error": design.unseen_error(point), "nonZeros": int(np.count_nonzero(point.x))}

"""Validated paths with thousands of chosen variants, on cohorts with real linkage."""

import csv
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from .. import command
from ..bench import Bench
from ..store import Record
from .datasets import Datasets

FOLDS = 4
HEAP = "4g"
GAP = 1e-6
OUR_LIMIT = 3600.0
# The exit code of `timeout`.
TIMED_OUT = 124


@dataclass(frozen=True)
class Cohort:
    """The arguments of the reference data's mosaic.py. Seven people in ten are for training."""

    people: int
    variants: int
    causal: int

    @property
    def name(self) -> str:
        return f"mosaic-{self.people}x{self.variants}"


COHORTS = (Cohort(20_000, 60_000, 3000), Cohort(60_000, 100_000, 10_000))
# A cohort, then four times its people, then four times its variants. More people support a larger
# model, so these paths all end at one size.
GROWING = (
    Cohort(15_000, 25_000, 3000),
    Cohort(60_000, 25_000, 3000),
    Cohort(15_000, 100_000, 3000),
)
GROWING_CHOSEN = 2000
LARGEST = Cohort(80_000, 160_000, 40_000)
LARGEST_RHO_RATIO = 0.4
LARGEST_HEAP = "8g"


def run(bench: Bench) -> None:
    for cohort in COHORTS:
        bench.measure(cohort.name, "ours", partial(_ours, bench, cohort))
        bench.measure_peer(cohort.name, "bigstatsr", partial(_bigstatsr, bench, cohort))
    bench.measure(COHORTS[-1].name, "ours-resumed", partial(_resumed, bench, COHORTS[-1]))
    for cohort in GROWING:
        limit = ["--max-non-zeros", str(GROWING_CHOSEN)]
        bench.measure(cohort.name, "ours", partial(_ours, bench, cohort, *limit))
    bench.measure(LARGEST.name, "ours-solve", partial(_largest, bench))


def prepare(bench: Bench) -> None:
    for cohort in (*COHORTS, *GROWING, LARGEST):
        if bench.selects(cohort.name):
            generated(bench, cohort)


def generated(bench: Bench, cohort: Cohort) -> Path:
    """The files' prefix."""
    prefix = bench.cache / cohort.name
    # The truth is written last.
    if not prefix.with_suffix(".truth").exists():
        donors = Datasets(bench.shared, bench.cache).bed("liver").with_suffix("")
        sizes = map(str, (cohort.people, cohort.variants, cohort.causal))
        tool = bench.shared / "tools" / "mosaic.py"
        subprocess.run([sys.executable, tool, donors, prefix, *sizes], check=True)
    return prefix


def training_path(prefix: Path, scratch: Path, label: str = "trait") -> list[str]:
    """The arguments of the default path on the training people."""
    training = scratch / "train.csv"
    rows = [one for one in people(prefix) if one["split"] == "train"]
    training.write_text("".join(",".join(row) + "\n" for row in [rows[0], *map(dict.values, rows)]))
    labels = ["--labels", str(training), "--id", "IID", "--label", label]
    model = ["--intercept", "--standardize", "--folds", str(FOLDS)]
    return ["path", "--input", str(prefix.with_suffix(".bed")), *labels, *model]


def people(prefix: Path) -> list[dict[str, str]]:
    with prefix.with_suffix(".pheno").open() as file:
        return list(csv.DictReader(file, delimiter="\t"))


def figures(summary: Record) -> Record:
    """Of a solve or a path. They rest on the solver's own proof."""
    points = summary.get("points", [summary])
    gap = max(point["relativeGap"] for point in points)
    return {
        "outcome": "certified" if summary["status"] == "optimal" and gap <= GAP else "missed",
        "gap": gap,
        "points": len(points),
        "mostNonZeros": points[-1]["nonZeros"],
        **{key: summary.get(key) for key in ("solveSeconds", "nonZeros", "stop")},
    }


def _ours(bench: Bench, cohort: Cohort, *options: str) -> Record:
    """One cold process, loading included. The prediction is not timed."""
    prefix = generated(bench, cohort)
    bench.worker.close()
    with tempfile.TemporaryDirectory() as scratch:
        model, scores = Path(scratch, "model"), Path(scratch, "scores")
        path = [*training_path(prefix, Path(scratch)), *options]
        record, summary = command.run(path, ["--driver-memory", HEAP], model, OUR_LIMIT)
        genotypes = ["--input", str(prefix.with_suffix(".bed"))]
        command.submit(["predict", "--model", str(model), *genotypes, "--output", str(scores)])
        predicted = _predictions(scores)
    unseen = [one for one in people(prefix) if one["split"] != "train"]
    pairs = np.array([(predicted[one["IID"]], float(one["trait"])) for one in unseen])
    return record | figures(summary) | {"rSquared": float(np.corrcoef(pairs.T)[0, 1] ** 2)}


def _resumed(bench: Bench, cohort: Cohort) -> Record:
    """The rerun of a path that was killed after half of its time."""
    whole = bench.store.get(cohort.name, "ours")
    if not whole:
        raise RuntimeError("measure `ours` first, whose time says when to kill it")
    killed_after, heap = whole["seconds"] / 2, ["--driver-memory", HEAP]
    bench.worker.close()
    with tempfile.TemporaryDirectory() as scratch:
        path, model = training_path(generated(bench, cohort), Path(scratch)), Path(scratch, "model")
        command.kill_after(killed_after, [*heap, "--", *path, "--output", str(model)])
        record, summary = command.run(path, heap, model, OUR_LIMIT)
    if not summary["resumed"]:
        raise RuntimeError("the rerun found no checkpoint")
    return record | figures(summary) | {"killedAfter": killed_after}


def _largest(bench: Bench) -> Record:
    """One solve on all of the people."""
    genotypes = ["--input", str(generated(bench, LARGEST).with_suffix(".bed"))]
    model = ["--intercept", "--standardize", "--rho-ratio", str(LARGEST_RHO_RATIO)]
    bench.worker.close()
    heap = ["--driver-memory", LARGEST_HEAP]
    record, summary = command.run(["solve", *genotypes, *model], heap, limit=OUR_LIMIT)
    return record | figures(summary)


def _predictions(folder: Path) -> dict[str, float]:
    predicted: dict[str, float] = {}
    for part in folder.rglob("*.csv"):
        with part.open() as file:
            predicted |= {row["id"]: float(row["prediction"]) for row in csv.DictReader(file)}
    return predicted


def _bigstatsr(bench: Bench, cohort: Cohort) -> Record:
    """Its own time leaves out loading, which the cap includes."""
    script = bench.shared / "tools" / "bigstatsr.R"
    arguments = [str(script), str(generated(bench, cohort)), str(os.cpu_count())]
    bench.worker.close()
    # `timeout` ends the whole process group, and so R's workers too.
    done = subprocess.run(
        ["timeout", f"{bench.cap:g}", "Rscript", *arguments],
        capture_output=True,
        text=True,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    )
    if done.returncode == TIMED_OUT:
        return bench.stopped()
    if done.returncode != 0:
        raise RuntimeError(f"bigstatsr failed; is it installed? {done.stderr[-400:]}")
    seconds, r_squared = map(float, done.stdout.split()[-2:])
    return {"outcome": "finished", "seconds": seconds, "rSquared": r_squared}

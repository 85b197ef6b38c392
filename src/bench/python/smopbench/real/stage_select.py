"""Stability selection: its speed beside a loop over glmnet, and what it finds in a cohort."""

import csv
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from .. import command
from ..bench import Bench
from ..store import Record
from . import glmnet, stage_biobank
from .cases import Case
from .datasets import GENOTYPES, Datasets, calls

CASES = (Case("liver"), Case("reviews"))
SUBSAMPLES = 100
HEAP = "2g"
COHORT = stage_biobank.Cohort(20_000, 50_000, 300)
# As in the product's loci.
LINKED = 0.5


def run(bench: Bench) -> None:
    bench.worker.close()
    for case in CASES:
        bench.measure(case.name, "select", partial(_ours, bench, case))
        bench.measure_peer(case.name, "glmnet-halves", partial(_glmnet, bench, case))
    bench.measure(COHORT.name, "select", partial(_loci, bench))


def _ours(bench: Bench, case: Case) -> Record:
    """A cold process at the defaults, and the passes of one path to as many columns."""
    files = Datasets(bench.shared, bench.cache)
    file = files.bed(case.data) if case.data in GENOTYPES else files.libsvm(case.data)
    model = ["--input", str(file), "--intercept", *["--standardize"] * case.standardize]
    heap = ["--driver-memory", HEAP]
    record, summary = command.run(["select", *model, "--subsamples", str(SUBSAMPLES)], heap)
    one, _ = command.run(["path", *model, "--max-non-zeros", str(summary["columnsPerFit"])], heap)
    figures = {key: summary[key] for key in ("solveSeconds", "columnsPerFit")}
    return record | figures | {"outcome": "certified", "passesOfOne": one["passes"]}


def _glmnet(bench: Bench, case: Case) -> Record:
    files = Datasets(bench.shared, bench.cache)
    a, b = files.arrays(case.data)
    columns = bench.store.get(case.name, "select")["columnsPerFit"]
    request = glmnet.Request(
        files.file(case.data), "gaussian", case.standardize, 0, halves=SUBSAMPLES, dfmax=columns
    )
    fitted = glmnet.run(request, case.rows(), b, a.shape[1], bench.cap)
    return {"outcome": "finished", "seconds": fitted.seconds} if fitted else bench.stopped()


def _loci(bench: Bench) -> Record:
    """How many stable loci span a causal variant, and how many have a lead linked to one."""
    prefix = stage_biobank.generated(bench, COHORT)
    bed = prefix.with_suffix(".bed")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "result")
        select = ["select", "--input", str(bed), "--intercept", "--standardize"]
        record, summary = command.run(select, ["--driver-memory", stage_biobank.HEAP], folder)
        with (folder / "loci.csv").open() as file:
            rows = [row for row in csv.DictReader(file) if row["stable"] == "true"]
    loci: dict[int, list[int]] = {}
    leads = {row["name"]: int(row["index"]) for row in rows}
    for row in rows:
        loci.setdefault(leads[row["lead"]], []).append(int(row["index"]))
    place = {name: j for j, name in enumerate(_column(prefix.with_suffix(".bim"), 1))}
    causal = np.array([place[name] for name in _column(prefix.with_suffix(".truth"), 0)])
    counts, _ = calls(bed)
    correlations = np.atleast_2d(np.corrcoef(counts[:, [*loci, *causal]].T))
    squares = correlations[: len(loci), len(loci) :] ** 2
    spanning = [((causal >= min(one)) & (causal <= max(one))).any() for one in loci.values()]
    return record | {
        "outcome": "certified",
        "stable": summary["stable"],
        "stableLoci": len(loci),
        "spanning": int(sum(spanning)),
        "linked": int((squares.max(axis=1) > LINKED).sum()),
    }


def _column(file: Path, place: int) -> list[str]:
    return [line.split()[place] for line in file.read_text().splitlines()]

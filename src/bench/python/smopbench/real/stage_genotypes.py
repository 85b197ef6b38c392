"""What genotypes at two bits a call give: a faster pass, and a cohort of 10^10 calls."""

from contextlib import closing
from functools import partial
from pathlib import Path

from ..bench import Bench, outcome, scalars
from ..store import Record
from . import ours
from .cases import Case

PASS_CASE = Case("liver")
PASS_RATIO = 0.9
ENGINES = {"two-bit": "SPARK", "doubles": "SPARK_DOUBLES"}
PEOPLE = 50_000
COHORTS = {"cohort-tenth": 20_000, "cohort": 200_000}
CAUSAL_VARIANTS = 1000
# About as many columns are chosen here.
COHORT_RATIO = 0.74
COHORT_HEAP = "8g"
COHORT_SETTINGS = {"intercept": True, "standardize": True}


def prepare(bench: Bench) -> None:
    for name in filter(bench.selects, COHORTS):
        _generated(bench, name)


def run(bench: Bench) -> None:
    for what, engine in ENGINES.items():
        bench.measure(PASS_CASE.name, what, partial(_pass, bench, engine))
    for name in COHORTS:
        bench.measure(name, "ours", partial(_cohort, bench, name))


def _pass(bench: Bench, engine: str) -> Record:
    design = ours.design_of(bench, PASS_CASE)
    matrix = ours.stored(bench, design) | {"engine": engine}
    reply = ours.timed(bench, matrix, "fit", PASS_CASE, {"rhoRatio": PASS_RATIO})
    return ours.judged(design, reply, [PASS_RATIO])


def _generated(bench: Bench, name: str) -> Path:
    bed = bench.cache / f"{name}.bed"
    # The .fam is written last.
    if not bed.with_suffix(".fam").exists():
        recipe = {"rows": PEOPLE, "columns": COHORTS[name], "terms": CAUSAL_VARIANTS}
        bench.worker.ask("generateCohort", file=str(bed), recipe=recipe)
    return bed


def _cohort(bench: Bench, name: str) -> Record:
    """In a cold JVM of its own, which has the small heap."""
    matrix = COHORT_SETTINGS | {"file": str(_generated(bench, name))}
    with closing(bench.worker.another(COHORT_HEAP)) as worker:
        loading = worker.hold(matrix)
        reply = worker.ask("fit", COHORT_SETTINGS, rhoRatio=COHORT_RATIO)
    figures = {"loadSeconds": loading["seconds"], "heapBytes": loading["heapBytes"]}
    return scalars(reply) | outcome(reply, passed=True) | figures | {"rhoRatio": COHORT_RATIO}

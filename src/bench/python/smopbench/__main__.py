"""Runs the benchmark's stages. Results are kept; only missing or outdated ones are measured.

The stages from `paths` to `losses` measure benchmark.md, and those from `ours` to `subproblems`
paper.md. `render` writes both pages, `prepare` converts and generates data ahead of need, and
`before` times another checkout against this one. `prepare` and `unseen` time nothing.
"""

import argparse
import os
import sys
import time
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path

from . import TOP, machine, render
from .bench import Bench
from .jvm import Worker
from .paper import stage_before, stage_methods, stage_ours, stage_peers, stage_systems
from .real import (
    stage_biobank,
    stage_genotypes,
    stage_losses,
    stage_models,
    stage_paths,
    stage_select,
    stage_tall,
    stage_text,
)
from .store import Store


def prepare(bench: Bench) -> None:
    """Does ahead of time what the other stages would do at first need."""
    stage_paths.prepare(bench)
    stage_genotypes.prepare(bench)
    stage_biobank.prepare(bench)
    stage_models.prepare(bench)
    stage_ours.prepare(bench)


MEASURING: dict[str, Callable[[Bench], None]] = {
    "prepare": prepare,
    "paths": stage_paths.paths,
    "folds": stage_paths.folds,
    "penalties": stage_paths.penalties,
    "command": stage_paths.whole_command,
    "unseen": stage_paths.unseen,
    "genotypes": stage_genotypes.run,
    "biobank": stage_biobank.run,
    "tall": stage_tall.run,
    "select": stage_select.run,
    "text": stage_text.run,
    "models": stage_models.run,
    "losses": stage_losses.run,
    "ours": stage_ours.warm,
    "peers": stage_peers.run,
    "process": stage_ours.cold,
    "systems": stage_systems.run,
    "methods": stage_methods.methods,
    "roots": stage_methods.roots,
    "subproblems": stage_methods.subproblems,
}
STAGES = [*MEASURING, "before", "render"]


def arguments() -> argparse.Namespace:
    cache = Path(
        os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache"), "spark-smop", "benchmark"
    )
    shared = os.environ.get("SMOP_SHARED", str(TOP.parent / "shared"))
    parser = argparse.ArgumentParser(prog="src/bench/run.sh", description=__doc__)
    add = parser.add_argument
    folder = partial(add, type=lambda text: Path(text).resolve(), metavar="DIR")
    add("stages", nargs="*", metavar="STAGE", help=f"of {', '.join(STAGES)}; all by default")
    add("--only", default="", metavar="REGEX", help="problems, like mice/lasso or mpg7/l1/0.1")
    add("--solvers", nargs="+", metavar="NAME", help="measurements, as in the progress lines")
    add("--cap", type=float, default=300, help="the most seconds for a peer's run (300)")
    add("--fresh", action="store_true", help="measure again what is stored")
    add("--older", action="store_true", help="also render our results from other source code")
    add("--heap", default="10g", help="of the warm JVM (10g)")
    folder("--checkout", help="for the stage `before`: another checkout, built with its tests")
    folder("--e2006", help="the four real E2006 files, unpacked")
    folder("--shared", default=shared, help="the reference data ($SMOP_SHARED)")
    folder("--cache", default=cache, help=f"prepared data ({cache})")
    folder("--results", help="the measurements (results/ in the cache)")
    folder("--docs", default=TOP / "docs", help="the pages that render fills")
    options = parser.parse_args()
    if unknown := set(options.stages) - set(STAGES):
        parser.error(f"no stage is called {unknown.pop()}; choose from {', '.join(STAGES)}")
    if ("before" in options.stages) != (options.checkout is not None):
        parser.error("the stage `before` and --checkout go together")
    if options.checkout and not (options.checkout / "target" / "test-classes").is_dir():
        parser.error(f"{options.checkout} is not built; run `mvn -DskipTests package` there")
    if not (options.shared / "references.tsv").is_file():
        parser.error(f"{options.shared} has no references.tsv; set --shared or SMOP_SHARED")
    return options


def main() -> int:
    options = arguments()
    store = Store(options.results or options.cache / "results")
    for folder in (options.cache, store.folder):
        folder.mkdir(parents=True, exist_ok=True)
    stages = MEASURING | {
        "before": partial(stage_before.run, checkout=options.checkout),
        "render": partial(render.run, docs=options.docs, with_older=options.older),
    }
    with closing(Worker(store.folder / "jvm.log", options.heap)) as worker:
        places = (options.shared, options.cache, options.e2006)
        bench = Bench(
            *places, store, worker, options.only, options.solvers, options.cap, options.fresh
        )
        for stage in options.stages or [*MEASURING, "render"]:
            start = time.perf_counter()
            stages[stage](bench)
            if worker.is_running:
                store.put("machine", "machine", machine.describe(bench))
            print(f"== {stage} took {time.perf_counter() - start:.0f} s", flush=True)
    for failure in bench.failures:
        print("FAILED", failure, file=sys.stderr)
    return 1 if bench.failures else 0


if __name__ == "__main__":
    sys.exit(main())

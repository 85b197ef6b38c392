"""The lasso paths and the solves of the stage `ours`, in another checkout and in this one."""

import dataclasses
import statistics
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from pathlib import Path

from ..bench import Bench
from ..markdown import number, table
from ..real import ours
from ..real.cases import of_model
from ..real.stage_paths import grid
from ..store import Record
from . import solves
from .instances import COMPARED, Instance
from .prepare import aim

# Each version solves an instance at least so often, and both for long enough to be compiled.
FEWEST_TURNS = 3
LEAST_SECONDS = 20.0


def run(bench: Bench, checkout: Path) -> None:
    """Prints the comparison. Taking turns cancels the drift in a shared machine's speed."""
    rows, ratios = [], []
    with closing(bench.worker.another(checkout=checkout)) as worker:
        versions = [dataclasses.replace(bench, worker=worker), bench]
        for name, load, ask in _tasks(bench):
            old, new = _fastest(versions, name, load, ask)
            ratios.append(new["seconds"] / old["seconds"])
            rows.append([name, *map(number, [old["seconds"], new["seconds"], ratios[-1]])])
    print(table(["Instance", "Before", "After", "Ratio"], rows))
    if ratios:
        print(f"After over before, in geometric mean: {statistics.geometric_mean(ratios):.2f}")


def _tasks(bench: Bench) -> Iterator[tuple[str, Callable[[Bench], object], Record]]:
    """Each has a name, a way to load its matrix, and a request."""
    for case in of_model("lasso", "standardised"):
        if bench.selects(case.name):
            design = ours.design_of(bench, case)
            fields = {"operation": "path", "rhoRatios": grid(bench, design)["rhoRatios"]}
            yield (
                case.name,
                partial(_hold, ours.stored(bench, design)),
                ours.settings(case) | fields,
            )
    for instance in solves.instances(bench, *COMPARED):
        fields = {"operation": "solve", "rhoRatio": aim(bench, instance)["rhoRatio"]}
        yield instance.name, partial(_load, instance), instance.fields | fields


def _hold(matrix: Record, version: Bench) -> None:
    version.worker.hold(matrix)


def _load(instance: Instance, version: Bench) -> None:
    solves.load(version, instance, "SPARK")


def _fastest(
    versions: list[Bench], name: str, load: Callable[[Bench], object], request: Record
) -> list[Record]:
    """Each version's fastest run."""
    for version in versions:
        load(version)
    turns: list[list[Record]] = []
    end = time.perf_counter() + LEAST_SECONDS
    while len(turns) < FEWEST_TURNS or time.perf_counter() < end:
        turns.append([one.worker.ask(request["operation"], request) for one in versions])
    if not all(reply["finished"] for turn in turns for reply in turn):
        raise SystemExit(f"a version did not prove {name}")
    return [min(own, key=lambda reply: reply["seconds"]) for own in zip(*turns, strict=True)]

"""The solves of the stage `ours` in another checkout and in this one, taking turns."""

import dataclasses
import statistics
import time
from contextlib import closing
from pathlib import Path

from ..bench import Bench
from ..markdown import number, table
from ..store import Record
from . import solves
from .instances import COMPARED, Instance
from .prepare import aim

# Each version solves an instance at least so often, and both for at least so long.
FEWEST_TURNS = 3
LEAST_SECONDS = 3.0


def run(bench: Bench, checkout: Path) -> None:
    """Prints the comparison. Taking turns cancels the drift in a shared machine's speed."""
    rows, ratios = [], []
    with closing(bench.worker.another(checkout=checkout)) as worker:
        versions = [dataclasses.replace(bench, worker=worker), bench]
        for instance in solves.instances(bench, *COMPARED):
            old, new = _fastest(versions, instance, aim(bench, instance)["rhoRatio"])
            ratios.append(new["seconds"] / old["seconds"])
            driver = [solves.driver_seconds(old), solves.driver_seconds(new)]
            figures = [old["seconds"], new["seconds"], ratios[-1], *driver, driver[1] / driver[0]]
            rows.append([instance.name, *map(number, figures)])
    print(table(["Instance", "Before", "After", "Ratio", "Driver before", "After", "Ratio"], rows))
    if ratios:
        print(f"After over before, in geometric mean: {statistics.geometric_mean(ratios):.2f}")


def _fastest(versions: list[Bench], instance: Instance, rho_ratio: float) -> list[Record]:
    """Each version's fastest solve."""
    for version in versions:
        solves.load(version, instance, "SPARK")
    turns: list[list[Record]] = []
    end = time.perf_counter() + LEAST_SECONDS
    while len(turns) < FEWEST_TURNS or time.perf_counter() < end:
        turns.append(
            [one.worker.ask("solve", instance.fields, rhoRatio=rho_ratio) for one in versions]
        )
    if not all(reply["finished"] for turn in turns for reply in turn):
        raise SystemExit(f"a version did not prove {instance.name}")
    return [min(own, key=lambda reply: reply["seconds"]) for own in zip(*turns, strict=True)]

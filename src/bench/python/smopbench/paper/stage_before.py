"""The solves of the stage `ours` in another checkout and then in this one, in one sitting."""

import dataclasses
import statistics
from contextlib import closing
from functools import partial
from pathlib import Path

from ..bench import Bench
from ..markdown import number, seconds, table
from . import solves
from .instances import COMPARED
from .prepare import aim


def run(bench: Bench, checkout: Path) -> None:
    """Prints the comparison. The other checkout's times are stored under its folder's name."""
    instances = solves.instances(bench, *COMPARED)
    for instance in instances:
        aim(bench, instance)
    what = f"before-{checkout.name}"
    with closing(bench.worker.another(checkout=checkout)) as worker:
        other = dataclasses.replace(bench, worker=worker)
        for instance in instances:
            other.measure_peer(instance.name, what, partial(solves.solve, other, instance, "SPARK"))
    for instance in instances:
        bench.measure(instance.name, "spark", partial(solves.solve, bench, instance, "SPARK"))

    rows, ratios = [], []
    for instance in instances:
        old, new = (bench.store.get(instance.name, one) for one in (what, "spark"))
        if old and new:
            ratios.append(new["seconds"] / old["seconds"])
            driver = [solves.driver_seconds(old), solves.driver_seconds(new)]
            figures = [ratios[-1], *driver, driver[1] / driver[0]]
            rows.append([instance.name, seconds(old), seconds(new), *map(number, figures)])
    print(table(["Instance", "Before", "After", "Ratio", "Driver before", "After", "Ratio"], rows))
    if ratios:
        print(f"After over before, in geometric mean: {statistics.geometric_mean(ratios):.2f}")

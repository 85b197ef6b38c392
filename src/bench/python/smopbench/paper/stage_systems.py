"""Passes, loading, scaling, and the implicit matrix at its largest."""

from contextlib import closing
from functools import partial

import numpy as np

from .. import TOLERANCE
from ..bench import Bench, outcome, scalars
from ..jvm import resident_bytes
from ..store import Record
from . import arrays, solves
from .instances import Catalogue, Instance
from .prepare import aim

HUGE_RATIO = 0.1
HUGE_HEAP = "3g"


def pass_instances(catalogue: Catalogue) -> list[Instance]:
    """The largest dense matrix, then the sparse one at a tenth of its size and in full."""
    dense = next(one for one in catalogue.instances() if one.name == "triazines4/l1/0.1")
    return [dense, *catalogue.scaling_pair()]


def huge_instance(catalogue: Catalogue) -> Instance:
    return Instance("huge", catalogue.polynomial("triazines", 6), rho_ratio=HUGE_RATIO)


def run(bench: Bench) -> None:
    instances = pass_instances(solves.catalogue(bench))
    for instance in instances:
        bench.measure(instance.name, "pass", partial(_pass, bench, instance))
    bench.measure_peer(instances[-1].name, "reader", partial(_reader, bench, *instances[1:]))
    huge = huge_instance(solves.catalogue(bench))
    bench.measure(huge.name, "implicit", partial(_huge, bench, huge))


def _pass(bench: Bench, instance: Instance) -> Record:
    record = solves.solve(bench, instance, "SPARK") | bench.worker.ask("floors")
    a, _ = arrays.load(instance.matrix, bench.cache)
    return record | {"entries": int(a.size)}


def _reader(bench: Bench, warm_up: Instance, instance: Instance) -> Record:
    for one in (warm_up, instance):
        aim(bench, one)
        width = solves.width(bench, one)
        reply = bench.worker.ask("sparkReader", one.fields, width=width, limit=bench.cap)
    return reply | {"outcome": "finished"} if reply else bench.stopped()


def _huge(bench: Bench, instance: Instance) -> Record:
    """In a cold JVM of its own, so that the peak memory is this solve's."""
    worker = bench.worker.another(HUGE_HEAP)
    with closing(worker), resident_bytes(worker.pid) as samples:
        columns = worker.hold(instance.stored("SPARK_IMPLICIT"))["columns"]
        reply = worker.ask("solve", instance.fields, rhoRatio=HUGE_RATIO)
    a, b = arrays.parse(instance.matrix.file)
    inputs, x, y = a.toarray(), np.array(reply["values"]), np.array(reply["dual"])
    chosen = np.column_stack([inputs[:, factors].prod(axis=1) for factors in reply["factors"]])
    rho = HUGE_RATIO * np.linalg.norm(b)
    polar = arrays.largest_monomial_correlation(inputs, instance.matrix.degree, y)
    gap = float(1 - (b @ y - rho * np.linalg.norm(y)) / polar / np.abs(x).sum())
    passed = max(gap, np.linalg.norm(b - chosen @ x) / rho - 1) <= TOLERANCE
    figures = {"gap": gap, "peakBytes": max(samples), "columns": columns}
    return scalars(reply) | outcome(reply, bool(passed)) | figures

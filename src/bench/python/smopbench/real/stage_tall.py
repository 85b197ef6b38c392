"""Validated paths with far more rows than columns, on generated data."""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.linear_model import LassoCV

from sparksmop.sklearn import SmopRegressorCV

from .. import command, estimators
from ..bench import Bench
from ..norms import Vector
from ..store import Record

COLUMNS = 20
FOLDS = 10
WARM_ROWS = 100_000
COLD_ROWS = 1_000_000
COLD_HEAP = "1g"


def name(rows: int) -> str:
    return f"tall-{rows}"


def run(bench: Bench) -> None:
    bench.worker.close()
    # LassoCV does not standardise.
    ours = partial(SmopRegressorCV, cv=FOLDS, standardize=False)
    bench.measure(name(WARM_ROWS), "ours", lambda: _warm(ours) | {"outcome": "certified"})
    peer = partial(LassoCV, cv=FOLDS)
    bench.measure_peer(name(WARM_ROWS), "LassoCV", lambda: _warm(peer) | {"outcome": "finished"})
    bench.measure(name(COLD_ROWS), "command", _cold)


def _generated(rows: int) -> tuple[Vector, Vector]:
    """Gaussian columns and coefficients, and unit noise."""
    random = np.random.default_rng(1)
    matrix = random.normal(size=(rows, COLUMNS))
    return matrix, matrix @ random.normal(size=COLUMNS) + random.normal(size=rows)


def _warm(estimator: Callable[[], Any]) -> Record:
    return estimators.warm(estimator, *_generated(WARM_ROWS))


def _cold() -> Record:
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "tall.csv")
        header = ",".join([*(f"x{j}" for j in range(COLUMNS)), "y"])
        np.savetxt(
            file, np.column_stack(_generated(COLD_ROWS)), "%.6g", ",", header=header, comments=""
        )
        path = ["path", "--input", str(file), "--label", "y", "--intercept", "--folds", str(FOLDS)]
        record, summary = command.run(path, ["--driver-memory", COLD_HEAP])
    return record | {key: summary[key] for key in ("solveSeconds", "nonZeros")}

"""Times scikit-learn estimators, ours among them."""

import statistics
import time
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from sklearn.exceptions import ConvergenceWarning

from . import REPEATS
from .store import Record

WARM_UP_SECONDS = 15.0


def warm(estimator: Callable[[], Any], matrix: Any, labels: Any) -> Record:
    """Whole calls of `fit`, so ours include sending the arrays to the JVM. All must converge."""
    times: list[float] = []
    while sum(times[:-REPEATS]) < WARM_UP_SECONDS:
        start = time.perf_counter()
        with warnings.catch_warnings():
            warnings.simplefilter("error", ConvergenceWarning)
            fitted = estimator().fit(matrix, labels)
        times.append(time.perf_counter() - start)
    return {
        "seconds": statistics.median(times[-REPEATS:]),
        "nonZeros": int(np.count_nonzero(fitted.coef_)),
    }

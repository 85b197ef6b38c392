"""The stages on a Spark Connect session, where this process has no JVM of Spark's.

Each public class gets a subclass that keeps its state as JSON. `solver` fits, on the server if
that has our jar and otherwise here, and `scoring` predicts by plain SQL expressions.
"""

from functools import cache
from typing import Any

from sparksmop import ml
from sparksmop._connect.estimator import ConnectEstimator
from sparksmop._connect.models import ConnectClassifierModel, ConnectRegressionModel
from sparksmop._connect.path import ConnectPath
from sparksmop._connect.saving import ConnectSaved
from sparksmop._stages import SmopEstimator, SmopPath

_MIXINS: dict[type, type] = {
    SmopEstimator: ConnectEstimator,
    SmopPath: ConnectPath,
    ml.SmopRegressionModel: ConnectRegressionModel,
    ml.SmopClassifierModel: ConnectClassifierModel,
}


@cache
def variant(kind: Any) -> Any:
    if issubclass(kind, ConnectSaved):
        return kind
    mixin = next(mixin for base, mixin in _MIXINS.items() if issubclass(kind, base))
    return type(kind.__name__, (mixin, kind), {"__module__": kind.__module__})

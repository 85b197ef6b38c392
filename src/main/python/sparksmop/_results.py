"""Training summaries, evaluations and selections."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyspark.ml.common import _java2py
from pyspark.ml.wrapper import JavaWrapper
from pyspark.sql import DataFrame, SparkSession

from sparksmop._report import Report
from sparksmop._snapshot import Snapshot


@dataclass(frozen=True)
class RegressionEvaluation:
    """How well a model predicts some rows, under MLlib's names. The means are weighted."""

    predictions: DataFrame = field(repr=False)
    numInstances: int
    r2: float
    rootMeanSquaredError: float
    meanSquaredError: float
    meanAbsoluteError: float


@dataclass(frozen=True)
class ClassifierEvaluation:
    """How well a model predicts some rows. `deviance` is a mean: twice MLlib's logLoss."""

    predictions: DataFrame = field(repr=False)
    numInstances: int
    areaUnderROC: float
    accuracy: float
    deviance: float


class Result(JavaWrapper):
    _java_obj: Any

    @property
    def report(self) -> Report:
        return Report(self._java_obj.reportHtml())

    def _table(self, name: str) -> DataFrame:
        if isinstance(self._java_obj, Snapshot):
            return self._java_obj.frame(name)
        table: DataFrame = self._call_java(name)
        return table

    def __repr__(self) -> str:
        return str(self._java_obj.toString())


class SmopSummary(Result):
    """How well a model fits, what was proved over all columns, and how the solver got there.

    `status` is "optimal" or "not_converged". No feasible point has an objective below
    `lowerBound`, and `dual`, with an entry for each row, is the vector that proves it.
    """

    @property
    def numInstances(self) -> int:
        return int(self._java_obj.numInstances())

    @property
    def explanation(self) -> str:
        """How far the answer is from feasible and from optimal, in words."""
        return str(self._java_obj.explanation())

    @property
    def status(self) -> str:
        return word(self._solution.status())

    @property
    def objective(self) -> float:
        return float(self._solution.objective())

    @property
    def lowerBound(self) -> float:
        return float(self._solution.lowerBound())

    @property
    def relativeGap(self) -> float:
        return float(self._solution.relativeGap())

    @property
    def residualNorm(self) -> float:
        return float(self._solution.residualNorm())

    @property
    def rho(self) -> float:
        return float(self._solution.rho())

    @property
    def lambdaValue(self) -> float:
        return float(getattr(self._solution, "lambda")())

    @property
    def lambdaMax(self) -> float:
        return float(self._solution.lambdaMax())

    @property
    def passes(self) -> int:
        return int(self._solution.passes())

    @property
    def solveSeconds(self) -> float:
        return float(self._solution.solveSeconds())

    @property
    def dual(self) -> NDArray[np.float64]:
        return _numbers(self._solution.dual())

    @property
    def dualTail(self) -> NDArray[np.float64]:
        """Nearly always empty. Otherwise the proof uses `dual + dualTail`, summed exactly."""
        return _numbers(self._solution.dualTail())

    @property
    def history(self) -> DataFrame:
        """One row for each scan of the matrix."""
        return self._table("history")

    @property
    def _solution(self) -> Any:
        return self._java_obj.solution()


class SmopRegressionSummary(SmopSummary):
    """The summary of a regression. Its figures are those of the penalised model."""

    @property
    def r2(self) -> float:
        return float(self._java_obj.r2())

    @property
    def rootMeanSquaredError(self) -> float:
        return float(self._java_obj.rootMeanSquaredError())

    @property
    def deviance(self) -> float:
        """The mean for a row, under the poisson and the cox loss."""
        return float(self._java_obj.deviance())

    @property
    def concordance(self) -> float:
        """Harrell's C, under the cox loss."""
        return float(self._java_obj.concordance())


class SmopClassifierSummary(SmopSummary):
    """The summary of a classifier. `residualNorm` is the root of the total deviance."""

    @property
    def areaUnderROC(self) -> float:
        return float(self._java_obj.areaUnderROC())

    @property
    def accuracy(self) -> float:
        return float(self._java_obj.accuracy())

    @property
    def deviance(self) -> float:
        return float(self._java_obj.deviance())


class SmopSelection(Result):
    """Which features are real. `status` is "optimal" if every half's model was proved."""

    @property
    def table(self) -> DataFrame:
        """The index, name, frequency, stable and pValue of each feature that any half chose."""
        return self._table("table")

    @property
    def stable(self) -> list[int]:
        """The indices of the stable features, ascending, as a VectorSlicer takes them."""
        return list(self._java_obj.selection().stable())

    @property
    def threshold(self) -> float:
        """The frequency from which a feature is stable."""
        return float(self._java_obj.selection().threshold())

    @property
    def status(self) -> str:
        return word(self._java_obj.selection().status())


def word(constant: Any) -> str:
    """A Java enum's constant, in lower case."""
    return str(constant).lower()


def _numbers(java_array: Any) -> NDArray[np.float64]:
    if isinstance(java_array, list):
        return np.array(java_array, dtype=np.float64)
    return np.array(_java2py(SparkSession.active().sparkContext, java_array), dtype=np.float64)

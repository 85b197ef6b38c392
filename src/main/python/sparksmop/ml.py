"""The Spark ML estimators and their results.

PySpark finds a saved stage by its Java class name, so the stages must be defined in this module.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from pyspark import keyword_only
from pyspark.ml.linalg import Matrix, Vector
from pyspark.sql import DataFrame

from sparksmop._jvm import to_java
from sparksmop._params import SmopClassifierParams, SmopRegressionParams, SmopValidationParams
from sparksmop._report import Report
from sparksmop._results import (
    ClassifierEvaluation,
    RegressionEvaluation,
    SmopClassifierSummary,
    SmopRegressionSummary,
    SmopSelection,
)
from sparksmop._stages import ConvergenceWarning, SmopEstimator, SmopModel, SmopPath, setter
from sparksmop._verdict import Verdict

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

__all__ = [
    "ClassifierEvaluation",
    "ConvergenceWarning",
    "RegressionEvaluation",
    "Report",
    "SmopClassifier",
    "SmopClassifierCV",
    "SmopClassifierModel",
    "SmopClassifierPath",
    "SmopClassifierSummary",
    "SmopRegression",
    "SmopRegressionCV",
    "SmopRegressionModel",
    "SmopRegressionPath",
    "SmopRegressionSummary",
    "SmopSelection",
    "Verdict",
]


class SmopRegressionModel(SmopRegressionParams, SmopModel):
    """A sparse linear model in the input's units: with `refit`, the least-squares one."""

    _java_name = "ml.SmopRegressionModel"

    @property
    def summary(self) -> SmopRegressionSummary:
        return SmopRegressionSummary(self._java_summary())

    def evaluate(self, dataset: DataFrame) -> RegressionEvaluation:
        """Measures the model on labelled rows, which may be new ones."""
        return RegressionEvaluation(**self._evaluation(dataset, RegressionEvaluation))

    def concordance(self, dataset: DataFrame) -> float:
        """Harrell's C of a survival model on labelled rows, which the driver collects."""
        self._transfer_params_to_java()
        return float(self._call_java("concordance", dataset))

    def withSurvival(self, dataset: DataFrame, outputCol: str, times: Iterable[float]) -> DataFrame:
        """Adds an array to each row, with its chance of no event up to each of these times."""
        self._transfer_params_to_java()
        rows: DataFrame = self._call_java(
            "withSurvival", dataset, outputCol, to_java(array("d", times))
        )
        return rows

    def setCensorCol(self, value: str) -> SmopRegressionModel:
        return self._set(censorCol=value)

    def setStrataCol(self, value: str) -> SmopRegressionModel:
        return self._set(strataCol=value)


class SmopRegressionPath(SmopPath[SmopRegressionModel]):
    """Models for falling values of rho. Points are numbered from 0, the largest rho."""

    _java_name = "ml.SmopRegressionPath"
    _model_class = SmopRegressionModel


class SmopRegression(SmopRegressionParams, SmopEstimator[SmopRegressionModel, SmopRegressionPath]):
    """Sparse linear regression with a proof of optimality.

    Minimises the penalty of the coefficients subject to a bound, rho, on the residual norm.
    Exactly one target says how closely to fit: `rho`, `rhoRatio`, `noiseSd`, `lambdaValue`,
    `sqrtLasso` or `sqrtLassoMu`. Setting one, by a setter or in a grid, clears the others.
    `loss="poisson"` fits counts, and `loss="cox"` times to an event, given a `censorCol`.
    `explainParams()` describes every Param.

    `fit` raises `IllegalArgumentException` for bad data or a rho that no model reaches.
    """

    _java_name = "ml.SmopRegression"
    _model_class = SmopRegressionModel
    _path_class = SmopRegressionPath
    _for_arrays = "SmopRegressor"

    @keyword_only
    def __init__(
        self,
        *,
        featuresCol: str = "features",
        labelCol: str = "label",
        predictionCol: str = "prediction",
        weightCol: str | None = None,
        foldByCol: str | None = None,
        timeByCol: str | None = None,
        offsetCol: str | None = None,
        textCol: str | None = None,
        ngrams: int = 2,
        tokens: str = "words",
        phraseValue: str = "log",
        minDocuments: int = 1,
        standardizeText: bool = False,
        rho: float | None = None,
        rhoRatio: float | None = None,
        noiseSd: float | None = None,
        lambdaValue: float | None = None,
        sqrtLasso: bool = False,
        sqrtLassoMu: float | None = None,
        loss: str = "squared",
        ties: str = "efron",
        censorCol: str = "censor",
        strataCol: str | None = None,
        penalty: str = "l1",
        slopeSequence: str = "linear",
        slopeQ: float = 0.1,
        slopeSpread: float = 1.0,
        slopeWeights: ArrayLike | None = None,
        groupSize: int | None = None,
        groups: ArrayLike | None = None,
        groupWeights: ArrayLike | None = None,
        l1Ratio: float = 0.5,
        scaleRidge: bool = False,
        penaltyWeights: ArrayLike | None = None,
        fitIntercept: bool = True,
        standardization: bool = True,
        nonNegative: bool = False,
        polyDegree: int = 0,
        refit: bool = False,
        tol: float = 1e-6,
        maxIter: int = 100,
        timeLimit: float | None = None,
        rootFinder: str = "secant",
        solver: str = "auto",
        resultFolder: str | None = None,
        overwrite: bool = False,
        restart: bool = False,
        checkpointSeconds: float = 10.0,
    ) -> None:
        super().__init__()

    setLoss = setter(SmopRegressionParams.loss)
    setTies = setter(SmopRegressionParams.ties)
    setCensorCol = setter(SmopRegressionParams.censorCol)
    setStrataCol = setter(SmopRegressionParams.strataCol)
    setNoiseSd = setter(SmopRegressionParams.noiseSd)
    setSqrtLasso = setter(SmopRegressionParams.sqrtLasso)
    setSqrtLassoMu = setter(SmopRegressionParams.sqrtLassoMu)
    setRefit = setter(SmopRegressionParams.refit)


class SmopClassifierModel(SmopClassifierParams, SmopModel):
    """A sparse classifier. With more than two classes, each has its own coefficients."""

    _java_name = "ml.SmopClassifierModel"

    @property
    def classes(self) -> list[float]:
        """The label's values, ascending, which is the order of the predicted vectors."""
        return list(self._java_obj.classes())

    @property
    def numClasses(self) -> int:
        return int(self._java_obj.numClasses())

    @property
    def coefficientMatrix(self) -> Matrix:
        """A row for each class, or as in MLlib a single one for two classes."""
        matrix: Matrix = self._call_java("coefficientMatrix")
        return matrix

    @property
    def interceptVector(self) -> Vector:
        vector: Vector = self._call_java("interceptVector")
        return vector

    @property
    def summary(self) -> SmopClassifierSummary:
        return SmopClassifierSummary(self._java_summary())

    def evaluate(self, dataset: DataFrame) -> ClassifierEvaluation:
        """Measures the model on labelled rows, which may be new ones."""
        return ClassifierEvaluation(**self._evaluation(dataset, ClassifierEvaluation))

    def predictRaw(self, features: Vector | Iterable[float]) -> Vector:
        vector: Vector = self._on_row("predictRaw", features)
        return vector

    def predictProbability(self, features: Vector | Iterable[float]) -> Vector:
        vector: Vector = self._on_row("predictProbability", features)
        return vector

    def setRawPredictionCol(self, value: str) -> SmopClassifierModel:
        return self._set(rawPredictionCol=value)

    def setProbabilityCol(self, value: str) -> SmopClassifierModel:
        return self._set(probabilityCol=value)

    def setThreshold(self, value: float) -> SmopClassifierModel:
        return self._set(threshold=value)


class SmopClassifierPath(SmopPath[SmopClassifierModel]):
    """Classifiers for falling values of rho. Points are numbered from 0, the largest rho."""

    _java_name = "ml.SmopClassifierPath"
    _model_class = SmopClassifierModel


class SmopClassifier(SmopClassifierParams, SmopEstimator[SmopClassifierModel, SmopClassifierPath]):
    """Sparse logistic or multinomial regression with a proof of optimality.

    Minimises the penalty of the coefficients subject to a deviance of at most rho squared. Of
    two values of the label, the larger is the positive class. More must be whole numbers, and each
    then has its own coefficients. Exactly one target says how closely to fit: `rho`, `rhoRatio` or
    `lambdaValue`. `explainParams()` describes every Param.
    """

    _java_name = "ml.SmopClassifier"
    _model_class = SmopClassifierModel
    _path_class = SmopClassifierPath
    _for_arrays = "SmopClassifier"

    @keyword_only
    def __init__(
        self,
        *,
        featuresCol: str = "features",
        labelCol: str = "label",
        predictionCol: str = "prediction",
        rawPredictionCol: str = "rawPrediction",
        probabilityCol: str = "probability",
        threshold: float = 0.5,
        classWeights: str | None = None,
        weightCol: str | None = None,
        foldByCol: str | None = None,
        timeByCol: str | None = None,
        offsetCol: str | None = None,
        textCol: str | None = None,
        ngrams: int = 2,
        tokens: str = "words",
        phraseValue: str = "log",
        minDocuments: int = 1,
        standardizeText: bool = False,
        rho: float | None = None,
        rhoRatio: float | None = None,
        lambdaValue: float | None = None,
        penalty: str = "l1",
        slopeSequence: str = "linear",
        slopeQ: float = 0.1,
        slopeSpread: float = 1.0,
        slopeWeights: ArrayLike | None = None,
        groupSize: int | None = None,
        groups: ArrayLike | None = None,
        groupWeights: ArrayLike | None = None,
        l1Ratio: float = 0.5,
        scaleRidge: bool = False,
        penaltyWeights: ArrayLike | None = None,
        fitIntercept: bool = True,
        standardization: bool = True,
        nonNegative: bool = False,
        polyDegree: int = 0,
        tol: float = 1e-6,
        maxIter: int = 100,
        timeLimit: float | None = None,
        rootFinder: str = "secant",
        solver: str = "auto",
        resultFolder: str | None = None,
        overwrite: bool = False,
        restart: bool = False,
        checkpointSeconds: float = 10.0,
    ) -> None:
        super().__init__()

    setRawPredictionCol = setter(SmopClassifierParams.rawPredictionCol)
    setProbabilityCol = setter(SmopClassifierParams.probabilityCol)
    setClassWeights = setter(SmopClassifierParams.classWeights)
    setThreshold = setter(SmopClassifierParams.threshold)


class _Validating(SmopValidationParams):
    @keyword_only
    def __init__(
        self: Any,
        *,
        numFolds: int = 5,
        seed: int = 0,
        point: str = "min",
        score: str = "error",
        repeats: int = 1,
        maxNonZeros: int | None = None,
        rhoRatios: ArrayLike | None = None,
        lambdas: ArrayLike | None = None,
        l1Ratios: ArrayLike | None = None,
        **params: Any,
    ) -> None:
        SmopEstimator.__init__(self)

    setNumFolds = setter(SmopValidationParams.numFolds)
    setSeed = setter(SmopValidationParams.seed)
    setPoint = setter(SmopValidationParams.point)
    setScore = setter(SmopValidationParams.score)
    setRepeats = setter(SmopValidationParams.repeats)
    setMaxNonZeros = setter(SmopValidationParams.maxNonZeros)
    setRhoRatios = setter(SmopValidationParams.rhoRatios)
    setLambdas = setter(SmopValidationParams.lambdas)
    setL1Ratios = setter(SmopValidationParams.l1Ratios)


class SmopRegressionCV(_Validating, SmopRegression):
    """`SmopRegression` with rho chosen by cross-validating a path, so it takes no target.

    The folds depend on the rows and the `seed`, and not on the partitions. `point` is "min" for the
    best score, or "1se" for the smallest model within a standard error of it. The model's `path`
    has every point.
    """

    _java_name = "ml.SmopRegressionCV"


class SmopClassifierCV(_Validating, SmopClassifier):
    """`SmopClassifier` with rho chosen as by `SmopRegressionCV`, on stratified folds."""

    _java_name = "ml.SmopClassifierCV"


SmopRegressionModel._path_class = SmopRegressionPath
SmopClassifierModel._path_class = SmopClassifierPath

"""The Params of the estimators and their models. Their defaults, docs and rules are the JVM's."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from pyspark.ml.param import Param, Params, TypeConverters
from pyspark.ml.wrapper import JavaParams

from sparksmop._jvm import java_class, to_java

T = TypeVar("T")


# Not TypeConverters.toList*: PySpark fetches those from the JVM one entry at a time.
def _floats(value: Any) -> Sequence[float]:
    return TypeConverters.toListFloat(value.tolist() if hasattr(value, "tolist") else value)


def _ints(value: Any) -> Sequence[int]:
    return TypeConverters.toListInt(value.tolist() if hasattr(value, "tolist") else value)


def _param(name: str, convert: Callable[[Any], T]) -> Param[T]:
    return Param(Params._dummy(), name, "", convert)


def _getter(param: Param[T]) -> Callable[[Params], T]:
    def get(self: Params) -> T:
        value: T = self.getOrDefault(param.name)
        return value

    return get


class SmopParams(JavaParams):
    _java_obj: Any

    featuresCol = _param("featuresCol", TypeConverters.toString)
    labelCol = _param("labelCol", TypeConverters.toString)
    predictionCol = _param("predictionCol", TypeConverters.toString)
    weightCol = _param("weightCol", TypeConverters.toString)
    foldByCol = _param("foldByCol", TypeConverters.toString)
    timeByCol = _param("timeByCol", TypeConverters.toString)
    offsetCol = _param("offsetCol", TypeConverters.toString)
    textCol = _param("textCol", TypeConverters.toString)
    ngrams = _param("ngrams", TypeConverters.toInt)
    tokens = _param("tokens", TypeConverters.toString)
    phraseValue = _param("phraseValue", TypeConverters.toString)
    minDocuments = _param("minDocuments", TypeConverters.toInt)
    standardizeText = _param("standardizeText", TypeConverters.toBoolean)
    rho = _param("rho", TypeConverters.toFloat)
    rhoRatio = _param("rhoRatio", TypeConverters.toFloat)
    lambdaValue = _param("lambdaValue", TypeConverters.toFloat)
    penalty = _param("penalty", TypeConverters.toString)
    slopeSequence = _param("slopeSequence", TypeConverters.toString)
    slopeQ = _param("slopeQ", TypeConverters.toFloat)
    slopeSpread = _param("slopeSpread", TypeConverters.toFloat)
    slopeWeights = _param("slopeWeights", _floats)
    groupSize = _param("groupSize", TypeConverters.toInt)
    groups = _param("groups", _ints)
    groupWeights = _param("groupWeights", _floats)
    l1Ratio = _param("l1Ratio", TypeConverters.toFloat)
    scaleRidge = _param("scaleRidge", TypeConverters.toBoolean)
    penaltyWeights = _param("penaltyWeights", _floats)
    fitIntercept = _param("fitIntercept", TypeConverters.toBoolean)
    standardization = _param("standardization", TypeConverters.toBoolean)
    nonNegative = _param("nonNegative", TypeConverters.toBoolean)
    polyDegree = _param("polyDegree", TypeConverters.toInt)
    tol = _param("tol", TypeConverters.toFloat)
    maxIter = _param("maxIter", TypeConverters.toInt)
    timeLimit = _param("timeLimit", TypeConverters.toFloat)
    rootFinder = _param("rootFinder", TypeConverters.toString)
    solver = _param("solver", TypeConverters.toString)
    resultFolder = _param("resultFolder", TypeConverters.toString)
    overwrite = _param("overwrite", TypeConverters.toBoolean)
    restart = _param("restart", TypeConverters.toBoolean)
    checkpointSeconds = _param("checkpointSeconds", TypeConverters.toFloat)

    getFeaturesCol = _getter(featuresCol)
    getLabelCol = _getter(labelCol)
    getPredictionCol = _getter(predictionCol)
    getWeightCol = _getter(weightCol)
    getFoldByCol = _getter(foldByCol)
    getTimeByCol = _getter(timeByCol)
    getOffsetCol = _getter(offsetCol)
    getTextCol = _getter(textCol)
    getNgrams = _getter(ngrams)
    getTokens = _getter(tokens)
    getPhraseValue = _getter(phraseValue)
    getMinDocuments = _getter(minDocuments)
    getStandardizeText = _getter(standardizeText)
    getRho = _getter(rho)
    getRhoRatio = _getter(rhoRatio)
    getLambdaValue = _getter(lambdaValue)
    getPenalty = _getter(penalty)
    getSlopeSequence = _getter(slopeSequence)
    getSlopeQ = _getter(slopeQ)
    getSlopeSpread = _getter(slopeSpread)
    getSlopeWeights = _getter(slopeWeights)
    getGroupSize = _getter(groupSize)
    getGroups = _getter(groups)
    getGroupWeights = _getter(groupWeights)
    getL1Ratio = _getter(l1Ratio)
    getScaleRidge = _getter(scaleRidge)
    getPenaltyWeights = _getter(penaltyWeights)
    getFitIntercept = _getter(fitIntercept)
    getStandardization = _getter(standardization)
    getNonNegative = _getter(nonNegative)
    getPolyDegree = _getter(polyDegree)
    getTol = _getter(tol)
    getMaxIter = _getter(maxIter)
    getTimeLimit = _getter(timeLimit)
    getRootFinder = _getter(rootFinder)
    getSolver = _getter(solver)
    getResultFolder = _getter(resultFolder)
    getOverwrite = _getter(overwrite)
    getRestart = _getter(restart)
    getCheckpointSeconds = _getter(checkpointSeconds)

    def _clear_displaced(self, applied: dict[Param[Any], Any]) -> None:
        """Clears the Params that newly applied values replace, such as another target."""
        self._transfer_params_to_java()
        java_class("internal.ml.ParamRules").clearDisplaced(
            self._java_obj, self._transfer_param_map_to_java(applied)
        )
        for param in list(self._paramMap):
            if not self._java_obj.isSet(self._java_obj.getParam(param.name)):
                self.clear(param)

    def _make_java_param_pair(self, param: Param[T], value: T) -> Any:
        converted: Any = param.typeConverter(value)
        if isinstance(converted, list):
            converted = to_java(array("i" if param.name == "groups" else "d", converted))
        return self._java_obj.getParam(param.name).w(converted)

    def _transfer_params_from_java(self) -> None:
        super()._transfer_params_from_java()
        for param in self.params:
            param.doc = self._java_obj.getParam(param.name).doc()


class SmopRegressionParams(SmopParams):
    loss = _param("loss", TypeConverters.toString)
    ties = _param("ties", TypeConverters.toString)
    censorCol = _param("censorCol", TypeConverters.toString)
    strataCol = _param("strataCol", TypeConverters.toString)
    noiseSd = _param("noiseSd", TypeConverters.toFloat)
    sqrtLasso = _param("sqrtLasso", TypeConverters.toBoolean)
    sqrtLassoMu = _param("sqrtLassoMu", TypeConverters.toFloat)
    refit = _param("refit", TypeConverters.toBoolean)

    getLoss = _getter(loss)
    getTies = _getter(ties)
    getCensorCol = _getter(censorCol)
    getStrataCol = _getter(strataCol)
    getNoiseSd = _getter(noiseSd)
    getSqrtLasso = _getter(sqrtLasso)
    getSqrtLassoMu = _getter(sqrtLassoMu)
    getRefit = _getter(refit)


class SmopClassifierParams(SmopParams):
    rawPredictionCol = _param("rawPredictionCol", TypeConverters.toString)
    probabilityCol = _param("probabilityCol", TypeConverters.toString)
    classWeights = _param("classWeights", TypeConverters.toString)
    threshold = _param("threshold", TypeConverters.toFloat)

    getRawPredictionCol = _getter(rawPredictionCol)
    getProbabilityCol = _getter(probabilityCol)
    getClassWeights = _getter(classWeights)
    getThreshold = _getter(threshold)


class SmopValidationParams(SmopParams):
    numFolds = _param("numFolds", TypeConverters.toInt)
    seed = _param("seed", TypeConverters.toInt)
    point = _param("point", TypeConverters.toString)
    score = _param("score", TypeConverters.toString)
    repeats = _param("repeats", TypeConverters.toInt)
    maxNonZeros = _param("maxNonZeros", TypeConverters.toInt)
    rhoRatios = _param("rhoRatios", _floats)
    lambdas = _param("lambdas", _floats)
    l1Ratios = _param("l1Ratios", _floats)

    getNumFolds = _getter(numFolds)
    getSeed = _getter(seed)
    getPoint = _getter(point)
    getScore = _getter(score)
    getRepeats = _getter(repeats)
    getMaxNonZeros = _getter(maxNonZeros)
    getRhoRatios = _getter(rhoRatios)
    getLambdas = _getter(lambdas)
    getL1Ratios = _getter(l1Ratios)

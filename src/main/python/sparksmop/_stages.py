"""What the estimators, their models and their paths share."""

from __future__ import annotations

import json
import warnings
from array import array
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar, cast

from pyspark.errors import IllegalArgumentException
from pyspark.ml.feature import CountVectorizerModel
from pyspark.ml.linalg import DenseVector, SparseVector, Vector
from pyspark.ml.param import Param
from pyspark.ml.util import JavaMLReadable, JavaMLReader, JavaMLWritable, JavaMLWriter
from pyspark.ml.wrapper import JavaEstimator, JavaModel, JavaWrapper
from pyspark.sql import DataFrame
from pyspark.sql.utils import is_remote

from sparksmop._jvm import interruptible, java_class, plain_errors, to_java
from sparksmop._params import SmopParams
from sparksmop._results import Result, SmopSelection, word
from sparksmop._verdict import Verdict

if TYPE_CHECKING:
    from typing import Self

T = TypeVar("T")
M = TypeVar("M", bound="SmopModel")
P = TypeVar("P", bound="SmopPath[Any]")
E = TypeVar("E", bound="SmopEstimator[Any, Any]")

_TARGETS = ("rho", "rhoRatio", "noiseSd", "lambdaValue", "sqrtLasso", "sqrtLassoMu")


class ConvergenceWarning(UserWarning):
    """A limit stopped the solver. The model is its best iterate, and the summary has the gap."""


@dataclass(frozen=True)
class Source:
    """What a fit reads.

    :param labels: the names of several label columns; None for the stage's own
    :param by_column: where each row is a feature: its name's column, its values', and the labels
    """

    dataset: DataFrame
    labels: list[str] | None = None
    by_column: tuple[str, str, list[float]] | None = None

    def java_arguments(self) -> list[Any]:
        if self.by_column is None:
            return [self.dataset._jdf]
        names, values, labels = self.by_column
        return [self.dataset._jdf, names, values, to_java(array("d", labels))]


def for_session(kind: type[T]) -> type[T]:
    """The class itself, or on Spark Connect its subclass that needs no JVM in this process."""
    if not is_remote():
        return kind
    from sparksmop._connect import variant

    subclass: type[T] = variant(cast(Any, kind))
    return subclass


def setter(param: Param[T]) -> Callable[[E, T], E]:
    return lambda self, value: self.setParams(**{param.name: value})


class _Writer(JavaMLWriter):
    def save(self, path: str) -> None:
        with plain_errors():
            super().save(path)


class _Saved(JavaMLWritable, JavaMLReadable[Any]):
    """Saved and loaded by the Java class that `_java_name` names."""

    _java_name: ClassVar[str]

    def __new__(cls, *args: Any, **kwargs: Any) -> Self:
        return super().__new__(for_session(cls))

    def write(self) -> JavaMLWriter:
        return _Writer(self)

    @classmethod
    def read(cls) -> JavaMLReader[Self]:
        return for_session(cls)._reader()

    @classmethod
    def _reader(cls) -> JavaMLReader[Self]:
        java_class(cls._java_name)
        return JavaMLReader(cls)


class SmopEstimator(SmopParams, JavaEstimator[M], _Saved, Generic[M, P]):
    _input_kwargs: dict[str, Any]
    _model_class: type[M]
    _path_class: type[P]
    _for_arrays: ClassVar[str]

    def __init__(self) -> None:
        super().__init__()
        self._declare_params()
        self.setParams(**self._input_kwargs)

    def setParams(self, **values: Any) -> Self:
        """Sets Params by name. None clears one."""
        for name, value in values.items():
            if value is None:
                self.clear(self.getParam(name))
            else:
                self._set(**{self.getParam(name).name: value})
        targets = [name for name in _TARGETS if values.get(name) is not None]
        if targets:
            self._clear_displaced({self.getParam(name): values[name] for name in targets})
        return self

    setFeaturesCol = setter(SmopParams.featuresCol)
    setLabelCol = setter(SmopParams.labelCol)
    setPredictionCol = setter(SmopParams.predictionCol)
    setWeightCol = setter(SmopParams.weightCol)
    setFoldByCol = setter(SmopParams.foldByCol)
    setTimeByCol = setter(SmopParams.timeByCol)
    setOffsetCol = setter(SmopParams.offsetCol)
    setTextCol = setter(SmopParams.textCol)
    setNgrams = setter(SmopParams.ngrams)
    setTokens = setter(SmopParams.tokens)
    setPhraseValue = setter(SmopParams.phraseValue)
    setMinDocuments = setter(SmopParams.minDocuments)
    setStandardizeText = setter(SmopParams.standardizeText)
    setRho = setter(SmopParams.rho)
    setRhoRatio = setter(SmopParams.rhoRatio)
    setLambdaValue = setter(SmopParams.lambdaValue)
    setPenalty = setter(SmopParams.penalty)
    setSlopeSequence = setter(SmopParams.slopeSequence)
    setSlopeQ = setter(SmopParams.slopeQ)
    setSlopeSpread = setter(SmopParams.slopeSpread)
    setSlopeWeights = setter(SmopParams.slopeWeights)
    setGroupSize = setter(SmopParams.groupSize)
    setGroups = setter(SmopParams.groups)
    setGroupWeights = setter(SmopParams.groupWeights)
    setL1Ratio = setter(SmopParams.l1Ratio)
    setScaleRidge = setter(SmopParams.scaleRidge)
    setPenaltyWeights = setter(SmopParams.penaltyWeights)
    setFitIntercept = setter(SmopParams.fitIntercept)
    setStandardization = setter(SmopParams.standardization)
    setNonNegative = setter(SmopParams.nonNegative)
    setPolyDegree = setter(SmopParams.polyDegree)
    setTol = setter(SmopParams.tol)
    setMaxIter = setter(SmopParams.maxIter)
    setTimeLimit = setter(SmopParams.timeLimit)
    setRootFinder = setter(SmopParams.rootFinder)
    setSolver = setter(SmopParams.solver)
    setResultFolder = setter(SmopParams.resultFolder)
    setOverwrite = setter(SmopParams.overwrite)
    setRestart = setter(SmopParams.restart)
    setCheckpointSeconds = setter(SmopParams.checkpointSeconds)

    def setWarmStart(self, model: M | Iterable[M] | None) -> Self:
        """Starts from an earlier model on the same columns, or from one for each label.

        Not saved with the estimator.
        """
        models = model if isinstance(model, Iterable) else [] if model is None else [model]
        self._java_obj.setWarmStarts([each._java_obj for each in models])
        return self

    def setFeatureNames(self, names: Iterable[str] | CountVectorizerModel | None) -> Self:
        """A name for each feature, or a vocabulary. Not saved with the estimator."""
        self._java_obj.setFeatureNames(None if names is None else _java_names(names))
        return self

    def fit(self, dataset: DataFrame, params: Any = None) -> Any:
        self._require_frame(dataset)
        return super().fit(dataset, params)

    def fitPath(
        self,
        dataset: DataFrame,
        *,
        rhos: Iterable[float] | None = None,
        rhoRatios: Iterable[float] | None = None,
        lambdas: Iterable[float] | None = None,
        points: int | None = None,
        minRhoRatio: float | None = None,
        maxNonZeros: int | None = None,
        numFolds: int | None = None,
        seed: int = 0,
        repeats: int | None = None,
        score: str | None = None,
        l1Ratios: Iterable[float] | None = None,
    ) -> P:
        """Fits from the empty model down on one cached matrix, and validates given `numFolds`.

        The data decides the points, unless you give `rhos`, `rhoRatios`, `lambdas`, or a fixed grid
        by `points` and `minRhoRatio`. The estimator's own target plays no part. Of `l1Ratios`, the
        path that validates best is returned.
        """
        options = {
            "rhos": rhos,
            "rhoRatios": rhoRatios,
            "lambdas": lambdas,
            "points": points,
            "minRhoRatio": minRhoRatio,
            "maxNonZeros": maxNonZeros,
            "numFolds": numFolds,
            "seed": seed,
            "repeats": repeats,
            "score": score,
            "l1Ratios": l1Ratios,
        }
        return self._warned_paths(self._source(dataset), options)[0]

    def fitLabels(self, dataset: DataFrame, labelCols: Iterable[str]) -> list[M]:
        """A model for each label, with one load and shared scans.

        The `multi-task` penalty chooses their columns together. Each model's output columns end
        in an underscore and its label.
        """
        return self._models(self._source(dataset, list(labelCols)))

    def fitPaths(self, dataset: DataFrame, labelCols: Iterable[str], **options: Any) -> list[P]:
        """The same for paths, with the options of `fitPath`."""
        return self._warned_paths(self._source(dataset, list(labelCols)), options)

    def fitColumns(
        self, dataset: DataFrame, nameCol: str, valuesCol: str, labels: Iterable[float]
    ) -> M:
        """Fits a DataFrame that has a row for each feature, as Glow has for each variant.

        A row holds the feature's name, and an array with a value for each of the labels.
        """
        return self._models(self._by_column(dataset, nameCol, valuesCol, labels))[0]

    def fitColumnsPath(
        self,
        dataset: DataFrame,
        nameCol: str,
        valuesCol: str,
        labels: Iterable[float],
        **options: Any,
    ) -> P:
        """The same for a path, with the options of `fitPath`."""
        return self._warned_paths(self._by_column(dataset, nameCol, valuesCol, labels), options)[0]

    def select(
        self,
        dataset: DataFrame,
        *,
        subsamples: int | None = None,
        columnsPerFit: int | None = None,
        falseColumns: float | None = None,
        pValues: bool = False,
        seed: int = 0,
    ) -> SmopSelection:
        """Tells which features are real, by how often fits to halves of the rows choose them.

        Each of the `subsamples` halves (100) chooses at most `columnsPerFit` features, and on
        average `falseColumns` (1) of the stable ones may be false. The target plays no part.
        """
        options = _selection_options(subsamples, columnsPerFit, falseColumns, pValues, seed)
        return _warned(self._selection(self._source(dataset), options))

    def selectColumns(
        self,
        dataset: DataFrame,
        nameCol: str,
        valuesCol: str,
        labels: Iterable[float],
        **options: Any,
    ) -> SmopSelection:
        """The same for data as `fitColumns` takes it, with the options of `select`."""
        source = self._by_column(dataset, nameCol, valuesCol, labels)
        return _warned(self._selection(source, _selection_options(**options)))

    def verify(
        self, dataset: DataFrame, folder: str, labelCols: Iterable[str] | None = None
    ) -> Verdict:
        """Checks the models, figures and proofs in a result folder of any front end.

        The dataset must have the fit's rows, features and classes, in the same order. Of the
        Params, only those that say how to read it play a part.
        """
        labels = [self.getLabelCol()] if labelCols is None else list(labelCols)
        found = self._verdict(self._source(dataset, labels), str(folder))
        return Verdict(
            list(found.faults()),
            word(found.status()),
            list(found.measured()),
            list(found.unchecked()),
        )

    def copy(self, extra: dict[Param[Any], Any] | None = None) -> Self:
        copied = super().copy(extra)
        if extra:
            copied._clear_displaced(extra)
        return copied

    def _fit(self, dataset: DataFrame) -> M:
        model = self._models(Source(dataset))[0]
        if (path := model.path) is not None:
            _warn_of(path)
        return model

    def _declare_params(self) -> None:
        self._java_obj = java_class(self._java_name)(self.uid)
        self._transfer_params_from_java()

    def _models(self, source: Source) -> list[M]:
        stage, arguments = self._to_java(), source.java_arguments()
        with interruptible():
            if source.labels is not None:
                models = stage.fitLabels(*arguments, source.labels)
            else:
                models = [(stage.fitColumns if source.by_column else stage.fit)(*arguments)]
        return [self._create_model(model) for model in models]

    def _paths(self, source: Source, options: dict[str, Any]) -> list[P]:
        given = {
            n: to_java(array("d", v)) if isinstance(v, list) else v for n, v in options.items()
        }
        stage, arguments = self._to_java(), source.java_arguments()
        with interruptible():
            arguments.append(java_class("internal.ml.ParamRules").path(given))
            if source.labels is not None:
                paths = stage.fitPaths(*arguments, source.labels)
            else:
                paths = [(stage.fitColumnsPath if source.by_column else stage.fitPath)(*arguments)]
        return [self._path_class(path) for path in paths]

    def _selection(self, source: Source, options: dict[str, Any]) -> SmopSelection:
        stage = self._to_java()
        with interruptible():
            settings = java_class("internal.ml.ParamRules").selection(options)
            select = stage.selectColumns if source.by_column else stage.select
            return SmopSelection(select(*source.java_arguments(), settings))

    def _verdict(self, source: Source, folder: str) -> Any:
        with interruptible():
            return self._to_java().verifyLabels(*source.java_arguments(), folder, source.labels)

    def _create_model(self, java_model: Any) -> M:
        solution = java_model.summary().solution()
        if word(solution.status()) == "not_converged":
            warning = java_class("internal.ml.ParamRules").stage(self._java_obj).warning(solution)
            warnings.warn(warning, ConvergenceWarning, stacklevel=4)
        model: M = self._model_class._from_java(java_model)
        return model

    def _warned_paths(self, source: Source, options: dict[str, Any]) -> list[P]:
        paths = self._paths(source, _path_options(options))
        for path in paths:
            _warn_of(path)
        return paths

    def _source(self, dataset: DataFrame, labels: list[str] | None = None) -> Source:
        self._require_frame(dataset)
        return Source(dataset, labels)

    def _by_column(
        self, dataset: DataFrame, names: str, values: str, labels: Iterable[float]
    ) -> Source:
        self._require_frame(dataset)
        return Source(dataset, by_column=(names, values, [*map(float, labels)]))

    def _require_frame(self, dataset: object) -> None:
        if not isinstance(dataset, DataFrame):
            raise TypeError(
                f"{type(self).__name__} needs a Spark DataFrame, but was given "
                f"{type(dataset).__module__.partition('.')[0]}.{type(dataset).__name__}. For "
                f"pandas, NumPy or SciPy data, use sparksmop.sklearn.{self._for_arrays}."
            )


class SmopModel(SmopParams, JavaModel, _Saved):
    _path_class: ClassVar[type[SmopPath[Any]]]

    @classmethod
    def open(cls, folder: str, point: int | str | None = None, refit: bool = False) -> Self:
        """The model in a result folder of any front end.

        It reads the features column or, where the data has none, the columns that it was fitted
        to, by name. `point` is "min", "1se" or a number; by default, the one that a path chose.
        `refit` takes a regression's least-squares coefficients.
        """
        model, *others = cls.openLabels(folder, point, refit)
        if others:
            raise IllegalArgumentException("the folder has several labels; use openLabels")
        return model

    @classmethod
    def openLabels(
        cls, folder: str, point: int | str | None = None, refit: bool = False
    ) -> list[Self]:
        """The same for each of several labels, with output columns as `fitLabels` names them."""
        return for_session(cls)._open(str(folder), None if point is None else str(point), refit)

    @classmethod
    def _open(cls, folder: str, point: str | None, refit: bool) -> list[Self]:
        with plain_errors():
            models = java_class(cls._java_name).openLabels(
                folder, point, *([True] if refit else [])
            )
        return [cls._from_java(model) for model in models]

    @property
    def path(self) -> Any:
        """The path that a CV estimator chose this model from. Other and saved models have None."""
        found = self._java_obj.path()
        return self._path_class(found.get()) if found.isPresent() else None

    @property
    def coefficients(self) -> SparseVector:
        """One entry a column. Past 2^31 - 1 expanded columns, use `coefficientTable`."""
        vector: SparseVector = self._call_java("coefficients")
        return vector

    @property
    def coefficientTable(self) -> DataFrame:
        """The index, name and value of each coefficient that is not 0."""
        table: DataFrame = self._call_java("coefficientTable")
        return table

    @property
    def intercept(self) -> float:
        return float(self._call_java("intercept"))

    @property
    def numFeatures(self) -> int:
        """The width of the input, before any polynomial expansion."""
        return int(self._java_obj.numFeatures())

    @property
    def hasSummary(self) -> bool:
        """False for a loaded model, or a point of a loaded path."""
        return bool(self._java_obj.hasSummary())

    def predict(self, features: Vector | Iterable[float]) -> float:
        return float(self._on_row("predict", features))

    def setFeatureNames(self, names: Iterable[str] | CountVectorizerModel) -> Self:
        """A name for each feature, or a vocabulary. The model keeps those that it uses."""
        self._java_obj.setFeatureNames(_java_names(names))
        return self

    def setFeaturesCol(self, value: str) -> Self:
        return self._set(featuresCol=value)

    def setTextCol(self, value: str) -> Self:
        return self._set(textCol=value)

    def setOffsetCol(self, value: str) -> Self:
        return self._set(offsetCol=value)

    def setPredictionCol(self, value: str) -> Self:
        return self._set(predictionCol=value)

    def _call_java(self, name: str, *args: Any) -> Any:
        with plain_errors():
            return super()._call_java(name, *args)

    def _on_row(self, method: str, features: Vector | Iterable[float]) -> Any:
        self._transfer_params_to_java()
        vector = features if isinstance(features, Vector) else DenseVector(list(features))
        return self._call_java(method, vector)

    def _java_summary(self) -> Any:
        if not self.hasSummary:
            raise RuntimeError(f"{self.uid} has no training summary: a saved model keeps none")
        return self._java_obj.summary()

    def _evaluation(self, dataset: DataFrame, kind: Any) -> dict[str, Any]:
        """The fields of a dataclass, from the Java record that has the same names."""
        self._transfer_params_to_java()
        record = JavaWrapper(self._call_java("evaluate", dataset))
        return {field.name: record._call_java(field.name) for field in fields(kind)}


class SmopPath(Result, _Saved, Generic[M]):
    """Models for falling values of rho. Points are numbered from 0, the largest rho."""

    _model_class: type[M]

    @property
    def points(self) -> DataFrame:
        """One row for each point: its certificate, and its validation error or null."""
        return self._table("points")

    @property
    def coefficientTable(self) -> DataFrame:
        """The point, rho, index, name and value of every coefficient that is not 0."""
        return self._table("coefficientTable")

    @property
    def smallestResidualNorm(self) -> float | None:
        """The least residual of any model, where a rho below it ended the path early."""
        tail = self._java_obj.solutionPath().infeasibleTail()
        return float(tail.get().residualNorm()) if tail.isPresent() else None

    @property
    def passes(self) -> int:
        """How many scans of the matrix the path and its folds took together."""
        return int(self._java_obj.solutionPath().passes())

    @property
    def l1RatioTrials(self) -> list[dict[str, float]]:
        """How each of the `l1Ratios` fared, the best first. This is the path of the best."""
        figures = ("l1Ratio", "score", "standardError", "nonZeros")
        trials = self._java_obj.solutionPath().l1RatioTrials()
        return [{name: getattr(trial, name)() for name in figures} for trial in trials]

    @property
    def stop(self) -> str:
        """Why the path ended, as a word such as "error_turned" or "limit"."""
        return word(self._java_obj.solutionPath().stop())

    @property
    def stopReason(self) -> str:
        return str(self._java_obj.solutionPath().stopReason())

    @property
    def warnings(self) -> list[str]:
        """Which points and folds are missing or unproved, and why."""
        return list(self._java_obj.solutionPath().warnings())

    @property
    def bestModel(self) -> M:
        """The model with the least validation error."""
        return self._model(self._java_obj.bestModel())

    @property
    def oneStandardErrorModel(self) -> M:
        """The model of the largest rho whose error is within one standard error of the least."""
        return self._model(self._java_obj.oneStandardErrorModel())

    def model(self, point: int) -> M:
        return self._model(self._java_obj.model(int(point)))

    def setFeatureNames(self, names: Iterable[str] | CountVectorizerModel) -> Self:
        """A name for each feature, or a vocabulary. The path keeps those that it uses."""
        self._java_obj.setFeatureNames(_java_names(names))
        return self

    def _model(self, java_model: Any) -> M:
        model: M = self._model_class._from_java(java_model)
        return model

    def _to_java(self) -> Any:
        return self._java_obj

    @classmethod
    def _from_java(cls, java_path: Any) -> Self:
        return cls(java_path)


def _path_options(options: dict[str, Any]) -> dict[str, Any]:
    given = {name: value for name, value in options.items() if value is not None}
    if "rhos" in given and "rhoRatios" in given:
        raise ValueError("give rhos or rhoRatios, not both")
    if "numFolds" not in given:
        given.pop("seed", None)
    for name, value in given.items():
        if name in ("rhos", "rhoRatios", "lambdas", "l1Ratios"):
            given[name] = [*map(float, value)]
        elif name != "score":
            given[name] = float(value) if name == "minRhoRatio" else int(value)
    return given


def _warn_of(path: SmopPath[Any]) -> None:
    for warning in path.warnings or ([path.stopReason] if path.stop == "limit" else []):
        warnings.warn(warning, ConvergenceWarning, stacklevel=4)


def _selection_options(
    subsamples: int | None = None,
    columnsPerFit: int | None = None,
    falseColumns: float | None = None,
    pValues: bool = False,
    seed: int = 0,
) -> dict[str, Any]:
    counts = {"subsamples": subsamples, "columnsPerFit": columnsPerFit, "subsampleSeed": seed}
    given: dict[str, Any] = {name: int(one) for name, one in counts.items() if one is not None}
    if falseColumns is not None:
        given["falseColumns"] = float(falseColumns)
    return given | {"pValues": bool(pValues)}


def _warned(selection: SmopSelection) -> SmopSelection:
    category = UserWarning if selection.status == "optimal" else ConvergenceWarning
    for warning in selection._java_obj.selection().warnings():
        warnings.warn(warning, category, stacklevel=3)
    return selection


def _java_names(names: Iterable[str] | CountVectorizerModel) -> Any:
    """A vocabulary stays in the JVM. A list goes there in one piece, not a name at a time."""
    if isinstance(names, CountVectorizerModel):
        model: Any = names._java_obj
        return model.vocabulary()
    return java_class("internal.stage.VectorNames").parse(json.dumps([str(name) for name in names]))

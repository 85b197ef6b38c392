"""The models. Loading one and predicting with it need no solver, and so no Java."""

from __future__ import annotations

from base64 import b64decode
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyspark.errors import IllegalArgumentException
from pyspark.ml.functions import array_to_vector
from pyspark.ml.linalg import DenseVector, SparseMatrix, SparseVector, Vector
from pyspark.sql import Column, DataFrame, Window
from pyspark.sql import functions as F

from sparksmop._concordance import concordance
from sparksmop._connect import columns
from sparksmop._connect.params import OUTPUTS, ConnectParams, listed
from sparksmop._connect.scoring import Scorer, level, literal
from sparksmop._connect.solver import solver
from sparksmop._monomials import term_count
from sparksmop._results import ClassifierEvaluation, RegressionEvaluation
from sparksmop._snapshot import Snapshot

_SCORES = "sparksmop scores"
_NO_ROWS = "no row has a label, features and a positive weight to evaluate"


class ConnectModel(ConnectParams):
    _fields: dict[str, Any]
    _scorer: Scorer
    _path: Any = None

    @classmethod
    def _of(cls, fields: dict[str, Any]) -> Any:
        model = cls()
        model._fields, model._scorer = fields, Scorer(fields["saved"])
        return model

    @classmethod
    def _fitted(cls, estimator: Any, reply: dict[str, Any]) -> Any:
        model = cls._of(reply)._resetUid(estimator.uid)
        model._declare_params()
        return estimator._copyValues(model)

    @classmethod
    def _open(cls, folder: str, point: str | None, refit: bool) -> list[Any]:
        classifies = issubclass(cls, ConnectClassifierModel)
        replies = solver().ask(
            "open", folder=folder, point=point, refit=refit, classifies=classifies
        )
        models = [cls._of(reply) for reply in replies]
        for model, reply in zip(models, replies, strict=True):
            model._declare_params()
            model._set(**{n: value for n, value in reply["params"].items() if model.hasParam(n)})
            if len(models) > 1:
                model._name_for(reply["label"])
        return models

    @classmethod
    def _restored(cls, saved: dict[str, Any] | None) -> tuple[Any, Any]:
        model = cls._of({"saved": saved})
        return model, model

    def _stored(self) -> tuple[Any, dict[str, Any]]:
        return self, self._saved

    @property
    def _saved(self) -> dict[str, Any]:
        saved: dict[str, Any] = self._fields["saved"]
        return saved

    @property
    def path(self) -> Any:
        return self._path

    @property
    def coefficients(self) -> SparseVector:
        return self._vector(self._only_output("coefficientMatrix"))

    @property
    def intercept(self) -> float:
        return self._scorer.intercepts[self._only_output("interceptVector")]

    @property
    def numFeatures(self) -> int:
        return int(self._scorer.width)

    @property
    def hasSummary(self) -> bool:
        return "summary" in self._fields

    @property
    def coefficientTable(self) -> DataFrame:
        if "coefficientTable" not in self._fields:
            self._describe(None)
        return Snapshot(self._fields).frame("coefficientTable")

    def setFeatureNames(self, names: Any) -> Any:
        self._describe(listed(names))
        return self

    def __repr__(self) -> str:
        chosen = np.count_nonzero(list(self._scorer.weights.values()))
        kind = type(self).__name__
        return f"{kind}: uid={self.uid}, numFeatures={self.numFeatures}, nonZeros={chosen}"

    def _describe(self, names: list[str] | None) -> None:
        reply = solver().ask("describeModel", saved=self._saved, featureNames=names)
        self._fields, self._scorer = self._fields | reply, Scorer(reply["saved"])

    def _java_summary(self) -> Snapshot:
        if not self.hasSummary:
            raise RuntimeError(f"{self.uid} has no training summary: a saved model keeps none")
        return Snapshot(self._fields["summary"])

    def _only_output(self, for_several: str) -> int:
        if len(self._scorer.intercepts) > 1:
            raise RuntimeError(
                f"a model of more than two classes has coefficients for each; use {for_several}"
            )
        return 0

    def _vector(self, output: int) -> SparseVector:
        count = term_count(self._scorer.width, self._scorer.degree)
        if count > np.iinfo(np.int32).max:
            raise RuntimeError(f"a Spark vector cannot hold {count} columns; use coefficientTable")
        values = {term: own[output] for term, own in self._scorer.weights.items() if own[output]}
        return SparseVector(count, values)

    def _row_scores(self, features: Vector | Iterable[float]) -> NDArray[np.float64]:
        row = features if isinstance(features, Vector) else list(features)
        return np.asarray(self._scorer.of_vector(row))

    def _outputs(self, scores: Column) -> dict[str, Column]:
        """By the names of their Params."""
        raise NotImplementedError

    def _transform(self, dataset: DataFrame) -> DataFrame:
        outputs, added = self._outputs(F.col(_SCORES)), {}
        for param in OUTPUTS:
            if name := columns.optional(self, param):
                columns.require_new(param, name, dataset.schema)
                added[name] = outputs[param]
        scores = self._scorer.of_rows(self, dataset.schema)
        return dataset.withColumn(_SCORES, scores).withColumns(added).drop(_SCORES)

    def _scored(self, dataset: DataFrame, **others: Column) -> DataFrame:
        """The rows to evaluate, with their scores, label and weight."""
        schema, weight = dataset.schema, columns.optional(self, "weightCol")
        wanted = {
            "scores": self._scorer.of_rows(self, schema),
            "label": columns.number("labelCol", self.getOrDefault("labelCol"), schema),
            "weight": columns.number("weightCol", weight, schema) if weight else F.lit(1.0),
        }
        rows = dataset.select(*(own.alias(name) for name, own in (wanted | others).items()))
        return rows.dropna().where("weight > 0 and not exists(scores, one -> isnan(one))")


class ConnectRegressionModel(ConnectModel):
    def predict(self, features: Vector | Iterable[float]) -> float:
        (score,) = self._row_scores(features)
        return float(score if self._loss() == "squared" else np.exp(score))

    def evaluate(self, dataset: DataFrame) -> RegressionEvaluation:
        if self._loss() == "cox":
            raise RuntimeError("a relative risk is no estimate of a time; use concordance")
        rows, label = self._scored(dataset), F.col("label")
        count, centre = rows.select(F.count("*"), _mean(label)).collect()[0]
        if not count:
            raise IllegalArgumentException(_NO_ROWS)
        error = label - self._outputs(F.col("scores"))["predictionCol"]
        figures = map(_mean, [(label - centre) ** 2, error**2, F.abs(error)])
        variance, squared, absolute = rows.select(*figures).collect()[0]
        r2 = 1 - squared / variance if variance else np.nan
        predictions = self._transform(dataset)
        return RegressionEvaluation(predictions, count, r2, squared**0.5, squared, absolute)

    def concordance(self, dataset: DataFrame) -> float:
        self._baseline("concordance")
        event = columns.number("censorCol", self.getOrDefault("censorCol"), dataset.schema)
        rows = self._scored(dataset, event=event, stratum=self._stratum(dataset))
        wanted = ("event", "label", F.col("scores")[0], "weight", "stratum")
        table = rows.select(*wanted).toArrow()
        if not len(table):
            raise IllegalArgumentException(_NO_ROWS)
        events, *others = (column.to_numpy() for column in table.columns)
        if len(strange := np.setdiff1d(events, (0, 1))):
            raise IllegalArgumentException(f"censorCol must hold 0 or 1, but has {strange[0]}")
        return concordance(events == 1, *others)

    def withSurvival(self, dataset: DataFrame, outputCol: str, times: Iterable[float]) -> DataFrame:
        columns.require_new("outputCol", outputCol, dataset.schema)
        asked = np.array([*times], dtype=float)
        if not (asked >= 0).all():
            raise IllegalArgumentException(f"a time must be 0 or more, but is {asked.min()}")
        by_stratum = {}
        for name, steps in self._baseline("withSurvival").items():
            logs = np.nan_to_num([-np.inf, *_decoded(steps["logHazards"])])
            places = np.searchsorted(_decoded(steps["times"]), asked, side="right")
            by_stratum[name] = logs[places].tolist()
        stratum = self._stratum(dataset)
        unknown = F.format_string("the stratum '%s' was not fitted, so has no baseline", stratum)
        hazards = F.coalesce(
            F.try_element_at(literal(by_stratum, "map<string, array<double>>"), stratum),
            F.raise_error(unknown),
        )
        score = F.col(_SCORES)[0]
        chances = F.transform(hazards, lambda log: F.exp(-F.exp(log + score)))
        scored = dataset.withColumn(_SCORES, self._scorer.of_rows(self, dataset.schema))
        known = score.isNotNull() & stratum.isNotNull()
        return scored.withColumn(outputCol, F.when(known, chances)).drop(_SCORES)

    def _loss(self) -> str:
        """The first release had least squares alone."""
        return (columns.optional(self, "loss") or "squared").lower()

    def _outputs(self, scores: Column) -> dict[str, Column]:
        return {"predictionCol": scores[0] if self._loss() == "squared" else F.exp(scores[0])}

    def _stratum(self, dataset: DataFrame) -> Column:
        if not (name := columns.optional(self, "strataCol")):
            return F.lit("")
        cell = columns.checked("strataCol", name, dataset.schema)
        return F.when(cell.isNotNull(), level(cell))

    def _baseline(self, method: str) -> dict[str, Any]:
        if "baseline" not in self._saved:
            raise RuntimeError(f"{method} needs a model of the cox loss")
        return dict(self._saved["baseline"])


class ConnectClassifierModel(ConnectModel):
    @property
    def classes(self) -> list[float]:
        return list(self._saved["classes"])

    @property
    def numClasses(self) -> int:
        return len(self.classes)

    @property
    def coefficientMatrix(self) -> SparseMatrix:
        rows = [self._vector(output) for output in range(len(self._scorer.intercepts))]
        starts = np.cumsum([0, *(len(row.indices) for row in rows)])
        indices = np.concatenate([row.indices for row in rows])
        values = np.concatenate([row.values for row in rows])
        return SparseMatrix(len(rows), rows[0].size, starts, indices, values, isTransposed=True)

    @property
    def interceptVector(self) -> DenseVector:
        return DenseVector(self._scorer.intercepts)

    def predict(self, features: Vector | Iterable[float]) -> float:
        scores = self._row_scores(features)
        return self.classes[int(scores.argmax() if len(scores) > 1 else scores[0] > self._cut())]

    def predictRaw(self, features: Vector | Iterable[float]) -> DenseVector:
        scores = self._row_scores(features)
        return DenseVector(scores if len(scores) > 1 else scores * [-1, 1])

    def predictProbability(self, features: Vector | Iterable[float]) -> DenseVector:
        scores = self._row_scores(features)
        by_class = scores if len(scores) > 1 else scores * [0, 1]
        return DenseVector(np.exp(by_class - np.logaddexp.reduce(by_class)))

    def evaluate(self, dataset: DataFrame) -> ClassifierEvaluation:
        scores, place = F.col("scores"), F.col("place")
        found = F.array_position(F.lit(self.classes), F.col("label")).cast("int")
        rows = self._scored(dataset).withColumn("place", found)
        logs = self._log_probabilities(scores)
        count, stranger, accuracy, deviance = rows.select(
            F.count("*"),
            F.max(F.when(place == 0, F.col("label"))),
            _mean((self._outputs(scores)["predictionCol"] == F.col("label")).cast("double")),
            _mean(-2 * F.get(logs, place - 1)),
        ).collect()[0]
        if not count:
            raise IllegalArgumentException(_NO_ROWS)
        if stranger is not None:
            raise IllegalArgumentException(
                f"the model's classes are {self.classes}, but a row has the label {stranger}"
            )
        area = np.nan if self.numClasses > 2 else _area_under_roc(rows)
        return ClassifierEvaluation(self._transform(dataset), count, area, accuracy, deviance)

    def _cut(self) -> float:
        """The threshold as log-odds."""
        threshold = self.getOrDefault("threshold")
        if not 0 <= threshold <= 1:
            raise IllegalArgumentException(f"threshold must be from 0 to 1, but is {threshold}")
        with np.errstate(divide="ignore"):
            return float(np.log(threshold) - np.log1p(-threshold))

    def _log_probabilities(self, scores: Column) -> Column:
        by_class = scores if self.numClasses > 2 else F.array(F.lit(0.0), scores[0])
        top = F.array_max(by_class)
        odds = F.aggregate(by_class, F.lit(0.0), lambda total, one: total + F.exp(one - top))
        return F.transform(by_class, lambda one: one - top - F.log(odds))

    def _outputs(self, scores: Column) -> dict[str, Column]:
        if self.numClasses > 2:
            raw, place = scores, F.array_position(scores, F.array_max(scores)) - 1
        else:
            raw, place = F.array(-scores[0], scores[0]), scores[0] > self._cut()
        chances = F.transform(self._log_probabilities(scores), F.exp)
        return {
            "rawPredictionCol": F.when(scores.isNotNull(), array_to_vector(raw)),
            "probabilityCol": F.when(scores.isNotNull(), array_to_vector(chances)),
            "predictionCol": F.get(F.lit(self.classes), place.cast("int")),
        }


def _mean(value: Column) -> Column:
    return F.sum(value * F.col("weight")) / F.sum("weight")


def _area_under_roc(rows: DataFrame) -> float:
    """The weighted share of pairs whose positive row has the higher score. A tie counts half."""
    weight, place = F.col("weight"), F.col("place")
    by_score = rows.groupBy(F.col("scores")[0].alias("score")).agg(
        F.sum(weight * (place - 1)).alias("positive"), F.sum(weight * (2 - place)).alias("negative")
    )
    # The running sum takes one task, which PySpark would warn of.
    ascending = Window.partitionBy(F.lit(0)).orderBy("score")
    below = F.sum("negative").over(ascending) - F.col("negative") / 2
    share = "try_divide(sum(positive * below), sum(positive) * sum(negative))"
    (area,) = by_score.withColumn("below", below).selectExpr(share).collect()[0]
    return np.nan if area is None else float(area)


def _decoded(pieces: list[str]) -> NDArray[np.float64]:
    """As `internal.store.ResultJson` writes numbers."""
    return np.frombuffer(b"".join(map(b64decode, pieces)), ">f8")

"""One problem, fitted through each front end with options under their declared names.

Each fit returns the first label's or class's coefficients, followed by a path's validation errors.
All but scikit-learn's run in the session's JVM.
"""

import json
import re
from dataclasses import dataclass
from math import comb
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from pyspark.sql import DataFrame, SparkSession
from sklearn.model_selection import TimeSeriesSplit

import sparksmop.ml
import sparksmop.sklearn

WIDTH = 6
IN_SCIKIT_LEARN = {
    "standardization": "standardize",
    "groups": "feature_groups",
    "numFolds": "cv",
    "seed": "random_state",
    "classWeights": "class_weight",
    "score": "choose_by",
    "l1Ratios": "l1_ratio",
}
IN_JAVA = {
    "foldByCol": "withFoldBy",
    "timeByCol": "withFoldBy",
    "offsetCol": "withOffset",
    "censorCol": "withEvent",
    "strataCol": "withStrata",
}
IN_FIT = {"foldByCol": "groups", "offsetCol": "offset", "strataCol": "strata"}
CLASSIFYING = ("logistic", "multinomial")


@dataclass(frozen=True)
class Declared:
    """An option of `internal.options.Options`. Its default is Spark ML's."""

    scope: str
    flag: str
    type: str
    default: Any
    choices: list[str]
    parent: str | None
    parent_choices: list[str]

    @staticmethod
    def all(spark: SparkSession) -> dict[str, "Declared"]:
        return {
            option.name(): Declared(
                option.scope().name(),
                option.flag(),
                option.type().getSimpleName(),
                option.sparkMlDefault().orElse(None),
                list(option.choices()),
                option.parent().get().name() if option.parent().isPresent() else None,
                list(option.parentChoices()),
            )
            for option in spark._jvm.sparksmop.internal.options.Options.ALL
        }


def _table() -> pd.DataFrame:
    random = np.random.default_rng(3)
    a = random.normal(size=(45, WIDTH)) * np.arange(1, WIDTH + 1) / 3 + 1
    b = 2 + a @ [4, -2, 1, 0, 0.5, 0] + random.normal(size=45)
    return pd.DataFrame(
        {
            "features": a.tolist(),
            "reversed": a[:, ::-1].tolist(),
            "label": b,
            "other": b + 2 * a[:, 3],
            "class": (b + 2 * random.normal(size=45) > b.mean()).astype(float),
            "weight": random.uniform(0.5, 2, size=45),
            "batch": np.arange(45) % 3,
            "kind": np.digitize(b + random.normal(size=45), np.quantile(b, [0.3, 0.7])),
            "count": random.poisson(np.exp(b / 4)),
            "time": np.ceil(b.max() - b + random.exponential(size=45)),
            "censor": np.arange(45) % 5 > 0,
            "relapse": np.arange(45) % 4 > 0,
            "day": np.arange(45),
            "known": a[:, 1] / 2,
        }
    )


class FrontEnds:
    def __init__(self, spark: SparkSession, folder: Path) -> None:
        self.declared = Declared.all(spark)
        self._spark, self._jvm, self._folder = spark, spark._jvm, folder
        self._table = _table()
        self._rows = spark.createDataFrame(self._table).coalesce(1).localCheckpoint()
        self._rows.write.parquet(str(folder / "rows"))

    def command_line(self, values: dict[str, Any]) -> list[float]:
        out = self._run("path" if self._of(values, "PATH") else "solve", values)
        summary = json.loads((out / "summary.json").read_text())
        first = summary.get("labels", [summary])[0]
        name = "refit.csv" if values.get("refit") else "coefficients.csv"
        chosen = pd.read_csv(out / (first.get("prefix", "") + name))
        if "class" in chosen:
            chosen = chosen[chosen["class"] == 0]
        errors = [point["validationError"] for point in first.get("points", [])]
        return _dense(chosen["index"], chosen["value"], values) + errors

    def java_api(self, values: dict[str, Any]) -> list[float]:
        api = self._jvm.sparksmop
        label, *others = _labels(values)
        weights = filter(None, [values.get("weightCol")])
        data = api.Data.of(self._rows._jdf, values["featuresCol"], label, *weights)
        for other in others:
            data = data.withLabel(other)
        for name, column in self._further_columns(values).items():
            data = getattr(data, IN_JAVA[name])(column)
        choices = self.choices(values)
        if self._of(values, "PATH"):
            path = api.Smop.pathAll(data, choices.path(), choices.settings())[0]
            solution, errors = path.points()[path.validation().get().minimum()], _errors(path)
        else:
            solution, errors = api.Smop.solveAll(data, choices.target(), choices.settings())[0], []
        model = solution.refit().orElse(solution.coefficients())
        return _dense(model.indices(), model.values(), values) + errors

    def spark_ml(self, values: dict[str, Any]) -> list[float]:
        stage = getattr(self._jvm.sparksmop.ml, _stage(values))()
        for name, value in self._params(values).items():
            getattr(stage, f"set{name[0].upper()}{name[1:]}")(self._java(name, value))
        rows, errors = self._rows._jdf, []
        if self._of(values, "PATH"):
            path = stage.fitPath(rows, self.choices(self._of(values, "PATH")).path())
            model, errors = path.bestModel(), _errors(path.solutionPath())
        else:
            labels = _labels(values)
            model = stage.fitLabels(rows, labels)[0] if labels[1:] else stage.fit(rows)
        self._assert_predicts(DataFrame(model.transform(rows), self._spark), values)
        if values["loss"] in CLASSIFYING:
            return [*model.coefficientMatrix().rowIter().next().toArray(), *errors]
        return [*model.coefficients().toArray(), *errors]

    def pyspark(self, values: dict[str, Any]) -> list[float]:
        stage, errors = getattr(sparksmop.ml, _stage(values))(**self._params(values)), []
        if grid := self._of(values, "PATH"):
            path = stage.fitPath(self._rows, **grid)
            model, errors = path.bestModel, _errors(path._java_obj.solutionPath())
        else:
            labels = _labels(values)
            model = stage.fitLabels(self._rows, labels)[0] if labels[1:] else stage.fit(self._rows)
        self._assert_predicts(model.transform(self._rows), values)
        if values["loss"] in CLASSIFYING:
            return [*model.coefficientMatrix.toArray()[0], *errors]
        return [*model.coefficients.toArray(), *errors]

    def scikit_learn(self, values: dict[str, Any]) -> list[float]:
        options = self._of(values, "TARGET", "SETTINGS", "PATH")
        kind = "SmopRegressor"
        if options["loss"] in ("cox", *CLASSIFYING):
            kind = "SmopSurvival" if options.pop("loss") == "cox" else "SmopClassifier"
        validated = bool(self._of(values, "PATH"))
        if "points" in options:  # Its users write a fixed grid with NumPy.
            last = options.pop("minRhoRatio")
            options["rhoRatios"] = np.geomspace(1, last, options.pop("points"))
        further = {name: self._table[c] for name, c in self._further_columns(values).items()}
        if further.pop("timeByCol", None) is not None:  # The table is in that order.
            options["numFolds"] = TimeSeriesSplit(options["numFolds"])
        model = getattr(sparksmop.sklearn, kind + "CV" * validated)(
            **{_in_scikit_learn(name): value for name, value in options.items()}
        )
        y = self._table[_labels(values)].squeeze()
        if "censorCol" in further:
            y = np.rec.fromarrays([further.pop("censorCol"), y])
        model.fit(
            np.stack(self._table[values["featuresCol"]]),
            y,
            self._table.get(values.get("weightCol")),
            **{IN_FIT[name]: column for name, column in further.items()},
        )
        errors = model.path_["validation_error"] if validated else []
        return [*np.atleast_2d(model.coef_)[0], *errors]

    def selections(self, values: dict[str, Any]) -> list[list[float]]:
        """From each front end: the chosen columns, their frequencies, and any p-values."""
        own, api = self._of(values, "SELECTION"), self._jvm.sparksmop
        choices = self.choices(values)
        data = api.Data.of(self._rows._jdf, "features", "label")
        entries = api.Smop.select(data, choices.selection(), choices.settings()).columns()
        fields = ("index", "frequency", "pValue")
        keywords = {{"subsampleSeed": "seed"}.get(name, name): one for name, one in own.items()}
        tables = [
            pd.DataFrame({name: [getattr(one, name)() for one in entries] for name in fields}),
            pd.read_csv(self._run("select", values) / "selection.csv"),
            sparksmop.ml.SmopRegression().select(self._rows, **keywords).table.toPandas(),
        ]
        selector = sparksmop.sklearn.SmopSelector(
            **{_in_scikit_learn(name): value for name, value in keywords.items()}
        ).fit(np.stack(self._table["features"]), self._table["label"])
        tables.append(pd.DataFrame({"frequency": selector.frequencies_}).reset_index())
        tables[-1]["pValue"] = selector.pvalues_
        figures = fields[1 : 3 if own.get("pValues") else 2]
        chosen = [table[table.frequency > 0].sort_values("index") for table in tables]
        return [[one for name in ("index", *figures) for one in table[name]] for table in chosen]

    def _run(self, command: str, values: dict[str, Any]) -> Path:
        out = self._folder / command
        words = [out.name, f"--input={self._folder / 'rows'}", f"--output={out}", "--overwrite"]
        words += [f"--label={label}" for label in _labels(values)]
        for name, value in values.items():
            if (flag := self.declared[name].flag) not in ("", "--label") and value is not False:
                # Options that share a flag are spelt together, and the last spelling has them all.
                words = [word for word in words if word.partition("=")[0] != flag]
                words.append(flag if value is True else f"{flag}={self._text(name, values)}")
        said = self._jvm.java.io.StringWriter()
        console = self._jvm.java.io.PrintWriter(said)
        arguments = self._array(self._jvm.String, words)
        assert self._jvm.sparksmop.internal.cli.Cli.run(console, console, arguments) == 0, str(said)
        return out

    def choices(self, values: dict[str, Any]) -> Any:
        """The declarations' own way from names to the Java API's settings, target and path."""
        given = {name: self._java(name, value) for name, value in values.items()}
        same = self._jvm.java.util.function.UnaryOperator.identity()
        return self._jvm.sparksmop.internal.options.Choices.named(given, same)

    def _of(self, values: dict[str, Any], *scopes: str) -> dict[str, Any]:
        return {name: v for name, v in values.items() if self.declared[name].scope in scopes}

    def _params(self, values: dict[str, Any]) -> dict[str, Any]:
        """A classifier's loss follows from its label."""
        params = self._of(values, "COLUMN", "TARGET", "SETTINGS")
        return {n: value for n, value in params.items() if n != "loss" or value not in CLASSIFYING}

    def _further_columns(self, values: dict[str, Any]) -> dict[str, str]:
        """For the front ends that take columns as data. One without a flag is Spark ML's own."""
        read = {n: c for n, c in self._of(values, "COLUMN").items() if self.declared[n].flag}
        return {n: c for n, c in read.items() if n not in ("featuresCol", "labelCol", "weightCol")}

    def _assert_predicts(self, scored: DataFrame, values: dict[str, Any]) -> None:
        named = {value for value in self._of(values, "COLUMN").values() if isinstance(value, str)}
        assert named <= set(scored.columns)
        if "threshold" in values:
            for row in scored.collect():
                assert row.prediction == (row.probability[1] > values["threshold"])

    def _text(self, name: str, values: dict[str, Any]) -> str:
        value = values[name]
        if name in ("slopeQ", "slopeSpread"):
            return f"{values['slopeSequence']}:{value}"
        if not isinstance(value, list):
            return str(value)
        if self.declared[name].scope == "PATH":
            return ",".join(map(str, value))
        if name == "groupWeights":
            value = [f"features[{j}],{g},{value[g]}" for j, g in enumerate(values["groups"])]
        (self._folder / name).write_text("".join(f"{line}\n" for line in value))
        return str(self._folder / name)

    def _java(self, name: str, value: Any) -> Any:
        kind = self.declared[name].type
        return self._array(getattr(self._jvm, kind[:-2]), value) if kind[-2:] == "[]" else value

    def _array(self, kind: Any, values: list[Any]) -> Any:
        array = self._spark.sparkContext._gateway.new_array(kind, len(values))
        array[:] = values
        return array


def _labels(values: dict[str, Any]) -> list[str]:
    return [values["labelCol"], *(["other"] if values.get("penalty") == "multi-task" else [])]


def _stage(values: dict[str, Any]) -> str:
    return "SmopClassifier" if values["loss"] in CLASSIFYING else "SmopRegression"


def _in_scikit_learn(name: str) -> str:
    return IN_SCIKIT_LEARN.get(name) or re.sub("([A-Z])", r"_\1", name).lower()


def _errors(java_path: Any) -> list[float]:
    return list(java_path.validation().get().meanSquaredErrors())


def _dense(indices: Any, coefficients: Any, values: dict[str, Any]) -> list[float]:
    degree = values.get("polyDegree", 0)
    dense = np.zeros(comb(WIDTH + degree, degree) if degree else WIDTH)
    dense[list(indices)] = list(coefficients)
    return list(dense)

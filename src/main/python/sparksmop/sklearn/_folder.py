"""Reads result folders, in Python alone."""

from __future__ import annotations

import csv
import json
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from sparksmop._report import Report
from sparksmop.sklearn._base import LabelFit
from sparksmop.sklearn._baseline import Baseline
from sparksmop.sklearn._estimators import SmopClassifier, SmopRegressor
from sparksmop.sklearn._phrases import StoredText
from sparksmop.sklearn._stored_columns import StoredColumns
from sparksmop.sklearn._survival import SmopSurvival
from sparksmop.sklearn._terms import Terms

_LATEST_FORMAT = 3

# A coefficient's index, name and value.
Term = tuple[int, str, float]


def load(
    folder: str | os.PathLike[str], *, point: int | str | None = None, refit: bool = False
) -> SmopRegressor | SmopClassifier | SmopSurvival:
    """The model in a local result folder of any front end, as a fitted estimator.

    It takes a frame's columns by name, and an array's by their place in the input. A model
    of one text column also takes a list of documents. A classifier's classes are sorted.
    The coefficients of two are for the second, whichever was positive.

    :param point: of a path: "min", "1se" or a number. By default, the one that the path chose
    :param refit: whether to take the least-squares coefficients
    """
    folder = Path(folder)
    if not (folder / "summary.json").is_file():
        raise FileNotFoundError(f"{folder} has no summary.json, so is no result of solve or path")
    try:
        summary = _json(folder / "summary.json")
        if summary["formatVersion"] > _LATEST_FORMAT:
            raise ValueError(f"{folder} was written by a later release; upgrade sparksmop")
        if summary["kind"] not in ("solve", "path"):
            raise ValueError(f"{folder} holds no model: it was written by {summary['kind']}")
        labels = summary.get("labels", [summary])
        fits = [fit for figures in labels for fit in _label_fits(folder, figures, point, refit)]
        model = _estimator(summary, labels, refit)
    except (KeyError, TypeError, json.JSONDecodeError) as error:
        raise ValueError(f"{folder} is damaged: {error!r}") from None
    model._fits, model._several = fits, len(labels) > 1
    model.poly_degree, model.n_features_in_ = fits[0].terms.degree, fits[0].terms.width
    if isinstance(model, SmopClassifier):
        model._sort_classes()
    return model


def _estimator(
    summary: dict[str, Any], labels: list[dict[str, Any]], refit: bool
) -> SmopRegressor | SmopClassifier | SmopSurvival:
    settings = summary["settings"]
    options = {
        "penalty": settings.get("penalty", "l1"),
        "fit_intercept": settings.get("intercept", False),
        "standardize": settings.get("standardize", False),
    }
    loss = labels[0].get("loss", "squared")
    if loss == "cox":
        return SmopSurvival(ties=settings.get("ties", "efron"), **options)
    if loss in ("squared", "poisson"):
        return SmopRegressor(loss=loss, refit=refit, **options)
    model = SmopClassifier(**options)
    model.label_classes_ = [_classes(label["classes"]) for label in labels]
    return model


def _classes(words: list[str]) -> Any:
    """Numbers or booleans where they are such, as pandas would read the label."""
    if {word.lower() for word in words} == {"false", "true"}:
        return np.array([word.lower() == "true" for word in words])
    for kind in (int, float):
        try:
            return np.array([kind(word) for word in words])
        except ValueError:
            continue
    return np.array(words)


def _label_fits(folder: Path, whole: dict[str, Any], point: Any, refit: bool) -> list[LabelFit]:
    """One for each class of a multinomial model, and otherwise one."""
    prefix = whole.get("prefix", "")
    number = None if point is None else _point_number(whole, point)
    figures = whole if number is None else whole["points"][number]
    if refit and "refit" not in figures:
        raise ValueError(f"{folder} has no refit; solve again with --refit")
    counts = figures["refit"] if refit else figures
    name = ("" if number is None else "path-") + ("refit.csv" if refit else "coefficients.csv")
    classes = whole["classes"] if whole.get("loss") == "multinomial" else [""]
    tables = _coefficients(folder / (prefix + name), number, counts["nonZeros"], classes)
    intercepts = np.atleast_1d(counts["intercept"]).tolist()
    if len(tables) == 2:
        # scikit-learn's classifiers of two classes have one row of coefficients, the log-odds.
        tables, intercepts = [_difference(*tables)], [intercepts[1] - intercepts[0]]
        figures = figures | {"intercept": intercepts[0]}

    columns = _json(folder / f"{prefix}columns.json")
    encoding = columns.get("encoding", {})
    summary = {_snake_case(key): value for key, value in figures.items()}
    page = folder / f"{prefix}report.html"
    report = Report(page.read_text(encoding="utf-8")) if page.is_file() else None
    has_baseline = whole.get("loss") == "cox" and point in (None, "min")
    baseline = _baseline(folder) if has_baseline else None
    fits = []
    for rows, intercept in zip(tables, intercepts, strict=True):
        terms = Terms(
            np.array([index for index, _, _ in rows], dtype=np.int64),
            np.array([value for _, _, value in rows]),
            float(intercept),
            columns["inputColumns"],
            columns["polyDegree"],
        )
        if any(not 0 <= index < terms.count for index in terms.indices):
            raise ValueError(
                f"{folder} is damaged: an index lies outside its {terms.count} columns"
            )
        stored = StoredColumns(
            [columns["names"][str(column)] for column in terms.inputs()],
            list(encoding.get("levels", [])),
            encoding.get("means", {}),
            StoredText(**encoding["text"]) if "text" in encoding else None,
        )
        named = {name: value for _, name, value in rows}
        fit = LabelFit(terms, named, summary, report, stored, baseline=baseline)
        fits.append(replace(fit, offset=whole.get("offset"), strata=whole.get("strata")))
    return fits


def _difference(first: list[Term], second: list[Term]) -> list[Term]:
    values = {(index, name): value for index, name, value in second}
    for index, name, value in first:
        values[index, name] = values.get((index, name), 0) - value
    return sorted((*term, value) for term, value in values.items() if value)


def _baseline(folder: Path) -> Baseline:
    steps: dict[str, list[tuple[float, float]]] = {}
    with _table(folder / "baseline.csv") as rows:
        for row in rows:
            step = float(row["time"]), float(row["logCumulativeHazard"])
            steps.setdefault(_text(row["stratum"]), []).append(step)
    return Baseline.of(steps)


def _point_number(summary: dict[str, Any], point: Any) -> int:
    if "points" not in summary:
        raise ValueError("point needs the folder of a path")
    if point in ("min", "1se"):
        if "validation" not in summary:
            raise ValueError(f"point={point!r} needs a path solved with --folds")
        return int(summary["validation"]["minimum" if point == "min" else "oneStandardError"])
    if point not in range(count := len(summary["points"])):
        raise ValueError(f"point must be 'min', '1se' or a number below {count}, but is {point!r}")
    return int(point)


def _coefficients(
    table: Path, point: int | None, expected: int, classes: list[str]
) -> list[list[Term]]:
    """By class. Where the table names none, the only one is the empty text."""
    by_class: dict[str, list[Term]] = {name: [] for name in classes}
    with _table(table) as rows:
        for row in rows:
            if point is None or int(row["point"]) == point:
                term = int(row["index"]), _text(row["name"]), float(row["value"])
                by_class[_text(row.get("class", ""))].append(term)
    values = [value for terms in by_class.values() for _, _, value in terms]
    if len(values) != expected or not np.isfinite(values).all():
        raise ValueError(f"{table} is damaged: summary.json says it has {expected} coefficients")
    return [sorted(terms) for terms in by_class.values()]


@contextmanager
def _table(file: Path) -> Iterator[Iterable[dict[str, str]]]:
    # A spreadsheet adds a byte-order mark on saving.
    with file.open(encoding="utf-8-sig", newline="") as text:
        try:
            yield csv.DictReader(text)
        except (ValueError, AttributeError, csv.Error) as error:
            raise ValueError(f"{file} is damaged: {error}") from None


def _text(cell: str) -> str:
    """Without our guard against formulas."""
    return cell.removeprefix("'")


def _json(file: Path) -> dict[str, Any]:
    content: dict[str, Any] = json.loads(file.read_text(encoding="utf-8-sig"))
    return content


def _snake_case(name: str) -> str:
    return re.sub("[A-Z]", lambda capital: "_" + capital[0].lower(), name)

"""Reads the command line's result folders, in Python alone."""

from __future__ import annotations

import csv
import json
import os
import re
from pathlib import Path
from typing import Any

import numpy as np

from sparksmop._report import Report
from sparksmop.sklearn._base import LabelFit
from sparksmop.sklearn._estimators import SmopClassifier, SmopRegressor
from sparksmop.sklearn._stored_columns import StoredColumns
from sparksmop.sklearn._terms import Terms

_LATEST_FORMAT = 3


def load(
    folder: str | os.PathLike[str], *, point: int | str | None = None, refit: bool = False
) -> SmopRegressor | SmopClassifier:
    """The model that `solve` or `path` wrote to a local folder, as a fitted estimator.

    It takes a frame's columns by name, and an array's by their place in the input. A classifier's
    classes are sorted, and its coefficients are for the second, whichever was positive.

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
        fits = [_label_fit(folder, figures, point, refit) for figures in labels]
        model = _estimator(summary, labels, refit)
    except (KeyError, TypeError, json.JSONDecodeError) as error:
        raise ValueError(f"{folder} is damaged: {error!r}") from None
    model._fits, model._several = fits, len(fits) > 1
    model.poly_degree, model.n_features_in_ = fits[0].terms.degree, fits[0].terms.width
    if isinstance(model, SmopClassifier):
        model._sort_classes()
    return model


def _estimator(
    summary: dict[str, Any], labels: list[dict[str, Any]], refit: bool
) -> SmopRegressor | SmopClassifier:
    settings = summary["settings"]
    options = {
        "penalty": settings.get("penalty", "l1"),
        "fit_intercept": settings.get("intercept", False),
        "standardize": settings.get("standardize", False),
    }
    loss = labels[0].get("loss", "squared")
    if loss not in ("squared", "logistic") or "offset" in labels[0]:
        what = "an offset" if "offset" in labels[0] else f"the {loss} loss"
        raise ValueError(f"no estimator takes a model with {what}; use the command predict")
    if loss == "squared":
        return SmopRegressor(refit=refit, **options)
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


def _label_fit(folder: Path, whole: dict[str, Any], point: Any, refit: bool) -> LabelFit:
    prefix = whole.get("prefix", "")
    number = None if point is None else _point_number(whole, point)
    figures = whole if number is None else whole["points"][number]
    if refit and "refit" not in figures:
        raise ValueError(f"{folder} has no refit; solve again with --refit")
    counts = figures["refit"] if refit else figures
    name = ("" if number is None else "path-") + ("refit.csv" if refit else "coefficients.csv")
    rows = _coefficients(folder / (prefix + name), number, counts["nonZeros"])

    columns = _json(folder / f"{prefix}columns.json")
    terms = Terms(
        np.array([index for index, _, _ in rows], dtype=np.int64),
        np.array([value for _, _, value in rows]),
        float(counts["intercept"]),
        columns["inputColumns"],
        columns["polyDegree"],
    )
    if any(not 0 <= index < terms.count for index in terms.indices):
        raise ValueError(f"{folder} is damaged: an index lies outside its {terms.count} columns")
    encoding = columns.get("encoding", {})
    page = folder / f"{prefix}report.html"
    return LabelFit(
        terms,
        {name: value for _, name, value in rows},
        {_snake_case(key): value for key, value in figures.items()},
        Report(page.read_text(encoding="utf-8")) if page.is_file() else None,
        StoredColumns(
            [columns["names"][str(column)] for column in terms.inputs()],
            list(encoding.get("levels", [])),
            encoding.get("means", {}),
        ),
    )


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


def _coefficients(table: Path, point: int | None, expected: int) -> list[tuple[int, str, float]]:
    # A spreadsheet adds a byte-order mark on saving. The apostrophe is our guard against formulas.
    with table.open(encoding="utf-8-sig", newline="") as text:
        try:
            rows = sorted(
                (int(row["index"]), row["name"].removeprefix("'"), float(row["value"]))
                for row in csv.DictReader(text)
                if point is None or int(row["point"]) == point
            )
        except (ValueError, AttributeError, csv.Error) as error:
            raise ValueError(f"{table} is damaged: {error}") from None
    if len(rows) != expected or not all(np.isfinite(value) for _, _, value in rows):
        raise ValueError(f"{table} is damaged: summary.json says it has {expected} coefficients")
    return rows


def _json(file: Path) -> dict[str, Any]:
    content: dict[str, Any] = json.loads(file.read_text(encoding="utf-8-sig"))
    return content


def _snake_case(name: str) -> str:
    return re.sub("[A-Z]", lambda capital: "_" + capital[0].lower(), name)

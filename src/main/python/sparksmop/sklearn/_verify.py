"""Checks a result folder against arrays."""

from __future__ import annotations

import os
import time
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sparksmop._verdict import Verdict
from sparksmop._worker import absolute
from sparksmop.sklearn._folder import load
from sparksmop.sklearn._rows import Rows, class_word


def verify(
    folder: str | os.PathLike[str],
    X: Any,
    y: ArrayLike,
    sample_weight: ArrayLike | None = None,
    *,
    offset: ArrayLike | None = None,
    strata: ArrayLike | None = None,
) -> Verdict:
    """Checks the models, figures and proofs in a result folder of any front end, with no solving.

    X must hold numbers, with the fit's rows and columns in the fit's order.
    """
    model = load(folder)
    by_label = model.summary_ if isinstance(model.summary_, list) else [model.summary_]
    # Loading sorts the classes, and so may swap two.
    stored = [
        figures.get("classes", [])[:: -1 if fit.swapped else 1]
        for figures, fit in zip(by_label, model._fits, strict=False)
    ]
    matrix, rows = model._data(X, y, sample_weight)
    (reply,) = model._ask(
        {},
        matrix,
        _in_order_of(stored, rows).beside(offset, strata),
        started=time.monotonic(),
        feature_names=None,
        command="verify",
        folder=absolute(folder),
    )
    return Verdict(**reply)


def _in_order_of(stored: list[list[str]], rows: Rows) -> Rows:
    """Numbers the classes as the folder does, where it has the same ones."""
    labels = rows.labels.astype(float).reshape(len(rows.labels), -1)
    for label, words, classes in zip(labels.T, stored, rows.classes, strict=False):
        given, order = [class_word(each).lower() for each in classes], [*map(str.lower, words)]
        if sorted(given) == sorted(order) and len(set(order)) == len(order):
            known = ~np.isnan(label)
            label[known] = np.array([order.index(word) for word in given])[label[known].astype(int)]
    return replace(rows, labels=labels.reshape(rows.labels.shape))

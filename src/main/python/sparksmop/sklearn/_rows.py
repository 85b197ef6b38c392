"""What a fit knows of each row beside its features."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.utils import check_array

from sparksmop.sklearn._stored_columns import level

# The rows that a fold trains on, and those that it holds out.
Split = tuple[NDArray[Any], NDArray[Any]]


@dataclass(frozen=True)
class Rows:
    """Whatever a fit lacks is None.

    :param labels: as numbers; with two dimensions where there are several
    :param classes: of each label of a classifier, in the order of their numbers
    """

    labels: NDArray[Any]
    label_names: list[str]
    weights: NDArray[np.float64] | None
    classes: list[NDArray[Any]] = field(default_factory=list)
    events: NDArray[Any] | None = None
    offsets: NDArray[np.float64] | None = None
    strata: NDArray[Any] | None = None
    fold_groups: NDArray[Any] | None = None
    splits: list[Split] = field(default_factory=list)

    @classmethod
    def of(cls, y: Any, labels: NDArray[Any], sample_weight: Any) -> Rows:
        """With the names that y has."""
        return cls(labels, label_names(y, labels), checked_weights(sample_weight, len(labels)))

    def beside(self, offset: Any, strata: Any) -> Rows:
        if strata is not None and self.events is None:
            raise ValueError("strata belong to SmopSurvival and SmopSurvivalCV")
        count = len(self.labels)
        return replace(
            self,
            offsets=None if offset is None else numbers_by_row("offset", offset, count),
            strata=None if strata is None else stratum_names(strata, count),
        )

    def models(self) -> int:
        """How many sets of coefficients the fit has."""
        count = len(self.classes[0]) if self.classes else 0
        return count if count > 2 else len(self.label_names)

    def names(self) -> dict[str, Any]:
        """The fields of a request that name the labels, their classes and the strata."""
        words = [[class_word(each) for each in own] for own in self.classes]
        labels = zip_longest(self.label_names, words, fillvalue=())
        return {
            "labels": [{"name": name, "classes": own} for name, own in labels],
            "strata": [] if self.strata is None else np.unique(self.strata).tolist(),
        }

    def arrays(self) -> dict[str, NDArray[Any] | None]:
        """Under their names in a request. Strata travel as their places in sorted order."""
        places = None if self.strata is None else np.unique(self.strata, return_inverse=True)[1]
        return {
            "weights": self.weights,
            "foldGroups": self.fold_groups,
            "offsets": self.offsets,
            "events": self.events,
            "strata": places,
        }


def class_word(value: Any) -> str:
    """As the command line spells a class."""
    return str(value) if isinstance(value, str) else level(value)


def is_missing(value: Any) -> bool:
    # NaN differs from itself, and pandas' NA is neither equal to itself nor different.
    return value is None or (value == value) is not True


def label_names(y: Any, labels: NDArray[Any]) -> list[str]:
    if labels.ndim == 1:
        name = getattr(y, "name", None)
        return ["y" if name is None else str(name)]
    return [str(name) for name in getattr(y, "columns", [f"y{k}" for k in range(labels.shape[1])])]


def numbers_by_row(name: str, values: Any, rows: int, **rules: Any) -> NDArray[np.float64]:
    """A finite number for each row, from an array or one for all."""
    numbers: NDArray[np.float64] = check_array(
        np.full(rows, values) if np.isscalar(values) else values,
        ensure_2d=False,
        dtype=np.float64,
        input_name=name,
        **rules,
    )
    if numbers.shape != (rows,):
        raise ValueError(f"{name} has shape {numbers.shape}, but X has {rows} rows")
    return numbers


def checked_weights(sample_weight: Any, rows: int) -> NDArray[np.float64] | None:
    if sample_weight is None:
        return None
    weights = numbers_by_row("sample_weight", sample_weight, rows, ensure_non_negative=True)
    if not weights.any():
        raise ValueError("every sample weight is zero")
    return weights


def stratum_names(strata: Any, rows: int) -> NDArray[Any]:
    """As the command line spells them."""
    if np.shape(strata) != (rows,):
        raise ValueError(f"strata has shape {np.shape(strata)}, but X has {rows} rows")
    names = np.array([level(cell) for cell in np.asarray(strata)])
    if "NA" in names:
        raise ValueError(f"strata has no value for the row at index {np.argmax(names == 'NA')}")
    return names

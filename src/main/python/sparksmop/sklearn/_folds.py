"""What `cv` and `groups` ask for, in the solver's terms."""

from __future__ import annotations

from dataclasses import dataclass, field
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.model_selection import check_cv
from sklearn.utils import check_random_state

from sparksmop.sklearn._rows import Split, is_missing


@dataclass(frozen=True)
class Folds:
    """Either a number of folds for the solver to deal, or each fold's own rows.

    :param groups: a key for each row, where the solver must not deal the rows freely
    """

    count: int | None = None
    groups: NDArray[Any] | None = None
    splits: list[Split] = field(default_factory=list)

    @classmethod
    def of(cls, cv: Any, matrix: Any, labels: Any, groups: Any) -> Folds:
        rows = len(labels)
        _require_one_a_row(groups, rows)
        if isinstance(cv, Integral):
            if rows < int(cv):
                raise ValueError(f"cv={cv} needs as many rows, but n_samples={rows}")
            return cls(int(cv), group_keys(groups, rows))

        # This also reads masks and negative indices, as scikit-learn does.
        numbers = np.arange(rows, dtype="<i4")
        given = check_cv(cv).split(matrix, labels, groups)
        try:
            splits = [(numbers[train], numbers[test]) for train, test in given]
        except IndexError as error:
            raise ValueError(f"cv must give the indices of rows of X: {error}") from None
        if not splits:
            raise ValueError("cv gives no split")
        if len(splits) == 1 or not _is_partition(splits, numbers):
            return cls(splits=splits)
        # Each test set becomes a group, and so a fold. Tall data is much faster that way.
        fold_of = np.empty(rows)
        for fold, (_, test) in enumerate(splits):
            fold_of[test] = fold
        return cls(len(splits), fold_of)


def _is_partition(splits: list[Split], numbers: NDArray[Any]) -> bool:
    """Whether each row is held out once, by a fold that trains on all the others."""
    wholes = [np.concatenate([test for _, test in splits]), *map(np.concatenate, splits)]
    return all(np.array_equal(np.sort(whole), numbers) for whole in wholes)


def whole_seed(random_state: Any) -> int:
    if isinstance(random_state, Integral):
        return int(random_state)
    return int(check_random_state(random_state).randint(2**31 - 1))


def _require_one_a_row(groups: Any, rows: int) -> None:
    if groups is not None and np.shape(groups) != (rows,):
        raise ValueError(f"groups has shape {np.shape(groups)}, but X has {rows} rows")


def group_keys(groups: Any, rows: int) -> NDArray[np.int64] | None:
    if groups is None:
        return None
    _require_one_a_row(groups, rows)
    numbers: dict[Any, int] = {}
    keys = []
    for row, group in enumerate(np.asarray(groups).tolist()):
        if is_missing(group):
            raise ValueError(f"groups has no value for the row at index {row}")
        keys.append(numbers.setdefault(group, len(numbers)))
    return np.array(keys)

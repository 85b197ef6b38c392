"""What is fitted on the real data: a set, a model and the rows to use."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .certificate import Vector
from .datasets import SHAPES, TEXTS

L1_RATIO = 0.5
TEST_SHARE = 0.2


@dataclass(frozen=True)
class Case:
    """Every model has an intercept. `split` seeds the choice of rows that are left unseen."""

    data: str
    model: str = "lasso"
    split: int | None = None

    @property
    def name(self) -> str:
        return f"{self.data}/{self.model}" + ("" if self.split is None else f"/split{self.split}")

    @property
    def standardize(self) -> bool:
        return self.data not in TEXTS or self.model == "standardised"

    @property
    def l1_ratio(self) -> float:
        return L1_RATIO if self.model == "elastic-net" else 1.0

    def unseen(self) -> NDArray[np.bool_]:
        count = SHAPES[self.data][0]
        if self.split is None:
            return np.zeros(count, bool)
        return np.random.RandomState(self.split).permutation(count) < TEST_SHARE * count

    def rows(self) -> NDArray[np.intp]:
        return np.flatnonzero(~self.unseen())

    def labels(self, b: Vector) -> Vector:
        """Of the rows that are fitted."""
        return (1.0 * (b > np.median(b)) if self.model == "logistic" else b)[self.rows()]


@dataclass(frozen=True)
class FittedPath:
    """Any solver's path, on the scale of the data. `lambdas` are per row, as glmnet's are.

    `coefficients` is a CSC matrix with a column for each point; `best` is the validated one.
    """

    seconds: float
    lambdas: Vector
    intercepts: Vector
    coefficients: Any
    best: int = -1

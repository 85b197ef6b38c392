"""What is fitted on the real data: a set, a model and the rows to use."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..norms import GROUP_SIZE, Vector
from .datasets import CHAIN, REAL, SHAPES, TEXTS

L1_RATIO = 0.5
SLOPE_Q = 0.1
TASKS = 4
UNSEEN_SHARE = 0.2
# A small set leaves a dozen rows unseen, so it needs more splits.
SMALL_SETS = ("riboflavin", "gasoline")
# For each model, its sets and its peers. The first peer's default path is everyone's grid.
MODELS = {
    "lasso": (tuple(REAL), ("glmnet", "adelie", "adelie-snp")),
    "standardised": (TEXTS, ("glmnet", "adelie")),
    "elastic-net": (("mice", "reviews"), ("glmnet", "adelie")),
    "logistic": (("mice", "reviews"), ("glmnet", "adelie")),
    "multi-task": (("riboflavin", "mice"), ("glmnet", "skglm")),
    "slope": (("riboflavin", "gasoline", "mice"), ("sortedl1",)),
    "group": (("riboflavin", "mice"), ("adelie",)),
}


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
        return self.data not in (*TEXTS, CHAIN) or self.model == "standardised"

    @property
    def l1_ratio(self) -> float:
        return L1_RATIO if self.model == "elastic-net" else 1.0

    @property
    def group_size(self) -> int:
        return 3 if self.model == "triples" else GROUP_SIZE

    @property
    def peers(self) -> list[str]:
        names = MODELS[self.model][1]
        return [name for name in names if name != "adelie-snp" or self.data == "liver"]

    def unseen(self) -> NDArray[np.bool_]:
        count = SHAPES[self.data][0]
        if self.split is None:
            return np.zeros(count, bool)
        return np.random.RandomState(self.split).permutation(count) < UNSEEN_SHARE * count

    def rows(self) -> NDArray[np.intp]:
        return np.flatnonzero(~self.unseen())


def of_model(*models: str) -> list[Case]:
    return [Case(data, model) for model in models for data in MODELS[model][0]]


def splits(data: str) -> list[Case]:
    return [Case(data, split=split) for split in range(10 if data in SMALL_SETS else 3)]


@dataclass(frozen=True)
class Point:
    """A model on the scale of the data, with a column for each label. `lam` is not per row."""

    lam: float
    x: Vector
    intercepts: Vector
    dual: Vector | None = None


@dataclass(frozen=True)
class FittedPath:
    """A peer's path. `lambdas` are per row, as the peers have them.

    `coefficients` is a CSC matrix with a column for each point, in which the labels' models
    follow one another. `best` is the point that validation chose.
    """

    seconds: float
    lambdas: Vector
    intercepts: Vector
    coefficients: Any
    best: int = -1

    def point(self, index: int, rows: int) -> Point:
        x = self.coefficients[:, [index]].toarray().reshape(self.intercepts.shape[1], -1).T
        return Point(rows * float(self.lambdas[index]), x, self.intercepts[index])

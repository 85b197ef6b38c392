"""A fitted model's numbers, which predict with NumPy alone."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from sparksmop import _monomials


@dataclass(frozen=True)
class Terms:
    """The coefficients that are not 0.

    An index counts input columns or, with a degree above 0, monomials: 1, a, b, a², ab, b², …
    """

    indices: NDArray[np.int64]
    values: NDArray[np.float64]
    intercept: float
    width: int
    degree: int

    @classmethod
    def of(cls, model: dict[str, Any], width: int, degree: int) -> Terms:
        indices = np.array(model["indices"], dtype=np.int64)
        values = np.array(model["values"], dtype=np.float64)
        return cls(indices, values, float(model["intercept"]), width, degree)

    @property
    def count(self) -> int:
        """How many terms there were to choose from."""
        return _monomials.term_count(self.width, self.degree)

    def dense(self) -> NDArray[np.float64]:
        coefficients = np.zeros(self.count)
        coefficients[self.indices] = self.values
        return coefficients

    def factors(self) -> list[list[int]]:
        """For each coefficient, the input columns whose product it multiplies."""
        return [_monomials.factors(one, self.width, self.degree) for one in self.indices.tolist()]

    def inputs(self) -> list[int]:
        """The input columns that the model reads, ascending."""
        return sorted({column for factors in self.factors() for column in factors})

    def apply(self, used: Any) -> NDArray[np.float64]:
        """The model's value on each row of a matrix that holds the columns of `inputs`."""
        if not self.degree:
            return np.asarray(used @ self.values + self.intercept)
        used = used.toarray() if sparse.issparse(used) else used
        places = {column: place for place, column in enumerate(self.inputs())}
        total = np.full(len(used), self.intercept)
        for value, factors in zip(self.values, self.factors(), strict=True):
            total += value * used[:, [places[c] for c in factors]].prod(axis=1, dtype=np.float64)
        return total

"""The judge of every solver's single solve. It shares no code with any of them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import TOLERANCE
from ..norms import Vector, group_norms, sorted_l1, sorted_l1_polar


def slope_weights(columns: int) -> Vector:
    return np.linspace(1.0, 0.0, columns)


def value(penalty: str, x: Vector) -> float:
    if penalty == "group":
        return float(group_norms(x).sum())
    if penalty == "slope":
        return sorted_l1(x, slope_weights(len(x)))
    return float(np.abs(x).sum())


def polar(penalty: str, z: Vector) -> float:
    if penalty == "group":
        return float(group_norms(z).max())
    if penalty == "slope":
        return sorted_l1_polar(z, slope_weights(len(z)))
    return float(np.abs(z).max())


@dataclass(frozen=True)
class Answer:
    x: Vector
    dual: Vector | None = None


@dataclass(frozen=True)
class Problem:
    """min p(x) with ‖Ax − b‖ ≤ rho, which is also min ½‖Ax − b‖² + lam·p(x).

    `a` is a dense array in column order, or a sparse matrix in CSC form.
    """

    a: Any
    b: Vector
    penalty: str
    rho: float
    lam: float

    def gap(self, answer: Answer) -> float:
        """The relative duality gap of the penalised form, by the residual or the solver's dual."""
        residual = self.residual(answer.x)
        duals = [residual] if answer.dual is None else [residual, answer.dual]
        return min(self.gap_from(answer.x, residual, y, self.a.T @ y) for y in duals)

    def gap_from(self, x: Vector, residual: Vector, y: Vector, correlations: Vector) -> float:
        primal = residual @ residual / 2 + self.lam * value(self.penalty, x)
        if not y.any():
            return 1.0
        largest = self.lam / polar(self.penalty, correlations)
        scale = np.clip(y @ self.b / (y @ y), -largest, largest)
        return float(1 - (scale * (y @ self.b) - scale**2 * (y @ y) / 2) / primal)

    def residual(self, x: Vector) -> Vector:
        support = np.flatnonzero(x)
        residual: Vector = self.b - self.a[:, support] @ x[support]
        return residual

    def meets_rho(self, x: Vector) -> bool:
        """The penalised form's answer is the constrained form's only if its residual is rho."""
        excess = np.linalg.norm(self.residual(x)) / self.rho - 1
        return bool(excess <= TOLERANCE)

"""A case's numbers in NumPy, and the one judge of every solver's points on them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse, special

from .. import norms
from ..norms import Vector
from .cases import L1_RATIO, SLOPE_Q, TASKS, Case, Point

# A column whose variance is below this share of its mean square is constant.
CONSTANT = 1e-12
TRUE_COLUMNS = 20


@dataclass(frozen=True)
class Design:
    """All rows of a set. Only a case that leaves no rows unseen can be judged."""

    case: Case
    a: Any
    b: Vector

    @cached_property
    def labels(self) -> Vector:
        """Of the rows that are fitted, with a column for each label."""
        if self.case.model == "multi-task":
            return self.generated_labels(TASKS)
        b = self.b
        if self.case.model == "logistic":
            b = (b > np.median(b)).astype(np.float64)
        elif self.case.model == "elastic-net":
            # glmnet scales the label so, which would otherwise change its penalty.
            b = b / b.std()
        return (b if self.case.split is None else b[self.case.rows()])[:, None]

    def generated_labels(self, count: int) -> Vector:
        """Each is half noise and half a sum of the same few columns."""
        random = np.random.RandomState(0)
        true = random.choice(np.flatnonzero(self.scales), TRUE_COLUMNS, replace=False)
        signal = (self.a[:, true] * self.scales[true]) @ random.normal(size=(TRUE_COLUMNS, count))
        labels: Vector = signal / signal.std(axis=0) + random.normal(size=signal.shape)
        return labels

    @cached_property
    def means(self) -> Vector:
        return np.asarray(self.a.mean(axis=0)).ravel()

    @cached_property
    def scales(self) -> Vector:
        """The factors that standardise the columns as glmnet does; 0 for a constant one."""
        if not self.case.standardize:
            return np.ones(self.a.shape[1])
        if sparse.issparse(self.a):
            squares = np.asarray(self.a.power(2).mean(axis=0)).ravel()
        else:
            squares = np.einsum("ij,ij->j", self.a, self.a) / len(self.b)
        variances = squares - self.means**2
        return np.where(variances > CONSTANT * squares, variances, np.inf) ** -0.5

    def predictions(self, point: Point) -> Vector:
        if sparse.issparse(self.a):
            return np.asarray(self.a @ point.x + point.intercepts)
        chosen = np.flatnonzero(point.x.any(axis=1))
        return np.asarray(self.a[:, chosen] @ point.x[chosen] + point.intercepts)

    def unseen_error(self, point: Point) -> float:
        return float(np.mean((self.b - self.predictions(point)[:, 0])[self.case.unseen()] ** 2))

    def rho_ratio(self, point: Point) -> float:
        return float(np.sqrt(self._deviance(self.predictions(point)) / self._null_deviance))

    def gap(self, point: Point) -> float:
        """The relative duality gap of deviance/2 + lam·p(x), which is what the peers minimise."""
        fitted = self.predictions(point)
        primal = self._deviance(fitted) / 2 + point.lam * self._penalty(point.x)
        return 1 - self._bound(point, fitted) / primal

    def constrained_gap(self, point: Point, rho_ratio: float) -> float:
        """What we keep within the tolerance: the gap of p(x), or the excess over rho if larger."""
        excess = self.rho_ratio(point) / rho_ratio - 1
        if not point.x.any():
            return excess
        allowed = rho_ratio**2 * self._null_deviance
        least = (self._bound(point, self.predictions(point)) - allowed / 2) / point.lam
        return max(excess, 1 - least / self._penalty(point.x))

    @cached_property
    def _null_deviance(self) -> float:
        mean = self.labels.mean(axis=0)
        return self._deviance(special.logit(mean) if self.case.model == "logistic" else mean)

    def _deviance(self, fitted: Vector) -> float:
        if self.case.model == "logistic":
            return float(2 * (np.logaddexp(0, fitted) - self.labels * fitted).sum())
        return float(((self.labels - fitted) ** 2).sum())

    def _bound(self, point: Point, fitted: Vector) -> float:
        """The dual objective, at the solver's own dual vector or else at the residual."""
        is_logistic = self.case.model == "logistic"
        y = point.dual
        if y is None:
            y = self.labels - (special.expit(fitted) if is_logistic else fitted)
        if is_logistic:
            # The intercept needs a sum of 0. Shrinking the heavier class keeps b − y within [0, 1].
            up, down = y[y > 0].sum(), -y[y < 0].sum()
            y = y * np.where(y > 0, min(1, down / up), min(1, up / down))
        else:
            y = y - y.mean(axis=0)
        z = np.asarray(self.a.T @ y) * self.scales[:, None]
        if self.case.model == "elastic-net":
            beyond = np.maximum(np.abs(z) - point.lam * L1_RATIO, 0)
            conjugate = (beyond**2).sum() / (2 * point.lam * (1 - L1_RATIO))
            return float((y * (self.labels - y / 2)).sum() - conjugate)
        largest = point.lam / self._polar(z)
        if is_logistic:
            share = np.abs(y) * min(largest, 1 / np.abs(y).max())
            return float((special.entr(share) + special.entr(np.maximum(1 - share, 0))).sum())
        y = y * min(largest, (y * self.labels).sum() / (y * y).sum())
        return float((y * (self.labels - y / 2)).sum())

    def _penalty(self, x: Vector) -> float:
        u = x / np.where(self.scales > 0, self.scales, 1)[:, None]
        match self.case.model:
            case "slope":
                return norms.sorted_l1(u[:, 0], self._slope_weights)
            case "group" | "triples":
                return float(norms.group_norms(u, self.case.group_size).sum())
            case "fused":
                return norms.fused(u[:, 0], L1_RATIO)
            case "elastic-net":
                return float(L1_RATIO * np.abs(u).sum() + (1 - L1_RATIO) * (u**2).sum() / 2)
        return float(np.linalg.norm(u, axis=1).sum())

    def _polar(self, z: Vector) -> float:
        match self.case.model:
            case "slope":
                return norms.sorted_l1_polar(z[:, 0], self._slope_weights)
            case "group" | "triples":
                return float(norms.group_norms(z, self.case.group_size).max())
            case "fused":
                return norms.fused_polar(z[:, 0], L1_RATIO)
        return float(np.linalg.norm(z, axis=1).max())

    @cached_property
    def _slope_weights(self) -> Vector:
        """Benjamini and Hochberg's."""
        columns = self.a.shape[1]
        return np.asarray(-special.ndtri(SLOPE_Q * np.arange(1, columns + 1) / (2 * columns)))

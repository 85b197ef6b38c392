"""The estimators' parameters. Their meanings, defaults and checks are those of `internal.options`.

Each dataclass only lends its fields to the `__init__` that scikit-learn inspects. A parameter left
at None has the solver's default.
"""

from __future__ import annotations

from dataclasses import dataclass
from os import PathLike
from typing import Any

from numpy.typing import ArrayLike


@dataclass(eq=False, repr=False, kw_only=True)
class ModelOptions:
    penalty: str = "l1"
    l1_ratio: float | ArrayLike | None = None
    scale_ridge: bool = False
    slope_sequence: str | None = None
    slope_q: float | None = None
    slope_spread: float | None = None
    slope_weights: ArrayLike | None = None
    group_size: int | None = None
    feature_groups: ArrayLike | None = None
    group_weights: ArrayLike | None = None
    penalty_weights: ArrayLike | None = None
    fit_intercept: bool = True
    standardize: bool = True
    non_negative: bool = False
    poly_degree: int = 0
    tol: float = 1e-6
    max_iter: int = 200
    time_limit: float | None = None
    root_finder: str = "secant"
    solver: str = "auto"
    result_folder: str | PathLike[str] | None = None
    overwrite: bool = False
    restart: bool = False
    checkpoint_seconds: float | None = None


@dataclass(eq=False, repr=False, kw_only=True)
class TargetOptions:
    rho_ratio: float | None = None
    rho: float | None = None
    lambda_value: float | None = None
    warm_start: bool = False


@dataclass(eq=False, repr=False, kw_only=True)
class PathOptions:
    cv: Any = 5
    point: str = "min"
    rho_ratios: ArrayLike | None = None
    rhos: ArrayLike | None = None
    lambdas: ArrayLike | None = None
    repeats: int = 1
    choose_by: str = "error"
    max_non_zeros: int | None = None
    random_state: Any = 0

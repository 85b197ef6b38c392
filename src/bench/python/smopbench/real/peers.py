"""The Python peers' paths at their default tolerances. Standardising is not timed."""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import adelie
import numpy as np
import skglm
import sortedl1
from scipy import sparse

from .. import CORES, forked
from ..norms import GROUP_SIZE, Vector
from . import datasets
from .cases import SLOPE_Q, SMALL_SETS, FittedPath
from .design import Design

# The lambdas, the intercepts, and the coefficients of the scaled columns with a row for each point.
Call = Callable[[], tuple[Any, Any, Any]]


def fit(
    name: str, design: Design, lambdas: Vector | None, limit: float, repeats: int, bed: Path | None
) -> FittedPath | None:
    """Down the given lambdas, or else its default path. None if it was stopped at the limit.

    Given a .bed file, adelie runs on its own SNP matrix.
    """
    solver = {"sortedl1": _sortedl1, "skglm": _skglm}.get(name, _adelie)
    centres = np.zeros_like(design.means) if sparse.issparse(design.a) else design.means

    def set_up(scratch: str) -> Call:
        noise = np.asfortranarray(np.random.default_rng(0).normal(size=(len(design.b), 4)))
        small = sparse.csc_matrix(noise) if sparse.issparse(design.a) else noise
        solver(design, small, np.array([0.1, 0.01]))()
        matrix = _snps(design, bed, scratch) if bed else _scaled(design)
        return solver(design, matrix, lambdas)

    with tempfile.TemporaryDirectory() as scratch:
        timed = forked.run(partial(set_up, scratch), limit, repeats)
    if timed is None:
        return None
    seconds, (solved, intercepts, scaled) = timed
    tasks = design.labels.shape[1]
    x = sparse.diags(np.tile(design.scales, tasks)) @ sparse.csr_matrix(scaled).T
    shifts = x.T @ sparse.block_diag([centres[:, None]] * tasks).toarray()
    intercepts = np.reshape(intercepts, (-1, tasks)) - shifts
    return FittedPath(seconds, np.ravel(solved), intercepts, x.tocsc())


def _scaled(design: Design) -> Any:
    """In column order. A sparse matrix is not centred, which the intercept makes up for."""
    if sparse.issparse(design.a):
        return (design.a @ sparse.diags(design.scales)).tocsc()
    a = np.array(design.a, order="F")
    a -= design.means
    a *= design.scales
    return a


def _snps(design: Design, bed: Path, scratch: str) -> Any:
    file = adelie.io.snp_unphased(f"{scratch}/calls.snpdat")
    file.write(np.asfortranarray(datasets.calls(bed)[0]), n_threads=CORES)
    calls = adelie.matrix.snp_unphased(file, n_threads=CORES)
    deviations = 1 / np.where(design.scales > 0, design.scales, 1)
    return adelie.matrix.standardize(calls, design.means, deviations, n_threads=CORES)


def _adelie(design: Design, a: Any, lambdas: Vector | None) -> Call:
    model = design.case.model
    threads = 1 if design.case.data in SMALL_SETS else CORES
    if sparse.issparse(a):
        a = adelie.matrix.sparse(a, method="naive", n_threads=threads)
    elif isinstance(a, np.ndarray):
        a = adelie.matrix.dense(a, method="naive", n_threads=threads)
    family = adelie.glm.binomial if model == "logistic" else adelie.glm.gaussian
    groups = np.arange(0, a.shape[1], GROUP_SIZE if model == "group" else 1)

    def call() -> tuple[Any, Any, Any]:
        state = adelie.grpnet(
            a,
            family(design.labels[:, 0]),
            groups=groups,
            alpha=design.case.l1_ratio,
            penalty=np.ones(len(groups)),
            lmda_path=lambdas,
            early_exit=lambdas is None,
            n_threads=threads,
            progress_bar=False,
        )
        return np.array(state.lmdas), np.array(state.intercepts), state.betas

    return call


def _sortedl1(design: Design, a: Any, lambdas: Vector | None) -> Call:
    def call() -> tuple[Any, Any, Any]:
        path = sortedl1.Slope(q=SLOPE_Q).path(a, design.labels[:, 0], lambdas)
        return path.alphas, path.intercepts, np.asarray(path.coefs)[:, 0].T

    return call


def _skglm(design: Design, a: Any, lambdas: Vector | None) -> Call:
    means = design.labels.mean(axis=0)
    centred = np.asfortranarray(design.labels - means)

    def call() -> tuple[Any, Any, Any]:
        alphas, x, *_ = skglm.MultiTaskLasso(fit_intercept=False).path(a, centred, lambdas)
        return alphas, np.tile(means, len(alphas)), x.reshape(-1, len(alphas)).T

    return call

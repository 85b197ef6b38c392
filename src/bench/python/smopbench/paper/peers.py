"""How each Python peer is set up and called. Only the returned call is timed.

`level` is about the gap that the peer's own tolerance should give.
"""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass

import adelie
import celer
import numpy as np
import skglm
import sklearn
import sortedl1
import spgl1
from scipy import sparse
from scipy.sparse.linalg import LinearOperator

from .. import CORES
from ..norms import GROUP_SIZE, Vector
from .certificate import Answer, Problem, polar, slope_weights

Call = Callable[[], Answer]
UNLIMITED = 10**9
FIRST_WORKING_SET = 100
# The accuracy of a point that only serves as the next one's start.
ON_THE_WAY = 0.1
# Below this share of the largest lambda, coming down in steps beats a direct solve.
DESCEND_BELOW = 1e-3


@dataclass(frozen=True)
class Tuning:
    """`descent` is the number of warm-started points a decade down from the largest lambda."""

    descent: int = 0
    threads: int = CORES


@dataclass(frozen=True)
class Hints:
    """What a peer is handed for free, besides the optimal lambda."""

    lambda_max: float
    objective: float
    tuning: Tuning


@dataclass(frozen=True)
class Peer:
    """`scales` are its levels over the gap to reach, from loose to tight.

    The search for the loosest that passes starts at the one numbered `first`.
    """

    name: str
    set_up: Callable[[Problem, Hints, float], Call]
    tunings: tuple[Tuning, ...]
    scales: tuple[float, ...] = tuple(10 ** (4 - half / 2) for half in range(21))
    first: int = 6
    compiles: bool = False

    def usual_tuning(self, lambda_ratio: float) -> Tuning:
        descending = [tuning for tuning in self.tunings if tuning.descent]
        return (descending if descending and lambda_ratio < DESCEND_BELOW else self.tunings)[0]


def _descent(problem: Problem, hints: Hints) -> Vector:
    """Lambdas that end at the optimal one, over the number of rows as all these peers want."""
    points = max(1, math.ceil(hints.tuning.descent * math.log10(hints.lambda_max / problem.lam)))
    return np.geomspace(hints.lambda_max, problem.lam, points + 1)[1:] / len(problem.b)


def _adelie(problem: Problem, hints: Hints, level: float) -> Call:
    rows, columns = problem.a.shape
    threads = hints.tuning.threads
    wrap = adelie.matrix.sparse if sparse.issparse(problem.a) else adelie.matrix.dense
    groups = np.arange(0, columns, GROUP_SIZE if problem.penalty == "group" else 1)
    solve = functools.partial(
        adelie.grpnet,
        wrap(problem.a, method="naive", n_threads=threads),
        adelie.glm.gaussian(problem.b),
        groups=groups,
        penalty=np.ones(len(groups)),
        lmda_path=_descent(problem, hints),
        # Its tolerance bounds the square of a step, over the mean square of b.
        tol=(level * problem.lam / rows) ** 2 / np.mean(problem.b**2),
        max_iters=UNLIMITED,
        intercept=False,
        early_exit=False,
        n_threads=threads,
        progress_bar=False,
    )
    return lambda: Answer(solve().betas[-1].toarray().ravel())


def _celer(problem: Problem, hints: Hints, level: float) -> Call:
    grouped = problem.penalty == "group"
    sklearn.set_config(assume_finite=True)

    def call() -> Answer:
        _, x, _, duals = celer.celer_path(
            problem.a,
            problem.b,
            "grouplasso" if grouped else "lasso",
            groups=GROUP_SIZE if grouped else None,
            alphas=_descent(problem, hints),
            tol=level * hints.objective / (problem.b @ problem.b),
            max_iter=10_000,
            p0=FIRST_WORKING_SET,
            prune=1,
            return_thetas=True,
        )
        return Answer(x[:, -1], duals[-1])

    return call


def _skglm(problem: Problem, hints: Hints, level: float) -> Call:
    alphas = _descent(problem, hints)
    if problem.penalty == "group":
        # It divides by a group's norm, so it is not told of those that are all zero.
        filled = np.any(problem.a, axis=0).reshape(-1, GROUP_SIZE).any(axis=1)
        members = np.flatnonzero(filled.repeat(GROUP_SIZE)).astype(np.int32)
        starts = np.arange(0, len(members) + 1, GROUP_SIZE, dtype=np.int32)
    stages = []
    for alpha in alphas:
        accuracy = level if alpha == alphas[-1] else max(level, ON_THE_WAY)
        options = {"tol": accuracy * alpha, "p0": FIRST_WORKING_SET, "fit_intercept": False}
        if problem.penalty == "group":
            weights = np.ones(len(starts) - 1)
            loss = skglm.datafits.QuadraticGroup(starts, members)
            penalty = skglm.penalties.WeightedGroupL2(alpha, weights, starts, members)
            solver = skglm.solvers.GroupBCD(max_iter=100_000, max_epochs=1000, **options)
        else:
            loss, penalty = skglm.datafits.Quadratic(), skglm.penalties.L1(alpha)
            solver = skglm.solvers.AndersonCD(max_iter=100_000, **options)
        stages.append((solver, loss, penalty))

    def call() -> Answer:
        x = np.zeros(problem.a.shape[1])
        for solver, loss, penalty in stages:
            solver.solve(problem.a, problem.b, loss, penalty, x, problem.b - problem.residual(x))
        return Answer(x)

    return call


def _sortedl1(problem: Problem, hints: Hints, level: float) -> Call:
    columns = problem.a.shape[1]
    weights, alphas = slope_weights(columns), _descent(problem, hints)
    model = sortedl1.Slope(lam=weights, fit_intercept=False, tol=level, max_iter=UNLIMITED)
    to_the_end = {"tol_dev_change": 0, "tol_dev_ratio": 1, "max_clusters": columns}
    sklearn.set_config(assume_finite=True)
    return lambda: Answer(
        np.asarray(model.path(problem.a, problem.b, alphas, **to_the_end).coefs)[:, 0, -1]
    )


class _Certified(Exception):
    """Ends a solver's loop from inside a matrix product."""


def _spgl1(problem: Problem, hints: Hints, level: float) -> Call:
    """Stopped at its first iterate that passes, which its own products reveal at no real cost."""
    latest = np.zeros(problem.a.shape[1])

    def forward(x: Vector) -> Vector:
        nonlocal latest
        latest = x
        product: Vector = problem.a @ x
        return product

    def backward(residual: Vector) -> Vector:
        correlations: Vector = problem.a.T @ residual
        if problem.gap_from(latest, residual, residual, correlations) <= level:
            raise _Certified
        return correlations

    operator = LinearOperator(problem.a.shape, forward, backward, dtype=np.float64)
    never = {"opt_tol": 1e-14, "ls_tol": 0, "bp_tol": 0, "iter_lim": UNLIMITED}

    def call() -> Answer:
        try:
            return Answer(spgl1.spgl1(operator, problem.b, sigma=problem.rho, **never)[0])
        except _Certified:
            return Answer(latest)

    return call


@functools.cache
def warm_up(peer: Peer, penalty: str, is_sparse: bool) -> None:
    random = np.random.default_rng(0)
    a, b = np.asfortranarray(random.normal(size=(40, 400))), random.normal(size=40)
    largest, norm = polar(penalty, a.T @ b), float(np.linalg.norm(b))
    problem = Problem(sparse.csc_matrix(a) if is_sparse else a, b, penalty, norm / 2, largest / 3)
    peer.set_up(problem, Hints(largest, norm**2 / 2, peer.tunings[0]), 1e-3)()


# The tolerances of celer and sortedl1 bound the very gap that is judged, so none looser is tried.
_FROM_THE_GAP = (1, 1 / 3, 1 / 10, 1 / 100)
_CELER = Peer("celer", _celer, (Tuning(), Tuning(1)), _FROM_THE_GAP, 0)
_SKGLM = Peer("skglm", _skglm, (Tuning(), Tuning(1)), compiles=True)
_ADELIE = Peer("adelie", _adelie, (Tuning(3), Tuning(3, threads=1), Tuning(8)))
PEERS = {
    "l1": (_CELER, _SKGLM, _ADELIE, Peer("spgl1", _spgl1, (Tuning(),), (1,), 0)),
    "slope": (Peer("sortedl1", _sortedl1, (Tuning(3), Tuning(8)), _FROM_THE_GAP, 0),),
    "group": (_ADELIE, _CELER, _SKGLM),
}

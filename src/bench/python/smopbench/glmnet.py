"""glmnet and cv.glmnet at their defaults, in an R process."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
from scipy import sparse

from . import TOP
from .cases import Case, FittedPath
from .certificate import Vector
from .datasets import SHAPES

SCRIPT = TOP / "src" / "bench" / "r" / "glmnet.R"


def fit(
    case: Case, matrix: Path, labels: Vector, folds: int = 0, repeats: int = 1, enough: float = 1
) -> tuple[FittedPath, Vector]:
    """The path and its rho ratios. The time is the median of `repeats` runs, or of `enough` s."""
    tasks = 1 if labels.ndim == 1 else labels.shape[1]
    family = "binomial" if case.model == "logistic" else "gaussian" if tasks == 1 else "mgaussian"
    request = {
        "matrix": matrix,
        "family": family,
        "alpha": case.l1_ratio,
        "standardize": case.standardize,
        "folds": folds,
        "repeats": repeats,
        "enough": enough,
    }
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "request").write_text("".join(f"{k}: {v}\n" for k, v in request.items()))
        np.savetxt(folder / "rows", case.rows(), "%d")
        np.savetxt(folder / "labels", labels)
        _rscript(str(SCRIPT), scratch)

        def saved(name: str) -> Vector:
            return np.fromfile(folder / name, "<f8")

        lambdas = saved("lambdas")
        coefficients = sparse.csc_matrix(
            (saved("values"), saved("indices").astype(int), saved("starts").astype(int)),
            shape=(tasks * SHAPES[case.data][1], len(lambdas)),
        )
        seconds, best = float(saved("seconds")[0]), int(saved("best")[0])
        path = FittedPath(seconds, lambdas, saved("intercepts"), coefficients, best)
        return path, np.sqrt(np.minimum(1, 1 - saved("explained")))


def version() -> str:
    return _rscript("-e", 'cat(format(packageVersion("glmnet")), "on R", format(getRversion()))')


def _rscript(*arguments: str) -> str:
    try:
        done = subprocess.run(["Rscript", *arguments], capture_output=True, text=True)
    except FileNotFoundError as error:
        raise RuntimeError("Rscript is missing; install Debian's r-cran-glmnet") from error
    if done.returncode != 0:
        raise RuntimeError(f"R failed: {done.stderr[-400:]}")
    return done.stdout

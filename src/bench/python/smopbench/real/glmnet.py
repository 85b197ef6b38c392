"""glmnet and cv.glmnet at their defaults, in an R process."""

import shutil
import subprocess
import tempfile
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .. import REPEAT_SECONDS, TOP
from ..norms import Vector
from .cases import FittedPath
from .design import Design

SCRIPT = TOP / "src" / "bench" / "r" / "glmnet.R"
# Beyond the limit, for R to repeat a short run and to write its answer.
GRACE = 3.0


@dataclass(frozen=True)
class Request:
    """What glmnet.R reads. The matrix is a file of `datasets.write`.

    With `halves`, it times so many fits to random halves of the rows, each up to `dfmax` columns.
    """

    matrix: Path
    family: str
    standardize: bool
    folds: int
    alpha: float = 1
    repeats: int = 1
    halves: int = 0
    dfmax: int = 0


def fit(
    design: Design, matrix: Path, limit: float, folds: int = 0, repeats: int = 1
) -> FittedPath | None:
    """None if it was stopped at the limit."""
    case, tasks = design.case, design.labels.shape[1]
    family = "binomial" if case.model == "logistic" else "gaussian" if tasks == 1 else "mgaussian"
    request = Request(matrix, family, case.standardize, folds, case.l1_ratio, repeats)
    return run(request, case.rows(), design.labels, design.a.shape[1], limit)


def run(
    request: Request, rows: NDArray[np.intp], labels: Vector, width: int, limit: float
) -> FittedPath | None:
    """On these rows of the matrix. For survival, the labels are a time and an event."""
    fields = asdict(request) | {"enough": REPEAT_SECONDS}
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "request").write_text("".join(f"{k}: {v}\n" for k, v in fields.items()))
        np.savetxt(folder / "rows", rows, "%d")
        np.savetxt(folder / "labels", labels)
        if not _run(folder, limit):
            return None

        def saved(name: str) -> Vector:
            return np.fromfile(folder / name, "<f8")

        lambdas = saved("lambdas")
        intercepts = saved("intercepts").reshape(len(lambdas), -1)
        coefficients = sparse.csc_matrix(
            (saved("values"), saved("indices").astype(int), saved("starts").astype(int)),
            shape=(intercepts.shape[1] * width, len(lambdas)),
        )
        seconds, best = float(saved("seconds")[0]), int(saved("best")[0])
        return FittedPath(seconds, lambdas, intercepts, coefficients, best)


def version() -> str:
    code = 'cat(format(packageVersion("glmnet")), "on R", format(getRversion()))'
    if not shutil.which("Rscript"):
        return "(not installed)"
    return subprocess.run(["Rscript", "-e", code], capture_output=True, text=True).stdout


def _run(folder: Path, limit: float) -> bool:
    """The limit starts when R says that it has loaded the matrix."""
    if not shutil.which("Rscript"):
        raise RuntimeError("Rscript is missing; install conda-forge's r-glmnet")
    with (
        (folder / "log").open("w") as log,
        subprocess.Popen(
            ["Rscript", SCRIPT, folder], stdout=subprocess.PIPE, stderr=log
        ) as process,
    ):
        assert process.stdout
        process.stdout.readline()
        try:
            process.wait(limit + GRACE)
        except subprocess.TimeoutExpired:
            process.kill()
            return False
    if process.returncode != 0:
        raise RuntimeError(f"R failed: {(folder / 'log').read_text()[-400:]}")
    return True

"""The files and the judge of the benchmark's real data, against answers found in other ways."""

import itertools

import numpy as np
import pytest
from scipy import sparse
from sklearn import linear_model

from smopbench import norms
from smopbench.real import datasets
from smopbench.real.cases import Case, Point
from smopbench.real.design import Design

ROWS = 40
ALPHA = 0.05
TIGHT = {"tol": 1e-13, "max_iter": 1_000_000}
ESTIMATORS = {
    "lasso": linear_model.Lasso(ALPHA, **TIGHT),
    "elastic-net": linear_model.ElasticNet(ALPHA, l1_ratio=0.5, **TIGHT),
    "multi-task": linear_model.MultiTaskLasso(ALPHA, **TIGHT),
    "logistic": linear_model.LogisticRegression(
        C=1 / (ROWS * ALPHA), l1_ratio=1, solver="saga", random_state=0, **TIGHT
    ),
}


@pytest.mark.parametrize("model", ESTIMATORS)
def test_only_the_optimum_has_no_gap(model):
    random = np.random.default_rng(0)
    a = random.normal(size=(ROWS, 24)) * random.uniform(0.5, 5, 24) + 3
    design = Design(Case("mice", model), a, a[:, :3].sum(axis=1) + random.normal(size=ROWS))
    fit = ESTIMATORS[model].fit((a - a.mean(axis=0)) / a.std(axis=0), design.labels.squeeze())
    x = (np.atleast_2d(fit.coef_) / a.std(axis=0)).T
    optimum, other = (
        Point(ROWS * ALPHA, share * x, fit.intercept_ - a.mean(axis=0) @ (share * x))
        for share in (1, 0.98)
    )
    ratio = design.rho_ratio(optimum)
    assert design.gap(optimum) == pytest.approx(0, abs=1e-8)
    assert design.constrained_gap(optimum, ratio) == pytest.approx(0, abs=1e-8)
    assert design.gap(other) > 1e-5
    assert design.constrained_gap(other, ratio) > 1e-4
    assert design.constrained_gap(optimum, 1.01 * ratio) > 1e-4


@pytest.mark.parametrize("seed", range(20))
def test_the_fused_polar_is_that_of_the_best_run(seed):
    z, l1_ratio = np.random.default_rng(seed).normal(size=9), 0.05 * (seed + 1)
    runs = [
        1.0 * ((start <= np.arange(9)) & (np.arange(9) < end))
        for start, end in itertools.combinations(range(10), 2)
    ]
    best = max(abs(z @ run) / norms.fused(run, l1_ratio) for run in runs)
    assert norms.fused_polar(z, l1_ratio) == pytest.approx(best)


@pytest.mark.parametrize("layout", [np.asfortranarray, sparse.csc_matrix])
def test_a_matrix_file_keeps_its_numbers(tmp_path, layout):
    a, b = np.array([[0, 1.5, 0], [-2, 0, 3]]), np.array([7.0, 8.0])
    datasets.write(tmp_path / "a.bin", layout(a), b)
    read, labels = datasets.read(tmp_path / "a.bin")
    np.testing.assert_array_equal(sparse.csr_matrix(read).toarray(), a)
    np.testing.assert_array_equal(labels, b)


def test_calls_count_the_first_allele_of_people_with_a_trait(tmp_path):
    traits = ["1.5", "2", "NA", "3", "4"]
    (tmp_path / "a.fam").write_text("".join(f"f p 0 0 0 {trait}\n" for trait in traits))
    (tmp_path / "a.bed").write_bytes(bytes([0x6C, 0x1B, 1, 0b11_00_01_00, 0b10]))
    calls, labels = datasets.calls(tmp_path / "a.bed")
    assert calls.tolist() == [[2], [datasets.MISSING_CALL], [0], [1]]
    assert labels.tolist() == [1.5, 2, 3, 4]

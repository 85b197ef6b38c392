"""The table in docs/modelling.md, against the real MLlib and glmnet."""

import shutil
import subprocess

import numpy as np
import pytest
from pyspark.ml.classification import LogisticRegression
from pyspark.ml.regression import LinearRegression

from sparksmop.ml import SmopClassifier, SmopRegression

GLMNET = """
arguments <- commandArgs(TRUE)
rows <- as.matrix(read.table(arguments[1]))
fit <- glmnet::glmnet(
  rows[, -(1:2)], rows[, 1], weights = rows[, 2], family = arguments[2],
  lambda = as.numeric(arguments[3]), alpha = as.numeric(arguments[4]), thresh = 1e-20)
cat(format(c(fit$a0, as.vector(fit$beta)), digits = 15))
"""
MODELS = {
    "lasso": (False, 1.0, 60.0),
    "elastic-net": (False, 0.6, 60.0),
    "logistic-elastic-net": (True, 0.6, 8.0),
}


class Fitted:
    def __init__(self, data, problem, logistic, l1_ratio, multiplier):
        self.logistic, self.l1_ratio, self.multiplier = logistic, l1_ratio, multiplier
        self.a, self.b, self.w = problem
        if logistic:
            data = data.selectExpr("features", "weight", "double(label > 9) AS label")
            self.b = (self.b > 9).astype(float)
        self.data = data.coalesce(1)
        model = (SmopClassifier if logistic else SmopRegression)(
            lambdaValue=multiplier,
            penalty="elastic-net",
            l1Ratio=l1_ratio,
            weightCol="weight",
            tol=1e-11,
        ).fit(self.data)
        assert 0 < model.coefficients.numNonzeros() < 8
        self.expected = pytest.approx(np.r_[model.intercept, model.coefficients], abs=1e-4)

    def converted(self, population):
        """Their multiplier and their share of l1."""
        total = self.w.sum()
        c = np.sqrt(1 - self.w @ self.w / total**2) if population else 1
        k = 1 if self.logistic else c * np.sqrt(np.cov(self.b, aweights=self.w))
        l1 = self.multiplier * self.l1_ratio / (c * total)
        l2 = k * self.multiplier * (1 - self.l1_ratio) / (c**2 * total)
        return float(l1 + l2), float(l1 / (l1 + l2))


@pytest.fixture(scope="module", params=MODELS)
def ours(request, data, problem):
    return Fitted(data, problem, *MODELS[request.param])


def test_mllib(ours):
    theirs = LogisticRegression() if ours.logistic else LinearRegression(solver="l-bfgs")
    multiplier, share = ours.converted(population=False)
    theirs.setParams(regParam=multiplier, elasticNetParam=share, weightCol="weight", tol=1e-12)
    model = theirs.fit(ours.data)
    assert np.r_[model.intercept, model.coefficients] == ours.expected


@pytest.mark.skipif(shutil.which("Rscript") is None, reason="needs R with glmnet")
def test_glmnet(ours, tmp_path):
    np.savetxt(tmp_path / "rows.txt", np.c_[ours.b, ours.w, ours.a])
    (tmp_path / "fit.R").write_text(GLMNET)
    family = "binomial" if ours.logistic else "gaussian"
    command = ["Rscript", "fit.R", "rows.txt", family, *map(str, ours.converted(population=True))]
    printed = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert np.array(printed.stdout.split(), dtype=float) == ours.expected

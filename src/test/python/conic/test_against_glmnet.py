"""The conversion of glmnet's lambda and alpha in docs/models.md gives glmnet's coefficients."""

import math
import shutil
import subprocess

import numpy as np
import pytest
from conic_problems import Case, Problem

LAMBDA, ALPHA = 0.05, 0.4
FIT = """
data <- as.matrix(read.table(file("stdin")))
fit <- glmnet::glmnet(data[, -1], data[, 1], family = "{family}", alpha = {alpha},
                      lambda = {strength}, standardize = {standardize}, thresh = 1e-16)
cat(format(as.vector(glmnet::coef.glmnet(fit)), digits = 15))
"""


def glmnet(problem, standardize):
    script = FIT.format(
        family="binomial" if problem.logistic else "gaussian",
        alpha=ALPHA,
        strength=LAMBDA,
        standardize=str(standardize).upper(),
    )
    table = "\n".join(" ".join(map(str, row)) for row in np.hstack([problem.b, problem.a]))
    command = ["Rscript", "-e", " ; ".join(script.replace(",\n", ",").strip().splitlines())]
    printed = subprocess.run(command, input=table, capture_output=True, text=True, check=True)
    return np.array(printed.stdout.split(), float)


@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R with glmnet")
@pytest.mark.parametrize("options", [(), ("standardize",), ("standardize", "logistic")], ids=str)
def test_the_converted_penalty_gives_the_same_model(options, solve_in_java):
    problem = Problem(Case("ELASTIC_NET", "unreachable", ("intercept", *options)))
    rows, standardize = len(problem.b), "standardize" in options
    c = math.sqrt((rows - 1) / rows) if standardize else 1
    s = 1 if problem.logistic else problem.b.std()
    l1, l2 = rows * LAMBDA * ALPHA * c, rows * LAMBDA * (1 - ALPHA) * c**2 / s
    case = problem.as_json() | {
        "target": "LAMBDA",
        "value": l1 + l2,
        "parameters": [l1 / (l1 + l2)],
    }

    [model] = solve_in_java([case])[0]["models"]

    ours = np.zeros(1 + problem.a.shape[1])
    ours[0], ours[1 + np.array(model["indices"])] = model["intercept"], model["values"]
    theirs = glmnet(problem, standardize)
    assert np.linalg.norm(ours - theirs) <= 2e-4 * np.linalg.norm(theirs)

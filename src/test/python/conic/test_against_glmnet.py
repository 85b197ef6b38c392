"""The conversion of glmnet's lambda and alpha in docs/modelling.md gives glmnet's coefficients."""

import math
import shutil
import subprocess

import numpy as np
import pytest
from conic_problems import Case, Problem

# At 0.03, glmnet diverges on the Cox problems under Efron's ties.
LAMBDA = 0.1
FAMILIES = {"squared": "gaussian", "logistic": "binomial"}
FIT = """
data <- as.matrix(read.table(file("stdin")))
y <- data[, 1]
if ("{family}" == "cox") y <- glmnet::stratifySurv(survival::Surv(y, data[, 2]), data[, 3])
fit <- glmnet::glmnet(
  data[, -(1:5)], y, family = "{family}", alpha = {alpha}, lambda = {strength}, weights = data[, 4],
  offset = if (any(data[, 5] != 0)) data[, 5], standardize = {standardize}, cox.ties = "{ties}",
  type.multinomial = "{grouping}", control = list(thresh = 1e-16, maxit = 1e7))
beta <- if (is.list(fit$beta)) do.call(cbind, fit$beta) else fit$beta
cat(format(t(rbind(if (is.null(fit$a0)) 0 else as.vector(fit$a0), as.matrix(beta))), digits = 15))
"""
CASES = [
    Case(penalty, "unreachable", ("intercept", *options))
    for penalty, *options in [
        ("ELASTIC_NET",),
        ("ELASTIC_NET", "standardize"),
        ("ELASTIC_NET", "standardize", "logistic"),
        ("ELASTIC_NET", "standardize", "poisson", "offset"),
        ("L1", "poisson", "row_weights"),
        ("L1", "standardize", "cox"),
        ("L1", "cox", "breslow", "row_weights"),
        ("ELASTIC_NET", "standardize", "cox", "strata", "offset"),
        ("L1", "standardize", "multinomial"),
        ("ELASTIC_NET", "multinomial", "row_weights"),
        ("MULTI_TASK", "standardize", "multinomial"),
    ]
]


def glmnet(problem, alpha, script):
    """The intercepts and then the coefficients, with a column for each class."""
    script.write_text(
        FIT.format(
            family=FAMILIES.get(problem.loss, problem.loss),
            alpha=alpha,
            strength=LAMBDA,
            standardize=str("standardize" in problem.has).upper(),
            ties="breslow" if "breslow" in problem.has else "efron",
            grouping="grouped" if problem.case.penalty == "MULTI_TASK" else "ungrouped",
        )
    )
    beside = [problem.events, problem.strata, problem.w, problem.offsets]
    rows = np.column_stack([problem.labels(), *beside, problem.a])
    table = "\n".join(" ".join(map(str, row)) for row in rows)
    printed = subprocess.run(["Rscript", script], input=table, capture_output=True, text=True)
    assert printed.returncode == 0, printed.stderr
    return np.array(printed.stdout.split(), float).reshape(-1, problem.b.shape[1])


def converted(problem, alpha):
    rows, total = len(problem.b), problem.w.sum()
    c = math.sqrt((rows - 1) / rows) if "standardize" in problem.has else 1
    s = problem.b.std() if problem.loss == "squared" else 1
    l1, l2 = total * LAMBDA * alpha * c, total * LAMBDA * (1 - alpha) * c**2 / s
    return problem.as_json() | {
        "target": "LAMBDA",
        "value": l1 + l2,
        "parameters": [l1 / (l1 + l2)],
    }


def alpha_of(case):
    return 0.4 if case.penalty == "ELASTIC_NET" else 1


@pytest.fixture(scope="module")
def answers(solve_in_java):
    solved = solve_in_java([converted(Problem(case), alpha_of(case)) for case in CASES])
    return dict(zip(CASES, solved, strict=True))


def has_glmnet_5():
    check = ["Rscript", "-e", 'stopifnot(packageVersion("glmnet") >= "5.0")']
    return shutil.which("Rscript") and subprocess.run(check, capture_output=True).returncode == 0


@pytest.mark.skipif(not has_glmnet_5(), reason="needs R with glmnet 5")
@pytest.mark.parametrize("case", CASES, ids=str)
def test_the_converted_penalty_gives_the_same_model(case, answers, tmp_path):
    theirs = glmnet(Problem(case), alpha_of(case), tmp_path / "fit.R")
    ours = np.zeros_like(theirs)
    for k, model in enumerate(answers[case]["models"]):
        ours[0, k], ours[1 + np.array(model["indices"], int), k] = (
            model["intercept"],
            model["values"],
        )
    assert np.linalg.norm(ours - theirs) <= 2e-4 * np.linalg.norm(theirs)

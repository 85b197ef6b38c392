"""Every penalty, target and option agrees with cvxpy and Clarabel. One JVM solves all the cases."""

import cvxpy as cp
import numpy as np
import pytest
from conic_problems import Problem, cases

PROBLEMS = {case: Problem(case) for case in cases()}
# A residual within 1e-6 of rho moves the optimum by several times that.
AGREEMENT = 2e-5


@pytest.fixture(scope="module")
def answers(solve_in_java):
    solved = solve_in_java([problem.as_json() for problem in PROBLEMS.values()])
    return dict(zip(PROBLEMS, solved, strict=True))


def minimum(objective, constraints):
    conic = cp.Problem(cp.Minimize(objective), constraints)
    conic.solve(solver=cp.CLARABEL)
    assert conic.status == cp.OPTIMAL
    return conic.value


def assign(models, x, intercept):
    coefficients = np.zeros(x.shape)
    for task, model in enumerate(models):
        coefficients[model["indices"], task] = model["values"]
    x.value, intercept.value = coefficients, np.array([[model["intercept"] for model in models]])


@pytest.mark.parametrize("case", PROBLEMS, ids=str)
def test_agrees_with_clarabel(case, answers):
    problem, answer = PROBLEMS[case], answers[case]
    x, intercept, constraints = problem.variables()
    residual = problem.residual(x, intercept)
    length, penalty = cp.norm(residual, "fro"), problem.penalty(x)
    deviance = problem.deviance(x, intercept)
    if case.target == "unreachable":
        assert answer["status"] == "INFEASIBLE"
        assert answer["residualNorm"] ** 2 == pytest.approx(
            minimum(deviance, constraints), rel=AGREEMENT
        )
        return

    fit = []
    if problem.kind == "LAMBDA":
        objective = deviance / 2 + problem.value * penalty
    elif problem.kind == "SQRT_LASSO":
        pivotal = case.target == "pivotal"
        mu = answer["lambda"] / answer["residualNorm"] if pivotal else problem.value
        objective = length + mu * penalty
    else:
        objective = penalty
        fit = [length <= problem.rho()] if problem.rho() else [residual == 0]
        fit = [deviance <= problem.rho() ** 2] if problem.loss != "squared" else fit
        assert answer["rho"] == pytest.approx(problem.rho(), rel=1e-9)
    expected = pytest.approx(minimum(objective, constraints + fit), rel=AGREEMENT, abs=1e-7)

    assign(answer["models"], x, intercept)
    if case.penalty == "FUSED":
        minimum(penalty, [x == x.value])  # Gives the columns outside the penalty their values.
        assign(answer["models"], x, intercept)
    assert answer["status"] == "OPTIMAL"
    assert objective.value == expected
    assert answer["objective"] == expected
    assert answer["lowerBound"] == expected
    assert all(constraint.value(tolerance=0) for constraint in constraints)
    if fit:
        assert np.sqrt(deviance.value) <= (problem.rho() * (1 + 1e-6) or 1e-6 * problem.norm)

    if "refit" in case.options:
        constraints += [cp.multiply(x.value == 0, x) == 0]
        shortest = minimum(length, constraints)
        assign(answer["refits"], x, intercept)
        assert all(constraint.value(tolerance=0) for constraint in constraints)
        assert length.value == pytest.approx(shortest, abs=1e-6 * problem.norm)

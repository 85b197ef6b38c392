"""The benchmark's certificate, expansion and tolerance search, on cases with known answers."""

import itertools

import numpy as np
import pytest

from smopbench.paper import arrays
from smopbench.paper.certificate import Answer, Problem
from smopbench.paper.ladder import Run, climb

B = np.array([6.0, 8.0, 0.1, 0.0])
LEVELS = [10.0**-power for power in range(2, 12)]


@pytest.mark.parametrize(
    ("penalty", "optimum"),
    [("l1", [3, 5, 0, 0]), ("slope", [4, 5, 0, 0]), ("group", [4.2, 5.6, 0, 0])],
)
def test_only_the_optimum_has_no_gap(penalty, optimum):
    x = np.array(optimum, dtype=float)
    problem = Problem(np.eye(4), B, penalty, np.linalg.norm(B - x), lam=3)
    assert problem.gap(Answer(x)) == pytest.approx(0, abs=1e-14)
    assert problem.meets_rho(x)
    assert not problem.meets_rho(0.99 * x)
    assert problem.gap(Answer(0.99 * x, dual=B - x)) > 1e-5


def test_expansion_is_by_degree_and_then_lexicographic():
    random = np.random.default_rng(0)
    inputs, y = random.normal(size=(5, 3)), random.normal(size=5)
    expected = np.column_stack(
        [
            inputs[:, list(variables)].prod(axis=1)
            for degree in range(6)
            for variables in itertools.combinations_with_replacement(range(3), degree)
        ]
    )
    np.testing.assert_allclose(arrays.expand(inputs, 5), expected)
    largest = arrays.largest_monomial_correlation(inputs, 5, y)
    assert largest == pytest.approx(np.abs(y @ expected).max())


@pytest.mark.parametrize(("gap_a_level", "loosest"), [(5e-4, 1e-3), (0.5, 1e-6), (500, 1e-9)])
def test_a_peer_is_timed_at_the_loosest_tolerance_that_passes(gap_a_level, loosest):
    record = climb(lambda level: Run(-np.log10(level), gap_a_level * level), LEVELS, 3, 1e-6)
    assert record["level"] == pytest.approx(loosest)
    assert record["seconds"] == pytest.approx(-np.log10(loosest))


def test_a_peer_that_never_passes_gets_no_time():
    assert climb(lambda level: None, LEVELS, 3, 1e-6) == {"outcome": "stopped"}
    assert climb(lambda level: Run(1, 0.1), LEVELS, 3, 1e-6) == {"outcome": "missed", "gap": 0.1}


def test_a_looser_goal_is_met_at_a_looser_tolerance():
    assert climb(lambda level: Run(1, level / 2), LEVELS, 3, 1e-3)["level"] == pytest.approx(1e-3)

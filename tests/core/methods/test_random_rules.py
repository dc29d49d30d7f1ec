"""Random rules draw from the right rows, with the right odds."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy.stats import chisquare

import kaczmarz_core as kc
from tests.core import reference
from tests.core.systems import make

RANDOM = [name for name, method in kc.METHODS.items() if method.random]


def assert_odds(draws, weights):
    counts = np.bincount(draws, minlength=len(weights))
    assert not counts[weights == 0].any()
    expected = len(draws) * weights[weights > 0] / weights.sum()
    assert chisquare(counts[weights > 0], expected).pvalue > 1e-3


def first_rows(problem, method, **parameters):
    return [problem.solve(method, max_iter=1, seed=s, **parameters).rows(0)[0] for s in range(600)]


@pytest.mark.parametrize("method", kc.METHODS)
def test_only_random_methods_depend_on_the_seed(method):
    problem = kc.Problem(make("tall"))
    first, again, other = (problem.solve(method, seed=s, max_iter=300).x for s in (1, 1, 2))
    assert_array_equal(first, again)
    assert np.array_equal(first, other) == (method not in RANDOM)


@pytest.mark.parametrize("method", ["rk", "rek"])
def test_rows_are_drawn_by_squared_norm(method):
    A = np.random.default_rng(0).standard_normal((6, 5)) * np.arange(6)[:, None]
    run = kc.solve(A, np.ones(6), method, max_iter=6000)
    assert_odds([run.rows(k)[0] for k in range(6000)], (A**2).sum(axis=1))


def test_rek_draws_columns_by_squared_norm():
    problem = kc.Problem([[1.0, 2, 3], [1, 1, -2]], [1, 5])
    A, b, draws = problem.A, problem.b, []
    for seed in range(600):
        run = problem.solve("rek", max_iter=1, seed=seed)
        (i,) = run.rows(0)
        explained = A[i] * (A.T @ b) / (A**2).sum(axis=0)
        draws.append(np.abs(explained - A[i] @ run.x).argmin())
    assert_odds(draws, (A**2).sum(axis=0))


@pytest.mark.parametrize("theta", [0, 0.2])
def test_grk_draws_far_rows_by_squared_residual(theta):
    problem = kc.Problem(make("tall") * np.linspace(1, 2, 45)[:, None])
    A, b = problem.A, problem.b
    far = reference.greedy_set(reference.distances(A, b), b, (A**2).sum(), theta)
    assert len(far) > 2
    assert_odds(first_rows(problem, "grk", theta=theta), b**2 * np.isin(range(45), far))


def test_grabk_draws_far_blocks_by_squared_residual():
    lengths = np.array([1, 1, 2, 2, 1, 1, 1.0])
    problem = kc.Problem(np.diag(lengths), lengths * [3, 3, 2.9, 2.9, 0.1, 0.2, 2.95])
    weights = np.array([18, 0, 2 * 5.8**2, 0, 0, 0, 2.95**2])
    assert_odds(first_rows(problem, "grabk", size=2), weights)


def test_rbk_draws_uniformly_from_one_shuffled_partition():
    run = kc.Problem(make("tall holes"), noise=0.1).solve("rbk", size=10, max_iter=800)
    used = [tuple(run.rows(k)) for k in range(800)]
    blocks = sorted(set(used))
    assert sorted(row for block in blocks for row in block) == sorted(set(range(45)) - {0, 7})
    assert sorted(map(len, blocks)) == [3, 10, 10, 10, 10]
    assert blocks[0] != tuple(range(1, 11))
    assert_odds([blocks.index(block) for block in used], np.ones(5))


def test_rabk_draws_distinct_rows_uniformly():
    run = kc.Problem(make("tall scaled"), noise=0.1).solve("rabk", size=5, max_iter=800)
    used = np.array([run.rows(k) for k in range(800)])
    assert (np.diff(used) > 0).all()
    assert_odds(used.ravel(), np.ones(45))

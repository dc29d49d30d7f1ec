"""Random rules draw from the right rows, with the probabilities that their references state."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy.stats import chisquare, kstest

import kaczmarz_core as kc
from kaczmarz_core.base.seeds import Stream, generator
from tests.core.reference import LOOPS, State
from tests.core.systems import make, values_to_try

# With these values, each step on `uneven_problem` has several blocks to choose from.
MANY_CHOICES = {"size": 2, "theta": 0.1}
RUNS, STEPS = 150, 10
LEAST_P_VALUE = 1e-4


def assert_odds(draws, weights):
    counts = np.bincount(draws, minlength=len(weights))
    assert not counts[weights == 0].any()
    expected = len(draws) * weights[weights > 0] / weights.sum()
    assert chisquare(counts[weights > 0], expected).pvalue > 1e-3


def uneven_problem():
    """Return a zero row and nine rows of very different norms, at similar distances from 0.

    The rows are nearly orthogonal, so many of them stay far from x for several steps.
    """
    rng = np.random.default_rng(0)
    A = (np.eye(9) + 0.05 * rng.standard_normal((9, 9))) * np.geomspace(1, 8, 9)[:, None]
    b = np.linalg.norm(A, axis=1) * rng.uniform(1, 1.05, 9)
    b[-1] /= 2  # the longest row is near, so the other rows are farther than the weighted mean
    return kc.Problem(np.insert(A, 3, 0, axis=0), np.insert(b, 3, 0))


def ways_to_sort(s, weights):
    """Return keys that sort a step's choices. A wrong rule favours one end of such an order."""
    d, last_used = s.d, {rows: k for k, rows in enumerate(s.taken)}
    return {
        "row number": lambda rows: rows,
        "probability": weights.get,
        "distance": lambda rows: sum(d[i] for i in rows),
        "last use": lambda rows: last_used.get(rows, -1),
    }


def place_among(weights, drawn, key, rng):
    """Lay the choices along [0, 1] by their probabilities, and pick a point of the one drawn.

    If each step is drawn with these probabilities, the points are independent and uniform, even
    though the probabilities change from step to step.
    """
    choices = sorted(weights, key=key)
    before = sum(weights[rows] for rows in choices[: choices.index(drawn)])
    return (before + rng.random() * weights[drawn]) / sum(weights.values())


@pytest.mark.parametrize("method", kc.METHODS)
def test_only_random_methods_depend_on_the_seed(method):
    problem = kc.Problem(make("tall"))
    first, again, other = (problem.solve(method, seed=s, max_iter=300).x for s in (1, 1, 2))
    assert_array_equal(first, again)
    assert np.array_equal(first, other) != kc.METHODS[method].random


def one_method_for_each_rule():
    """Methods that have the same rule, and the same odds in their references, need one test."""
    chosen = {}
    for name, loop in LOOPS.items():
        if loop.odds:
            chosen.setdefault((kc.METHODS[name].rule, loop.odds), name)
    return list(chosen.values())


@pytest.mark.parametrize("method", one_method_for_each_rule())
def test_rows_are_drawn_with_the_probabilities_of_the_reference(method):
    problem, values = uneven_problem(), values_to_try(method, **MANY_CHOICES)
    rng, places = np.random.default_rng(0), {}
    for seed in range(RUNS):
        path = []
        run = problem.solve(method, seed=seed, max_iter=STEPS, callback=path.append, **values)
        s = State(problem.A, problem.b, np.zeros(9), values)
        for k, x in enumerate(path):
            drawn, weights = tuple(run.rows(k)), s.call(LOOPS[method].odds)
            assert weights.get(drawn, 0) > 0, f"rows {drawn} cannot be drawn at step {k}"
            if len(weights) > 1:
                for order, key in ways_to_sort(s, weights).items():
                    places.setdefault(order, []).append(place_among(weights, drawn, key, rng))
            s.advance(drawn, x - s.x)
    assert len(places["row number"]) >= 2 * RUNS, "too few steps had a choice to make"
    for order, points in places.items():
        assert kstest(points, "uniform").pvalue > LEAST_P_VALUE, f"biased by {order}"


@pytest.mark.parametrize("method", [name for name, loop in LOOPS.items() if loop.draws])
def test_the_same_random_numbers_give_the_rows_of_the_reference(method):
    A = kc.gallery.gaussian(3000, 30) * np.geomspace(1, 8, 3000)[:, None]
    problem, values, path = kc.Problem(A), values_to_try(method), []
    run = problem.solve(method, seed=5, max_iter=60, callback=path.append, **values)
    s, rng = State(A, problem.b, np.zeros(30), values), generator(5, Stream.METHOD)
    assert path
    for k, x in enumerate(path):
        assert_array_equal(run.rows(k), s.call(LOOPS[method].draws, rng))
        s.advance(run.rows(k), x - s.x)


def test_rek_draws_columns_by_squared_norm():
    problem = kc.Problem([[1.0, 2, 3], [1, 1, -2]], [1, 5])
    A, b, draws = problem.A, problem.b, []
    for seed in range(600):
        run = problem.solve("rek", max_iter=1, seed=seed)
        (i,) = run.rows(0)
        explained = A[i] * (A.T @ b) / (A**2).sum(axis=0)
        draws.append(np.abs(explained - A[i] @ run.x).argmin())
    assert_odds(draws, (A**2).sum(axis=0))

"""Corrupted data, sparse solutions, noise and weighted limits, against independent answers."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import minimize

import kaczmarz_core as kc
from kaczmarz_core.base.shuffling import Shuffler
from kaczmarz_core.ending import Advice
from kaczmarz_core.result import ending
from kaczmarz_core.running import ProblemOptions, Setup, passes
from tests.core import reference
from tests.core.methods.test_random_rules import assert_odds
from tests.core.systems import make

SEEDS = pytest.mark.parametrize("seed", range(3))


@pytest.mark.parametrize("kind", ["tall", "tall complex", "tall sparse"])
def test_corruption_moves_its_share_of_b_and_nothing_else(kind):
    A = make(kind)
    clean, noisy = kc.Problem(A, seed=3), kc.Problem(A, seed=3, noise=0.1)
    assert_array_equal(clean.b, A @ clean.x_true)
    setup = Setup(A, options=ProblemOptions(seed=3, noise=0.1, corrupt=0.2))
    assert_array_equal(np.flatnonzero(setup.b != noisy.b), np.sort(setup.corrupted))
    assert len(setup.corrupted) == 9
    assert_array_equal(setup.x_true, clean.x_true)


def test_corruption_is_ten_times_the_size_of_b():
    b = np.full(40_000, 3.0)
    moved = kc.Problem(np.ones((len(b), 1)), b, corrupt=0.5).b - b
    assert np.std(moved[moved != 0]) == pytest.approx(30, rel=0.02)


def test_a_sparse_x():
    x = kc.Problem(np.ones((2, 900)), nonzeros=400).x_true
    sizes = abs(x[x != 0])
    assert len(sizes) == 400
    assert 1 <= sizes.min() < 1.05 < 1.95 < sizes.max() <= 2
    assert 160 < (x > 0).sum() < 240


@pytest.mark.parametrize(
    ("making", "solving", "words"),
    [
        ({"corrupt": 1.5}, {}, "corrupt"),
        ({"nonzeros": 0}, {}, r"\[1, 2\]"),
        ({"nonzeros": 3}, {}, r"\[1, 2\]"),
        ({"b": [1, 2], "nonzeros": 1}, {}, "Leave out"),
        ({"b": [1, 2]}, {"against": "x_true"}, "b was given"),
        ({}, {"against": "truth"}, "against must be"),
    ],
)
def test_mistakes(making, solving, words):
    with pytest.raises(kc.InputError, match=words):
        kc.Problem(np.eye(2), **making).solve(**solving)


@pytest.mark.parametrize("method", kc.METHODS)
@pytest.mark.parametrize("kind", ["wide", "tall complex sparse"])
def test_the_error_against_the_true_x(method, kind):
    problem = kc.Problem(make(kind), corrupt=0.1, nonzeros=4)
    x0 = np.linspace(0, 1, problem.A.shape[1])
    run = problem.solve(method, against="x_true", x0=x0, max_iter=12)
    for k in range(run.iterations + 1):
        x = problem.solve(method, x0=x0, tol=0, max_iter=k).x
        assert_allclose(run.rse[k], reference.rse(x, problem.x_true, x0), 1e-7)


def test_the_message_says_that_the_error_is_against_the_true_x():
    run = kc.Problem(make("wide")).solve(against="x_true", max_iter=3)
    assert "against the true x" in run.message


@SEEDS
def test_quantile_rules_see_through_corruption_and_greed_seeks_it(seed):
    setup = Setup(
        kc.gallery.gaussian(2000, 50, seed), options=ProblemOptions(seed=seed, corrupt=0.2)
    )
    runs = {
        name: setup.start(name, against="x_true", max_iter=limit).finish()
        for name, limit in {"quantile": 2000, "quantile_block": 10, "fgbk": 200}.items()
    }
    assert runs["quantile"].status == runs["quantile_block"].status == "converged"
    assert reference.rse(np.linalg.pinv(setup.operator.given) @ setup.b, setup.x_true) > 0.1
    assert runs["fgbk"].rse[-1] > 1
    assert Advice.WRONG_DATA in ending(runs["fgbk"]).advice
    assert np.isin(runs["fgbk"].rows(0), setup.corrupted).mean() > 0.9


@pytest.mark.parametrize("method", ["quantile", "quantile_block"])
def test_quantile_rules_say_when_there_are_too_few_rows(method):
    run = kc.Problem(make("wide")).solve(method, max_iter=500)
    assert Advice.TOO_FEW_ROWS in ending(run).advice


def test_skm_on_a_sample_of_every_row_is_motzkin():
    problem = kc.Problem(make("tall scaled"))
    assert_allclose(problem.solve("skm", size=45).rse, problem.solve("motzkin").rse, 1e-6)


def test_shuffled_takes_each_row_once_in_a_new_order_every_sweep():
    run = kc.Problem(make("tall holes"), noise=0.1).solve("shuffled", max_iter=43 * 200)
    sweeps = np.array([run.rows(k)[0] for k in range(run.iterations)]).reshape(200, 43)
    assert (np.sort(sweeps) == np.setdiff1d(range(45), [0, 7])).all()
    assert len(np.unique(sweeps, axis=0)) == 200


@SEEDS
def test_sparse_rk_finds_a_sparse_x_that_least_norm_misses(seed):
    problem = kc.Problem(kc.gallery.gaussian(100, 400, seed), seed=seed, nonzeros=8)
    run = problem.solve("sparse_rk", against="x_true", max_iter=60_000)
    assert run.status == "converged"
    assert_array_equal(abs(run.x) > 0.1, problem.x_true != 0)
    assert reference.rse(problem.x_star, problem.x_true) > 0.6


def test_sparse_rk_tends_to_the_least_elastic_net():
    problem = kc.Problem(make("wide"))
    A, b = problem.A, problem.b

    def dual(y):
        x = np.sign(A.T @ y) * np.maximum(abs(A.T @ y) - 0.5, 0)
        return x @ x / 2 - b @ y, A @ x - b

    y = minimize(dual, np.zeros(18), jac=True, tol=1e-12).x
    run = kc.solve(A, b, "sparse_rk", shrink=0.5, tol=1e-10, max_iter=50_000)
    assert_allclose(run.x, np.sign(A.T @ y) * np.maximum(abs(A.T @ y) - 0.5, 0), atol=1e-6)
    assert Advice.OTHER_LIMIT in ending(run).advice


@pytest.mark.parametrize(("kind", "noise"), [("wide sparse", 0), ("tall complex", 0.3)])
def test_sirt_tends_to_a_weighted_solution(kind, noise):
    problem = kc.Problem(make(kind), noise=noise)
    A = reference.full(problem.A)
    R, C = (abs(A).sum(axis=axis) ** -0.5 for axis in (1, 0))
    run = problem.solve("sirt", omega=1.5, max_iter=6000)
    assert_allclose(run.x, C * (np.linalg.pinv(R[:, None] * A * C) @ (R * problem.b)), atol=1e-8)
    assert Advice.OTHER_LIMIT in ending(run).advice


@SEEDS
def test_the_mean_of_the_tail_goes_on_where_rk_hovers(seed):
    problem = kc.Problem(kc.gallery.gaussian(5000, 50, seed), seed=seed, noise=0.1)
    plain, tail = (problem.solve(name, max_iter=20_000) for name in ("rk", "rk_tail"))
    assert all(plain.rows(k) == tail.rows(k) for k in range(0, 20_000, 97))
    assert tail.rse[-1] < plain.rse[-1] / 20


def test_cgmn_over_many_blocks_of_rows():
    problem = kc.Problem(kc.gallery.sparse_random(150, 40, 0.2))
    *_, (_, x) = reference.iterate("cgmn", problem.A, problem.b, 4)
    assert_allclose(problem.solve("cgmn", tol=0, max_iter=4).x, x, atol=1e-10)


@pytest.mark.parametrize(
    ("method", "rows"),
    [
        *(("rk", 3), ("block", 30), ("skm", 30), ("motzkin", 3 * 43), ("lsqr", 3 * 43)),
        *(("rek", 3 + 3 * 43 / 18), ("cgmn", 8 * 43), ("quantile", 3 * 43)),
    ],
)
def test_rows_read_in_three_steps(method, rows):
    run = kc.Problem(make("tall holes")).solve(method, max_iter=3)
    assert passes(run)[[0, -1]] == pytest.approx([0, rows / 43])


@pytest.mark.parametrize("method", ["block", "rbk"])
def test_a_fixed_block_is_factorised_once(method):
    run = kc.Problem(kc.gallery.gaussian(40, 30), noise=0.1).solve(method, max_iter=50)
    entries, seen, expected = 10 * 30, set(), []
    for k in range(50):
        factorising = 0 if tuple(run.rows(k)) in seen else 10 * entries + 10**3 / 3
        expected.append(factorising + 4 * entries + 2 * 10**2 + 30)
        seen.add(tuple(run.rows(k)))
    assert_allclose(np.diff(run.work), expected)


def test_a_long_order_is_dealt_the_same_in_any_pieces():
    m = 40_000
    whole, pieces = (Shuffler(m, np.random.default_rng(0)) for _ in range(2))
    dealt = whole.deal(2 * m)
    assert_array_equal(np.concatenate([pieces.deal(n) for n in (1, 3000, m, m - 3001)]), dealt)
    assert (np.sort(dealt.reshape(2, m)) == np.arange(m)).all()
    assert_odds(dealt[:2000] // 2000, np.ones(20))

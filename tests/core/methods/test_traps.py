"""Systems on which a naive implementation overflows, divides by zero or lies."""

import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as some
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose, assert_array_equal

import kaczmarz_core as kc
from kaczmarz_core.ending import Advice
from kaczmarz_core.linalg import engines
from kaczmarz_core.result import ending
from tests.core import reference
from tests.core.systems import QUANTILES, TO_LEAST_NORM, make, with_engine

every_method = pytest.mark.parametrize("method", kc.METHODS)
least_norm_methods = pytest.mark.parametrize("method", TO_LEAST_NORM)
ERROR_MAY_GROW = {name for name, loop in reference.LOOPS.items() if loop.error_may_grow}
LEAST_SQUARES = {name for name, loop in reference.LOOPS.items() if loop.least_squares}
INCONSISTENCY = {
    Advice.INCONSISTENT,
    Advice.ALSO_INCONSISTENT,
    Advice.AT_LEAST_SQUARES,
    Advice.NEAR_LEAST_SQUARES,
    Advice.PROBABLY_INCONSISTENT,
    Advice.INCONSISTENT_IF_GROWING,
    Advice.INCONSISTENT_OR_SLOW,
}


def blames_inconsistency(run):
    return bool(INCONSISTENCY.intersection(ending(run).advice))


def assert_sound(run):
    assert run.status != "running"
    assert run.message
    assert len(run.block_sizes) == run.iterations
    for history in (run.rse, run.residuals, run.work, run.times):
        if history is not None:
            assert len(history) == run.iterations + 1
            assert (history >= 0).all()
            assert np.isfinite(history).all()
    assert np.isfinite(run.x).all()


@least_norm_methods
@pytest.mark.parametrize("kind", ["wide holes", "tall deficient", "wide complex sparse"])
def test_methods_reach_the_least_norm_solution(method, kind):
    problem = kc.Problem(make(kind))
    run = problem.solve(method, tol=1e-8, max_iter=60_000)
    assert run.status == "converged"
    assert reference.rse(run.x, np.linalg.pinv(reference.full(problem.A)) @ problem.b) < 1e-8
    assert (run.rse[:-1] >= 1e-8).all()


@least_norm_methods
def test_a_starting_point_keeps_its_part_in_the_null_space(method):
    problem = kc.Problem(make("wide"))
    A, x0 = problem.A, np.arange(45.0)
    limit = problem.x_star + (np.eye(45) - np.linalg.pinv(A) @ A) @ x0
    run = problem.solve(method, x0=x0)
    assert run.status == "converged"
    assert_allclose(run.rse[-1], reference.rse(run.x, limit, x0), 1e-6)


@every_method
@pytest.mark.parametrize(
    ("engine", "tol"),
    [(engines.DenseGram, 1e-16), (engines.DenseGram, 1e-26), (engines.Direct, 1e-26)],
)
def test_convergence_at_tight_tolerances_holds_for_the_returned_x(method, engine, tol):
    problem = with_engine(make("tall")[:, :6], engine)
    run = problem.solve(method, tol=tol)
    assert run.status == "converged"
    assert reference.rse(run.x, problem.x_star) < tol


@every_method
def test_recorded_values_do_not_sink_below_rounding(method):
    problem = with_engine(make("tall")[:, :3], engines.DenseGram)
    run = problem.solve(method, tol=1e-60, max_iter=400)
    assert_sound(run)
    assert run.rse[run.rse > 0].min() > 1e-37
    assert_allclose(run.rse[-1], reference.rse(run.x, problem.x_star), 1e-6, 1e-31)


@pytest.mark.parametrize("method", ["fgbk", "motzkin", "rk", "fgbk_momentum"])
def test_every_recorded_value_is_true_down_to_1e_22(method):
    problem = with_engine(make("tall"), engines.DenseGram)
    whole = problem.solve(method, tol=1e-22)
    for k in np.linspace(1, whole.iterations, 25).astype(int):
        x = problem.solve(method, tol=0, max_iter=k).x
        assert_allclose(whole.rse[k], reference.rse(x, problem.x_star), 1e-3)


@every_method
@pytest.mark.parametrize(
    ("A", "b"),
    [
        ([[-1, -2, -1], [1, 2, 2]], [0, 1]),
        ([[1, 2], [1, 1], [1, 1]], [-4, -2, -2]),
        ([[2, 2, 2, 2], [2, 1, -1, 2], [2, 1, 0, -2]], [-2, 0, 7]),
    ],
)
def test_steps_past_rounding_level_do_not_undo_convergence(method, A, b):
    run = kc.Problem(A, b).solve(method, tol=0, max_iter=150)
    rising = np.diff(run.rse) >= 1e-24 + 1e-9 * run.rse[:-1]
    assert not (rising & (run.rse[:-1] < 1e-24) if method in ERROR_MAY_GROW else rising).any()


@every_method
def test_nothing_to_do(method):
    A = make("wide")
    problem = kc.Problem(A)
    for run in (
        kc.Problem(A, np.zeros(18)).solve(method),
        kc.solve(A, np.zeros(18), method),
        problem.solve(method, x0=problem.x_star),
        problem.solve(method, x0=np.linalg.pinv(A) @ problem.b),
        kc.Problem(np.zeros((3, 2)), [1, 2, 3]).solve(method),
        kc.Problem(sp.csr_array((3, 2))).solve(method),
        kc.Problem([[1.0], [1.0]], [1, -1]).solve(method),
    ):
        assert_sound(run)
        assert (run.status, run.iterations) == ("converged", 0)


@every_method
def test_zero_b_from_a_starting_point(method):
    n = 6 if method in QUANTILES else 18
    run = kc.solve(make("tall")[:, :n], np.zeros(45), method, x0=np.ones(n))
    assert run.status == "converged"
    assert np.linalg.norm(run.x) < 1e-4


@every_method
def test_a_zero_matrix_stalls_a_solve(method):
    assert kc.solve(np.zeros((2, 2)), [1, 1], method).status == "stalled"


@pytest.mark.parametrize("method", ["fgbk", "fdbk", "gbk", "fgbk_momentum", "cimmino", "lsqr"])
def test_a_vanishing_direction_stalls(method):
    run = kc.solve([[1.0, 2.0], [1.0, 2.0]], [1, -1], method)
    assert_sound(run)
    assert (run.status, run.iterations) == ("stalled", 0)
    assert blames_inconsistency(run)


@every_method
@pytest.mark.parametrize(("kind", "steps"), [("tall deficient", 500), ("tall complex", 100)])
def test_inconsistent_systems(method, kind, steps):
    problem = kc.Problem(make(kind) * np.linspace(1, 3, 45)[:, None], noise=0.2)
    run = problem.solve(method, max_iter=30_000 if method in LEAST_SQUARES else steps)
    assert_sound(run)
    assert_allclose(run.rse[-1], reference.rse(run.x, np.linalg.pinv(problem.A) @ problem.b), 1e-5)
    assert (run.status == "converged") == (method in LEAST_SQUARES)
    misses = kc.METHODS[method].step.if_inconsistent is not None
    assert (blames_inconsistency(run) and "lsqr" in ending(run).advice_words) == misses


def test_lsqr_stops_at_the_least_squares_solution():
    problem = kc.Problem(make("tall deficient"), noise=0.2)
    run = kc.solve(problem.A, problem.b, "lsqr")
    assert run.status == "stalled"
    assert_allclose(run.x, np.linalg.pinv(problem.A) @ problem.b, atol=1e-9)


@every_method
def test_a_zero_row_counts_in_the_residual_but_is_never_selected(method):
    A, b = make("tall holes"), kc.Problem(make("tall holes")).b.copy()
    b[7] = 5
    run = kc.Problem(A, b).solve(method)
    assert run.status == "converged"
    assert not {0, 7} & {row for k in range(run.iterations) for row in run.rows(k)}
    assert_allclose(run.residuals[-1], np.linalg.norm(b - A @ run.x) / np.linalg.norm(b))
    assert kc.solve(A, b, method, max_iter=300).status != "converged"


@every_method
@pytest.mark.parametrize(
    ("a", "x"), [(1e200, 1), (1e-200, 1), (1, 1e250), (1e-150, 1e-150), (1e7, 1)]
)
def test_extreme_scales_change_nothing(method, a, x):
    plain = kc.Problem(make("wide"))
    expected = plain.solve(method, max_iter=20)
    scaled = {"shrink": 5 * x} if kc.METHODS[method].step.shrinks else {}
    run = kc.Problem(a * plain.A, a * x * plain.b).solve(method, max_iter=20, **scaled)
    assert_allclose(run.rse, expected.rse, 1e-6, 1e-20)
    assert_allclose(run.x / x, expected.x, atol=1e-9)


@pytest.mark.parametrize("method", ["fgbk", "gbk", "cyclic", "motzkin", "block", "rabk"])
def test_rows_of_wildly_different_size(method):
    A = make("wide")
    scales = np.geomspace(1e-12, 1e12, 18)
    problem = kc.Problem(A * scales[:, None])
    assert_allclose(problem.x_star, np.linalg.pinv(A) @ (problem.b / scales), atol=1e-11)
    run = problem.solve(method, max_iter=300)
    assert_sound(run)
    assert_allclose(run.rse[-1], reference.rse(run.x, problem.x_star), 1e-5)


@pytest.mark.parametrize("p", [1, 7, 400, 1e6, 1e300])
@pytest.mark.parametrize("eta", [1, 0.5, 1e-300])
@pytest.mark.parametrize("kind", ["tall", "tall sparse holes"])
def test_every_eta_and_p_selects_something(kind, eta, p):
    run = kc.Problem(1e5 * make(kind)).solve("fgbk", eta=eta, p=p)
    assert run.status == "converged"
    assert run.block_sizes.min() >= 1


def test_eta_one_is_motzkin():
    problem = kc.Problem(make("tall"))
    assert_allclose(problem.solve("fgbk", eta=1).rse, problem.solve("motzkin").rse, 1e-8)


@pytest.mark.parametrize("method", ["fdbk", "gbk"])
def test_rounding_does_not_empty_the_greedy_set(method):
    for m in range(3, 30):
        run = kc.solve(0.3 * np.eye(m), np.full(m, 0.7), method)
        assert run.rows(0).tolist() == list(range(m))


def test_a_score_exactly_on_the_threshold_is_selected():
    for p in range(1, 9):
        run = kc.solve(np.eye(2), [1, 3], "fgbk", eta=3.0**-p, p=p)
        assert run.rows(0).tolist() == [0, 1]


@pytest.mark.parametrize("dtype", [bool, np.int8, np.uint8, np.int64, np.float16, np.float32])
def test_narrow_types_compute_in_double_precision(dtype):
    A = (np.random.default_rng(0).integers(0, 2, (9, 20)) * 100).astype(dtype)
    expected = kc.Problem(A.astype(float)).solve()
    for form in (A, A.tolist(), *([] if dtype is np.float16 else [sp.coo_array(A)])):
        run = kc.Problem(form).solve()
        assert run.x.dtype == np.float64
        assert_allclose(run.rse, expected.rse, 1e-8)


@least_norm_methods
def test_a_real_matrix_with_complex_b_or_x0(method):
    A = make("wide")
    b = A @ (np.arange(45) * (1 + 2j))
    run = kc.Problem(A, b).solve(method)
    assert reference.rse(run.x, np.linalg.pinv(A) @ b) < 1e-6
    assert kc.solve(A, b.real, method, x0=np.full(45, 1j), max_iter=3).x.dtype == np.complex128


def test_the_solution_is_not_a_row_of_a_matrix_with_the_same_seed():
    for A in (kc.gallery.gaussian(30, 60), np.random.default_rng(0).standard_normal((30, 60))):
        assert kc.Problem(A, seed=0).solve("motzkin").iterations > 20
    assert kc.Problem(kc.gallery.bibd(8, 4)).solve().iterations > 5


small_entries = some.integers(-3, 3)


@given(some.data(), some.integers(1, 5), some.integers(1, 5), some.booleans())
@pytest.mark.slow
def test_no_small_system_gives_nan_or_false_convergence(data, m, n, consistent):
    A = data.draw(arrays(int, (m, n), elements=small_entries))
    b = data.draw(arrays(int, n if consistent else m, elements=small_entries))
    b = A @ b if consistent else b
    problem, x_star = kc.Problem(A, b), np.linalg.pinv(A, 1e-10) @ b
    for method in kc.METHODS:
        run, plain = problem.solve(method, max_iter=30), kc.solve(A, b, method, max_iter=30)
        assert_sound(run)
        assert_sound(plain)
        if run.status == "converged":
            assert np.sum((run.x - x_star) ** 2) <= 1e-6 * np.sum(x_star**2) + 1e-24
        if plain.status == "converged":
            assert np.linalg.norm(b - A @ plain.x) <= 1e-6 * np.linalg.norm(b)
        if consistent and method in TO_LEAST_NORM:
            assert run.status in {"converged", "max_iter"}
            assert (np.diff(run.rse) <= 1e-12).all() or method in ERROR_MAY_GROW


@given(some.integers(0, 10**6), some.floats(0.01, 1), some.floats(1, 8))
def test_fgbk_ignores_the_order_of_rows(seed, eta, p):
    problem = kc.Problem(make("wide", seed), seed=seed)
    order = np.random.default_rng(seed).permutation(18)
    run = problem.solve(eta=eta, p=p, max_iter=12)
    shuffled = kc.Problem(problem.A[order], problem.b[order]).solve(eta=eta, p=p, max_iter=12)
    assert_allclose(shuffled.rse, run.rse, 1e-7)
    assert_array_equal(np.sort(order[shuffled.rows(0)]), run.rows(0))

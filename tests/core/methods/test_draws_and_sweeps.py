"""Uniform draws, the sliding quantile and Gearhart and Koshy's sweeps, with their costs."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import kaczmarz_core as kc
from kaczmarz_core.base.seeds import Stream, generator
from kaczmarz_core.running import passes
from tests.core import reference
from tests.core.methods.test_traps import assert_sound, blames_inconsistency
from tests.core.systems import make

SEEDS = pytest.mark.parametrize("seed", range(3))


def rows(run):
    return np.array([run.rows(k).item() for k in range(run.iterations)])


@pytest.mark.parametrize("kind", ["tall scaled", "tall scaled complex"])
def test_uniform_is_rk_on_unit_rows(kind):
    problem = kc.Problem(make(kind))
    lengths = np.linalg.norm(problem.A, axis=1)
    unit = kc.Problem(problem.A / lengths[:, None], problem.b / lengths)
    run, expected = problem.solve("uniform", omega=1.2), unit.solve("rk", omega=1.2)
    assert_array_equal(rows(run), rows(expected))
    assert_allclose(run.rse, expected.rse, 1e-6)
    assert_array_equal(run.work, expected.work)


@pytest.mark.parametrize("q", [1e-9, 0.3, 0.7, 1])
@pytest.mark.parametrize("kind", ["dense", "sparse", "complex"])
def test_quantile_window_reads_the_rows_of_the_loop_and_pays_for_each(kind, q):
    A = (
        kc.gallery.sparse_random(3000, 30, 0.15)
        if kind == "sparse"
        else kc.gallery.gaussian(3000, 30)
    )
    problem = kc.Problem(A * (1 + 2j) if kind == "complex" else A, corrupt=0.2)
    A, steps = reference.full(problem.A), 6 if q < 0.01 else 150
    run = problem.solve("quantile_window", q=q, seed=5, max_iter=steps)
    s, rng = reference.State(A, problem.b, np.zeros(30), {"q": q}), generator(5, Stream.METHOD)
    loop, read_so_far = reference.LOOPS["quantile_window"], [0]
    for _ in range(steps):
        row = s.call(loop.draws, rng)
        s.advance(row, s.call(loop.step, row))
        read_so_far.append(len(s.kept["distances read"]))
    chosen, read = np.ravel(s.taken), np.diff(read_so_far)
    assert_array_equal(rows(run), chosen)
    assert_allclose(run.x, s.x, atol=1e-10)
    entries = np.count_nonzero(A, axis=1)
    flops = read * (2 * entries[entries > 0].mean() + 4) + 2 * entries[chosen] + 1
    assert_allclose(np.diff(run.work), flops * (4 if kind == "complex" else 1))
    assert_allclose(np.diff(passes(pickle.loads(pickle.dumps(run)))), read / (entries > 0).sum())


@pytest.mark.parametrize("q", [1e-300, 0.1, 0.7, 1])
@pytest.mark.parametrize("shape", [(1, 1), (2, 5), (6, 5), (30, 2)])
def test_quantile_window_on_fewer_rows_than_its_window(shape, q):
    """Rows come round again, so scores tie but for rounding. The replay must break ties alike."""
    problem, path = kc.Problem(kc.gallery.gaussian(*shape), noise=0.1), [np.zeros(shape[1])]
    run = problem.solve("quantile_window", q=q, tol=0, max_iter=80, callback=path.append)
    assert_sound(run)
    residuals = np.linalg.norm(problem.b - np.array(path) @ problem.A.T, axis=1)
    assert_allclose(run.residuals, residuals / residuals[0], atol=1e-12)


@SEEDS
def test_quantile_window_sees_through_corruption_in_about_a_pass(seed):
    problem = kc.Problem(kc.gallery.gaussian(2000, 50, seed), seed=seed, corrupt=0.2)
    run = problem.solve("quantile_window", against="x_true", seed=seed)
    assert reference.rse(run.x, problem.x_true) < 1e-6
    assert passes(run)[-1] < 2


@pytest.mark.parametrize("imaginary", [0, 1j])
def test_gearhart_koshy_has_the_least_error_in_the_span_of_a_sweep_and_four_steps(imaginary):
    A = kc.gallery.conditioned(150, 30, 50) + imaginary * kc.gallery.conditioned(150, 30, 50, 1) / 9
    problem, path = kc.Problem(A), [np.zeros(30, A.dtype)]
    problem.solve("gearhart_koshy", max_iter=9, callback=path.append)
    assert len(path) == 10
    for k, x in enumerate(path[:-1]):
        swept = problem.solve("cyclic", x0=x, tol=0, max_iter=150).x
        span = np.array([swept - x, *np.diff(path[: k + 1], axis=0)[-4:]])
        weights = np.linalg.lstsq(span.view(float).T, (problem.x_star - x).view(float))[0]
        assert_allclose(path[k + 1], x + weights @ span, atol=1e-9)


def test_gearhart_koshy_pays_for_its_sweep_and_its_search():
    run = kc.Problem(make("tall holes")).solve("gearhart_koshy", max_iter=3)
    assert_allclose(np.diff(run.work), [4 * 43 * 18 + 3 * 43 + 23 * 18] * 3)
    assert_array_equal(passes(run), range(4))


@SEEDS
@pytest.mark.parametrize("n", range(1, 6))
def test_gearhart_koshy_solves_for_up_to_five_unknowns_in_as_many_steps(n, seed):
    run = kc.Problem(kc.gallery.conditioned(7, n, 5, seed)).solve("gearhart_koshy", tol=1e-20)
    assert run.status == "converged"
    assert run.iterations <= n


@pytest.mark.parametrize(
    "A",
    [make("tall")[:, :6], kc.gallery.gaussian(400, 10), kc.gallery.nearly_parallel(200, 20, 0.01)],
)
def test_gearhart_koshy_does_not_extrapolate_rounding(A):
    """Left to itself, the formula takes each of these from RSE 1e-28 to 1e40."""
    rse = kc.Problem(A).solve("gearhart_koshy", tol=0, max_iter=500).rse
    assert rse[(rse < 1e-22).argmax() :].max() < 1e-22


@pytest.mark.parametrize("noise", [1e-3, 1])
@pytest.mark.parametrize("shape", [(2, 1), (3, 2), (45, 18), (400, 10)])
def test_gearhart_koshy_blames_an_inconsistent_system(shape, noise):
    problem = kc.Problem(kc.gallery.gaussian(*shape), noise=noise)
    options = {"tol": 1e-12, "max_iter": 200}
    for run in (
        problem.solve("gearhart_koshy", **options),
        kc.solve(problem.A, problem.b, "gearhart_koshy", **options),
    ):
        assert_sound(run)
        assert run.status != "converged"
        assert blames_inconsistency(run)

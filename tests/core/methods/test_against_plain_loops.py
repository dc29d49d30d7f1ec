"""Every method, step by step, against an independent loop."""

from fractions import Fraction
from functools import cache

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose
from scipy.sparse.linalg import lsqr

import kaczmarz_core as kc
from kaczmarz_core.linalg import engines
from tests.core import reference
from tests.core.systems import KINDS, make, values_to_try, with_engine
from tests.shared import collection_matrix

WITH_A_LOOP = [name for name in kc.METHODS if name not in reference.STEP_HAS_ITS_OWN_TEST]


def check_steps(problem, method, x_star, parameters, copies=(), **options):
    """Compare the run on `problem`, and on any `copies` of it, with the method's plain loop."""
    A, b, x0 = problem.A, problem.b, options.get("x0")
    first, *others = (p.solve(method, **parameters, **options) for p in (problem, *copies))
    assert first.iterations > 0
    assert first.parameters.items() >= parameters.items()
    steps = reference.iterate(method, A, b, first.iterations, first.rows, x0, **first.parameters)
    taken, errors, residuals = [], [], []
    for rows, x in steps:
        taken.append(rows.tolist())
        errors.append(reference.rse(x, x_star, 0 if x0 is None else x0))
        residuals.append(np.linalg.norm(b - A @ x) / np.linalg.norm(b))
    for run in (first, *others):
        assert [run.rows(k).tolist() for k in range(run.iterations)] == taken
        assert run.block_sizes.tolist() == [len(rows) for rows in taken]
        assert run.rse[0] == 1
        assert_allclose(run.rse[1:], errors, 1e-6)
        assert_allclose(run.residuals[1:], residuals, 1e-6)
        assert np.linalg.norm(run.x - x) < 1e-9 * np.linalg.norm(x)
    return first


@cache
def on_every_engine(kind):
    """Return x*, and one problem for each engine that suits this kind of matrix."""
    A, choices = make(kind), [engines.Direct, engines.DenseGram]
    if sp.issparse(A):
        choices.append(engines.SparseGram)
    problems = [with_engine(A, engine) for engine in choices]
    return np.linalg.pinv(reference.full(A)) @ problems[0].b, problems


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("method", WITH_A_LOOP)
def test_every_engine_follows_the_loop(method, kind):
    # On so few rows the quantile rule amplifies rounding: the loop soon disagrees with itself.
    steps = 25 if method == "quantile_block" else 110
    x_star, (problem, *copies) = on_every_engine(kind)
    check_steps(problem, method, x_star, values_to_try(method), copies, max_iter=steps)


@pytest.mark.parametrize("method", WITH_A_LOOP)
def test_histories_are_right_with_noise_and_a_starting_point(method):
    A = make("tall deficient")
    problem = with_engine(A, engines.DenseGram, noise=0.1)
    x0 = np.linspace(-1, 2, A.shape[1])
    limit = x0 + np.linalg.pinv(A) @ (problem.b - A @ x0)
    # A method that needs a consistent system diverges here, and rounding errors grow with it.
    steps = 8 if kc.METHODS[method].step.needs_consistency else 25
    check_steps(problem, method, limit, values_to_try(method), x0=x0, max_iter=steps)


@pytest.mark.parametrize("method", ["fgbk", "fdbk", "motzkin", "rk", "gbk"])
@pytest.mark.parametrize("imaginary", [0, 1j])
def test_the_products_used_on_larger_gram_matrices(method, imaginary):
    A = kc.gallery.gaussian(200, 260) + imaginary * kc.gallery.gaussian(200, 260, seed=1)
    problem = with_engine(A, engines.DenseGram)
    check_steps(problem, method, np.linalg.pinv(A) @ problem.b, {}, max_iter=60)


@pytest.mark.parametrize("method", ["fgbk", "gbk", "cyclic"])
def test_sparse_gram_with_heavy_columns(method):
    A = sp.hstack([kc.gallery.sparse_random(80, 300, 0.03), 1j * kc.gallery.gaussian(80, 2)])
    problem = with_engine(A, engines.SparseGram)
    assert problem._setup.operator.engine._heavy.shape[1] == 2
    check_steps(problem, method, np.linalg.pinv(A.toarray()) @ problem.b, {}, max_iter=60)


@pytest.mark.parametrize(("name", "eta"), [("crew1", 0.3), ("stat96v5", 0.05)])
@pytest.mark.slow
def test_the_papers_matrices_to_convergence(name, eta):
    problem = kc.Problem(collection_matrix(f"Meszaros/{name}"))
    x_star = lsqr(problem.A, problem.b, atol=1e-15, btol=1e-15)[0]
    for method, parameters in {"fgbk": {"eta": eta}, "fdbk": {}, "gbk": {}}.items():
        assert check_steps(problem, method, x_star, parameters).status == "converged"


def test_fgbk_in_exact_arithmetic():
    A, b = np.array([[-1, 0], [1, -2], [-3, -1]], object), np.array([0, -2, -1], object)
    x, x_star, errors = np.array([Fraction(0)] * 2), np.array([0, 1]), [Fraction(1)]
    for _ in range(2):
        r = b - A @ x
        scores = abs(r) / abs(A).sum(axis=1)
        xi = r * (scores >= Fraction(3, 10) * scores.max())
        d = A.T @ xi
        x = x + (xi @ xi) / (d @ d) * d
        errors.append((x - x_star) @ (x - x_star))
    run = kc.Problem(A, b).solve("fgbk", eta=0.3, p=1, max_iter=2)
    assert errors[2] / errors[1] == Fraction(1, 26)
    assert_allclose(run.rse, np.array(errors, float), 1e-12)
    assert [run.rows(k).tolist() for k in range(2)] == [[1, 2], [0, 1, 2]]


@pytest.mark.parametrize("kind", KINDS)
def test_lsqr_follows_scipy(kind):
    problem = kc.Problem(make(kind), noise=0.1)
    run = problem.solve("lsqr", max_iter=6)
    for k in range(1, run.iterations + 1):
        x = lsqr(problem.A, problem.b, atol=0, btol=0, iter_lim=k)[0]
        assert_allclose(run.rse[k], reference.rse(x, problem.x_star), 1e-7)
    assert_allclose(run.x, x, atol=1e-9)


@pytest.mark.parametrize("kind", ["tall", "tall complex", "tall sparse"])
def test_each_rek_step_is_a_column_step_then_a_row_step(kind):
    problem = kc.Problem(make(kind), noise=0.3)
    A, b = reference.full(problem.A), problem.b
    solver, x, z = problem.start("rek"), np.zeros(A.shape[1]), b
    for k in range(25):
        run = solver.advance(steps=1)
        (i,) = run.rows(k)
        zs = [z - np.vdot(c, z) / np.vdot(c, c) * c for c in A.T]
        xs = [x + (b[i] - z[i] - A[i] @ x) / np.vdot(A[i], A[i]) * A[i].conj() for z in zs]
        misses = [np.linalg.norm(run.x - candidate) for candidate in xs]
        assert min(misses) < 1e-12
        if sorted(misses)[1] < 1e-12:  # the column missed this row, so it cannot be told
            break
        x, z = run.x, zs[np.argmin(misses)]


def test_momentum_is_the_least_error_step_in_its_plane():
    problem = kc.Problem(make("wide"))
    A, solver = problem.A, problem.start("fgbk_momentum", eta=0.4)
    before, x = np.zeros(A.shape[1]), solver.advance(steps=1).x
    for k in range(1, 8):
        run = solver.advance(steps=1)
        rows = run.rows(k)
        plane = np.column_stack([A[rows].T @ (problem.b - A @ x)[rows], x - before])
        assert_allclose(run.x, x + plane @ np.linalg.pinv(plane) @ (problem.x_star - x), atol=1e-10)
        before, x = x, run.x


@pytest.mark.parametrize("method", ["gbk", "block"])
def test_blocks_of_dependent_rows(method):
    A = make("wide")[:6].repeat(3, axis=0)
    problem = kc.Problem(A)
    size = {"size": 4} if method == "block" else {}
    check_steps(problem, method, np.linalg.pinv(A) @ problem.b, size, max_iter=8)


def test_large_sparse_blocks():
    problem = kc.Problem(kc.gallery.sparse_random(900, 2000, 0.005))
    A = problem.A
    x_star = A.T @ np.linalg.solve((A @ A.T).toarray(), problem.b)  # its rows are independent
    check_steps(problem, "block", x_star, {"size": 400}, max_iter=4)

"""A rule that does not look at r reads only its rows, and its record is right all the same."""

import dataclasses
import itertools
import pickle
import tracemalloc
from functools import cache

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose, assert_array_equal

import kaczmarz_core as kc
from kaczmarz_core.base import inputs
from kaczmarz_core.linalg import block
from kaczmarz_core.methods.row_iterate import RowIterate
from kaczmarz_core.result import ending
from kaczmarz_core.running import plan
from tests.core import reference
from tests.core.methods.test_against_plain_loops import check_steps
from tests.core.systems import make, values_to_try

RESIDUAL_FREE = [name for name, method in kc.METHODS.items() if method.rule.residual_free]
residual_free = pytest.mark.parametrize("method", RESIDUAL_FREE)
by_rows_alone = pytest.mark.parametrize(
    "method", [name for name in RESIDUAL_FREE if not kc.METHODS[name].step.columns]
)
STORES = pytest.mark.parametrize("store", [np.array, sp.csr_array])


@pytest.fixture
def large(monkeypatch):
    """Treat every matrix as a large one, and count the passes over it."""
    monkeypatch.setattr(plan, "SMALL_ENTRIES", 0)
    monkeypatch.setattr("kaczmarz_core.linalg.operator.SMALL_ENTRIES", 0)
    passes, measure = set(), RowIterate.measure  # which makes one pass a step, however often asked
    monkeypatch.setattr(RowIterate, "measure", lambda s: passes.add(s.k) or measure(s))
    return passes


@cache
def very_tall(store):
    return kc.Problem(store(kc.gallery.gaussian(200_000, 4)), noise=0.1)


def peak(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@STORES
@by_rows_alone
def test_a_step_makes_nothing_as_long_as_b(method, store):
    problem = very_tall(store)
    running = problem.start(method)
    running.advance(steps=1)
    assert peak(lambda: running.advance(steps=100)) < problem.b.nbytes / 3


@pytest.mark.parametrize(
    ("method", "kind"),
    [
        *itertools.product(RESIDUAL_FREE, ["tall"]),
        *itertools.product(["rk", "rabk"], ["tall complex", "tall sparse holes", "tall scaled"]),
    ],
)
def test_a_large_solve_takes_the_same_steps_and_may_go_a_little_further(method, kind, request):
    A = make(kind)
    b, options = kc.Problem(A).b, {"tol": 1e-2, "max_iter": 50_000}
    exact = kc.solve(A, b, method, **options)
    request.getfixturevalue("large")
    run = kc.solve(A, b, method, **options)
    assert run.status == exact.status == "converged"
    assert exact.iterations <= run.iterations
    assert_allclose(run.residuals[: exact.iterations + 1], exact.residuals, 1e-6)
    assert_allclose(run.residuals[-1], np.linalg.norm(b - A @ run.x) / np.linalg.norm(b))
    assert run.residuals[-1] < 1e-2


@pytest.mark.parametrize("method", ["rk", "cyclic", "shuffled", "rabk", "rbk", "block", "skm"])
def test_a_tall_solve_passes_over_the_matrix_once_after_its_norms(method, large):
    problem = kc.Problem(kc.gallery.gaussian(30_000, 30))
    run = kc.solve(problem.A, problem.b, method)
    assert large == {0, run.iterations}  # at x = 0 there is no product
    first = (run.residuals < 1e-6).argmax()
    assert run.iterations <= 1.15 * first + 64


def test_a_residual_that_hides_in_one_row_is_not_taken_for_convergence(large):
    problem = kc.Problem(kc.gallery.gaussian(50_000, 5))
    b = problem.b.copy()
    b[-1] += 1
    run = kc.solve(problem.A, b, "cyclic", max_iter=20_000)
    assert run.status == "max_iter"
    assert len(large) < 30
    residual = np.linalg.norm(b - problem.A @ run.x) / np.linalg.norm(b)
    assert ending(run).reached == pytest.approx(residual)


@pytest.mark.usefixtures("large")
def test_a_solve_that_meets_the_tolerance_at_its_limit_has_converged():
    assert kc.solve(np.eye(3), [1, 2, 3], "cyclic", max_iter=3).status == "converged"


CHANGES = {
    "scaled": lambda A: A.__imul__(2),
    "one sign": lambda A: (A.data if sp.issparse(A) else A.ravel())[5:6].__imul__(-1),
    "not a number": lambda A: (A.data if sp.issparse(A) else A.ravel())[5:6].fill(np.nan),
}


@STORES
@pytest.mark.usefixtures("large")
@pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)
@pytest.mark.parametrize("method", ["rk", "rabk"])
def test_residuals_are_refused_once_the_matrix_has_changed(method, change, store, monkeypatch):
    monkeypatch.setattr(inputs, "COPY_BELOW_BYTES", 0)
    monkeypatch.setattr("kaczmarz_core.linalg.operator.COPY_BELOW_BYTES", 0)
    A = store(make("tall"))
    problem = kc.Problem(A)
    early, *late = (kc.solve(A, problem.b, method), kc.solve(A, problem.b, method))
    late += [] if sp.issparse(A) else [problem.solve(method)]  # it copies a sparse matrix
    before = early.residuals.copy()
    change(A)
    assert_array_equal(early.residuals, before)
    for run in late:
        with pytest.raises(kc.InputError, match="A has changed"):
            _ = run.residuals


def test_a_run_whose_residuals_are_still_to_come_can_be_copied():
    problem = kc.Problem(make("tall"))
    expected = problem.solve("rk").residuals
    for copy in (lambda run: pickle.loads(pickle.dumps(run)), dataclasses.replace):
        assert_array_equal(copy(problem.solve("rk")).residuals, expected)
    assert_array_equal(dataclasses.asdict(problem.solve("rk"))["residuals"], expected)


@by_rows_alone
@pytest.mark.parametrize("density", [0.002, 0.2])
def test_each_form_of_sparse_block_follows_the_loop(method, density, monkeypatch):
    monkeypatch.setattr(block, "DENSE_CELLS", 0)
    monkeypatch.setattr(block, "BLOCK_CACHE_BYTES", 0)
    problem = kc.Problem(kc.gallery.sparse_random(70, 2000, density) * (1 + 1j))
    x_star = np.linalg.pinv(reference.full(problem.A)) @ problem.b
    check_steps(problem, method, x_star, values_to_try(method), max_iter=25)


@pytest.mark.parametrize("method", ["rk", "rbk", "rabk"])
def test_memory_stays_near_the_matrix(method):
    A = kc.gallery.gaussian(100_000, 100)
    b = A @ np.ones(100)
    assert peak(lambda: kc.solve(A, b, method)) < A.nbytes / 4


@residual_free
@pytest.mark.parametrize("kind", ["sparse", "sparse complex", "wide"])
def test_replayed_residuals_are_those_of_the_iterates(method, kind):
    A = (
        kc.gallery.gaussian(30, 400)
        if kind == "wide"
        else kc.gallery.sparse_random(900, 600, 0.004)
    )
    problem, path = kc.Problem(A * (1 + 1j * ("complex" in kind))), [np.zeros(A.shape[1])]
    size = {"size": 3} if "size" in kc.METHODS[method].parameters else {}
    run = problem.solve(method, against="x_true", max_iter=150, callback=path.append, **size)
    residuals = np.linalg.norm(problem.b[:, None] - problem.A @ np.array(path).T, axis=0)
    assert_allclose(run.residuals, residuals / residuals[0], 1e-7, 1e-15)


@pytest.mark.parametrize("method", sorted(set(RESIDUAL_FREE) - {"rk_tail"}))  # which moves all of x
def test_a_sparse_replay_does_not_multiply_by_the_matrix_at_each_step(method, monkeypatch):
    problem = kc.Problem(kc.gallery.sparse_random(5000, 4000, 0.001))
    run, vectors = problem.solve(method, against="x_true", max_iter=200), []
    multiply = sp.csr_array.__matmul__

    def counted(A, X):
        vectors.append(X.size // A.shape[1] * (A.nnz == problem.A.nnz and not sp.issparse(X)))
        return multiply(A, X)

    monkeypatch.setattr(sp.csr_array, "__matmul__", counted)
    assert len(run.residuals) == 201
    assert sum(vectors) <= 5

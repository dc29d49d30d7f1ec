"""Damping against a direct ridge solve, and bounds against SciPy's bounded least squares."""

import pickle
import re
import tracemalloc

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import lsq_linear, minimize, nnls
from scipy.sparse.linalg import lsqr

import kaczmarz_core as kc
from kaczmarz_core.ending import Advice
from kaczmarz_core.linalg import ridge as ridge_module
from kaczmarz_core.methods import refusal
from kaczmarz_core.result import ending, is_damped
from kaczmarz_core.running import ProblemOptions, Setup

METHODS = [*kc.METHODS.values(), kc.custom("d >= mean(d)", "block"), kc.custom("i == k % m + 1")]
every_method = pytest.mark.parametrize("method", METHODS, ids=lambda method: method.title)
every_store = pytest.mark.parametrize("store", [np.array, sp.csr_array])
POSITIVE = (0, None)


def system(m, n, seed=0, *, imaginary=False, zero_row=True):
    rng = np.random.default_rng(seed)

    def draw(*shape):
        return rng.standard_normal(shape) + (1j * rng.standard_normal(shape) if imaginary else 0)

    A = draw(m, n) * (rng.random((m, n)) < 0.7)
    A[:, 0] += ~A.any(axis=1)
    A[1] *= not zero_row
    return A, draw(m), draw(n)


def stacked(A, b, damp, x0=0):
    n = A.shape[1]
    return np.vstack([A, damp * np.eye(n)]), np.append(b, damp * (x0 + np.zeros(n)))


def ridge(A, b, damp, x0=0):
    return np.linalg.lstsq(*stacked(A, b, damp, x0), rcond=None)[0]


def traced(solve, *arguments, **options):
    path = []
    return solve(*arguments, callback=path.append, **options), np.array(path)


def assert_records(run, path, x0, target):
    errors = (abs(np.vstack([x0, path]) - target) ** 2).sum(axis=1)
    assert_allclose(run.rse, errors / errors[0], rtol=1e-5, atol=1e-20)
    assert_allclose(run.x, path[-1], atol=1e-12)


def test_the_released_methods_refuse_what_they_did():
    released = list(kc.METHODS.values())[:27]
    not_damped = {m.name for m in released if refusal(m, damped=True, bounded=False)}
    not_bounded = {m.name for m in released if refusal(m, damped=False, bounded=True)}
    quantiles = {"quantile", "quantile_block", "quantile_window"}
    assert not_damped == {"sart", "sirt", "sparse_rk", *quantiles}
    assert not_bounded == {"lsqr", "cgmn", "gearhart_koshy", "sparse_rk", "rk_tail"}


@every_method
@pytest.mark.parametrize(
    ("store", "shape", "imaginary"), [(np.array, (14, 5), False), (sp.csr_array, (6, 11), True)]
)
def test_a_method_reaches_the_ridge_solution_or_refuses(method, store, shape, imaginary):
    check_ridge_solution(method, store, shape, imaginary)


@pytest.mark.parametrize("method", ["rk", "fgbk", "rbk"])
def test_each_stepper_damps_a_real_sparse_system(method):
    check_ridge_solution(kc.METHODS[method], sp.csr_array, (6, 11), imaginary=False)


def check_ridge_solution(method, store, shape, imaginary):
    A, b, x0 = system(*shape, imaginary=imaginary)
    problem = kc.Problem(store(A), b, damp=2)
    if reason := refusal(method, damped=True, bounded=False):
        with pytest.raises(kc.InputError, match=re.escape(reason)):
            problem.solve(method)
        return
    if method.title == "i == k % m + 1":  # it counts the zero row
        A[1, 0] = 1
        problem = kc.Problem(store(A), b, damp=2)
    wanted = ridge(A, b, 2, x0)
    run, path = traced(problem.solve, method, x0=x0, tol=1e-10)
    assert run.status == "converged"
    assert_records(run, path, x0, wanted)
    alone = kc.solve(store(A), b, method, damp=2, x0=x0, tol=1e-7)
    assert alone.status == "converged"
    assert alone.residuals[-1] < 1e-7 <= alone.residuals[:-1].min()
    assert np.linalg.norm(alone.x - wanted) <= 1e-7 * np.linalg.norm(b) / (2 * 2)


@every_method
@pytest.mark.parametrize(("store", "damp"), [(np.array, 0), (sp.csr_array, 5)])
def test_a_method_reaches_the_nonnegative_solution_or_refuses(method, store, damp):
    check_nonnegative_solution(method, store, damp)


@pytest.mark.parametrize("method", ["rk", "fgbk", "rbk"])
@pytest.mark.parametrize(("store", "damp"), [(np.array, 5), (sp.csr_array, 0)])
def test_each_stepper_clips_with_the_other_storage_too(method, store, damp):
    check_nonnegative_solution(kc.METHODS[method], store, damp)


def check_nonnegative_solution(method, store, damp):
    A, noise, x = system(40, 5, zero_row=False)
    b = noise if damp else A @ np.maximum(x, 0)
    problem, x0 = kc.Problem(store(A), b, damp=damp), np.array([-1, 2, -3, 0.5, 0])
    if reason := refusal(method, damped=bool(damp), bounded=True):
        with pytest.raises(kc.InputError, match=re.escape(reason)):
            problem.solve(method, bounds=POSITIVE)
        return
    start = np.maximum(x0, 0)
    wanted = nnls(*stacked(A, b, damp, start))[0]
    assert 0 < np.count_nonzero(wanted > 1e-9) < 5
    run, path = traced(problem.solve, method, x0=x0, bounds=POSITIVE, tol=1e-8)
    assert run.status == "converged"
    assert path.min() >= 0
    assert_records(run, path, start, wanted)
    alone = kc.solve(store(A), b, method, damp=damp, bounds=POSITIVE, x0=x0, tol=1e-5)
    assert alone.status == "converged"
    assert_allclose(alone.x, wanted, atol=1e-3)


@pytest.mark.parametrize("method", ["fgbk", "gbk", "rbk", "rabk", "motzkin", "rk", "rek", "lsqr"])
def test_a_damped_run_is_the_run_on_the_wider_matrix(method):
    A, b, _ = system(25, 6, zero_row=False)
    options = {"max_iter": 8} | ({"p": 3} if method == "fgbk" else {})
    ours = kc.Problem(A, b, damp=0.5).solve(method, tol=0, **options)
    formed = kc.solve(np.hstack([A, 0.5 * np.eye(25)]), b, method, tol=0, **options)
    assert_allclose(ours.x, formed.x[:6], atol=1e-11)
    assert_allclose(ours.residuals, formed.residuals, atol=1e-11)


@every_store
@pytest.mark.parametrize("shape", [(30, 8), (8, 30), (9, 9)])
@pytest.mark.parametrize("damp", [1e-5, 0.5, 1e9])
def test_x_star_is_the_ridge_solution(store, shape, damp):
    A, b, _ = system(*shape, imaginary=shape == (8, 30))
    A[2] = A[3]
    U, values, Vh = np.linalg.svd(A, full_matrices=False)
    gains = (values > 1e-12) * values / (values**2 + damp**2)
    wanted = Vh.conj().T @ (gains * (U.conj().T @ b))
    found = kc.Problem(store(A), b, damp=damp).x_star
    assert np.linalg.norm(found - wanted) < 1e-9 * np.linalg.norm(wanted)


def test_a_large_sparse_matrix_takes_another_route(monkeypatch):
    A, b, _ = system(30, 8)
    monkeypatch.setattr(ridge_module, "SPARSE_CHOLESKY_SIDE", 0)
    assert_allclose(kc.Problem(sp.csr_array(A), b, damp=0.5).x_star, ridge(A, b, 0.5))


def test_a_start_means_what_it_does_in_scipy():
    A, b, x0 = system(12, 20)
    theirs = lsqr(A, b, damp=0.8, x0=x0, atol=1e-14, btol=1e-14)[0]
    assert_allclose(kc.solve(A, b, "cyclic", damp=0.8, x0=x0, tol=1e-13).x, theirs, atol=1e-10)


def target(A, b, bounds, damp=0):
    system = Setup(A, b, ProblemOptions(damp=damp)).system(bounds=bounds)
    return system.unscaled(system.target)


@every_store
@pytest.mark.parametrize("seed", range(12))
def test_the_bounded_solution_against_scipy(store, seed):
    A, b, x = system(*[(30, 12), (13, 12)][seed % 2], seed, zero_row=False)
    A = kc.gallery.conditioned(*A.shape, 1e6, seed) if seed % 3 == 0 else A
    assert_allclose(target(store(A), b, POSITIVE), nnls(A, b)[0], rtol=1e-7, atol=1e-9)
    low, high = np.where(x > 1, -np.inf, x - 0.2), np.where(x < -1, np.inf, x + 0.3)
    wide = stacked(A[:5], b[:5], 0.1, np.clip(0, low, high))
    theirs = lsq_linear(*wide, (low, high), method="bvls", tol=1e-14).x
    assert_allclose(target(store(A[:5]), b[:5], (low, high), 0.1), theirs, atol=1e-8)


@pytest.mark.parametrize("seed", range(4))
def test_of_many_bounded_solutions_the_shortest_is_the_target(seed):
    A, _, x = system(5, 14, seed, zero_row=False)
    b = A @ abs(x)
    fits = {"type": "eq", "fun": lambda x: A @ x - b}
    theirs = minimize(lambda x: x @ x, abs(x), bounds=[POSITIVE] * 14, constraints=fits, tol=1e-13)
    assert_allclose(target(A, b, POSITIVE), theirs.x, atol=1e-5)
    run = kc.Problem(A, b).solve("fgbk", bounds=POSITIVE)
    assert run.status == "stalled"
    assert run.residuals[-1] < 1e-13
    assert ending(run).advice == (Advice.MANY_SOLUTIONS_IN_BOUNDS,)


def test_a_doubtful_bounded_solution_is_not_used():
    A = [[1, -1, -1], [0, 1e-8, 0], [0, 0, 1]]
    with pytest.raises(kc.InputError, match="cannot be found accurately"):
        kc.Problem(A, [1, 1, -1]).solve(bounds=POSITIVE)


def test_a_bound_can_single_out_a_sparse_x():
    problem = kc.Problem(kc.gallery.gaussian(45, 60), nonzeros=3, nonnegative=True)
    run = problem.solve("rk", bounds=POSITIVE, tol=1e-9, max_iter=100_000)
    assert_allclose(run.x, problem.x_true, atol=1e-3)
    assert problem.solve("rk", against="x_true").rse[-1] > 0.1


def test_clipped_steps_on_an_inconsistent_system_claim_nothing():
    A, b, _ = system(30, 6)
    run = kc.Problem(A, b).solve("cyclic", bounds=POSITIVE, max_iter=600)
    assert run.status == "max_iter"
    assert "RSE against the least-squares solution within the bounds" in run.message
    assert Advice.INCONSISTENT_IN_BOUNDS in ending(run).advice
    assert ending(run).misfit == pytest.approx(nnls(A, b)[1] / np.linalg.norm(b))
    alone = kc.solve(A, b, "sart", bounds=POSITIVE, max_iter=600)
    assert alone.status == "max_iter"
    assert ending(alone).advice == (Advice.INCONSISTENT_IN_BOUNDS_OR_SLOW,)
    outside = kc.Problem(A).solve("rk", bounds=POSITIVE, against="x_true", max_iter=100)
    assert ending(outside).advice == (Advice.TRUTH_OUT_OF_BOUNDS,)


@pytest.mark.parametrize(
    ("of_A", "of_b"), [(1e-150, 1), (1e150, 1e-100), (1e-200, 1e-200), (1, 1e200)]
)
@pytest.mark.parametrize("method", ["cyclic", "fgbk", "gbk"])
def test_extreme_scales(of_A, of_b, method):
    A, b, _ = system(9, 4)
    unit, usual = of_b / of_A, kc.solve(A, b, method, damp=2, bounds=(-0.1, 0.1))
    options = {"bounds": (-0.1 * unit, 0.1 * unit)}
    alone = kc.solve(A * of_A, b * of_b, method, damp=2 * of_A, **options)
    run = kc.Problem(A * of_A, b * of_b, damp=2 * of_A).solve(method, tol=1e-12, **options)
    for found in (alone, run):
        assert found.status == "converged"
        assert_allclose(found.x / unit, usual.x, atol=1e-5)


@pytest.mark.parametrize("damp", [1e-300, 1e-12, 1e8, 1e40])
@pytest.mark.parametrize("method", ["cyclic", "fgbk", "motzkin", "block"])
def test_extreme_damping(damp, method):
    A, b, _ = system(4, 9)
    run, path = traced(kc.Problem(A, b, damp=damp).solve, method)
    assert run.status == "converged"
    assert_records(run, path, np.zeros(9), A.T @ b / damp**2 if damp > 1 else ridge(A, b, 0))


@pytest.mark.parametrize("damp", [0, 1])
def test_a_run_knows_whether_it_was_damped(damp):
    for run in (kc.solve([[1]], [1], damp=damp), kc.Problem([[1]], damp=damp).solve()):
        assert is_damped(pickle.loads(pickle.dumps(run))) == bool(damp)


def test_nothing_to_do():
    for options in ({"damp": 1}, {"bounds": POSITIVE}, {"damp": 1, "bounds": POSITIVE}):
        assert kc.solve(np.eye(2), [0, 0], **options).iterations == 0
        problem = kc.Problem(np.zeros((2, 3)), [1, 2], damp=options.get("damp", 0))
        run = problem.solve(bounds=options.get("bounds"))
        assert (run.status, run.x.tolist()) == ("converged", [0, 0, 0])
    assert kc.Problem(np.eye(2), [-1, -1]).solve(bounds=POSITIVE).iterations == 0
    assert kc.solve([[1, 1]], [3], bounds=np.array([[1, None], [1, None]])).x == pytest.approx(
        [1, 2], 1e-5
    )
    A, b, _ = system(9, 4)
    free = kc.solve(A, b, "lsqr", damp=0, bounds=(None, np.inf))
    assert_array_equal(free.x, kc.solve(A, b, "lsqr").x)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        *(({"damp": damp}, r"damp must be a number in \[0") for damp in (-1, np.nan, np.inf, "1")),
        ({"damp": 1e80}, "so large compared with A"),
        ({"bounds": (1, 0)}, r"no value for x\[0\].* at least 1 and at most 0"),
        ({"bounds": ([0, 0, 3], 2)}, r"no value for x\[2\]"),
        ({"bounds": (np.inf, None)}, "no value"),
        ({"bounds": ([0, 0], None)}, r"lower bound has shape \(2,\), but A has 3 columns"),
        *(({"bounds": (0, v)}, "upper bound must hold real") for v in (np.nan, 1j, "1", [[1], 2])),
        *(({"bounds": v}, "must be a pair") for v in (0, "no", [(0, 1)] * 3, np.array(1))),
        ({"bounds": POSITIVE, "x0": [1j, 0, 0]}, "complex"),
    ],
)
def test_bad_input(options, words):
    with pytest.raises(kc.InputError, match=words):
        kc.solve(np.eye(3), [1, 2, 3], **options)
    others = {name: value for name, value in options.items() if name != "damp"}
    with pytest.raises(kc.InputError, match=words):
        kc.Problem(np.eye(3), damp=options.get("damp", 0)).solve(**others)


def test_an_argument_in_the_wrong_place_is_sent_to_the_right_one():
    with pytest.raises(kc.InputError, match="belongs to the problem"):
        kc.Problem(np.eye(2)).solve(damp=1)
    with pytest.raises(kc.InputError, match=r"bounds=\(0, None\)"):
        kc.Problem(np.eye(2), [1, 2], nonnegative=True)


def test_pickles_sweeps_and_comparisons():
    A = kc.gallery.gaussian(20, 6)
    problem = pickle.loads(pickle.dumps(kc.Problem(A, noise=0.3, damp=2)))
    assert_allclose(problem.x_star, ridge(A, problem.b, 2))
    run = pickle.loads(pickle.dumps(problem.solve("rk")))
    assert (len(run.x), len(run.residuals)) == (6, run.iterations + 1)
    assert problem.sweep([0.3], [2]).iterations[0, 0] == problem.solve(eta=0.3).iterations
    table = kc.compare({"A": A}, ["rk", "lsqr"], draws=1, noise=0.3, damp=2, bounds=(0, 0.4))
    assert table["A", "RK"].iterations == problem.solve("rk", bounds=(0, 0.4)).iterations
    assert "cannot keep x within bounds" in table.errors["A", "LSQR"]
    assert problem.solve("rk", bounds=(0, 0.1)).x.max() == 0.1


@pytest.mark.parametrize("method", ["cyclic", "fgbk", "gbk", "rbk", "cgmn"])
def test_a_tall_matrix_is_not_widened(method):
    A = kc.gallery.gaussian(6000, 100)
    tracemalloc.start()
    kc.solve(A, np.ones(6000), method, damp=1, max_iter=3)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 3 * A.nbytes  # [A, I] would take 61 times

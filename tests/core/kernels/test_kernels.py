"""Each kernel against its method's definition, compiled and not."""

import time
from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import kaczmarz_core as kc
from kaczmarz_core import kernels
from kaczmarz_core.history import History
from kaczmarz_core.linalg import engines
from kaczmarz_core.methods import FGBK_FORMULA
from kaczmarz_core.running import kernel_steppers
from tests.core import systems
from tests.core.systems import uncompiled

FORMULAS = [FGBK_FORMULA, "i == k % m + 1", "draw(norm(2)^2, 1)"]
WITH_KERNELS = [method for method in kc.METHODS.values() if method.kernel]
WITH_KERNELS += [kc.custom(formula) for formula in FORMULAS]
every_kernel = pytest.mark.parametrize("method", WITH_KERNELS, ids=lambda method: method.title)
VALUES = {"eta": st.floats(1e-3, 1), "p": st.floats(1, 30), "omega": st.floats(0.05, 1.95)}


@st.composite
def problems(draw):
    """Return a problem with zero rows, of any scale, and a way to run a method on it."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    m, n = draw(st.integers(2, 30)), draw(st.integers(2, 30))
    A = rng.standard_normal((m, n)) * (rng.random((m, n)) < draw(st.sampled_from([0.3, 1])))
    A[0, 0], A[rng.integers(1, m, draw(st.integers(0, 2)))] = 1, 0
    A *= np.geomspace(1, draw(st.sampled_from([1, 10])), m)[:, None]
    A *= 10.0 ** draw(st.sampled_from([0, 0, -150, 7, 150]))
    b = kc.Problem(A, noise=draw(st.sampled_from([0, 0.1]))).b
    b = b * 10.0 ** draw(st.sampled_from([0, 0, -100, 100]))
    store = draw(st.sampled_from([np.array, sp.csr_array]))
    if engine := draw(st.sampled_from([None, engines.Direct, engines.DenseGram])):
        return systems.with_engine(store(A), engine, b=b).solve
    return lambda method, **options: kc.solve(store(A), b, method, **options)


def assert_same_run(ours, theirs):
    assert (ours.status, ours.iterations) == (theirs.status, theirs.iterations)
    assert all(np.array_equal(ours.rows(k), theirs.rows(k)) for k in range(ours.iterations))
    assert_array_equal(ours.work, theirs.work)
    assert_allclose(ours.x, theirs.x, 0, 1e-9 * np.abs(theirs.x).max())
    assert_allclose(ours.residuals, theirs.residuals, 1e-5, 1e-14)
    if theirs.rse is not None:
        assert_allclose(ours.rse, theirs.rse, 1e-5, 1e-26)


@pytest.mark.parametrize("kernel", dict.fromkeys(method.kernel for method in WITH_KERNELS))
@given(solve=problems(), data=st.data())
@settings(max_examples=50)
def test_a_kernel_takes_the_steps_of_the_definition(kernel, solve, data):
    method = data.draw(st.sampled_from([m for m in WITH_KERNELS if m.kernel is kernel]))
    options = {
        name: data.draw(VALUES.get(name, st.sampled_from(parameter.tuning)))
        for name, parameter in method.parameters.items()
    }
    # Over many steps on an inconsistent system, a greedy rule amplifies rounding.
    options["max_iter"] = 150 if method.rule.row_order else 12
    definition = replace(method, kernel=None)
    ours, defined = solve(method, **options), solve(definition, **options)
    if ours.status == defined.status == "stalled" and ours.iterations != defined.iterations:
        # Every nonzero row is satisfied, and rounding decides whether r is exactly zero on them.
        # The extra steps of the longer run must not move x. Compare the steps before those.
        assert_allclose(ours.x, defined.x, 0, 1e-14 * np.abs(defined.x).max())
        options["max_iter"] = min(ours.iterations, defined.iterations)
        ours, defined = solve(method, **options), solve(definition, **options)
    assert_same_run(ours, defined)
    with uncompiled():
        assert_same_run(solve(method, **options), defined)


@every_kernel
@pytest.mark.parametrize("kind", ["tall", "wide holes", "tall sparse holes"])
def test_a_long_run_does_not_depend_on_numba_or_on_its_pieces(method, kind):
    pytest.importorskip("numba")
    assert kernels.is_compiled()
    problem = kc.Problem(systems.make(kind), noise=0.1)
    whole, defined = problem.solve(method, max_iter=400), replace(method, kernel=None)
    assert_same_run(problem.solve(method, max_iter=12), problem.solve(defined, max_iter=12))
    with uncompiled():
        solver = problem.start(method, max_iter=400)
        solver.advance(steps=7)
        pieces = solver.advance()
    assert_array_equal(pieces.x, whole.x)
    assert_array_equal(pieces.rse, whole.rse)


@every_kernel
def test_the_usual_run_never_leaves_its_kernel(method):
    def fail(*_, **__):
        raise AssertionError

    step = replace(method.step, function=fail, names=tuple(method.step.parameters))
    assert kc.Problem(kc.gallery.bibd(9, 4)).solve(replace(method, step=step)).status == "converged"


@pytest.mark.parametrize("gap", [0, 1e-4], ids=["no direction", "cancellation"])
def test_a_step_that_needs_care_is_left_to_the_definition(gap):
    A = [[1, 1, 0], [1, 1 + gap, 0], [0, 0, 1]]
    problem = systems.with_engine(A, engines.DenseGram, b=[1, -1, 1e-3])
    run = problem.solve(max_iter=1)
    assert_same_run(run, problem.solve(replace(kc.METHODS["fgbk"], kernel=None), max_iter=1))
    assert (run.status == "stalled") == (not gap)


@pytest.mark.parametrize("method", ["cyclic", "rk", "rabk", "skm"])
@pytest.mark.parametrize("store", [np.array, sp.csr_array])
@pytest.mark.parametrize("tol", [0.3, 1e-3, 1e-9])
def test_a_small_solve_stops_on_the_first_step_below_the_tolerance(method, store, tol):
    A, path = kc.gallery.conditioned(60, 12, 3), []
    b = kc.Problem(A).b
    kc.solve(store(A), b, method, tol=tol, callback=path.append)
    residuals = np.linalg.norm(b - np.array(path) @ A.T, axis=1) / np.linalg.norm(b)
    assert residuals[-1] < tol <= residuals[:-1].min(initial=1)
    assert kc.solve(store(A), b, method, tol=tol).iterations == len(path)


@pytest.mark.parametrize("method", ["fgbk", "rk", "rabk"])
@pytest.mark.parametrize("error", [StopIteration, KeyError])
def test_a_callback_ends_the_run_at_its_own_step(method, error):
    problem, path = kc.Problem(systems.make("tall")), []

    def fifth(x):
        path.append(x)
        if len(path) == 5:
            raise error

    solver = problem.start(method, callback=fifth)
    if error is KeyError:
        with pytest.raises(KeyError):
            solver.advance()
    run = solver.advance()
    assert (run.status, run.iterations, len(path)) == ("cancelled", 5, 5)
    assert_array_equal(run.x, path[-1])
    assert_allclose(run.rse, problem.solve(method, max_iter=5).rse)


def test_a_kernel_returns_in_time_however_long_the_run(monkeypatch):
    counts, extend = [], History.extend
    monkeypatch.setattr(History, "extend", lambda *a: counts.append(len(a[1])) or extend(*a))
    kc.Problem(kc.gallery.gaussian(600, 500), noise=1).solve("rk", max_iter=50_000)
    assert max(counts) * 1000 * kernel_steppers.ENTRY_SECONDS <= kernel_steppers.CALL_SECONDS


@pytest.mark.parametrize("store", [np.array, sp.csr_array])
def test_the_residuals_of_a_small_solve_outlive_a_change_to_the_matrix(store):
    A = store(systems.make("tall holes"))
    b = kc.Problem(A).b
    expected, runs = kc.solve(A, b, "rk").residuals, [kc.solve(A, b, "rk") for _ in range(2)]
    copies = {id(vars(run)["residuals"].plan.system.A.matrix) for run in runs}
    assert len(copies) == (2 if store is np.array else 1)
    A *= 2
    assert_array_equal(runs[1].residuals, expected)


def test_a_callback_that_advances_its_own_run_is_refused():
    solver = kc.Problem(systems.make("tall")).start(callback=lambda x: solver.advance())
    with pytest.raises(kc.InputError, match="not advance"):
        solver.advance()


def test_a_slow_callback_does_not_outlast_the_time_allowed():
    problem, path = kc.Problem(systems.make("tall")), []
    solver = problem.start("rk", callback=lambda x: (path.append(x), time.sleep(0.02)))
    assert solver.advance(seconds=0.01).iterations == len(path) == 1
    assert_array_equal(solver.advance(steps=2).x, problem.solve("rk", max_iter=3).x)


@pytest.mark.parametrize("seed", range(8))
def test_convergence_by_recurrence_holds_for_the_x_that_is_formed_later(seed):
    rng = np.random.default_rng(seed)
    A = kc.gallery.conditioned(12, 40, 10 ** rng.uniform(0, 1.5), seed)
    problem, tol = kc.Problem(A, seed=seed), 10.0 ** -rng.integers(2, 24)
    solver = problem.start(tol=tol, max_iter=10**5)
    early, run = solver.advance(steps=1), solver.advance()
    x_star = np.linalg.pinv(A) @ problem.b
    assert run.status == "converged"
    assert np.sum((run.x - x_star) ** 2) < 1.01 * tol * np.sum(x_star**2)
    assert_array_equal(early.x, problem.solve(max_iter=1).x)

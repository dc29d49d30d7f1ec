"""Every kernel against a plain loop, compiled and not, through `solve` and through `Problem`."""

import json
import subprocess
import sys
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose, assert_array_equal

import kaczmarz_core as kc
from kaczmarz_core.running import Inspector, ProblemOptions, Setup, iterates
from tests.core import reference, systems

# Methods that share a kernel differ only in their order of rows, which test_kernels.py checks. So
# this takes one random and one other method for each kernel.
METHODS = {(m.kernel, m.random): m for m in reversed(kc.METHODS.values()) if m.kernel}.values()
BOX = -0.2, 0.3
OPTIONS = {"plain": (0, None), "damped": (0.7, None), "bounded": (0, BOX), "both": (0.7, BOX)}
every_option = pytest.mark.parametrize(("damp", "bounds"), OPTIONS.values(), ids=OPTIONS)
every_store = pytest.mark.parametrize("store", [np.array, sp.csr_array], ids=["dense", "sparse"])


def system(m, n):
    """Return A with a zero row, and a b that it cannot reach."""
    rng = np.random.default_rng(m)
    A = rng.standard_normal((m, n)) * (rng.random((m, n)) < 0.7)
    A[:, 0] += ~A.any(axis=1)
    A[1] = 0
    return A, rng.standard_normal(m)


def plain_loop(method, A, b, damp, bounds, run):
    """Return every x and relative residual. Only a random method's rows are taken from `run`."""
    m, n = A.shape
    used = A.any(axis=1)
    wider = np.hstack([A, damp * np.diag(used)])
    if damp:
        b = b * used  # the equation of a zero row is met by its own v
    loop, s = (
        reference.LOOPS[method.name],
        reference.State(wider, b, np.zeros(n + m), run.parameters),
    )
    points, unclipped = [s.x], s.x
    for k in range(run.iterations):
        rows = s.call(loop.rows) if loop.rows else run.rows(k)
        assert_array_equal(run.rows(k), rows)
        # With damping, Dykstra's method keeps what clipping has cut off.
        unclipped = (unclipped if damp else s.x) + s.call(loop.step, rows)
        point = unclipped.copy()
        if bounds:
            point[:n] = np.clip(point[:n], *bounds)
        s.advance(rows, point - s.x)
        points.append(s.x)
    points = np.array(points)
    return points[:, :n], np.linalg.norm(b - points @ wider.T, axis=1) / np.linalg.norm(b)


@pytest.mark.usefixtures("both_ways")
@pytest.mark.parametrize("method", METHODS, ids=lambda method: method.name)
@every_store
@every_option
def test_the_steps_are_those_of_a_plain_loop(method, store, damp, bounds):
    own = {"omega": 1.3, "max_iter": 30} if "omega" in method.parameters else {"max_iter": 8}
    # A tolerance makes `solve` watch its residual, which is another path through the kernel.
    for shape, tol in product([(12, 5), (5, 12)], [0, 0.3]):
        A, b = system(*shape)
        options = {"bounds": bounds, "tol": tol, **own}
        studied = kc.Problem(store(A), b, damp=damp).solve(method, **options)
        solved = kc.solve(store(A), b, method, damp=damp, **options)
        for run in (studied, solved):
            path, residuals = plain_loop(method, A, b, damp, bounds, run)
            assert run.iterations > 0
            assert_allclose(run.x, path[-1], atol=1e-12)
            assert_allclose(run.residuals, residuals, atol=1e-11)
        assert (residuals[:-1] >= tol).all()
        assert (solved.status == "converged") == (residuals[-1] < tol)


@pytest.mark.usefixtures("both_ways")
@every_store
@every_option
def test_a_replay_and_the_definition_take_the_same_steps(store, damp, bounds):
    (A, b), cyclic = system(12, 5), kc.METHODS["cyclic"]
    for method in (cyclic, replace(cyclic, kernel=None)):
        job = Setup(store(A), b, ProblemOptions(damp=damp)).start(
            method, max_iter=40, tol=0, bounds=bounds
        )
        path, _ = plain_loop(cyclic, A, b, damp, bounds, job.finish())
        assert_allclose(iterates(job, 40), path, atol=1e-13)
        assert_allclose(Inspector(job).at(7).x, path[7], atol=1e-13)


@pytest.mark.parametrize("method", METHODS, ids=lambda method: method.name)
@every_store
@every_option
def test_numba_may_arrive_in_the_middle_of_a_run(method, store, damp, bounds):
    A, b = system(12, 5)
    problem = kc.Problem(store(A), b, damp=damp)
    whole, solver = (problem.start(method, max_iter=40, bounds=bounds) for _ in range(2))
    with systems.uncompiled():
        solver.advance(steps=17)
    assert_array_equal(solver.advance().x, whole.advance().x)
    assert_array_equal(solver.advance().rse, whole.advance().rse)


def test_damping_with_bounds_in_a_fresh_process(pytestconfig):
    code = (
        "import json, kaczmarz_core as kc\n"
        "run = kc.solve([[1, 0], [0, 2]], [3, -4], 'cyclic', damp=1, bounds=(0, None))\n"
        "print(json.dumps([run.status, run.x.tolist(), kc.kernels.is_compiled()]))"
    )
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=pytestconfig.rootpath)
    assert json.loads(printed) == ["converged", pytest.approx([1.5, 0]), False]

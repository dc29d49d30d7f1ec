"""The lean rule and step against the written ones, to the last bit."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import kaczmarz_core as kc
from kaczmarz_core.linalg import engines
from kaczmarz_core.running import lean
from tests.core import systems

METHODS = {
    "fgbk": ("fgbk", {"eta": 0.3, "p": 1.5}),
    "one row": ("fgbk", {"eta": 1}),
    "every row": ("fgbk", {"eta": 1e-300, "p": 40}),
    "momentum": ("fgbk_momentum", {}),
    "fdbk": ("fdbk", {}),
    "random": ("grabk", {"size": 4}),
    "formula": (kc.custom("d >= eta * max(d)"), {"eta": 0.7}),
}


def assert_same_either_way(solve, monkeypatch):
    ours = solve()
    monkeypatch.setattr(lean, "suits", lambda _: False)
    written = solve()
    assert (ours.status, ours.iterations) == (written.status, written.iterations)
    for name in ("x", "rse", "residuals", "work"):
        assert_array_equal(getattr(ours, name), getattr(written, name), name)
    assert all(np.array_equal(ours.rows(k), written.rows(k)) for k in range(ours.iterations))
    return ours


@pytest.mark.parametrize("engine", [engines.Direct, engines.DenseGram])
@pytest.mark.parametrize("noise", [0, 0.1])
@pytest.mark.parametrize("kind", [kind for kind in systems.KINDS if "complex" not in kind])
@pytest.mark.parametrize(("method", "values"), METHODS.values(), ids=METHODS)
def test_a_run_is_the_same(method, values, kind, noise, engine, monkeypatch):
    problem = systems.with_engine(systems.make(kind), engine, noise=noise)
    assert_same_either_way(
        lambda: problem.solve(method, tol=1e-24, max_iter=200, **values), monkeypatch
    )


def test_a_one_off_run_is_the_same_as_it_changes_engine(monkeypatch):
    problem = kc.Problem(kc.gallery.bibd(12, 6))
    run = assert_same_either_way(lambda: kc.solve(problem.A, problem.b), monkeypatch)
    assert run.status is kc.Status.CONVERGED


@pytest.mark.parametrize("gap", [0, 1e-4], ids=["no direction", "cancellation"])
def test_steps_that_need_care_are_the_same(gap, monkeypatch):
    A = [[1, 1, 0], [1, 1 + gap, 0], [0, 0, 1]]
    problem = systems.with_engine(A, engines.DenseGram, b=[1, -1, 1e-3])
    run = assert_same_either_way(lambda: problem.solve(max_iter=20), monkeypatch)
    assert (run.status is kc.Status.STALLED) == (not gap)


def test_the_usual_run_never_leaves_the_lean_step(monkeypatch):
    monkeypatch.setattr(lean.LeanState, "direction", None)
    assert kc.Problem(kc.gallery.bibd(9, 4)).solve().status is kc.Status.CONVERGED

"""What is dropped is freed at once, with the garbage collector switched off."""

import gc
import weakref

import numpy as np
import pytest

import kaczmarz_core as kc
from kaczmarz_core.linalg import engines
from kaczmarz_core.linalg.operator import Operator
from kaczmarz_core.methods.refusals import refusal
from kaczmarz_core.running import Inspector, ProblemOptions, Setup, iterates
from kaczmarz_core.studies.modes import Modes, PartHistory
from kaczmarz_core.studies.series import Series
from tests.core import systems

RULES = ["d >= mean(d)", "i == k % m + 1", "draw(norm(2)^2, 1)", lambda s: abs(s.r).argmax()]
METHODS = [*kc.METHODS.values(), *map(kc.custom, RULES)]


@pytest.fixture(autouse=True)
def nothing_outlives_the_test(monkeypatch):
    """Every problem, run and solver holds an `Operator`, so it is enough to watch those."""
    made, make = [], Operator.__init__

    def watched(self, *arguments, **options):
        make(self, *arguments, **options)
        made.extend(map(weakref.ref, (self, self.direct, self.given)))

    monkeypatch.setattr(Operator, "__init__", watched)
    gc.disable()
    yield
    alive = [type(reference()).__name__ for reference in made if reference() is not None]
    gc.enable()
    assert made
    assert not alive


def read(run):
    return run.x, run.residuals, run.rows(0)


@pytest.mark.parametrize("method", METHODS, ids=lambda method: method.title)
def test_every_method(method):
    for kind, damp, bounds in (
        ("tall", 0, None),
        ("wide sparse", 0, None),
        ("wide sparse", 1, None),
        ("tall", 0, (0, None)),
        ("tall", 1, (0, None)),
    ):
        if refusal(method, damped=bool(damp), bounded=bool(bounds)):
            continue
        problem = kc.Problem(systems.make(kind), damp=damp)
        read(problem.start(method, bounds=bounds).advance(steps=10))
        read(kc.solve(problem.A, problem.b, method, damp=damp, bounds=bounds, max_iter=10))


@pytest.mark.parametrize("engine", [engines.Direct, engines.DenseGram, engines.SparseGram])
@pytest.mark.parametrize("damp", [0, 1])
def test_every_engine(engine, damp):
    problem = systems.with_engine(systems.make("wide sparse"), engine, damp=damp)
    for method in ("fgbk", "gbk", "rk"):
        read(problem.solve(method, max_iter=20))


@pytest.mark.parametrize("kind", systems.KINDS)
@pytest.mark.parametrize("factor", [1, 1j])
def test_every_kind_of_system(kind, factor):
    A = systems.make(kind)
    problem = kc.Problem(A, factor * np.ones(A.shape[0]))
    read(problem.solve(max_iter=20))
    assert problem._setup.operator.spectrum


@pytest.mark.parametrize(
    "A",
    [
        lambda: kc.gallery.gaussian(150, 400),
        lambda: kc.gallery.gaussian(400, 150),
        lambda: kc.gallery.sparse_random(1200, 2000, 0.005),
    ],
    ids=["wide", "tall", "sparse"],
)
def test_the_factors_of_a_larger_matrix(A):
    problem = kc.Problem(A())
    assert np.allclose(problem.A @ problem.x_star, problem.b)


def test_a_sweep_and_a_comparison_keep_no_matrix():
    problem = kc.Problem(systems.make("tall"))
    operator = weakref.ref(problem._setup.operator)
    sweep = problem.sweep([0.1, 1], [2])
    table = kc.compare({"A": problem.A}, ["fgbk", kc.custom(lambda s: [99])], draws=2, tuned=True)
    del problem
    assert operator() is None
    assert sweep.converged.all()
    assert list(table.errors) == [("A", "Your rule")]


def test_an_unfinished_series():
    system = Setup(systems.make("tall"), options=ProblemOptions(noise=1)).system()
    series = Series([system] * 2, kc.METHODS["rk"], [{}] * 2, 0, 10**7)
    series.proceed(0)
    assert series.running


def test_an_unfinished_history_of_the_errors_parts():
    job = Setup(systems.make("tall")).start("rk")
    history = PartHistory(Modes.of(job.system.A), [job], 100)
    assert history.running


def test_a_series_that_failed():
    series = Series([Setup(np.eye(2)).system()], kc.custom(lambda s: [99]), [{}], 0, 10)
    for _ in range(2):
        with pytest.raises(kc.InputError, match="the rule returned"):
            series.proceed(1)


def test_a_run_whose_callback_failed():
    with pytest.raises(ZeroDivisionError):
        kc.Problem(systems.make("tall")).solve(callback=lambda x: 1 / 0)


@pytest.mark.parametrize("method", ["fgbk", "rk", "rabk"])
def test_an_inspected_run(method):
    job = Setup(systems.make("tall")).start(method, max_iter=9)
    job.finish()
    assert np.allclose(Inspector(job).at(7).x, iterates(job, 7)[-1])

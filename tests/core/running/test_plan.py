"""The choices that are made before a run's first step."""

from dataclasses import FrozenInstanceError, replace

import numpy as np
import pytest
import scipy.sparse as sp

import kaczmarz_core as kc
from kaczmarz_core.linalg.bounded import Bounds
from kaczmarz_core.running import ProblemOptions, Setup, specify
from kaczmarz_core.running import plan as planning
from kaczmarz_core.running.plan import Residuals, Stepping, Watch, plan_run
from kaczmarz_core.running.setup import system_from
from tests.core.systems import make

TALL, WIDE = make("tall"), kc.gallery.gaussian(20, 400)
CYCLIC_FORMULA = kc.custom("i == k % m + 1")


def spec_of(method, **changes):
    return replace(specify(method, {}, 1e-6, 1000, 0), **changes)


def with_target(A, damp=0, bounds=None):
    return Setup(A, options=ProblemOptions(damp=damp)).system(bounds=bounds)


def without_target(A):
    setup = Setup(A)
    return system_from(setup.operator, setup.b, None, 0, None)


@pytest.mark.parametrize(
    ("method", "A", "stepping", "residuals"),
    [
        ("fgbk", TALL, Stepping.GREEDY_KERNEL, Residuals.KEPT),
        ("fgbk", make("tall complex"), Stepping.DEFINITION, Residuals.KEPT),
        ("gbk", TALL, Stepping.DEFINITION, Residuals.KEPT),
        ("rk", TALL, Stepping.ROW_KERNEL, Residuals.REPLAYED),
        ("rk", make("tall sparse"), Stepping.ROW_KERNEL, Residuals.REPLAYED),
        ("rk", make("tall complex"), Stepping.DEFINITION, Residuals.REPLAYED),
        ("rk", np.zeros((2, 2)), Stepping.DEFINITION, Residuals.REPLAYED),
        ("rabk", TALL, Stepping.DEFINITION, Residuals.REPLAYED),
        ("rabk", WIDE, Stepping.DEFINITION, Residuals.KEPT),  # r is much shorter than a row
        (CYCLIC_FORMULA, TALL, Stepping.ROW_KERNEL, Residuals.REPLAYED),
        (CYCLIC_FORMULA, make("tall holes"), Stepping.DEFINITION, Residuals.KEPT),
    ],
)
def test_what_takes_the_steps_and_how_residuals_are_known(method, A, stepping, residuals):
    plan = plan_run(with_target(A), spec_of(method))
    assert (plan.stepping, plan.residuals) == (stepping, residuals)
    assert (plan.row_order is not None) == (stepping is Stepping.ROW_KERNEL)
    assert (plan.watch, plan.sample_steps, plan.reviews_engine) == (Watch.NONE, (), False)


def test_kernels_need_32_bit_indices():
    system = with_target(sp.csr_array(TALL))
    system.A.matrix.indices = system.A.matrix.indices.astype(np.int64)
    assert plan_run(system, spec_of("rk")).stepping is Stepping.DEFINITION


@pytest.mark.parametrize("method", ["fgbk", "rk", CYCLIC_FORMULA])
def test_a_method_without_its_kernel_runs_its_definition(method):
    spec = spec_of(method)
    spec = replace(spec, method=replace(spec.method, kernel=None))
    assert plan_run(with_target(TALL), spec).stepping is Stepping.DEFINITION


@pytest.mark.parametrize("restriction", [{"damp": 1}, {"bounds": (0, None)}])
def test_with_damping_or_bounds_only_single_rows_without_residuals_have_a_kernel(restriction):
    system = with_target(TALL, **restriction)
    specs = spec_of("rk"), spec_of("rk", residuals=True), spec_of("fgbk")
    steppings = [plan_run(system, spec).stepping for spec in specs]
    assert steppings == [Stepping.ROW_KERNEL, Stepping.DEFINITION, Stepping.DEFINITION]


@pytest.mark.parametrize("method", ["fgbk", "rk", "rabk"])
def test_bounds_that_only_guide_a_run_leave_its_plan_alone(method):
    free, spec = with_target(TALL), spec_of(method, residuals=True)
    guided = replace(free, bounds=Bounds.nonnegative_every(64))
    plan, free_plan = plan_run(guided, spec), plan_run(free, spec)
    assert (plan.stepping, plan.residuals) == (free_plan.stepping, free_plan.residuals)
    assert plan.goal == free_plan.goal


def test_single_rows_use_the_gram_matrix_only_to_follow_the_residual():
    system = with_target(WIDE)
    assert system.A.engine is not system.A.direct
    assert plan_run(system, spec_of("rk")).engine is system.A.direct
    following = plan_run(system, spec_of("rk", residuals=True))
    assert (following.engine, following.residuals) == (system.A.engine, Residuals.FOLLOWED)


@pytest.mark.parametrize(("method", "reviews"), [("fgbk", True), ("lsqr", False), ("rk", False)])
def test_a_one_off_run_starts_without_the_gram_matrix(method, reviews):
    system = without_target(WIDE)
    plan = plan_run(system, spec_of(method), one_off=True)
    assert (plan.engine, plan.reviews_engine) == (system.A.direct, reviews)
    assert not system.A.has_engine


@pytest.mark.parametrize(
    ("method", "small_entries", "residuals", "watch"),
    [
        ("rk", TALL.size, Residuals.REPLAYED, Watch.BOUND),
        ("rk", TALL.size - 1, Residuals.REPLAYED, Watch.ESTIMATE),
        ("rabk", TALL.size, Residuals.KEPT, Watch.NONE),
        ("rabk", TALL.size - 1, Residuals.REPLAYED, Watch.ESTIMATE),
    ],
)
def test_how_a_one_off_run_notices_convergence(
    method, small_entries, residuals, watch, monkeypatch
):
    monkeypatch.setattr(planning, "SMALL_ENTRIES", small_entries)
    plan = plan_run(without_target(TALL), spec_of(method), one_off=True)
    assert (plan.residuals, plan.watch) == (residuals, watch)
    last_sample = list(plan.sample_steps[-1:])
    assert last_sample == ([] if residuals is Residuals.KEPT else [1000])


def test_a_run_can_ask_for_a_crossing_or_for_some_residuals():
    assert plan_run(with_target(TALL), spec_of("rk", watch=0.1)).watch is Watch.BOUND
    plan = plan_run(without_target(TALL), spec_of("rk", residual_steps=(0, 5)))
    assert plan.sample_steps == (0, 5)


def test_a_plan_is_frozen_and_does_not_depend_on_earlier_runs():
    setup, spec = Setup(WIDE), spec_of("fgbk")
    first = plan_run(setup.system(), spec)
    setup.start("rabk").finish()
    assert plan_run(setup.system(), spec) == first
    with pytest.raises(FrozenInstanceError):
        first.stepping = Stepping.DEFINITION

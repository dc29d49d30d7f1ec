"""Decide how a run will be carried out. `Job` then follows the plan.

A plan depends only on the system and the `Spec`. It does not depend on what has been run before,
or on whether Numba is ready. Planning takes no step, though it may ask the matrix for its shared
engine, which the matrix makes on first use.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from ..kernels import loops
from ..linalg.engines import DenseGram, Direct
from ..linalg.operator import SMALL_ENTRIES
from ..linalg.system import System
from ..methods.parts import RowOrder
from . import trend
from .spec import Goal, Spec

# If a row of A has this many times more entries than r, updating r is cheaper than reading a row.
SHORT_RESIDUAL = 8


class Stepping(Enum):
    """What takes the steps."""

    DEFINITION = auto()  # the method's own rule and step
    ROW_KERNEL = auto()  # `loops.projections`, or `loops.damped_or_clipped`
    GREEDY_KERNEL = auto()  # `loops.greedy_averages`


class Residuals(Enum):
    """How the residual of every step becomes known."""

    KEPT = auto()  # the iterate holds r, and each step updates it
    FOLLOWED = auto()  # the iterate holds only x, and a `ResidualFollower` updates r beside it
    REPLAYED = auto()  # the iterate holds only x, and a `Replay` repeats the run on request


class Watch(Enum):
    """How a run whose iterate holds only x notices that the residual has become small."""

    NONE = auto()  # it does not need to
    BOUND = auto()  # a `ResidualBound` finds the very first such step
    ESTIMATE = auto()  # a `ResidualMonitor` is cheaper, but may let the run go a little further


@dataclass(frozen=True)
class Plan:
    """All the choices that are made before a run's first step.

    Attributes:
        system: What is solved.
        spec: What was asked for. The plan may also have turned on `spec.residuals`.
        goal: When the run has converged.
        engine: What does the products with A at the start.
        stepping: What takes the steps.
        row_order: The order of the rows, for `Stepping.ROW_KERNEL`.
        residuals: How the history of the residual becomes known.
        watch: How a small residual is noticed, if the iterate holds only x.
        sample_steps: The steps at which the residual is sampled, if the iterate holds only x.
        reviews_engine: Whether the run changes to the Gram matrix once that is seen to pay.
    """

    system: System
    spec: Spec
    goal: Goal
    engine: Direct
    stepping: Stepping
    row_order: RowOrder | None
    residuals: Residuals
    watch: Watch = Watch.NONE
    sample_steps: Sequence[int] = ()
    reviews_engine: bool = False


def plan_run(system: System, spec: Spec, *, one_off: bool = False) -> Plan:
    """Plan a run. If `spec.method` has no kernel, its definition takes every step.

    A `one_off` run shares nothing with other runs, so it forms G only once that is seen to pay.
    If A is large, such a run does not look for the very first step that meets the tolerance.
    """
    A, method, goal = system.A, spec.method, Goal.of(system, spec)
    large = A.entries > SMALL_ENTRIES
    if one_off and not large and not method.kernel:
        # Keeping r is cheap here. A replay would round differently, and a chaotic run would then
        # get the residuals of other iterates.
        spec = replace(spec, residuals=True)
    # A step on a single row gains nothing from G, unless it has to update the residual too.
    single_rows = method.kernel and method.rule.residual_free and not spec.residuals
    engine = A.direct if one_off or single_rows else A.engine
    stepping, order = _stepping(system, spec)
    residuals = _residuals(system, spec, engine, stepping)

    if residuals is Residuals.KEPT:  # then there is no need to watch or sample the residual
        reviews = one_off and method.step.uses_gram
        return Plan(system, spec, goal, engine, stepping, order, residuals, reviews_engine=reviews)
    if one_off and large:
        watch = Watch.ESTIMATE
    elif goal.watch2 > 0:
        watch = Watch.BOUND
    else:
        watch = Watch.NONE
    samples: Sequence[int] = ()
    if goal.on_residual:  # there is no error to show a trend, so the residual has to show it
        samples = spec.residual_steps or trend.steps_to_compare(spec.max_iter, spec.sweep(A.m))
    return Plan(system, spec, goal, engine, stepping, order, residuals, watch, samples)


def plan_steps(system: System, spec: Spec, goal: Goal, engine: Direct) -> Plan:
    """Plan only how the steps are taken, on a given engine. That is all that a replay needs."""
    stepping, order = _stepping(system, spec)
    residuals = _residuals(system, spec, engine, stepping)
    return Plan(system, spec, goal, engine, stepping, order, residuals)


def _residuals(system: System, spec: Spec, engine: Direct, stepping: Stepping) -> Residuals:
    if stepping is Stepping.ROW_KERNEL:
        return Residuals.FOLLOWED if spec.residuals else Residuals.REPLAYED
    A = system.A
    cheap = isinstance(engine, DenseGram) and SHORT_RESIDUAL * A.m * A.m <= A.entries
    keeps_r = spec.residuals or cheap or not spec.method.rule.residual_free
    return Residuals.KEPT if keeps_r else Residuals.REPLAYED


def _stepping(system: System, spec: Spec) -> tuple[Stepping, RowOrder | None]:
    """Choose between the method's kernel and its definition. No other place does."""
    A, kernel, rule = system.A.undamped, spec.method.kernel, spec.method.rule
    long_indices = A.sparse and A.matrix.indices.dtype != np.int32
    if A.dtype.kind != "f" or not A.m or long_indices:
        return Stepping.DEFINITION, None
    if kernel is loops.greedy_averages and system.plain:
        return Stepping.GREEDY_KERNEL, None
    # The kernel that damps and clips does not report enough for the residual to be followed.
    if kernel is loops.projections and rule.row_order and (system.plain or not spec.residuals):
        # A formula has an order only if it takes exactly one row in every step of the run.
        order = rule.row_order(system, spec.parameters, spec.max_iter)
        if order:
            return Stepping.ROW_KERNEL, order
    return Stepping.DEFINITION, None

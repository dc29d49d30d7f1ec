"""Take the steps of a method, one at a time, and say when the goal is met."""

import copy
import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from time import perf_counter
from typing import Any, Protocol

import numpy as np

from ..base.arrays import Array
from ..history import History
from ..linalg.block import EVERY
from ..linalg.engines import DenseGram, Direct
from ..linalg.system import System
from ..methods.iterate import Iterate
from ..methods.parts import Part, Selection
from ..methods.row_state import RowState
from ..methods.selection import near_the_largest
from ..methods.state import State
from ..methods.table import Method
from . import lean

REFRESH_EVERY = 2_000  # steps; bounds the cancellation that can build up in Aᴴy
SHORT_RESIDUAL = 8  # times shorter than a row


class NoRowsError(Exception):
    """Raised in place of a step for which the rule selects nothing."""


@dataclass(frozen=True)
class Goal:
    """Converged means a squared error, or else a squared residual, below these."""

    error2: float = -math.inf
    residual2: float = -math.inf

    def met(self, error2: Any, residual2: Any) -> Any:
        """Test one step, or arrays of steps."""
        return (error2 < self.error2) | (residual2 < self.residual2)


class Stepper(Protocol):
    """The part of a run that changes from step to step. `copy.deepcopy` makes a checkpoint."""

    state: Iterate
    keeps_residual: bool

    def advance(self, limit: int, deadline: float, history: History | None) -> bool:
        """Take at least one step, and stop by step `limit`, the goal or the clock's `deadline`.

        Return False if the method is stuck.
        """

    def preview(self) -> tuple[Array, Selection]:
        """Return r, and the selection that the next step will make, changing nothing."""


class Stepwise:
    """Applies the method's rule and step as they are written, or their twins in `lean`."""

    def __init__(self, system: System, engine: Direct, spec: "Spec", goal: Goal) -> None:
        A, rule = system.A, spec.method.rule
        # With G at hand, all of r can be cheaper to keep than one long row is to read.
        cheap = isinstance(engine, DenseGram) and SHORT_RESIDUAL * A.m * A.m <= A.entries
        self.keeps_residual = spec.residuals or cheap or not rule.blind
        self._select = self._select_with_scores = spec.bound(rule)
        self._step = spec.bound(spec.method.step)
        kind: type[State | RowState] = State if self.keeps_residual else RowState
        if self.keeps_residual and lean.suits(system):
            kind, self._step = lean.LeanState, lean.STEPS.get(spec.method.step, self._step)
            if rule is near_the_largest:
                self._select = lean.near_the_largest(system, **spec.parameters)
        self.state: Iterate = kind(system, engine, spec.seed)
        self.state.partition, self.state.fixed_blocks = spec.partition, rule.fixed
        self._goal, self._rule, self._clip_every = goal, rule, spec.clip_every

    def advance(self, limit: int, deadline: float, history: History | None) -> bool:
        s, select, step = self.state, self._select, self._step
        error_goal, residual_goal = self._goal.error2, self._goal.residual2
        while True:
            if not len(rows := (selection := select(s)).rows):
                raise NoRowsError
            if not step(s, rows) and not self._may_go_on(selection):
                return False
            s.k += 1
            if self._clip_every and s.k % self._clip_every == 0:
                clip(s)
            if s.error2 < error_goal:  # "converged" must hold for x, not just for the recurrence
                s.refresh_error()
            if s.residual2 < residual_goal or s.k % REFRESH_EVERY == 0 or s.drifted():
                s.refresh()
            now = perf_counter()
            if history:
                history.add(rows, s.error2, s.residual2, now)
            if (
                s.k >= limit
                or now > deadline
                or s.error2 < error_goal
                or s.residual2 < residual_goal
            ):
                return True

    def preview(self) -> tuple[Array, Selection]:
        s = self.state
        return s.b - s.A.matrix @ s.x(), self._select_with_scores(copy.deepcopy(s))

    def _may_go_on(self, selection: Selection) -> bool:
        """Say whether the rule could take other rows next time, though x has not moved."""
        rule = self._rule
        trusting = rule.random and selection.below and bool(selection.threshold)
        return rule.blind or rule.restless or trusting


def clip(s: Iterate) -> None:
    """Set the negative entries of x to zero."""
    s.place(EVERY, np.maximum(s.x(), 0))


@dataclass(frozen=True)
class Spec:
    """What to run: a method, all its parameters, when to stop, and the seed of its choices."""

    method: Method
    parameters: Mapping[str, float]
    tol: float
    max_iter: int
    seed: int
    clip_every: int = 0  # steps; negative entries of x are then set to zero. 0 means never
    residuals: bool = False  # whether to form them at every step, even if the rule does not
    partition: tuple[int, ...] = ()  # the first row of each block, in place of `size`

    def bound(self, part: Part[Any]) -> Any:
        """Return the function of a rule or step with its parameters filled in."""
        return partial(part.function, **{name: self.parameters[name] for name in part.parameters})

"""Take the steps of a method, one at a time, and say when the goal is met."""

import copy
import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from time import perf_counter
from typing import Any, Protocol

from ..base.arrays import Array
from ..history import History
from ..linalg.engines import Direct
from ..linalg.system import System
from ..methods.parts import Part, Selection
from ..methods.state import State
from ..methods.table import Method

REFRESH_EVERY = 2_000  # steps; bounds the cancellation that can build up in Aᴴy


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

    state: State

    def advance(self, limit: int, deadline: float, history: History | None) -> bool:
        """Take at least one step, and stop by step `limit`, the goal or the clock's `deadline`.

        Return False if the method is stuck.
        """

    def x(self) -> Array:
        """Return the iterate."""

    def preview(self) -> tuple[Array, Selection]:
        """Return r, and the selection that the next step will make, changing nothing."""


class Stepwise:
    """Applies the method's rule and step as they are written."""

    def __init__(self, system: System, engine: Direct, spec: "Spec", goal: Goal) -> None:
        self.state = State(system, engine, spec.seed)
        self._goal = goal
        self._select, self._step = spec.bound(spec.method.rule), spec.bound(spec.method.step)
        self._blind, self._clip_every = spec.method.rule.blind, spec.clip_every

    def advance(self, limit: int, deadline: float, history: History | None) -> bool:
        s, select, step = self.state, self._select, self._step
        error_goal, residual_goal = self._goal.error2, self._goal.residual2
        while True:
            rows = select(s).rows
            if not step(s, rows) and not self._blind:
                return False
            s.k += 1
            if self._clip_every and s.k % self._clip_every == 0:
                s.clip()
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

    def x(self) -> Array:
        return self.state.x()

    def preview(self) -> tuple[Array, Selection]:
        return self.state.r.copy(), self._select(copy.deepcopy(self.state))


@dataclass(frozen=True)
class Spec:
    """What to run: a method, all its parameters, when to stop, and the seed of its choices."""

    method: Method
    parameters: Mapping[str, float]
    tol: float
    max_iter: int
    seed: int
    clip_every: int = 0  # steps; negative entries of x are then set to zero. 0 means never

    def bound(self, part: Part[Any]) -> Any:
        """Return the function of a rule or step with its parameters filled in."""
        return partial(part.function, **{name: self.parameters[name] for name in part.parameters})

"""Take a method's steps as its rule and step define them."""

import copy
from collections.abc import Callable
from time import perf_counter

import numpy as np

from ..base.arrays import Array
from ..history import History
from ..linalg.block import EVERY
from ..linalg.engines import DenseGram, Direct
from ..linalg.system import System
from ..methods.iterate import Iterate
from ..methods.parts import Selection
from ..methods.residual_iterate import ResidualIterate
from ..methods.row_iterate import RowIterate
from .monitors import ResidualBound
from .spec import Goal, Spec

# Is shown some iterates, one to a row, and returns how many it took before it had enough.
Observer = Callable[[Array], int]

REFRESH_EVERY = 2_000  # steps; bounds the cancellation that can build up in Aᴴy
SHORT_RESIDUAL = 8  # times shorter than a row


class NoRowsError(Exception):
    """Raised in place of a step for which the rule selects nothing."""


class Stepper:
    """The part of a run that changes from step to step. `copy.deepcopy` makes a checkpoint."""

    def __init__(self, system: System, engine: Direct, spec: Spec, goal: Goal) -> None:
        self._spec, self._goal, self._rule = spec, goal, spec.method.rule
        self._select, self._step = spec.bound(self._rule), spec.bound(spec.method.step)
        self._clip_every = 1 if system.bounds else spec.clip_every
        self.state = s = self._start(system, engine)
        s.partition, s.fixed_blocks = spec.partition, self._rule.fixed
        self.records_residuals = spec.residuals or isinstance(s, ResidualIterate)
        self.bound = None
        if isinstance(s, RowIterate) and goal.watch2 > 0:
            self.bound = ResidualBound(s, goal.watch2)

    def advance(
        self, limit: int, deadline: float, history: History | None, observer: Observer | None = None
    ) -> bool:
        """Take at least one step, and stop by step `limit`, the goal or the clock's `deadline`.

        Return False if the method is stuck.
        """
        s = self.state
        while True:
            if not len(rows := (selection := self._select(s)).rows):
                raise NoRowsError
            if not self._step(s, rows) and not self._may_go_on(selection):
                return False
            s.k += 1
            self._settle()
            now = perf_counter()
            if history:
                history.add(rows, s.error2, s.residual2, now)
                if selection.sample:
                    history.samples.append(selection.sample)
            if observer:
                observer(s.x()[None])
            if observer or s.k >= limit or now > deadline or self._goal.met(s.error2, s.residual2):
                return True

    def preview(self) -> tuple[Array, Selection]:
        """Return r, and the selection that the next step will make, changing nothing."""
        s = self.state
        return s.b - s.A.matrix @ s.x(), self._select(copy.deepcopy(s))

    def _start(self, system: System, engine: Direct) -> Iterate:
        A, spec = system.A, self._spec
        # With G at hand, all of r can be cheaper to keep than one long row is to read.
        cheap = isinstance(engine, DenseGram) and SHORT_RESIDUAL * A.m * A.m <= A.entries
        keeps_r = spec.residuals or cheap or not self._rule.residual_free
        return (ResidualIterate if keeps_r else RowIterate)(system, engine, spec.seed)

    def _settle(self) -> None:
        """After a step: clip x, and recompute what has drifted or claims to meet the goal."""
        s = self.state
        if self._clip_every and s.k % self._clip_every == 0:
            self._clip()
        if self.bound:
            self.bound.check()
        if s.error2 < self._goal.error2:
            s.confirm_error(self._goal.error2)
        if s.residual2 < self._goal.residual2 or s.k % REFRESH_EVERY == 0 or s.drifted():
            s.refresh()

    def _clip(self) -> None:
        """Move x to the nearest point within its bounds.

        Any x solves the damped system, with some v. It is only by adding back what was cut off
        before, as Dykstra does, that a damped run reaches the minimiser.
        """
        s, bounds = self.state, self.state.system.bounds
        point = s.x()
        if not bounds:
            np.maximum(point, 0, out=point)
        elif s.A.damp:
            x, excess = point[: s.system.unknowns], self._excess()
            wanted = x + excess
            x[:] = bounds.clip(wanted)
            excess[:] = wanted - x
        else:
            point = bounds.clip(point)
        s.place(EVERY, point)

    def _excess(self) -> Array:
        return self.state.memory("excess", lambda: np.zeros(self.state.system.unknowns))

    def _may_go_on(self, selection: Selection) -> bool:
        """Say whether the rule could take other rows next time, though x has not moved."""
        rule = self._rule
        trusting = rule.random and selection.below and bool(selection.threshold)
        return rule.residual_free or rule.restless or trusting

"""Take a method's steps as its rule and step define them."""

import copy
from collections.abc import Callable
from time import perf_counter

import numpy as np

from ..base.arrays import Array
from ..history import History
from ..linalg.block import EVERY
from ..methods.iterate import Iterate
from ..methods.parts import Selection
from ..methods.residual_iterate import ResidualIterate
from ..methods.row_iterate import RowIterate
from .monitors import ResidualBound
from .plan import Plan, Residuals, Watch

# Gets iterates as the rows of an array, and returns how many it has used. The run goes on from
# the last of those.
Observer = Callable[[Array], int]

REFRESH_EVERY = 2_000  # steps between recomputations of x and r, so that rounding cannot build up


class NoRowsError(Exception):
    """Raised in place of a step for which the rule selects nothing."""


class Stepper:
    """The part of a run that changes from step to step. `copy.deepcopy` makes a checkpoint."""

    def __init__(self, plan: Plan) -> None:
        system, spec = plan.system, plan.spec
        self._spec, self._goal, self._rule = spec, plan.goal, spec.method.rule
        self._select, self._step = spec.bound(self._rule), spec.bound(spec.method.step)
        self._clip_every = system.bounds.every if system.bounds else 0  # 0 means never
        kind = ResidualIterate if plan.residuals is Residuals.KEPT else RowIterate
        self.state: Iterate = kind(system, plan.engine, spec.seed)
        self.state.partition, self.state.fixed_blocks = spec.partition, self._rule.fixed
        self.bound = None
        if plan.watch is Watch.BOUND:
            assert isinstance(self.state, RowIterate)
            self.bound = ResidualBound(self.state, plan.goal.watch2)

    def advance(
        self, limit: int, deadline: float, history: History | None, observer: Observer | None = None
    ) -> bool:
        """Take at least one step. Stop at step `limit`, at the goal, or at the `deadline`.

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

    def _settle(self) -> None:
        """Clip x after a step. Recompute what has drifted, or what seems to meet the goal."""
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

        Every x solves the damped system together with some v, so plain clipping could end anywhere.
        To reach the minimiser, a damped run first adds back what the last clipping cut off, as in
        Dykstra's method.
        """
        s, bounds = self.state, self.state.system.bounds
        assert bounds
        point = s.x()
        if s.A.damp:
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

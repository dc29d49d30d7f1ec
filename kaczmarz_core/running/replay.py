"""Find the residuals of a run that did not record them, by taking its steps again."""

import math
from dataclasses import dataclass, replace
from time import perf_counter

import numpy as np

from ..base import progress
from ..base.arrays import Array, abs2, chunks, conj, frozen, norm2
from ..errors import InputError
from ..history import History
from ..linalg.block import entries_of
from ..linalg.engines import DenseGram, Direct, choose
from .kernel_steppers import make_stepper
from .plan import Plan, Stepping, plan_steps
from .spec import Goal
from .stepper import Stepper

GATHER = 12  # reading an entry of a chosen column costs this many entries of a whole product
FALL = 1e-4  # a squared residual that has fallen by this factor is recomputed from x
REPORT_SECONDS = 0.004


@dataclass(frozen=True)
class Replay:
    """A function that returns ‖b − Axₖ‖/‖b‖ for k from 0 to `steps`.

    For a sparse A, each step reads the columns in which x changed. For a dense A, a step costs n²
    if A is tall, and otherwise m for each row of the step, if forming the Gram matrix pays.
    """

    plan: Plan  # that of the run
    steps: int
    witness: tuple[Array, Array] | None  # v and Av, to notice if the caller has changed A
    last: float | None = None  # the final squared residual, if it has been measured

    def __call__(self) -> Array:
        if self.witness and not self.plan.system.A.unchanged(*self.witness):
            raise InputError(
                "A has changed since this run, so its residuals cannot be found. Read "
                "run.residuals before you change A, or solve a copy of it."
            )
        with np.errstate(over="ignore"):
            squares = self._squares()
        if self.last is not None:
            squares[-1] = self.last
        return frozen(self.plan.system.relative(squares))

    def _advance(self, stepper: Stepper, k: int, history: History | None = None) -> None:
        """Advance towards step k for a few milliseconds. A listener may then pause or abandon."""
        stepper.advance(k, perf_counter() + REPORT_SECONDS, history)
        progress.report("Finding the residuals", stepper.state.k / self.steps)

    def _squares(self) -> Array:
        system, spec, engine = self.plan.system, self.plan.spec, self.plan.engine
        if not system.plain:
            return self._by_columns() if system.A.undamped.sparse else self._by_products()
        if self.plan.stepping is Stepping.ROW_KERNEL:
            return self._recorded(engine)
        if system.A.sparse:
            return self._by_columns()
        if system.foldable or spec.method.step.limit or not spec.method.step.clippable:
            return self._by_products()  # their steps are not combinations of rows
        if spec.method.rule.recalls:
            return self._by_products()  # other arithmetic could lead to other rows
        if not isinstance(engine, DenseGram):
            engine = choose(engine, self.steps, min(system.A.m, spec.parameters.get("size", 1)))
        return self._recorded(engine) if isinstance(engine, DenseGram) else self._by_products()

    def _recorded(self, engine: Direct) -> Array:
        """Take the steps as a run that records its residuals does."""
        spec = replace(self.plan.spec, residuals=True, max_iter=self.steps)
        stepper = make_stepper(plan_steps(self.plan.system, spec, Goal(), engine))
        history = History(self.plan.system.A, math.inf, stepper.state.residual2)
        while stepper.state.k < self.steps:
            self._advance(stepper, self.steps, history)
        return history.take()[1].copy()

    def _definition(self) -> Stepper:
        """Return a stepper that uses no kernel, so that x can be read after every step."""
        plan = self.plan
        spec = replace(plan.spec, method=replace(plan.spec.method, kernel=None))
        return Stepper(plan_steps(plan.system, spec, Goal(), plan.engine))

    def _by_columns(self) -> Array:
        """Update r from the columns in which x changes. Recompute r before rounding builds up."""
        system, stepper = self.plan.system, self._definition()
        whole, A, b = system.A, system.A.undamped, system.b
        column_entries, squares = np.diff(A.adjoint.indptr), np.zeros(self.steps + 1)
        x = stepper.state.x()
        r = b - whole.matrix @ x
        squares[0] = peak = norm2(r)
        for k in range(1, self.steps + 1):
            self._advance(stepper, k)
            before, x = x, stepper.state.x()
            changed = np.flatnonzero(x[: A.n] != before[: A.n])
            counts = column_entries[changed]
            if few := GATHER * counts.sum() < A.entries:
                stored = entries_of(A.adjoint, changed)
                dx = (x[changed] - before[changed]).repeat(counts)
                np.subtract.at(r, A.adjoint.indices[stored], conj(A.adjoint.data[stored]) * dx)
                if whole.damp:
                    r -= whole.damp * (x[A.n :] - before[A.n :])
                squares[k] = norm2(r)
            if not few or squares[k] < FALL * peak:
                r = b - whole.matrix @ x
                squares[k] = peak = norm2(r)
            peak = max(peak, squares[k])
        return squares

    def _by_products(self) -> Array:
        """Multiply many iterates by A at once."""
        system, stepper = self.plan.system, self._definition()
        fold = system.foldable and self.steps > system.A.n
        A, b = system.folded if fold else (system.A.matrix, system.b)

        def iterate(k: int) -> Array:
            if k:
                self._advance(stepper, k)
            return stepper.state.x()

        squares = np.zeros(self.steps + 1)
        for ks in chunks(len(squares), max(A.shape)):
            X = np.array([iterate(k) for k in range(ks.start, ks.stop)])
            squares[ks] = abs2(b[:, None] - A @ X.T).sum(axis=0)
        return squares

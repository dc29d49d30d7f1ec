"""The residuals of a run that kept none, found by taking its steps again."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Array, Rows, abs2, chunks, frozen
from ..errors import InputError
from ..history import History
from ..linalg.engines import Direct
from ..linalg.system import System
from .batch import Batched, known_order
from .stepper import Goal, Spec, Stepwise


@dataclass(frozen=True)
class Replay:
    """Call it for ‖b − Axₖ‖/‖b‖ up to step `steps`."""

    system: System
    engine: Direct
    spec: Spec
    steps: int
    witness: tuple[Array, Array] | None  # v and Av, if A is the caller's to change
    last: float | None = None  # the final squared residual, if it has been measured

    def __call__(self) -> Array:
        if self.witness and not self.system.A.unchanged(*self.witness):
            raise InputError(
                "A has changed since this run, so its residuals cannot be found. Read "
                "run.residuals before you change A, or solve a copy of it."
            )
        with np.errstate(over="ignore"):
            ahead = known_order(self.system, self.spec)
            squares = self._in_batches(ahead) if ahead else self._by_products()
        if self.last is not None:
            squares[-1] = self.last
        return frozen(self.system.relative(squares))

    def _in_batches(self, ahead: Callable[..., Rows]) -> Array:
        spec = replace(self.spec, residuals=True)
        stepper = Batched(self.system, self.engine, spec, Goal(), ahead)
        history = History(self.system.A, math.inf, stepper.state.residual2)
        while stepper.state.k < self.steps:
            stepper.advance(self.steps, math.inf, history)
        return history.columns()[1].copy()

    def _by_products(self) -> Array:
        """Multiply many iterates by A at once."""
        system = self.system
        stepper = Stepwise(system, self.engine, self.spec, Goal())
        fold = system.foldable and self.steps > system.A.n
        A, b = system.folded if fold else (system.A.matrix, system.b)

        def iterate(k: int) -> Array:
            if k:
                stepper.advance(k, math.inf, None)
            return stepper.state.x()

        squares = np.zeros(self.steps + 1)
        for ks in chunks(len(squares), max(A.shape)):
            X = np.array([iterate(k) for k in range(ks.start, ks.stop)])
            squares[ks] = abs2(b[:, None] - A @ X.T).sum(axis=0)
        return squares

"""FGBK's rule and step once more, with as few calls of the interpreter as they can have.

On a small matrix the calls cost more than the arithmetic. The operations, and their order, are
those of `selection.near_the_largest` and `steps.average`, so a run is the same to the last bit.
"""

from collections.abc import Callable
from math import inf, sqrt

import numpy as np
from scipy.linalg.blas import daxpy, ddot

from ..base.arrays import EPS, SHORT, Rows
from ..linalg.system import System
from ..methods import steps
from ..methods.custom import STEPS as CUSTOM_STEPS
from ..methods.iterate import RUNAWAY
from ..methods.parts import Selection
from ..methods.selection import TIE
from ..methods.state import CANCELLATION, State


def suits(system: System) -> bool:
    """Say whether r is real, and short enough for bare BLAS calls."""
    return system.A.dtype.kind == "f" and 0 < system.A.m <= SHORT


def near_the_largest(system: System, eta: float, p: float) -> Callable[[State], Selection]:
    """Return the rule for one run. It gives the rows alone, and reuses what it can."""
    norms, cut = system.A.row_norms(p), eta ** (1 / p)
    scores, chosen = np.empty_like(norms), np.empty_like(norms, bool)
    answer = Selection(system.A.all_rows)
    threshold = np.empty(())  # NumPy compares with an array sooner than with a float
    absolute, divide, at_least = np.abs, np.divide, np.greater_equal

    def select(s: State) -> Selection:
        divide(absolute(s.r, scores), norms, scores)
        threshold[()] = TIE * (cut * scores.item(scores.argmax()))
        answer.rows = at_least(scores, threshold, chosen).nonzero()[0]
        return answer

    return select


class LeanState(State):
    """A state that takes the usual step in one piece."""

    def average(self, rows: Rows) -> bool:
        """Do `steps.average`. A step that needs any care is left to it."""
        r = self.r
        m, xi = len(r), r[rows]
        u = np.zeros(m)
        u[rows] = xi
        image, size = self.engine.product(u, rows)
        xi2 = ddot(xi, xi)
        if self._even_rows:
            bulk2 = xi2 * self._mean_square
        else:
            xi *= self.A.row_lengths[rows]
            bulk2 = ddot(xi, xi)
        alpha = xi2 / size if size > CANCELLATION * bulk2 else inf
        bulk = alpha * sqrt(bulk2)
        if not bulk < RUNAWAY:
            return steps.average.function(self, rows)
        along = ddot(u, r) if self._misfit is None else ddot(u, r) - ddot(u, self._misfit)
        self.error2 = error2 = self.error2 + alpha * (alpha * size - 2 * along)
        self._error_drift += EPS * (bulk * (self._x_norm + bulk) + abs(error2))
        self._residual_drift += EPS * self._A_norm * bulk
        daxpy(u, self._y, m, alpha)
        daxpy(image, r, m, -alpha)
        self.residual2 = ddot(r, r)
        return True

    def project_or_average(self, rows: Rows) -> bool:
        """Do the step that a rule of the user's calls "average"."""
        return steps.projection.function(self, rows) if len(rows) == 1 else self.average(rows)


STEPS = {steps.average: LeanState.average, CUSTOM_STEPS["average"]: LeanState.project_or_average}

"""Notice when ‖r‖ has fallen to some level in a run that keeps only x, with few passes over A."""

import math
from collections.abc import Sequence

import numpy as np

from ..base.arrays import Array, dot, norm2
from ..base.seeds import Stream, generator
from ..linalg.block import Block
from ..methods.row_iterate import RowIterate

ROUNDING = (
    1e-6  # the bound is lowered by this share of the last measured ‖r‖, to allow for rounding
)
SAMPLE = 128  # rows
LEAST_ROWS = 64  # the run reads at least this many rows between two estimates
FAR = 1e4  # an estimate that is this many times the goal counts as far from it
NEAR_GAP, FAR_GAP = 1 / 32, 1 / 4  # the wait until the next estimate, over the steps so far
MARGIN = 2  # an estimate must be this far below the goal, so that one pass usually confirms it


class ResidualBound:
    """Finds the very first step at which ‖r‖ is below a level.

    For any unit vector w, ‖b − Ax‖ ≥ wᵀb − (Aᵀw)ᵀx. This lower bound is cheap to follow, and r is
    measured only when the bound is below the level. The measured r/‖r‖ becomes the next w.
    """

    def __init__(self, s: RowIterate, level2: float) -> None:
        self._s, self._level2, self.level = s, level2, math.sqrt(level2)
        self.gradient: Array = np.zeros(0)  # Aᵀw, once there is a w
        self._origin, self._size = s.point, 0.0
        self.crossed_at: int | None = None
        self._note_crossing()

    def value(self) -> float:
        """Return a lower bound on ‖r‖."""
        if not len(self.gradient):
            return 0.0
        return (1 - ROUNDING) * self._size - dot(self.gradient, self._s.point - self._origin)

    def check(self) -> None:
        """Measure r if it may be below the level."""
        if self.level and self.value() < self.level:
            self.measure()

    def measure(self) -> None:
        """Bring the iterate's residual up to date."""
        s = self._s
        r = s.b - s.measure()
        self._note_crossing()
        if self.level:
            self._origin, self._size = s.x(), math.sqrt(s.residual2)
            self.gradient = s.A.direct.combine(r / self._size, s.A.all_rows)

    def _note_crossing(self) -> None:
        if self._s.residual2 < self._level2:
            self.crossed_at, self.level, self.gradient = self._s.k, 0.0, np.zeros(0)


class ResidualMonitor:
    """Estimates ‖r‖² from a sample of rows, and measures it when that looks small enough.

    This makes fewer passes over A than `ResidualBound`, but the run may take a few more steps.
    If a few rows hold most of the residual, the estimate can be too low or too high. So after a
    measurement, low estimates are ignored for a while. Also, r is measured whatever the estimate
    once the steps since the last measurement have read half as many rows as A has.
    """

    def __init__(self, s: RowIterate, goal: float, rows_per_step: int) -> None:
        self._s, self._goal, self._rows_per_step = s, goal, rows_per_step
        self._rng = generator(0, Stream.PROBE)
        self._measured_at, self._quiet_until = 0, 0.0
        self.due = self._gap(0)

    def look(self) -> None:
        """Estimate the residual if that is due, and measure it if the run may have converged."""
        if (s := self._s).k < self.due:
            return
        estimate = self._estimate()
        self.due = s.k + self._gap(FAR_GAP if estimate > FAR * self._goal else NEAR_GAP)
        overdue = 2 * (s.k - self._measured_at) * self._rows_per_step >= s.A.m
        if overdue or (s.k >= self._quiet_until and MARGIN * estimate < self._goal):
            s.measure()
            self._measured_at, self._quiet_until = s.k, 1.2 * s.k

    def _estimate(self) -> float:
        s = self._s
        rows = self._rng.integers(s.A.m, size=SAMPLE)
        return norm2(s.b[rows] - Block(s.A, rows).times(s.point)) * s.A.m / SAMPLE

    def _gap(self, share: float) -> int:
        least = math.ceil(LEAST_ROWS / self._rows_per_step)
        return least * (1 + int(share * self._s.k / least))


class ResidualSamples:
    """Records ‖r‖² at some steps. Unless it is `exact`, it is estimated from a fixed few rows."""

    def __init__(self, s: RowIterate, steps: Sequence[int], *, exact: bool) -> None:
        self._s, self._steps = s, steps
        self._rows = s.A.all_rows[:: 1 if exact else 1 + s.A.m // SAMPLE]
        self._block: Block | None = None
        self.squares: dict[int, float] = {}
        self.look()

    @property
    def due(self) -> float:
        """The step at which to look next."""
        taken = len(self.squares)
        return self._steps[taken] if taken < len(self._steps) else math.inf

    def look(self) -> None:
        """Take a sample if one is due."""
        s, rows = self._s, self._rows
        if s.k == self.due and len(rows):
            self._block = self._block or Block(s.A, rows)
            self.squares[s.k] = norm2(s.b[rows] - self._block.times(s.point)) * s.A.m / len(rows)

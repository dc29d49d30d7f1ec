"""Stop a run that keeps no residual, with few passes over A."""

import math

from ..base.arrays import Array, norm2
from ..base.seeds import Stream, generator
from ..linalg.block import Block
from ..methods.row_state import RowState

SAMPLE = 128  # rows
LEAST_ROWS = 64  # read between two looks
FAR = 1e4  # times the goal
NEAR_GAP, FAR_GAP = 1 / 32, 1 / 4  # of the steps so far, until the next look
MARGIN = 2  # an estimate must be this far below the goal, so that one pass usually confirms it


class Lookout:
    """Estimates ‖r‖² from a sample of rows, and measures it when that looks small enough.

    A sample can miss the few rows that hold the residual, or overrate them. So a false alarm puts
    off the next one, and a pass is made anyway whenever the steps have cost several.
    """

    def __init__(self, s: RowState, goal: float, rows_per_step: int) -> None:
        self._s, self._goal, self._rows_per_step = s, goal, rows_per_step
        self._rng = generator(0, Stream.PROBE)
        self._measured_at, self._quiet_until = 0, 0.0
        self._image: Array | None = None
        self.due = self._gap(0)

    def look(self) -> None:
        """Measure the state's residual if that is worth a pass."""
        s, estimate = self._s, self._estimate()
        self.due = s.k + self._gap(FAR_GAP if estimate > FAR * self._goal else NEAR_GAP)
        overdue = 2 * (s.k - self._measured_at) * self._rows_per_step >= s.A.m
        if overdue or (s.k >= self._quiet_until and MARGIN * estimate < self._goal):
            self.measure()
            self._quiet_until = 1.2 * s.k

    def measure(self) -> tuple[Array, Array]:
        """Bring the state's residual up to date, and return x and Ax."""
        if self._image is None or self._measured_at != self._s.k:
            self._image, self._measured_at = self._s.measure(), self._s.k
        return self._s.x(), self._image

    def _estimate(self) -> float:
        s = self._s
        rows = self._rng.integers(s.A.m, size=SAMPLE)
        return norm2(s.b[rows] - Block(s.A, rows).times(s.point)) * s.A.m / SAMPLE

    def _gap(self, share: float) -> int:
        least = math.ceil(LEAST_ROWS / self._rows_per_step)
        return least * (1 + int(share * self._s.k / least))

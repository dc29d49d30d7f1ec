"""Look inside a run at any step. A run stores no iterates, so they are found by replaying it."""

import copy
import math
import threading
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from time import perf_counter

import numpy as np

from ..base.arrays import EPS, Array, Rows, abs2, norm2
from ..methods.parts import Selection
from ..result import Run, row_uses
from .job import Job
from .kernel_steppers import make_stepper
from .plan import Watch
from .stepper import Stepper

CHECKPOINT_BYTES = 32 << 20
FIRST_SPACING = 64
PAUSE_SECONDS = 0.004
ROUNDING = 8 * EPS  # a row this near to x, relative to ‖x‖, is satisfied


@dataclass(frozen=True)
class Moment:
    """The iterate xₖ, and the rows' scores at it. Rows are numbered as in the user's matrix."""

    x: Array
    rows: Rows  # what step k selects
    scores: Array  # for every row, relative to the largest
    threshold: float | None  # on the same scale; None if the rule does not look at scores
    below: bool = False  # whether the rule takes the rows under the threshold
    largest: float = 1.0  # what `scores` were divided by


class Inspector:
    """Replays a run. It keeps some checkpoints, so that any step is quick to reach."""

    def __init__(self, job: Job) -> None:
        system = self._system = job.system
        self._stepper = _from_the_start(job)
        self._checkpoints = {0: copy.deepcopy(self._stepper)}
        self._spacing = FIRST_SPACING
        self._checkpoint_bytes = 4 * system.A.dtype.itemsize * (system.A.m + system.A.n) + 60_000
        self._lock = threading.Lock()

    def at(self, k: int, seconds: float = math.inf) -> Moment | None:
        """Return the moment after k steps. If `seconds` are not enough, return None: ask again."""
        deadline = perf_counter() + seconds
        with self._lock:
            nearest = max(step for step in self._checkpoints if step <= k)
            if not nearest <= self._stepper.state.k <= k:
                self._stepper = copy.deepcopy(self._checkpoints[nearest])
            state = self._stepper.state
            while state.k < k:
                mark = (state.k // self._spacing + 1) * self._spacing
                if not self._stepper.advance(min(k, mark), deadline, None):
                    break
                if state.k == mark and mark not in self._checkpoints:
                    self._keep_checkpoint()
                if state.k < k and perf_counter() > deadline:
                    return None
            return self._moment()

    @property
    def nbytes(self) -> int:
        """The memory held."""
        return self._checkpoint_bytes * len(self._checkpoints)

    def _keep_checkpoint(self) -> None:
        self._checkpoints[self._stepper.state.k] = copy.deepcopy(self._stepper)
        if self.nbytes > CHECKPOINT_BYTES:
            self._spacing *= 2
            kept = self._checkpoints.items()
            self._checkpoints = {k: saved for k, saved in kept if k % self._spacing == 0}

    def _moment(self) -> Moment:
        A, x = self._system.A, self._system.unscaled(self._stepper.state.x())
        scores = np.zeros(A.given.shape[0])
        if not A.m:
            return Moment(x, A.row_numbers, scores, None)
        r, selection = self._stepper.preview()
        if (abs2(r) <= ROUNDING**2 * A.row_squares * norm2(self._stepper.state.x())).all():
            return Moment(
                x, A.row_numbers[selection.rows], scores, None
            )  # r is only rounding error
        if not _drawable(selection):
            selection = Selection(selection.rows)
        own = abs2(r) / A.row_squares if selection.scores is None else selection.scores
        top = own.max() or 1.0
        scores[A.row_numbers] = (own / top) ** selection.power
        threshold = selection.threshold and float((selection.threshold / top) ** selection.power)
        rows = A.row_numbers[selection.rows]
        return Moment(x, rows, scores, threshold, selection.below, float(top))


def _from_the_start(job: Job) -> Stepper:
    return make_stepper(replace(job.plan, watch=Watch.NONE))


def _drawable(selection: Selection) -> bool:
    """Say whether the scores can be plotted. A formula's may be negative, or not finite."""
    if selection.scores is None or selection.threshold is None:
        return True
    values = np.append(selection.scores, selection.threshold)
    # The values will be divided by the largest score, and that must not overflow.
    largest_allowed = 1e300 * min(1, float(selection.scores.max()) or 1)
    return bool(values.min() >= 0 and values.max() < largest_allowed)


def replayed(job: Job, steps: Iterable[int]) -> Iterator[Array | None]:
    """Yield x at each of the steps, which must increase.

    In between, yield None every few milliseconds, so that the caller can pause.
    """
    stepper = _from_the_start(job)
    for k in steps:
        while stepper.state.k < k and stepper.advance(k, perf_counter() + PAUSE_SECONDS, None):
            yield None
        yield job.system.unscaled(stepper.state.x())


def iterates(job: Job, steps: int) -> Array:
    """Return x₀, x₁, … as the rows of an array. The run must have at least `steps` steps."""
    return np.array([x for x in replayed(job, range(steps + 1)) if x is not None])


@dataclass(frozen=True)
class Usage:
    """Which rows were used when. A cell covers `steps_per_cell` steps and `rows_per_cell` rows."""

    shares: Array  # rows down, steps across: the fraction of the cell that was used
    steps_per_cell: int
    rows_per_cell: int


def usage(run: Run, m: int, most_down: int, most_across: int) -> Usage:
    """Count the uses of rows in a grid of at most `most_down` by `most_across` cells."""
    steps = max(1, run.iterations)
    tall, wide = math.ceil(m / most_down), math.ceil(steps / most_across)
    heights, widths = np.bincount(np.arange(m) // tall), np.bincount(np.arange(steps) // wide)
    counts = np.zeros(len(heights) * len(widths))
    for when, rows in row_uses(run):
        counts += np.bincount(rows // tall * len(widths) + when // wide, minlength=len(counts))
    return Usage(counts.reshape(len(heights), -1) / np.outer(heights, widths), wide, tall)

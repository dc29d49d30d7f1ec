"""The error x − x*, split along the right singular vectors of A."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from time import perf_counter

import numpy as np

from ..base import progress
from ..base.arrays import Array, abs2, dense, nbytes, numerical_rank
from ..linalg import Operator, System
from ..running import Job, replayed

MOST_GROUPS = 6
# Singular values this close count as equal. They stay in one group, because the singular vectors
# of equal values are not unique.
EQUAL = 1e-8
SAMPLES = 50  # a run is sampled at this many evenly spaced steps, and as many on a log scale


@dataclass(frozen=True)
class Modes:
    """The nonzero singular values, largest first, and their right singular vectors, in groups."""

    values: Array
    directions: Array  # Vᴴ
    starts: Array  # the first direction of each group

    @classmethod
    def of(cls, A: Operator) -> "Modes":
        """Compute the SVD."""
        progress.report("Finding the singular vectors")
        _, values, directions = np.linalg.svd(dense(A.matrix), full_matrices=False)
        rank = numerical_rank(values, max(A.given.shape))
        return cls(values[:rank] / A.scale, directions[:rank].copy(), _grouped(values[:rank]))

    @property
    def groups(self) -> list[slice]:
        """The directions of each group."""
        ends = [*self.starts[1:], len(self.values)]
        return [slice(int(start), int(end)) for start, end in zip(self.starts, ends, strict=False)]

    def parts(self, error: Array) -> Array:
        """Split ‖error‖² into a part for each group, and a last part for the null space of A."""
        along = self.directions @ error
        rest = error - along @ self.directions.conj()
        return np.append(self._by_group(abs2(along)), abs2(rest).sum())

    def signed(self, along: Array, first: Array) -> Array:
        """Return each group's signed part: its error's component along its error at the start.

        `along` is Vᴴe for the present error e, and `first` is the same at the start. For a group of
        one direction, the result is ±vᴴe, with the sign that makes it positive at the start.
        """
        lengths = np.sqrt(self._by_group(abs2(first)))
        return self._by_group((first.conj() * along).real) / np.where(lengths, lengths, 1)

    def expected(self, first: Array, limit: Array, omega: float, k: int) -> Array:
        """Return RK's expected error after k steps, Vᴴ E(xₖ − x*).

        It goes from `first` to `limit`, which is the error of a least-squares solution. On average,
        a step multiplies the distance to `limit` along vⱼ by 1 − ω σⱼ²/‖A‖_F².
        """
        squares = (self.values / self.values[0]) ** 2
        return limit + (1 - omega * squares / squares.sum()) ** k * (first - limit)

    @property
    def nbytes(self) -> int:
        """The memory that it uses, in bytes."""
        return nbytes(self.directions)

    def _by_group(self, values: Array) -> Array:
        return np.add.reduceat(values, self.starts) if len(values) else values


def _grouped(values: Array) -> Array:
    """Return the index at which each group of singular values starts.

    If there are few distinct values, each has its own group. Otherwise their range is divided into
    equal intervals of log σ.
    """
    distinct = np.flatnonzero(-np.diff(values, prepend=np.inf) > EQUAL * values)
    if len(distinct) <= MOST_GROUPS:
        return distinct
    depth = np.log(values[0] / values[distinct])
    bins = np.minimum(MOST_GROUPS * depth // depth[-1], MOST_GROUPS - 1)
    return distinct[np.diff(bins, prepend=-1) > 0]


def relative_error(system: System, x: Array) -> Array:
    """Return (x − x*)/‖x₀ − x*‖, whose squared length is the RSE."""
    assert system.target is not None
    return (x / system.unit - system.target) / (math.sqrt(system.first_error2) or 1)


class PartHistory:
    """The parts of a run's error at some of its steps, found by replaying the run in short turns.

    Given several runs of one method, `parts` describes the first run, and `mean` is the mean of the
    signed parts over all the runs.
    """

    def __init__(self, modes: Modes, jobs: Sequence[Job], last: int) -> None:
        even, early = np.linspace(0, last, SAMPLES + 1), np.geomspace(1, max(1, last), SAMPLES)
        self.steps = np.unique(np.minimum(np.round([*even, *early]), last).astype(int))
        self.parts = np.zeros((len(self.steps), len(modes.starts) + 1))
        self.mean = np.zeros((len(self.steps), len(modes.starts)))  # of the signed parts
        self.runs, self.fraction, self.seconds, self.running = len(jobs), 0.0, 0.0, True
        self._modes, self._system = modes, jobs[0].system
        self._first = self._along(self._system.x0)
        self._work = _replays(jobs, self.steps.tolist())
        self._recorded = 0

    def proceed(self, seconds: float) -> None:
        """Continue the replay for about this many seconds."""
        began = perf_counter()
        while self.running and perf_counter() - began < seconds:
            try:
                x = next(self._work)
            except StopIteration:
                self.running = False
            else:
                if x is not None:
                    self._record(x)
        self.seconds += perf_counter() - began

    def cancel(self) -> None:
        """Stop the replay. `fraction` stays below 1, which shows that it is unfinished."""
        self.running = False

    def expected_of_rk(self, omega: float) -> Array:
        """Return the exact expected value of `mean`."""
        modes, first, limit = self._modes, self._first, self._along(self._system.limit())
        along = (modes.expected(first, limit, omega, int(k)) for k in self.steps)
        return np.array([modes.signed(expected, first) for expected in along])

    def _along(self, scaled_x: Array) -> Array:
        x = self._system.unscaled(scaled_x)
        return self._modes.directions @ relative_error(self._system, x)

    def _record(self, x: Array) -> None:
        run, place = divmod(self._recorded, len(self.steps))
        modes, error = self._modes, relative_error(self._system, x)
        if run == 0:
            self.parts[place] = modes.parts(error)
        self.mean[place] += modes.signed(modes.directions @ error, self._first) / self.runs
        self._recorded += 1
        self.fraction = self._recorded / (self.runs * len(self.steps))


def _replays(jobs: Sequence[Job], samples: list[int]) -> Iterator[Array | None]:
    """Replay the runs one after another.

    This is not a method of `PartHistory`, because a generator that refers to its owner makes a
    reference cycle, which would keep the matrix in memory.
    """
    for job in jobs:
        yield from replayed(job, samples)

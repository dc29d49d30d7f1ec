"""The public interface of a run in progress."""

import math
from collections.abc import Iterator
from numbers import Real

from ..errors import InputError
from ..result import Run, Status
from .job import Job

PIECE_SECONDS = 0.05


class Solver:
    """A run that goes only as far as it is asked to. Made by `Problem.start`.

    Iterating over it yields the run so far, about twenty times a second, until it stops.

    Example:
        >>> for run in kc.Problem(np.eye(5)).start("cyclic"):
        ...     latest = run.status
        >>> print(latest)
        converged
    """

    def __init__(self, job: Job) -> None:
        self._job = job

    def advance(self, steps: int | None = None, seconds: float | None = None) -> Run:
        """Continue until either limit is reached. With no limit, continue to the end of the run.

        Args:
            steps: The most further steps to take.
            seconds: Roughly the most time to spend.

        Returns:
            The whole `Run` so far. Its status is "running" if the run has not ended.

        Raises:
            InputError: If a limit is not a number.

        Example:
            >>> solver = kc.Problem(np.eye(5)).start("cyclic")
            >>> print(solver.advance(steps=2).status, solver.advance().status)
            running converged
        """
        self._job.proceed(_allowance("seconds", seconds), _allowance("steps", steps))
        return self._job.run()

    def cancel(self) -> None:
        """Stop within a step or a few milliseconds. Any thread may call this.

        Example:
            >>> solver = kc.Problem(np.eye(5)).start("cyclic")
            >>> solver.cancel()
            >>> print(solver.advance().status)
            cancelled
        """
        self._job.cancel()

    def __iter__(self) -> Iterator[Run]:
        while True:
            run = self.advance(seconds=PIECE_SECONDS)
            yield run
            if run.status is not Status.RUNNING:
                return

    @property
    def nbytes(self) -> int:
        """Roughly the memory that the run holds, apart from its problem."""
        return self._job.nbytes


def _allowance(name: str, value: object) -> float:
    """Check a limit on one piece of a run. None is no limit, and a negative one counts as zero."""
    if value is None:
        return math.inf
    if not isinstance(value, Real) or value != value:
        raise InputError(f"{name} must be a number, or None for no limit, not {value!r:.40}.")
    try:
        return float(value)
    except OverflowError:
        return -math.inf if value < 0 else math.inf

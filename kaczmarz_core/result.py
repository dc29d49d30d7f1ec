"""The record of a run, and why it stopped."""

import operator
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from .base.arrays import Array, Rows
from .base.tables import TIMES_NOTE, as_html
from .ending import Ending
from .errors import InputError
from .history import RowLog


class Status(StrEnum):
    """Why a run stopped, or `RUNNING` if it has not. Each member equals its name in lower case.

    Attributes:
        RUNNING: The run of a `Solver` has not ended yet.
        CONVERGED: The returned x meets the tolerance.
        MAX_ITER: The run reached the iteration limit without converging.
        STALLED: No step can move x, as can happen on an inconsistent system.
        DIVERGED: The next step would be more than 10²⁰ times as large as the solution.
        CANCELLED: `Solver.cancel` or a callback ended the run.
        NO_ROWS: A `custom` rule selected no row.

    Example:
        >>> kc.solve(np.eye(3), [1, 2, 3], "cyclic", max_iter=2).status == "max_iter"
        True
    """

    RUNNING = "running"
    CONVERGED = "converged"
    MAX_ITER = "max_iter"
    STALLED = "stalled"
    DIVERGED = "diverged"
    CANCELLED = "cancelled"
    NO_ROWS = "no_rows"


class NoSuchStepError(InputError, IndexError):
    """A step number outside the run."""


class _OnFirstUse:
    """An attribute that may be given as a function. The first read calls it and keeps the value."""

    def __init__(self, name: str) -> None:
        self.name = name

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        if instance is None:
            return self
        if callable(value := vars(instance)[self.name]):
            value = vars(instance)[self.name] = value()
        return value

    def __set__(self, instance: object, value: object) -> None:
        vars(instance)[self.name] = value


@dataclass(frozen=True, eq=False)
class Run:
    """What a method did. Histories have `iterations` + 1 values and begin at x₀.

    Attributes:
        method: The name of the method.
        parameters: Its parameters, defaults included.
        x: The last iterate. A run of a `Problem` computes it when it is first read.
        iterations: The number of steps taken.
        status: Why the run stopped.
        message: The status in words, with advice.
        rse: ‖xₖ − x*‖²/‖x₀ − x*‖²; None after `kc.solve`, which does not compute x*.
        residuals: ‖b − Axₖ‖/‖b‖, or with damping ‖b − Axₖ − damp·vₖ‖/‖b‖. If the method did
            not need them, they are computed when they are first read.
        work: The flops up to each iterate, counted for the method as it is published.
        times: The seconds up to each iterate, without the set-up. They depend on how each method is
            implemented here, so do not use them to rank methods.
        block_sizes: The number of rows in each step. It has `iterations` values.
        setup_time: The seconds that this run spent before its first step.

    Example:
        >>> run = kc.solve(np.eye(2), [3, 4], "cyclic")
        >>> print(run.iterations, run.residuals)
        2 [1.  0.8 0. ]
    """

    method: str
    parameters: Mapping[str, float]
    x: Array = field(repr=False)
    iterations: int
    status: Status
    message: str
    rse: Array | None = field(repr=False)
    residuals: Array = field(repr=False)
    work: Array = field(repr=False)
    times: Array = field(repr=False)
    block_sizes: Array = field(repr=False)
    setup_time: float = field(repr=False)
    _row_log: RowLog = field(repr=False)
    _reads_all: bool = field(default=True, repr=False)
    _samples: Array | None = field(default=None, repr=False)
    _damped: bool = field(default=False, repr=False)
    _ending: Ending | None = field(default=None, repr=False)

    def rows(self, k: int) -> Rows:
        """Look up the rows of A that one step used.

        Args:
            k: The step, from 0 to `iterations` − 1.

        Returns:
            Their indices, ascending and counted from 0.

        Raises:
            InputError: If there is no such step. The error is also an `IndexError`.

        Example:
            >>> print(kc.solve(np.eye(3), [5, 1, 4], "fgbk", eta=0.5).rows(0))
            [0 2]
        """
        if not 0 <= operator.index(k) < self.iterations:
            raise NoSuchStepError(
                f"There is no step {k}: the run took {self.iterations} steps, counted from 0."
            )
        return self._row_log.rows(k)

    def _repr_html_(self) -> str:
        values = ", ".join(f"{name} = {value:g}" for name, value in self.parameters.items())
        costs = f"{self.iterations:,}", f"{self.work[-1]:.3g}", f"{self.times[-1]:.2g}"
        heading = "Method", "Parameters", "Iterations", "Flops", "Seconds", "Outcome"
        return as_html([heading, (self.method, values, *costs, self.message)], TIMES_NOTE)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"x": self.x, "residuals": self.residuals}


Run.x = _OnFirstUse("x")  # type: ignore[assignment]
Run.residuals = _OnFirstUse("residuals")  # type: ignore[assignment]


def ending(run: Run) -> Ending:
    """Return the facts behind the run's message. A run in an old pickle has only the words."""
    return run._ending or Ending(run.message)  # noqa: SLF001


def row_count(run: Run) -> int:
    """Return the number of nonzero rows in the run's matrix."""
    return len(run._row_log.row_numbers)  # noqa: SLF001


def reads_all(run: Run) -> bool:
    """Say whether the run's rule looks at more rows than it takes."""
    return run._reads_all  # noqa: SLF001


def is_damped(run: Run) -> bool:
    """Say whether the run was damped, so that its residual is that of Ax + damp·v = b."""
    return run._damped  # noqa: SLF001


def has_residuals(run: Run) -> bool:
    """Say whether the run's residuals are known, so that reading them takes no work."""
    return not callable(vars(run)["residuals"])


def samples(run: Run) -> Array | None:
    """Return how many rows each step sampled before it chose, or None if that number is fixed."""
    return run._samples  # noqa: SLF001


def row_uses(run: Run) -> Iterator[tuple[Rows, Rows]]:
    """Yield arrays of steps and of rows, with an entry for each use of a row, chunk by chunk."""
    return run._row_log.pairs()  # noqa: SLF001

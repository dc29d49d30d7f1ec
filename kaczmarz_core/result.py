"""The record of a run, and why it stopped."""

import operator
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from .base.arrays import Array, Rows
from .base.tables import as_html
from .errors import InputError
from .history import RowLog


class Status(StrEnum):
    """Why a run stopped, or that it has not."""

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
    """An attribute that may be given as a function, which is then called once."""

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
        x: The last iterate.
        iterations: The number of steps taken.
        status: Why it stopped.
        message: The status in words, with advice.
        rse: ‖xₖ − x*‖²/‖x₀ − x*‖²; None after `solve`, which never finds x*.
        residuals: ‖b − Axₖ‖/‖b‖. A run that never formed them finds them on first use.
        work: The flops so far of the method as published, whichever engine ran it.
        times: The measured seconds so far, set-up excluded.
        block_sizes: The number of rows in each step; `iterations` values.
        setup_time: The seconds that this run spent before its first step.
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

    def rows(self, k: int) -> Rows:
        """Return the ascending, 0-based rows of A that were used in step k = 0, 1, …"""
        if not 0 <= operator.index(k) < self.iterations:
            raise NoSuchStepError(
                f"There is no step {k}: the run took {self.iterations} steps, counted from 0."
            )
        return self._row_log.rows(k)

    def _repr_html_(self) -> str:
        values = ", ".join(f"{name} = {value:g}" for name, value in self.parameters.items())
        costs = f"{self.iterations:,}", f"{self.work[-1]:.3g}", f"{self.times[-1]:.2g}"
        heading = "Method", "Parameters", "Iterations", "Flops", "Seconds", "Outcome"
        return as_html([heading, (self.method, values, *costs, self.message)])

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"residuals": self.residuals}


Run.residuals = _OnFirstUse("residuals")  # type: ignore[assignment]


def row_count(run: Run) -> int:
    """Return the number of nonzero rows in the run's matrix."""
    return len(run._row_log.row_numbers)  # noqa: SLF001


def reads_all(run: Run) -> bool:
    """Say whether the run's rule looks at more rows than it takes."""
    return run._reads_all  # noqa: SLF001


def row_uses(run: Run) -> Iterator[tuple[Rows, Rows]]:
    """Yield the step and the row of every use of a row, a bounded number at a time."""
    return run._row_log.pairs()  # noqa: SLF001

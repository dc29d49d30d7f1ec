"""Run a method for every pair of values of two parameters, such as FGBK's η and p."""

import itertools
import math
import threading
from collections.abc import Iterable
from dataclasses import dataclass, replace
from time import perf_counter
from typing import Any

import numpy as np

from .base.arrays import Array
from .base.parameters import METHOD_PARAMETERS, Parameter
from .base.tables import as_html
from .errors import InputError
from .linalg.system import System
from .methods.table import complete
from .result import Status
from .running.job import Job
from .running.spec import Spec


@dataclass(frozen=True, eq=False)
class Sweep:
    """What `Problem.sweep` found. Each result is an array of shape (len(ps), len(etas)).

    Attributes:
        etas: The values of η.
        ps: The values of p.
        iterations: The steps of each run. Runs that did not converge are masked, so that `min` and
            `argmin` skip them. `iterations.data` has the steps of all runs.
        status: Why each run stopped.
        work: The flops of each run, as published.
        mean_block_size: The mean number of rows in a step.

    Example:
        >>> print(kc.Problem(np.eye(3), [5, 1, 4]).sweep([0.01, 1], [2], max_iter=2).iterations)
        [[1 --]]
    """

    etas: Array
    ps: Array
    iterations: np.ma.MaskedArray[Any, Any]
    status: Array
    work: Array
    mean_block_size: Array

    @property
    def converged(self) -> Array:
        """Whether each run converged."""
        return np.asarray(self.status == Status.CONVERGED)

    def _repr_html_(self) -> str:
        cells = np.where(self.converged, self.iterations.data.astype(str), self.status.astype(str))
        rows = ([f"η = {eta:g}", *row] for eta, row in zip(self.etas, cells.T, strict=True))
        return as_html([["Iterations", *(f"p = {p:g}" for p in self.ps)], *rows])


class Sweeper:
    """A sweep in progress, which runs one cell of the grid at a time.

    `etas` and `ps` are the values of the two parameters in `names`.
    """

    def __init__(
        self,
        system: System,
        etas: Iterable[float],
        ps: Iterable[float],
        spec: Spec,
        names: tuple[str, str] = ("eta", "p"),
    ) -> None:
        self._system, self._spec = system, spec
        self._etas, self._ps = (
            _values(grid, METHOD_PARAMETERS[name])
            for grid, name in zip((etas, ps), names, strict=True)
        )
        grid = itertools.product(self._ps.tolist(), self._etas.tolist())
        self._cells = [dict(zip(names, (eta, p), strict=True)) for p, eta in grid]
        self._status = np.array([Status.RUNNING] * len(self._cells), dtype=object)
        self._totals = np.zeros((3, len(self._cells)))  # steps, flops and rows
        self._done = 0
        self._job: Job | None = None
        self._lock = threading.Lock()
        self.seconds = 0.0  # spent so far

    def proceed(self, seconds: float = math.inf) -> Sweep:
        """Continue for about `seconds`. In the result, unfinished cells are "running"."""
        with self._lock:
            began = perf_counter()
            while self.running and (left := began + seconds - perf_counter()) > 0:
                self._run_cell(left)
            self.seconds += perf_counter() - began
            shape = len(self._ps), len(self._etas)
            steps, work, rows = self._totals.reshape(3, *shape).copy()
            status = self._status.reshape(shape).copy()
        iterations = np.ma.array(steps.astype(int), mask=status != Status.CONVERGED)
        return Sweep(self._etas, self._ps, iterations, status, work, rows / np.maximum(steps, 1))

    @property
    def running(self) -> bool:
        """Whether any cell is unfinished."""
        return self._done < len(self._cells)

    def cancel(self) -> None:
        """Cancel the cells that are unfinished."""
        with self._lock:
            self._status[self._done :] = Status.CANCELLED
            self._done, self._job = len(self._cells), None

    @property
    def nbytes(self) -> int:
        """Roughly the memory that the sweep holds, apart from its problem."""
        return 400 * len(self._cells) + (job.nbytes if (job := self._job) else 0)

    def _run_cell(self, seconds: float) -> None:
        spec, cell = self._spec, self._done
        if self._job is None:
            values = {name: self._cells[cell].get(name, v) for name, v in spec.parameters.items()}
            spec = replace(spec, parameters=complete(spec.method, values))
            self._job = Job(self._system, spec, perf_counter())
        self._job.proceed(seconds)
        if not self._job.running:
            run, self._job, self._done = self._job.run(), None, cell + 1
            self._status[cell] = run.status
            self._totals[:, cell] = run.iterations, run.work[-1], run.block_sizes.sum()


def _values(values: Iterable[float], parameter: Parameter) -> Array:
    checked = [parameter.check(value) for value in values] if np.iterable(values) else []
    if not checked:
        raise InputError(f"{parameter.name}s must list at least one value, such as [1].")
    return np.array(checked)

"""FGBK for a grid of η and p, with all cells stepped together by one matrix product."""

import math
import threading
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from time import perf_counter
from typing import Any

import numpy as np

from .base.arrays import EPS, Array, abs2
from .base.parameters import METHOD_PARAMETERS, Parameter
from .base.tables import as_html
from .errors import InputError
from .linalg.system import System
from .methods.selection import TIE
from .methods.state import CANCELLATION
from .methods.table import Method, complete
from .result import Status
from .running.costs import flops
from .running.solver import SMALLEST, Job, specify

GROUP_ENTRIES = 1 << 19  # cells times rows that are stepped together


@dataclass(frozen=True, eq=False)
class Sweep:
    """FGBK over a grid. Every array has shape (len(ps), len(etas)).

    Attributes:
        etas: The values of η.
        ps: The values of p.
        iterations: Masked where the run did not converge, so that `min` and `argmin` pass those
            cells over; `iterations.data` has the steps that they took.
        status: Why each run stopped.
        work: The flops of each run, as published.
        mean_block_size: The mean number of rows in a step.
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
    """A sweep in progress. Cells that have not stopped have the status "running".

    With `other`, a method and its values, the grid is over its parameters of the two `names`.
    """

    def __init__(
        self,
        system: System,
        etas: Iterable[float],
        ps: Iterable[float],
        tol: float,
        max_iter: int,
        *,
        other: tuple[Method, Mapping[str, float]] | None = None,
        names: tuple[str, str] = ("eta", "p"),
        seed: int = 0,
    ) -> None:
        method, values = other or ("fgbk", {})
        self._system, self._spec = system, specify(method, values, tol, max_iter, seed)
        self._names = names
        self._etas, self._ps = (
            _values(grid, METHOD_PARAMETERS[name])
            for grid, name in zip((etas, ps), names, strict=True)
        )
        self._eta, self._p = (grid.ravel() for grid in np.meshgrid(self._etas, self._ps))
        self._status = np.array([Status.RUNNING] * len(self._eta), dtype=object)
        self._totals = np.zeros((3, len(self._eta)))  # steps, flops and rows
        # Recurrences serve a consistent system that needs steps; a `Job` handles all the rest.
        plain = system.target_residual is None and system.first_error2 > 0 and tol <= 1 <= max_iter
        cells = list(range(len(self._eta)))
        self._waiting, self._alone = (cells, []) if plain and not other else ([], cells)
        self._group: _Group | None = None
        self._job: Job | None = None
        self._lock = threading.Lock()
        self.seconds = 0.0  # spent so far

    def advance(self, seconds: float = math.inf) -> Sweep:
        """Go on for about `seconds`, and return the sweep so far."""
        with self._lock:
            began = perf_counter()
            deadline = began + seconds
            while (self._group or self._waiting) and perf_counter() < deadline:
                self._step_group()
            while self._alone and perf_counter() < deadline:
                self._run_alone(deadline - perf_counter())
            self.seconds += perf_counter() - began
            return self._record()

    proceed = advance  # as a scheduler knows it

    @property
    def running(self) -> bool:
        """Whether any cell has further to go."""
        return bool(self._group or self._waiting or self._alone)

    def cancel(self) -> None:
        """Give up the cells that have not stopped."""
        with self._lock:
            self._status[self._status == Status.RUNNING] = Status.CANCELLED
            self._waiting, self._alone, self._group, self._job = [], [], None, None

    @property
    def nbytes(self) -> int:
        """Roughly the memory that the sweep holds, apart from its problem."""
        group = self._group
        return 100 * len(self._eta) + (2 * group.R.nbytes if group else 0)

    def _record(self) -> Sweep:
        shape = len(self._ps), len(self._etas)
        steps, work, rows = self._totals.reshape(3, *shape).copy()
        status = self._status.reshape(shape).copy()
        iterations = np.ma.array(steps.astype(int), mask=status != Status.CONVERGED)
        return Sweep(self._etas, self._ps, iterations, status, work, rows / np.maximum(steps, 1))

    def _step_group(self) -> None:
        system = self._system
        if self._group is None:
            count = max(1, GROUP_ENTRIES // max(system.A.m, system.A.n // 8))
            cells, self._waiting = np.array(self._waiting[:count]), self._waiting[count:]
            self._group = _Group(system, cells, self._eta[cells], self._p[cells])
        group = self._group
        doubtful = group.step()
        goal = max(self._spec.tol * system.first_error2, SMALLEST)
        doubtful |= np.abs(group.error2 - goal) <= group.drift
        converged = group.error2 < goal
        stopped = converged | doubtful | (group.k >= self._spec.max_iter)
        if not stopped.any():
            return
        self._alone += group.cells[doubtful].tolist()
        for place in np.flatnonzero(stopped & ~doubtful):
            rows = group.usage[place, 0]
            # FGBK's flops are linear in the block, so the mean step gives the exact total.
            mean = flops(system.A, self._spec.method, {}, *(group.usage[place, :, None] / group.k))
            status = Status.CONVERGED if converged[place] else Status.MAX_ITER
            self._finish(group.cells[place], status, group.k, group.k * mean[0], rows)
        group.keep(~stopped)
        if stopped.all():
            self._group = None

    def _run_alone(self, seconds: float) -> None:
        cell = self._alone[0]
        if self._job is None:
            at = dict(zip(self._names, (self._eta[cell].item(), self._p[cell].item()), strict=True))
            values = {name: at.get(name, value) for name, value in self._spec.parameters.items()}
            spec = replace(self._spec, parameters=complete(self._spec.method, values))
            self._job = Job(self._system, spec, perf_counter())
        self._job.proceed(seconds)
        run = self._job.run()
        if run.status is not Status.RUNNING:
            self._finish(cell, run.status, run.iterations, run.work[-1], run.block_sizes.sum())
            self._job = None
            del self._alone[0]

    def _finish(self, cell: int, status: Status, steps: int, work: float, rows: float) -> None:
        self._status[cell] = status
        self._totals[:, cell] = steps, work, rows


class _Group:
    """The residuals and errors of several runs, a row each. They never form x."""

    def __init__(self, system: System, cells: Array, etas: Array, ps: Array) -> None:
        A = self.A = system.A
        self.k = 0
        self.cells = cells
        self.cut = TIE * np.array([eta ** (1 / p) for eta, p in zip(etas, ps, strict=True)])
        self.norms = np.array([A.row_norms(p) for p in ps])
        self.R = np.tile(system.b, (len(cells), 1))
        self.error2 = np.full(len(cells), system.first_error2)
        self.drift = np.zeros(len(cells))
        self.usage = np.zeros((len(cells), 2))  # rows and entries
        self._per_row = np.column_stack([np.ones(A.m), A.row_entries])
        self._x_norm = math.sqrt(system.first_error2)

    def step(self) -> Array:
        """Take a step in every run. Return which runs it could not be trusted for."""
        scores = np.abs(self.R) / self.norms
        chosen = (scores >= (self.cut * scores.max(axis=1))[:, None]).astype(float)
        xi = self.R * chosen
        images, d2 = self.A.engine.products(xi)
        squares = abs2(xi)
        xi2, bulk2 = squares.sum(axis=1), squares @ self.A.row_squares
        doubtful: Array = ~(d2 > CANCELLATION * bulk2)
        alpha = xi2 / np.where(doubtful, np.inf, d2)
        self.R -= alpha[:, None] * images
        bulk = alpha * np.sqrt(bulk2)
        self.drift += 8 * EPS * (bulk * (self._x_norm + bulk) + self.error2)
        self.error2 -= alpha * xi2
        self.usage += chosen @ self._per_row
        self.k += 1
        return doubtful

    def keep(self, which: Array) -> None:
        """Drop the other runs."""
        for name in ("cells", "cut", "norms", "R", "error2", "drift", "usage"):
            setattr(self, name, getattr(self, name)[which])


def _values(values: Iterable[float], parameter: Parameter) -> Array:
    checked = [parameter.check(value) for value in values] if np.iterable(values) else []
    if not checked:
        raise InputError(f"{parameter.name}s must list at least one value, such as [1].")
    return np.array(checked)

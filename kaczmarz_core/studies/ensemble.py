"""Medians and ranges over several seeds, since a single draw can mislead."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Array
from ..result import Status
from ..sweep import Sweep

MOST_PLACES = 10_001  # For a run with more steps than this, the band uses a sample of the steps.


@dataclass(frozen=True)
class Band:
    """The least, median and greatest of several curves, at the same x."""

    x: Array
    low: Array
    median: Array
    high: Array


def middle(values: Sequence[float] | Array) -> Array:
    """Return the median along the first axis.

    With an even number of values, this is the upper of the two middle values and not their mean.
    So the median is always a value that a real run had.
    """
    return np.sort(values, axis=0)[len(values) // 2]


def band(curves: Sequence[tuple[Array, Array]], window: tuple[float, float] | None = None) -> Band:
    """Combine curves (x, y) into a band, which ends where the curve of median length ends.

    Between its steps, and after its last, a run keeps its latest value. Long curves are combined
    at a sample of their steps, which is denser at the start and in the `window` of x.
    """
    ends = [x[-1] for x, _ in curves]
    x = curves[ends.index(middle(ends))][0]
    if len(x) > MOST_PLACES:
        x = x[_sampled_steps(x, window)]
    values = np.array([_latest_values(curve, x) for curve in curves])
    return Band(x, values.min(axis=0), middle(values), values.max(axis=0))


def _latest_values(curve: tuple[Array, Array], places: Array) -> Array:
    """Return the curve's y at its last point that is at or before each of the places."""
    x, y = curve
    return y[np.maximum(x.searchsorted(places, "right") - 1, 0)]


def _sampled_steps(x: Array, window: tuple[float, float] | None) -> Array:
    last = len(x) - 1
    steps = [np.linspace(0, last, MOST_PLACES), np.geomspace(1, last, MOST_PLACES // 5)]
    if window:
        first, end = x.searchsorted(window)
        steps.append(np.linspace(max(0, first - 1), min(end, last), MOST_PLACES))
    return np.unique(np.concatenate(steps).round().astype(np.intp))


def median_sweep(sweeps: Sequence[Sweep]) -> Sweep:
    """Take the median of sweeps on one grid. A run that did not converge counts as infinite."""

    def median(values: list[Array]) -> Array:
        return middle(np.where([sweep.converged for sweep in sweeps], values, np.inf))

    statuses = np.array([sweep.status for sweep in sweeps])
    steps = median([sweep.iterations.data for sweep in sweeps])
    # A cell whose median is infinite takes the status of its first run that did not converge.
    first_failure = (statuses == Status.CONVERGED).argmin(axis=0)
    status = np.take_along_axis(statuses, first_failure[None], 0)[0]
    status[np.isfinite(steps)] = Status.CONVERGED
    status[(statuses == Status.RUNNING).any(axis=0)] = Status.RUNNING
    unfinished = status != Status.CONVERGED
    return Sweep(
        sweeps[0].etas,
        sweeps[0].ps,
        np.ma.array(np.where(unfinished, 0, steps).astype(int), mask=unfinished),
        status,
        median([sweep.work for sweep in sweeps]),
        middle(np.array([sweep.mean_block_size for sweep in sweeps])),
    )


def settled_rows(sweeps: Sequence[Sweep]) -> list[bool]:
    """Say for each p whether all its runs have gone to their end, so that its best η is known."""
    statuses = np.array([sweep.status for sweep in sweeps])
    unknown = (statuses == Status.RUNNING) | (statuses == Status.CANCELLED)
    return [not row.any() for row in unknown.swapaxes(0, 1)]


def best_columns(sweep: Sweep, cost: Array) -> list[int | None]:
    """Return, for each p, the column of the cheapest run that converged, or None if none did."""
    costs = np.where(sweep.converged, cost, np.inf)
    return [int(row.argmin()) if np.isfinite(row).any() else None for row in costs]

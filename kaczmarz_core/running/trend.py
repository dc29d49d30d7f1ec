"""Which way a run was heading when it reached its iteration limit."""

import numpy as np

from ..base.arrays import Array
from ..ending import Trend

POINTS = 9
LEAST_STEPS = 16
LEAST_FALL, LEAST_RISE = 0.01, 0.05  # relative changes over the later half of the points
LEAST_CORRELATION = 0.8  # nine points of a level but noisy curve reach this once in 100 runs


def steps_to_compare(steps: int, sweep: int) -> range:
    """Return up to `POINTS` steps in the last three quarters of a run, ending with its last.

    If possible they are whole sweeps apart, because rows in a fixed order give a periodic curve.
    """
    span = 3 * steps // 4
    gap = max(1, span // POINTS)
    if 3 * sweep <= span:
        gap = max(1, gap // sweep) * sweep
    return range(steps, steps - gap * min(POINTS, span // gap), -gap)[::-1]


def of_history(squares: Array, sweep: int) -> Trend:
    """Find the trend of a whole history of squared norms, from its means over a few intervals."""
    ends = steps_to_compare(len(squares) - 1, sweep)
    logs = np.log(np.maximum(squares[ends.start - ends.step + 1 :], 1e-300))
    pieces = logs.reshape(len(ends), -1)
    return of_points(np.exp(pieces.mean(axis=1)), scatter=pieces.std(axis=1).mean())


def of_points(squares: Array, scatter: float = 0) -> Trend:
    """Find the trend of a few squared norms that were taken at even intervals.

    `scatter` is the standard deviation of the logarithms within an interval, if that is known.
    """
    logs = np.log(np.maximum(squares, 1e-300))
    change = logs[-1] - logs[(len(logs) - 1) // 2]
    if -LEAST_FALL < change < LEAST_RISE:
        return Trend.LEVEL
    onward = np.sign(change) * logs
    monotone = (np.diff(onward) > -abs(change) / 100).all()
    steady = np.corrcoef(onward, np.arange(len(logs)))[0, 1] > LEAST_CORRELATION
    if not (monotone or (steady and onward[-1] - onward[0] > 2 * scatter)):
        return Trend.LEVEL
    return Trend.GROWING if change > 0 else Trend.FALLING

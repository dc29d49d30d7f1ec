"""Fewer points for a long curve. Each one that is kept is a real point of the run."""

from typing import Any

import numpy as np

from kaczmarz_core.base import Array, Rows

BUCKETS = 300
ZERO = 1e-300  # an exact zero has no place on a log axis; the curve leaves through the bottom


def thin(x: Array, y: Array, window: tuple[float, float] | None = None) -> Rows:
    """Return the indices of the ends and of each stretch's extremes, in more detail in `window`."""
    kept = _extremes(y)
    if window is None:
        return kept
    first, last = x.searchsorted(window)
    first = max(0, first - 1)
    return np.union1d(kept, first + _extremes(y[first : last + 1]))


def thin_for_log(x: Array, y: Array, window: tuple[float, float] | None = None) -> Rows:
    """Thin for a logarithmic x axis, on which the early steps need detail and 0 has no place."""
    counts = [10**power for power in range(2, len(str(len(y))))]
    early = [_extremes(y[:count], BUCKETS // 4) for count in counts]
    kept = np.unique(np.concatenate([thin(x, y, window), *early]))
    return kept[x[kept] > 0]


def log_line(name: str, y: Array, line: dict[str, Any]) -> dict[str, Any]:
    """Draw values against their step numbers, thinned, for a logarithmic axis."""
    kept = _extremes(y)
    points = {"x": kept.tolist(), "y": np.maximum(y[kept], ZERO).tolist()}
    look = {"mode": "lines" if len(y) > 1 else "markers", "line": line, "legendgroup": name}
    return {"type": "scatter", "name": name} | points | look


def _extremes(y: Array, count: int = BUCKETS) -> Rows:
    if len(y) <= 2 * count:
        return np.arange(len(y))
    width = -(-len(y) // count)
    buckets = np.pad(y, (0, -len(y) % width), mode="edge").reshape(-1, width)
    starts = np.arange(len(buckets)) * width
    ends = [0, len(y) - 1]
    return np.unique(np.concatenate([starts + buckets.argmin(1), starts + buckets.argmax(1), ends]))

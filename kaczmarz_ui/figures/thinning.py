"""Choose which points of a long curve to draw. Every point drawn is a real point of the run."""

from typing import Any

import numpy as np

from kaczmarz_core.base import Array, Rows

BUCKETS = 300
# A log axis cannot show zero. This is drawn instead, so that the curve leaves through the bottom.
ZERO = 1e-300


def thin(x: Array, y: Array, window: tuple[float, float] | None = None) -> Rows:
    """Return the indices to draw: both ends, and the lowest and highest point of each stretch.

    More points are kept in `window`, which is the range of x that the user has zoomed in on.
    """
    kept = _extremes(y)
    if window is None:
        return kept
    first, last = x.searchsorted(window)
    first = max(0, first - 1)
    return np.union1d(kept, first + _extremes(y[first : last + 1]))


def thin_for_log(x: Array, y: Array, window: tuple[float, float] | None = None) -> Rows:
    """Like `thin`, but for a logarithmic x axis: keep more of the early steps, and drop x = 0."""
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

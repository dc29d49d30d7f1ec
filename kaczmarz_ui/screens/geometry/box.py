"""The cube of space that the figure shows. Its walls and numbered axes help to judge depth."""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from kaczmarz_core.base import Array
from kaczmarz_core.studies.planes import SQUARE

from ...figures.style import Style
from ...text import scientific
from .figures import Trace, strokes, texts

NAMES = ("x₁", "x₂", "x₃")
FARTHEST = 1e4  # the points of a run that diverges are kept within this many half-sides


@dataclass(frozen=True)
class Box:
    """A cube with a centre and a half-side. Traces use its coordinates, which run from −1 to 1."""

    centre: Array
    half: float

    @classmethod
    def around(cls, solution: Array, start: Array, A: Array, b: Array) -> "Box":
        """Return a box centred on the solution, which holds the start and a part of every plane.

        The rows of A must have length 1.
        """
        size = abs(solution).max()
        half = max(1.05 * abs(start - solution).max(), 2 * abs(b - A @ solution).max(initial=0))
        return cls(solution, float(half if half > 1e-9 * size else size or 1))

    def points(self, x: Array) -> Array:
        """Return points in the box's coordinates."""
        with np.errstate(over="ignore"):
            return np.nan_to_num((x - self.centre) / self.half).clip(-FARTHEST, FARTHEST)

    def offsets(self, A: Array, b: Array) -> Array:
        """Return the b that gives the same planes in the box's coordinates."""
        found: Array = (b - A @ self.centre) / self.half
        return found

    def ticks(self, axis: int) -> dict[float, str]:
        """Return two to five round numbers along an axis, keyed by their positions in the box."""
        power = 10.0 ** math.floor(math.log10(0.9 * self.half))
        step = power * max(n for n in (0.5, 1, 2, 5) if n * power <= 0.9 * self.half)
        middle = float(self.centre[axis])
        values = [step * (round(middle / step) + n) for n in range(-3, 4)]
        places = {(value - middle) / self.half: value for value in values}
        return {at: _number(value) for at, value in places.items() if abs(at) <= 0.9}


def _number(value: float) -> str:
    """Write a round number with all its digits."""
    if value == 0 or 1e-3 <= abs(value) < 1e5:
        return f"{value:.13g}".replace("-", "−")
    digits = len(f"{abs(value):.12e}".partition("e")[0].rstrip("0")) - 1
    return scientific(value, digits).replace("-", "−")


def box_traces(box: Box, style: Style) -> list[Trace]:
    """Draw all six walls, and numbers along every edge.

    Each trace's `octant` tells the browser from which viewpoints to show that trace.
    """
    ticks = [box.ticks(axis) for axis in range(3)]
    traces = []
    for axis, side in product(range(3), (-1, 1)):
        across = [list(ticks[(axis + turn) % 3]) for turn in (1, 2)]
        grid: list[list[tuple[float, ...]]]
        grid = [[(side, at, -1), (side, at, 1)] for at in across[0]]
        grid += [[(side, -1, at), (side, 1, at)] for at in across[1]]
        rim = [(side, *corner) for corner in (*SQUARE, SQUARE[0])]
        lines = [np.roll(np.array(line), axis, axis=1) for line in (rim, *grid)]
        wall = strokes("Wall", lines, {"color": style.faint(0.16), "width": 1})
        fill = {"fill": "toself", "fillcolor": style.faint(0.06 if axis == 2 else 0.025)}
        traces.append(wall | fill | {"octant": np.roll([-side, 0, 0], axis).tolist()})
    for axis, one, other in product(range(3), (-1, 1), (-1, 1)):
        # Four edges are parallel to each axis. From each viewpoint, number one that is on the
        # box's outline: along the floor for x₁ and x₂, and upright on the right for x₃.
        octant = np.roll([0, one, other], axis)
        edge = octant * ((1, 1, -1) if axis < 2 else (-one * other, one * other, 0))
        along = np.eye(3)[axis]
        places = [*(1.11 * edge + at * along for at in ticks[axis]), 1.28 * edge]
        font = {"size": [13] * len(ticks[axis]) + [17], "color": style.faint(0.75)}
        numbers = texts("Axis", np.array(places), [*ticks[axis].values(), NAMES[axis]], font)
        traces.append({**numbers, "octant": octant.tolist(), "along": axis})
    return traces

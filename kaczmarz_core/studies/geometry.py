"""Equations in two unknowns, as lines in the plane."""

from collections.abc import Sequence

import numpy as np

from ..base.arrays import Array
from ..errors import InputError

Point = tuple[float, float]


def equations(lines: Sequence[tuple[Point, Point]]) -> tuple[Array, Array]:
    """Return A, with rows of length 1, and b for the lines through these pairs of points."""
    first, second = np.array(lines, float).transpose(1, 0, 2)
    along = second - first
    lengths = np.hypot(*along.T)
    if not lengths.all():
        raise InputError(
            f"The two points of line {lengths.argmin() + 1} coincide, so they do not define a "
            "line. Move one of the points."
        )
    A = np.column_stack([-along[:, 1], along[:, 0]]) / lengths[:, None]
    return A, (A * first).sum(axis=1)


def projections(A: Array, b: Array, x: Array) -> Array:
    """Return the point of each line, or plane, that is nearest to x."""
    lengths = np.hypot.reduce(A, axis=1)
    return x + ((b - A @ x) / lengths)[:, None] * (A / lengths[:, None])


def segments(A: Array, b: Array, reach: float) -> Array:
    """Return two points of each line, `reach` to either side of its point nearest the origin."""
    along = np.column_stack([A[:, 1], -A[:, 0]]) / np.hypot(*A.T)[:, None] * reach
    feet = projections(A, b, np.zeros(2))
    return np.stack([feet - along, feet + along], axis=1)


def near_the_edge(A: Array, b: Array, centre: Array, half: Array) -> Array:
    """Return a point of each line a little inside a rectangle that the line crosses."""
    along = np.column_stack([A[:, 1], -A[:, 0]]) / np.hypot(*A.T)[:, None]
    feet = projections(A, b, centre)
    with np.errstate(divide="ignore", invalid="ignore"):
        exits = np.where(along, (np.sign(along) * 0.9 * half + centre - feet) / along, np.inf)
    return feet + exits.min(axis=1, keepdims=True) * along


def corner(A: Array, b: Array, x: Array, radius: float) -> tuple[float, Array]:
    """Return the acute angle between two lines in degrees, and an arc across it on x's side.

    Parallel lines have no arc.
    """
    lengths = np.hypot(*A.T)
    first, second = np.arctan2(-A[:, 0], A[:, 1])
    turn = (second - first + np.pi / 2) % np.pi - np.pi / 2
    if abs(turn) < 1e-9:
        return 0.0, np.zeros((0, 2))
    meeting = np.linalg.solve(A / lengths[:, None], b / lengths)
    angles = np.linspace(first, first + turn, 13)
    arc = radius * np.column_stack([np.cos(angles), np.sin(angles)])
    return float(np.degrees(abs(turn))), meeting + (arc if arc[6] @ (x - meeting) >= 0 else -arc)


def ray(start: Array, through: Array, reach: float) -> Array:
    """Return `start`, and the point `reach` from it in the direction of `through`."""
    length = np.hypot(*(through - start))
    return np.array([start, start + (through - start) * reach / (length or np.inf)])


def widest_gap(centre: Point, points: Sequence[Point], radius: float) -> Point:
    """Return a point for a new line through `centre`, in the widest gap between the others."""
    offsets = np.array(points) - centre
    angles = np.sort(np.arctan2(offsets[:, 1], offsets[:, 0]) % np.pi)
    gaps = np.diff(angles, append=angles[0] + np.pi)
    return on_circle(centre, radius, np.degrees(angles[gaps.argmax()] + gaps.max() / 2))


def beyond(point: Point, centre: Point) -> Point:
    """Return the reflection of a point through `centre`."""
    return round(2 * centre[0] - point[0], 4), round(2 * centre[1] - point[1], 4)


def on_circle(centre: Point, radius: float, degrees: float) -> Point:
    """Return the point of a circle at an angle, rounded to the four decimals that a link keeps."""
    x, y = centre + radius * np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
    return round(float(x), 4) + 0.0, round(float(y), 4) + 0.0

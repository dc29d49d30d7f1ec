"""Equations in three unknowns, as planes in space, and their parts within the cube [−1, 1]³."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Array
from ..errors import InputError

ROUNDING = 1e-14
TOUCHING = 1e-9  # a corner that is this near a plane lies on it
SQUARE = np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)])


@dataclass(frozen=True)
class Flat:
    """An affine subspace: a point, a line, a plane or all of space."""

    point: Array
    directions: Array  # its rows are an orthonormal basis of the directions within the subspace

    @property
    def dimension(self) -> int:
        """0 for a point, 1 for a line, and so on."""
        return len(self.directions)

    def nearest(self, x: Array) -> Array:
        """Return the point of the subspace that is nearest to x."""
        found: Array = self.point + self.directions @ (x - self.point) @ self.directions
        return found


def normalised(A: Array, b: Array) -> tuple[Array, Array]:
    """Return the same equations with rows of length 1. A zero row stays as it is."""
    lengths = np.where(A.any(axis=1), np.hypot.reduce(A, axis=1), 1)
    with np.errstate(over="ignore"):
        offsets = b / lengths
    if abs(offsets).max() > 1e300:
        raise InputError(
            f"Plane {abs(offsets).argmax() + 1} is too far from the origin to draw. Make the "
            "right-hand side of its equation smaller."
        )
    return A / lengths[:, None], offsets


def intersection(A: Array, b: Array) -> Flat | None:
    """Return the solutions of equations from `normalised`, or None if there is no solution."""
    if b[~A.any(axis=1)].any():
        return None
    U, sigma, V = np.linalg.svd(A)
    rank = np.count_nonzero(sigma > ROUNDING)
    point = (b @ U[:, :rank] / sigma[:rank]) @ V[:rank]
    if abs(b - A @ point).max() > 10 * ROUNDING * abs(point).max():
        return None
    return Flat(point, V[rank:])


def polygon(normal: Array, offset: float) -> Array:
    """Return the corners, in order, of the polygon where a plane cuts the cube, if it does."""
    corners: Array = offset * normal + 2 * SQUARE @ np.linalg.svd(normal[None])[2][1:]
    for wall in (*np.eye(3), *-np.eye(3)):
        corners = _below(corners, wall, 1)
    return corners


def pieces(corners: Array, A: Array, b: Array) -> list[Array]:
    """Cut a convex polygon along each plane that crosses it."""
    found = [corners]
    for normal, offset in zip(A, b, strict=True):
        whole, found = found, []
        for piece in whole:
            heights = piece @ normal - offset
            if (heights < -TOUCHING).any() and (heights > TOUCHING).any():
                found += [_below(piece, normal, offset), _below(piece, -normal, -offset)]
            else:
                found.append(piece)
    return found


def chord(line: Flat) -> Array:
    """Return the points where a line enters and leaves the cube, or none if it misses the cube."""
    ends: Array = line.nearest(np.zeros(3)) + np.array([[-2], [2]]) * line.directions
    for wall in (*np.eye(3), *-np.eye(3)):
        ends = _below(ends, wall, 1)  # treats the segment as a polygon; corners may repeat
    return ends[np.argsort(ends @ line.directions[0])[[0, -1]]] if len(ends) else ends


def _below(corners: Array, normal: Array, offset: float) -> Array:
    """Return the part of a convex polygon where normal · x ≤ offset."""
    heights = (corners @ normal - offset).tolist()
    kept = []
    for i, height in enumerate(heights):
        before = heights[i - 1]
        if min(before, height) < -TOUCHING and max(before, height) > TOUCHING:
            kept.append(corners[i] + height / (height - before) * (corners[i - 1] - corners[i]))
        if height <= TOUCHING:
            kept.append(corners[i])
    return np.array(kept).reshape(-1, 3)

"""CGMN (after Björck and Elfving, 1979): conjugate gradients on Kaczmarz's double sweep."""

import numpy as np

from ..base.arrays import EPS, Array, chunks, dot, norm2
from .block import Block, Shelf, in_turn
from .operator import Operator

TOGETHER = 64  # rows


class Cgmn:
    """Solves (I − Q)x = c, where a sweep forward and then back is x ↦ Qx + c."""

    def __init__(self, A: Operator, shelf: Shelf, b: Array, x0: Array) -> None:
        self.A, self.shelf = A, shelf
        self.residual = self.p = self.double_sweep(x0, b)
        self.negligible = (30 * EPS) ** 2 * (norm2(x0) + norm2(self.residual))

    def step(self) -> Array | None:
        """Return the next change of x, or None once only rounding is left."""
        before = norm2(self.residual)
        if before <= self.negligible:
            return None
        image = -self.double_sweep(self.p, np.zeros(self.A.m, self.A.dtype))
        curvature = dot(self.p, image)
        if not curvature > 30 * EPS * norm2(self.p):
            return None
        change = before / curvature * self.p
        self.residual = self.residual - before / curvature * image
        self.p = self.residual + norm2(self.residual) / before * self.p
        self.negligible += (30 * EPS) ** 2 * norm2(change)
        return change

    def double_sweep(self, start: Array, b: Array) -> Array:
        """Return how far projecting onto each row, forward and then back, moves a point."""
        x, parts = start.copy(), list(chunks(self.A.m, 1, TOGETHER))
        for backward in (False, True):
            for rows in reversed(parts) if backward else parts:
                block, G = self._part(rows)
                c = in_turn(G, b[rows] - block.times(x), backward=backward)
                x[block.columns] += block.combine(c)
        return x - start

    def _part(self, rows: slice) -> tuple[Block, Array]:
        def make() -> tuple[Block, Array]:
            block = Block(self.A, self.A.all_rows[rows])
            return block, block.gram()

        return self.shelf.get(("sweep", rows.start), make, lambda b: b[0].nbytes + b[1].nbytes)

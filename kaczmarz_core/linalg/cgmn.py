"""CGMN (after Björck and Elfving, 1979): conjugate gradients on Kaczmarz's double sweep."""

import numpy as np

from ..base.arrays import EPS, Array, dot, norm2
from .block import BlockCache
from .operator import Operator
from .sweeps import sweep


class Cgmn:
    """Solves (I − Q)x = c, where x ↦ Qx + c is one sweep forward through the rows and one back."""

    def __init__(self, A: Operator, block_cache: BlockCache, b: Array, x0: Array) -> None:
        self.A, self.block_cache = A, block_cache
        self.residual = self.p = self.double_sweep(x0, b)
        self.negligible = (30 * EPS) ** 2 * (norm2(x0) + norm2(self.residual))

    def step(self) -> Array | None:
        """Return the next change of x, or None once only rounding error is left."""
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
        """Return the change of a point when it is projected onto each row, forward and back."""
        x = start.copy()
        for backward in (False, True):
            sweep(self.A, self.block_cache, b, x, backward=backward)
        return x - start

"""‖r‖ after every step of a run that takes one row at a time."""

import numpy as np

from .. import kernels
from ..base.arrays import EPS, TRUST, Array, Matrix, Rows, norm2
from ..base.norms import row_squares
from ..linalg.engines import DenseGram, choose
from ..methods.row_iterate import RowIterate

IMAGE_ENTRIES = 1 << 19  # the most entries of images that are formed at a time
FALL = 1e-7  # a squared residual that has fallen by this factor is recomputed from x


class ResidualFollower:
    """Updates r after a kernel's steps. A step along aᵢ changes r by a multiple of Aaᵢ.

    Aaᵢ, the image of the row, is read from G if G is worth forming. It is sparse if A is sparse.
    A tall dense system is first reduced to n + 1 rows, by `System.folded`.
    """

    def __init__(self, s: RowIterate, steps: int) -> None:
        self._s, system, A = s, s.system, s.A
        rows: tuple[Matrix, Array] = system.folded if system.foldable else (A.matrix, s.b)
        self._A, self._b = rows
        engine = s.engine
        if not (system.foldable or A.sparse or isinstance(engine, DenseGram)):
            engine = choose(A.direct, steps, 1)
        self._G = engine.G if isinstance(engine, DenseGram) and not system.foldable else None
        self._squares = None if self._G is None else row_squares(self._G)
        self.most_steps = max(64, IMAGE_ENTRIES // len(self._b))
        self._recompute()

    def follow(self, rows: Rows, alphas: Array, *, afresh: bool) -> Array:
        """Return ‖r‖² after each of the steps that the iterate has just taken."""
        images, squares, residuals2 = self._G, self._squares, np.empty(len(rows))
        if images is None:
            images = self._images(rows)
            rows, squares = np.arange(len(rows)), row_squares(images)
        kernels.call(
            kernels.loops.follow_residual, images, rows, squares, alphas, self._r, residuals2
        )
        rounding = (EPS / TRUST * self._s.system.b_norm) ** 2
        if afresh or residuals2[-1] < max(100 * rounding, FALL * self._formed2):
            residuals2[-1] = self._recompute()
        return residuals2

    def _images(self, rows: Rows) -> Matrix:
        A = self._s.A
        return A.matrix[rows] @ (A.adjoint if A.sparse else self._A.T)

    def _recompute(self) -> float:
        self._r: Array = self._b - self._A @ self._s.point
        self._formed2 = norm2(self._r)
        return self._formed2

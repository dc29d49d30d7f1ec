"""An iterate that keeps all of r, for rules that look at it."""

import math
from dataclasses import dataclass

import numpy as np

from ..base.arrays import EPS, Array, Rows, add_to, dot, norm2
from ..linalg.block import Columns
from ..linalg.engines import Direct
from ..linalg.system import System
from .iterate import TRUST, Direction, Iterate, check_length

CANCELLATION = 1e-5  # a smaller ‖d‖²/bulk² is recomputed without G


@dataclass(slots=True)
class Combination(Direction):
    """A direction, as its weights and its image. d itself is never formed."""

    u: Array
    image: Array  # Ad


class State(Iterate):
    """Holds x = anchor + Aᴴy and r = b − Ax after `k` steps.

    r and the squared error follow recurrences, so that a step need not touch x. Each carries an
    estimate of its accumulated rounding, so that they can be refreshed before that matters.
    """

    def __init__(self, system: System, engine: Direct, seed: int) -> None:
        super().__init__(system, engine, seed)
        self._error_drift = 0.0
        self._misfit = system.target_residual
        self._A_norm = math.sqrt(self.A.frobenius2)
        squares = self.A.row_squares
        self._even_rows = self.A.m > 0 and squares.max() < 1e3 * squares.min()
        self._mean_square = self.A.frobenius2 / max(1, self.A.m)
        self._anchor = system.x0.copy()
        self._y = np.zeros(self.A.m, self.A.dtype)
        self.refresh()

    def residual(self, rows: Rows) -> Array:
        return self.r[rows]

    def residual_at(self, i: int) -> complex:
        return self.r.item(i)

    def spread(self, rows: Rows, weights: Array) -> Array:
        """Return the vector that is `weights` on `rows` and zero elsewhere."""
        u = np.zeros(self.A.m, self.A.dtype)
        u[rows] = weights
        return u

    def direction(self, rows: Rows, weights: Array) -> Combination:
        u = self.spread(rows, weights)
        image, size = self.engine.product(u, rows)
        if self._even_rows:
            bulk2 = norm2(weights) * self._mean_square
        else:
            bulk2 = norm2(weights * self.A.row_lengths[rows])
        if size < CANCELLATION * bulk2 and self.engine is not self.A.direct:
            image, size = self.A.direct.product(u, rows)
        return Combination(size, bulk2, u, image)

    def move(self, alpha: float, d: Combination) -> None:
        along = dot(d.u, self.r)  # dᴴ(x* − x)
        if self._misfit is not None:
            along -= dot(d.u, self._misfit)
        self._account(abs(alpha) * math.sqrt(d.bulk2), alpha * (alpha * d.norm2 - 2 * along))
        add_to(self._y, alpha, d.u)
        add_to(self.r, -alpha, d.image)
        self.residual2 = norm2(self.r)

    def move_along_row(self, i: int, alpha: complex) -> None:
        along = self.r.item(i) - (0 if self._misfit is None else self._misfit.item(i))
        length = abs(alpha) * self.A.row_lengths.item(i)
        self._account(length, length * length - 2 * (alpha.conjugate() * along).real)
        self._y[i] += alpha
        add_to(self.r, -alpha, self.engine.row_image(i))
        self.residual2 = norm2(self.r)

    def jump(self, dx: Array, image: Array) -> None:
        """Do x += dx, for a step that is found as a vector. `image` is A·dx."""
        self._account(math.sqrt(norm2(dx)), 0.0)
        self._anchor += dx
        self.r -= image
        self.residual2 = norm2(self.r)
        self.refresh_error()

    def x(self) -> Array:
        if not self._y.any():
            return self._anchor.copy()
        x: Array = self._anchor + self.A.direct.combine(self._y, self.A.all_rows)
        return x

    def shift(self, columns: Columns, dx: Array) -> None:
        whole = np.zeros_like(self._anchor)
        whole[columns] = dx
        self.jump(whole, self.A.matrix @ whole)

    def place(self, columns: Columns, values: Array) -> None:
        self._anchor = self.x()
        self._y[:] = 0
        self._anchor[columns] = values
        self.refresh()

    def drifted(self) -> bool:
        drift = self._residual_drift / TRUST
        return self._error_drift > TRUST * self.error2 or drift * drift > self.residual2

    def refresh(self) -> None:
        self.refresh_error()
        self.r: Array = self.b - self.A.matrix @ self._anchor if self._anchor.any() else +self.b
        self.residual2 = norm2(self.r)
        self._residual_drift = EPS * math.sqrt(norm2(self.b))

    def refresh_error(self) -> None:
        self._anchor = self.x()
        self._y[:] = 0
        self._x_norm = math.sqrt(norm2(self._anchor))
        if self.system.target is not None:
            self.error2 = norm2(self._anchor - self.system.target)
            self._x_norm += math.sqrt(self.error2)
            self._error_drift = 0.0

    def _account(self, bulk: float, error_change: float) -> None:
        """Note a step that sums terms of this size, before it is taken."""
        check_length(bulk)
        self.error2 += error_change  # without a target it stays infinite
        self._error_drift += EPS * (bulk * (self._x_norm + bulk) + abs(self.error2))
        self._residual_drift += EPS * self._A_norm * bulk

"""An iterate that keeps all of r, for rules that look at it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..base.arrays import CANCELLATION, EPS, TRUST, Array, Rows, add_to, dot, norm2
from ..linalg.block import Columns
from ..linalg.engines import Direct
from ..linalg.operator import Operator
from ..linalg.system import System
from .iterate import Direction, Iterate, check_length

# A safety factor for the estimated drift. It also covers the target's own residual, which the
# estimate leaves out.
DRIFT_MARGIN = 1e4


@dataclass(slots=True)
class Combination(Direction):
    """A direction d = Aᴴu, stored as its weights u and its image Ad. d itself is never formed."""

    u: Array
    image: Array  # Ad


class ResidualIterate(Iterate):
    """Holds x = anchor + Aᴴy and r = b − Ax after `k` steps.

    r and the squared error are updated by recurrences, so that a step need not touch x. Each has a
    "drift", which estimates its accumulated rounding error. When the drift grows too large, they
    are recomputed from x.
    """

    def __init__(self, system: System, engine: Direct, seed: int) -> None:
        super().__init__(system, engine, seed)
        self.error_drift = 0.0
        self._misfit = system.target_residual
        self.A_norm = math.sqrt(self.A.frobenius2)
        self._anchor, self.y = system.x0, np.zeros(self.A.m, self.A.dtype)
        self.error2, self.x_norm = system.first_error2, system.scale_of_x
        self._set_residual(system.first_residual.copy())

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
        bulk2 = norm2(weights * self.A.row_lengths[rows])
        if size < CANCELLATION * bulk2 and self.engine is not self.A.direct:
            image, size = self.A.direct.product(u, rows)
        return Combination(size, bulk2, u, image)

    def move(self, alpha: float, d: Combination) -> None:
        along = dot(d.u, self.r)  # dᴴ(x* − x)
        if self._misfit is not None:
            along -= dot(d.u, self._misfit)
        size = d.norm2
        if damp := self.A.damp:  # the error is that of x alone
            along += damp * dot(d.u, self._anchor[-self.A.m :] + damp * self.y)
            size -= damp * damp * norm2(d.u)
        self._account(abs(alpha) * math.sqrt(d.bulk2), alpha * (alpha * size - 2 * along))
        add_to(self.y, alpha, d.u)
        add_to(self.r, -alpha, d.image)
        self.residual2 = norm2(self.r)

    def move_along_row(self, i: int, alpha: complex) -> None:
        along = self.r.item(i) - (0 if self._misfit is None else self._misfit.item(i))
        length = abs(alpha) * self.A.row_lengths.item(i)
        size = length * length
        if damp := self.A.damp:
            along += damp * (self._anchor.item(i - self.A.m) + damp * self.y.item(i))
            size -= abs(alpha * damp) ** 2
        self._account(length, size - 2 * (alpha.conjugate() * along).real)
        self.y[i] += alpha
        add_to(self.r, -alpha, self.engine.row_image(i))
        self.residual2 = norm2(self.r)

    def jump(self, dx: Array, image: Array) -> None:
        """Do x += dx, for a step that is found as a vector. `image` is A·dx."""
        self._account(math.sqrt(norm2(dx)), 0.0)
        self._anchor = self._anchor + dx
        self.r -= image
        self.residual2 = norm2(self.r)
        self.refresh_error()

    def x(self) -> Array:
        return _point(self.A, self._anchor, self.y)

    def later_x(self) -> Callable[[], Array]:
        return partial(_point, self.A, self._anchor, self.y.copy())  # the anchor is never changed

    def confirm_error(self, goal: float) -> None:
        if self.error2 + DRIFT_MARGIN * self.error_drift >= goal:
            self.refresh_error()

    def shift(self, columns: Columns, dx: Array) -> None:
        whole = np.zeros_like(self._anchor)
        whole[columns] = dx
        self.jump(whole, self.A.matrix @ whole)

    def place(self, columns: Columns, values: Array) -> None:
        self._anchor = self.x()
        self.y[:] = 0
        self._anchor[columns] = values
        self.refresh()

    def drifted(self) -> bool:
        drift = self.residual_drift / TRUST
        return self.error_drift > TRUST * self.error2 or drift * drift > self.residual2

    def refresh(self) -> None:
        self.refresh_error()
        self._set_residual(self.b - self.A.matrix @ self._anchor)

    def refresh_error(self) -> None:
        self._anchor = self.x()
        self.y[:] = 0
        self.x_norm = math.sqrt(norm2(self._anchor))
        if self.system.target is not None:
            self.error2 = self.system.error2(self._anchor)
            self.x_norm += math.sqrt(self.error2)
            self.error_drift = 0.0

    def _set_residual(self, r: Array) -> None:
        self.r, self.residual2 = r, norm2(r)
        self.residual_drift = EPS * math.sqrt(norm2(self.b))

    def _account(self, bulk: float, error_change: float) -> None:
        """Update the error and the drifts before a step. `bulk` is the size of its terms."""
        check_length(bulk)
        self.error2 += error_change  # without a target it stays infinite
        self.error_drift += EPS * (bulk * (self.x_norm + bulk) + abs(self.error2))
        self.residual_drift += EPS * self.A_norm * bulk


def _point(A: Operator, anchor: Array, y: Array) -> Array:
    return anchor + A.direct.combine(y, A.all_rows) if y.any() else anchor.copy()

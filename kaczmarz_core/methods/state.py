"""The iterate of one run: what selection rules read and steps move."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from ..base.arrays import EPS, Array, Rows, add_to, dot, norm2
from ..base.seeds import Stream, generator
from ..linalg.engines import Direct
from ..linalg.system import System

T = TypeVar("T")

TRUST = 1e-6  # the relative drift allowed in a recorded value
CANCELLATION = 1e-5  # a smaller ‖d‖²/bulk² is recomputed without G
VANISHING = 1e-26  # a smaller ‖d‖²/bulk² is zero but for rounding
RUNAWAY = 1e20  # a longer step, with x* near 1, means divergence


@dataclass(slots=True)
class Direction:
    """d = Aᴴu, a combination of rows. d itself is never formed."""

    u: Array
    image: Array  # Ad
    norm2: float  # ‖d‖²
    bulk2: float  # about Σ|uᵢ|²‖aᵢ‖²: what ‖d‖² would be if the rows were orthogonal

    @property
    def vanishes(self) -> bool:
        """Whether d is zero, to within rounding."""
        return not self.norm2 > VANISHING * self.bulk2


class DivergenceError(ArithmeticError):
    """Raised in place of a step that would lead to overflow."""


class State:
    """Holds x = anchor + Aᴴy and r = b − Ax after `k` steps.

    r and the squared error follow recurrences, so that a step need not touch x. Each carries an
    estimate of its accumulated rounding, so that they can be refreshed before that matters.
    """

    def __init__(self, system: System, engine: Direct, seed: int) -> None:
        self.system, self.A, self.b = system, system.A, system.b
        self.engine = engine
        self.rng = generator(seed, Stream.METHOD)
        self.k = 0
        self.error2 = math.inf
        self._error_drift = 0.0
        self._misfit = system.target_residual
        self._memory: dict[str, Any] = {}
        self._A_norm = math.sqrt(self.A.frobenius2)
        squares = self.A.row_squares
        self._even_rows = self.A.m > 0 and squares.max() < 1e3 * squares.min()
        self._mean_square = self.A.frobenius2 / max(1, self.A.m)
        self._anchor = system.x0.copy()
        self._y = np.zeros(self.A.m, self.A.dtype)
        self.refresh()

    def memory(self, name: str, make: Callable[[], T]) -> T:
        """Return something that a method keeps from step to step, made on first use."""
        if name not in self._memory:
            self._memory[name] = make()
        kept: T = self._memory[name]
        return kept

    def spread(self, rows: Rows, weights: Array) -> Array:
        """Return the vector that is `weights` on `rows` and zero elsewhere."""
        u = np.zeros(self.A.m, self.A.dtype)
        u[rows] = weights
        return u

    def direction(self, rows: Rows, weights: Array) -> Direction:
        """Return d = Σ weightsᵢ·aᵢᴴ over `rows`."""
        u = self.spread(rows, weights)
        image, size = self.engine.product(u, rows)
        if self._even_rows:
            bulk2 = norm2(weights) * self._mean_square
        else:
            bulk2 = norm2(weights * self.A.row_lengths[rows])
        if size < CANCELLATION * bulk2 and self.engine is not self.A.direct:
            image, size = self.A.direct.product(u, rows)
        return Direction(u, image, size, bulk2)

    def move(self, alpha: float, d: Direction) -> None:
        """Do x += αd."""
        along = dot(d.u, self.r)  # dᴴ(x* − x)
        if self._misfit is not None:
            along -= dot(d.u, self._misfit)
        self._account(abs(alpha) * math.sqrt(d.bulk2), alpha * (alpha * d.norm2 - 2 * along))
        add_to(self._y, alpha, d.u)
        add_to(self.r, -alpha, d.image)
        self.residual2 = norm2(self.r)

    def move_along_row(self, i: int, alpha: complex) -> None:
        """Do x += αaᵢᴴ."""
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
        """Return the iterate."""
        if not self._y.any():
            return self._anchor.copy()
        x: Array = self._anchor + self.A.direct.combine(self._y, self.A.all_rows)
        return x

    def clip(self) -> None:
        """Set the negative entries of x to zero."""
        self._anchor = np.maximum(self.x(), 0)
        self._y[:] = 0
        self.refresh()

    def drifted(self) -> bool:
        """Say whether the recurrences for r and the error can no longer be trusted."""
        drift = self._residual_drift / TRUST
        return self._error_drift > TRUST * self.error2 or drift * drift > self.residual2

    def refresh(self) -> None:
        """Form x, and recompute r and the error from it."""
        self.refresh_error()
        self.r: Array = self.b - self.A.matrix @ self._anchor if self._anchor.any() else +self.b
        self.residual2 = norm2(self.r)
        self._residual_drift = EPS * math.sqrt(norm2(self.b))

    def refresh_error(self) -> None:
        """Form x, and recompute the error from it."""
        self._anchor = self.x()
        self._y[:] = 0
        self._x_norm = math.sqrt(norm2(self._anchor))
        if self.system.target is not None:
            self.error2 = norm2(self._anchor - self.system.target)
            self._x_norm += math.sqrt(self.error2)
            self._error_drift = 0.0

    def _account(self, bulk: float, error_change: float) -> None:
        """Note a step that sums terms of this size, before it is taken."""
        if not bulk < RUNAWAY:
            raise DivergenceError
        self.error2 += error_change  # without a target it stays infinite
        self._error_drift += EPS * (bulk * (self._x_norm + bulk) + abs(self.error2))
        self._residual_drift += EPS * self._A_norm * bulk

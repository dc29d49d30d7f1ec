"""An iterate that keeps only x, for rules that do not look at r."""

import math
from dataclasses import dataclass

import numpy as np

from ..base.arrays import EPS, TRUST, Array, Rows, add_to, conj, norm2
from ..linalg.block import EVERY, Block, Columns, row
from ..linalg.engines import DenseGram, Direct
from ..linalg.system import System
from .iterate import Direction, Iterate, check_length

# If rows have more entries than this, reading their products from G is faster than computing them.
LONG_ROWS = 300


@dataclass(slots=True)
class Vector(Direction):
    """A direction, stored as its entries in some columns. It is zero in the other columns."""

    columns: Columns
    entries: Array


class RowIterate(Iterate):
    """The cost of a step does not depend on m. Only `measure` brings `residual2` up to date."""

    def __init__(self, system: System, engine: Direct, seed: int) -> None:
        super().__init__(system, engine, seed)
        self.point = system.x0.copy()
        self._error_drift = 0.0
        self._latest: tuple[Rows, Block] | None = None
        self._by_gram = isinstance(engine, DenseGram) and self.A.entries > LONG_ROWS * self.A.m
        self._measured: tuple[int, Array] | None = None
        self.refresh_error()
        self.measure()

    def measure(self) -> Array:
        """Update the squared residual and return Ax. A second call at the same step is free."""
        if self._measured is None or self._measured[0] != self.k:
            image = self.A.matrix @ self.point if self.point.any() else np.zeros(self.A.m)
            self._measured, self.residual2 = (self.k, image), norm2(self.b - image)
        return self._measured[1]

    def block(self, rows: Rows) -> Block:
        if self._latest is None or self._latest[0] is not rows:
            self._latest = rows, super().block(rows)
        return self._latest[1]

    def gram(self, rows: Rows) -> Array:
        return self.engine.block(rows) if self._by_gram else self.block(rows).gram()

    def x(self) -> Array:
        return self.point.copy()

    def residual(self, rows: Rows) -> Array:
        return self.b[rows] - self.block(rows).times(self.point)

    def residual_at(self, i: int) -> complex:
        columns, a = row(self.A, i)
        return self.b.item(i) - a.dot(self.point[columns]).item()

    def direction(self, rows: Rows, weights: Array) -> Vector:
        block = self.block(rows)
        d = block.combine(weights)
        return Vector(norm2(d), norm2(weights * self.A.row_lengths[rows]), block.columns, d)

    def move(self, alpha: float, d: Vector) -> None:
        check_length(abs(alpha) * math.sqrt(d.bulk2))
        self._add(d.columns, alpha, d.entries)

    def move_along_row(self, i: int, alpha: complex) -> None:
        check_length(abs(alpha) * self.A.row_lengths.item(i))
        columns, a = row(self.A, i)
        self._add(columns, alpha, conj(a))

    def shift(self, columns: Columns, dx: Array) -> None:
        check_length(math.sqrt(norm2(dx)))
        self._add(columns, 1.0, dx)

    def place(self, columns: Columns, values: Array) -> None:
        target = self.system.target
        if target is not None and columns is not EVERY:
            of_x, new = columns, values
            if self.A.damp and not isinstance(columns, slice):
                counted = columns < len(target)
                of_x, new = columns[counted], values[counted]
            before = norm2(self.point[of_x] - target[of_x])
            self._error_drift += EPS * self.error2
            self.error2 += norm2(new - target[of_x]) - before
        self.point[columns] = values
        if columns is EVERY:
            self.refresh_error()

    def drifted(self) -> bool:
        return self._error_drift > TRUST * self.error2

    def refresh_error(self) -> None:
        if self.system.target is not None:
            self.error2, self._error_drift = self.system.error2(self.point), 0.0

    def _add(self, columns: Columns, alpha: complex, d: Array) -> None:
        if columns is EVERY:
            add_to(self.point, alpha, d)
            self.refresh_error()
        else:
            self.place(columns, self.point[columns] + alpha * d)

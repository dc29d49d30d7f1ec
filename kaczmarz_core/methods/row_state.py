"""An iterate that keeps only x, for rules that do not look at r."""

import math
from dataclasses import dataclass

import numpy as np

from ..base.arrays import EPS, Array, Rows, add_to, conj, norm2
from ..linalg.block import EVERY, Block, Columns, row
from ..linalg.engines import DenseGram, Direct
from ..linalg.system import System
from .iterate import TRUST, Direction, Iterate, check_length

LONG_ROWS = 300  # entries; for such rows, looking up G is quicker than multiplying them


@dataclass(slots=True)
class Vector(Direction):
    """A direction, as its entries in some columns."""

    columns: Columns
    entries: Array


class RowState(Iterate):
    """Nothing that a step does here depends on m. `residual2` is as it was last measured."""

    def __init__(self, system: System, engine: Direct, seed: int) -> None:
        super().__init__(system, engine, seed)
        self.point = system.x0.copy()
        self._error_drift = 0.0
        self._latest: tuple[Rows, Block] | None = None
        self._by_gram = isinstance(engine, DenseGram) and self.A.entries > LONG_ROWS * self.A.m
        self.refresh_error()
        self.measure()

    def measure(self) -> Array:
        """Pass over A to find the squared residual, and return Ax."""
        if not self.point.any():
            self.residual2 = norm2(self.b)
            return np.zeros(self.A.m)
        image: Array = self.A.matrix @ self.point
        self.residual2 = norm2(self.b - image)
        return image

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
            before = norm2(self.point[columns] - target[columns])
            self._error_drift += EPS * self.error2
            self.error2 += norm2(values - target[columns]) - before
        self.point[columns] = values
        if columns is EVERY:
            self.refresh_error()

    def drifted(self) -> bool:
        return self._error_drift > TRUST * self.error2

    def refresh_error(self) -> None:
        if self.system.target is not None:
            self.error2, self._error_drift = norm2(self.point - self.system.target), 0.0

    def _add(self, columns: Columns, alpha: complex, d: Array) -> None:
        if columns is EVERY:
            add_to(self.point, alpha, d)
            self.refresh_error()
        else:
            self.place(columns, self.point[columns] + alpha * d)

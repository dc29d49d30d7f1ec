"""The record of a run as it grows: a few numbers and the rows of each step, never x."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from time import perf_counter

import numpy as np

from .base.arrays import Array, Rows
from .linalg.operator import Operator

PENDING_ROWS = 1 << 19


@dataclass(frozen=True)
class RowChunk:
    """The rows of consecutive steps: as a list of numbers, or a bit per row if that is smaller."""

    first: int
    ends: Rows
    data: Array | None  # None: every row at every step

    @classmethod
    def pack(cls, first: int, sizes: Rows, rows: Rows, m: int) -> "RowChunk":
        """Store `rows`, of which step `first + k` has `sizes[k]`."""
        ends, cells = sizes.cumsum(), len(sizes) * m
        if len(rows) == cells:
            return cls(first, ends, None)
        if 32 * len(rows) < cells:
            return cls(first, ends, rows.astype(np.int32))
        used = np.zeros(cells, bool)
        used[np.arange(0, cells, m).repeat(sizes) + rows] = True
        return cls(first, ends, np.packbits(used.reshape(-1, m), axis=1))

    def rows(self, k: int) -> Rows:
        """Return the rows of step k."""
        k -= self.first
        if self.data is None:
            return np.arange(self.ends[0])
        if self.data.ndim == 2:
            return np.unpackbits(self.data[k]).nonzero()[0]
        return self.data[self.ends[k - 1] if k else 0 : self.ends[k]].astype(np.intp)

    def pairs(self) -> tuple[Rows, Rows]:
        """Return the step and the row of every use of a row."""
        sizes = np.diff(self.ends, prepend=0)
        steps = self.first + np.arange(len(sizes)).repeat(sizes)
        if self.data is None:
            return steps, np.tile(np.arange(sizes[0]), len(sizes))
        if self.data.ndim == 2:
            return steps, np.unpackbits(self.data, axis=1).nonzero()[1]
        return steps, self.data


@dataclass(frozen=True)
class RowLog:
    """The rows of every step, numbered as in the user's matrix."""

    chunks: tuple[RowChunk, ...]
    row_numbers: Rows

    def rows(self, k: int) -> Rows:
        """Return the rows of step k."""
        chunk = self.chunks[bisect_right(self.chunks, k, key=lambda c: c.first) - 1]
        return self.row_numbers[chunk.rows(k)]

    def pairs(self) -> Iterator[tuple[Rows, Rows]]:
        """Yield the step and the row of every use of a row, a bounded number at a time."""
        for chunk in self.chunks:
            steps, rows = chunk.pairs()
            yield steps, self.row_numbers[rows]


class History:
    """Collects steps cheaply in lists, and packs them into arrays from time to time."""

    def __init__(self, A: Operator, error2: float, residual2: float) -> None:
        self._A = A
        self._chunks: list[RowChunk] = []
        self._table = [np.array([[error2, residual2, 0.0, 0, 0, 0]])]
        self._packed = 0
        self._rows: list[Rows] = []
        self._values: list[float] = []
        self._batches: list[tuple[Rows, Array, Array, float]] = []
        self._pending = 0
        self.seconds = self._clock_zero = self._paused_at = 0.0

    def resume(self) -> None:
        """Start the clock."""
        self._clock_zero += perf_counter() - self._paused_at

    def pause(self) -> None:
        """Stop the clock."""
        self._paused_at = perf_counter()
        self.seconds = self._paused_at - self._clock_zero

    def add(self, rows: Rows, error2: float, residual2: float, now: float) -> None:
        """Record one step, which ended at `now` on the clock."""
        if self._pending > PENDING_ROWS:
            self._pack()
        self._rows.append(rows)
        self._pending += len(rows)
        self._values += (error2, residual2, now - self._clock_zero)

    def add_singles(self, rows: Rows, errors2: Array, residuals2: Array) -> None:
        """Record steps of one row each that were taken together. They share the time evenly."""
        self._batches.append((rows, errors2, residuals2, perf_counter() - self._clock_zero))

    def latest_block(self) -> int:
        """Return the number of rows in the latest step."""
        return len(self._rows[-1]) if self._rows else 1

    def columns(self) -> Array:
        """Return the squared errors, squared residuals, times, and the blocks' sizes, entries
        and first rows. Each begins with the starting point.
        """
        self._pack()
        if len(self._table) > 1:
            self._table = [np.concatenate(self._table)]
        return self._table[0].T

    def row_log(self) -> RowLog:
        """Return the rows used so far."""
        self._pack()
        return RowLog(tuple(self._chunks), self._A.row_numbers)

    @property
    def nbytes(self) -> int:
        """The memory held."""
        rows = sum(chunk.data.nbytes for chunk in self._chunks if chunk.data is not None)
        return rows + 56 * self._packed

    def _pack(self) -> None:
        if self._rows:
            sizes = np.fromiter(map(len, self._rows), np.intp)
            values = np.fromiter(self._values, float).reshape(-1, 3)
            self._store(sizes, np.concatenate(self._rows), values)
        if self._batches:
            batches, errors2, residuals2, clocks = zip(*self._batches, strict=True)
            rows = np.concatenate(batches)
            ends = np.cumsum([0, *map(len, batches)])
            times = np.interp(np.arange(len(rows)) + 1, ends, [self._table[-1][-1, 2], *clocks])
            values = np.column_stack([np.concatenate(errors2), np.concatenate(residuals2), times])
            self._store(np.ones(len(rows), np.intp), rows, values)
        self._rows, self._values, self._batches, self._pending = [], [], [], 0

    def _store(self, sizes: Rows, rows: Rows, values: Array) -> None:
        starts = sizes.cumsum() - sizes
        entries = np.add.reduceat(self._A.row_entries[rows], starts, dtype=float)
        self._table.append(np.column_stack([values, sizes, entries, rows[starts]]))
        self._chunks.append(RowChunk.pack(self._packed, sizes, rows, self._A.m))
        self._packed += len(sizes)

"""The record of a run while it grows. For each step it keeps a few numbers and the rows, not x."""

from array import array
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from time import perf_counter

import numpy as np

from .base.arrays import Array, Rows
from .linalg.operator import Operator

PENDING_ROWS = 1 << 19  # once this many rows have been recorded, they are packed
PIECE_ROWS = 100  # the arrays of one call of a kernel take as much memory as this many rows
NO_STEPS = tuple(np.zeros(0, kind) for kind in (float, float, float, np.intp, float, np.intp))


@dataclass(frozen=True)
class RowChunk:
    """The rows of consecutive steps, stored as row numbers or as bits, whichever is smaller."""

    first: int  # the number of the first step
    ends: Rows  # the running total of the steps' numbers of rows
    data: Array | None  # None means that every step took every row

    @classmethod
    def pack(cls, first: int, sizes: Rows, rows: Rows, m: int) -> "RowChunk":
        """Store the rows of several steps. Step `first + k` took the next `sizes[k]` of `rows`."""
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
        """Return two arrays, of steps and of rows, with an entry for each use of a row."""
        sizes = np.diff(self.ends, prepend=0)
        steps = self.first + np.arange(len(sizes)).repeat(sizes)
        if self.data is None:
            return steps, np.tile(np.arange(sizes[0]), len(sizes))
        if self.data.ndim == 2:
            return steps, np.unpackbits(self.data, axis=1).nonzero()[1]
        return steps, self.data


@dataclass(frozen=True)
class RowLog:
    """The rows of every step, numbered as in the user's matrix.

    If the run continues, it appends to `chunks`. Only the first `count` chunks belong to this log.
    """

    chunks: Sequence[RowChunk]
    row_numbers: Rows
    count: int | None = None

    def __reduce__(self) -> tuple[object, ...]:
        return RowLog, (tuple(self.chunks[: self.count]), self.row_numbers)

    def rows(self, k: int) -> Rows:
        """Return the rows of step k."""
        chunk = self.chunks[bisect_right(self.chunks, k, key=lambda c: c.first) - 1]
        return self.row_numbers[chunk.rows(k)]

    def pairs(self) -> Iterator[tuple[Rows, Rows]]:
        """For each chunk, yield arrays of steps and of rows, with an entry per use of a row."""
        for chunk in self.chunks[: self.count]:
            steps, rows = chunk.pairs()
            yield steps, self.row_numbers[rows]


class History:
    """Collects steps cheaply in lists, and packs them into arrays from time to time."""

    def __init__(self, A: Operator, error2: float, residual2: float) -> None:
        self._A = A
        self._chunks: list[RowChunk] = []
        self._columns = [(*np.array([[error2], [residual2], [0.0]]), *NO_STEPS[3:])]
        self._packed = self._pending = self._row_bytes = 0
        self._rows: list[Rows] = []
        self._values: list[float] = []
        self._pieces: list[tuple[Array, ...]] = []  # errors, residuals, times, sizes and rows
        self.seconds = self._clock_zero = self._paused_at = self._latest = 0.0
        self.latest_block = 1  # the number of rows in the latest step
        self.samples = array("d")  # each step's `Selection.sample`, if the rule counts it

    def resume(self) -> None:
        """Start the clock."""
        self._clock_zero += perf_counter() - self._paused_at

    def pause(self) -> None:
        """Stop the clock."""
        self._paused_at = perf_counter()
        self.seconds = self._paused_at - self._clock_zero

    def add(self, rows: Rows, error2: float, residual2: float, now: float) -> None:
        """Record one step, which ended at `now` on the clock."""
        self._latest, self.latest_block = now - self._clock_zero, len(rows)
        self._rows.append(rows)
        self._values += (error2, residual2, self._latest)
        self._count(len(rows))

    def extend(self, sizes: Rows, rows: Rows, errors2: Array, residuals2: Array) -> None:
        """Record the steps of one call of a kernel, and divide its time evenly among them."""
        self._close_piece()
        before, self._latest = self._latest, perf_counter() - self._clock_zero
        times = before + np.arange(1.0, len(sizes) + 1) * ((self._latest - before) / len(sizes))
        self._pieces.append((errors2, residuals2, times, sizes, rows))
        self._latest, self.latest_block = times.item(-1), sizes.item(-1)
        self._count(len(rows) + PIECE_ROWS)

    def take(self) -> tuple[Array, ...]:
        """Return what has been recorded since the last call, and forget it.

        The arrays are the squared errors, the squared residuals and the times, followed by each
        block's size, number of entries, first row and sample size. On the first call, the first
        three arrays begin with the values at x₀.
        """
        self._pack()
        taken = *_joined(self._columns or [NO_STEPS]), np.array(self.samples)
        self._columns = []
        del self.samples[:]
        return taken

    def row_log(self) -> RowLog:
        """Return the rows used so far."""
        self._pack()
        return RowLog(self._chunks, self._A.row_numbers, len(self._chunks))

    @property
    def nbytes(self) -> int:
        """The memory held."""
        return self._row_bytes + 56 * self._packed

    def _count(self, rows: int) -> None:
        self._pending += rows
        if self._pending > PENDING_ROWS:
            self._pack()

    def _close_piece(self) -> None:
        if self._rows:
            values = np.fromiter(self._values, float).reshape(-1, 3).T
            sizes = np.fromiter(map(len, self._rows), np.intp)
            self._pieces.append((*values, sizes, np.concatenate(self._rows)))
            self._rows, self._values = [], []

    def _pack(self) -> None:
        self._close_piece()
        if not self._pieces:
            return
        *values, sizes, rows = _joined(self._pieces)
        chunk = RowChunk.pack(self._packed, sizes, rows, self._A.m)
        entries, firsts = self._A.row_entries[rows].astype(float), rows
        if len(rows) > len(sizes):
            starts = chunk.ends - sizes
            entries, firsts = np.add.reduceat(entries, starts), rows[starts]
        self._columns.append((*values, sizes, entries, firsts))
        self._chunks.append(chunk)
        self._row_bytes += 0 if chunk.data is None else chunk.data.nbytes
        self._packed, self._pieces, self._pending = self._packed + len(sizes), [], 0


def _joined(pieces: list[tuple[Array, ...]]) -> tuple[Array, ...]:
    return pieces[0] if len(pieces) == 1 else tuple(map(np.concatenate, zip(*pieces, strict=True)))

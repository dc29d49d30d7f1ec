"""A few rows of A, stored so that the cost of a product depends only on those rows."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import numpy as np

from ..base.arrays import Array, Matrix, Rows, adjoint_times, chunks, conj, dense, is_sparse, nbytes
from ..base.backend import csr_array, get_blas_funcs
from .damped import DampedMatrix
from .operator import Operator

T = TypeVar("T")
Columns = Rows | slice

EVERY = slice(None)
# Up to this size a sparse block is stored dense, because SciPy's overhead would exceed the work.
DENSE_CELLS = 60_000
BLOCK_CACHE_BYTES = 16 << 20


class Block:
    """The rows J of A, written A_J. `matrix` is A[rows, columns].

    Columns in which these rows have no entries may be left out, unless `whole` is set.
    """

    def __init__(self, A: Operator, rows: Rows, *, whole: bool = False) -> None:
        self.columns: Columns = EVERY
        self.rows = _as_slice(rows)
        if isinstance(self.rows, slice) and len(rows) == A.m:
            self.matrix, self.nbytes = A.matrix, 0
            return
        if A.damp:
            own = Block(A.undamped, rows, whole=whole)
            self.columns = _with_own(A, own.columns, rows)
            self.matrix = DampedMatrix(own.matrix, A.damp)
            self.nbytes = own.nbytes + self.columns.nbytes
            return
        entries = int(A.row_entries[rows].sum()) if A.sparse and not whole else None
        if entries and (entries * len(rows) <= DENSE_CELLS or 4 * entries < A.n):
            self.columns, self.matrix = _compact(A, rows)
        else:
            self.matrix = A.matrix[self.rows]
        self.nbytes = nbytes(self.matrix) if A.sparse or self.rows is rows else 0

    def times(self, x: Array) -> Array:
        """Return A_J x."""
        return self.matrix @ x[self.columns]

    def combine(self, weights: Array) -> Array:
        """Return the entries of A_Jᴴ·weights in `columns`."""
        return adjoint_times(self.matrix, weights)

    def gram(self) -> Array:
        """Return A_J A_Jᴴ."""
        if isinstance(self.matrix, DampedMatrix):
            return self.matrix.gram()
        return dense(self.matrix @ conj(self.matrix).T)

    def sums(self) -> tuple[Array, Array]:
        """Return the row and column sums of |A_J|. An empty column is given an infinite sum."""
        A = self.matrix
        across, down = np.zeros(A.shape[0]), np.zeros(A.shape[1])
        for rows in [EVERY] if is_sparse(A) else chunks(*A.shape):
            part = abs(A[rows])
            across[rows] = part.sum(axis=1)
            down += part.sum(axis=0)
        return across, np.where(down > 0, down, np.inf)


class BlockCache:
    """Keeps what has been computed for each block of a partition, so that it can be used again.

    It takes at most a quarter of A's memory, or `BLOCK_CACHE_BYTES` if that is more.
    """

    def __init__(self, A: Operator) -> None:
        self._room = max(BLOCK_CACHE_BYTES, nbytes(A.undamped.matrix) // 4)
        self._kept: dict[Hashable, Any] = {}
        self.nbytes = 0

    def get(self, key: Hashable, make: Callable[[], T], size: Callable[[T], int]) -> T:
        """Return what is kept under `key`, or else make it, and keep it if there is room."""
        if key in self._kept:
            return self._kept[key]
        made = make()
        if self.nbytes + (needed := size(made) + 500) <= self._room:
            self._kept[key], self.nbytes = made, self.nbytes + needed
        return made

    def __deepcopy__(self, memo: dict[int, Any]) -> "BlockCache":
        return self


def in_turn(G: Array, r: Array, omega: float = 1, *, backward: bool = False) -> Array:
    """Return the c for which x + A_Jᴴc is x projected onto each row in turn.

    G is the Gram matrix of those rows, and r is their residual. If D is the diagonal of G and L is
    the part below the diagonal, then c solves (L + D/ω)c = r.
    """
    if omega != 1:
        G = G.copy()
        G.flat[:: len(G) + 1] /= omega
    trsv: Any = get_blas_funcs("trsv", dtype=G.dtype)
    return trsv(G.T, r, trans=1, lower=backward)


def row(A: Operator, i: int) -> tuple[Columns, Array]:
    """Return the columns in which row i has entries, and those entries."""
    if A.damp:
        columns, a = row(A.undamped, i)
        return _with_own(A, columns, i), np.append(a, A.damp)
    if not A.sparse:
        return EVERY, A.matrix[i]
    stored = slice(*A.matrix.indptr[i : i + 2].tolist())
    return A.matrix.indices[stored], A.matrix.data[stored]


def column(A: Operator, j: int) -> tuple[Rows | slice, Array]:
    """Return the rows in which column j has entries, and those entries."""
    if A.damp:
        i = j - A.undamped.n
        return column(A.undamped, j) if i < 0 else (np.array([i]), np.full(1, A.damp, A.dtype))
    if not A.sparse:
        return EVERY, A.matrix[:, j].copy()
    stored = slice(*A.adjoint.indptr[j : j + 2])
    return A.adjoint.indices[stored], conj(A.adjoint.data[stored])


def entries_of(A: Matrix, rows: Rows) -> Rows:
    """Return where the entries of some rows are stored in a CSR array's `data`."""
    stops = A.indptr[rows + 1]
    counts = stops - A.indptr[rows]
    return (stops - counts.cumsum()).repeat(counts) + np.arange(counts.sum())


def _with_own(A: Operator, columns: Columns, rows: Rows | int) -> Rows:
    """Return `columns`, followed by the columns of λI that these rows have in [A, λI]."""
    n = A.undamped.n
    return np.append(np.arange(n) if isinstance(columns, slice) else columns, n + rows)


def _compact(A: Operator, rows: Rows) -> tuple[Rows, Matrix]:
    """Return the columns in which some sparse rows have entries, and A[rows, those columns]."""
    counts, stored = A.row_entries[rows], entries_of(A.matrix, rows)
    columns, places = np.unique(A.matrix.indices[stored], return_inverse=True)
    shape, values = (len(rows), len(columns)), A.matrix.data[stored]
    if len(rows) * len(columns) > DENSE_CELLS:
        return columns, csr_array((values, places, np.append(0, counts.cumsum())), shape)
    matrix = np.zeros(shape, A.dtype)
    matrix[np.arange(len(rows)).repeat(counts), places] = values
    return columns, matrix


def _as_slice(rows: Rows) -> Rows | slice:
    """Return consecutive rows as a slice, which indexes without copying."""
    first, count = rows.item(0), len(rows)
    if rows.item(-1) - first == count - 1 and (rows[1:] > rows[:-1]).all():
        return slice(first, first + count)
    return rows

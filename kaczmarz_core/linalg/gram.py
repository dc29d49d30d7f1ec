"""Forming the Gram matrix G = AAᴴ."""

import numpy as np

from ..base import progress
from ..base.arrays import Array, Matrix, chunks, conj, dense, is_sparse
from ..base.backend import HAS_SCIPY

# The cost of each operation, in nanoseconds on an ordinary machine. Only their ratios matter.
MULTIPLY_ADD = 0.04
SPARSE_MULTIPLY_ADD = 5.0
COPY = 2.0

PANEL_ROWS = 640
DOTTED_ROWS, DOTTED_ENTRIES = 8, 1 << 18  # how much `_by_dots` takes at a time
STAGE = "Forming the Gram matrix"


def column_counts(A: Matrix) -> Array:
    """Return the number of entries in each column of a sparse matrix, as floats."""
    counts = (
        np.diff(A.indptr) if A.format == "csc" else np.bincount(A.indices, minlength=A.shape[1])
    )
    return counts.astype(float)


def forming_cost(A: Matrix) -> float:
    """Estimate the nanoseconds that `form` takes."""
    return min(_by_blas_cost(A), _by_sparse_cost(A)) + COPY * int(A.shape[0]) ** 2


def form(A: Matrix) -> Array:
    """Return AAᴴ as a dense array. A sparse A is made dense only one slice at a time."""
    m, n = A.shape
    if not HAS_SCIPY and _by_sparse_cost(A) >= _by_blas_cost(A):
        return _by_dots(A)
    G = np.zeros((m, m), A.dtype)
    if not is_sparse(A):
        for rows in chunks(m, 1, PANEL_ROWS):
            progress.report(STAGE, (rows.start / m) ** 2)
            panel, before = conj(A[rows]).T, slice(rows.start)
            G[rows, rows] = A[rows] @ panel
            G[before, rows] = A[before] @ panel
            G[rows, before] = conj(G[before, rows]).T
    elif _by_sparse_cost(A) < _by_blas_cost(A):
        by_rows, adjoint = A.tocsr(), conj(A.T.tocsr())
        for rows in chunks(m, m):
            progress.report(STAGE, rows.start / m)
            G[rows] = dense(by_rows[rows] @ adjoint)
    else:
        by_columns = A.tocsc()
        for columns in chunks(n, m):
            progress.report(STAGE, columns.start / n)
            part = dense(by_columns[:, columns])
            G += part @ conj(part).T
    return G


def _by_dots(A: Matrix) -> Array:
    """Form AAᴴ without BLAS, as in a browser, where `einsum` is several times quicker than `@`."""
    m, n = A.shape
    G, by_columns = np.zeros((m, m), A.dtype), A.tocsc() if is_sparse(A) else A
    for columns in chunks(n, m, DOTTED_ENTRIES):
        progress.report(STAGE, columns.start / n)
        part = np.ascontiguousarray(dense(by_columns[:, columns]))
        conjugate = conj(part)
        for rows in chunks(m, 1, DOTTED_ROWS):
            G[: rows.stop, rows] += np.einsum("ik,jk", part[: rows.stop], conjugate[rows])
    return np.triu(G) + conj(np.triu(G, 1)).T


def _by_blas_cost(A: Matrix) -> float:
    m, n = map(int, A.shape)
    return m * n * (MULTIPLY_ADD * m / 2 + (COPY if is_sparse(A) else 0))


def _by_sparse_cost(A: Matrix) -> float:
    if not is_sparse(A):
        return np.inf
    return SPARSE_MULTIPLY_ADD * float((column_counts(A) ** 2).sum())

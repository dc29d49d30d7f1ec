"""Row norms that neither overflow nor copy a large matrix."""

import os

import numpy as np

from .arrays import Array, Matrix, abs2, chunks, is_sparse

IN_CACHE = 1 << 16  # entries that are handled at a time, so that they fit the processor's cache
PER_THREAD = 1 << 22  # entries; threads help because one core cannot read as fast as memory allows
MOST_THREADS = 4


def row_peaks(A: Matrix) -> Array:
    """Return the largest magnitude in each row."""
    if is_sparse(A):
        return _by_row(np.maximum, A, np.abs(A.data))
    peaks = np.empty(A.shape[0])
    for rows in chunks(len(A), A.shape[1], IN_CACHE):
        np.abs(A[rows]).max(axis=1, out=peaks[rows])
    return peaks


def row_squares(A: Matrix) -> Array:
    """Return ‖aᵢ‖₂² for every row."""
    if is_sparse(A):
        return _by_row(np.add, A, abs2(A.data))
    parts = A.view(float)
    threads = min(MOST_THREADS, os.cpu_count() or 1, parts.size // PER_THREAD)
    if threads < 2:
        return _squares(parts)
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(threads) as pool:
        return np.concatenate(list(pool.map(_squares, np.array_split(parts, threads))))


def _squares(parts: Array) -> Array:
    return np.einsum("ij,ij->i", parts, parts)


def column_squares(A: Matrix) -> Array:
    """Return the squared norm of each column."""
    if is_sparse(A):
        return np.bincount(A.indices, abs2(A.data), minlength=A.shape[1])
    parts = A.view(float)
    return np.einsum("ij,ij->j", parts, parts).reshape(A.shape[1], -1).sum(axis=1)


def row_norms(A: Matrix, peaks: Array, p: float) -> Array:
    """Return ‖aᵢ‖ₚ for every row of a matrix that has no zero row.

    Each row is first divided by its largest magnitude, given in `peaks`, so no power overflows.
    """
    if is_sparse(A):
        scaled = np.abs(A.data) / np.repeat(peaks, np.diff(A.indptr))
        sums = _by_row(np.add, A, _power(scaled, p))
    else:
        sums = np.empty(len(peaks))
        for rows in chunks(len(A), A.shape[1], IN_CACHE):
            sums[rows] = _power(np.abs(A[rows]) / peaks[rows, None], p).sum(axis=1)
    norms: Array = peaks * sums ** (1 / p)
    return norms


def _by_row(operation: np.ufunc, A: Matrix, values: Array) -> Array:
    """Reduce one value per stored entry to one per row. An empty row gives zero."""
    reduced = np.zeros(A.shape[0])
    filled = np.diff(A.indptr) > 0
    reduced[filled] = operation.reduceat(values, A.indptr[:-1][filled])
    return reduced


def _power(values: Array, p: float) -> Array:
    """Raise numbers in [0, 1] to the power p, avoiding the slow general case where possible."""
    if p == 1 or (values == 1).all():
        return values
    with np.errstate(under="ignore"):
        return values * values * values if p == 3 else values**p

"""Array types, and the few operations that differ between dense and sparse storage."""

from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .backend import csr_array, daxpy, ddot, issparse

Array: TypeAlias = NDArray[Any]
Rows: TypeAlias = NDArray[np.intp]
# A 2-D ndarray or a CSR array. Their shared operators have no common static type.
Matrix: TypeAlias = Any

EPS = float(np.finfo(float).eps)
# A threshold is multiplied by this, so that rounding cannot exclude a score that equals it exactly.
TIE = 1 - 2e-15
TRUST = 1e-6  # how far, relatively, an updated value may drift before it is computed afresh
CANCELLATION = 1e-5  # if a sum is this much smaller than its terms, it is computed in another way
RUNAWAY = 1e20  # once x* is scaled to about 1, a step longer than this means divergence
CHUNK_ENTRIES = 1 << 21

# On short vectors, calling BLAS directly takes a quarter of the time of NumPy's call. On long ones
# BLAS starts its threads, which then keep the cores busy and slow Python by more than they save.
SHORT = 10_000
_REAL = np.dtype(float)
_ddot: Callable[[Array, Array], float] = ddot
_daxpy: Callable[..., Array] = daxpy


def dot(u: Array, v: Array) -> float:
    """Return the real part of uᴴv, for vectors of one type."""
    if u.dtype is _REAL and 0 < len(u) <= SHORT:
        return _ddot(u, v)
    return float(np.vdot(u, v).real if u.dtype.kind == "c" else np.einsum("i,i", u, v))


def norm2(v: Array) -> float:
    """Return the squared Euclidean norm."""
    return _ddot(v, v) if v.dtype is _REAL and 0 < len(v) <= SHORT else dot(v, v)


def add_to(y: Array, alpha: complex, x: Array) -> None:
    """Do y += αx, for contiguous vectors of one type."""
    if y.dtype is _REAL and len(y) <= SHORT:
        _daxpy(x, y, len(y), alpha)
    else:
        y += alpha * x


def abs2(v: Array) -> Array:
    """Return the squared magnitude of each entry."""
    return v.real**2 + v.imag**2 if v.dtype.kind == "c" else v * v


def largest(v: Array) -> float:
    """Return the largest entry. On short vectors this takes a quarter of the time of `max`."""
    return v.item(v.argmax())


def conj(A: Matrix) -> Matrix:
    """Return the conjugate, without copying real data."""
    return A.conj() if A.dtype.kind == "c" else A


def adjoint_times(A: Matrix, u: Array) -> Array:
    """Return Aᴴu without forming Aᴴ."""
    product: Array = conj(A.T @ conj(u))
    return product


def is_sparse(A: Any) -> bool:
    """Say whether A is a sparse matrix or array."""
    return issparse(A)


def dense(A: Matrix) -> Array:
    """Return A as an ndarray."""
    return np.asarray(A.toarray() if is_sparse(A) else A)


def same_entries(A: Matrix, B: Matrix) -> bool:
    """Say whether two matrices have the same entries, stored in the same way."""
    if not (is_sparse(A) and is_sparse(B)):
        return is_sparse(A) == is_sparse(B) and A.dtype == B.dtype and np.array_equal(A, B)
    return all(same_entries(getattr(A, n), getattr(B, n)) for n in ("data", "indices", "indptr"))


def principal(G: Array, rows: Rows | slice) -> Array:
    """Return G[rows, rows] of a C-ordered square array."""
    return G[rows, rows] if isinstance(rows, slice) else G.take(rows[:, None] * len(G) + rows)


def scale_rows(A: Matrix, factors: Array) -> Matrix:
    """Return diag(factors) A."""
    if not is_sparse(A):
        return A * factors[:, None]
    m, places = len(factors), np.arange(len(factors) + 1, dtype=A.indptr.dtype)
    return csr_array((factors, places[:m], places), (m, m)) @ A


def chunks(count: int, width: int, entries: int = CHUNK_ENTRIES) -> Iterator[slice]:
    """Cut `count` rows of `width` entries into slices of about `entries` entries."""
    size = max(1, entries // max(1, width))
    return (slice(start, min(start + size, count)) for start in range(0, count, size))


def nbytes(*items: Matrix) -> int:
    """Return the memory held by dense or compressed sparse arrays. None counts as nothing."""
    total = 0
    for item in items:
        if isinstance(item, np.ndarray):
            total += item.nbytes
        elif item is not None:
            total += item.data.nbytes + item.indices.nbytes + item.indptr.nbytes
    return total


def numerical_rank(singular_values: Array, longer_side: int) -> int:
    """Count the singular values that are above rounding error, by the rule of `matrix_rank`."""
    return int(np.sum(singular_values > longer_side * EPS * singular_values.max(initial=0)))


def frozen(array: Array) -> Array:
    """Return a read-only view."""
    view = array.view()
    view.flags.writeable = False
    return view

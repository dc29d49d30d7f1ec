"""The operations that kernels do on a real matrix, dense or CSR, and the types of their arguments.

`compiled.py` repeats each function as a scalar loop. Both versions do the same operations in the
same order, so that a run does not depend on whether Numba was ready.
"""

from typing import Annotated

import numpy as np

from ..base.arrays import TIE, Array, Matrix

Vector = Annotated[Array, "read"]
Output = Annotated[Array, "written"]
Table = Annotated[Array, "read, two-dimensional"]
TableOutput = Annotated[Array, "written, two-dimensional"]
Indices = Annotated[Array, "read, of intp"]
IndexOutput = Annotated[Array, "written, of intp"]


def row_dot(A: Matrix, i: int, x: Array) -> float:
    """Return aᵢᵀx."""
    if isinstance(A, np.ndarray):
        return A[i].dot(x)
    stored = slice(A.indptr[i], A.indptr[i + 1])
    # `cumsum` adds from left to right, as the compiled loop does. `sum` would add in pairs.
    return (A.data[stored] * x.take(A.indices[stored])).cumsum()[-1]


def add_row(A: Matrix, i: int, alpha: float, x: Array) -> None:
    """Do x += αaᵢ."""
    if isinstance(A, np.ndarray):
        x += alpha * A[i]
    else:
        stored = slice(A.indptr[i], A.indptr[i + 1])
        np.add.at(x, A.indices[stored], alpha * A.data[stored])


def row_entries(A: Matrix, i: int) -> tuple[Array | slice, Array]:
    """Return the columns in which aᵢ has entries, and those entries."""
    if isinstance(A, np.ndarray):
        return slice(0, A.shape[1]), A[i]  # a damped run's vectors are longer than a row
    stored = slice(A.indptr[i], A.indptr[i + 1])
    return A.indices[stored], A.data[stored]


def add_to(y: Array, alpha: float, x: Array) -> None:
    """Do y += αx."""
    y += alpha * x


def combine(A: Matrix, rows: Array, u: Array, n: int) -> Array:  # noqa: ARG001
    """Return Aᵀu, which has n entries, for a u that is zero outside `rows`."""
    if isinstance(A, np.ndarray):
        return np.einsum("i,ij", u[rows], A.take(rows, axis=0))  # a row at a time, unlike BLAS
    return u @ A


def times(A: Matrix, x: Array) -> Array:
    """Return Ax."""
    return A @ x


def keep_largest(r: Array, norms: Array, cut: float, u: Array, chosen: Array) -> Array:
    """Find the rows whose |rᵢ|/normsᵢ is at least `cut` times the largest.

    Set u to r on those rows and to zero elsewhere. Write the rows at the start of `chosen`, and
    return them.
    """
    scores = np.abs(r) / norms
    rows = (scores >= TIE * (cut * scores.item(scores.argmax()))).nonzero()[0]
    u.fill(0)
    u[rows], chosen[: len(rows)] = r[rows], rows
    return rows


def count_up_to(ascending: Array, values: Array) -> Array:
    """Return how many of `ascending` are at most each value."""
    return ascending.searchsorted(values, side="right")

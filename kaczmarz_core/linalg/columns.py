"""Access to the columns of A, for the extended method."""

import numpy as np

from ..base.arrays import Array, abs2, conj
from .operator import Operator


def column_squares(A: Operator) -> Array:
    """Return the squared norm of each column."""
    if A.sparse:
        return np.bincount(A.matrix.indices, abs2(A.matrix.data), minlength=A.n)
    parts = A.matrix.view(float)
    squares: Array = np.einsum("ij,ij->j", parts, parts).reshape(A.n, -1).sum(axis=1)
    return squares


def column(A: Operator, j: int) -> tuple[Array | slice, Array]:
    """Return the rows in which column j has entries, and those entries."""
    if not A.sparse:
        return slice(None), A.matrix[:, j].copy()
    stored = slice(*A.adjoint.indptr[j : j + 2])
    return A.adjoint.indices[stored], conj(A.adjoint.data[stored])

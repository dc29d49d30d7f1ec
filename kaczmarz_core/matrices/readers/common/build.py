"""Make a matrix from the arrays in a file. Every array is checked, since it may be damaged."""

from typing import Any

import numpy as np

from ....base.arrays import Array, Matrix, is_sparse
from ....base.backend import csr_array
from ....base.inputs import as_matrix, require_finite
from ....errors import InputError
from .loaded import damaged, refusal
from .notes import Fault
from .request import Request


def from_array(values: Any, request: Request) -> Matrix:
    """Return the matrix for an ndarray, or for a sparse matrix whose indices nobody has checked."""
    if is_sparse(values):
        if values.format == "csc":
            return from_compressed(
                values.shape, values.indptr, values.indices, values.data, request
            )
        values = values.tocoo()
        return from_entries(values.shape, values.row, values.col, values.data, request)
    request.admit(*flat_shape(values.shape))
    A = _floats(values).reshape(flat_shape(values.shape))
    _require_finite(A)
    return A


def flat_shape(shape: tuple[int, ...]) -> tuple[int, int]:
    """Return an array's shape as a matrix. A vector is one row, and 4×1×3 is 4×3."""
    if len(shape) > 2:
        long = tuple(side for side in shape if side != 1)
        if len(long) > 2:
            raise refusal(
                Fault.WRONG_SHAPE,
                f"The array has {len(shape)} dimensions. Save a two-dimensional slice.",
            )
        shape = long
    m, n = (1, 1, *shape)[-2:]
    return int(m), int(n)


def from_entries(shape: tuple[int, int], i: Array, j: Array, v: Array, request: Request) -> Matrix:
    """Return the sparse matrix with the values v at rows i and columns j, counted from 0."""
    request.admit(*shape, stored=v.size)
    if not i.shape == j.shape == v.shape == (v.size,):
        raise damaged("sparse matrix", "its indices and values differ in number")
    for indices, size in zip((i, j), shape, strict=True):
        if indices.dtype.kind not in "iu" or ((indices < 0) | (indices >= size)).any():
            raise damaged("sparse matrix", "an index lies outside it")
    A = as_matrix(csr_array((_floats(v), (i, j)), shape=shape))
    _require_finite(A)
    return A


def from_compressed(
    shape: tuple[int, int], pointers: Array, i: Array, v: Array, request: Request
) -> Matrix:
    """Return the sparse matrix that is stored column by column."""
    request.admit(*shape, stored=v.size)
    j = expanded(pointers, shape[1], min(i.size, v.size))
    return from_entries(shape, i[: len(j)], j, v[: len(j)], request)


def expanded(pointers: Array, count: int, most: int) -> Array:
    """Return each entry's row (CSR) or column (CSC), from the pointers to where each one starts."""
    if pointers.shape != (count + 1,) or pointers.dtype.kind not in "iu":
        raise damaged("sparse matrix", "its pointers do not match its shape")
    if pointers[0] != 0 or pointers[-1] > most or (pointers[1:] < pointers[:-1]).any():
        raise damaged("sparse matrix", "its pointers are out of order or range")
    return np.repeat(np.arange(count), np.diff(pointers).astype(np.intp))


def _require_finite(A: Matrix) -> None:
    try:
        require_finite(A)
    except InputError as error:
        raise refusal(Fault.NOT_A_NUMBER, str(error)) from None


def _floats(values: Array) -> Array:
    if values.dtype.kind not in "biufc":
        raise refusal(
            Fault.NO_MATRIX, "The array does not hold numbers. Save it as an array of floats."
        )
    dtype = complex if values.dtype.kind == "c" else float
    with np.errstate(all="ignore"):
        return np.require(values, dtype, ["C", "A", "W", "E"])

"""Turn what the caller passed into float64 or complex128 arrays, or say why that fails."""

import os
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from ..errors import InputError
from .arrays import Array, Matrix, chunks, dense, frozen, is_sparse
from .backend import csr_array

# A dense matrix larger than this is not copied, so that the memory in use stays near its size.
COPY_BELOW_BYTES = 64 << 20


def as_matrix(A: Any, *, copy: bool = True) -> Matrix:
    """Return A as a read-only C-ordered ndarray, or as a CSR array in canonical form."""
    if hasattr(A, "to_scipy_sparse"):  # an array of the package `sparse`
        with suppress(ValueError):  # its fill value is not 0, or it is not two-dimensional
            A = A.to_scipy_sparse()
    matrix = A if is_sparse(A) else _numbers(A, "A")
    if matrix.ndim != 2:
        raise InputError(
            f"A must be two-dimensional, but has shape {matrix.shape}. "
            "Pass a list of rows, such as [[1, 2], [3, 4]]."
        )
    if 0 in matrix.shape:
        raise InputError(f"A is empty (shape {matrix.shape}). Give it at least one row and column.")
    if is_sparse(matrix):
        return _canonical(matrix, copy)
    copy = copy and matrix.nbytes < COPY_BELOW_BYTES
    return frozen(np.array(matrix, order="C", copy=copy or None))


def require_finite(A: Matrix) -> None:
    """Raise `InputError` at the first entry of an `as_matrix` result that is NaN or infinite."""
    if is_sparse(A):
        if not (finite := np.isfinite(A.data)).all():
            at = finite.argmin()
            raise _not_finite("A", np.searchsorted(A.indptr, at, "right") - 1, A.indices[at])
        return
    for rows in chunks(*A.shape):
        if not (finite := np.isfinite(A[rows])).all():
            i, j = np.argwhere(~finite)[0]
            raise _not_finite("A", rows.start + i, j)


def as_vector(v: Any, name: str, length: int, per: str) -> Array:
    """Return a read-only copy of a vector that has one entry `per` row or column of A."""
    vector = _numbers(dense(v) if is_sparse(v) else v, name)
    if vector.ndim == 2 and min(vector.shape) > 1 and length in vector.shape:
        raise InputError(
            f"{name} has shape {vector.shape}, which is several vectors. Take them one at a time, "
            f"as in `for column in {name}.T`."
        )
    if vector.shape not in {(length,), (length, 1), (1, length)}:
        raise InputError(
            f"{name} has shape {vector.shape}, but A has {length} {per}s. "
            f"Give {name} one entry per {per}."
        )
    vector = vector.flatten()
    if not (finite := np.isfinite(vector)).all():
        raise _not_finite(name, finite.argmin())
    return frozen(vector)


def _numbers(values: Any, name: str) -> Array:
    if isinstance(values, str | bytes | os.PathLike):
        raise InputError(f"{name} is text or a path. Read a file with kc.load_system(path) first.")
    if isinstance(values, Mapping):
        keys = ", ".join(repr(key) for key in values if not str(key).startswith("__"))
        raise InputError(f"{name} is a dict of arrays. Pass one of its values: {keys:.100}.")
    if hasattr(values, "matvec"):
        raise InputError(
            f"{name} is a LinearOperator, but row methods need its rows. Pass an array or a sparse "
            "matrix, such as A @ np.eye(n), or use scipy.sparse.linalg.lsqr."
        )
    if np.ma.is_masked(values):
        raise InputError(f"{name} has masked entries. Fill them with numbers first.")
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(
            f"The rows of {name} differ in length. Give them all one length."
        ) from None
    except (RuntimeError, TypeError) as error:  # it is sparse, on a GPU, or carries a gradient
        raise InputError(
            f"{name} is a {type(values).__name__} that NumPy cannot read. Convert it to a NumPy "
            f"array or a SciPy sparse matrix first. The error was: {error}"
        ) from None
    if array.dtype.kind in "biufc":
        return _double(array)
    if array.dtype.kind == "O" and not any(isinstance(item, str | bytes) for item in array.flat):
        # NumPy would drop the imaginary part of its own complex numbers, with only a warning.
        imaginary = any(isinstance(item, complex | np.complexfloating) for item in array.flat)
        for dtype in (complex,) if imaginary else (float, complex):
            try:
                return array.astype(dtype)
            except (TypeError, ValueError, OverflowError):
                continue
    raise InputError(f"{name} must hold numbers. Pass a NumPy array or a nested list of numbers.")


def _double(array: Array) -> Array:
    """Return the array as float64 or complex128, with NumPy's own dtype object.

    An unpickled array has a separate dtype object, and the fast paths compare dtypes with `is`.
    """
    kind = complex if array.dtype.kind == "c" else float
    return array.astype(kind, copy=False).view(kind)


def _canonical(A: Any, copy: bool) -> Matrix:
    matrix: Matrix = None
    if not copy and A.format == "csr" and A.dtype in (float, complex):
        parts = map(np.ascontiguousarray, (_double(A.data), A.indices, A.indptr))
        matrix = csr_array(tuple(parts), A.shape)
    if matrix is None or not (matrix.has_canonical_format and matrix.data.all()):
        # Convert to floats first, since small integers could overflow when duplicates are summed.
        matrix = csr_array(A.astype(complex if A.dtype.kind == "c" else float, copy=True))
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
    if max(matrix.nnz, *matrix.shape) < 2**31:
        matrix.indices = matrix.indices.astype(np.int32, copy=False)
        matrix.indptr = matrix.indptr.astype(np.int32, copy=False)
    return matrix


def _not_finite(name: str, *index: Any) -> InputError:
    place = ", ".join(str(int(i)) for i in index)
    return InputError(
        f"{name}[{place}] is NaN or infinite. Replace it with a finite number or drop the equation."
    )

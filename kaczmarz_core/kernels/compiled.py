"""Compile the kernels with Numba, using a scalar loop for each primitive.

Importing Numba is slow, so this module is imported only when the kernels are loaded.

A CSR matrix is the tuple (indptr, indices, data). Its indices are unsigned, so that Numba
does not have to test for negative indices.
"""

from collections.abc import Callable
from inspect import get_annotations
from typing import Any

import numba
import numpy as np
from numba import types
from numba.extending import overload

from ..base.arrays import TIE, Array, Matrix
from . import loops, primitives

Function = Callable[..., Any]
OPTIONS = {"error_model": "numpy"}


def _implements(primitive: Function, dense: Function, csr: Function | None = None) -> None:
    def pick(A: Any, *_: Any) -> Function:
        return dense if isinstance(A, types.Array) else csr or dense

    overload(primitive, jit_options=OPTIONS | {"forceinline": True}, strict=False)(pick)


def _dense_dot(A: Matrix, i: int, x: Array) -> float:
    return np.dot(A[i], x)


def _csr_dot(A: Matrix, i: int, x: Array) -> float:
    indptr, indices, data = A
    total = 0.0
    for place in range(indptr[i], indptr[i + 1]):
        total += data[place] * x[indices[place]]
    return total


def _dense_add(A: Matrix, i: int, alpha: float, x: Array) -> None:
    primitives.add_to(x, alpha, A[i])


def _csr_add(A: Matrix, i: int, alpha: float, x: Array) -> None:
    indptr, indices, data = A
    for place in range(indptr[i], indptr[i + 1]):
        x[indices[place]] += alpha * data[place]


def _dense_entries(A: Matrix, i: int) -> tuple[slice, Array]:
    return slice(0, A.shape[1]), A[i]


def _csr_entries(A: Matrix, i: int) -> tuple[Array, Array]:
    indptr, indices, data = A
    return indices[indptr[i] : indptr[i + 1]], data[indptr[i] : indptr[i + 1]]


def _add_to(y: Array, alpha: float, x: Array) -> None:
    for j in range(len(y)):
        y[j] += alpha * x[j]


def _combine(A: Matrix, rows: Array, u: Array, n: int) -> Array:
    total = np.zeros(n)
    for i in rows:
        primitives.add_row(A, i, u[i], total)
    return total


def _csr_times(A: Matrix, x: Array) -> Array:
    return np.array([primitives.row_dot(A, i, x) for i in range(len(A[0]) - 1)])


def _keep_largest(r: Array, norms: Array, cut: float, u: Array, chosen: Array) -> Array:
    for i in range(len(r)):
        u[i] = abs(r[i]) / norms[i]
    top, count = 0.0, 0
    for score in u:
        top = max(top, score)
    for i in range(len(r)):
        kept = u[i] >= TIE * (cut * top)
        u[i], chosen[count] = r[i] * kept, i
        count += kept
    return chosen[:count]


def _count_up_to(ascending: Array, values: Array) -> Array:
    """Do a binary search for all the values at once, with no branch to mispredict."""
    counts, width = np.zeros(len(values), np.intp), len(ascending)
    while width:
        half = (width + 1) // 2
        for k in range(len(values)):
            counts[k] += half * (ascending[np.uintp(counts[k] + half - 1)] <= values[k])
        width -= half
    return counts


_implements(primitives.row_dot, _dense_dot, _csr_dot)
_implements(primitives.add_row, _dense_add, _csr_add)
_implements(primitives.row_entries, _dense_entries, _csr_entries)
_implements(primitives.combine, _combine)
_implements(primitives.times, primitives.times, _csr_times)
_implements(primitives.add_to, _add_to)
_implements(primitives.keep_largest, _keep_largest)
_implements(primitives.count_up_to, _count_up_to)


def _read(kind: Any, dimensions: int = 1) -> Any:
    return types.Array(kind, dimensions, "C", readonly=True)


TYPES = {
    int: types.intp,
    float: types.float64,
    primitives.Vector: _read(types.float64),
    primitives.Output: types.float64[::1],
    primitives.Table: _read(types.float64, 2),
    primitives.TableOutput: types.float64[:, ::1],
    primitives.Indices: _read(types.intp),
    primitives.IndexOutput: types.intp[::1],
}
DENSE = _read(types.float64, 2)
CSR = types.Tuple([_read(types.uint32), _read(types.uint32), _read(types.float64)])


def compile_kernels(folder: str | None) -> dict[Function, Function]:
    """Return each kernel, compiled for both kinds of matrix or read from the cache in `folder`."""
    compiled, usual = {}, numba.config.CACHE_DIR
    for kernel in loops.KERNELS:
        first, *others, _ = get_annotations(kernel).values()
        # `njit` reads this setting. It is restored afterwards, for the user's own use of Numba.
        numba.config.CACHE_DIR = folder or usual
        try:
            compiled[kernel] = numba.njit(kernel, nogil=True, cache=bool(folder), **OPTIONS)
        finally:
            numba.config.CACHE_DIR = usual
        for kind in (DENSE, CSR) if first is Matrix else (TYPES[first],):
            compiled[kernel].compile((kind, *(TYPES[other] for other in others)))
        compiled[kernel].disable_compile()
    return compiled

"""Operations on vectors, and products and solves with one matrix."""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]


def ddot(u: Array, v: Array) -> float:
    """Return uᵀv."""
    return float(u.dot(v))


def daxpy(x: Array, y: Array, _length: int, alpha: float) -> None:
    """Do y += αx."""
    y += alpha * x


@np.errstate(over="ignore", under="ignore")
def norm(v: Array) -> float:
    """Return the Euclidean norm of a vector, even if its square overflows or underflows."""
    sizes = np.abs(v)
    peak = float(sizes.max(initial=0))
    if not 0 < peak < math.inf:
        return peak
    unit = math.ldexp(1, math.frexp(peak)[1] - 1)  # a power of two, which divides exactly
    sizes = sizes / unit
    return unit * math.sqrt(sizes.dot(sizes))


def symv(alpha: float, G: Array, v: Array) -> Array:
    """Return αGv, for a Hermitian G of which both triangles are stored."""
    return alpha * np.einsum("ij,j", G, v)


def trsv(T: Array, v: Array, *, trans: int = 0, lower: bool = False) -> Array:
    """Solve with the upper or the lower triangle of a small T, or with its transpose."""
    if trans:
        T, lower = T.T, not lower
    # NumPy has no triangular solver, but on an upper triangle its elimination exchanges no rows. A
    # lower triangle becomes an upper one when its rows and columns are reversed.
    order = slice(None, None, -1 if lower else 1)
    return np.linalg.solve(np.triu(T[order, order]), v[order])[order].copy()


ROUTINES: dict[str, Callable[..., Array]] = {"symv": symv, "hemv": symv, "trsv": trsv}


def get_blas_funcs(name: str, dtype: object) -> Callable[..., Array]:  # noqa: ARG001
    """Return a routine by name. Each works on both real and complex arrays."""
    return ROUTINES[name]

"""Ridge regression by direct methods: the x that minimises ‖Ax − b‖² + λ²‖x‖²."""

import numpy as np

from ..base import norms, progress
from ..base.arrays import Array, Matrix, adjoint_times, conj, dense, is_sparse, numerical_rank
from ..base.backend import HAS_SCIPY, csr_array, vstack
from . import gram
from .engines import Direct
from .pseudoinverse import (
    BROWSER_CHOLESKY_SIDE,
    DENSIFY_ENTRIES,
    SPARSE_CHOLESKY_SIDE,
    STAGE,
    Pseudoinverse,
    cholesky_bytes,
    cholesky_solver,
    dense_bytes,
)

# Refinement recovers the digits that the normal equations lose. For a wide A, more are lost in
# forming x = Aᴴy, and those cannot be recovered. So a wide A must be better conditioned.
TALL_RCOND, WIDE_RCOND = 1e-10, 1e-6
REFINEMENTS = 3


def ridge(A: Matrix, b: Array, damp: float) -> Array:
    """Return the minimiser for λ = `damp`, which is A⁺b if λ = 0. Some rows of A may be zero."""
    m, n = map(int, A.shape)
    if not (n and b.any()):
        return np.zeros(n, b.dtype)
    progress.report(STAGE)
    side = SPARSE_CHOLESKY_SIDE if HAS_SCIPY else BROWSER_CHOLESKY_SIDE
    if not is_sparse(A) or min(m, n) <= side:
        with progress.large_stage(STAGE, cholesky_bytes(A)):
            found = _by_cholesky(A, b, damp)
        if found is not None:
            return found
        if not is_sparse(A) or m * n <= DENSIFY_ENTRIES:
            with progress.large_stage(STAGE, 5 * dense_bytes(A)):
                return _by_svd(dense(A), b, damp)
    return _by_stacking(A, b, damp)


def _by_cholesky(A: Matrix, b: Array, damp: float) -> Array | None:
    wide = A.shape[0] < A.shape[1]
    G = gram.form(A) if wide else conj(gram.form(A.T))
    G.flat[:: len(G) + 1] += damp**2
    solve = cholesky_solver(G, WIDE_RCOND if wide else TALL_RCOND, overwrite=True, stage=STAGE)
    if solve is None:
        return None
    x, y = np.zeros(A.shape[1], b.dtype), np.zeros_like(b)
    for _ in range(1 + REFINEMENTS):
        if wide:
            change = solve(b - A @ x - damp**2 * y)
            x, y = x + adjoint_times(A, change), y + change
        else:
            x += solve(adjoint_times(A, b - A @ x) - damp**2 * x)
    return x


def _by_svd(A: Array, b: Array, damp: float) -> Array:
    U, values, Vh = np.linalg.svd(A, full_matrices=False)
    rank = numerical_rank(values, max(A.shape))
    gains = values[:rank] / (values[:rank] ** 2 + damp**2)
    return adjoint_times(Vh[:rank], gains * adjoint_times(U[:, :rank], b))


def _by_stacking(A: Matrix, b: Array, damp: float) -> Array:
    """Solve [A; λI]x = [b; 0] by least squares, for a large sparse A."""
    n, places = A.shape[1], np.arange(A.shape[1] + 1, dtype=np.int32)
    below = csr_array((np.full(n, damp, A.dtype), places[:n], places), (n, n))
    stacked = vstack([A, below], format="csr")
    lengths = np.sqrt(norms.row_squares(stacked))
    rows = np.flatnonzero(lengths)
    return Pseudoinverse(Direct(stacked[rows], lengths[rows]))(np.append(b, np.zeros(n))[rows])

"""x = A⁺b, accurately, by the cheapest method that can be trusted for the given matrix."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..base import backend, progress
from ..base.arrays import (
    EPS,
    Array,
    Matrix,
    adjoint_times,
    chunks,
    conj,
    dense,
    nbytes,
    norm2,
    scale_rows,
)
from ..base.backend import LinearOperator, get_lapack_funcs, lsqr, norm
from ..base.once import computed_once
from ..errors import InputError
from . import gram
from .engines import Direct

Solve = Callable[[Array], Array | None]

SMALL_ENTRIES = 40_000  # an SVD of a matrix this small takes milliseconds
DENSIFY_ENTRIES = 25_000_000  # no larger sparse matrix is ever made dense
SPARSE_CHOLESKY_SIDE = 4_200
SHORT_CHOLESKY_SIDE = 1_000
CHOLESKY_PANEL = 256  # columns
BROWSER_CHOLESKY_SIDE = 1_500  # with no BLAS a larger one takes seconds, so LSQR is tried first
LU_ENVELOPE = 25_000_000
LU_ENTRY_BYTES = 12
LSQR_ROUND = 1_500  # iterations before a factorisation is tried instead
LSQR_LIMIT = 100_000
LSQR_CONVERGED = {0, 1, 2, 4, 5}  # SciPy's reasons for stopping that mean success
CHOLESKY_RCOND = 1e-10
ROUNDING = 1e-13  # a relative residual below this counts as rounding error
STAGE = "Finding the solution x*"


class Pseudoinverse:
    """Applies A⁺ for a matrix with no zero row, keeping factorisations for the next b."""

    def __init__(
        self, engine: Direct, gram: Callable[[], Array] | None = None, gram_bytes: int = 0
    ) -> None:
        """Prepare to solve with the engine's matrix.

        `gram` returns AAᴴ; pass it if that may already have been formed. The Cholesky factor of a
        large sparse matrix may take up to 2.5 × `gram_bytes` of memory.
        """
        self.engine, self._gram, self._factor_bytes = engine, gram or engine.gram, 2.5 * gram_bytes
        self.A, self.lengths = engine.A, engine.row_lengths
        self._own_bytes = 0

    def __call__(self, b: Array) -> Array:
        if not b.any():
            return np.zeros(self.engine.n, b.dtype)
        # Scaling the rows to unit length often improves the condition number greatly, and leaves
        # the solutions of a consistent system unchanged. It does change a least-squares solution,
        # so the result is used only if it satisfies every equation.
        if self.lengths.max() > 100 * self.lengths.min():
            x = self._balanced(b / self.lengths)
            if self.satisfied(x, b):
                return x
        for route in self._routes():
            progress.report(STAGE)
            if (found := route(b)) is not None:
                return found
        raise InputError(
            "The solution x* cannot be found accurately: A is too large to factorise and too "
            "ill-conditioned for LSQR. Use a smaller matrix, or kc.solve, which needs no x*."
        )

    @property
    def nbytes(self) -> int:
        """The memory held by the factorisations that have been made so far."""
        balanced = vars(self).get("_balanced")
        return self._own_bytes + (balanced.nbytes if balanced else 0)

    def satisfied(self, x: Array, b: Array) -> bool:
        """Say whether x satisfies every equation to within rounding."""
        return bool((np.abs(b - self.A @ x) <= ROUNDING * self.lengths * norm(x)).all())

    def _routes(self) -> Iterator[Solve]:
        """Yield the methods to try, in order. Each returns None if its result is not reliable."""
        entries, side = self.engine.m * self.engine.n, min(self.A.shape)
        large = self.engine.sparse and side > SPARSE_CHOLESKY_SIDE
        if self.engine.sparse and not (large or backend.HAS_SCIPY) and side > BROWSER_CHOLESKY_SIDE:
            yield lambda b: self.by_lsqr(b, min(1 + side**3 // (300 * self.A.nnz), LSQR_ROUND))
        if entries > SMALL_ENTRIES and not large:
            yield self._by_cholesky
        fits = large and side * side * self.A.dtype.itemsize <= self._factor_bytes
        if self.engine.sparse and entries > 50 * SMALL_ENTRIES:
            # If Cholesky can follow, give LSQR about a third of the time that Cholesky would take.
            steps = side**3 // (1000 * self.A.nnz) if fits else LSQR_ROUND
            yield lambda b: self.by_lsqr(b, min(1 + steps, LSQR_ROUND))
            if backend.HAS_SCIPY:
                yield self._by_sparse_lu
        if fits:
            yield self._by_cholesky
        if not self.engine.sparse or entries <= DENSIFY_ENTRIES:
            yield lambda b: _by_svd(self.A, b)
        else:
            yield lambda b: self.by_lsqr(b, LSQR_LIMIT)

    @computed_once
    def _balanced(self) -> "Pseudoinverse":
        A = scale_rows(self.A, 1 / self.lengths)
        self._own_bytes += 2 * nbytes(A)
        return Pseudoinverse(Direct(A, np.ones(self.engine.m)))

    @computed_once
    def _cholesky(self) -> Callable[[Array], Array] | None:
        wide = self.engine.m <= self.engine.n
        with progress.large_stage(STAGE, cholesky_bytes(self.A)):
            G = self._gram() if wide else conj(gram.form(self.A.T))
            progress.report(STAGE)
            solve = cholesky_solver(G, CHOLESKY_RCOND, overwrite=not wide, stage=STAGE)
        self._own_bytes += G.nbytes if solve else 0
        return solve

    def _by_cholesky(self, b: Array) -> Array | None:
        """Solve the smaller normal equations, then recover lost digits by iterative refinement."""
        solve, A = self._cholesky, self.A
        if solve is None:
            return None
        if self.engine.m <= self.engine.n:
            return self._refine(lambda r: adjoint_times(A, solve(r)), b)
        return self._refine(lambda r: solve(adjoint_times(A, r)), b)

    def by_lsqr(self, b: Array, limit: int) -> Array | None:
        """Run LSQR from zero. Then x stays in the row space, so the solution has least norm."""

        def times(v: Array) -> Any:
            progress.report(STAGE)
            return self.A @ v

        A: Any = LinearOperator(
            self.A.shape, times, rmatvec=lambda u: adjoint_times(self.A, u), dtype=self.A.dtype
        )
        x, reason, *_ = lsqr(A, b, atol=0, btol=0, conlim=1e12, iter_lim=limit)
        return x if reason in LSQR_CONVERGED else None

    @computed_once
    def _sparse_lu(self) -> Callable[[Array], Array] | None:
        """Factorise the augmented system, if A has full rank and the factors will fit."""
        (m, n), A = self.A.shape, self.A
        tall = A if m >= n else conj(A).T
        long, short = tall.shape
        shift = 1e-3 * self.lengths.min() * backend.eye_array(long) if m != n else None
        K: Matrix = backend.block_array([[shift, tall], [conj(tall).T, None]], format="csc")
        if (envelope := _envelope(K)) > LU_ENVELOPE:
            return None
        try:
            with progress.large_stage(STAGE, 2 * LU_ENTRY_BYTES * envelope):
                lu: Any = backend.splu(K)
        except RuntimeError:  # exactly singular
            return None
        probe = np.cos(np.arange(m + n) ** 2.0).astype(A.dtype)
        if not norm2(K @ lu.solve(probe) - probe) < 1e-8 * norm2(probe):
            return None
        self._own_bytes += LU_ENTRY_BYTES * lu.nnz
        if m >= n:
            return lambda r: lu.solve(np.concatenate([r, np.zeros(short)]))[long:]
        return lambda r: lu.solve(np.concatenate([np.zeros(long), r]))[:long]

    def _by_sparse_lu(self, b: Array) -> Array | None:
        return self._refine(self._sparse_lu, b) if self._sparse_lu else None

    def _refine(self, solve: Callable[[Array], Array], b: Array) -> Array:
        x = solve(b)
        previous = norm2(x)
        for _ in range(6):
            correction = solve(b - self.A @ x)
            x += correction
            size = norm2(correction)
            if size > previous / 4 or size < (1e3 * EPS) ** 2 * norm2(x):
                break
            previous = size
        return x


def _by_svd(A: Matrix, b: Array) -> Array:
    """Return A⁺b. Singular values below max(m, n)·ε·σ_max count as zero, as in `matrix_rank`."""
    with progress.large_stage(STAGE, 2 * dense_bytes(A)):
        return np.linalg.lstsq(dense(A), b, rcond=None)[0]


def dense_bytes(A: Matrix) -> int:
    """Return the memory that A takes as a dense array."""
    return int(A.shape[0]) * int(A.shape[1]) * A.dtype.itemsize


def cholesky_bytes(A: Matrix) -> int:
    """Return the memory that the smaller Gram matrix of A takes, together with its factor."""
    return 2 * int(min(A.shape)) ** 2 * A.dtype.itemsize


def cholesky_solver(
    G: Array, least_rcond: float, *, overwrite: bool = False, stage: str | None = None
) -> Callable[[Array], Array] | None:
    """Return v ↦ G⁻¹v, or None if G, scaled to a unit diagonal, is too near to singular.

    Progress is reported only if the work is named as a `stage` of set-up.
    """
    diagonal = G.diagonal().real
    if not diagonal.all():
        return None
    scale = diagonal**-0.5
    scaled = np.multiply(G, scale, out=G if overwrite else None)
    scaled *= scale[:, None]
    scaled = conj(scaled).T  # the same Hermitian matrix, in LAPACK's order
    lapack: Any = get_lapack_funcs(("lange", "potrf", "pocon", "potrs"), (scaled,))
    lange, potrf, pocon, potrs = lapack
    size = lange("1", scaled)
    if len(G) <= SHORT_CHOLESKY_SIDE or not backend.HAS_SCIPY:
        factor, failed = potrf(scaled, overwrite_a=True, clean=False)
    else:
        factor, failed = scaled, not _cholesky_in_place(scaled.T, stage)
    if failed or not pocon(factor, size)[0] > least_rcond:
        return None
    return lambda v: scale * potrs(factor, scale * v)[0]


def _cholesky_in_place(G: Array, stage: str | None) -> bool:
    """Overwrite G's lower triangle with L, where G = LLᴴ. Return False if there is no such L.

    SciPy's Cholesky would block all other threads until it is done, and NumPy's makes two copies.
    """
    for columns in chunks(len(G), 1, CHOLESKY_PANEL):
        if stage:
            progress.report(stage, columns.start / len(G))
        done, below = slice(columns.start), slice(columns.stop, None)
        G[columns.start :, columns] -= G[columns.start :, done] @ conj(G[columns, done]).T
        try:
            G[columns, columns] = L = np.linalg.cholesky(G[columns, columns])
        except np.linalg.LinAlgError:
            return False
        G[below, columns] = np.linalg.solve(conj(L), G[below, columns].T).T
    return True


def _envelope(K: Matrix) -> int:
    """Estimate the fill of a factorisation by the envelope of K in a band-reducing order."""
    order = backend.reverse_cuthill_mckee(K, symmetric_mode=True)
    place = np.argsort(order)
    entries = K.tocoo()
    first = np.arange(K.shape[0])
    np.minimum.at(first, place[entries.row], place[entries.col])
    return int((np.arange(K.shape[0]) - first).sum())

"""Singular values, rank and condition number: exact where that is affordable, else estimated."""

from dataclasses import dataclass, replace

import numpy as np

from ..base import progress
from ..base.arrays import (
    CHUNK_ENTRIES,
    Array,
    Matrix,
    adjoint_times,
    chunks,
    conj,
    dense,
    numerical_rank,
)
from ..base.backend import norm
from ..base.seeds import Stream, generator
from . import gram
from .engines import Direct

GRAM_SIDE = 2_500
GRAM_CONDITION = 1e3  # up to this κ, the Gram matrix gives σ_min to ten digits
QR_FLOPS = 6e10
QR_SQUARES = 6  # the memory that `triangle` needs, in multiples of its result
LANCZOS_STEPS = 120
STAGE = "Finding the singular values"


@dataclass(frozen=True)
class Spectrum:
    """The nonzero singular values, largest first.

    If not `exact`, they are estimates (Ritz values), which lie between the true σ_min and σ_max.
    """

    values: Array
    exact: bool

    @property
    def rank(self) -> int | None:
        """The numerical rank, if it is known."""
        return len(self.values) if self.exact else None

    @property
    def condition(self) -> float | None:
        """σ_max divided by the smallest nonzero σ, or None for a zero matrix.

        If the values are not `exact`, this is a lower bound.
        """
        return float(self.values[0] / self.values[-1]) if len(self.values) else None

    def scaled(self, factor: float) -> "Spectrum":
        """Return the spectrum of `factor` times the matrix."""
        return replace(self, values=self.values * factor)


def spectrum(engine: Direct, longer_side: int) -> Spectrum:
    """Find the singular values. Those below `longer_side`·ε·σ_max count as zero."""
    short, long = sorted((engine.m, engine.n))
    if short == 0:
        return Spectrum(np.zeros(0), exact=True)
    square_bytes = short**2 * engine.A.dtype.itemsize
    if short <= GRAM_SIDE:
        with progress.large_stage(STAGE, 2 * square_bytes):
            squares = _squared_values(engine)
        if squares[0] < GRAM_CONDITION**2 * squares[-1]:
            return Spectrum(np.sqrt(squares), exact=True)
    exact = 4 * long * short**2 <= QR_FLOPS
    if exact:
        with progress.large_stage(STAGE, QR_SQUARES * square_bytes):
            R = triangle(_tall(engine.A))
            progress.report(STAGE)
            values = np.linalg.svd(R, compute_uv=False)
    else:
        values = by_lanczos(engine)
    return Spectrum(values[: numerical_rank(values, longer_side)], exact)


def _squared_values(engine: Direct) -> Array:
    """Return the eigenvalues of the smaller Gram matrix, largest first."""
    G = engine.gram() if engine.m <= engine.n else gram.form(engine.A.T)
    progress.report(STAGE)
    return np.linalg.eigvalsh(G)[::-1]


def _tall(A: Matrix) -> Matrix:
    return A if A.shape[0] >= A.shape[1] else A.T


def triangle(A: Matrix, b: Array | None = None) -> Array:
    """Return R of the QR factorisation of a tall A, or of [A b], from one dense slice at a time."""
    m, n = A.shape
    R = np.zeros((0, n if b is None else n + 1), A.dtype)
    for rows in chunks(m, n, entries=max(2 * n * n, CHUNK_ENTRIES)):
        progress.report("Factorising A", rows.start / m)
        part = dense(A[rows]) if b is None else np.column_stack([dense(A[rows]), b[rows]])
        R = np.asarray(np.linalg.qr(np.vstack([R, part]), mode="r"))
    return R


def by_lanczos(engine: Direct) -> Array:
    """Estimate the singular values by Lanczos bidiagonalisation.

    It starts from a vector in the row space, so that zero singular values do not appear.
    """
    A = _tall(engine.A)
    v = adjoint_times(A, generator(0, Stream.PROBE).standard_normal(A.shape[0]).astype(A.dtype))
    basis = np.zeros((LANCZOS_STEPS, A.shape[1]), A.dtype)
    B = np.zeros((LANCZOS_STEPS, LANCZOS_STEPS + 1))
    u, beta = np.zeros(A.shape[0], A.dtype), 0.0
    for k in range(LANCZOS_STEPS):
        progress.report(STAGE, k / LANCZOS_STEPS)
        basis[k] = v / norm(v)
        u = A @ basis[k] - beta * u
        B[k, k] = norm(u)
        u /= B[k, k]
        v = adjoint_times(A, u)
        for _ in range(2):
            v -= conj(basis[: k + 1] @ conj(v)) @ basis[: k + 1]
        B[k, k + 1] = beta = float(norm(v))
        if beta < 1e-10 * B[0, 0]:
            break
    # Rounding errors bring in directions from the null space, which give false singular values.
    # Their singular vectors have almost no component along the first vector, so drop those.
    _, values, right = np.linalg.svd(B[: k + 1], full_matrices=False)
    return values[np.abs(right[:, 0]) > 1e-9]

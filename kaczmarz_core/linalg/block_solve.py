"""Compute A_J⁺r, where A_J is a block of rows of any rank."""

from collections.abc import Callable

import numpy as np

from ..base.arrays import EPS, Array, Rows
from .damped import DampedEngine
from .engines import Direct
from .pseudoinverse import SMALL_ENTRIES, Pseudoinverse, cholesky_solver
from .ridge import ridge

LEAST_RCOND = 1e-5  # with a better reciprocal condition number, eleven digits stay correct
DENSE_BLOCK_ROWS = 300
LSQR_STEPS = 200


def block_solver(
    engine: Direct, rows: Rows, gram: Callable[[Rows], Array]
) -> Callable[[Array], Array] | None:
    """Return r ↦ (A_J A_Jᴴ)⁻¹r, or None if the rows are too many or too nearly dependent."""
    if len(rows) > engine.n or (engine.sparse and len(rows) > DENSE_BLOCK_ROWS):
        return None
    return cholesky_solver(gram(rows), LEAST_RCOND)


def least_norm(engine: Direct, rows: Rows, r: Array) -> Array:
    """Return A_J⁺r, working on only those columns that the block touches."""
    block, lengths = engine.A[rows], engine.row_lengths[rows]
    if isinstance(engine, DampedEngine):
        dx = ridge(block, r, engine.damp)
        above_rounding = engine.damp > EPS * lengths.max()
        dv = np.zeros(engine.m, r.dtype)
        dv[rows] = (r - block @ dx) / engine.damp if above_rounding else 0
        return np.append(dx, dv)
    if not engine.sparse:
        return Pseudoinverse(Direct(block, lengths))(r)
    touched = np.unique(block.indices)
    inverse = Pseudoinverse(Direct(block[:, touched], lengths))
    # In a large sparse block most rows are orthogonal, so LSQR is far quicker than factorising.
    found = inverse.by_lsqr(r, LSQR_STEPS) if len(rows) * len(touched) > SMALL_ENTRIES else None
    dx = np.zeros(engine.n, r.dtype)
    dx[touched] = inverse(r) if found is None else found
    return dx

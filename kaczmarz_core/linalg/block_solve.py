"""A_J⁺r for a block of rows, whatever its rank."""

import numpy as np

from ..base.arrays import Array, Rows
from .engines import Direct
from .pseudoinverse import SMALL_ENTRIES, Pseudoinverse, cholesky_solver

LEAST_RCOND = 1e-5  # leaves eleven digits
DENSE_BLOCK_ROWS = 300
LSQR_STEPS = 200


def block_weights(engine: Direct, rows: Rows, r: Array) -> Array | None:
    """Return (A_J A_Jᴴ)⁻¹r, or None if the rows are too many or too nearly dependent."""
    if len(rows) > engine.n or (engine.sparse and len(rows) > DENSE_BLOCK_ROWS):
        return None
    solve = cholesky_solver(engine.block(rows), LEAST_RCOND)
    return solve(r) if solve else None


def least_norm(engine: Direct, rows: Rows, r: Array) -> Array:
    """Return A_J⁺r, working on only those columns that the block touches."""
    block, lengths = engine.A[rows], engine.row_lengths[rows]
    if not engine.sparse:
        return Pseudoinverse(Direct(block, lengths))(r)
    touched = np.unique(block.indices)
    inverse = Pseudoinverse(Direct(block[:, touched], lengths))
    # Many sparse rows are mostly orthogonal, and then LSQR is far quicker than a factorisation.
    found = inverse.by_lsqr(r, LSQR_STEPS) if len(rows) * len(touched) > SMALL_ENTRIES else None
    dx = np.zeros(engine.n, r.dtype)
    dx[touched] = inverse(r) if found is None else found
    return dx

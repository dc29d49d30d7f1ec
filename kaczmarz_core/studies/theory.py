"""Convergence bounds, to compare with what the runs really do."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base import backend, progress
from ..base.arrays import Array, Rows, conj, dense
from ..errors import InputError
from ..linalg.engines import Direct
from ..linalg.operator import Operator
from ..linalg.spectrum import LANCZOS_STEPS, by_lanczos
from ..problem import Problem
from ..result import Run

EXACT_BLOCK = 400  # If a block has more rows and more columns, its σ_max is found by iteration.

# A system on which the bound printed as Theorem 2.1 of the FGBK paper fails, at step 1.
COUNTEREXAMPLE: dict[str, Any] = {
    "A": [[-1, 0], [1, -2], [-3, -1]],
    "b": [0, -2, -1],
    "eta": 0.3,
    "p": 1,
}


@dataclass(frozen=True)
class Contractions:
    """The factor by which each step of FGBK multiplies the squared error, and two bounds on it."""

    true: Array
    repaired: Array  # the bound that the Theory page proves
    printed: Array  # the bound of the paper's Theorem 2.1; NaN where that divides by zero


def fgbk_contractions(A: Operator, run: Run, most_steps: int) -> Contractions:
    """Compare the first steps of an FGBK run from zero, on a consistent system, with the bounds.

    Both bounds are 1 − η^(2/p) · (Σ_τₖ ‖aᵢ‖ₚ² / S) · σ_min²(A)/σ_max²(A_τₖ), where τₖ is the set of
    rows that step k selects. In the repaired bound, S is the sum of ‖aᵢ‖ₚ² over all rows. In the
    printed bound, S leaves out the rows that the previous step selected.
    """
    assert run.rse is not None
    eta, p = run.parameters["eta"], run.parameters["p"]
    steps = min(most_steps, run.iterations)
    weights, least_square = A.row_norms(p) ** 2, _least_singular_value(A) ** 2
    numerators, printed_sums = np.zeros(steps), np.zeros(steps)
    previous_rows: Rows = np.zeros(0, np.intp)
    for k in range(steps):
        progress.report("Computing the bound for each step", k / steps)
        rows = A.row_numbers.searchsorted(run.rows(k))
        selected = eta ** (2 / p) * weights[rows].sum()
        numerators[k] = selected * least_square / _largest_square(A, rows)
        printed_sums[k] = np.delete(weights, previous_rows).sum() or np.nan
        previous_rows = rows
    true = run.rse[1 : steps + 1] / run.rse[:steps]
    repaired_sum = weights.sum() or 1
    return Contractions(true, 1 - numerators / repaired_sum, 1 - numerators / printed_sums)


def contraction_cost(A: Operator, run: Run) -> float:
    """Estimate the work of `fgbk_contractions` for all of a run's steps, where there is no SciPy.

    The three cases are those of `_largest_square`. The unit is one flop of a matrix product; in a
    browser, finding eigenvalues gets through its flops about four times as fast.
    """
    sizes = run.block_sizes.astype(float)
    block_entries = sizes * (A.entries / max(1, A.m))
    if A.n <= EXACT_BLOCK:
        large_block = 2 * block_entries * A.n + A.n**3 / 2
    else:
        large_block = 4 * block_entries * LANCZOS_STEPS
    return float(np.where(sizes <= EXACT_BLOCK, sizes**3 / 2, large_block).sum())


def counterexample() -> tuple[Run, Contractions]:
    """Run the two steps that refute the printed bound."""
    A, b, eta, p = COUNTEREXAMPLE.values()
    operator = Operator(A)
    run = Problem(operator, b).solve("fgbk", eta=eta, p=p, max_iter=2)
    return run, fgbk_contractions(operator, run, 2)


def rk_gain(A: Operator) -> float:
    """Return σ_min²/‖A‖_F², the rate of Strohmer and Vershynin.

    On average, a step of RK removes at least this share of the squared error.
    """
    return min(1.0, _least_singular_value(A) ** 2 / A.frobenius2)


def mean_rse(runs: Sequence[Run], steps: int) -> Array:
    """Return the mean RSE of steps 0 to `steps`. A run that has ended keeps its last value."""
    ks = np.arange(steps + 1)
    return np.mean([r.rse[np.minimum(ks, r.iterations)] for r in runs if r.rse is not None], axis=0)


def _least_singular_value(A: Operator) -> float:
    if not (A.spectrum.exact and A.m):
        raise InputError(
            "The bounds need the least nonzero singular value, which is not known exactly for "
            "this matrix. Choose a smaller matrix that has some nonzero entries."
        )
    return float(A.spectrum.values[-1]) * A.scale


def _largest_square(A: Operator, rows: Rows) -> float:
    """Return σ_max² of some rows of A."""
    if len(rows) <= EXACT_BLOCK:
        return float(np.linalg.eigvalsh(A.engine.block(rows))[-1])
    block = A.matrix[rows]
    if A.n <= EXACT_BLOCK:
        return float(np.linalg.eigvalsh(dense(conj(block).T @ block))[-1])
    if not backend.HAS_SCIPY:
        return float(by_lanczos(Direct(block, A.row_lengths[rows]))[0] ** 2)
    start = np.cos(np.arange(min(block.shape)) ** 2.0).astype(A.dtype)
    return float(backend.svds(block, k=1, v0=start, return_singular_vectors=False)[0] ** 2)

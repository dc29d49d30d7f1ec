"""Convergence bounds, to lay beside what runs really do."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base import backend, progress
from ..base.arrays import Array, Rows, conj, dense
from ..errors import InputError
from ..linalg.engines import Direct
from ..linalg.operator import Operator
from ..linalg.spectrum import by_lanczos
from ..problem import Problem
from ..result import Run

EXACT_BLOCK = 400  # rows or columns; a larger block's σ_max is found by iteration

# A system on which the bound printed as Theorem 2.1 of the FGBK paper fails, at step 1.
COUNTEREXAMPLE: dict[str, Any] = {
    "A": [[-1, 0], [1, -2], [-3, -1]],
    "b": [0, -2, -1],
    "eta": 0.3,
    "p": 1,
}


@dataclass(frozen=True)
class Contractions:
    """For each step of FGBK, the factor on the squared error, and two bounds on it."""

    true: Array
    repaired: Array
    printed: Array  # NaN where it would divide by zero


def fgbk_contractions(A: Operator, run: Run, most_steps: int) -> Contractions:
    """Compare the first steps of an FGBK run from zero, on a consistent system, with the bounds.

    Both are 1 − η^(2/p) · (Σ_τₖ ‖aᵢ‖ₚ² / S) · σ_min²(A)/σ_max²(A_τₖ). In the repaired one S sums
    ‖aᵢ‖ₚ² over all rows; in the printed one, over the rows that were not in the step before.
    """
    assert run.rse is not None
    eta, p = run.parameters["eta"], run.parameters["p"]
    steps = min(most_steps, run.iterations)
    weights, least2 = A.row_norms(p) ** 2, _least_singular_value(A) ** 2
    gains, outside = np.zeros(steps), np.zeros(steps)
    before: Rows = np.zeros(0, np.intp)
    for k in range(steps):
        progress.report("Bounding each step", k / steps)
        rows = A.row_numbers.searchsorted(run.rows(k))
        gains[k] = eta ** (2 / p) * weights[rows].sum() * least2 / _largest_square(A, rows)
        outside[k], before = np.delete(weights, before).sum() or np.nan, rows
    true = run.rse[1 : steps + 1] / run.rse[:steps]
    return Contractions(true, 1 - gains / (weights.sum() or 1), 1 - gains / outside)


def counterexample() -> tuple[Run, Contractions]:
    """Run the two steps that refute the printed bound."""
    A, b, eta, p = COUNTEREXAMPLE.values()
    operator = Operator(A)
    run = Problem(operator, b).solve("fgbk", eta=eta, p=p, max_iter=2)
    return run, fgbk_contractions(operator, run, 2)


def rk_gain(A: Operator) -> float:
    """Return σ_min²/‖A‖_F². Strohmer and Vershynin bound RK's mean factor by 1 less this."""
    return min(1.0, _least_singular_value(A) ** 2 / A.frobenius2)


def mean_rse(runs: Sequence[Run], steps: int) -> Array:
    """Return the mean RSE of steps 0 to `steps`. A run that has ended keeps its last value."""
    ks = np.arange(steps + 1)
    return np.mean([r.rse[np.minimum(ks, r.iterations)] for r in runs if r.rse is not None], axis=0)


def _least_singular_value(A: Operator) -> float:
    if not (A.spectrum.exact and A.m):
        raise InputError(
            "The bounds need the least nonzero singular value, which is not known exactly for "
            "this matrix. Choose a smaller one that is not zero."
        )
    return float(A.spectrum.values[-1]) * A.scale


def _largest_square(A: Operator, rows: Rows) -> float:
    if len(rows) <= EXACT_BLOCK:
        return float(np.linalg.eigvalsh(A.engine.block(rows))[-1])
    block = A.matrix[rows]
    if A.n <= EXACT_BLOCK:
        return float(np.linalg.eigvalsh(dense(conj(block).T @ block))[-1])
    if not backend.HAS_SCIPY:
        return float(by_lanczos(Direct(block, A.row_lengths[rows]))[0] ** 2)
    start = np.cos(np.arange(min(block.shape)) ** 2.0).astype(A.dtype)
    return float(backend.svds(block, k=1, v0=start, return_singular_vectors=False)[0] ** 2)

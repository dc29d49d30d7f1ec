"""Whether an x that does not solve Ax = b is a least-squares solution, without finding x*."""

import math

import numpy as np

from ..base.arrays import Array, adjoint_times, dense, numerical_rank
from ..base.backend import norm
from .system import System

STATIONARY = 1e-4  # above this, ‖Aᴴr‖/(‖A‖‖r‖) is not worth a closer look
ROUNDING = 1e-13
SVD_FLOPS = 2e8
SVD_ENTRIES = 2e6


def distance_from_least_squares(system: System, x: Array) -> float:
    """Bound the distance from x to the nearest least-squares solution, relative to ‖x‖.

    The result is infinite unless the system is also shown to be inconsistent. A small
    ‖Aᴴr‖/(‖A‖‖r‖) is not enough: the distance can be as large as ‖Aᴴr‖/σ_min². So a matrix that
    is too large for its σ_min to be found passes only if that ratio is at rounding level.
    """
    A = system.A
    r = system.b - A.matrix @ x
    gradient = norm(adjoint_times(A.matrix, r))
    residual = math.hypot(norm(r), system.zero_row_residual)
    if not gradient:
        return 0.0
    ratio = gradient / math.sqrt(A.frobenius2) / residual
    if ratio > STATIONARY:
        return math.inf
    if A.m * A.n > SVD_ENTRIES or A.m * A.n * min(A.m, A.n) > SVD_FLOPS:
        return 0.0 if ratio < ROUNDING else math.inf
    values = np.linalg.svd(dense(A.matrix), compute_uv=False)
    least = values[numerical_rank(values, max(A.m, A.n)) - 1]
    if gradient / least > residual / 2:  # that much of r may lie in the range of A
        return math.inf
    return float(gradient / least / least / (norm(x) or residual / values[0]))

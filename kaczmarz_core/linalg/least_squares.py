"""Test whether x is a least-squares solution of an inconsistent system, without finding x*."""

import math

import numpy as np

from ..base.arrays import Array, adjoint_times, dense, numerical_rank
from ..base.backend import norm
from .system import System

STATIONARY = 1e-4  # if ‖Aᴴr‖/(‖A‖‖r‖) is above this, x is not tested any further
ROUNDING = 1e-13
SVD_FLOPS = 2e8
SVD_ENTRIES = 2e6


def distance_from_least_squares(system: System, x: Array) -> float:
    """Bound the distance from x to the nearest least-squares solution, relative to ‖x‖.

    The result is infinite unless the system is also shown to be inconsistent.

    A small ratio ‖Aᴴr‖/(‖A‖‖r‖) is not enough, because the distance can be as large as
    ‖Aᴴr‖/σ_min². If the matrix is too large for σ_min to be found, the result is 0 when that ratio
    is as small as rounding error, and infinite otherwise.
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
    # The part of r in the range of A is at most gradient / least. If that could be most of r, the
    # system has not been shown to be inconsistent.
    if gradient / least > residual / 2:
        return math.inf
    return float(gradient / least / least / (norm(x) or residual / values[0]))

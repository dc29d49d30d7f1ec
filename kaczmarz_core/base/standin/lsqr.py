"""LSQR (Paige and Saunders, 1982), run until only rounding error is left."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .blas import Array, norm

SOLVED, LEAST_SQUARES, ILL_CONDITIONED, OUT_OF_STEPS = 4, 5, 3, 7  # as SciPy numbers them
ROUNDING = 2.0**-53


@dataclass(frozen=True)
class LinearOperator:
    """A matrix that is known only by its products Av and Aᴴu."""

    shape: tuple[int, int]
    matvec: Callable[[Array], Array]
    rmatvec: Callable[[Array], Array]
    dtype: object


def lsqr(
    A: LinearOperator, b: Array, *, atol: float, btol: float, conlim: float, iter_lim: int
) -> tuple[Array, int]:
    """Return the x of least norm that minimises ‖b − Ax‖, and the reason for stopping."""
    u, b_norm = _normalised(b)
    v, alpha = _normalised(A.rmatvec(u))
    x, w, rho_bar, phi_bar = np.zeros_like(v), v, alpha, b_norm
    if not alpha:
        return x, LEAST_SQUARES
    A_norm = inverse_norm = 0.0  # estimates of the Frobenius norms, which grow with each step
    for _ in range(iter_lim):
        u, beta = _normalised(A.matvec(v) - alpha * u)
        A_norm = math.hypot(A_norm, alpha, beta)
        v, alpha = _normalised(A.rmatvec(u) - beta * v)

        rho = math.hypot(rho_bar, beta)
        cos, sin = rho_bar / rho, beta / rho
        x = x + cos * phi_bar / rho * w
        inverse_norm = math.hypot(inverse_norm, norm(w) / rho)
        w = v - sin * alpha / rho * w
        rho_bar, phi_bar = -cos * alpha, sin * phi_bar  # up to sign, ‖Aᴴr‖/‖r‖ and ‖r‖

        if phi_bar <= max(btol, ROUNDING) * b_norm + max(atol, ROUNDING) * A_norm * norm(x):
            return x, SOLVED
        if abs(rho_bar) <= max(atol, ROUNDING) * A_norm:
            return x, LEAST_SQUARES
        if A_norm * inverse_norm >= conlim:
            return x, ILL_CONDITIONED
    return x, OUT_OF_STEPS


def _normalised(v: Array) -> tuple[Array, float]:
    length = norm(v)
    return v / (length or 1), length

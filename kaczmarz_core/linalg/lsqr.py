"""LSQR (Paige and Saunders, 1982), one step at a time. SciPy's does not show its iterates."""

import math

import numpy as np

from ..base.arrays import EPS, Array, norm2
from .operator import Operator


class Lsqr:
    """Golub–Kahan bidiagonalisation that starts from r₀. Rotations update its QR factorisation."""

    def __init__(self, A: Operator, r0: Array) -> None:
        self.A = A
        self.u, self.phi_bar = _normalised(r0)
        self.v, self.alpha = _normalised(A.direct.combine(self.u, A.all_rows))
        self.rho_bar = self.alpha
        self.w, self.Aw = np.zeros_like(self.v), np.zeros_like(self.u)
        self.carry = 0.0
        self.negligible = EPS * math.sqrt(A.frobenius2)
        self.least_residual = EPS * self.phi_bar

    def step(self) -> tuple[Array, Array] | None:
        """Return the next change dx and A·dx, or None once x minimises the residual."""
        # |ρ̄| is ‖Aᴴr‖/‖r‖ and φ̄ is ‖r‖. Once either is down to rounding error, further steps
        # would move x away from the solution.
        if abs(self.rho_bar) <= self.negligible or self.phi_bar <= self.least_residual:
            return None
        Av = self.A.matrix @ self.v
        self.w = self.v - self.carry * self.w
        self.Aw = Av - self.carry * self.Aw
        self.u, beta = _normalised(Av - self.alpha * self.u)
        back = self.A.direct.combine(self.u, self.A.all_rows)
        self.v, self.alpha = _normalised(back - beta * self.v)

        rho = math.hypot(self.rho_bar, beta)
        cos, sin = self.rho_bar / rho, beta / rho
        length = cos * self.phi_bar / rho
        self.carry = sin * self.alpha / rho
        self.rho_bar = -cos * self.alpha
        self.phi_bar *= sin
        return length * self.w, length * self.Aw


def _normalised(v: Array) -> tuple[Array, float]:
    length = math.sqrt(norm2(v))
    return v / (length or 1), length

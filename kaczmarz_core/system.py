"""Ax = b with a starting point, in the units that runs compute in."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy.linalg as la

from .arrays import EPS, Array, conj, nbytes, norm2
from .errors import InputError
from .once import once
from .operator import Operator
from .spectrum import triangle


@dataclass(frozen=True)
class System:
    """The equations of the nonzero rows, with x counted in a `unit` that brings it near 1."""

    A: Operator
    b: Array
    x0: Array
    unit: float
    floor2: float  # the squared residual of the zero rows, which no x changes
    b_norm: float  # what a residual is relative to
    target: Array | None = None  # what the error is measured against, if anything
    target_residual: Array | None = None  # b − A·target; None if that is only rounding

    @classmethod
    def of(cls, A: Operator, b: Array, x0: Array | None = None) -> "System":
        """Scale the user's b and x₀ to go with A."""
        x0 = np.zeros(A.n) if x0 is None else x0
        if np.iscomplexobj(b) or np.iscomplexobj(x0):
            A = A.as_complex
        with np.errstate(over="ignore", under="ignore", invalid="ignore"):
            b = b.astype(A.dtype) * A.scale
            size = max(np.abs(b[A.row_numbers] / A.row_lengths).max(initial=0), np.abs(x0).max())
            unit = math.ldexp(1, max(-1000, math.frexp(size)[1] - 1))
            b = b / unit
        if not (math.isfinite(size) and np.abs(b).max() < 1e140):
            raise InputError("b is too large for A: x would overflow. Divide b by a power of ten.")
        x0 = x0.astype(A.dtype) / unit
        b_norm = float(la.norm(b) or la.norm(A.matrix @ x0) or 1)
        return cls(A, b[A.row_numbers], x0, unit, norm2(np.delete(b, A.row_numbers)), b_norm)

    def limit(self) -> Array:
        """Return the least-squares solution nearest to x₀, which is x* + (I − A⁺A)x₀."""
        limit: Array = self.x0 + self.A.pseudoinverse(self.b - self.A.matrix @ self.x0)
        return limit

    def aimed_at(self, target: Array) -> "System":
        """Return this system with errors measured against `target`."""
        A = self.A
        gap = la.norm(A.matrix @ (target - self.x0) / A.row_lengths)
        rounding = la.norm(self.b / A.row_lengths) + math.sqrt(A.m) * la.norm(self.x0)
        if gap <= 8 * EPS * rounding:  # x₀ is the target; a ratio of rounding errors means nothing
            target = self.x0
        exact = A.pseudoinverse.satisfied(target, self.b)
        return replace(
            self, target=target, target_residual=None if exact else self.b - A.matrix @ target
        )

    def relative(self, residual2: Any) -> Any:
        """Turn squared residuals of the nonzero rows into ‖b − Ax‖/‖b‖."""
        return np.sqrt(residual2 + self.floor2) / self.b_norm

    @once
    def first_error2(self) -> float:
        """‖x₀ − target‖², the denominator of RSE."""
        return math.inf if self.target is None else norm2(self.x0 - self.target)

    @once
    def folded(self) -> tuple[Array, Array, Array]:
        """Â and b̂, of n + 1 rows, with ‖b̂ − Âx‖ = ‖b − Ax‖ for all x; and the rows Â·aᵢᴴ."""
        R = triangle(self.A.matrix, self.b)
        short = np.ascontiguousarray(R[:, :-1])
        return short, R[:, -1].copy(), conj(self.A.matrix) @ short.T

    @property
    def misfit(self) -> float:
        """The relative residual of the target: zero if the system is consistent."""
        left = 0.0 if self.target_residual is None else norm2(self.target_residual)
        return float(self.relative(left))

    @property
    def nbytes(self) -> int:
        """Roughly the memory that the system holds, apart from A."""
        return 3 * nbytes(self.b, self.x0) + nbytes(*vars(self).get("folded", ()))

    def __deepcopy__(self, memo: dict[int, Any]) -> "System":
        return self

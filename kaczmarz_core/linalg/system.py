"""Ax = b with a starting point, in the units that runs compute in."""

import math
import sys
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy.linalg as la

from ..base.arrays import EPS, Array, nbytes, norm2
from ..base.once import once
from ..errors import InputError
from .operator import Operator
from .spectrum import triangle

FOLDED_COLUMNS = 1_000
FAINT = 1e-140  # below this, squares come near to underflow
TOO_LARGE = "b is too large for A: x would overflow. Divide b, and any x0, by a power of ten."
TOO_SMALL = "b is too small for A: x would underflow. Multiply b by a power of ten."
TOO_FAR = "x0 is too large for b: ‖b − Ax‖/‖b‖ cannot be measured. Start nearer to zero."


@dataclass(frozen=True)
class System:
    """The equations of the nonzero rows, with x counted in a `unit` that brings it near 1."""

    A: Operator
    b: Array
    x0: Array
    unit: float
    floor: float  # the residual of the zero rows, which no x changes
    b_norm: float  # what a residual is relative to
    target: Array | None = None  # what the error is measured against, if anything
    target_residual: Array | None = None  # b − A·target; None if that is only rounding
    least_squares: bool = True  # whether the target is a least-squares solution
    set_aside: Array | None = None  # the user's b on the zero rows

    @classmethod
    def of(cls, A: Operator, b: Array, x0: Array | None = None) -> "System":
        """Scale the user's b and x₀ to go with A."""
        x0 = np.zeros(A.n) if x0 is None else x0
        if np.iscomplexobj(b) or np.iscomplexobj(x0):
            A = A.as_complex
        given = np.ascontiguousarray(b, A.dtype)
        used = A.row_numbers if A.m < len(b) else slice(None)
        with np.errstate(over="ignore", under="ignore", invalid="ignore"):
            distances = np.abs(given[used] * A.scale / A.row_lengths)
            size = max(distances.max(initial=0), np.abs(x0).max())
            power = max(-1000, math.frexp(size)[1] - 1)
            shift = round(math.log2(A.scale)) - power  # in one go, since b·scale may underflow
            b = np.ldexp(given.view(float), shift).view(A.dtype)
            unit, peak = math.ldexp(1, power), np.abs(b).max()
        if not (math.isfinite(size) and peak < 1 / FAINT):
            raise InputError(TOO_LARGE)
        lost = shift < 0 and peak < sys.float_info.min and given.any()
        if lost or (not size and given[used].any()):
            raise InputError(TOO_FAR if x0.any() else TOO_SMALL)
        x0 = x0.astype(A.dtype) / unit
        b_norm = float(la.norm(b) or la.norm(A.matrix @ x0) or 1)
        floor = float(la.norm(np.delete(b, used)))
        return cls(A, b[used], x0, unit, floor, b_norm, set_aside=np.delete(given, used))

    def limit(self) -> Array:
        """Return the least-squares solution nearest to x₀, which is x* + (I − A⁺A)x₀."""
        limit: Array = self.x0 + self.A.pseudoinverse(self.b - self.A.matrix @ self.x0)
        return limit

    def aimed_at(self, target: Array, *, least_squares: bool = True) -> "System":
        """Return this system with errors measured against `target`."""
        A = self.A
        gap = la.norm(A.matrix @ (target - self.x0) / A.row_lengths)
        rounding = la.norm(self.b / A.row_lengths) + math.sqrt(A.m) * la.norm(self.x0)
        if not least_squares:  # it may differ from x₀ where A does not look
            gap, rounding = la.norm(target - self.x0), la.norm(self.x0)
        if gap <= 8 * EPS * rounding:  # x₀ is the target; a ratio of rounding errors means nothing
            target = self.x0
        left = None if A.pseudoinverse.satisfied(target, self.b) else self.b - A.matrix @ target
        return replace(self, target=target, target_residual=left, least_squares=least_squares)

    def relative(self, residual2: Any) -> Any:
        """Turn squared residuals of the nonzero rows into ‖b − Ax‖/‖b‖."""
        with np.errstate(over="ignore"):
            ratio = np.sqrt(residual2 + self.floor**2) / self.b_norm
        if np.isinf(ratio).any():
            raise InputError(TOO_FAR)
        return ratio

    def unscaled(self, x: Array) -> Array:
        """Return x in the user's units, or raise `InputError` if it does not fit in them."""
        with np.errstate(over="ignore", under="ignore"):
            x = x * self.unit
        if not np.isfinite(x).all():
            raise InputError(TOO_LARGE)
        return x

    def confirm(self, x: Array, tol: float) -> None:
        """Raise `InputError` if an `unscaled` x has met the tolerance only through underflow."""
        if min(self.unit, self.b_norm) > FAINT:
            return
        x = x / self.unit
        if self.target is None:
            gap = math.hypot(la.norm(self.b - self.A.matrix @ x), self.floor)
            allowed, size = tol * self.b_norm, la.norm(abs(self.A.matrix) @ abs(x))
        else:
            gap, size = la.norm(x - self.target), la.norm(self.target)
            allowed = math.sqrt(tol) * math.sqrt(self.first_error2)
        if gap - 8 * EPS * size > allowed:
            raise InputError(TOO_FAR if self.b_norm <= FAINT and self.x0.any() else TOO_SMALL)

    @once
    def first_error2(self) -> float:
        """‖x₀ − target‖², the denominator of RSE."""
        return math.inf if self.target is None else norm2(self.x0 - self.target)

    @property
    def foldable(self) -> bool:
        """Whether A is dense, and tall enough for `folded` to pay."""
        return not self.A.sparse and self.A.m >= 2 * self.A.n and self.A.n <= FOLDED_COLUMNS

    @once
    def folded(self) -> tuple[Array, Array]:
        """Â and b̂, of n + 1 rows, with ‖b̂ − Âx‖ = ‖b − Ax‖ for all x."""
        R = triangle(self.A.matrix, self.b)
        return np.ascontiguousarray(R[:, :-1]), R[:, -1].copy()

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

"""Ax = b with a starting point, scaled to the units in which runs compute."""

import math
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..base.arrays import EPS, Array, nbytes, norm2
from ..base.backend import norm
from ..base.once import computed_once
from ..errors import InputError
from .bounded import Bounds, least_within
from .damped import DampedOperator
from .operator import Operator
from .ridge import ridge
from .spectrum import triangle

FOLDED_COLUMNS = 1_000
FAINT = 1e-140  # the square of a smaller number is close to underflow
TOO_LARGE = "b is too large for A: x would overflow. Divide b, and any x0, by a power of ten."
TOO_SMALL = "b is too small for A: x would underflow. Multiply b by a power of ten."
TOO_FAR = "x0 is too large for b: ‖b − Ax‖/‖b‖ cannot be measured. Start nearer to zero."


@dataclass(frozen=True)
class System:
    """The equations of the nonzero rows. x is divided by `unit`, which brings its size near 1.

    With damping, a point is [x; v], as `damped.py` explains. The target and the error leave out v.
    """

    A: Operator
    b: Array
    x0: Array
    unit: float
    zero_row_residual: float  # the residual of the zero rows, which no x changes
    b_norm: float  # what a residual is relative to
    target: Array | None = None  # what the error is measured against, if anything
    target_residual: Array | None = None  # b − A·target; None if undamped and zero up to rounding
    least_squares: bool = True  # whether the target is a least-squares solution
    set_aside: Array | None = None  # the user's b on the zero rows
    bounds: Bounds | None = None  # the values to which x is clipped

    @classmethod
    def of(
        cls,
        A: Operator,
        b: Array,
        x0: Array | None = None,
        damp: float = 0,
        bounds: Bounds | None = None,
    ) -> "System":
        """Scale the user's b, x₀ and bounds to go with A."""
        x0 = np.zeros(A.n) if x0 is None else x0
        if np.iscomplexobj(b) or np.iscomplexobj(x0):
            A = A.as_complex
        if bounds and A.dtype.kind == "c":
            raise InputError("Bounds cannot apply to a complex system. Leave out the bounds.")
        x0 = bounds.clip(x0) if bounds else x0
        if damp * A.scale:  # then the equation of a zero row is satisfied by its entry of v
            A, x0 = DampedOperator(A, damp), np.append(x0, np.zeros(A.m))
            b = np.where(np.isin(np.arange(len(b)), A.row_numbers), b, 0) if A.m < len(b) else b
        given = np.ascontiguousarray(b, A.dtype)
        used = A.row_numbers if A.m < len(b) else slice(None)
        with np.errstate(over="ignore", under="ignore", invalid="ignore"):
            distances = np.abs(given[used] * A.scale / A.row_lengths)
            size = max(distances.max(initial=0), np.abs(x0).max())
            typical = size or np.abs(given).max() * A.scale  # b may lie in the zero rows alone
            power = max(-1000, math.frexp(typical)[1] - 1)
            shift = (
                round(math.log2(A.scale)) - power
            )  # scale once, since b·scale alone may underflow
            parts = given.view(float)
            b = (parts * 2.0**shift if abs(shift) < 1000 else np.ldexp(parts, shift)).view(A.dtype)
            unit, peak = math.ldexp(1, power), np.abs(b).max()
            bounds = Bounds(bounds.low / unit, bounds.high / unit) if bounds else None
        if not (math.isfinite(size) and peak < 1 / FAINT):
            raise InputError(TOO_LARGE)
        lost = shift < 0 and peak < sys.float_info.min and given.any()
        if lost or (not size and given[used].any()):
            raise InputError(TOO_FAR if x0.any() else TOO_SMALL)
        x0 = x0.astype(A.dtype) / unit
        b_norm = float(norm(b) or norm(A.matrix @ x0) or 1)
        zero_row_residual = float(norm(np.delete(b, used)))
        aside = np.delete(given, used)
        return cls(A, b[used], x0, unit, zero_row_residual, b_norm, set_aside=aside, bounds=bounds)

    @computed_once
    def unknowns(self) -> int:
        """The number of entries of x."""
        return self.A.undamped.n

    @property
    def plain(self) -> bool:
        """Whether the problem is Ax = b as it stands, with neither damping nor strict bounds."""
        return not (self.A.damp or self.constrained)

    @property
    def constrained(self) -> bool:
        """Whether there are strict bounds, which are part of the problem."""
        return self.bounds is not None and self.bounds.strict

    def limit(self) -> Array:
        """Return the least-squares solution nearest to x₀, which is x* + (I − A⁺A)x₀.

        With damping or bounds, return the minimiser of ‖Ax − b‖² + λ²‖x − x₀‖² within the bounds.
        """
        A, damp, x0 = self.A.undamped, self.A.damp, self.x0[: self.unknowns]
        r = self.b - A.matrix @ x0
        limit: Array = x0 + (ridge(A.matrix, r, damp) if damp and A.m else A.pseudoinverse(r))
        if not self.bounds or norm(self.bounds.clip(limit) - limit) <= 8 * EPS * norm(limit):
            return self.bounds.clip(limit) if self.bounds else limit
        room = Bounds(self.bounds.low - x0, self.bounds.high - x0)
        return self.bounds.clip(x0 + least_within(A.matrix, r, damp, room))

    def aimed_at(self, target: Array, *, least_squares: bool = True) -> "System":
        """Return this system with errors measured against `target`."""
        A, x0 = self.A.undamped, self.x0[: self.unknowns]
        gap = norm(A.matrix @ (target - x0) / A.row_lengths)
        rounding = norm(self.b / A.row_lengths) + math.sqrt(A.m) * norm(x0)
        if self.A.damp or not least_squares:  # target − x₀ may then lie in the null space of A
            gap, rounding = norm(target - x0), norm(x0)
        if gap <= 8 * EPS * rounding:  # x₀ is the target; a ratio of rounding errors means nothing
            target = x0
        solves = not self.A.damp and A.pseudoinverse.satisfied(target, self.b)
        if least_squares and not (solves or self.A.damp) and x0.any():
            # The target was found from x₀, so its rounding errors are of the size of x₀.
            solves = A.pseudoinverse.satisfied(target - x0, self.first_residual)
        left = None if solves else self.b - A.matrix @ target
        return replace(self, target=target, target_residual=left, least_squares=least_squares)

    def relative(self, residual2: Any) -> Any:
        """Turn squared residuals of the nonzero rows into ‖b − Ax‖/‖b‖."""
        with np.errstate(over="ignore"):
            ratio = np.hypot(np.sqrt(residual2), self.zero_row_residual) / self.b_norm
        if np.isinf(ratio).any():
            raise InputError(TOO_FAR)
        return ratio

    def unscaled(self, x: Array) -> Array:
        """Convert one or more points to the user's x, or raise `InputError` if that overflows."""
        with np.errstate(over="ignore", under="ignore"):
            x = x[..., : self.unknowns] * self.unit
        if not np.isfinite(x).all():
            raise InputError(TOO_LARGE)
        return x

    @property
    def ordinary(self) -> bool:
        """Whether the scale is so moderate that converting to the user's units is always safe."""
        return min(self.unit, self.b_norm, 1 / self.unit) > FAINT

    def confirm(self, point: Callable[[], Array], tol: float) -> None:
        """Raise `InputError` if a converged point misses the tolerance in the user's units."""
        if min(self.unit, self.b_norm) > FAINT:
            return
        z = point()
        z[: self.unknowns] = x = self.unscaled(z) / self.unit
        if self.target is None:
            gap = math.hypot(norm(self.b - self.A.matrix @ z), self.zero_row_residual)
            allowed, size = tol * self.b_norm, norm(abs(self.A.undamped.matrix) @ abs(x))
            size += self.A.damp * norm(z[self.unknowns :])
        else:
            gap, size = norm(x - self.target), norm(self.target)
            allowed = math.sqrt(tol) * math.sqrt(self.first_error2)
        if gap - 8 * EPS * size > allowed:
            raise InputError(TOO_FAR if self.b_norm <= FAINT and self.x0.any() else TOO_SMALL)

    @computed_once
    def first_error2(self) -> float:
        """‖x₀ − target‖², the denominator of RSE."""
        return math.inf if self.target is None else self.error2(self.x0)

    def error2(self, point: Array) -> float:
        """Return ‖x − target‖², if there is a target."""
        return norm2((point[: self.unknowns] if self.A.damp else point) - self.target)

    @computed_once
    def scale_of_x(self) -> float:
        """A bound on the norms of x₀ and the target."""
        distance = 0.0 if self.target is None else self.first_error2**0.5
        return math.sqrt(norm2(self.x0)) + distance

    @computed_once
    def first_residual(self) -> Array:
        """b − Ax₀, which the caller must not change."""
        return self.b - self.A.matrix @ self.x0 if self.x0.any() else self.b

    @property
    def foldable(self) -> bool:
        """Whether A is dense, and tall enough for `folded` to pay."""
        return not self.A.sparse and self.A.m >= 2 * self.A.n and self.A.n <= FOLDED_COLUMNS

    @computed_once
    def folded(self) -> tuple[Array, Array]:
        """A small system Â, b̂ of n + 1 rows, with ‖b̂ − Âx‖ = ‖b − Ax‖ for all x."""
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
        others = nbytes(*vars(self).get("folded", ()))
        if self.bounds:
            others += nbytes(self.bounds.low, self.bounds.high)
        return 3 * nbytes(self.b, self.x0) + others + (self.A.nbytes if self.A.damp else 0)

    def __deepcopy__(self, memo: dict[int, Any]) -> "System":
        return self

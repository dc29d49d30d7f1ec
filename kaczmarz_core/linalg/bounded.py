"""Bounds on x, and the least-squares solution within them."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from ..base import norms
from ..base.arrays import EPS, Array, Matrix, adjoint_times
from ..base.backend import norm
from ..base.warning import warn
from ..errors import InputError
from .ridge import ridge

FORM = (
    "Give (low, high), such as (0, None). Each of the two may be a number, an array with an entry "
    "for each column of A, or None."
)
PAIRS = "If you have a (low, high) pair for each unknown, pass bounds=np.transpose(pairs)."
PATH = 0.25 ** np.arange(11)  # values of λ, in units of a typical singular value
PATIENCE = 3  # how many rounds in a row may fail to reduce the number of wrong entries
MOST_CORRECTIONS = 2_000
ROUNDING = 30 * EPS
MOST_CANCELLATION = 1e5  # in Ax. With more than this, rounding can hide the gradient's sign
DOUBTFUL = (
    "The least-squares solution within the bounds cannot be found accurately. Measure against the "
    "true x, add damping, or use kc.solve, which needs no x*."
)


@dataclass(frozen=True, eq=False)
class Bounds:
    """The least and the greatest value of each unknown, and how often x is clipped to them.

    Attributes:
        low: The lower bounds. They may be −∞.
        high: The upper bounds. They may be ∞.
        every: The number of steps from one clipping to the next. It is 1 for strict bounds.
        strict: Whether the bounds are part of the problem, as a user's are: x* lies within them,
            and so does every iterate. Tomography's bounds only guide the run. Between clippings
            it takes the steps of a run without bounds, by the same kernel.
    """

    low: Array
    high: Array
    every: int = 1
    strict: bool = True

    @classmethod
    def nonnegative_every(cls, steps: int) -> Self:
        """Return bounds that set the negative entries of x to zero once in so many steps."""
        return cls(np.array(0.0), np.array(math.inf), steps, strict=False)

    def clip(self, x: Array) -> Array:
        """Return the nearest point within the bounds, as a new array."""
        raised = np.maximum(x, self.low)
        return np.minimum(raised, self.high) if self._has_upper_bound else raised

    def same_as(self, other: "Bounds | None") -> bool:
        """Say whether other bounds allow the same values."""
        if other is None:
            return False
        return np.array_equal(self.low, other.low) and np.array_equal(self.high, other.high)

    @cached_property
    def _has_upper_bound(self) -> bool:
        return bool(np.isfinite(self.high).any())


def as_bounds(given: Any, n: int) -> Bounds | None:
    """Check the caller's bounds. Return None if they allow every x."""
    if given is None:
        return None
    is_list = isinstance(given, tuple | list) or (isinstance(given, np.ndarray) and given.ndim)
    if not is_list or len(given) != 2:
        raise InputError(f"bounds must be a pair, not {given!r:.40}. {FORM} {PAIRS}")
    low, high = _side(given[0], "lower", -math.inf, n), _side(given[1], "upper", math.inf, n)
    if (crossed := (low > high) | (low == math.inf) | (high == -math.inf)).any():
        j = crossed.argmax()
        raise InputError(
            f"The bounds allow no value for x[{j}]: it would have to be at least {low[j]:g} and at "
            f"most {high[j]:g}. {FORM} {PAIRS}"
        )
    if _may_be_pairs(given):
        warn(
            f"bounds={given!r} was read as (low, high): x[0] lies in [{low[0]:g}, {high[0]:g}] and "
            f"x[1] in [{low[1]:g}, {high[1]:g}]. If that is what you mean, pass low and high as "
            f"NumPy arrays to silence this warning. {PAIRS}"
        )
    return Bounds(low, high) if np.isfinite([low, high]).any() else None


def _may_be_pairs(given: Any) -> bool:
    """Say whether the bounds could also be read as one (low, high) pair for each unknown."""
    if not all(isinstance(side, tuple | list) and len(side) == 2 for side in given):
        return False
    if given[0][1] is not None and given[0][1] == given[1][0]:
        return False  # the two readings are the same
    return all(low is None or high is None or low < high for low, high in given)


def _side(given: Any, name: str, absent: float, n: int) -> Array:
    if isinstance(given, np.ndarray) and given.dtype == object:
        given = given.tolist()
    if isinstance(given, tuple | list):
        given = [absent if value is None else value for value in given]
    try:
        values = np.asarray(absent if given is None else given)
    except ValueError:
        values = np.array(None)
    if values.dtype.kind not in "iuf" or np.isnan(values).any():
        raise InputError(f"The {name} bound must hold real numbers, not {given!r:.40}. {FORM}")
    if values.shape not in {(), (n,)}:
        raise InputError(
            f"The {name} bound has shape {values.shape}, but A has {n} columns. {FORM}"
        )
    return np.full(n, values, float)


def least_within(A: Matrix, b: Array, damp: float, bounds: Bounds) -> Array:
    """Minimise ‖Ax − b‖² + λ²‖x‖² within the bounds, which must allow x = 0.

    If λ = 0 and there are many minimisers, return the shortest. That is the limit of the minimiser
    as λ tends to zero, so λ is lowered in stages. Each stage starts by guessing that the same
    entries lie on a bound as in the stage before.
    """
    search = _ActiveSet(A, b, bounds)
    path = PATH * norm(search.lengths) / math.sqrt(min(A.shape))
    for larger in path[path > damp]:
        search.minimise(larger)
    x = search.minimise(damp)
    if search.sides.any() and norm(search.lengths * x) > MOST_CANCELLATION * norm(b):
        raise InputError(DOUBTFUL)
    return x


class _ActiveSet:
    """A guess at which entries of x lie on a bound.

    `sides` is −1 for an entry on its lower bound, 1 on its upper bound, and 0 for a free entry.
    """

    def __init__(self, A: Matrix, b: Array, bounds: Bounds) -> None:
        self.A, self.b, self.bounds = A, b, bounds
        self.lengths = np.sqrt(norms.column_squares(A))
        self.sides = np.zeros(A.shape[1])

    def minimise(self, damp: float) -> Array:
        """Correct all the wrong entries at once, while that helps (Júdice and Pires, 1994)."""
        fewest, patience = math.inf, PATIENCE
        while True:
            x, outside, pull = self._try(damp)
            wrong = np.flatnonzero(outside + pull)
            if not len(wrong):
                return self.bounds.clip(x)
            self.sides[wrong] = outside[wrong]
            if len(wrong) < fewest:
                fewest, patience = len(wrong), PATIENCE
            else:
                patience -= 1
            if not patience:
                return self._descend(self.bounds.clip(x), damp)

    def _descend(self, point: Array, damp: float) -> Array:
        """Correct one entry at a time, never leaving the bounds (after Lawson and Hanson, 1974)."""
        for _ in range(MOST_CORRECTIONS):
            x, outside, pull = self._try(damp)
            if len(out := np.flatnonzero(outside)):
                shares = (self.bounds.clip(x) - point)[out] / (x - point)[out]
                first = out[shares == shares.min()]
                self.sides[first] = outside[first]
                point = self.bounds.clip(point + shares.min() * (x - point))
                continue
            point = self.bounds.clip(x)
            if not pull.any():
                return point
            self.sides[pull.argmax()] = 0
        raise InputError(DOUBTFUL)

    def _try(self, damp: float) -> tuple[Array, Array, Array]:
        """Return the best x for the present guess, and two arrays that show where it is wrong.

        The first is −1 or 1 for each entry that is below or above its bounds. The second says how
        hard the gradient pulls each entry away from its bound. If both are zero, x is optimal.
        """
        A, b, low, high = self.A, self.b, self.bounds.low, self.bounds.high
        free = self.sides == 0
        x = np.where(free, 0, np.where(self.sides < 0, low, high))
        x[free] = ridge(A[:, free], b - A @ x, damp)
        beyond = x - self.bounds.clip(x)
        pull = -self.sides * (adjoint_times(A, b - A @ x) - damp**2 * x) * (low < high)
        felt = pull > ROUNDING * self.lengths * (norm(b) + norm(self.lengths * x))
        return x, np.sign(beyond) * (abs(beyond) > ROUNDING * norm(x)), pull * felt

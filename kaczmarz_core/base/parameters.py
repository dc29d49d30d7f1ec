"""Numeric settings with their ranges, defaults and help."""

import math
from dataclasses import dataclass
from numbers import Real
from typing import cast

from ..errors import InputError


@dataclass(frozen=True)
class Parameter:
    """A number that the user sets. It must be finite and lie between `low` and `high`."""

    name: str
    symbol: str
    default: float
    low: float
    high: float
    help: str
    low_open: bool = False
    high_open: bool = False
    integer: bool = False

    @property
    def range(self) -> str:
        """The allowed values as an interval, such as ``(0, 1]``."""
        left = "(" if self.low_open else "["
        right = (
            "∞)" if self.high == math.inf else f"{self.high:.12g}{')' if self.high_open else ']'}"
        )
        return f"{left}{self.low:.12g}, {right}"

    def check(self, value: object) -> float:
        """Return `value` as an int or a float, or raise `InputError`."""
        if isinstance(value, Real) and not isinstance(value, bool) and self._admits(value):
            return int(cast(float, value)) if self.integer else float(value)
        label = self.name if self.symbol == self.name else f"{self.name} ({self.symbol})"
        kind = "a whole number" if self.integer else "a number"
        raise InputError(
            f"{label} must be {kind} in {self.range}, not {value!s:.40}. Try {self.default:g}."
        )

    def parse(self, text: str) -> float:
        """Read the value from text, or raise `InputError`."""
        try:
            value = int(text) if text.isdecimal() else float(text)
        except ValueError:
            return self.check(repr(text))
        return self.check(value)

    def _admits(self, value: Real) -> bool:
        try:
            number = float(value)
        except OverflowError:
            return False
        above = number > self.low if self.low_open else number >= self.low
        below = number < self.high if self.high_open else number <= self.high
        whole = number.is_integer() or not self.integer
        return math.isfinite(number) and above and below and whole


ETA = Parameter(
    "eta", "η", 0.1, 0, 1, low_open=True,
    help="A row is selected if its score is at least η times the largest: small η, big blocks.",
)  # fmt: skip
P = Parameter(
    "p", "p", 2.0, 1, math.inf,
    help="The norm that a row's residual is measured against, and the power of its score.",
)  # fmt: skip
OMEGA = Parameter(
    "omega", "ω", 1.0, 0, 2, low_open=True, high_open=True,
    help="Relaxation scales each step: below 1 a projection stops short, above 1 it overshoots.",
)  # fmt: skip
THETA = Parameter(
    "theta", "θ", 0.5, 0, 1,
    help="Greed: 0 admits every row beyond the weighted mean distance, 1 only the farthest.",
)  # fmt: skip
SIZE = Parameter(
    "size", "size", 10, 1, math.inf, integer=True,
    help="The number of rows in a block, or in a sample.",
)  # fmt: skip
Q = Parameter(
    "q", "q", 0.7, 0, 1, low_open=True,
    help="The share of rows to trust, nearest to x first. Best just below the share of good rows.",
)  # fmt: skip
SHRINK = Parameter(
    "shrink", "λ", 5.0, 0, math.inf,
    help="Each entry is moved this far towards zero: a large λ favours a sparse x, but is slow.",
)  # fmt: skip
METHOD_PARAMETERS = {p.name: p for p in (ETA, P, OMEGA, THETA, SIZE, Q, SHRINK)}

TOL = Parameter(
    "tol", "tolerance", 1e-6, 0, math.inf,
    help="A run stops once its RSE is below this.",
)  # fmt: skip
MAX_ITER = Parameter(
    "max_iter", "iteration limit", 10_000, 0, math.inf, integer=True,
    help="A run that has not converged stops after this many steps.",
)  # fmt: skip
SEED = Parameter(
    "seed", "seed", 0, 0, math.inf, integer=True,
    help="Fixes the x that makes b, the noise, and the choices of random methods.",
)  # fmt: skip
NOISE = Parameter(
    "noise", "noise", 0.0, 0, math.inf,
    help="Adds Gaussian noise to b, with this norm relative to ‖b‖.",
)  # fmt: skip
CORRUPT = Parameter(
    "corrupt", "corrupted share of b", 0.0, 0, 1,
    help="This share of the entries of b gets random errors, about ten times their usual size.",
)  # fmt: skip
DAMP = Parameter(
    "damp", "damp", 0.0, 0, math.inf,
    help="Seeks the least ‖Ax − b‖² + damp²‖x‖²: a worse fit, for a shorter x with less noise.",
)  # fmt: skip
NONZEROS = Parameter(
    "nonzeros", "nonzeros in x", 8, 1, math.inf, integer=True,
    help="The x that makes b is zero but for this many entries.",
)  # fmt: skip

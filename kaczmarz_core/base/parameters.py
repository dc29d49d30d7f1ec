"""Numeric settings with their ranges, defaults and help.

To add a parameter for methods, declare a `SliderParameter` here, put it in `METHOD_PARAMETERS`,
and use its name as an argument of a rule or a step. Its link key, its slider and its flag on the
command line then exist without more code.
"""

import math
from dataclasses import dataclass, replace
from numbers import Real
from typing import Self, cast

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
        right = ")" if self.high_open or self.high == math.inf else "]"
        high = "∞" if self.high == math.inf else f"{self.high:.12g}"
        return f"{left}{self.low:.12g}, {high}{right}"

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


@dataclass(frozen=True, kw_only=True, repr=False)
class SliderParameter(Parameter):
    """A parameter that has a slider in the app.

    Attributes:
        stops: The positions of the slider. Round values let visitors share cached runs.
        words: What the present value means, shown under the slider. This template may use
            {value}; {percent}, the value as a percentage; {exponent}, the value as a superscript;
            {rows}, the value as a number of rows; and {taken}, the run's mean block size.
        words_at: One value that has other words, and those words.
        tuning: The values that are tried when a method is tuned.
        app_default: The value at which the app opens, if that differs from `default`.
        app_high: The largest value that the app accepts, if that differs from `high`.
        always_shown: Whether every link has the value, and the slider is there even when no
            chosen method uses it.
    """

    stops: tuple[float, ...]
    words: str
    words_at: tuple[float, str] | None = None
    tuning: tuple[float, ...]
    app_default: float | None = None
    app_high: float | None = None
    always_shown: bool = False

    def in_the_app(self) -> Self:
        """Return this parameter with the app's own default and upper limit."""
        default = self.default if self.app_default is None else self.app_default
        high = self.high if self.app_high is None else self.app_high
        return replace(self, default=default, high=high)


def spaced(*stretches: tuple[float, float, float]) -> tuple[float, ...]:
    """Return the positions of a slider. Each stretch is (first value, last value, spacing)."""
    positions = set()
    for first, last, spacing in stretches:
        gaps = round((last - first) / spacing)
        positions |= {round(float(first + n * spacing), 6) for n in range(gaps + 1)}
    return tuple(sorted(positions))


ETA = SliderParameter(
    "eta", "η", 0.1, 0, 1, low_open=True,
    help="A row is selected if its score is at least η times the largest score, so a small η "
    "gives large blocks.",
    stops=spaced((0.001, 0.01, 0.001), (0.01, 0.1, 0.005), (0.1, 0.5, 0.01), (0.5, 1, 0.025)),
    words="rows with at least {percent} of the top score{taken}",
    words_at=(1, "rows with only the top score{taken}"),
    tuning=(0.01, 0.025, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 0.7, 1.0),
    app_default=0.15, always_shown=True,
)  # fmt: skip
P = SliderParameter(
    "p", "p", 2.0, 1, math.inf,
    help="A row's score is its absolute residual divided by its p-norm, raised to the power p.",
    stops=spaced((1, 4, 0.1), (4, 10, 0.5)),
    words="score = (|residual| / row’s {value}-norm){exponent}",
    tuning=(1.0, 2.0, 3.0),
    always_shown=True,
)  # fmt: skip
OMEGA = SliderParameter(
    "omega", "ω", 1.0, 0, 2, low_open=True, high_open=True,
    help="Each step is multiplied by ω, so a projection stops short if ω is below 1 and goes too "
    "far if ω is above 1.",
    stops=spaced((0.05, 1.95, 0.05)),
    words="{percent} of the full step",
    words_at=(1, "the full step"),
    tuning=(0.6, 1.0, 1.2, 1.4, 1.6, 1.8),
)  # fmt: skip
THETA = SliderParameter(
    "theta", "θ", 0.5, 0, 1,
    help="At θ = 0 any row that is farther from x than the weighted mean distance can be drawn, "
    "and at θ = 1 only the farthest row.",
    stops=spaced((0, 1, 0.05)),
    words="rows at least {percent} of the way from the weighted mean score to the top",
    tuning=(0.0, 0.25, 0.5, 0.75, 1.0),
)  # fmt: skip
SIZE = SliderParameter(
    "size", "size", 10, 1, math.inf, integer=True,
    help="The number of rows in a block, or in a sample.",
    stops=spaced((1, 20, 1), (20, 100, 5), (100, 500, 50)),
    words="{rows} at a time",
    tuning=(1, 2, 5, 10, 20, 50, 100),
    app_high=1e7,
)  # fmt: skip
Q = SliderParameter(
    "q", "q", 0.7, 0, 1, low_open=True,
    help="The method trusts this share of the rows, those nearest to x. Set q a little below the "
    "share of correct rows.",
    stops=spaced((0.05, 1, 0.05)),
    words="trust the {percent} of rows nearest to x",
    tuning=(0.5, 0.6, 0.7, 0.8, 0.9, 1.0),
)  # fmt: skip
SHRINK = SliderParameter(
    "shrink", "λ", 5.0, 0, math.inf,
    help="Each entry is moved this far towards zero. A large λ favours a sparse x, but is slow.",
    stops=spaced((0, 2, 0.1), (2, 10, 0.5), (10, 30, 2)),
    words="entries within {value} of zero become zero",
    tuning=(0.0, 1.0, 2.0, 5.0, 10.0),
    app_high=1e12,
)  # fmt: skip
# Sliders and the keys of links come in this order. Add a new parameter at the end.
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
    help="The same seed gives the same true x, the same noise, and the same random choices.",
)  # fmt: skip
NOISE = Parameter(
    "noise", "noise", 0.0, 0, math.inf,
    help="Adds Gaussian noise to b. The norm of the noise is this number times ‖b‖.",
)  # fmt: skip
CORRUPT = Parameter(
    "corrupt", "corrupted share of b", 0.0, 0, 1,
    help="This share of the entries of b gets random errors of about ten times a typical entry.",
)  # fmt: skip
DAMP = SliderParameter(
    "damp", "damp", 0.0, 0, math.inf,
    help="The methods minimise ‖Ax − b‖² + damp²‖x‖², so x fits b less well but is shorter and "
    "less sensitive to noise.",
    stops=(0, *(float(f"{n}e{power}") for power in range(-3, 1) for n in (1, 1.5, 2, 3, 5, 7))),
    words="directions with σ below {value} are more than halved",
    words_at=(0, "no damping"),
    tuning=(),  # damping changes the problem, so it is never tuned
    app_high=1e12,
)  # fmt: skip
NONZEROS = Parameter(
    "nonzeros", "nonzeros in x", 8, 1, math.inf, integer=True,
    help="The true x, from which b is made, has this many nonzero entries.",
)  # fmt: skip

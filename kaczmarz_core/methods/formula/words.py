"""The names that a formula may use, and what each one computes.

Every value is a NumPy float, a truth value, or a vector with an entry for each nonzero row. So
arithmetic never raises an error or takes long: both 1/0 and 9^9^9 are infinite.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...base import arrays
from ...base.arrays import Array, abs2
from ...base.parameters import METHOD_PARAMETERS
from ...errors import InputError
from .. import selection
from ..residual_iterate import ResidualIterate

# The parameters that a formula may use. A pin lists their values in this order, so add a new one
# at the end.
PARAMETERS = ("eta", "p", "theta", "q", "size")
# Those whose symbol is a Greek letter, which may be typed in place of the name.
GREEK = {
    name: symbol for name in PARAMETERS if not (symbol := METHOD_PARAMETERS[name].symbol).isascii()
}
# Values within this relative distance count as equal. It is twice the built-in rules' allowance,
# because a formula may compare the squares of their scores.
TIE = 2 * (1 - arrays.TIE)


@dataclass(frozen=True)
class Word:
    """A variable or function of the formula language. `compute` gets the iterate first."""

    compute: Callable[..., Any]
    takes: str = ""  # a letter for each argument: v for any value, n for one number for all rows
    by_row: bool = True  # whether it has a value for each row
    truth: bool = False  # whether its value is true or false
    moves: bool = False  # whether it changes from step to step even if its arguments do not
    usage: str = ""  # an example for error messages


def residual(s: ResidualIterate) -> Array:
    """Return r on the nonzero rows, in the units of the user's b."""
    return s.r if (unit := s.system.unit / s.A.scale) == 1 else s.r * unit


def _signed_residual(s: ResidualIterate) -> Array:
    if s.A.dtype.kind == "c":
        raise InputError(
            "This system is complex, so values of r cannot be compared. Write abs(r), or use d."
        )
    return residual(s)


def _distances(s: ResidualIterate) -> Array:
    unit = np.float64(s.system.unit)
    return abs2(s.r) / s.memory("squares in x's units", lambda: s.A.row_squares / unit / unit)


def _norms(s: ResidualIterate, p: float) -> Array:
    if not p >= 1:
        raise InputError(f"norm(p) needs p ≥ 1, not {p:g}.")
    return (s.A.peaks if p == math.inf else s.A.row_norms(float(p))) / s.A.scale


def _rows(s: ResidualIterate, v: Any) -> Array:
    return v if v.ndim else np.full(s.A.m, v)


def _quantile(s: ResidualIterate, v: Any, q: float) -> Any:
    place = min(max(float(q), 0), 1) * (s.A.m - 1) if q == q else 0
    rank = int(place + 1e-9)
    ordered = np.partition(_rows(s, v), rank)
    if place - rank < 1e-9:
        return ordered[rank]
    above = ordered[rank + 1 :]
    return ordered[rank] + (place - rank) * (above[above.argmin()] - ordered[rank])


def _top(s: ResidualIterate, v: Any, count: float) -> Array:
    """Mark the `count` rows with the largest values. In a tie, the earlier row is taken."""
    v, chosen = _rows(s, v), np.zeros(s.A.m, bool)
    count = int(min(count, s.A.m)) if count >= 1 else 0
    if count == 1 and not math.isnan(v[first := v.argmax()]):
        chosen[first] = True
    elif count:
        least = -np.partition(-v, count - 1)[count - 1]  # NaN sorts last
        chosen = v > least if least == least else v == v
        chosen[(v == least).nonzero()[0][: count - np.count_nonzero(chosen)]] = True
    return chosen


def _draw(s: ResidualIterate, weights: Any, count: float) -> Array:
    """Draw `count` different rows. A row whose weight is not positive is never drawn."""
    weights = np.fmax(_rows(s, weights), 0)
    if count == 1 and 0 < (cumulative := weights.cumsum())[-1] < math.inf:
        chosen = np.zeros(s.A.m, bool)
        chosen[selection.draw(s, cumulative)] = True
        return chosen
    # After Efraimidis and Spirakis: divide each weight by an independent exponential variable, and
    # take the largest. This equals drawing the rows one by one without replacement.
    return _top(s, weights / s.rng.exponential(size=s.A.m), count) & (weights > 0)


VARIABLES = {
    "r": Word(_signed_residual, moves=True),
    "d": Word(_distances, moves=True),
    "i": Word(lambda s: s.A.row_numbers + 1.0),
    "k": Word(lambda s: np.float64(s.k), by_row=False, moves=True),
    "m": Word(lambda s: np.float64(s.A.m), by_row=False),
}
ABS_R = Word(lambda s: np.abs(residual(s)), moves=True)
ENTRYWISE = {"abs": np.abs, "sqrt": np.sqrt, "log": np.log}
PAIRWISE = {"max": np.maximum, "min": np.minimum}
FUNCTIONS = {
    "max": Word(lambda _, v: v[v.argmax()] if v.ndim else v, "v", False, usage="max(d)"),
    "min": Word(lambda _, v: v[v.argmin()] if v.ndim else v, "v", False, usage="min(d)"),
    "sum": Word(lambda s, v: np.add.reduce(_rows(s, v)), "v", False, usage="sum(d)"),
    "mean": Word(lambda s, v: np.add.reduce(_rows(s, v)) / s.A.m, "v", False, usage="mean(d)"),
    "median": Word(lambda s, v: _quantile(s, v, 0.5), "v", False, usage="median(d)"),
    "quantile": Word(_quantile, "vn", False, usage="quantile(d, q)"),
    "norm": Word(_norms, "n", usage="norm(p)"),
    "top": Word(_top, "vn", truth=True, usage="top(d, size)"),
    "draw": Word(_draw, "vn", truth=True, moves=True, usage="draw(d, 1)"),
}
NAMES = (*VARIABLES, *PARAMETERS, *ENTRYWISE, *FUNCTIONS, "and", "or", "not")


def at_least(a: Any, b: Any) -> Any:
    """Test a ≥ b, allowing for rounding, so that values that are equal in theory pass the test."""
    if b.ndim and not a.ndim:
        return a * (1 + TIE if a > 0 else 1 - TIE) >= b
    if b.ndim:
        return a >= b * (1 - TIE * np.sign(b))
    return a >= b * (1 - TIE if b > 0 else 1 + TIE)


COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    ">=": at_least,
    "<=": lambda a, b: at_least(b, a),
    ">": lambda a, b: (a > b) & ~at_least(b, a),
    "<": lambda a, b: (a < b) & ~at_least(a, b),
    "==": lambda a, b: at_least(a, b) & at_least(b, a),
    "!=": lambda a, b: ~(at_least(a, b) & at_least(b, a)),
}

"""A small system that a link carries: `system=2,1,4&system=1,3,7` are the rows of [A | b]."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from kaczmarz_core import InputError
from kaczmarz_core.base import Array, dense
from kaczmarz_core.matrices import number_text, readers

from .limits import budget
from .uploads import Source

SIDE = 12
EXAMPLE = ("2,1,-1,1", "1,3,2,13", "1,-1,3,8")
TOO_LARGE = (
    f"A link holds up to {SIDE} equations in {SIDE} unknowns. Enter a larger system on the "
    "Matrices page."
)
PLAINLY = "Write one equation on each line, as in 2x + 1.5y = 4, or use the Matrices page."


def checked(texts: Sequence[str]) -> tuple[str, ...]:
    """Return the rows in their standard form, or raise `InputError`."""
    cells = [text.split(",") for text in texts]
    if len(cells) > SIDE or any(len(row) > SIDE + 1 for row in cells):
        raise InputError(TOO_LARGE)
    if len(set(map(len, cells))) > 1 or any(len(row) < 2 for row in cells):
        raise InputError(
            "Each row of the system needs the same number of coefficients, followed by its entry "
            "of b."
        )
    return tuple(",".join(_text(_value(cell)) for cell in row) for row in cells)


def load(rows: Sequence[str]) -> Source:
    """Return the A and b of checked rows."""
    table = np.array([[_value(cell) for cell in row.split(",")] for row in rows])
    return Source("Typed system", table[:, :-1].copy(), table[:, -1].copy())


def typed(text: str) -> tuple[str, ...]:
    """Read typed text, in any form that the Matrices page reads.

    If the text does not say which numbers are b, the last column is b.
    """
    try:
        loaded = readers.read(text.encode(), limits=budget().matrices)
    except readers.AmbiguousError as question:  # this field has no way to ask the user
        raise InputError(f"{question.cause} {PLAINLY}") from None
    if max(loaded.A.shape) > SIDE + 1:
        raise InputError(TOO_LARGE)
    A = dense(loaded.A)
    if any(np.iscomplexobj(part) for part in (A, loaded.b) if part is not None):
        raise InputError("A link holds real numbers. Type a complex system on the Matrices page.")
    return rows_of(A[:, :-1], A[:, -1]) if loaded.b is None else rows_of(A, loaded.b)


def rows_of(A: Array, b: Array) -> tuple[str, ...]:
    """Return the rows of a real system, or raise `InputError`."""
    return checked([",".join(map(repr, row)) for row in np.column_stack([A, b]).tolist()])


def written(rows: Sequence[str]) -> str:
    """Return checked rows as a person would write them."""
    return "\n".join(" | ".join(row.replace(",", "  ").rsplit("  ", 1)) for row in rows)


def _value(text: str) -> float:
    above, slash, below = text.replace("−", "-").partition("/")
    try:
        value = float(above) / (float(below) if slash else 1)
    except (ValueError, ZeroDivisionError):
        value = math.nan
    if not math.isfinite(value):
        raise InputError(
            f"Each entry of the system must be a number, such as -2.5 or 1/3, not {text!r:.40}."
        )
    return value + 0.0


def _text(value: float) -> str:
    """Write a number as a decimal or, if that is long and a fraction is exact, as in 1/3."""
    decimal, ratio = number_text(value), Fraction(value).limit_denominator(10_000)
    exact = abs(value) < 1e6 and ratio.numerator / ratio.denominator == value
    return str(ratio) if exact and len(decimal) > 10 else decimal

"""Find the order of rows for a formula that takes one row a step and does not depend on x.

A kernel can then run the formula, since it needs the rows in advance.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...linalg.system import System
from .. import selection
from ..parts import RowOrder
from .program import OPERATORS
from .reading import Formula
from .words import FUNCTIONS, PARAMETERS, VARIABLES

MOST_STEPS = 1_000_000
ARITHMETIC = {"+", "-", "*", "/", "%", "^", "minus", "m", *PARAMETERS}
ROW, ONE = Formula("i", by_row=True), Formula("1.0")


def row_order(
    formula: Formula, s: System, values: Mapping[str, float], steps: int
) -> RowOrder | None:
    """Return the order of rows for `draw(weights, 1)` or `i == f(k)`, or None for other formulas.

    The result is also None if the formula would take no row at one of the `steps`.
    """
    first, second = (*formula.arguments, ONE, ONE)[:2]
    if formula.word == "draw" and second == ONE and _made_of(first, "i", "norm"):
        with np.errstate(all="ignore"):
            cumulative = np.fmax(_value(first, s, values) + np.zeros(s.A.m), 0).cumsum()
        if 0 < cumulative[-1] < np.inf:
            return lambda state, _, count: selection.draw(state, cumulative, count)
    if formula.word == "==" and first == ROW and _made_of(second, "k") and 0 < steps <= MOST_STEPS:
        with np.errstate(all="ignore"):
            wanted = _value(second, s, {**values, "k": np.arange(steps)}) + np.zeros(steps) - 1
        order = s.A.row_numbers.searchsorted(wanted).clip(max=s.A.m - 1)
        if (s.A.row_numbers[order] == wanted).all():
            return lambda _, k, count: order.take(np.arange(k, k + count), mode="clip")
    return None


def _made_of(formula: Formula, *more: str) -> bool:
    """Say whether a formula has only numbers, parameters, arithmetic and the words `more`."""
    return all(word[0].isdigit() or word in ARITHMETIC or word in more for word in formula.words)


def _value(formula: Formula, s: System, values: Mapping[str, Any]) -> Any:
    """Evaluate without an iterate. The words i, m and norm read only `s.A`."""
    word, arguments = formula.word, [_value(a, s, values) for a in formula.arguments]
    if word in OPERATORS:
        return OPERATORS[word](*arguments)
    if word in values or word[0].isdigit():
        return np.float64(values.get(word, word))
    return (VARIABLES | FUNCTIONS)[word].compute(s, *arguments)

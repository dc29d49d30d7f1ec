"""Turn a formula into a list of NumPy calls, in which nothing is computed twice."""

import math
import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from ..parts import Selection
from ..residual_iterate import ResidualIterate
from .reading import Formula
from .words import ABS_R, COMPARISONS, ENTRYWISE, FUNCTIONS, PAIRWISE, PARAMETERS, VARIABLES

OPERATORS: dict[str, Callable[..., Any]] = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv,
    "%": operator.mod, "^": operator.pow, "minus": operator.neg, "plus": operator.pos,
    "and": lambda *tests: reduce(operator.and_, tests),
    "or": lambda *tests: reduce(operator.or_, tests),
    "not": operator.invert, **COMPARISONS, **ENTRYWISE, **PAIRWISE,
}  # fmt: skip
LOGIC = {"and", "or", "not"}
STATE = 0  # the index of the iterate in the list of values
# The index of the result, the function, a getter for its arguments, and whether it has only one.
Call = tuple[int, Callable[..., Any], Callable[[list[Any]], Any], bool]


class Program:
    """A formula that can be called like the function of a rule.

    Values that are the same at every step are computed only once for each run.
    """

    def __init__(self, formula: Formula) -> None:
        self._values: list[Any] = [None]
        self._places: dict[Formula, int] = {}
        self._moving: set[int] = set()
        self._once: list[Call] = []
        self._each_step: list[Call] = []
        # top(v, 1) needs only the index of the largest value, and no truth value for each row.
        one = formula.word == "top" and formula.arguments[1].word == "1.0"
        self._largest = one and formula.arguments[0].by_row
        self._result = self._number(formula.arguments[0]) if self._largest else self._place(formula)
        self._parameters = {f.word: at for f, at in self._places.items() if f.word in PARAMETERS}
        # If it compares scores with one threshold: their indices, and whether low scores are taken.
        self._against: tuple[int, int, bool] | None = None
        if formula.word in {">=", ">", "<=", "<"}:
            left, right = formula.arguments
            if left.by_row != right.by_row and not (left.truth or right.truth):
                scores, threshold = (left, right) if left.by_row else (right, left)
                below = formula.word.startswith("<") == left.by_row
                self._against = self._places[scores], self._places[threshold], below

    @np.errstate(all="ignore")
    def __call__(self, s: ResidualIterate, **parameters: float) -> Selection:
        values = s.memory("formula", lambda: self._begin(s, parameters)).copy()
        values[STATE] = s
        _run(self._each_step, values)
        chosen = values[self._result]
        if self._largest:
            first = chosen.argmax(keepdims=True)
            if not math.isnan(chosen.item(first.item())):
                return Selection(first)
            chosen = FUNCTIONS["top"].compute(s, chosen, 1)
        if chosen.ndim:
            rows = chosen.nonzero()[0]
        elif chosen:  # one truth value for all the rows
            rows = s.A.all_rows
        else:
            rows = s.A.all_rows[:0]
        if not self._against:
            return Selection(rows)
        scores, threshold, below = self._against
        return Selection(rows, values[scores], values[threshold], below=below)

    def _begin(self, s: ResidualIterate, parameters: dict[str, float]) -> list[Any]:
        values = [s, *self._values[1:]]
        for name, place in self._parameters.items():
            values[place] = np.float64(parameters[name])
        _run(self._once, values)
        return [None, *values[1:]]

    def _place(self, formula: Formula) -> int:
        if formula not in self._places:
            self._places[formula] = self._add(formula)
        return self._places[formula]

    def _add(self, formula: Formula) -> int:
        name, arguments = formula.word, formula.arguments
        if name[0].isdigit() or name in PARAMETERS:
            self._values.append(None if name in PARAMETERS else np.float64(name))
            return len(self._values) - 1
        if name == "abs" and arguments[0].word == "r":  # unlike r alone, this allows a complex r
            return self._call(ABS_R.compute, [STATE], moves=True)
        places = [self._place(a) if name in LOGIC else self._number(a) for a in arguments]
        word = (VARIABLES | FUNCTIONS).get(name)
        if word and len(word.takes) == len(places):
            return self._call(word.compute, [STATE, *places], moves=word.moves)
        return self._call(OPERATORS[name], places)

    def _number(self, formula: Formula) -> int:
        """Return the index of a value for use in arithmetic, where true is 1 and false is 0."""
        place = self._place(formula)
        return self._call(lambda truth: truth.astype(float), [place]) if formula.truth else place

    def _call(self, function: Callable[..., Any], places: list[int], *, moves: bool = False) -> int:
        result = len(self._values)
        self._values.append(None)
        if moves or self._moving.intersection(places):
            self._moving.add(result)
        calls = self._each_step if result in self._moving else self._once
        calls.append((result, function, operator.itemgetter(*places), len(places) == 1))
        return result


def _run(calls: list[Call], values: list[Any]) -> None:
    for place, function, pick, single in calls:
        values[place] = function(pick(values)) if single else function(*pick(values))

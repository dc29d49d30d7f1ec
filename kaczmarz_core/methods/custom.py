"""A method whose rule the user wrote, as a formula or as a function."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ..base.arrays import Array, Rows, frozen
from ..base.parameters import Q
from ..errors import InputError
from ..kernels import loops
from . import formula, selection, steps
from .formula.words import PARAMETERS, residual
from .looks import SOLID, Colour, Look
from .parts import Counts, Rule, Score, Selection
from .residual_iterate import ResidualIterate
from .table import FGBK_FORMULA, METHODS, Method

NAME, LABEL = "custom", "Your rule"
LOOK = Look(Colour.PINK, SOLID)


def _average(s: ResidualIterate, rows: Rows) -> bool:
    """Take FGBK's step. On one row it equals the projection, which is cheaper to compute."""
    return (steps.projection if len(rows) == 1 else steps.average).function(s, rows)


def _average_flops(c: Counts) -> Array:
    return np.where(c.size == 1, steps.projection.flops(c), steps.average.flops(c))


STEPS = {
    "average": replace(steps.average, function=_average, flops=_average_flops),
    "block": steps.block_projection,
    "momentum": steps.average_with_momentum,
}


@dataclass(frozen=True)
class View:
    """What a user's function is given: r for every row of A, the step k, and a seeded generator."""

    r: Array
    k: int
    rng: np.random.Generator


@dataclass(frozen=True)
class Custom(Method):
    """A method that `custom` made. It is pickled as the arguments of that call."""

    arguments: tuple[Any, ...] = ()

    @property
    def built_in(self) -> bool:
        return False

    def __reduce__(self) -> tuple[Any, ...]:
        return custom, self.arguments


def custom(
    rule: str | Callable[[View], Any], step: str = "average", label: str | None = None
) -> Method:
    """Make a method from your own rule for choosing rows. Use it in place of a method's name.

    Args:
        rule: A formula or a function. A formula, such as "d >= eta * mean(d)", is true for the
            rows to take, and the parameters that it names become the method's parameters. A
            function takes `s`, which has the residual `s.r`, the step number `s.k` and a random
            generator `s.rng`. It returns row numbers counted from 0, or a truth value for each row.
        step: "average" (FGBK's), "block" (project onto all the rows) or "momentum".
        label: The method's name in runs, tables and figures.

    Returns:
        A `Method`. It can be pickled if `rule` can.

    Raises:
        InputError: If the formula has a mistake, the step is unknown, or the label is the name of
            a built-in method. If a function returns anything but rows, the run raises this error.

    Example:
        >>> method = kc.custom("d >= eta * max(d)", step="block")
        >>> print(kc.solve(np.eye(3), [5, 1, 4], method, eta=0.5).rows(0))
        [0 2]
    """
    if not isinstance(step, str) or step not in STEPS:
        raise InputError(f"step must be one of {', '.join(STEPS)}, not {step!r:.40}.")
    if label is not None and (not isinstance(label, str) or not label or label in METHODS):
        raise InputError(f"label must be a name that no built-in method has, not {label!r:.40}.")
    if not (isinstance(rule, str) or callable(rule)):
        raise InputError('rule must be a formula, such as "d >= mean(d)", or a function of s.')
    made = _from_formula(rule) if isinstance(rule, str) else _from_function(rule)
    title = rule if isinstance(rule, str) else "A function"
    arguments = rule, step, label
    names, kernel = (label or NAME, label or LABEL, title), _kernel(made, step)
    return Custom(*names, made, STEPS[step], "Your own", kernel, arguments, family=None, look=LOOK)


def _kernel(made: Rule, step: str) -> Callable[..., Any] | None:
    """Return the kernel of a built-in method, if that kernel takes the same steps.

    On a single row, the "average" and "block" steps are both the projection.
    """
    if made.function is selection.near_the_largest.function and step == "average":
        return loops.greedy_averages
    return loops.projections if made.row_order and step != "momentum" else None


def _from_formula(text: str) -> Rule:
    tree = formula.read(text)
    words, is_fgbk = tree.words, tree == formula.read(FGBK_FORMULA)
    # Its work is counted like a built-in rule's: all of r if it uses r, and otherwise its own rows.
    like = selection.farthest if words & {"r", "d"} else selection.random_subset
    return Rule(
        selection.near_the_largest.function if is_fgbk else formula.Program(tree),
        rf"J = \{{i : {formula.latex(tree)}\}}",  # no line can break between \left and \right
        like.flops,
        names=tuple(name for name in PARAMETERS if name in words),
        random="draw" in words,
        restless=bool(words & {"draw", "k"}),
        reads=like.reads,
        score=Score.POWER if is_fgbk else Score.DISTANCE,
        trust=Q.name if Q.name in words else None,
        row_order=partial(formula.row_order, tree) if words & {"draw", "k"} else None,
    )


def _from_function(function: Callable[[View], Any]) -> Rule:
    return Rule(
        partial(_select_by_function, function),
        r"J = \text{your function}",
        selection.farthest.flops,
        names=(),
        random=True,
        restless=True,
    )


def _select_by_function(function: Callable[[View], Any], s: ResidualIterate) -> Selection:
    """Call the user's function. It numbers all the rows of A, but a run leaves out zero rows."""
    A, m = s.A, s.A.given.shape[0]
    r = np.empty(m, A.dtype)
    r[A.row_numbers] = residual(s)
    if A.m < m:
        r[np.setdiff1d(np.arange(m), A.row_numbers, assume_unique=True)] = s.system.set_aside
    rows = _checked(function(View(frozen(r), s.k, s.rng)), m, s.k)
    if A.m < m:
        rows = np.intersect1d(A.row_numbers, rows, assume_unique=True, return_indices=True)[1]
    return Selection(rows)


def _checked(answer: Any, m: int, k: int) -> Rows:
    """Turn a function's answer at step k into ascending rows, or raise `InputError`."""
    try:
        rows = np.atleast_1d(list(answer) if isinstance(answer, set | frozenset) else answer)
    except ValueError:
        rows = np.array([None])
    if rows.dtype == bool and rows.shape == (m,):
        return rows.nonzero()[0]
    if rows.ndim == 2 and len(rows) == 1:  # as np.where gives them
        rows = rows[0]
    if rows.ndim == 1 and (
        not rows.size or (rows.dtype.kind in "iu" and 0 <= rows.min() <= rows.max() < m)
    ):
        return np.unique(rows).astype(np.intp)
    raise InputError(
        f"At step {k} the rule returned {answer!r:.60}. It must return whole numbers from 0 to "
        f"{m - 1}, or {m} truth values."
    )

"""A method is one selection rule and one step. These are the wrappers that describe them."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

from ..base.arrays import Array, Rows
from ..base.parameters import METHOD_PARAMETERS, Parameter

T = TypeVar("T")
RowOrder = Callable[[Any, int, int], Rows]  # (iterate, first step, count) ↦ the rows of those steps


class Counts(NamedTuple):
    """The sizes that flop counts are written in. The arrays have an entry per step."""

    m: int
    n: int
    nnz: int
    size: Array
    block_nnz: Array
    sample: Array | float  # the rows drawn, if the rule counts them; else `size`, up to m
    fresh: Array  # 0 where a fixed block has been used before, and otherwise 1


@dataclass(slots=True)
class Selection:
    """The rows of one step and, for a greedy rule, the scores and threshold that chose them."""

    rows: Rows
    scores: Array | None = None
    threshold: float | None = None
    power: float = 1.0  # the published rule compares scores and threshold raised to this
    below: bool = False  # whether it is the low scores that are admitted
    sample: int = 0  # the rows that were drawn to find these, if that varies from step to step


@dataclass(frozen=True)
class Part(Generic[T]):
    """A function of the state, with its formula in LaTeX and its flops as published."""

    function: Callable[..., T]
    formula: str
    flops: Callable[[Counts], Any]
    names: tuple[str, ...] | None = None  # its parameters, if its signature does not list them

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        """The method parameters that it takes."""
        names = inspect.signature(self.function).parameters if self.names is None else self.names
        return {name: METHOD_PARAMETERS[name] for name in names if name in METHOD_PARAMETERS}


@dataclass(frozen=True)
class Rule(Part[Selection]):
    """Chooses rows."""

    random: bool = False
    # Takes a few rows without looking at all of r, so a step that does not move is no dead end.
    residual_free: bool = False
    fixed: bool = False  # its blocks are those of one partition
    reads: Callable[[Counts], Any] = lambda c: c.m  # rows of A, in one step
    recalls: bool = False  # compares scores of different steps, so that rounding can tip a tie
    restless: bool = False  # though x has not moved, it may take other rows next time
    # For one row a step: (iterate, parameters, most steps) ↦ their order, if that is known.
    row_order: Callable[..., RowOrder | None] | None = None


@dataclass(frozen=True)
class Step(Part[bool]):
    """Moves x using the chosen rows, and says whether it could."""

    single_row: bool = False
    clippable: bool = True  # whether x may be changed between steps
    reads: Callable[[Counts], Any] = lambda _: 0  # rows of A, besides those that the rule read
    limit: str | None = None  # what it tends to, if that is not A⁺b even on a consistent system
    # Why it misses A⁺b on an inconsistent system; None if it does not.
    if_inconsistent: str | None = (
        "Its steps enforce equations that the least-squares solution does not satisfy."
    )
    if_level: str | None = None  # why it can look level, and yet go on to its limit
    if_growing: str | None = None  # why its error can grow even on a consistent system


def rule(formula: str, **facts: Any) -> Callable[[Callable[..., Selection]], Rule]:
    """Describe a selection rule."""
    return lambda function: Rule(function, formula, **facts)


def step(formula: str, **facts: Any) -> Callable[[Callable[..., bool]], Step]:
    """Describe a step."""
    return lambda function: Step(function, formula, **facts)

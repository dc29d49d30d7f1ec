"""A method is one selection rule and one step. These are the wrappers that describe them."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from ..base.arrays import Array, Rows
from ..base.parameters import METHOD_PARAMETERS, Parameter

T = TypeVar("T")


class Counts(NamedTuple):
    """The sizes that flop counts are written in. The arrays have an entry per step."""

    m: int
    n: int
    nnz: int
    size: Array
    block_nnz: Array
    sample: float  # the parameter `size`, or m if that is less
    fresh: Array  # 0 where a fixed block has been used before, and otherwise 1


@dataclass(slots=True)
class Selection:
    """The rows of one step and, for a greedy rule, the scores and threshold that chose them."""

    rows: Rows
    scores: Array | None = None
    threshold: float | None = None
    power: float = 1.0  # the published rule compares scores and threshold raised to this
    below: bool = False  # whether it is the low scores that are admitted


@dataclass(frozen=True)
class Part(Generic[T]):
    """A function of the state, with its formula in LaTeX and its flops as published."""

    function: Callable[..., T]
    formula: str
    flops: Callable[[Counts], Any]

    @property
    def parameters(self) -> dict[str, Parameter]:
        """The method parameters that the function names in its signature."""
        names = inspect.signature(self.function).parameters
        return {name: METHOD_PARAMETERS[name] for name in names if name in METHOD_PARAMETERS}


@dataclass(frozen=True)
class Rule(Part[Selection]):
    """Chooses rows."""

    random: bool = False
    # Takes a few rows without looking at all of r, so a step that does not move is no dead end.
    blind: bool = False
    fixed: bool = False  # its blocks are those of one partition
    reads: Callable[[Counts], Any] = lambda c: c.m  # rows of A, in one step
    restless: bool = False  # though x has not moved, it may take other rows next time
    names: tuple[str, ...] | None = None  # its parameters, if its signature does not list them
    # For one row a step, in an order known in advance: (state, count) ↦ the next rows.
    ahead: Callable[..., Rows] | None = None
    # For a formula: (state, parameters, most steps) ↦ such a function, if it has one.
    foresee: Callable[..., Callable[..., Rows] | None] | None = None

    @property
    def parameters(self) -> dict[str, Parameter]:
        """The method parameters that it takes."""
        if self.names is None:
            return super().parameters
        return {name: METHOD_PARAMETERS[name] for name in self.names}


@dataclass(frozen=True)
class Step(Part[bool]):
    """Moves x using the chosen rows, and says whether it could."""

    single_row: bool = False
    clippable: bool = True  # whether x may be changed between steps
    reads: Callable[[Counts], Any] = lambda _: 0  # rows of A, besides those that the rule read
    limit: str | None = None  # what it tends to, if that is not A⁺b even on a consistent system
    # Why it misses A⁺b on an inconsistent system; None if it does not.
    if_inconsistent: str | None = (
        "Each step enforces equations that the least-squares solution does not satisfy."
    )


def rule(formula: str, **facts: Any) -> Callable[[Callable[..., Selection]], Rule]:
    """Describe a selection rule."""
    return lambda function: Rule(function, formula, **facts)


def step(formula: str, **facts: Any) -> Callable[[Callable[..., bool]], Step]:
    """Describe a step."""
    return lambda function: Step(function, formula, **facts)

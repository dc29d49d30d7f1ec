"""A method has two parts: a rule that chooses rows, and a step that moves x.

`Rule` and `Step` wrap the function that defines a part, together with the facts that other code
needs to know about it. That code reads these facts, and never tests a method's name.
"""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

from ..base.arrays import Array, Rows
from ..base.parameters import METHOD_PARAMETERS, SliderParameter

T = TypeVar("T")
RowOrder = Callable[[Any, int, int], Rows]  # (iterate, first step, count) ↦ the rows of those steps


class Counts(NamedTuple):
    """The sizes from which flops are counted. Each array has one entry for each step."""

    m: int
    n: int
    nnz: int  # the stored entries of A
    size: Array  # the number of chosen rows
    block_nnz: Array  # the stored entries of the chosen rows
    sample: Array | float  # the number of rows that a sampling rule drew
    fresh: Array  # 0 if the step's block is a fixed one that was used before, and otherwise 1


@dataclass(slots=True)
class Selection:
    """The rows of one step and, for a greedy rule, the scores and threshold that chose them."""

    rows: Rows
    scores: Array | None = None
    threshold: float | None = None
    power: float = 1.0  # the published rule compares the scores and threshold raised to this power
    below: bool = False  # whether the rule takes the scores below the threshold, not those above
    sample: int = 0  # how many rows were drawn to find these, if that varies from step to step


class Reads(Enum):
    """Which rows of A a rule has to read in one step."""

    EVERY_ROW = auto()
    A_SAMPLE = auto()
    CHOSEN_ROWS = auto()


class Score(Enum):
    """What a rule compares, for the pages that show a step's scores."""

    DISTANCE = auto()  # |rᵢ|²/‖aᵢ‖₂²
    POWER = auto()  # |rᵢ|ᵖ/‖aᵢ‖ₚᵖ, compared with η times the largest
    BLOCK = auto()  # one score for each block of rows


class StepKind(Enum):
    """The form of a step, for code that explains the step or estimates its cost."""

    AVERAGE = auto()  # along Aᵀξ, to the point nearest the solution
    PROJECTION = auto()  # towards the hyperplane of one row
    BLOCK = auto()  # onto the hyperplanes of all the chosen rows
    MEAN = auto()  # to the mean of the single projections
    EXTRAPOLATED_MEAN = auto()  # along that mean, with an adaptive length
    BACKPROJECTION = auto()  # each unknown takes a weighted mean over the rows that contain it
    OTHER = auto()


@dataclass(frozen=True)
class Part(Generic[T]):
    """What a rule and a step have in common.

    Attributes:
        function: The definition. An argument that is named in `METHOD_PARAMETERS` becomes a
            parameter of every method that has this part.
        formula: The definition in LaTeX.
        flops: The flops of one step, as the method is published.
        names: The names of the parameters, if the function's signature does not list them.
        words: By parameter, words to show under its slider in place of the parameter's own.
    """

    function: Callable[..., T]
    formula: str
    flops: Callable[[Counts], Any]
    names: tuple[str, ...] | None = None
    words: Mapping[str, str] = field(default_factory=dict, hash=False)

    @cached_property
    def parameters(self) -> dict[str, SliderParameter]:
        """The method parameters that this part takes."""
        names = inspect.signature(self.function).parameters if self.names is None else self.names
        return {name: METHOD_PARAMETERS[name] for name in names if name in METHOD_PARAMETERS}


@dataclass(frozen=True)
class Rule(Part[Selection]):
    """Chooses the rows of a step.

    Attributes:
        random: Whether its rows depend on the seed.
        residual_free: Whether it takes a few rows without looking at all of r. If a step on those
            rows does not move x, the run goes on, since other rows still might.
        fixed: Whether its blocks all come from one partition of the rows.
        reads: Which rows it reads in one step.
        score: What it compares.
        recalls: Whether it compares scores from different steps. Rounding can then decide a tie.
        restless: Whether it may take other rows at the next step, although x has not moved.
        row_order: For a rule of one row a step, a function of the `System`, the parameters and the
            iteration limit. It returns the order of the rows if that is known in advance.
        trust: The name of the parameter that is the share of rows that it trusts, if it has one.
        no_damping: Why it cannot be damped, as a clause for the message. None if it can.
    """

    random: bool = False
    residual_free: bool = False
    fixed: bool = False
    reads: Reads = Reads.EVERY_ROW
    score: Score = Score.DISTANCE
    recalls: bool = False
    restless: bool = False
    row_order: Callable[..., RowOrder | None] | None = None
    trust: str | None = None
    no_damping: str | None = None

    @property
    def reads_other_rows(self) -> bool:
        """Whether it may read more rows than it takes."""
        return self.reads is not Reads.CHOSEN_ROWS

    def trusted_share(self, values: Mapping[str, float]) -> float:
        """Return the share of the rows that it trusts, given the values of the parameters."""
        return values[self.trust] if self.trust else 1.0


@dataclass(frozen=True)
class Step(Part[bool]):
    """Moves x using the chosen rows. Its function returns whether x could move.

    Attributes:
        kind: Its form.
        single_row: Whether it uses exactly one row.
        extra_rows: How many rows of A it reads, besides those that the rule has read.
        columns: How many columns of A it reads.
        sweeps: How many times it projects onto all the rows, one row after another.
        uses_gram: Whether the Gram matrix AAᵀ can make it faster.
        shrinks: Whether it seeks a sparse x, by moving every entry λ towards zero.
        limit: What it converges to, if that is not A⁺b even on a consistent system. Such a step
            cannot be damped.
        no_bounds: Why x cannot be clipped between steps, as a clause for the message. None if x
            can be clipped.
        needs_consistency: Whether its error can grow without bound on an inconsistent system.
        if_inconsistent: Why it misses A⁺b on an inconsistent system. None if it reaches A⁺b.
        if_level: Why its error can stay level for a while and still fall later.
        if_growing: Why its error can grow even on a consistent system.
    """

    kind: StepKind = StepKind.OTHER
    single_row: bool = False
    extra_rows: Callable[[Counts], Any] = lambda _: 0
    columns: int = 0
    sweeps: int = 0
    uses_gram: bool = True
    shrinks: bool = False
    limit: str | None = None
    no_bounds: str | None = None
    needs_consistency: bool = False
    if_inconsistent: str | None = (
        "Its steps enforce equations that the least-squares solution does not satisfy."
    )
    if_level: str | None = None
    if_growing: str | None = None

    @property
    def clippable(self) -> bool:
        """Whether x may be changed between steps."""
        return self.no_bounds is None


def rule(formula: str, **facts: Any) -> Callable[[Callable[..., Selection]], Rule]:
    """Return a decorator that makes a function into a `Rule` with these facts."""
    return lambda function: Rule(function, formula, **facts)


def step(formula: str, **facts: Any) -> Callable[[Callable[..., bool]], Step]:
    """Return a decorator that makes a function into a `Step` with these facts."""
    return lambda function: Step(function, formula, **facts)

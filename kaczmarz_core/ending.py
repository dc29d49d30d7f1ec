"""How a run ended, as data. `running/diagnosis.py` finds it, and `running/messages.py` words it.

Pickled runs hold these values, so do not rename a member of either enumeration.
"""

from dataclasses import dataclass
from enum import StrEnum, auto


class Trend(StrEnum):
    """Which way the error was heading when a run reached its iteration limit."""

    FALLING = auto()
    SLOW = auto()  # the curve looks level, but theory says that the method converges
    LEVEL = auto()
    GROWING = auto()


class Advice(StrEnum):
    """A cause of a run's failure, or a remedy. `messages.ADVICE` has the sentence for each."""

    # The run needs more steps.
    START_AGAIN = auto()
    GO_ON = auto()
    SLOW_METHOD = auto()
    SLOW_BY_DESIGN = auto()
    SLOW_DAMPING = auto()

    # Rounding errors are the limit.
    AT_ROUNDING_LEVEL = auto()
    STALLED_BY_ROUNDING = auto()

    # The rule or the step does not suit the system.
    EMPTY_SELECTION = auto()
    ZERO_ROWS_IGNORED = auto()
    SELECTED_ROWS_SATISFIED = auto()
    TOO_FEW_ROWS = auto()
    AMPLIFIES = auto()
    NO_PROGRESS = auto()
    ROWS_LEFT_OUT_OR_SLOW_DAMPING = auto()
    OTHER_LIMIT = auto()

    # The system is inconsistent, or may be.
    INCONSISTENT = auto()
    ALSO_INCONSISTENT = auto()
    AT_LEAST_SQUARES = auto()
    NEAR_LEAST_SQUARES = auto()
    PROBABLY_INCONSISTENT = auto()
    INCONSISTENT_IF_GROWING = auto()
    INCONSISTENT_OR_SLOW = auto()
    INCONSISTENT_OR_ILL_CONDITIONED = auto()
    MAY_BE_FAR = auto()

    # Bounds are in the way.
    INCONSISTENT_IN_BOUNDS = auto()
    INCONSISTENT_IN_BOUNDS_OR_SLOW = auto()
    MANY_SOLUTIONS_IN_BOUNDS = auto()
    AMPLIFIES_IN_BOUNDS = auto()

    # The error is measured against the x that made b, and the method does not lead there.
    TRUTH_OUT_OF_BOUNDS = auto()
    DAMPING_MISSES_TRUTH = auto()
    WRONG_DATA = auto()
    WRONG_DATA_TRUSTED = auto()
    WRONG_SHRINKAGE = auto()
    MANY_SOLUTIONS = auto()
    MANY_SOLUTIONS_OR_SLOW = auto()

    # Remedies that follow a cause.
    RAISE_LIMIT = auto()
    USE_LEAST_SQUARES = auto()
    TRY_LSQR = auto()
    TRY_ANOTHER_METHOD = auto()
    ADD_DAMPING = auto()
    ADD_DAMPING_TO_ANOTHER_METHOD = auto()


@dataclass(frozen=True)
class Ending:
    """The facts behind `Run.message`, and the two parts of that message.

    Attributes:
        outcome: One sentence that says how far the run got.
        advice_words: The sentences of `advice`, or "" if there is none.
        advice: The causes and remedies, in the order in which they are told.
        trend: Known only for a run that reached its iteration limit after enough steps to judge.
        reached: The last RSE or, for a run without x*, the last relative residual.
        misfit: The relative residual that x* leaves, if the advice states it.
        distance: With `NEAR_LEAST_SQUARES`, a bound on ‖x − A⁺b‖/‖x‖.
    """

    outcome: str
    advice_words: str = ""
    advice: tuple[Advice, ...] = ()
    trend: Trend | None = None
    reached: float | None = None
    misfit: float | None = None
    distance: float | None = None

    @property
    def message(self) -> str:
        """The outcome, followed by the advice."""
        return f"{self.outcome} {self.advice_words}" if self.advice_words else self.outcome

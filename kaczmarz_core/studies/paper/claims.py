"""Check the paper's claims against our results, and then say in words what was found."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto

from ..ensemble import middle
from .published import CONTENDERS, FGBK, LSQR, RIVALS, Entrant
from .study import TABLES, Case, Column

CLOSE = 0.08  # A count agrees with the paper's if it is within this share of it, or within 2 steps.
PRINTED_DIGIT = 0.01  # The paper prints a condition number to two decimals.


class Outcome(Enum):
    """What our results say about a claim."""

    HOLDS = auto()
    FAILS = auto()
    UNDECIDED = auto()


@dataclass(frozen=True)
class Claim:
    """Something that the paper says, and a test of it on one matrix."""

    statement: str
    holds_on: Callable[[Column], bool]

    def exceptions(self, columns: Sequence[Column]) -> list[Case]:
        """Return the matrices on which the claim is false."""
        return [column.case for column in columns if not self.holds_on(column)]

    def outcome(self, columns: Sequence[Column]) -> Outcome:
        """Judge the claim. One matrix can refute it, but only a whole table can confirm it."""
        if self.exceptions(columns):
            return Outcome.FAILS
        return Outcome.UNDECIDED if missing_cases(columns) else Outcome.HOLDS


def _median(column: Column, entrant: Entrant, quantity: str = "iterations") -> float:
    return float(middle(column.results[entrant].costs(quantity)))


def _fgbk_wins(column: Column, quantity: str) -> bool:
    """Say whether FGBK costs less than both of its rivals, for every p."""
    worst_fgbk = max(_median(column, entrant, quantity) for entrant in FGBK)
    return worst_fgbk < min(_median(column, entrant, quantity) for entrant in RIVALS)


ALL_CONVERGE = Claim(
    "Every method converges",
    lambda column: all(column.results[entrant].converged for entrant in CONTENDERS),
)
FEWER_ITERATIONS = Claim(
    "FGBK needs fewer iterations than GBK and FDBK", lambda column: _fgbk_wins(column, "iterations")
)
# We count flops because our runs take only milliseconds, which is too short to time well, and
# because our code computes the same steps in a different way from the paper's code.
CHEAPER = Claim(
    "FGBK is cheaper (the paper measures CPU time, and we count flops)",
    lambda column: _fgbk_wins(column, "work"),
)
P1_IS_BEST = Claim(
    "p = 1 needs the fewest iterations",
    lambda column: _median(column, FGBK[0]) <= min(_median(column, entrant) for entrant in FGBK),
)


def missing_cases(columns: Sequence[Column]) -> list[Case]:
    """Return the matrices that are in the same tables as these columns, but were not computed."""
    done = [column.case for column in columns]
    tables = [table for table in TABLES.values() if set(table) & set(done)]
    return [case for table in tables for case in table if case not in done]


def agrees(column: Column, contender: Entrant) -> bool:
    """Say whether a method's median count is close to the published one."""
    published = column.case.published.iterations_of(contender)
    return abs(_median(column, contender) - published) <= max(2, CLOSE * published)


def lsqr_wins(column: Column) -> bool:
    """Say whether LSQR needs fewer iterations than every method of the paper."""
    return _median(column, LSQR) < min(_median(column, entrant) for entrant in CONTENDERS)


def verdicts(columns: Sequence[Column]) -> list[str]:
    """Return a sentence for each claim, and other findings. All use the medians over the draws."""
    if not columns:
        return []
    missing = missing_cases(columns)
    share = f"{len(columns)} of {len(columns) + len(missing)} matrices"
    found = []
    if missing:
        found.append(f"These findings are from only {share}. Not computed: {_names(missing)}.")
    for claim in (ALL_CONVERGE, FEWER_ITERATIONS, CHEAPER):
        found.append(_verdict(claim, columns, share))
    found.append(f"{_verdict(P1_IS_BEST, columns, share)} {_single_draws_won_by_p1(columns)}")
    if unscaled := [column for column in columns if column.case.scale == 1]:
        agreeing = [agrees(column, entrant) for column in unscaled for entrant in CONTENDERS]
        found.append(
            f"{sum(agreeing)} of our {len(agreeing)} median counts are within {CLOSE:.0%} or two "
            "iterations of the paper's counts. Each count in the paper is from a single draw."
        )
    found += filter(None, map(_disputed_facts, columns))
    matrices = "matrices that were computed" if missing else "matrices"
    found.append(
        "The paper leaves out LSQR, which needs the fewest iterations on "
        f"{sum(map(lsqr_wins, columns))} of the {len(columns)} {matrices}."
    )
    return found


def _verdict(claim: Claim, columns: Sequence[Column], share: str) -> str:
    words = {
        Outcome.HOLDS: "holds",
        Outcome.FAILS: f"does not hold on {_names(claim.exceptions(columns))}",
        Outcome.UNDECIDED: f"not yet decided, but true on the {share} computed",
    }
    return f"{claim.statement}: {words[claim.outcome(columns)]}."


def _names(cases: Sequence[Case]) -> str:
    return ", ".join(case.name for case in cases)


def _single_draws_won_by_p1(columns: Sequence[Column]) -> str:
    won = []
    for column in columns:
        for counts in zip(*(column.results[entrant].iterations for entrant in FGBK), strict=True):
            won.append(counts[0] == min(counts))
    return f"Draw by draw, p = 1 is best or equal best in {sum(won)} of {len(won)} cases."


def _disputed_facts(column: Column) -> str | None:
    """Say where our rank or condition number differs from the paper's, if either does."""
    published = column.case.published
    if published.condition is None or column.condition is None:
        return None
    same_condition = abs(column.condition - published.condition) < PRINTED_DIGIT
    if column.rank == published.rank and same_condition:
        return None
    difference = (
        f"{published.name} has rank {column.rank} and condition number {column.condition:.2f}, "
        f"but the paper prints {published.rank} and {published.condition:.2f}."
    )
    if abs((column.largest_singular_value or 0) - published.condition) < PRINTED_DIGIT:
        return f"{difference} That last number is the matrix's largest singular value."
    return difference

"""Which of the paper's claims the computed results bear out."""

from collections.abc import Callable, Sequence

from ..ensemble import middle
from .published import CONTENDERS
from .study import TABLES, Column

RIVALS, FGBK = CONTENDERS[:2], CONTENDERS[2:]
CLOSE = 0.08  # a count within this share of the paper's, or within two steps, agrees with it


def verdicts(columns: Sequence[Column]) -> list[str]:
    """Return a sentence for each claim, from the medians over the draws.

    One matrix can refute a claim, but it holds only once its whole table has been computed.
    """
    if not columns:
        return []
    done = [column.case for column in columns]
    tables = [table for table in TABLES.values() if set(table) & set(done)]
    missing = [case.name for table in tables for case in table if case not in done]
    share = f"{len(done)} of {len(done) + len(missing)} matrices"

    def check(claim: str, holds: Callable[[Column], bool]) -> str:
        failing = [column.case.name for column in columns if not holds(column)]
        if failing:
            return f"{claim}: does not hold on {', '.join(failing)}."
        return f"{claim}: " + (f"undecided; no exception in {share}." if missing else "holds.")

    partial = f"These findings are from only {share}. Not computed: {', '.join(missing)}."
    found = [
        *[partial] * bool(missing),
        check("Every method converges", lambda c: all(c.results[m].converged for m in CONTENDERS)),
        check("FGBK needs fewer iterations than GBK and FDBK", lambda c: _wins(c, "iterations")),
        # Runs here take milliseconds, too few to time well, and by another route than the paper's.
        check("FGBK is cheaper (the paper: CPU time; here: flops)", lambda c: _wins(c, "work")),
        check(
            "p = 1 needs the fewest iterations",
            lambda c: _median(c, FGBK[0]) <= min(_median(c, label) for label in FGBK),
        )
        + f" It does so, or ties, in {_draws_won_by_p1(columns)} single draws.",
    ]
    if unscaled := [column for column in columns if column.case.scale == 1]:
        agreeing = [agrees(column, label) for column in unscaled for label in CONTENDERS]
        found.append(
            f"{sum(agreeing)} of {len(agreeing)} median counts are within {CLOSE:.0%} or two "
            "iterations of the paper's, which are of one draw each."
        )
    found += filter(None, map(_disputed_facts, columns))
    beaten = sum(_median(c, "LSQR") < min(_median(c, m) for m in CONTENDERS) for c in columns)
    found.append(
        f"The paper leaves out LSQR, which needs the fewest iterations on {beaten} of "
        f"{len(columns)} matrices{' computed' * bool(missing)}."
    )
    return found


def agrees(column: Column, label: str) -> bool:
    """Say whether a method's median count is close to the published one."""
    published = column.case.published.iterations[CONTENDERS.index(label)]
    return abs(_median(column, label) - published) <= max(2, CLOSE * published)


def _median(column: Column, label: str, quantity: str = "iterations") -> float:
    return float(middle(column.results[label].costs(quantity)))


def _wins(column: Column, quantity: str) -> bool:
    ours, theirs = ([_median(column, m, quantity) for m in group] for group in (FGBK, RIVALS))
    return max(ours) < min(theirs)


def _draws_won_by_p1(columns: Sequence[Column]) -> str:
    counts = [zip(*(c.results[label].iterations for label in FGBK), strict=True) for c in columns]
    won = [draw[0] == min(draw) for draws in counts for draw in draws]
    return f"{sum(won)} of {len(won)}"


def _disputed_facts(column: Column) -> str | None:
    published = column.case.published
    if published.condition is None or column.condition is None:
        return None
    if column.rank == published.rank and abs(column.condition - published.condition) < 0.01:
        return None
    sentence = (
        f"{published.name} has rank {column.rank} and condition number {column.condition:.2f}; "
        f"the paper prints {published.rank} and {published.condition:.2f}"
    )
    is_norm = abs((column.largest_singular_value or 0) - published.condition) < 0.01
    return sentence + ", which is its largest singular value" * is_norm + "."

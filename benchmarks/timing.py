"""Time rival functions fairly, and print tables."""

import statistics
from collections.abc import Callable, Iterable, Sequence
from time import perf_counter, sleep

BLAS_SPIN_SECONDS = 0.15  # OpenBLAS threads spin after a call, and would slow the next rival


def race(*rivals: Callable[[], object], seconds: float = 1.0, rounds: int = 3) -> list[float]:
    """Return each function's median time.

    The functions take turns, so that they are all slowed alike if the machine is busy for a while.
    """
    times: list[list[float]] = [[] for _ in rivals]
    for _ in range(rounds):
        for rival, taken in zip(rivals, times, strict=True):
            sleep(BLAS_SPIN_SECONDS)
            end = perf_counter() + seconds / rounds
            while (began := perf_counter()) < end:
                rival()
                taken.append(perf_counter() - began)
    return [statistics.median(taken) for taken in times]


def duration(seconds: float) -> str:
    """Format a time to three digits."""
    unit, scale = ("s", 1) if seconds >= 1 else ("ms", 1e3) if seconds >= 1e-3 else ("µs", 1e6)
    return f"{float(f'{seconds * scale:.3g}'):g} {unit}"


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, a row at a time."""
    print(f"\n{title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)

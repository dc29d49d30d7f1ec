"""Runs as CSV. If they are too long, only every kth step is written."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from time import monotonic

import numpy as np

import kaczmarz_core as kc
from kaczmarz_core.base import Array, progress, tables
from kaczmarz_core.result import has_residuals, is_damped

from ..compute.scheduler import Pace

Labelled = tuple[str, int, kc.Run]  # a method's label, the seed, and the run

LINES_AT_ONCE = 200
NO_RESIDUALS = (
    "Residuals are left out where they would take too long to compute. To have them in the file, "
    "plot the residual instead of the RSE, and then export again."
)


def spacing(runs: Iterable[kc.Run], most_lines: float) -> int:
    """Return the least k for which every kth step of the runs comes to about `most_lines`."""
    return max(1, math.ceil(sum(run.iterations + 1 for run in runs) / most_lines))


def thinning_note(every: int) -> str:
    """Say which steps a thinned file has."""
    return (
        f"The runs are long, so the CSV has only one step in every {every:,}, "
        "and the last step of each run."
    )


def histories_csv(
    runs: Sequence[Labelled], most_lines: float = math.inf, seconds: float = math.inf
) -> str:
    """Write a line for each iterate of each run, or for evenly spaced ones if there are too many.

    `block_size` is that of the step that starts from the iterate, so it is empty in a run's last
    line. A run that did not record its residuals is replayed to find them, and `seconds` limits the
    time for all those replays together. If anything is left out, an extra column says so.
    """
    every, pace = spacing((run for *_, run in runs), most_lines), Pace()
    deadline = monotonic() + seconds if every == 1 else -math.inf
    residuals = [_residuals(run, deadline, pace) for *_, run in runs]
    damped = any(is_damped(run) for *_, run in runs)
    residual = "damped_residual" if damped else "residual"

    def lines() -> Iterator[Iterable[object]]:
        yield "method", "seed", "iteration", "rse", residual, "block_size", "flops", "seconds"
        for (label, seed, run), known in zip(runs, residuals, strict=True):
            steps = np.append(np.arange(0, run.iterations, every), run.iterations)
            for start in range(0, len(steps), LINES_AT_ONCE):
                pace.pause()
                for line in _lines(run, known, steps[start : start + LINES_AT_ONCE]):
                    yield label, seed, *line

    notes = [thinning_note(every)] if every > 1 else []
    if any(known is None for known in residuals):
        notes.append(NO_RESIDUALS)
    return tables.as_csv(tables.with_note(lines(), " ".join(notes)) if notes else lines())


def _residuals(run: kc.Run, deadline: float, pace: Pace) -> Array | None:
    def watch(_stage: str, _fraction: float | None) -> None:
        pace.pause()
        if monotonic() > deadline:
            raise TimeoutError

    if has_residuals(run) or monotonic() < deadline:
        with suppress(TimeoutError), progress.listening(watch):
            return run.residuals
    return None


def _lines(run: kc.Run, residuals: Array | None, steps: Array) -> Iterator[tuple[object, ...]]:
    assert run.rse is not None
    found = [""] * len(steps) if residuals is None else residuals[steps].tolist()
    sizes = run.block_sizes[steps[steps < run.iterations]].tolist()
    if steps[-1] == run.iterations:
        sizes.append("")
    costs = run.work[steps].tolist(), run.times[steps].tolist()
    return zip(steps.tolist(), run.rse[steps].tolist(), found, sizes, *costs, strict=True)

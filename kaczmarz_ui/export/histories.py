"""Runs as CSV."""

from collections.abc import Iterable, Iterator

import kaczmarz_core as kc
from kaczmarz_core.base import tables

COLUMNS = ("method", "seed", "iteration", "rse", "residual", "block_size", "flops", "seconds")


def histories_csv(runs: Iterable[tuple[str, int, kc.Run]]) -> str:
    """Write a line for each iterate of each (label, seed, run).

    `block_size` belongs to the step that leaves the iterate, so the last is empty.
    """

    def lines() -> Iterator[Iterable[object]]:
        yield COLUMNS
        for label, seed, run in runs:
            assert run.rse is not None
            errors = run.rse.tolist(), run.residuals.tolist()
            costs = [*run.block_sizes.tolist(), ""], run.work.tolist(), run.times.tolist()
            for k, line in enumerate(zip(*errors, *costs, strict=True)):
                yield label, seed, k, *line

    return tables.as_csv(lines())

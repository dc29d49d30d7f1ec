"""Runs as CSV."""

import csv
import io
from collections.abc import Iterable

import kaczmarz_core as kc

COLUMNS = ("method", "seed", "iteration", "rse", "residual", "block_size", "flops", "seconds")


def histories_csv(runs: Iterable[tuple[str, int, kc.Run]]) -> str:
    """Write a line for each iterate of each (label, seed, run).

    `block_size` belongs to the step that leaves the iterate, so the last is empty.
    """
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(COLUMNS)
    for label, seed, run in runs:
        assert run.rse is not None
        sizes = [*run.block_sizes.tolist(), ""]
        columns = (
            run.rse.tolist(),
            run.residuals.tolist(),
            sizes,
            run.work.tolist(),
            run.times.tolist(),
        )
        writer.writerows(
            (label, seed, k, *line) for k, line in enumerate(zip(*columns, strict=True))
        )
    return text.getvalue()

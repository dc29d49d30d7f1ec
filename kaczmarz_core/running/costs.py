"""What a run has cost, in flops as published and in passes over A."""

from collections.abc import Mapping

import numpy as np

from ..base.arrays import Array
from ..linalg.operator import Operator
from ..methods.parts import Counts
from ..methods.table import METHODS, Method
from ..result import Run, reads_all, row_count

COMPLEX_FLOPS = 4


def flops(
    A: Operator,
    method: Method,
    parameters: Mapping[str, float],
    sizes: Array,
    entries: Array,
    first_rows: Array | None = None,
) -> Array:
    """Return the flops of steps whose blocks have these sizes, entries and first rows."""
    fresh = np.ones(len(sizes))
    if method.rule.fixed and first_rows is not None:
        fresh[:] = 0
        fresh[np.unique(first_rows, return_index=True)[1]] = 1
    counts = Counts(A.m, A.n, A.entries, sizes, entries, _sample(parameters, A.m), fresh)
    each: Array = np.zeros(len(sizes)) + method.rule.flops(counts) + method.step.flops(counts)
    return each * COMPLEX_FLOPS if A.dtype.kind == "c" else each


def passes(run: Run) -> Array:
    """Return the rows read up to each iterate, over m. A row scored and then used counts once."""
    like = "fgbk" if reads_all(run) else "rabk"  # for a rule of the user's
    method, m, sizes = (
        METHODS.get(run.method, METHODS[like]),
        max(1, row_count(run)),
        run.block_sizes,
    )
    first = np.arange(len(sizes)) == 0
    counts = Counts(m, len(run.x), 0, sizes, sizes, _sample(run.parameters, m), first)
    each = np.zeros(len(sizes)) + method.rule.reads(counts) + method.step.reads(counts)
    return np.append(0, each.cumsum()) / m


def _sample(parameters: Mapping[str, float], m: int) -> float:
    return min(m, parameters.get("size", m))

"""What a run has cost, in flops as published and in passes over A."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..base.arrays import Array, Rows
from ..linalg.operator import Operator
from ..methods.parts import Counts, Reads, Step, StepKind
from ..methods.table import METHODS, Method
from ..result import Run, reads_all, row_count, samples
from .spec import Spec

COMPLEX_FLOPS = 4  # real flops in one complex flop
FEW_ROWS = 100  # a block of up to this many rows is cheap enough to estimate as if it were dense
# A sweep is a loop in Python. One of its rows takes as long as this many flops do in NumPy.
DENSE_SWEEP_ROW, SPARSE_SWEEP_ROW = 2_000, 20_000


def flops(
    A: Operator,
    method: Method,
    parameters: Mapping[str, float],
    sizes: Array,
    entries: Array,
    fresh: Array | None = None,
    drawn: Array | None = None,
) -> Array:
    """Return the flops of steps whose blocks have these sizes and entries.

    `fresh` is 0 for a step whose block has been used before. By default every block is new.
    `drawn` has the size of each step's sample, if the rule counts it.
    """
    sizes = sizes.astype(float)  # their cubes can overflow integers
    fresh = np.ones(len(sizes)) if fresh is None else fresh
    counts = Counts(A.m, A.n, A.entries, sizes, entries, _sample(parameters, A.m, drawn), fresh)
    each: Array = np.zeros(len(sizes)) + method.rule.flops(counts) + method.step.flops(counts)
    return each * COMPLEX_FLOPS if A.dtype.kind == "c" else each


def worst_step(A: Operator, method: Method, rows: Rows) -> float:
    """Estimate in flops the most that a step on these rows could cost, without taking it."""
    size, entries = len(rows), float(A.row_entries[rows].sum())
    if method.step.kind is StepKind.BLOCK:
        # Dependent rows are factorised as a dense array. Sparse rows that share few columns are
        # nearly orthogonal, so only the entries that they share are counted as dense.
        worth_a_look = A.sparse and FEW_ROWS < size < A.m
        touched = np.count_nonzero(np.bincount(A.matrix[rows].indices)) if worth_a_look else 0
        entries = max(entries, size * min(A.n, entries - touched))
    declared = flops(A, method, {}, np.array([float(size)]), np.array([entries])).item()
    row = SPARSE_SWEEP_ROW if A.sparse else DENSE_SWEEP_ROW
    return declared + size * row * method.step.sweeps


def passes(run: Run) -> Array:
    """Return the passes over A up to each iterate: the number of rows read, divided by m.

    A row that is scored and then used in the same step counts once.
    """
    m, sizes = max(1, row_count(run)), run.block_sizes
    sample = _sample(run.parameters, m, samples(run))
    read_by_rule = {Reads.EVERY_ROW: m, Reads.A_SAMPLE: sample, Reads.CHOSEN_ROWS: sizes}
    each = np.zeros(len(sizes))
    if method := METHODS.get(run.method):  # a run keeps only the name of its method
        n = len(run.x) if method.step.columns else 1  # forming x takes work, so avoid it if we can
        is_first = np.arange(len(sizes)) == 0
        each += read_by_rule[method.rule.reads]
        each += _read_by_step(method.step, Counts(m, n, 0, sizes, sizes, sample, is_first))
    else:  # the user's own rule, whose steps read no further rows
        each += m if reads_all(run) else sizes
    return np.append(0, each.cumsum()) / m


def steps_per_pass(A: Operator, spec: Spec) -> float:
    """Return how many steps make one pass over A, for a rule that does not look at all of r."""
    if spec.method.rule.fixed:
        return spec.sweep(A.m)
    rows, one = min(A.m, spec.parameters.get("size", 1)), np.ones(1)
    return A.m / (rows + _read_by_step(spec.method.step, Counts(A.m, A.n, 0, one, one, rows, one)))


def _read_by_step(step: Step, counts: Counts) -> Any:
    """Return the rows that a step reads besides the rule's. A column counts as m/n rows."""
    return step.extra_rows(counts) + step.columns * counts.m / counts.n


def _sample(parameters: Mapping[str, float], m: int, drawn: Array | None) -> Array | float:
    return min(m, parameters.get("size", m)) if drawn is None else drawn
